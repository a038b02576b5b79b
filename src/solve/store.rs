//! The `--out` folder during a run: its journal, checkpoint and growing table, then its results.
//!
//! The order of writes makes any crash safe. The journal is on the disk before the checkpoint that
//! counts its frames, and the checkpoint goes only once every result has its name.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use knotwave_solver::{Checkpoint, Field, Simulation};

use super::checkpoint::{self, Saved};
use super::gallery::{self, Gallery};
use super::journal::{self, Frame, Journal};
use super::picture::Canvas;
use super::report;
use super::summary::{self, Summary};
use super::tables::{self, SolutionTable};
use crate::Error;
use crate::error::cause;
use crate::output::{Folder, Lock, terminal};
use crate::problem_file::{ModelFile, Source};
use crate::study::write_figure;

pub(super) const REPORT: &str = "report.html";
const SOLUTION: &str = "solution.csv";
/// Where frames go while `solution.csv` is an earlier run's.
const PARTIAL: &str = "solution.partial.csv";
/// The results that need an exact solution.
const ERRORS: [&str; 3] = ["errors.csv", "error.svg", "error.png"];
/// Those that need an adaptive mesh.
const KNOTS: [&str; 2] = ["knots.svg", "knots.png"];
const OTHERS: [&str; 12] = [
    summary::NAME,
    SOLUTION,
    "solution.npz",
    "invariants.csv",
    REPORT,
    "profiles.svg",
    "profiles.png",
    "space-time.svg",
    "space-time.png",
    "drift.svg",
    "drift.png",
    PARTIAL,
];

pub(super) struct Store {
    folder: Folder,
    saved: Saved,
    journal: Journal,
    /// Where frames go, and the points of their pictures, once the mesh is known.
    table: Option<(SolutionTable, Canvas)>,
    interval: Option<Duration>,
    /// When the last checkpoint was written, and how long that took.
    last_save: Option<(Instant, Duration)>,
    published: bool,
}

impl Store {
    /// Prepares for a new run. Nothing in the folder changes before the first [`save`](Self::save).
    pub(super) fn create(
        path: &Path,
        force: bool,
        mut saved: Saved,
        interval: Option<Duration>,
    ) -> Result<Self, Error> {
        if !force && path.join(checkpoint::NAME).exists() {
            return Err(
                Error::input(format!("{} holds a run that has not ended", path.display()))
                    .help("pass --resume to continue it, or --force to start again"),
            );
        }
        drop(Folder::open(
            path,
            force,
            &[&OTHERS[..], &ERRORS, &KNOTS].concat(),
        )?);
        saved.keeps_earlier = path.join(SOLUTION).exists();
        Self::open(path, saved, interval)
    }

    /// Prepares to continue the run in the folder.
    pub(super) fn reopen(
        path: &Path,
        file: &ModelFile,
        interval: Option<Duration>,
    ) -> Result<Self, Error> {
        let mut store = Self::open(path, Saved::read(path, file)?, interval)?;
        store
            .journal
            .verify()
            .map_err(|error| checkpoint::damaged(&path.join(journal::NAME), cause(&error)))?;
        if store.saved.version != env!("CARGO_PKG_VERSION") {
            terminal::warn(format!(
                "the checkpoint is from version {}, so the last digits may differ \
                    from an unbroken run",
                store.saved.version
            ));
        }
        Ok(store)
    }

