//! Joins rows that grow or shrink by one entry each: the diagonals of a matrix, or a triangle of it.

use crate::printed::{Layout, Printed};

/// The most bytes between two rows of one matrix.
const APART: usize = 200;

/// The place in a matrix of entry `at` of row `row`, given the size of the matrix.
type Storage = fn(size: usize, row: usize, at: usize) -> (usize, usize);

pub(super) fn merge(tables: Vec<Printed>) -> Vec<Printed> {
    let length = |table: &Printed| {
        let is_plain = table.layout == Layout::Array && table.flaw.is_none();
        (is_plain && table.shape.len() == 1).then(|| table.shape[0])
    };
    let follows = |one: &Printed, next: &Printed| {
        let step = length(one).zip(length(next)).map(|(a, b)| a.abs_diff(b));
        step == Some(1) && next.span.start < one.span.end + APART
    };
    let counts: Vec<usize> = tables.chunk_by(follows).map(<[_]>::len).collect();
    let (mut merged, mut tables) = (Vec::new(), tables.into_iter());
    for count in counts {
        let rows: Vec<Printed> = tables.by_ref().take(count).collect();
        let mut readings = storages(&rows)
            .iter()
            .filter_map(|&storage| matrix(&rows, storage));
        match (readings.next(), readings.next()) {
            (Some(mut first), Some(mut second)) => {
                second.otherwise = rows;
                first.otherwise = vec![second];
                merged.push(first);
            }
            (Some(first), None) => merged.push(Printed {
                otherwise: rows,
                ..first
            }),
            _ => merged.extend(rows),
        }
    }
    merged
}

/// The ways in which rows of these lengths can hold a matrix. A corner may be left out.
fn storages(rows: &[Printed]) -> &'static [Storage] {
    let [first, _, .., last] = rows else {
        return &[];
    };
    let (ends, size) = (
        [first.shape[0], last.shape[0]],
        rows.iter().map(|row| row.shape[0]).max().unwrap_or(0),
    );
    match ends {
        [first, 1 | 2] if first == size && rows.len() == size + 1 - ends[1] => {
            &[|_, row, at| (at, at + row), |_, row, at| (row, row + at)]
        }
        [1, last] if last == size && rows.len() == size => &[
            |size, row, at| (at + size - 1 - row, at),
            |_, row, at| (row, at),
        ],
        [1, 1] if rows.len() == 2 * size - 1 => &[|size, row, at| {
            (
                at + (size - 1).saturating_sub(row),
                at + row.saturating_sub(size - 1),
            )
        }],
        _ => &[],
    }
}

fn matrix(rows: &[Printed], storage: Storage) -> Option<Printed> {
    let size = rows.iter().map(|row| row.shape[0]).max()?;
    let (first, last) = (rows.first()?, rows.last()?);
    let mut entries = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        entries.extend(row.scaled_entries().map(|mut entry| {
            let (i, j) = storage(size, number, entry.place);
            entry.place = i * size + j;
            entry
        }));
    }
    let span = first.span.start..last.span.end;
    let mut whole = Printed::new(span, first.language, vec![size; 2], entries);
    whole.name = first.name.clone();
    whole.hoist();
    Some(whole)
}
