//! Legendre polynomials over the whole domain.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::{Basis, Place};
use crate::kernels::{Columns, Kernels};

/// The Legendre polynomials up to a degree, on a mesh of one element.
pub(crate) struct Legendre {
    degree: usize,
    domain: [f64; 2],
    /// From the coefficients to the values at the knots.
    to_knots: OnceLock<Columns>,
}

impl Legendre {
    pub fn new(degree: usize, domain: [f64; 2]) -> Self {
        Self {
            degree,
            domain,
            to_knots: OnceLock::new(),
        }
    }
}

impl Basis for Legendre {
    fn degree(&self) -> usize {
        self.degree
    }

    fn spans(&self) -> usize {
        1
    }

    fn domain(&self) -> [f64; 2] {
        self.domain
    }

    fn is_periodic(&self) -> bool {
        false
    }

    fn width(&self, _: usize) -> f64 {
        self.domain[1] - self.domain[0]
    }

    fn x(&self, place: Place) -> f64 {
        match place.xi {
            1.0 => self.domain[1],
            xi => self.domain[0] + self.width(0) * xi,
        }
    }

    fn place(&self, x: f64) -> Place {
        Place {
            span: 0,
            xi: ((x - self.domain[0]) / self.width(0)).clamp(0.0, 1.0),
        }
    }

    fn write_shapes(&self, place: Place, derivative: usize, values: &mut [f64]) {
        legendre_values(2.0 * place.xi - 1.0, derivative, values);
        let scale = (2.0 / self.width(0)).powi(derivative as i32);
        values.iter_mut().for_each(|value| *value *= scale);
    }

    /// The Chebyshev-Gauss-Lobatto points.
    fn knots(&self) -> Vec<f64> {
        let xi = |j: usize| 0.5 - 0.5 * (PI * j as f64 / self.degree as f64).cos();
        (0..=self.degree)
            .map(|j| self.x(Place { span: 0, xi: xi(j) }))
            .collect()
    }

    /// The last two coefficients, since a function of one parity has only every other.
    fn write_errors(&self, kernels: Kernels, coefficients: &[f64], _: usize, errors: &mut [f64]) {
        errors.fill(kernels.largest(&coefficients[self.degree - 1..=self.degree]));
    }

    fn joins(&self) -> usize {
        1
    }

    /// With no mesh to refine, the quadrature must gain on the polynomial as its degree rises.
    fn smooth_degree(&self) -> usize {
        self.degree + self.degree / 2 + 24
    }

    fn knot_values(&self, kernels: Kernels, coefficients: &[f64]) -> Vec<f64> {
        let size = self.size();
        let to_knots = self.to_knots.get_or_init(|| {
            let mut matrix = Columns::zeros(size, size);
            for (row, x) in self.knots().into_iter().enumerate() {
                let shapes = self.shapes(self.place(x), 0).into_iter().enumerate();
                shapes.for_each(|(column, value)| matrix.column_mut(column)[row] = value);
            }
            matrix
        });
        let mut values = vec![0.0; size];
        kernels.combine(to_knots, &coefficients[..size], &mut values);
        values
    }
}

/// Writes `Lₙ⁽ᵏ⁾(s)` for `n = 0, 1, …`, on `[-1, 1]`.
pub(crate) fn legendre_values(s: f64, derivative: usize, values: &mut [f64]) {
    // Bonnet: (n + 1) Lₙ₊₁ = (2n + 1) s Lₙ − n Lₙ₋₁.
    let (mut earlier, mut current) = (0.0, 1.0);
    for (n, value) in values.iter_mut().enumerate() {
        *value = current;
        let n = n as f64;
        (earlier, current) = (
            current,
            ((2.0 * n + 1.0) * s * current - n * earlier) / (n + 1.0),
        );
    }
    // Each derivative from the one before: L'ₙ₊₁ = L'ₙ₋₁ + (2n + 1) Lₙ.
    for _ in 0..derivative {
        let (mut earlier, mut current) = (0.0, 0.0);
        for (n, value) in values.iter_mut().enumerate() {
            let lower = std::mem::replace(value, current);
            (earlier, current) = (current, earlier + (2 * n + 1) as f64 * lower);
        }
    }
}
