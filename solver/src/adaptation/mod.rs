//! Knots that follow the solution.
//!
//! The jump of the highest derivative at a knot shows the error near it, and so the width that the
//! elements there should have. The new knots equidistribute that error. The fine elements are drawn out
//! ahead of whatever moves, so that one mesh serves for many steps.

mod motion;
#[cfg(test)]
mod tests;
mod transfer;
mod widths;

pub(crate) use motion::common_shift;
pub(crate) use transfer::transfer;
pub(crate) use widths::Widths;

use crate::expression::interval::Interval;
use crate::kernels::{Kernels, Padded};
use crate::model::{Break, Model};
use crate::space::Basis;
use crate::survey::{ELEMENTS_PER_CELL, Limit, Survey};

/// A new mesh has errors this many times below the tolerance, so that they have room to grow.
const ROOM: f64 = 5.0;

/// An element widens by at most this at a time, since its error says little about a far wider one.
const MOST_WIDENING: f64 = 4.0;

/// Fine elements are laid out for so many steps ahead, since a new mesh costs about half as many.
/// But they are no more than so many, since every step pays for them.
const STEPS_AHEAD: f64 = 150.0;
const ELEMENTS_AHEAD: f64 = 32.0;

/// How much wider than its neighbour an element may be. Waves reflect where the mesh changes quickly,
/// unless diffusion damps them.
const GRADING: f64 = 0.1;
const DIFFUSIVE_GRADING: f64 = 0.3;

/// Where nothing asks for more, the elements in the domain, in a piece between two breaks and in a
/// cell of the survey. Each is multiplied by the root of the relative tolerance that the degree gives,
/// so that a tighter tolerance refines every part of the mesh.
const IN_DOMAIN: f64 = 2.5;
const IN_PIECE: f64 = 0.5;
const IN_CELL: f64 = ELEMENTS_PER_CELL / LEAST_FINENESS;

/// That root counts as no less than this.
const LEAST_FINENESS: f64 = 4.0;

/// What a mesh must meet, whatever the solution.
pub(crate) struct Adapter<'a> {
    pub model: &'a Model,
    pub survey: &'a Survey,
    pub breaks: &'a [Break],
    pub is_diffusive: bool,
    pub degree: usize,
    /// The largest error, and the size of the data.
    pub tolerance: f64,
    pub size: f64,
    /// What the tolerance is multiplied by for each component, if anything.
    pub scales: &'a [f64],
    /// The times whose data it must see.
    pub times: Interval,
}

impl Adapter<'_> {
    /// About the largest part of any field that the mesh cannot represent, in its scale.
    pub fn error(&self, kernels: Kernels, basis: &dyn Basis, state: &Padded) -> f64 {
        let of = |component| {
            basis.unresolved_part(kernels, state.onwards(component)) / self.scale(component)
        };
        (0..self.model.field_components())
            .map(of)
            .fold(0.0, f64::max)
    }

    fn scale(&self, component: usize) -> f64 {
        *self.scales.get(component).unwrap_or(&1.0)
    }

    /// The widths for data of which only the survey is known.
    pub fn first_widths(&self) -> Widths {
        let cells = self.survey.initial.pieces();
        self.widths(
            cells
                .map(|(range, width)| (range, width / ELEMENTS_PER_CELL))
                .collect(),
        )
    }

    /// The widths that would hold some states within `allowance` times the tolerance. Two states
    /// are those of one step, whose motion is expected to go on.
    pub fn widths_for(&self, basis: &dyn Basis, states: &[&Padded], allowance: f64) -> Widths {
        let (kernels, knots) = (Kernels::detect(), basis.knot_vector());
        let (mut errors, mut own) = (vec![0.0_f64; basis.joins()], vec![0.0; basis.joins()]);
        for component in 0..self.model.field_components() {
            for state in states {
                basis.write_errors(kernels, state.onwards(component), 0, &mut own);
                let scale = self.scale(component);
                kernels.update(&mut errors, &own, |error, own| error.max(own.abs() / scale));
            }
        }
        let shifts = match states {
            &[before, after] => motion::local_shifts(self.model, basis, [before, after]),
            _ => vec![0.0; basis.spans()],
        };
        let (aim, root) = (
            allowance * self.tolerance / ROOM,
            1.0 / (self.degree + 1) as f64,
        );
        let mut demands = Vec::new();
        for (span, error) in errors.into_iter().enumerate() {
            let [left, right] = [span, (span + 1) % basis.spans()].map(|span| basis.width(span));
            let width = left.min(right) * (aim / error).powf(root).min(MOST_WIDENING);
            if width > 0.0 {
                let (x, most) = (knots[span + 1], ELEMENTS_AHEAD * width);
                let ahead = (STEPS_AHEAD * shifts[span]).clamp(-most, most);
                let range = Interval::new(x - left + ahead.min(0.0), x + right + ahead.max(0.0));
                demands.push((range, width));
            }
        }
        self.widths(demands)
    }

    fn widths(&self, mut demands: Vec<(Interval, f64)>) -> Widths {
        let [left, right] = self.model.domain;
        let root = 1.0 / (self.degree + 1) as f64;
        let fineness = (self.size / self.tolerance).powf(root).max(LEAST_FINENESS);
        let cells = self.survey.cells_during(self.model, self.times);
        demands.extend(cells.map(|(range, width)| (range, width / (IN_CELL * fineness))));
        let inner = self.breaks.iter().map(|point| point.x);
        let ends: Vec<f64> = [left].into_iter().chain(inner).chain([right]).collect();
        for ends in ends.windows(2).filter(|ends| ends[0] < ends[1]) {
            let piece = Interval::new(ends[0], ends[1]);
            demands.push((piece, piece.width() / (IN_PIECE * fineness)));
        }
        let fewest = (IN_DOMAIN * fineness).max(2.0 * (self.degree + 1) as f64);
        demands.push((Interval::new(left, right), (right - left) / fewest));
        // What reaches past a periodic end comes in at the other.
        let periods: &[f64] = match self.model.is_periodic() {
            true => &[0.0, left - right, right - left],
            false => &[0.0],
        };
        let inside = demands.into_iter().flat_map(|(range, width)| {
            periods.iter().filter_map(move |period| {
                let [low, high] = [range.low, range.high].map(|x| (x + period).clamp(left, right));
                (low < high).then_some((Interval::new(low, high), width))
            })
        });
        let grading = if self.is_diffusive {
            DIFFUSIVE_GRADING
        } else {
            GRADING
        };
        Widths::graded(&Limit::lowest(inside), grading, self.model.is_periodic())
    }
}
