//! Drives the solver: progress, warnings, frames, checkpoints, and the clock.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use knotwave_solver::{Error as SolverError, Integral, Simulation, Trial, Warning};

use super::picture::evenly_spaced;
use super::store::Store;
use super::summary::Summary;
use super::{gallery, journal};
use crate::output::number::readable;
use crate::output::terminal;
use crate::problem_file::{ModelFile, Source};
use crate::{Error, signals};

/// The length of the progress bar.
const TICKS: f64 = 1e6;

/// Runs to the end, to a failure or to Ctrl-C. The last two come back beside the summary.
pub(super) fn solve(
    source: &Source,
    file: &ModelFile,
    store: Option<&mut Store>,
) -> Result<(Summary, Option<Error>), Error> {
    let bar = terminal::progress(TICKS as u64, "setting up");
    let clock = Clock {
        earlier: 0.0,
        start: Instant::now(),
        excluded: Duration::ZERO,
    };
    let mut run = Run {
        file,
        store,
        bar,
        clock,
        warned: 0,
    };
    let mut summary = Summary::new(file);
    let stop = match run.start()? {
        Ok(mut simulation) => {
            let initial = run.begin(&simulation)?;
            let stop = run.march(&mut simulation)?;
            summary.seconds = run.clock.seconds();
            let is_sound = !matches!(stop, Some(SolverError::Failed { .. }));
            summary.describe(&simulation, &initial, is_sound);
            for warning in undefined_invariants(&simulation, &initial).filter(|_| is_sound) {
                run.bar.suspend(|| terminal::warn(file.warning(&warning)));
                summary.warnings.push(warning.to_string());
            }
            stop
        }
        Err(stop) => {
            summary.seconds = run.clock.seconds();
            Some(stop)
        }
    };
    run.bar.finish_and_clear();
    if let Some(error @ SolverError::Invalid { .. }) = stop {
        run.store.map_or(Ok(()), |store| store.abandon())?;
        return Err(file.error(error));
    }
    summary.end(stop.as_ref());
    if stop == Some(SolverError::Interrupted) {
        let error = Error::interrupted(format!(
            "interrupted at {} = {}, and a checkpoint was written",
            file.model.variables()[1],
            readable(summary.time)
        ));
        return Ok((
            summary,
            Some(error.help("run the same command with --resume to continue")),
        ));
    }
    if let Some(store) = run.store {
        store.publish(source, file, &summary).map_err(resumable)?;
    }
    Ok((summary, stop.map(|stop| file.error(stop))))
}

/// A warning for each invariant that is not finite, at the start or now.
fn undefined_invariants(simulation: &Simulation, initial: &[f64]) -> impl Iterator<Item = Warning> {
    let integrals = simulation.integrals().into_iter().zip(initial);
    integrals
        .filter(|(now, first)| !now.value.is_finite() || !first.is_finite())
        .map(|(Integral { name, .. }, _)| Warning {
            key: format!("invariants.{name}"),
            message: format!("the invariant `{name}` is not finite"),
            help: Some("its density must be defined at every value that the solution takes".into()),
        })
}

fn resumable(error: Error) -> Error {
    error.help(
        "earlier results are untouched; once the cause is mended, --resume \
        continues from the last checkpoint",
    )
}

/// Counts set-up and stepping, but not output.
struct Clock {
    /// The seconds before the checkpoint that this run resumed.
    earlier: f64,
    start: Instant,
    excluded: Duration,
}

impl Clock {
    fn seconds(&self) -> f64 {
        self.earlier
            + self
                .start
                .elapsed()
                .saturating_sub(self.excluded)
                .as_secs_f64()
    }

    /// Runs `work` off the clock, giving it the seconds so far.
    fn exclude<T>(&mut self, work: impl FnOnce(f64) -> T) -> T {
        let (seconds, start) = (self.seconds(), Instant::now());
        let result = work(seconds);
        self.excluded += start.elapsed();
        result
    }
}

struct Run<'a> {
    file: &'a ModelFile,
    store: Option<&'a mut Store>,
    bar: ProgressBar,
    clock: Clock,
    /// How many of the solver's warnings have been shown.
    warned: usize,
}

