//! How far the fine structure of a solution moves, by least squares on `δu + shift · uₓ = 0`.

use crate::kernels::{Kernels, Padded};
use crate::model::Model;
use crate::space::{Basis, Place};

/// The fit is made to this derivative, which weighs narrow features above a smooth background.
const DERIVATIVE: usize = 2;

/// A local fit takes so many spans on each side.
const NEIGHBOURS: usize = 3;

/// For each span, the sums over the fields of `δu²`, `δu uₓ` and `uₓ²`, on its own scale.
fn products(model: &Model, basis: &dyn Basis, state: &Padded, change: &Padded) -> Vec<[f64; 3]> {
    let order = DERIVATIVE.min(basis.degree() - 1);
    let x: Vec<f64> = (0..basis.spans())
        .map(|span| basis.x(Place { span, xi: 0.5 }))
        .collect();
    let mut sums = vec![[0.0; 3]; x.len()];
    for component in 0..model.field_components() {
        let changes = basis.evaluate(change.onwards(component), &x, order);
        let slopes = basis.evaluate(state.onwards(component), &x, order + 1);
        for (span, (sums, (change, slope))) in sums
            .iter_mut()
            .zip(changes.into_iter().zip(slopes))
            .enumerate()
        {
            let scale = basis.width(span).powi(order as i32 + 1);
            let [change, slope] = [change * scale, slope * scale];
            *sums = [
                sums[0] + change * change,
                sums[1] + change * slope,
                sums[2] + slope * slope,
            ];
        }
    }
    sums
}

fn total(products: &[[f64; 3]]) -> [f64; 3] {
    [0, 1, 2].map(|which| products.iter().map(|sums| sums[which]).sum())
}

/// The shift near each span, from one state to the next.
pub(super) fn local_shifts(
    model: &Model,
    basis: &dyn Basis,
    [before, after]: [&Padded; 2],
) -> Vec<f64> {
    let mut change = after.clone();
    Kernels::detect().update(&mut change, before, |after, before| after - before);
    change.wrap();
    let products = products(model, basis, after, &change);
    let near = |span: usize| {
        let spans = span.saturating_sub(NEIGHBOURS)..products.len().min(span + NEIGHBOURS + 1);
        let [_, mixed, slopes] = total(&products[spans]);
        Some(-mixed / slopes)
            .filter(|shift| shift.is_finite())
            .unwrap_or(0.0)
    };
    (0..products.len()).map(near).collect()
}

/// The one shift that best explains a change of the whole state, and the part of the change's
/// square that it leaves.
pub(crate) fn common_shift(
    model: &Model,
    basis: &dyn Basis,
    state: &Padded,
    change: &Padded,
) -> [f64; 2] {
    let [changes, mixed, slopes] = total(&products(model, basis, state, change));
    [-mixed / slopes, 1.0 - mixed * mixed / (changes * slopes)]
}
