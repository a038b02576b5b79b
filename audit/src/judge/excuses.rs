//! The legitimate readings of a table that differs from its nearest candidate.
//!
//! An accusation must beat them all. The elements of clamped and of stated knots are candidates
//! themselves. Here are the tables that no list of candidates can hold.

use knotwave_codegen::{Content, Rational};

use super::{Found, evidence, inference};
use crate::identify::{self, Catalog, Observed, Site};
use crate::lex::Value;
use crate::printed::Printed;

/// Why a table is not called wrong.
pub(super) enum Excuse {
    /// It is some other table, of which there is nothing to say.
    Unrelated,
    Note(String),
}

const OTHER_KNOTS: &str = "the numbers have the sums of B-splines, and differ from the nearest \
    table as a moved knot would make them: they may be right for knots that the text does not state";

/// The printed value less the exact one, for one wrong entry.
struct Difference {
    /// The place in the exact table, if it has one.
    place: Option<usize>,
    amount: f64,
    /// How far the printed digits leave that open.
    slack: f64,
}

fn differences(printed: &Printed, observed: &Observed, found: &Found) -> Vec<Difference> {
    let difference = |(at, exact): &(usize, Rational)| {
        let entry = &printed.entries[*at];
        let own = entry
            .prefactor
            .as_ref()
            .map_or(Rational::one(), |own| own.value.clone());
        let amount = Value::from((&entry.value.exact - exact) * own).to_f64();
        Difference {
            place: found.candidate.place(observed.places[*at]),
            amount,
            slack: observed.slack(*at, 1.0) + 1e-12 * amount.abs(),
        }
    };
    found.comparison.wrong.iter().map(difference).collect()
}

/// Whether the differences add up to zero, each times the weight of its place.
fn cancel(differences: &[Difference], weight: impl Fn(usize) -> f64) -> bool {
    let (mut sum, mut slack) = (0.0, 0.0);
    for difference in differences {
        let Some(weight) = difference.place.map(&weight) else {
            return false;
        };
        sum += weight * difference.amount;
        slack += weight.abs() * difference.slack;
    }
    sum.abs() <= slack
}

/// Whether the wrong entries only changed places or signs, which no knot makes them do.
fn are_rearranged(printed: &Printed, found: &Found) -> bool {
    let wrong = found.comparison.wrong.iter();
    let mut was: Vec<_> = wrong
        .clone()
        .map(|(at, _)| printed.entries[*at].value.exact.abs())
        .collect();
    let mut exact: Vec<_> = wrong.map(|(_, exact)| exact.abs()).collect();
    was.sort();
    exact.sort();
    was == exact
}

