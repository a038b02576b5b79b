//! The Rust baseline's side of the race, and the problem as a Fourier method sees it.

use rustfft::num_complex::Complex64;

use crate::common::{Result, timed};
use crate::etdrk4::{Etdrk4, Transforms};
use crate::reference::Reference;
use crate::solver::{Mesh, Setting, Solver, Time};

/// The sizes whose transforms are quick: small prime factors, and mostly twos.
const SIZES: [usize; 33] = [
    64, 72, 80, 96, 108, 120, 128, 144, 160, 192, 216, 240, 256, 288, 320, 360, 384, 432, 480, 512,
    576, 640, 720, 768, 864, 960, 1024, 1152, 1280, 1440, 1536, 1728, 2048,
];

/// An equation on a period, which the baseline can solve.
pub trait Periodic: Copy {
    /// Plans the transforms, and takes that of the values at evenly spaced points.
    fn transforms(self, initial: Vec<Complex64>) -> impl Transforms;

    /// The speed at which the points move.
    fn frame_speed(self) -> f64 {
        0.0
    }
}

#[derive(Clone)]
pub struct Fourier<E> {
    pub equation: E,
    pub reference: Reference,
}

impl<E: Periodic> Fourier<E> {
    /// The error of a solution at the end time.
    pub fn error_of(&self, u: &[impl Copy + Into<Complex64>]) -> f64 {
        let shift = self.equation.frame_speed() * self.reference.model.end_time();
        (self.reference).error(
            &self.reference.points(u.len(), shift),
            u.iter().map(|&u| u.into()),
        )
    }
}

impl<E: Periodic> Solver for Fourier<E> {
    fn meshes(&self) -> Vec<Vec<Mesh>> {
        vec![SIZES.map(|size| Mesh { degree: None, size }).into()]
    }

    fn run(&mut self, setting: Setting, count: usize) -> Result<(Time, f64)> {
        let dt = self.reference.model.end_time() / setting.steps as f64;
        let (scheme, setup) = timed(|| {
            let initial = self.reference.start(setting.mesh.size);
            Etdrk4::new(self.equation.transforms(initial), dt)
        });
        let (u, stepping) = timed(|| scheme.advance(count));
        Ok((Time { setup, stepping }, self.error_of(&u)))
    }
}
