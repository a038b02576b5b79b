//! A row with one entry too many or too few, which shifts all the entries after it.

use std::borrow::Cow;

use knotwave_codegen::Rational;

use super::Judgement;
use super::context::Context;
use super::table::{Outcome, identify};
use crate::algebra::Term;
use crate::identify::Catalog;
use crate::printed::{Entry, OUTSIDE, Printed};

/// The lengths that are tried. A shorter row has too few entries left to be sure of.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=24;

/// The evidence that the other entries must give, in bits: twice that for a wrong digit, since any
/// place may be the one.
const EVIDENCE: f64 = 30.0;

/// The judgement on a row that is exact but for one entry, left out or put in.
pub(super) fn judge(
    catalog: &mut Catalog,
    context: &Context,
    printed: &Printed,
) -> Option<Judgement<'static>> {
    let count = printed.entries.len();
    // Rounded decimals and small numbers could not give the evidence.
    let is_exact = printed
        .entries
        .iter()
        .all(|entry| entry.value.uncertainty() == 0.0);
    let is_long = |entry: &Entry| {
        entry
            .value
            .exact
            .numerator_ref()
            .abs()
            .max(entry.value.exact.denominator())
            > 100
    };
    let is_suspect = context.has_signs() && is_exact && printed.entries.iter().any(is_long);
    let is_row = printed.is_row() && printed.is_plain_array() && printed.shape.contains(&count);
    (is_suspect && is_row && LENGTHS.contains(&count) && printed.flaw.is_none()).then_some(())?;
    let extra = (0..count).map(|at| (at, with_extra(printed, at)));
    let missing = (1..count).map(|at| (at, with_missing(printed, at)));
    extra.chain(missing).find_map(|(at, row)| {
        let Outcome::Found(found) = identify(catalog, context, &row) else {
            return None;
        };
        let is_only_fault = matches!(found.comparison.wrong.as_slice(), [(only, _)] if *only == at);
        // At an end it may be a count or a divisor, or the row may be one beside a boundary.
        let is_at_end = row.entries.len() == count && (at == 0 || at + 1 == count);
        let is_like_others = found.candidate.half
            && context.has_half_rows
            && !row.entries[at].value.exact.is_integer();
        (is_only_fault && found.evidence >= EVIDENCE && (!is_at_end || is_like_others)).then(|| {
            Judgement {
                printed: Cow::Owned(row),
                found: Some(*found),
                notes: Vec::new(),
            }
        })
    })
}

/// The row with `entries` in the places that they would have without the one that is `OUTSIDE`.
fn renumbered(printed: &Printed, mut entries: Vec<Entry>) -> Printed {
    let mut length = 0;
    for entry in entries.iter_mut().filter(|entry| entry.place != OUTSIDE) {
        (entry.place, length) = (length, length + 1);
    }
    Printed {
        shape: vec![length],
        axes: None,
        entries,
        ..printed.clone()
    }
}

fn with_extra(printed: &Printed, at: usize) -> Printed {
    let mut entries = printed.entries.clone();
    let term = Term::number(entries[at].value.clone(), entries[at].span.clone());
    entries[at] = Entry {
        prefactor: entries[at].prefactor.clone(),
        ..Entry::of(&term, OUTSIDE, vec![at + 1], String::new())
    };
    renumbered(printed, entries)
}

fn with_missing(printed: &Printed, at: usize) -> Printed {
    let mut entries = printed.entries.clone();
    let start = entries[at].span.start;
    let absent = Term::number(Rational::zero(), start..start);
    entries.insert(at, Entry::of(&absent, 0, vec![at + 1], String::new()));
    renumbered(printed, entries)
}