/// The reason not to call a table wrong, if there is one. It has wrong entries.
pub(super) fn excuse(
    catalog: &mut Catalog,
    printed: &Printed,
    observed: &Observed,
    found: &Found,
) -> Option<Excuse> {
    let candidate = &found.candidate;
    let differences = differences(printed, observed, found);
    let shape = catalog.exact(candidate)?.shape.clone();
    let (rows, columns) = (shape[0], shape[shape.len() - 1]);
    let along_rows =
        || (0..rows).all(|row| cancel(&differences, |place| f64::from(place / columns == row)));
    let along_columns = || {
        (0..columns)
            .all(|column| cancel(&differences, |place| f64::from(place % columns == column)))
    };
    let in_all = cancel(&differences, |_| 1.0);
    let moved = || Some(Excuse::Note(OTHER_KNOTS.to_owned()));

    if candidate.is_in_x() && has_rounded_knots(observed, found, &differences) {
        let note = "the numbers are near those of the stated knots, which seem to be rounded";
        return Some(Excuse::Note(note.to_owned()));
    }
    let is_short_row =
        printed.is_row() && found.evidence < evidence::CERTAIN && printed.statement.is_none();
    if is_short_row
        && observed.shape.iter().product::<usize>() < 9
        && identify::is_one_polynomial(catalog, observed)
    {
        return Some(Excuse::Unrelated);
    }
    match &candidate.content {
        Content::ShapeFunctions(degree) => {
            let is_piecewise = candidate
                .recast
                .as_ref()
                .is_some_and(|own| own.is_piecewise);
            // The second half of the table is in powers of `1 − x`.
            let sums_at = |x: f64| {
                let base = |place: usize| {
                    if place / columns > *degree {
                        1.0 - x
                    } else {
                        x
                    }
                };
                cancel(&differences, |place| {
                    base(place).powi((place % columns) as i32)
                })
            };
            (!is_piecewise && [0.0, 0.3, 0.7, 1.0].into_iter().all(sums_at)).then_some(())?;
            match inference::knots(printed, observed) {
                Some(note) => Some(Excuse::Note(note)),
                None if are_rearranged(printed, found) => None,
                // The knots are only found from exact coefficients of the powers of `ξ`.
                None if observed.is_decimal()
                    || candidate
                        .recast
                        .as_ref()
                        .is_some_and(|own| own.derivative > 0) =>
                {
                    moved()
                }
                None => {
                    (*degree < 3 || candidate.site != Site::Uniform).then_some(Excuse::Unrelated)
                }
            }
        }
        Content::Global(..) => {
            // Boundary conditions change the outer rows and columns.
            let is_outer = |index: usize, extent: usize| index < 2 || index + 2 >= extent;
            let is_on_edge = |place: usize| {
                is_outer(place / columns, rows) || is_outer(place % columns, columns)
            };
            let is_corner = |place: usize| place == 0 || place + 1 == rows * columns;
            let all = |holds: &dyn Fn(usize) -> bool| {
                differences.iter().all(|own| own.place.is_some_and(holds))
            };
            let is_boundary =
                all(&is_on_edge) && differences.len() > 2 || all(&is_corner) && !found.is_stated;
            let note = "it differs from a global matrix only at its edges, as boundary conditions would make it";
            is_boundary.then(|| Excuse::Note(note.to_owned()))
        }
        // Left of the centre, the odd powers have the other sign.
        Content::Kernel(_) => {
            (printed.is_signed() && are_rearranged(printed, found)).then_some(Excuse::Unrelated)
        }
        _ if are_rearranged(printed, found) => None,
        Content::Extraction(_) => along_columns().then(moved)?,
        Content::Element(_) if shape.len() == 2 && found.evidence < evidence::CERTAIN => {
            (along_rows() || along_columns())
                .then_some(Excuse::Unrelated)
                .or_else(|| (in_all && differences.len() > 2).then(moved)?)
        }
        Content::Element(_) => (in_all && differences.len() > 3).then(moved)?,
        Content::KnotValues(_) | Content::MidpointValues(_) | Content::Assembled(_) => {
            let keeps_sums = if candidate.is_values() {
                along_rows()
            } else {
                in_all
            };
            (keeps_sums && !candidate.half && !is_mirrored(observed)).then(moved)?
        }
        _ => None,
    }
}

/// Whether a row reads the same from both ends, but for its sign. One moved knot spoils that.
fn is_mirrored(observed: &Observed) -> bool {
    let mut pairs = observed.values.iter().zip(observed.values.iter().rev());
    pairs.all(|(one, other)| one.abs() == other.abs())
}

/// Whether decimals differ slightly from the table of knots that are long decimals themselves.
fn has_rounded_knots(observed: &Observed, found: &Found, differences: &[Difference]) -> bool {
    /// The denominator of a knot with three decimals, at the least if it is even.
    const LONG: i64 = 125;
    /// How far such a knot can move an entry, relative to the largest.
    const SLIGHT: f64 = 0.01;
    let basis = match &found.candidate.site {
        Site::Given(element) => element.basis(),
        _ => found.candidate.content.basis(),
    };
    let mut knots = basis.into_iter().flat_map(|basis| basis.knots().values());
    let largest = observed
        .values
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest));
    observed.is_decimal()
        && !found.is_stated
        && differences
            .iter()
            .all(|own| own.amount.abs() < SLIGHT * largest)
        && knots.any(|knot| *knot.denominator_ref() >= LONG)
}

/// A note if the pieces of a kernel change at other places than its knots.
pub(super) fn other_bounds(printed: &Printed, found: &Found) -> Option<String> {
    /// Code compares with a tiny number to avoid a division by zero.
    const NEAR: f64 = 1e-3;
    let Content::Kernel(degree) = found.candidate.content else {
        return None;
    };
    let slope = found
        .candidate
        .recast
        .as_ref()
        .map_or(1.0, |own| Value::from(own.slope.abs()).to_f64());
    let support = (degree + 1) as f64 / 2.0;
    let is_knot = |x: f64| {
        x < NEAR || x < support + NEAR && (x - support - (x - support).round()).abs() < NEAR
    };
    let bound = printed
        .bounds
        .iter()
        .find(|&&bound| bound.abs() * slope <= support + 1.0 && !is_knot(bound.abs() * slope))?;
    Some(format!(
        "the pieces are those of the centred B-spline of degree {degree}, but one is bounded by {bound}, which is not its knot"
    ))
}
