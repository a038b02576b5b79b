//! A cheap measure of how large a solution is, from its coefficients.

use std::ops::Range;

use super::basis::{Basis, Place};
use crate::kernels::{Kernels, Padded};
use crate::linear::Row;

/// About the maximum norm.
///
/// A coefficient is close to the function's value, except for a uniform spline that an end cuts
/// short: that may be huge and contribute nothing. Near such ends the function itself is sampled.
pub(crate) struct Norm {
    kernels: Kernels,
    /// The coefficients that stand for values.
    whole: Range<usize>,
    ends: Vec<Row>,
}

impl Norm {
    pub fn new(kernels: Kernels, basis: &dyn Basis) -> Self {
        let is_cut = !basis.is_periodic() && basis.uniform_tables().is_some();
        let cut = if is_cut { basis.degree() } else { 0 };
        let near = (0..(cut / 2 + 1).min(basis.spans())).filter(|_| is_cut);
        let spans = near.flat_map(|span| [span, basis.spans() - 1 - span]);
        Self {
            kernels,
            whole: cut..(basis.size() - cut).max(cut),
            ends: spans
                .map(|span| basis.row(Place { span, xi: 0.5 }, 0))
                .collect(),
        }
    }

    /// The size of the largest component, or NaN if a coefficient is.
    pub fn of(&self, state: &Padded) -> f64 {
        self.in_scales(state, &[])
    }

    /// The same with each component divided by its scale, if it has one.
    pub fn in_scales(&self, state: &Padded, scales: &[f64]) -> f64 {
        let size =
            |component| self.of_component(state, component) / scales.get(component).unwrap_or(&1.0);
        (0..state.layout().components).map(size).fold(0.0, larger)
    }

    pub fn of_component(&self, state: &Padded, component: usize) -> f64 {
        let coefficients = state.component(component);
        let inside = self.kernels.largest(&coefficients[self.whole.clone()]);
        let ends = self.ends.iter().map(|row| row.times(coefficients).abs());
        ends.fold(inside, larger)
    }
}

fn larger(largest: f64, size: f64) -> f64 {
    if size > largest || size.is_nan() {
        size
    } else {
        largest
    }
}
