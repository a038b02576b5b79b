//! `∫ φᵢ u uₓ dx` in the interior rows, from the exact tensor `L`.

use std::ops::Range;

use crate::kernels::{Columns, Finish, Kernels, Layout, Padded, Strided, TILE, tiles};
use crate::space::{Basis, Discretization, Quadrature, bernstein_values};

/// The rows of a graded mesh that are assembled at a time, so that their samples stay in cache.
const ASSEMBLED: usize = 56;

/// The assembled tensor. Products commute, so it is a stencil over `c[i] c[i + d]` for each `d`
/// from 0 to the degree: `(p + 1)(3p + 2) / 2` terms a row in place of `(p + 1)³`.
pub(super) struct Tensor {
    kernels: Kernels,
    rows: Range<usize>,
    degree: usize,
    stencils: Stencils,
    products: Padded,
}

/// For each `d`.
enum Stencils {
    Shared(Vec<Vec<f64>>),
    /// On a graded mesh, each tap is a column with an entry for every row.
    ByRow(Vec<Columns>),
}

impl Tensor {
    pub fn new(kernels: Kernels, space: &Discretization) -> Self {
        let (basis, rows) = (&*space.basis, space.interior(0));
        let degree = basis.degree();
        Self {
            kernels,
            degree,
            stencils: match basis.uniform_tables() {
                Some(tables) => Stencils::Shared(shared(degree, tables.tensor)),
                None => Stencils::ByRow(by_row(kernels, basis, &rows)),
            },
            rows,
            products: Layout::single(TILE + 2 * degree + 6, false).zeros(),
        }
    }

    pub fn apply(&mut self, coefficient: f64, state: &Padded, term: &mut [f64]) {
        let kernels = self.kernels;
        for rows in tiles(self.rows.clone()) {
            let source = state.from(rows.start, self.degree);
            for distance in 0..=self.degree {
                let taps = taps(self.degree, distance);
                let products = &mut self.products[..(rows.len() + taps - 1).next_multiple_of(4)];
                kernels.zip(products, source, &source[distance..], |a, b| {
                    coefficient * a * b
                });
                let (term, adds) = (&mut term[rows.clone()], distance > 0);
                match &self.stencils {
                    Stencils::Shared(stencils) => {
                        let finish = if adds { Finish::Add } else { Finish::Store };
                        kernels.correlate(&stencils[distance], products, term, finish);
                    }
                    Stencils::ByRow(stencils) => {
                        let stencil = stencils[distance].from(rows.start - self.rows.start, 0);
                        kernels.products(taps, [stencil, Strided::shifts(products)], term, adds);
                    }
                }
            }
        }
    }
}

fn taps(degree: usize, distance: usize) -> usize {
    2 * degree + 1 - distance
}

/// Assembles the one element's `tensor`.
fn shared(degree: usize, tensor: &[f64]) -> Vec<Vec<f64>> {
    let size = degree + 1;
    let mut stencils: Vec<_> = (0..size).map(|d| vec![0.0; taps(degree, d)]).collect();
    for (element, slice) in tensor.chunks(size * size).rev().enumerate() {
        for (index, entry) in slice.iter().enumerate() {
            let (j, k) = (index / size, index % size);
            stencils[j.abs_diff(k)][element + j.min(k)] += entry;
        }
    }
    stencils
}

/// Integrates the tensor of each element by an exact rule, and assembles these rows. Every vector runs
/// along the mesh, a tile at a time.
fn by_row(kernels: Kernels, basis: &dyn Basis, rows: &Range<usize>) -> Vec<Columns> {
    let (degree, size) = (basis.degree(), basis.degree() + 1);
    let zeros = |distance| Columns::zeros(rows.len(), taps(degree, distance));
    let mut stencils: Vec<_> = (0..size).map(zeros).collect();
    let Some(extraction) = basis.extraction() else {
        return stencils;
    };
    let rule = Quadrature::exact_for(3 * degree - 1).0;
    let tables = |derivative, is_weighted: bool| -> Vec<f64> {
        let at = |&(xi, weight): &(f64, f64)| {
            let values = bernstein_values(degree, xi, derivative).into_iter();
            values.map(move |value| if is_weighted { weight * value } else { value })
        };
        rule.iter().flat_map(at).collect()
    };
    // The width of an element cancels between the slope and the integral.
    let tables = [tables(0, true), tables(0, false), tables(1, false)];
    let room = (ASSEMBLED + degree).next_multiple_of(4);
    let mut samples = [(); 3].map(|()| Columns::zeros(room, size * rule.len()));
    let mut products = Columns::zeros(room, rule.len());
    for first in (0..rows.len()).step_by(ASSEMBLED) {
        let count = ASSEMBLED.min(rows.len() - first);
        let spans = (count + degree).next_multiple_of(4);
        for (table, samples) in tables.iter().zip(&mut samples) {
            let (samples, stride) = samples.strided_mut();
            for shape in 0..size {
                let entries = extraction.from(rows.start + first, [shape, 0]);
                let target = (&mut samples[shape * rule.len() * stride..], stride);
                kernels.multiply((table, size), entries, spans, target);
            }
        }
        let [weighted, values, slopes] = &samples;
        for (j, k) in (0..size).flat_map(|k| (0..=k).map(move |j| (j, k))) {
            for point in 0..rule.len() {
                let product = &mut products.column_mut(point)[..spans];
                for (a, b) in [(j, k), (k, j)].into_iter().take(1 + usize::from(j != k)) {
                    let factors = [
                        values.from(0, a * rule.len() + point),
                        slopes.from(0, b * rule.len() + point),
                    ];
                    kernels.products(1, factors, product, a != j);
                }
            }
            for shape in 0..size {
                // A row's function is the last shape function of its first span, and so on.
                let factors = [
                    weighted.from(degree - shape, shape * rule.len()),
                    products.from(degree - shape, 0),
                ];
                let tap = &mut stencils[k - j].column_mut(degree - shape + j)[first..first + count];
                kernels.products(rule.len(), factors, tap, true);
            }
        }
    }
    stencils
}
