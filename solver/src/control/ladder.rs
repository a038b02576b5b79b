//! The finest run so far and its companion, and what their difference says of its error.
//!
//! If the finer run's error is `G` times smaller, the difference is `G − 1` times it. That is
//! Richardson's estimate. It counts on only a part of the gain `G`, and on less where the runs so far
//! have converged more slowly than they should.

use super::comparison::{Gap, Times, allowed_errors, compare, late_growth, worst};
use super::level::{self, Parts};
use super::trial::Outcome;
use crate::expression::Variable;
use crate::simulation::Setup;

/// The estimate counts on this power of a gain, up to so large a one. It counts on less at a boundary,
/// with data that varies in time, and on uneven knots: there the methods lose order.
const TRUST: f64 = 0.85;
const WARY_TRUST: f64 = 0.6;
pub(super) const MOST_GAIN: f64 = 60.0;

/// What it counts on at most before three runs have shown a rate, and at least however slow that is.
const UNTRIED: f64 = 2.0;
const LEAST_TRUSTED: f64 = 1.3;

/// The most that it counts on for an error that follows no order. That is so on an adaptive mesh without
/// diffusion, where each new mesh scatters waves that never die out, and for an emerging error.
const ERRATIC: f64 = 1.6;

/// A gap that grows by this in the last eighth of the run is an error that emerges from below the others,
/// as one does that an unstable state magnifies. The rate of the others says nothing of it.
const EMERGING: f64 = 3.0;

/// Runs whose gain is below this may share an error.
const CONCLUSIVE: f64 = 2.5;

/// The margin on an estimate.
pub(super) const SAFETY: f64 = 1.25;

/// Errors of both signs may cancel in a companion. So where it is better than the run before it
/// predicts, the margin grows by up to this.
const LUCK: f64 = 1.5;

/// Rounding does not fall as a run is refined, and a kink's error does slowly. If either may come to
/// this part of the tolerance, no rate is counted on.
const NOTICEABLE: f64 = 0.01;

/// Steps can damp a fast wave of about this many times their tolerance, and then so do all longer ones.
const HIDDEN_WAVE: f64 = 8.0;

/// Runs that differ by this part of the solution's size have nothing in common.
const UNRELATED: f64 = 0.1;

/// Refinement has stalled if the error falls by less than this power of the gain.
const STALLED: f64 = 0.25;

/// A prediction assumes at least this power, since a slower start seldom lasts.
const LEAST_RATE: f64 = 0.5;

/// A pilot is too rough to follow the orders: its error is about this many times what they would give.
const ROUGH_PILOT: f64 = 2.0;

/// Growth by more than this in the second half of a time is faster than any likely power of it.
const EXPONENTIAL: f64 = 16.0;

/// The coarser run that the finest is verified against.
pub(super) struct Companion {
    pub run: Outcome,
    pub gaps: Vec<Gap>,
    /// Whether a closer one has been tried, after the finest.
    pub is_late: bool,
    /// By how much its error is below what was predicted.
    luck: f64,
}

pub(super) struct Ladder<'a> {
    pub setup: &'a Setup,
    /// Whether the runs reach the end. If not, the real one is long enough without refining.
    pub is_whole: bool,
    pub free: Parts<bool>,
    /// The error that each field may have.
    pub allowed: Vec<f64>,
    pub fine: Outcome,
    pub companion: Option<Companion>,
    /// The power of the gain by which the error was last seen to fall.
    pub rate: Option<f64>,
    pub stalls: usize,
}

impl<'a> Ladder<'a> {
    pub fn new(setup: &'a Setup, pilot: Outcome, is_whole: bool) -> Self {
        Self {
            setup,
            is_whole,
            free: level::free(setup),
            allowed: allowed_errors(setup, &pilot),
            fine: pilot,
            companion: None,
            rate: None,
            stalls: 0,
        }
    }

    /// Takes a run as the finest, and the one before as its companion unless only that failed.
    pub fn take_finer(&mut self, run: Outcome) {
        self.allowed = allowed_errors(self.setup, &run);
        let coarse = std::mem::replace(&mut self.fine, run);
        match self.fine.is_finished() && !coarse.is_finished() {
            true => self.companion = None,
            false => self.take_companion(coarse),
        }
    }

    /// Takes a run between the finest and its companion in place of that, if it serves.
    pub fn take_closer(&mut self, run: Outcome) {
        let mut gains = run.gains(self.setup, &self.fine).among(self.free);
        if run.is_finished() && gains.all(|gain| gain >= CONCLUSIVE) {
            self.take_companion(run);
        }
        self.companion
            .iter_mut()
            .for_each(|companion| companion.is_late = true);
    }

