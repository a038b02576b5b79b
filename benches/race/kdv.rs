//! The KdV family for the Rust baseline, on real transforms.

use std::f64::consts::TAU;
use std::sync::Arc;

use knotwave_solver::{Expression, Problem};
use pulp::Simd;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;
use serde::Serialize;

use crate::common::Result;
use crate::etdrk4::{LANES, Transforms};
use crate::fourier::Periodic;

/// `u_t + eps uᵖ u_x + mu u_xxx = 0`, periodic over `length`.
#[derive(Clone, Copy, Serialize)]
pub struct Kdv {
    eps: f64,
    power: u32,
    mu: f64,
    length: f64,
    /// The speed of the points, and the part of the nonlinear term's speed that is taken exactly. They
    /// are Knotwave's `frame_speed` and `implicit_speed`.
    pub speeds: [f64; 2],
}

impl Kdv {
    /// Other terms are ignored, and would show as an accuracy that is never reached.
    pub fn of(problem: &Problem) -> Result<Self> {
        let unsuited = "the baselines need u_t + eps u^p u_x + mu u_xxx = 0, with p = 1 or 2";
        let equation = &problem.equation;
        let constant = |coefficient: &Expression| {
            Some(coefficient.as_constant()? / equation.time[0].as_constant()?)
        };
        let [term] = &equation.nonlinear[..] else {
            return Err(unsuited.into());
        };
        let [power @ (1 | 2), 1, 0, 0, 0, 0] = term.powers else {
            return Err(unsuited.into());
        };
        Ok(Self {
            eps: constant(&term.coefficient).ok_or(unsuited)?,
            power,
            mu: constant(&equation.linear[3]).ok_or(unsuited)?,
            length: problem.domain[1] - problem.domain[0],
            speeds: [0.0; 2],
        })
    }

    /// The speed that the nonlinear term gives to this value.
    pub fn speed(&self, u: f64) -> f64 {
        self.eps * u.powi(self.power as i32)
    }
}

impl Periodic for Kdv {
    fn frame_speed(self) -> f64 {
        self.speeds[0]
    }

    fn transforms(self, initial: Vec<Complex64>) -> impl Transforms {
        let points = initial.len();
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (
            planner.plan_fft_forward(points),
            planner.plan_fft_inverse(points),
        );
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        let mut transforms = RealTransforms {
            equation: self,
            spectrum: vec![Complex64::ZERO; (points / 2 + 1).next_multiple_of(LANES)],
            values: initial.iter().map(|u| u.re / points as f64).collect(),
            scratch: vec![Complex64::ZERO; scratch],
            forward,
            inverse,
        };
        transforms.analyse();
        transforms
    }
}

/// The nonlinear term is written as `eps (uᵖ⁺¹)ₓ / (p + 1)`, and `N` is the spectrum of `uᵖ⁺¹`,
/// less the multiple of `u` that is taken exactly.
struct RealTransforms {
    equation: Kdv,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    spectrum: Vec<Complex64>,
    values: Vec<f64>,
    scratch: Vec<Complex64>,
}

impl Transforms for RealTransforms {
    fn spectrum(&mut self) -> &mut [Complex64] {
        &mut self.spectrum
    }

    fn factors(&self, mode: usize) -> [Complex64; 2] {
        let (equation, points) = (self.equation, self.values.len());
        // An odd derivative of the highest mode vanishes at every point.
        let k = TAU / equation.length * (mode % (points / 2)) as f64;
        let flux = equation.eps / f64::from(equation.power + 1);
        let linear = equation.mu * k.powi(3) + (equation.speeds[0] - equation.speeds[1]) * k;
        [linear, -flux * k / points as f64].map(|rate| Complex64::new(0.0, rate))
    }

    #[inline(always)]
    fn nonlinear<S: Simd>(&mut self, _: S) -> &mut [S::c64s] {
        self.synthesize();
        let Kdv {
            eps,
            power,
            speeds: [_, exact],
            ..
        } = self.equation;
        let taken = exact * f64::from(power + 1) / eps;
        match power {
            1 => self.values.iter_mut().for_each(|u| *u *= *u - taken),
            _ => self.values.iter_mut().for_each(|u| *u *= u.powi(2) - taken),
        }
        self.analyse();
        S::as_mut_simd_c64s(&mut self.spectrum).0
    }

    fn values(&mut self) -> Vec<Complex64> {
        self.synthesize();
        self.values.iter().map(Complex64::from).collect()
    }
}

impl RealTransforms {
    fn analyse(&mut self) {
        let spectrum = &mut self.spectrum[..self.forward.complex_len()];
        let outcome =
            self.forward
                .process_with_scratch(&mut self.values, spectrum, &mut self.scratch);
        outcome.expect("the lengths agree");
    }

    fn synthesize(&mut self) {
        let spectrum = &mut self.spectrum[..self.inverse.complex_len()];
        // The one possible complaint, a mean that is not real, follows a blow-up. The error shows it.
        let _ = self
            .inverse
            .process_with_scratch(spectrum, &mut self.values, &mut self.scratch);
    }
}
