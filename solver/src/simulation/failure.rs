//! Why a run could not go on, as far as the run itself can tell.

use super::run::Run;
use crate::stepper::{Step, StepFailure};

/// What stopped a run.
#[derive(Clone, Debug)]
pub(crate) enum Symptom {
    /// This part of the data is not finite.
    Data(&'static str),
    /// The solution grew ever faster while its error was under control.
    BlowUp,
    /// The monitor saw this.
    Runaway(String),
    Step(StepFailure),
    NoStep,
    NoMesh,
    TooManySteps,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// The last time that the run reached, and the size of the solution then.
    pub time: f64,
    pub size: f64,
    pub symptom: Symptom,
}

impl Symptom {
    pub fn in_words(&self) -> &str {
        match self {
            Self::Data(what) => what,
            Self::BlowUp => "its values grew ever faster",
            Self::Runaway(what) => what,
            Self::Step(StepFailure::NotFinite) => "its values are no longer finite",
            Self::Step(StepFailure::NoConvergence) => "Newton's method did not converge",
            Self::Step(StepFailure::Singular) => "the linear system of the step is singular",
            Self::NoStep => "no step is short enough",
            Self::NoMesh => "no mesh is fine enough",
            Self::TooManySteps => "it has taken the most steps that a run may",
        }
    }
}

impl Run {
    /// Whether the solution itself is heading for infinity: its error has been under control in space
    /// and in time, and it grows ever faster.
    pub(crate) fn is_blowing_up(&self) -> bool {
        let watch = &self.state.progress.watch;
        !watch.unresolved && watch.is_accelerating(self.elapsed())
    }

    /// The failure of a step, with a better explanation than `symptom` if there is one.
    pub(super) fn failure(&mut self, step: Step, symptom: Symptom) -> Failure {
        let times = [step.start, step.start + 0.5 * step.dt, step.end];
        let data = times
            .into_iter()
            .find_map(|time| self.engine.system.non_finite_data(time));
        let symptom = match (data, symptom) {
            (Some(what), _) => Symptom::Data(what),
            _ if self.is_blowing_up() => Symptom::BlowUp,
            (_, Symptom::BlowUp) if self.state.progress.watch.unresolved => Symptom::Runaway(
                "its values grew ever faster, in a shape too narrow for the mesh".into(),
            ),
            (_, symptom) => symptom,
        };
        Failure {
            time: step.start,
            size: self.engine.system.kernels.largest(&self.state.current),
            symptom,
        }
    }
}
