//! Tables over a whole domain: global spline matrices, and those of the Legendre method.

use knotwave_codegen::{Basis, Content, Knots, LegendreMatrix};

use super::Observed;
use super::forms::{form, forms};
use super::site::open_uniform;
use crate::printed::{Claim, Printed, unravel};

/// The most entries of a global matrix that is compared with forms other than the stated one.
/// Each is computed in exact fractions.
const SEARCHED_ENTRIES: usize = 40 * 40;

/// How many such forms are tried: those with up to two derivatives on each of two factors.
const FORMS: usize = 18;

/// The global tables of this shape on each of `knots`, and on open uniform knots.
pub(super) fn splines(printed: &Printed, observed: &Observed, knots: &[Knots]) -> Vec<Content> {
    let shape = &observed.shape;
    let Some(&functions) = shape.last() else {
        return Vec::new();
    };
    let given = knots.iter().flat_map(|knots| {
        let degree = knots.values().len().checked_sub(functions + 1);
        // A form of one factor has the test degree, which need not be that of the knots.
        let degrees = [
            degree,
            knots.clamped_degree().filter(|&own| Some(own) != degree),
        ];
        degrees
            .into_iter()
            .filter_map(|degree| Basis::new(knots.clone(), degree?).ok())
    });
    let mut contents = Vec::new();
    for basis in given.chain(banded(observed)) {
        // Each degree more or less has one function more or less.
        let own = basis.knots().values().len() - basis.degree() - 1;
        let degrees = shape
            .iter()
            .map(|extent| (basis.degree() + extent).checked_sub(own));
        let Some(degrees) = degrees.collect::<Option<Vec<usize>>>() else {
            continue;
        };
        let stated = printed
            .statement
            .as_ref()
            .and_then(|statement| match statement.claim {
                Claim::Form(evaluation) if statement.factors.len() == shape.len() => {
                    form(evaluation, &degrees, &statement.derivatives())
                }
                _ => None,
            });
        let is_searched = shape.len() == 2
            && observed.values.len() <= SEARCHED_ENTRIES
            && degrees[0] == degrees[1];
        let others = forms(&degrees, if is_searched { FORMS } else { 0 });
        contents.extend(
            stated
                .into_iter()
                .chain(others)
                .map(|form| Content::Global(form, basis.clone())),
        );
    }
    contents
}

/// The basis on open uniform knots whose matrices have the size and the bandwidth of this one.
fn banded(observed: &Observed) -> Option<Basis> {
    let &[rows, columns] = observed.shape.as_slice() else {
        return None;
    };
    let entries = observed.places.iter().zip(&observed.values);
    let nonzero = entries.filter(|(_, value)| **value != 0.0);
    let indices = nonzero.map(|(&place, _)| unravel(place, &observed.shape));
    let degree = indices.map(|index| index[0].abs_diff(index[1])).max()?;
    // Linear splines give the matrices of finite differences.
    let is_banded =
        rows == columns && (2..rows - 1).contains(&degree) && rows * rows <= SEARCHED_ENTRIES;
    is_banded.then(|| open_uniform(degree, rows - degree))?
}

/// The four Legendre matrices of this shape.
pub(super) fn legendre(shape: &[usize]) -> Vec<Content> {
    match *shape {
        [rows, columns] if rows == columns => LegendreMatrix::ALL
            .map(|matrix| Content::Legendre(matrix, rows + 2))
            .into(),
        _ => Vec::new(),
    }
}
