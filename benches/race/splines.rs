//! Knotwave's side of the race: a problem file's method, with the mesh and the step replaced.

use knotwave::problem_file::{ModelFile, Source};
use knotwave_solver::{Error, Method, Model, Simulation};
use rustfft::num_complex::Complex64;

use crate::common::{Result, timed};
use crate::reference::Reference;
use crate::solver::{Mesh, Setting, Solver, Time};

const DEGREES: [usize; 3] = [5, 7, 9];

pub struct Splines {
    pub model: Model,
    pub method: Method,
    reference: Reference,
}

impl Splines {
    /// Loads a problem file, with overrides as `--set` takes them.
    pub fn load(source: &Source, overrides: &[&str], reference: &Reference) -> Result<Self> {
        let overrides: Vec<_> = overrides.iter().map(|&text| text.into()).collect();
        let ModelFile {
            mut model, method, ..
        } = source.load_model(&overrides)?;
        // Frames on the way would shorten some steps, and the baselines have none.
        model.set_times(Vec::new());
        Ok(Self {
            model,
            method,
            reference: reference.clone(),
        })
    }

    /// The largest error at the knots, at the end.
    pub fn error_of(&self, simulation: &Simulation) -> f64 {
        let mut parts = self.model.fields()[0]
            .components()
            .map(|part| simulation.component_at_knots(part));
        let re = parts.next().unwrap_or_default();
        let im = parts.next().unwrap_or_else(|| 0.0 * &re);
        let values = re.iter().zip(&im).map(|(&re, &im)| Complex64::new(re, im));
        self.reference.error(simulation.knots().as_slice(), values)
    }

    /// The mesh and step that the problem file states, if it states them all.
    pub fn stated(&self) -> Option<Setting> {
        Some(Setting {
            mesh: Mesh {
                degree: Some(self.method.degree?),
                size: self.method.elements?,
            },
            steps: (self.model.end_time() / self.method.dt? - 1e-9).ceil() as usize,
        })
    }
}

impl Solver for Splines {
    fn meshes(&self) -> Vec<Vec<Mesh>> {
        // Eight sizes to the octave, from 64 to 3840.
        let sizes = (3..9).flat_map(|octave| (8..16).map(move |step| step << octave));
        let of_degree = |degree| {
            sizes
                .clone()
                .map(|size| Mesh {
                    degree: Some(degree),
                    size,
                })
                .collect()
        };
        DEGREES.map(of_degree).into()
    }

    fn run(&mut self, setting: Setting, count: usize) -> Result<(Time, f64)> {
        let method = Method {
            degree: setting.mesh.degree,
            elements: Some(setting.mesh.size),
            dt: Some(self.model.end_time() / setting.steps as f64),
            tolerance: None,
            ..self.method.clone()
        };
        let (simulation, start) = timed(|| self.model.start(&method));
        let mut simulation = simulation?;
        // The first step factors the matrices, so it counts as set-up.
        let (first, factoring) = timed(|| simulation.step());
        let setup = start + factoring;
        // A step that restores the invariants may be stretched, so a whole run goes by the clock.
        let limit = if count < setting.steps {
            count as u64
        } else {
            u64::MAX
        };
        let (outcome, stepping) = timed(|| {
            first?;
            while !simulation.is_finished() && simulation.steps() < limit {
                simulation.step()?;
            }
            Ok(())
        });
        let error = match outcome {
            Ok(()) => self.error_of(&simulation),
            Err(Error::Failed { .. }) => f64::INFINITY,
            Err(other) => return Err(other.into()),
        };
        Ok((Time { setup, stepping }, error))
    }
}
