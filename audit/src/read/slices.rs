//! Joins a table that is printed in parts: `L_{11} = (..)`, `L_{12} = (..)`, or `L(:,:,1) = [..]`.

use crate::limits;
use crate::printed::{Layout, Name, Printed};

pub(super) fn merge(tables: Vec<Printed>) -> Vec<Printed> {
    let mut merged = Vec::new();
    let mut run: Vec<Printed> = Vec::new();
    for table in tables {
        if run.first().is_some_and(|first| !continues(first, &table)) {
            merged.extend(join(std::mem::take(&mut run)));
        }
        run.push(table);
    }
    merged.extend(join(run));
    merged
}

/// The indices of a name, with a number in the superscript as the last.
fn indices(name: &Name) -> Vec<String> {
    let raised = name
        .symbol
        .upper
        .replace('e', "")
        .parse()
        .unwrap_or(name.symbol.derivative);
    name.indices
        .iter()
        .cloned()
        .chain([raised.to_string()])
        .collect()
}

fn continues(first: &Printed, next: &Printed) -> bool {
    let (Some(one), Some(other)) = (&first.name, &next.name) else {
        return false;
    };
    let arrays = first.layout == Layout::Array && next.layout == Layout::Array;
    arrays
        && first.shape == next.shape
        && first.axes == next.axes
        && first.flaw.is_none()
        && one.symbol.base == other.symbol.base
        && one.indices.len() == other.indices.len()
        && indices(one) != indices(other)
}

/// The number in an index such as `3`, `m` or `m-1`.
fn position(index: &str) -> Option<i64> {
    let number = index.trim_start_matches(char::is_alphabetic);
    if number.is_empty() {
        Some(0)
    } else {
        number.parse::<i16>().ok().map(i64::from)
    }
}

fn join(parts: Vec<Printed>) -> Vec<Printed> {
    match whole(&parts) {
        Some(whole) => vec![Printed {
            otherwise: parts,
            ..whole
        }],
        None => parts,
    }
}

fn whole(parts: &[Printed]) -> Option<Printed> {
    let [first, .., last] = parts else {
        return None;
    };
    let all: Vec<Vec<String>> = parts
        .iter()
        .map(|part| part.name.as_ref().map(indices))
        .collect::<Option<_>>()?;
    let varying: Vec<usize> = (0..all[0].len())
        .filter(|&at| all.iter().any(|other| other[at] != all[0][at]))
        .collect();
    let (mut shape, mut places) = (Vec::new(), vec![0; parts.len()]);
    for &at in varying.iter().take(4) {
        let positions: Vec<i64> = all
            .iter()
            .map(|indices| position(&indices[at]))
            .collect::<Option<_>>()?;
        let (low, high) = (*positions.iter().min()?, *positions.iter().max()?);
        let extent =
            Some((high - low) as usize + 1).filter(|&extent| extent <= 2 * limits::DEGREE + 1)?;
        places
            .iter_mut()
            .zip(positions)
            .for_each(|(place, position)| *place = *place * extent + (position - low) as usize);
        shape.push(extent);
    }
    let mut distinct = places.clone();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() < parts.len() || shape.len() < varying.len() {
        return None;
    }
    let inner: Vec<usize> = first
        .shape
        .iter()
        .copied()
        .filter(|&extent| extent > 1)
        .collect();
    let size: usize = inner.iter().product();
    let mut entries = Vec::new();
    for (part, place) in parts.iter().zip(places) {
        entries.extend(part.scaled_entries().map(|mut entry| {
            entry.place += place * size;
            entry
        }));
    }
    // The array's indices are those of the name; any that the name leaves out come last.
    let own_axes = first.axes.clone().filter(|axes| axes.len() == inner.len());
    let mut free = own_axes
        .unwrap_or_else(|| (0..inner.len()).collect())
        .into_iter()
        .map(|axis| axis + shape.len());
    let mut axes: Vec<usize> = (0..all[0].len())
        .filter_map(|at| match varying.iter().position(|&other| other == at) {
            None if all[0][at].parse::<u32>().is_ok() => None,
            None => free.next(),
            fixed => fixed,
        })
        .collect();
    axes.extend(free);
    shape.extend(inner);
    let mut name = first.name.clone()?;
    name.indices.clear();
    if varying.contains(&(all[0].len() - 1)) {
        (name.symbol.upper, name.symbol.derivative) = (String::new(), 0);
    }
    let mut whole = Printed::new(
        name.start.min(first.span.start)..last.span.end,
        first.language,
        shape,
        entries,
    );
    (whole.name, whole.axes) = (Some(name), Some(axes));
    whole.hoist();
    Some(whole)
}
