//! LaTeX: displayed equations for an appendix, scaled to an element of width `h`.

mod definitions;
mod formulas;

use std::io::{self, Write};

use super::listing::{Item, Listing};
use super::{Indexing, cells, describe, layout};
use crate::{Content, Integer, Rational};
use definitions::definition;

pub(super) fn write(listing: &Listing, out: &mut dyn Write) -> io::Result<()> {
    layout::comment(out, "%", &describe::heading(listing))?;
    writeln!(out, "% Needs the amsmath package.")?;
    for item in &listing.items {
        writeln!(out)?;
        layout::comment(out, "%", &describe::notes(item, Indexing::ROUND))?;
        match item.content {
            Content::ShapeFunctions(_) | Content::ShapeFunctionsOn(..) => {
                formulas::shape_functions(item.table, out)?;
            }
            Content::KnotValues(_) => formulas::knot_values(item.table, out)?,
            Content::Assembled(_) => {
                writeln!(out, "% The assembled row of one test function.")?;
                array(item, &definition(item), out)?;
            }
            _ => array(item, &definition(item), out)?,
        }
    }
    Ok(())
}

fn symbol(name: &str) -> String {
    match name.len() {
        1 => name.to_owned(),
        _ => format!(r"\mathrm{{{}}}", name.replace('_', r"\_")),
    }
}

fn number(value: &Rational) -> String {
    match value.is_integer() {
        true => value.to_string(),
        false => fraction(value.numerator_ref(), value.denominator_ref()),
    }
}

fn fraction(numerator: &Integer, denominator: &Integer) -> String {
    let sign = if numerator.is_negative() { "-" } else { "" };
    format!(r"{sign}\frac{{{}}}{{{denominator}}}", numerator.abs())
}

fn primes(order: usize) -> String {
    match order {
        0..=3 => "'".repeat(order),
        _ => format!("^{{({order})}}"),
    }
}

/// A row or a matrix as one display, and a tensor row by row under its definition.
fn array(item: &Item, definition: &str, out: &mut dyn Write) -> io::Result<()> {
    let shape = item.table.shape();
    let mut cells = cells::exact(item, fraction);
    let factor = prefactor(&Integer::one(), cells.divisor, item.table.h_power());
    if shape.len() == 1 {
        let row = cells.entries.join(", ");
        return writeln!(out, "\\[\n  {definition} = {factor}({row})\n\\]");
    }
    let columns = layout::columns(shape);
    if shape.len() == 2 {
        layout::align(&mut cells.entries, shape);
        let rows = cells.entries.chunks(columns).map(|row| row.join(" & "));
        writeln!(
            out,
            "\\[\n  {definition} = {factor}\\left[\\begin{{array}}{{{}}}",
            "r".repeat(columns)
        )?;
        writeln!(out, "    {}", rows.collect::<Vec<_>>().join(" \\\\\n    "))?;
        return writeln!(out, "  \\end{{array}}\\right]\n\\]");
    }
    writeln!(out, "% Each line runs over the last index.")?;
    writeln!(out, "\\[\n  {definition}\n\\]")?;
    let name = symbol(&item.name);
    let indices = layout::indices(&shape[..shape.len() - 1]);
    let lines = indices
        .zip(cells.entries.chunks(columns))
        .map(|(index, row)| {
            let index = layout::join(&index, ",");
            format!("{name}_{{{index}}} &= {factor}({})", row.join(", "))
        });
    aligned(lines, out)
}

/// `numerator · h^h_power / divisor` and a space, or nothing if that is 1.
fn prefactor(numerator: &Integer, divisor: Option<String>, h_power: i32) -> String {
    let mut above: Vec<_> = (!numerator.is_one())
        .then(|| numerator.to_string())
        .into_iter()
        .collect();
    let mut below: Vec<_> = divisor.into_iter().collect();
    let side = if h_power > 0 { &mut above } else { &mut below };
    side.extend(power("h", h_power.unsigned_abs() as usize));
    let (above, below) = (above.join(" "), below.join(" "));
    match (above.is_empty(), below.is_empty()) {
        (true, true) => String::new(),
        (false, true) => format!("{above} "),
        (true, false) => format!(r"\frac{{1}}{{{below}}} "),
        (false, false) => format!(r"\frac{{{above}}}{{{below}}} "),
    }
}

/// `base` to the power `exponent`, unless that is 1.
fn power(base: &str, exponent: usize) -> Option<String> {
    match exponent {
        0 => None,
        1 => Some(base.to_owned()),
        2..=9 => Some(format!("{base}^{exponent}")),
        _ => Some(format!("{base}^{{{exponent}}}")),
    }
}

/// Equations aligned at their `&`, which may run over several pages.
fn aligned(lines: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "\\begingroup\\allowdisplaybreaks\n\\begin{{align*}}")?;
    for (number, line) in lines.enumerate() {
        write!(out, "{}\n  {line}", if number == 0 { "" } else { r" \\" })?;
    }
    writeln!(out, "\n\\end{{align*}}\n\\endgroup")
}
