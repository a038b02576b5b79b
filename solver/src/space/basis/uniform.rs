//! B-splines on evenly spaced knots.

use super::{Basis, Place, by_shapes, jump_weight};
use crate::kernels::{Columns, Finish, Kernels, Strided};
use crate::tables::{Tables, falling_factorial};

/// Translates of one B-spline. On a bounded domain the knots go on past the ends.
pub(crate) struct Uniform {
    tables: &'static Tables,
    elements: usize,
    domain: [f64; 2],
    periodic: bool,
    /// The difference of order `p + 1`, scaled to estimate the error of approximation.
    difference: Vec<f64>,
}

impl Uniform {
    pub fn new(tables: &'static Tables, elements: usize, domain: [f64; 2], periodic: bool) -> Self {
        let mut difference = vec![jump_weight(tables.degree)];
        for _ in 0..=tables.degree {
            let shifted = [0.0].iter().chain(&difference);
            let pairs = difference.iter().chain(&[0.0]).zip(shifted);
            difference = pairs.map(|(a, b)| a - b).collect();
        }
        Self {
            tables,
            elements,
            domain,
            periodic,
            difference,
        }
    }
}

impl Basis for Uniform {
    fn degree(&self) -> usize {
        self.tables.degree
    }

    fn spans(&self) -> usize {
        self.elements
    }

    fn domain(&self) -> [f64; 2] {
        self.domain
    }

    fn is_periodic(&self) -> bool {
        self.periodic
    }

    fn width(&self, _: usize) -> f64 {
        (self.domain[1] - self.domain[0]) / self.elements as f64
    }

    fn x(&self, place: Place) -> f64 {
        let [left, right] = self.domain;
        let (position, elements) = (place.span as f64 + place.xi, self.elements as f64);
        if position == elements {
            right
        } else {
            left + (right - left) * position / elements
        }
    }

    fn place(&self, x: f64) -> Place {
        let elements = self.elements as f64;
        let position = (x - self.domain[0]) / (self.domain[1] - self.domain[0]) * elements;
        let position = if self.periodic && !(0.0..elements).contains(&position) {
            position.rem_euclid(elements)
        } else {
            position.clamp(0.0, elements)
        };
        let span = (position as usize).min(self.elements - 1);
        Place {
            span,
            xi: position - span as f64,
        }
    }

    fn write_shapes(&self, place: Place, derivative: usize, values: &mut [f64]) {
        self.tables.shape_values(place.xi, derivative, values);
        let scale = self.width(0).recip().powi(derivative as i32);
        values.iter_mut().for_each(|value| *value *= scale);
    }

    fn knots(&self) -> Vec<f64> {
        self.knot_vector()
    }

    fn write_errors(
        &self,
        kernels: Kernels,
        coefficients: &[f64],
        first: usize,
        errors: &mut [f64],
    ) {
        kernels.correlate(
            &self.difference,
            &coefficients[first..],
            errors,
            Finish::Store,
        );
    }

    /// Values come from each element's polynomial, which points in a row share.
    fn evaluate(&self, coefficients: &[f64], x: &[f64], derivative: usize) -> Vec<f64> {
        if derivative > 0 || x.len() < self.elements {
            return by_shapes(self, coefficients, x, derivative);
        }
        let (size, kernels) = (self.degree() + 1, Kernels::detect());
        let mut powers = Columns::zeros(self.elements, size);
        for power in 0..size {
            // About the middle, the powers stay small.
            let mut taps = vec![0.0; size];
            self.tables.shape_values(0.5, power, &mut taps);
            taps.iter_mut()
                .for_each(|tap| *tap /= falling_factorial(power, power));
            let column = &mut powers.column_mut(power)[..self.elements];
            kernels.correlate(&taps, coefficients, column, Finish::Store);
        }
        let Strided { data, stride } = powers.from(0, 0);
        let value = |&x: &f64| {
            let Place { span, xi } = self.place(x);
            (0..size).rev().fold(0.0, |sum, power| {
                sum * (xi - 0.5) + data[power * stride + span]
            })
        };
        x.iter().map(value).collect()
    }

    fn uniform_tables(&self) -> Option<&'static Tables> {
        Some(self.tables)
    }

    fn knot_values(&self, kernels: Kernels, coefficients: &[f64]) -> Vec<f64> {
        // The last shape function vanishes at its element's left knot.
        let shapes = &self.shapes(Place { span: 0, xi: 0.0 }, 0)[..self.degree()];
        let mut values = vec![0.0; self.elements + 1];
        kernels.correlate(shapes, coefficients, &mut values, Finish::Store);
        if self.periodic {
            values[self.elements] = values[0];
        }
        values
    }

    /// `h` for every knot, as the literature has it, but a period's last knot is its first.
    fn knot_weights(&self) -> Vec<f64> {
        let mut weights = vec![self.width(0); self.elements + 1];
        if self.periodic {
            weights[self.elements] = 0.0;
        }
        weights
    }
}
