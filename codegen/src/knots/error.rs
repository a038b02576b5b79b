//! What can be wrong with a knot vector.

use crate::limits;

/// Why a list is no knot vector, or none for splines of some degree.
///
/// `index` counts the knots from 0, and `knot` is the one at fault as it was typed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described above, once for all")]
pub enum KnotError {
    /// Text that is no integer, fraction or decimal.
    #[error("{} is {}", named(*index, knot), if knot.is_empty() { "missing" } else { "not a number" })]
    Unreadable { index: usize, knot: String },
    /// A fraction over zero.
    #[error("{} divides by zero", named(*index, knot))]
    ZeroDenominator { index: usize, knot: String },
    /// A knot with more than [`limits::KNOT_DIGITS`] digits.
    #[error(
        "{} has more than {limit} digits when it is written out",
        named(*index, knot), limit = limits::KNOT_DIGITS
    )]
    TooLong { index: usize, knot: String },
    /// A knot that is less than the `previous` one.
    #[error(
        "the knots must not decrease, but {} is less than the {} before it",
        named(*index, knot), shortened(previous)
    )]
    Decreasing {
        index: usize,
        knot: String,
        previous: String,
    },
    /// More than [`limits::KNOTS`] knots.
    #[error("there are more knots than the limit of {limit}", limit = limits::KNOTS)]
    TooMany,
    /// Only `count` knots, where one element of this `degree` needs `2 degree + 2`.
    #[error(
        "too few knots: degree {degree} needs at least {}, and {}",
        2 * degree + 2,
        match count.checked_sub(1) {
            Some(last) => format!("{} is the last", named(last, knot)),
            None => "there are none".to_owned(),
        }
    )]
    TooFew {
        count: usize,
        knot: String,
        degree: usize,
    },
    /// A knot whose `multiplicity` is above `degree + 1`. The index is that of its first copy.
    #[error(
        "{} has multiplicity {multiplicity}, and degree {degree} allows at most {}",
        named(*index, knot), degree + 1
    )]
    Multiplicity {
        index: usize,
        knot: String,
        multiplicity: usize,
        degree: usize,
    },
    /// The knot at which the domain starts equals that at which it ends, whose index is `end`.
    #[error(
        "the domain is empty: for degree {index} it runs from {} to the {}, which is the same",
        named(*index, knot), ordinal(*end)
    )]
    EmptyDomain {
        index: usize,
        knot: String,
        end: usize,
    },
}

impl KnotError {
    /// The place of the knot at fault, counted from 0, if the fault lies with one.
    pub fn index(&self) -> Option<usize> {
        match self {
            Self::Unreadable { index, .. }
            | Self::ZeroDenominator { index, .. }
            | Self::TooLong { index, .. }
            | Self::Decreasing { index, .. }
            | Self::Multiplicity { index, .. }
            | Self::EmptyDomain { index, .. } => Some(*index),
            Self::TooMany | Self::TooFew { .. } => None,
        }
    }
}

/// The most characters of a knot that a message quotes: enough for any double.
const QUOTED: usize = 40;

fn named(index: usize, knot: &str) -> String {
    match knot {
        "" => format!("the {} knot", ordinal(index)),
        _ => format!("the {} knot ({})", ordinal(index), shortened(knot)),
    }
}

fn shortened(knot: &str) -> String {
    match knot.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}...", &knot[..end]),
        None => knot.to_owned(),
    }
}

/// `1st` for index 0, which leaves no doubt where the count starts.
fn ordinal(index: usize) -> String {
    let place = index + 1;
    let suffix = match (place % 100, place % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{place}{suffix}")
}