    /// The companion before this one is coarser still, and so shows the rate of convergence.
    fn take_companion(&mut self, run: Outcome) {
        let mut gaps = compare(self.setup, [&run, &self.fine], Times::Frames);
        if worst(&gaps, &self.allowed) > self.unrelated() {
            gaps = compare(self.setup, [&run, &self.fine], Times::AllStops);
        }
        let mut luck = 1.0;
        if let Some(earlier) = &self.companion {
            let gain = earlier
                .run
                .likely_gains(self.setup, &run)
                .among(self.free)
                .fold(0.0, f64::max);
            // The rate shows only while the runs have something in common.
            let related = earlier
                .gaps
                .iter()
                .take_while(|gap| gap.excess(&self.allowed) < self.unrelated());
            let until = related.last().map_or(f64::NEG_INFINITY, |gap| gap.time);
            let [before, now] = [&earlier.gaps, &gaps].map(|gaps| {
                worst(
                    &gaps[..gaps.partition_point(|gap| gap.time <= until)],
                    &self.allowed,
                )
            });
            // What the companion's mesh misses by its own account is no sign of slow convergence.
            let is_explained = self.spares_mesh()
                && now * self.tolerance() < run.missed.at_frames
                && self.fine.rough_rate(self.setup, &run).is_none();
            let rate = if is_explained {
                1.0
            } else {
                (before / now).ln() / gain.ln()
            };
            self.rate = (gain >= CONCLUSIVE && before > 0.0).then_some(rate.clamp(0.0, 1.0));
            self.stalls += usize::from(self.rate.is_some_and(|rate| rate < STALLED));
            luck = if now * gain < before {
                (before / (now * gain)).min(LUCK)
            } else {
                1.0
            };
        }
        self.companion = Some(Companion {
            run,
            gaps,
            is_late: false,
            luck,
        });
    }

    /// The largest error that any field may have.
    pub fn tolerance(&self) -> f64 {
        self.allowed
            .iter()
            .fold(0.0, |most, allowed| allowed.max(most))
    }

    /// [`UNRELATED`], in tolerances.
    fn unrelated(&self) -> f64 {
        UNRELATED * self.fine.size(self.setup) / self.tolerance()
    }

    /// Whether a uniform mesh may be sized by its own account, and the steps blamed for the rest: until
    /// a rate has been seen.
    pub fn spares_mesh(&self) -> bool {
        self.free == Parts::both(true)
            && !self.fine.plan.settings.is_adaptive()
            && self.rate.is_none()
    }

    /// The least by which any free part of the finest run should beat its companion's.
    pub fn gain(&self) -> f64 {
        let gains = self
            .companion
            .iter()
            .map(|companion| companion.run.gains(self.setup, &self.fine));
        gains
            .flat_map(|gains| gains.among(self.free))
            .reduce(f64::min)
            .unwrap_or(1.0)
    }

    /// Whether the two runs differ enough in every free part for their difference to tell.
    pub fn is_apart(&self) -> bool {
        self.gain() >= CONCLUSIVE
    }

    /// Whether they do, and no wave can have escaped both.
    pub fn is_conclusive(&self) -> bool {
        self.is_apart() && self.wave_gain() <= 1.0
    }

    /// The gain that the steps need before no wave of a tolerance's size can be damped unnoticed.
    pub fn wave_gain(&self) -> f64 {
        let least = HIDDEN_WAVE * self.fine.least_tolerance(self.setup);
        let tolerance = self.fine.plan.settings.step_tolerance;
        let tolerance =
            tolerance.filter(|&tolerance| !self.setup.is_diffusive && tolerance > least);
        tolerance.map_or(0.0, |tolerance| HIDDEN_WAVE * tolerance / self.tolerance())
    }

    /// See [`Outcome::rough_rate`].
    pub fn rough_rate(&self) -> Option<f64> {
        self.fine
            .rough_rate(self.setup, &self.companion.as_ref()?.run)
    }

    /// Whether rounding may be a noticeable part of a run's error.
    pub fn is_noisy(&self, run: &Outcome) -> bool {
        f64::EPSILON * run.stiffness * run.size(self.setup) > NOTICEABLE * self.tolerance()
    }

