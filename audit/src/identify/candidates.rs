//! Every table that has the shape of a printed one.

use knotwave_codegen::Content;

use super::arrangements::{extraction, packed, rows, value_tables};
use super::candidate::Visit;
use super::forms::{form, forms};
use super::polynomials::polynomials;
use super::{Candidate, Observed, Site};
use crate::limits::{DEGREE, FORMS};
use crate::printed::{Claim, Layout, Printed};

/// The most forms tried on each element that is not uniform: for a matrix, those with up to three
/// derivatives on each factor. The stated form is always tried.
const FORMS_ELSEWHERE: usize = 32;

fn squeezed(shape: &[usize]) -> Vec<usize> {
    shape
        .iter()
        .copied()
        .filter(|&extent| extent != 1)
        .collect()
}

fn degrees(shape: &[usize]) -> Vec<usize> {
    shape.iter().map(|extent| extent.wrapping_sub(1)).collect()
}

/// The degrees of the stated element table. MATLAB writes one of a single row as a vector.
fn stated_degrees(printed: &Printed, shape: &[usize]) -> Vec<usize> {
    let factors = printed
        .statement
        .as_ref()
        .map_or(0, |stated| stated.factors.len());
    let is_row = shape.len() == 1 && factors == 2;
    [vec![0; usize::from(is_row)], degrees(shape)].concat()
}

/// The degrees whose assembled rows have this shape.
fn assembled_degrees(shape: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let most = shape.iter().copied().min().unwrap_or(0).min(DEGREE + 1);
    (0..most).map(move |test| {
        [test]
            .into_iter()
            .chain(shape.iter().map(|extent| extent - 1 - test))
            .collect()
    })
}

/// The stated table, and those that the context suggests, where the shape allows them.
pub(super) fn expected(
    printed: &Printed,
    observed: &Observed,
    suggested: &[Content],
) -> Vec<Candidate> {
    let shape = &observed.shape;
    let fits = |content: &&Content| match content {
        Content::Assembled(form) => form.assembled_shape() == squeezed(shape),
        _ => false,
    };
    let mut contents: Vec<Content> = suggested.iter().filter(fits).cloned().collect();
    match (
        printed
            .statement
            .as_ref()
            .map(|statement| (statement.claim, statement)),
        shape.as_slice(),
    ) {
        (Some((Claim::Form(evaluation), statement)), _) => {
            let derivatives = statement.derivatives();
            let form = |degrees: &[usize]| {
                form(evaluation, degrees, &derivatives)
                    .filter(|_| degrees.len() == derivatives.len())
            };
            contents.extend(form(&stated_degrees(printed, shape)).map(Content::Element));
            let rows = if shape.len() + 1 == derivatives.len() {
                shape.clone()
            } else {
                squeezed(shape)
            };
            if printed.layout != Layout::Lumped {
                contents.extend(
                    assembled_degrees(&rows)
                        .filter_map(|degrees| form(&degrees))
                        .map(Content::Assembled),
                );
            }
            if *shape == [1] {
                contents.extend(
                    (1..=DEGREE)
                        .filter_map(|degree| form(&[degree]))
                        .map(Content::Assembled),
                );
            }
        }
        (Some((Claim::Basis(content), _)), &[rows, columns])
            if rows == columns && rows <= DEGREE + 1 =>
        {
            contents.push(content(rows - 1))
        }
        _ => {}
    }
    contents.into_iter().map(Candidate::from).collect()
}

/// The side of the square or cubic array that a table of this shape stores flat or in slices.
fn flat_side(shape: &[usize], rank: usize) -> Option<usize> {
    let size: usize = shape.iter().product();
    let side = (size as f64).powf(1.0 / rank as f64).round() as usize;
    let fits = rank > shape.len() && side.pow(rank as u32) == size;
    (fits && side > 1 && (shape.len() == 1 || shape.contains(&side))).then_some(side)
}

