//! A bounded selection of a run's frames, for the plots and the report.

use std::io;

use knotwave_solver::{Field, Model};

use super::journal::Journal;
use super::picture::Canvas;

/// The most frames in the space-time map and behind the report's slider, besides the last.
const PICTURES: usize = 256;
/// The most frames in the plots against time.
const HISTORY: usize = 20_000;

/// Plots show every this many frames, of a run whose last is `index`. It doubles as the run goes
/// on, so wherever the run stops, the frames to show have been kept.
fn stride(index: usize) -> usize {
    (index / PICTURES + 1).next_power_of_two()
}

/// Whether the frame `index` may be shown, if it is not the last.
pub(super) fn may_show(index: usize) -> bool {
    index.is_multiple_of(stride(index))
}

/// How much of the run has passed at `time`.
pub(super) fn fraction(model: &Model, time: f64) -> f64 {
    (time - model.start_time()) / (model.end_time() - model.start_time())
}

/// Whether the output times are too few to show the motion.
pub(super) fn has_few_frames(model: &Model) -> bool {
    model.times().len() < 50
}

/// Whether a step from `before` to `after` ends on a state that the plots need.
pub(super) fn needs_frame_between(model: &Model, before: f64, after: f64) -> bool {
    let part = |time: f64| (200.0 * fraction(model, time) + 1e-6).floor();
    has_few_frames(model) && part(before) < part(after)
}

/// Whether errors can be measured: some field has an exact solution.
pub(super) fn has_exact(model: &Model) -> bool {
    let is_known = |field: &Field| model.exact(field.components().start).is_some();
    model.fields().iter().any(is_known)
}

/// What the plots and the report draw.
pub(super) struct Gallery<'a> {
    pub(super) model: &'a Model,
    pub(super) canvas: &'a Canvas,
    /// The time, each field in turn on the canvas, and the knots of an adaptive mesh.
    pictures: Vec<(f64, Vec<f64>)>,
    /// Which of the pictures are at output times.
    pub(super) outputs: Vec<usize>,
    /// The time, the invariants and the errors.
    pub(super) history: Vec<(f64, Vec<f64>, [f64; 2])>,
}

/// One field through time.
pub(super) struct Panel<'a> {
    pub(super) field: &'a Field,
    /// What is drawn, as in `u(x, t)` or `|u(x, t)|`.
    pub(super) label: String,
    /// Its values on the canvas, at each of the gallery's times.
    pub(super) profiles: Vec<&'a [f64]>,
}

impl<'a> Gallery<'a> {
    pub(super) fn read(
        journal: &mut Journal,
        model: &'a Model,
        canvas: &'a Canvas,
    ) -> io::Result<Self> {
        let last = journal.extent.frames.saturating_sub(1);
        let (mut pictures, mut outputs, mut history) = (Vec::new(), Vec::new(), Vec::new());
        let size = model.fields().len() * canvas.x.len();
        let mut index = 0_usize;
        journal.replay(|frame| {
            let is_output = frame.is_output();
            if index.is_multiple_of(last / HISTORY + 1) || index == last {
                history.push((frame.time, frame.invariants, frame.errors));
            }
            if (index.is_multiple_of(stride(last)) || index == last) && frame.picture.len() >= size
            {
                outputs.extend(is_output.then_some(pictures.len()));
                pictures.push((frame.time, frame.picture));
            }
            index += usize::from(is_output);
            Ok(())
        })?;
        Ok(Self {
            model,
            canvas,
            pictures,
            outputs,
            history,
        })
    }

    /// The time of each picture.
    pub(super) fn times(&self) -> Vec<f64> {
        self.pictures.iter().map(|(time, _)| *time).collect()
    }

    /// The time and the knots of each picture, if the mesh adapts.
    pub(super) fn meshes(&self) -> impl Iterator<Item = (f64, &[f64])> {
        let size = self.model.fields().len() * self.canvas.x.len();
        (self.pictures.iter()).map(move |(time, all)| (*time, &all[size..]))
    }

    pub(super) fn panels(&self) -> impl Iterator<Item = Panel<'_>> {
        let (points, [space, time]) = (self.canvas.x.len(), self.model.variables());
        let fields = self.model.fields().iter().enumerate();
        fields.map(move |(index, field)| {
            let bar = if field.is_complex() { "|" } else { "" };
            let pictures = self.pictures.iter();
            Panel {
                field,
                label: format!("{bar}{}({space}, {time}){bar}", field.name()),
                profiles: pictures
                    .map(|(_, all)| &all[index * points..][..points])
                    .collect(),
            }
        })
    }
}

impl Panel<'_> {
    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.profiles.iter().copied().flatten().copied()
    }
}