    /// See [`EMERGING`].
    pub fn has_emerging_error(&self) -> bool {
        (self.companion.iter()).any(|other| late_growth(&other.gaps, &self.allowed) > EMERGING)
    }

    pub fn trust(&self) -> f64 {
        let model = &self.setup.model;
        let is_forced = model
            .terms()
            .any(|terms| terms.residual().depends_on(Variable::T));
        match model.is_periodic() && !is_forced && !self.fine.plan.settings.graded {
            true => TRUST,
            false => WARY_TRUST,
        }
    }

    /// What a difference is multiplied by for an estimate, with this gain, where the error has fallen by
    /// this power of the gains.
    pub fn factor_for(&self, gain: f64, rate: Option<f64>) -> f64 {
        let trusted = match rate.filter(|_| !self.is_noisy(&self.fine)) {
            Some(rate) => gain.min(MOST_GAIN).powf(self.trust() * rate),
            None => gain.powf(LEAST_RATE * self.trust()).min(UNTRIED),
        };
        let scatters = self.fine.plan.settings.is_adaptive() && !self.setup.is_diffusive;
        let is_erratic = scatters || self.has_emerging_error();
        let most = if is_erratic { ERRATIC } else { f64::INFINITY };
        SAFETY / (trusted.clamp(LEAST_TRUSTED, most) - 1.0)
    }

    /// The same for the two runs at hand.
    pub fn factor(&self) -> f64 {
        let is_rough = self.rough_rate().is_some()
            && self.fine.missed.at_frames > NOTICEABLE * self.tolerance();
        let luck = self
            .companion
            .as_ref()
            .map_or(1.0, |companion| companion.luck);
        luck * self.factor_for(if is_rough { 1.0 } else { self.gain() }, self.rate)
    }

    /// How far the two runs are apart at any frame, in tolerances.
    pub fn difference(&self) -> f64 {
        self.companion
            .as_ref()
            .map_or(0.0, |companion| worst(&companion.gaps, &self.allowed))
    }

    /// The estimated error of the free parts, in tolerances.
    pub fn estimate(&self) -> f64 {
        self.factor() * self.difference()
    }

    /// The power of a gain that further runs are likely to show.
    pub fn likely_rate(&self) -> f64 {
        self.rate.map_or(1.0, |rate| rate.max(LEAST_RATE))
    }

    /// The likeliest error of the free parts, in tolerances.
    pub fn predicted(&self) -> f64 {
        let Some(companion) = &self.companion else {
            return 0.0;
        };
        let difference = self
            .divergence()
            .map_or(self.difference(), |(difference, _)| difference);
        let difference = difference
            / if self.rate.is_none() {
                ROUGH_PILOT
            } else {
                1.0
            };
        let likely = |gain: f64| gain.powf(self.likely_rate()).max(UNTRIED) - 1.0;
        let gains = companion.run.likely_gains(self.setup, &self.fine);
        if gains.mesh >= gains.step
            || self.free != Parts::both(true)
            || self.fine.plan.settings.is_adaptive()
        {
            return difference / likely(gains.among(self.free).fold(f64::INFINITY, f64::min));
        }
        // The mesh gained less than the steps, and its own account tells what it left.
        (difference / likely(gains.step)).max(self.mesh_gain(1.0).min(difference))
    }

    /// If the runs came to have nothing in common: what their difference would be at the end had it
    /// grown on as it did, and whether it grew exponentially.
    pub fn divergence(&self) -> Option<(f64, bool)> {
        let gaps = &self.companion.as_ref()?.gaps;
        let (start, end) = (self.setup.model.start_time, gaps.last()?.time);
        let parted = gaps
            .iter()
            .find(|gap| gap.excess(&self.allowed) > self.unrelated() && gap.time > start)?;
        let half = gaps
            .iter()
            .take_while(|gap| gap.time - start <= 0.5 * (parted.time - start));
        let before = half.fold(0.0, |most, gap| gap.excess(&self.allowed).max(most));
        let (there, stretch) = (
            parted.excess(&self.allowed),
            (end - start) / (parted.time - start),
        );
        let growth = (there / before).clamp(2.0, f64::EPSILON.recip());
        // Runs that part before the second time show no law of growth.
        let is_exponential = growth > EXPONENTIAL && parted.time > gaps.get(2)?.time;
        let rest = match is_exponential {
            true => growth.powf(2.0 * (stretch - 1.0)),
            false => stretch.powf(growth.log2().min(2.0)),
        };
        Some(((there * rest).min(f64::MAX.sqrt()), is_exponential))
    }
}