/// The degrees that a table of one element would have in this shape.
pub(super) fn element_degrees(printed: &Printed, observed: &Observed) -> Vec<usize> {
    let shape = squeezed(&observed.shape);
    let mut degrees = match (printed.layout, shape.as_slice()) {
        (Layout::Polynomials, [functions, _]) => vec![functions - 1],
        (Layout::Array, _) if printed.statement.is_some() => {
            stated_degrees(printed, &observed.shape)
        }
        (Layout::Array, [_]) => Vec::from_iter(flat_side(&shape, 2).map(|side| side - 1)),
        (Layout::Array, _) => degrees(&shape),
        _ => Vec::new(),
    };
    degrees.dedup();
    if degrees.iter().any(|&degree| degree > DEGREE) {
        degrees.clear();
    }
    degrees
}

/// The tables of one element that have this shape.
fn local(site: &Site, printed: &Printed, shape: &[usize], visit: &mut Visit) {
    if !printed.mixes_powers() {
        let budget = if *site == Site::Uniform {
            FORMS
        } else {
            FORMS_ELSEWHERE
        };
        for form in forms(&degrees(shape), budget) {
            let site = site.clone();
            visit(
                &Candidate {
                    site,
                    ..Content::Element(form).into()
                },
                &Vec::new,
            );
        }
    }
    if let (Layout::Array, &[rows, columns]) = (printed.layout, shape) {
        value_tables([rows, columns], site, visit);
        // The last function has one power only. These tables are computed exactly, which is slow.
        let nonzero = printed
            .entries
            .iter()
            .filter(|entry| !entry.value.exact.is_zero());
        let has_zeros = nonzero.count() + rows.min(columns) / 2 <= rows * columns;
        if printed.is_plain_array() && (has_zeros || *site == Site::Uniform) {
            polynomials([rows, columns], site, false, visit);
            extraction([rows, columns], site, visit);
        }
    }
}

/// The candidates that a table of this shape usually is on uniform knots.
pub(super) fn likely(printed: &Printed, observed: &Observed, visit: &mut Visit) {
    match squeezed(&observed.shape).as_slice() {
        &[length] if !printed.mixes_powers() => rows(length, printed, observed, visit),
        [_] => {}
        _ => on(&Site::Uniform, printed, observed, visit),
    }
}

/// The candidates on one element. A row is taken for a matrix that is stored flat.
pub(super) fn on(site: &Site, printed: &Printed, observed: &Observed, visit: &mut Visit) {
    match (printed.layout, squeezed(&observed.shape).as_slice()) {
        (Layout::Polynomials, &[rows, columns]) => polynomials([rows, columns], site, true, visit),
        (Layout::Array, shape @ [_]) => {
            if let Some(side) = flat_side(shape, 2) {
                local(site, printed, &[side; 2], visit);
            }
        }
        (_, [] | [_]) => {}
        (_, shape) => local(site, printed, shape, visit),
    }
}

/// Arrays stored flat, packed or as a stack of slices, and the assembled rows of tensors.
pub(super) fn unlikely(printed: &Printed, observed: &Observed, visit: &mut Visit) {
    if !printed.is_plain_array() {
        return;
    }
    let shape = squeezed(&observed.shape);
    for rank in 2..=3 {
        if let Some(side) = flat_side(&shape, rank) {
            local(&Site::Uniform, printed, &vec![side; rank], visit);
        }
    }
    packed(&shape, observed, visit);
    // The first and the last spline of an assembled row never meet.
    let corner = shape
        .last()
        .and_then(|last| observed.places.iter().position(|&place| place == last - 1));
    if shape.len() > 1 && corner.is_some_and(|at| observed.values[at] == 0.0) {
        let size: usize = shape.iter().product();
        let galerkin = |degrees: &Vec<usize>| degrees.iter().all(|&degree| degree == degrees[0]);
        for degrees in assembled_degrees(&shape).filter(|degrees| galerkin(degrees) || size < 100) {
            for form in forms(&degrees, FORMS / 20) {
                visit(&Content::Assembled(form).into(), &Vec::new);
            }
        }
    }
}
