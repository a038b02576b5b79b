//! The knots for which a table of polynomials is the B-splines of one element, if there are any.
//!
//! By Marsden's identity, the coefficient of `φᵢ` in `ξᵏ` is the mean of the products of `k` of
//! the `p` knots inside its support. From one function to the next, one of those knots leaves and
//! one enters, so the cases `k = 1` and `k = 2` give both.

use knotwave_codegen::{Basis, Content, Knots, Normalization, Rational};

use crate::algebra::reflect;
use crate::identify::Observed;
use crate::lex::Value;
use crate::limits;
use crate::printed::{Layout, Printed};

type Matrix = Vec<Vec<Rational>>;

/// A note that names the knots, if the table is exactly right for some.
pub(super) fn knots(printed: &Printed, observed: &Observed) -> Option<String> {
    let size = observed.shape.iter().product::<usize>().isqrt();
    let is_square = observed
        .shape
        .iter()
        .all(|extent| [size, size * size].contains(extent));
    (is_square && (3..=limits::DEGREE + 1).contains(&size)).then_some(())?;
    // The first function has every power, and the last only one.
    let zeros = observed.zeros();
    (zeros + 1 >= size && observed.values.len() == size * size).then_some(())?;
    let mut tables = vec![vec![vec![Rational::zero(); size]; size]; 2];
    for (entry, &place) in printed.entries.iter().zip(&observed.places) {
        tables.get_mut(place / (size * size))?[place / size % size][place % size] =
            entry.weighted().exact;
    }
    let (mirrored, mut matrix) = (tables.pop()?, tables.pop()?);
    for (row, other) in matrix
        .iter_mut()
        .zip(mirrored)
        .filter(|_| printed.layout == Layout::Polynomials)
    {
        let other = reflect(&other.into_iter().map(Value::from).collect::<Vec<_>>())?;
        row.iter_mut()
            .zip(other)
            .for_each(|(own, other)| *own += other.exact);
    }
    // Whole numbers may have lost their divisor.
    let is_free =
        printed.prefactor.value.is_one() && matrix.iter().flatten().all(Rational::is_integer);
    let total = (!is_free).then(|| printed.prefactor.value.inv());
    // The functions or the powers reversed, and the transpose.
    let layouts = if printed.layout == Layout::Polynomials {
        2
    } else {
        8
    };
    let knots = (0..layouts).find_map(|layout: usize| {
        let flip = |index: usize, bit: usize| {
            if layout & bit == 0 {
                index
            } else {
                size - 1 - index
            }
        };
        let entry = |i: usize, n: usize| match layout & 4 {
            0 => matrix[flip(i, 1)][flip(n, 2)].clone(),
            _ => matrix[flip(n, 2)][flip(i, 1)].clone(),
        };
        of_functions(
            (0..size)
                .map(|i| (0..size).map(|n| entry(i, n)).collect())
                .collect(),
            total.as_ref(),
        )
    })?;
    let degree = size - 1;
    let sum = if is_free { "a constant" } else { "one" };
    Some(format!(
        "the numbers sum to {sum}, and are right for the B-splines of degree {degree} between 0 and 1 \
         of the knots {knots}, which the text does not state"
    ))
}

/// The `2p` knots that shape one element, given the coefficients of its functions and, if it is
/// known, what they should sum to.
fn of_functions(mut functions: Matrix, total: Option<&Rational>) -> Option<Knots> {
    let degree = functions.len() - 1;
    let sum = |n: usize| functions.iter().map(|row| &row[n]).sum::<Rational>();
    let scale = Some(sum(0))
        .filter(|scale| !scale.is_zero() && total.is_none_or(|total| total == scale))?;
    (1..=degree).all(|n| sum(n).is_zero()).then_some(())?;
    functions
        .iter_mut()
        .flatten()
        .for_each(|entry| *entry /= &scale);

    let means = solve(&functions)?;
    let power_sums = |mean: &Vec<Rational>| {
        let first = &mean[0] * &Rational::from(degree);
        let second = &first * &first - &mean[1] * &Rational::from(degree * (degree - 1));
        (first, second)
    };
    let sums: Vec<_> = means.iter().map(power_sums).collect();
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for pair in sums.windows(2) {
        let span = Some(&pair[1].0 - &pair[0].0).filter(|span| !span.is_zero())?;
        let middle = (&pair[1].1 - &pair[0].1) / &span;
        left.push((&middle - &span) / Rational::from(2));
        right.push((middle + span) / Rational::from(2));
    }
    let knots = [left, right].concat();
    // The outermost knot on each side has no effect on the element.
    let padded = knots.first().into_iter().chain(&knots).chain(knots.last());
    let basis = Basis::new(Knots::new(padded.cloned()).ok()?, degree).ok()?;
    let shapes = Content::ShapeFunctionsOn(degree, basis.elements().next()?);
    let exact = shapes.table(Normalization::Unit).ok()?;
    exact
        .entries()
        .eq(functions.into_iter().flatten())
        .then(|| Knots::new(knots).ok())?
}

/// The coefficients of each function in `ξ` and in `ξ²`, by Gauss-Jordan elimination.
fn solve(functions: &Matrix) -> Option<Matrix> {
    let size = functions.len();
    let equation = |n: usize| {
        let sides = [1, 2].map(|k| Rational::from(usize::from(k == n)));
        functions
            .iter()
            .map(|row| row[n].clone())
            .chain(sides)
            .collect()
    };
    let mut rows: Matrix = (0..size).map(equation).collect();
    for column in 0..size {
        let pivot = (column..size).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, pivot);
        let unit: Vec<Rational> = rows[column]
            .iter()
            .map(|entry| entry / &rows[column][column])
            .collect();
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut()
                .zip(&unit)
                .for_each(|(entry, unit)| *entry -= unit * &factor);
        }
        rows[column] = unit;
    }
    Some(
        rows.into_iter()
            .map(|mut row| row.split_off(size))
            .collect(),
    )
}