impl Run<'_> {
    /// Does `work` on the store, if there is one, off the clock.
    fn output(
        &mut self,
        work: impl FnOnce(&mut Store, f64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(store) = self.store.as_deref_mut() else {
            return Ok(());
        };
        self.clock.exclude(|seconds| work(store, seconds))
    }

    fn is_due(&self) -> bool {
        self.store.as_ref().is_some_and(|store| store.is_due())
    }

    /// Sets up or resumes. The outer error is one of output, and the inner one is the solver's.
    fn start(&mut self) -> Result<Result<Simulation, SolverError>, Error> {
        let ModelFile { model, method, .. } = self.file;
        if let Some((state, seconds)) = self.store.as_mut().and_then(|store| store.take_state()) {
            self.clock.earlier = seconds;
            return Ok(Simulation::resume_model(model, method, state));
        }
        let (mut saved, mut number) = (Ok(()), None);
        let simulation = Simulation::of_model(model, method, &mut |trial: Trial| {
            if number.is_none() {
                saved = self.output(|store, _| store.save(None, 0.0));
            }
            if number.replace(trial.number) != Some(trial.number) {
                self.bar.set_message(format!(
                    "trial {}: degree {}, {} elements",
                    trial.number, trial.degree, trial.elements
                ));
                self.bar.reset();
            }
            self.bar.set_position((trial.fraction * TICKS) as u64);
            if saved.is_err() || signals::requested() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        saved.map(|()| simulation)
    }

    /// Writes the first frame, unless resuming. Returns the invariants at the start.
    fn begin(&mut self, simulation: &Simulation) -> Result<Vec<f64>, Error> {
        let file = self.file;
        self.warn(simulation);
        let mut initial = self.clock.exclude(|_| journal::invariants(simulation));
        self.output(|store, seconds| {
            let x: Vec<f64> = match file.points {
                Some(points) => evenly_spaced(file.model.domain(), points),
                None => simulation.knots().data.into(),
            };
            file.check_output_size(x.len())
                .or_else(|error| store.abandon().and(Err(error)))?;
            match store.begin(simulation, x)? {
                Some(recorded) => initial = recorded,
                None => store.record(simulation, file, true)?,
            }
            store.save(Some(simulation), seconds)
        })?;
        Ok(initial)
    }

    /// Steps to the end. Returns the solver's reason if it stops short.
    fn march(&mut self, simulation: &mut Simulation) -> Result<Option<SolverError>, Error> {
        let file = self.file;
        let ticks = |simulation: &Simulation| {
            (gallery::fraction(&file.model, simulation.time()) * TICKS) as u64
        };
        self.bar.set_message("solving");
        self.bar.set_position(ticks(simulation));
        self.bar.reset_eta();
        while !simulation.is_finished() {
            let before = simulation.time();
            // With few frames, the plots need states between them.
            let stepped = match self.store.is_some() && gallery::has_few_frames(&file.model) {
                true => simulation.step(),
                false => simulation.leap(),
            };
            self.warn(simulation);
            match stepped {
                Ok(false)
                    if !gallery::needs_frame_between(&file.model, before, simulation.time()) => {}
                Ok(is_output) => self
                    .output(|store, _| store.record(simulation, file, is_output))
                    .map_err(resumable)?,
                Err(error) => return Ok(Some(error)),
            }
            let interrupted = signals::requested();
            if interrupted || simulation.is_finished() || self.is_due() {
                self.output(|store, seconds| store.save(Some(simulation), seconds))
                    .map_err(resumable)?;
            }
            if interrupted && !simulation.is_finished() {
                return Ok(Some(SolverError::Interrupted));
            }
            self.bar.set_position(ticks(simulation));
        }
        Ok(None)
    }

    fn warn(&mut self, simulation: &Simulation) {
        for warning in simulation.warnings().iter().skip(self.warned) {
            self.clock.exclude(|_| {
                self.bar
                    .suspend(|| terminal::warn(self.file.warning(warning)))
            });
            self.warned += 1;
        }
    }
}
