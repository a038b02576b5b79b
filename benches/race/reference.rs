//! What a race's solutions start from, and are judged against.

use std::f64::consts::TAU;

use knotwave_solver::{Expression, Model};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::common::distance;

/// The start and the end of a problem of one field on a period.
#[derive(Clone)]
pub struct Reference {
    pub model: Model,
    /// Where the model has no exact solution: its initial data, and the spectrum at the end of a run
    /// that is far more accurate than any in the race.
    computed: Option<(Expression, Vec<Complex64>)>,
}

impl Reference {
    pub fn exact(model: Model) -> Self {
        Self {
            model,
            computed: None,
        }
    }

    /// `solve` takes the start to the end, at evenly spaced points.
    pub fn computed(
        model: Model,
        initial: Expression,
        solve: impl FnOnce(&Self) -> Vec<Complex64>,
    ) -> Self {
        let mut reference = Self {
            model,
            computed: Some((initial.clone(), Vec::new())),
        };
        let mut spectrum = solve(&reference);
        FftPlanner::new()
            .plan_fft_forward(spectrum.len())
            .process(&mut spectrum);
        reference.computed = Some((initial, spectrum));
        reference
    }

    /// So many evenly spaced points, moved by `shift` round the period.
    pub fn points(&self, count: usize, shift: f64) -> Vec<f64> {
        let [left, right] = self.model.domain();
        let at = |point: usize| {
            left + (shift + (right - left) * point as f64 / count as f64).rem_euclid(right - left)
        };
        (0..count).map(at).collect()
    }

    fn exact_at(&self, x: &[f64], time: f64) -> Vec<Complex64> {
        let [re, im] = [0, 1].map(|component| {
            let mut part = vec![0.0; x.len()];
            if let Some(exact) = self.model.exact(component) {
                exact.evaluator().fill(x, time, &mut part);
            }
            part
        });
        std::iter::zip(re, im)
            .map(|(re, im)| Complex64::new(re, im))
            .collect()
    }

    /// The initial data at evenly spaced points.
    pub fn start(&self, count: usize) -> Vec<Complex64> {
        let x = self.points(count, 0.0);
        match &self.computed {
            Some((initial, _)) => x.iter().map(|&x| initial.evaluate(x, 0.0).into()).collect(),
            None => self.exact_at(&x, 0.0),
        }
    }

    /// The largest modulus of the error of a solution at the end time; infinite if it holds a NaN.
    pub fn error(&self, x: &[f64], u: impl IntoIterator<Item = Complex64>) -> f64 {
        let [left, right] = self.model.domain();
        let right_values = match &self.computed {
            None => self.exact_at(x, self.model.end_time()),
            // The data is real, so half of the series serves.
            Some((_, spectrum)) => (x.iter())
                .map(|x| {
                    let wave = Complex64::cis(TAU * (x - left) / (right - left));
                    let half = spectrum[..spectrum.len() / 2]
                        .iter()
                        .rfold(Complex64::ZERO, |sum, term| sum * wave + term);
                    ((2.0 * half.re - spectrum[0].re) / spectrum.len() as f64).into()
                })
                .collect(),
        };
        let gaps: Vec<_> = std::iter::zip(u, right_values)
            .map(|(u, right)| (u - right).norm())
            .collect();
        distance(&gaps, &vec![0.0; x.len()])
    }
}
