//! The knots of a graded mesh: the method's, with a repeated knot at each break.

use crate::model::{Break, Model};

/// A given knot this near a break, as a part of its element, is meant to be at it.
const COINCIDENT: f64 = 1e-6;

/// Each piece between two breaks has at least this part of an equal share of the elements, so that
/// refining the mesh refines a thin layer too.
const LEAST_SHARE: f64 = 0.125;

/// The knot vector of about this many elements, from the left end to the right. `given` knots are
/// kept as they are if that is their own number, and otherwise show how the mesh is graded.
pub(super) fn knot_vector(
    (model, breaks): (&Model, &[Break]),
    given: Option<&[f64]>,
    elements: usize,
    degree: usize,
) -> Vec<f64> {
    let [left, right] = model.domain;
    let inner = breaks.iter().map(|point| point.x).filter(|&x| x > left);
    let ends: Vec<f64> = [left].into_iter().chain(inner).chain([right]).collect();
    let mut knots = Vec::with_capacity(elements + ends.len() * degree);
    for piece in ends.windows(2) {
        let (pattern, share) = match given {
            Some(given) => {
                let pattern = within(given, [piece[0], piece[1]]);
                let share = (pattern.len() - 1) as f64 / (given.len() - 1) as f64;
                (pattern, share)
            }
            None => {
                let least = LEAST_SHARE / (ends.len() - 1) as f64;
                (
                    piece.to_vec(),
                    least.max((piece[1] - piece[0]) / model.length()),
                )
            }
        };
        let here = breaks.iter().find(|point| point.x == piece[0]);
        let repeats = here.map_or(0, |point| point.multiplicity(degree) - 1);
        knots.extend(std::iter::repeat_n(piece[0], repeats));
        knots.extend(resampled(
            &pattern,
            ((share * elements as f64).round() as usize).max(1),
        ));
    }
    knots.push(right);
    knots
}

/// The ends of a piece, and the given knots between them.
fn within(given: &[f64], [left, right]: [f64; 2]) -> Vec<f64> {
    let first = given.partition_point(|&knot| knot <= left).max(1);
    let inner = given[first - 1..]
        .windows(3)
        .take_while(|near| near[1] < right);
    let is_apart = |near: &&[f64]| {
        near[1] - left > COINCIDENT * (near[1] - near[0])
            && right - near[1] > COINCIDENT * (near[2] - near[1])
    };
    let inner = inner.filter(is_apart).map(|near| near[1]);
    [left].into_iter().chain(inner).chain([right]).collect()
}

/// The left ends of so many elements, graded as those of `pattern` are.
fn resampled(pattern: &[f64], elements: usize) -> impl Iterator<Item = f64> {
    (0..elements).map(move |element| {
        let position = element as u64 * (pattern.len() - 1) as u64;
        let (index, rest) = (
            (position / elements as u64) as usize,
            position % elements as u64,
        );
        pattern[index] + (pattern[index + 1] - pattern[index]) * (rest as f64 / elements as f64)
    })
}