    fn open(path: &Path, saved: Saved, interval: Option<Duration>) -> Result<Self, Error> {
        let folder = Folder::open(path, true, &OTHERS)?;
        let file = Lock::file(path, journal::NAME)?;
        let journal = Journal::new(file, saved.journal, saved.invariants.len());
        Ok(Self {
            folder,
            saved,
            journal,
            table: None,
            interval,
            last_save: None,
            published: false,
        })
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn journal_failed(&self, error: &io::Error) -> Error {
        Error::writing(&self.path(journal::NAME), error)
    }

    /// The state to continue from, and the seconds that it took to reach.
    pub(super) fn take_state(&mut self) -> Option<(Checkpoint, f64)> {
        self.saved
            .state
            .take()
            .map(|state| (state, self.saved.seconds))
    }

    pub(super) fn frames(&self) -> usize {
        self.journal.extent.frames
    }

    pub(super) fn is_published(&self) -> bool {
        self.published
    }

    /// Starts the table at the output points `x`, with the frames already in the journal. Returns
    /// the invariants of the first of those.
    pub(super) fn begin(
        &mut self,
        simulation: &Simulation,
        x: Vec<f64>,
    ) -> Result<Option<Vec<f64>>, Error> {
        if self.frames() == 0 {
            self.save(None, 0.0)?;
        }
        self.journal
            .trim()
            .map_err(|error| self.journal_failed(&error))?;
        let path = self.path(if self.saved.keeps_earlier {
            PARTIAL
        } else {
            SOLUTION
        });
        let failed = |error| Error::writing(&path, &error);
        let mut table = SolutionTable::create(&path, simulation.model(), x).map_err(failed)?;
        let mut first = None;
        let copy = |frame: Frame| {
            first.get_or_insert_with(|| frame.invariants.clone());
            table.append(&frame)
        };
        self.journal.outputs(copy).map_err(failed)?;
        self.table = Some((table, Canvas::new(simulation)));
        Ok(first)
    }

    /// Writes the frame that `simulation` stands at: in full at an output time, and otherwise for
    /// the plots alone.
    pub(super) fn record(
        &mut self,
        simulation: &Simulation,
        file: &ModelFile,
        is_output: bool,
    ) -> Result<(), Error> {
        let Some((table, canvas)) = &mut self.table else {
            return Ok(());
        };
        let mut values = Vec::new();
        let fields = file.model.fields().iter().filter(|_| is_output);
        for component in fields.flat_map(Field::components) {
            let column = match file.points {
                Some(_) => simulation.evaluate_component(component, &table.x, 0),
                None => simulation.component_at_knots(component),
            };
            values.extend_from_slice(column.as_slice());
        }
        let is_shown = gallery::may_show(self.journal.extent.frames) || simulation.is_finished();
        let frame = Frame {
            time: simulation.time(),
            invariants: journal::invariants(simulation),
            errors: simulation
                .errors()
                .map_or([f64::NAN; 2], |norms| [norms.l2, norms.linf]),
            values,
            picture: match is_shown {
                true => canvas.solution(simulation),
                false => Vec::new(),
            },
        };
        table
            .append(&frame)
            .map_err(|error| Error::writing(&table.path, &error))?;
        self.journal
            .append(&frame)
            .map_err(|error| self.journal_failed(&error))
    }

    pub(super) fn is_due(&self) -> bool {
        self.last_save.is_none_or(|(when, cost)| {
            when.elapsed()
                >= self
                    .interval
                    .unwrap_or(Duration::from_secs(5).max(20 * cost))
        })
    }

    /// Writes a checkpoint: of `simulation`, or of a run that has yet to choose its mesh.
    pub(super) fn save(
        &mut self,
        simulation: Option<&Simulation>,
        seconds: f64,
    ) -> Result<(), Error> {
        let start = Instant::now();
        self.journal
            .sync()
            .map_err(|error| self.journal_failed(&error))?;
        (self.saved.journal, self.saved.seconds) = (self.journal.extent, seconds);
        self.saved.hold(simulation.map(Simulation::checkpoint));
        self.folder.write_with(checkpoint::NAME, |file| {
            Ok(serde_json::to_writer(file, &self.saved)?)
        })?;
        self.folder.commit()?;
        self.saved.state = None;
        self.last_save = Some((Instant::now(), start.elapsed()));
        Ok(())
    }

    /// Writes every result, all or none, and then removes the checkpoint.
    pub(super) fn publish(
        &mut self,
        source: &Source,
        file: &ModelFile,
        summary: &Summary,
    ) -> Result<(), Error> {
        let Some((table, canvas)) = self.table.take() else {
            return self.abandon();
        };
        let model = &file.model;
        let gallery = Gallery::read(&mut self.journal, model, &canvas)
            .map_err(|error| self.journal_failed(&error))?;
        let (folder, journal) = (&mut self.folder, &mut self.journal);
        folder.write_with("solution.npz", |out| {
            tables::npz(out, journal, model, &table.x)
        })?;
        let [_, time] = model.variables();
        folder.write_with("invariants.csv", |out| {
            let header = [time].into_iter().chain(model.invariant_names());
            tables::history(out, journal, header, |frame| &frame.invariants)
        })?;
        if gallery::has_exact(model) {
            folder.write_with(ERRORS[0], |out| {
                tables::history(out, journal, [time, "l2", "linf"], |frame| &frame.errors)
            })?;
        }
        let figures = gallery.figures();
        for plot in &figures {
            write_figure(folder, plot.name, &plot.figure)?;
        }
        folder.write(REPORT, report::page(source, summary, &gallery, &figures))?;
        folder.write(summary::NAME, summary.json())?;
        table
            .sync()
            .map_err(|error| Error::writing(&table.path, &error))?;

        let (streamed, solution) = (table.path.clone(), self.path(SOLUTION));
        drop(table);
        fs::rename(streamed, &solution).map_err(|error| Error::writing(&solution, &error))?;
        self.folder.commit()?;
        self.published = true;
        if !gallery::has_exact(model) {
            ERRORS.iter().try_for_each(|name| self.remove(name))?;
        }
        if !canvas.is_adaptive {
            KNOTS.iter().try_for_each(|name| self.remove(name))?;
        }
        self.remove(checkpoint::NAME)
    }

    /// Removes the checkpoint of a run that ended before its first frame.
    pub(super) fn abandon(&self) -> Result<(), Error> {
        self.last_save
            .map_or(Ok(()), |_| self.remove(checkpoint::NAME))
    }

    fn remove(&self, name: &str) -> Result<(), Error> {
        match fs::remove_file(self.path(name)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::writing(&self.path(name), &error))
            }
            _ => Ok(()),
        }
    }
}

/// A journal is of no use without its checkpoint.
impl Drop for Store {
    fn drop(&mut self) {
        if !self.path(checkpoint::NAME).exists() {
            let _ = self.remove(journal::NAME);
        }
    }
}
