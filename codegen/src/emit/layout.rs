//! Spelled entries, set in aligned rows.

use std::io::{self, Write};

use super::listing::Item;
use crate::table::advance;

const INDENT: &str = "    ";

/// Writes each line as a comment that starts with `marker`.
pub(super) fn comment(out: &mut dyn Write, marker: &str, lines: &[String]) -> io::Result<()> {
    lines
        .iter()
        .try_for_each(|line| writeln!(out, "{marker} {line}"))
}

/// Breaks a line after spaces and commas, and indents what runs on. A word that is wider than
/// `width` gets a line of its own, and `is_strict` has it cut as well.
pub(super) fn wrap(text: &str, width: usize, is_strict: bool) -> Vec<String> {
    const HANG: &str = "  ";
    let mut lines = Vec::new();
    let mut line = String::new();
    for mut word in text.split_inclusive([' ', ',']) {
        let length = word.trim_end().len();
        if length > 0 && line.len() > HANG.len() && line.len() + length > width {
            lines.push(line.trim_end().to_owned());
            line = HANG.to_owned();
        }
        while is_strict && length > 0 && line.len() + word.trim_end().len() > width {
            let end = (0..=width - line.len()).rfind(|&end| word.is_char_boundary(end));
            let (head, tail) = word.split_at(end.unwrap_or(0));
            lines.push(line + head);
            (line, word) = (HANG.to_owned(), tail);
        }
        line += word;
    }
    lines.push(line);
    lines
}

/// Pads the cells on the left, so that those of one column are equally wide, unless that is wider
/// than `padding`.
pub(super) fn align(cells: &mut [String], columns: usize, padding: usize) {
    let mut widths = vec![0; columns];
    for (position, cell) in cells.iter().enumerate() {
        widths[position % columns] = cell.len().max(widths[position % columns]);
    }
    for (cell, &width) in cells.iter_mut().zip(widths.iter().cycle()) {
        if cell.len() < width && width <= padding {
            cell.insert_str(0, &" ".repeat(width - cell.len()));
        }
    }
}

/// The extent of the last index.
pub(super) fn columns(shape: &[usize]) -> usize {
    shape[shape.len() - 1]
}

/// Nested lists with one row on a line, whose closing bracket is indented `depth` times.
pub(super) fn nested(
    mut cells: Vec<String>,
    item: &Item,
    brackets: [char; 2],
    depth: usize,
) -> String {
    let shape = item.table.shape();
    align(&mut cells, columns(shape), item.padding());
    let mut text = String::with_capacity(cells.iter().map(|cell| cell.len() + INDENT.len()).sum());
    push_list(&mut text, &cells, shape, brackets, depth);
    text
}

fn push_list(
    text: &mut String,
    cells: &[String],
    shape: &[usize],
    brackets: [char; 2],
    depth: usize,
) {
    text.push(brackets[0]);
    if shape.len() == 1 {
        text.push_str(&cells.join(", "));
    } else {
        for (number, block) in cells.chunks(cells.len() / shape[0]).enumerate() {
            text.push_str(if number == 0 { "\n" } else { ",\n" });
            text.push_str(&INDENT.repeat(depth + 1));
            push_list(text, block, &shape[1..], brackets, depth + 1);
        }
        text.push('\n');
        text.push_str(&INDENT.repeat(depth));
    }
    text.push(brackets[1]);
}

/// A matrix as MATLAB and Julia write one: spaces between entries, and a row on each line.
pub(super) fn matrix(mut cells: Vec<String>, item: &Item) -> String {
    let columns = item.table.shape()[1];
    align(&mut cells, columns, item.padding());
    let rows = cells.chunks(columns);
    let rows: String = rows
        .map(|row| format!("{INDENT}{}\n", row.join("  ")))
        .collect();
    format!("[\n{rows}]")
}

/// The pages of a tensor: for each value of the indices after the second, counted from 1 and
/// joined by commas, the matrix over the first two.
pub(super) fn pages(cells: &[String], item: &Item) -> impl Iterator<Item = (String, String)> {
    let rest = &item.table.shape()[2..];
    let count = rest.iter().product();
    indices(rest).enumerate().map(move |(page, index)| {
        let entries = cells[page..].iter().step_by(count).cloned().collect();
        (join(&index, ", "), matrix(entries, item))
    })
}

/// Every index of an array in storage order, counted from 1.
pub(super) fn indices(shape: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let mut index = vec![0; shape.len()];
    (0..shape.iter().product::<usize>()).map(move |_| {
        let current = index.iter().map(|i| i + 1).collect();
        advance(shape, &mut index);
        current
    })
}

/// The numbers, with `separator` between them.
pub(super) fn join(numbers: &[usize], separator: &str) -> String {
    let spelled: Vec<_> = numbers.iter().map(usize::to_string).collect();
    spelled.join(separator)
}
