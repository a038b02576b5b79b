//! Where the data of a model jumps, and how closely it must be sampled. No run steps over it.
//!
//! The data is every given function: sources, coefficients, boundary values and the initial state.

mod limit;
#[cfg(test)]
mod tests;

pub(crate) use limit::Limit;

use crate::expression::features::Cell;
use crate::expression::interval::Interval;
use crate::expression::switches::gap;
use crate::expression::{Expression, Variable};
use crate::limits;
use crate::model::{End, Model, Terms};
use crate::problem::Initial;

/// The most times at which one function switches. Each takes some steps.
const MOST_EVENTS: usize = 200_000;

/// A cell that the search left unfinished limits nothing to less than this part of the whole.
const UNFINISHED: f64 = 1e-3;

/// Samples are looked at so many intervals at a time, which is fewer than an element has points.
const SAMPLES_PER_CELL: usize = 4;

/// A piece is bounded without this part of it at each end, where its switches are half way.
const INSIDE: f64 = 1e-6;

/// The equal parts of a run, for each of which an adaptive mesh may be laid anew.
const EPOCHS: f64 = 48.0;

/// A cell may hold a whole wave, which takes so many elements to leave a trace on the mesh.
pub(crate) const ELEMENTS_PER_CELL: f64 = 2.0;

/// The steps in a cell whose effect is one tolerance. Larger effects take more, by the method's order.
const STEPS_PER_CELL: f64 = 0.7;

/// What is known of the data before any run.
pub(crate) struct Survey {
    /// The times at which the data jumps or bends, in order. If there are any, they include the
    /// start and the end, where a switch may be half way.
    pub events: Vec<f64>,
    /// The points at which a source does, in order.
    pub source_breaks: Vec<f64>,
    /// The same for the initial data.
    pub initial_breaks: Vec<f64>,
    /// The longest steps that see the data.
    pub steps: Limit,
    /// The widest elements that see the data in the equations, and the initial data.
    pub elements: Limit,
    pub initial: Limit,
    /// About the most that a source could add to the solution's mean.
    pub forcing: f64,
    /// The largest value seen of any source.
    pub strongest: f64,
    /// Whether a feature that is narrow in `x` lasts for less than an epoch.
    moves: bool,
    /// The cells of all but the initial data, each with the most that it could do to the solution.
    cells: Vec<(Cell, f64)>,
    /// The same for the pieces between the breaks of a source.
    pieces: Vec<(Cell, f64)>,
    /// The same for data with too many switches to find.
    uncharted: f64,
}

/// The part that a function has in a problem.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Source,
    Coefficient,
    Boundary,
    Initial,
}

impl Survey {
    pub fn of(model: &Model) -> Self {
        let mut survey = Self {
            events: Vec::new(),
            source_breaks: Vec::new(),
            initial_breaks: Vec::new(),
            steps: Limit::default(),
            elements: Limit::default(),
            initial: Limit::default(),
            forcing: 0.0,
            strongest: 0.0,
            moves: false,
            cells: Vec::new(),
            pieces: Vec::new(),
            uncharted: 0.0,
        };
        let [x, t] = [Variable::X, Variable::T].map(Expression::from);
        let mut initial = Vec::new();
        for component in &model.components {
            for terms in std::iter::once(&component.equation).chain(&component.jumps) {
                if let Some(source) = &terms.source {
                    survey.add(model, source, Role::Source);
                }
                for coefficient in coefficients(terms) {
                    survey.add(model, &coefficient, Role::Coefficient);
                }
            }
            match component.initial.as_ref().map(|(data, _)| data) {
                Some(Initial::Expression(data)) => {
                    let known = survey.cells.len();
                    let data = data.at([x.clone(), model.start_time.into()]);
                    survey.add(model, &data, Role::Initial);
                    initial.extend(survey.cells.drain(known..).map(|(cell, _)| cell.sides[0]));
                }
                Some(Initial::Samples { x, .. }) => {
                    let cells = x.windows(SAMPLES_PER_CELL + 1).step_by(SAMPLES_PER_CELL);
                    initial.extend(cells.map(|x| Interval::new(x[0], x[SAMPLES_PER_CELL])));
                }
                None => {}
            }
        }
        for end in End::BOTH {
            let at_end =
                |data: &Expression| data.at([model.domain[end as usize].into(), t.clone()]);
            for terms in model.conditions(end).iter().map(|given| &given.terms) {
                if let Some(data) = &terms.source {
                    survey.add(model, &at_end(data), Role::Boundary);
                }
                for coefficient in coefficients(terms) {
                    survey.add(model, &at_end(&coefficient), Role::Coefficient);
                }
            }
        }
        let wholes = [model.length(), model.duration()];
        [survey.elements, survey.steps] =
            [0, 1].map(|side| survey.limit(side, wholes[side], |_| 1.0));
        let is_brief =
            |cell: &Cell| (0..2).all(|side| cell.sides[side].width() < wholes[side] / EPOCHS);
        survey.moves = survey.cells.iter().any(|(cell, _)| is_brief(cell));
        let initial = initial.into_iter().map(|side| (side, side.width()));
        survey.initial = Limit::lowest(initial.filter(|&(_, width)| width < wholes[0]));
        for points in [
            &mut survey.events,
            &mut survey.source_breaks,
            &mut survey.initial_breaks,
        ] {
            points.sort_by(f64::total_cmp);
            points.dedup();
        }
        survey
    }

    /// The limit in `x` or in `t`, where each cell is cut into the `parts` that its effect asks for.
    fn limit(&self, side: usize, whole: f64, parts: impl Fn(f64) -> f64) -> Limit {
        let cut = self
            .cells
            .iter()
            .filter(|(cell, _)| cell.sides[side].width() < whole);
        Limit::lowest(cut.map(|(cell, effect)| {
            let parts = if cell.is_tame { parts(*effect) } else { 1.0 };
            (cell.sides[side], width(cell, side, whole) / parts)
        }))
    }

    /// The widths of the cells in `x` that some times meet.
    pub fn cells_during(
        &self,
        model: &Model,
        times: Interval,
    ) -> impl Iterator<Item = (Interval, f64)> {
        let met = self
            .cells
            .iter()
            .filter(move |(cell, _)| cell.sides[1].distance(times) == 0.0);
        let cut = met.filter(|(cell, _)| cell.sides[0].width() < model.length());
        cut.map(|(cell, _)| (cell.sides[0], width(cell, 0, model.length())))
    }

    /// The end of the epoch that holds a time. A mesh that sees the data of its own epoch need not see
    /// that of the others, unless the features stand still.
    pub fn end_of_epoch(&self, model: &Model, time: f64) -> f64 {
        match self.moves {
            true => model.time_at(
                (((time - model.start_time) / model.duration() * EPOCHS).floor() + 1.0) / EPOCHS,
            ),
            false => model.end_time,
        }
    }

    /// The longest steps that follow the data to a tolerance, by a method of this order. An estimate of
    /// the error can vanish by chance on a feature that a step barely sees.
    pub fn steps_for(&self, model: &Model, [tolerance, size]: [f64; 2], order: i32) -> Limit {
        let fineness = |effect: f64| (effect.min(size) / tolerance).powf(f64::from(order).recip());
        self.limit(1, model.duration(), |effect| {
            (STEPS_PER_CELL * fineness(effect)).max(1.0)
        })
    }

    /// Takes in one function.
    fn add(&mut self, model: &Model, function: &Expression, role: Role) {
        let run = [model.start_time, model.end_time];
        let region = [model.domain, run].map(|[low, high]| Interval::new(low, high));
        let features = function.features(region);
        let (mut cells, mut ranges) = (features.cells, Vec::new());
        let effect = |variation: f64, duration: f64| match role {
            Role::Boundary | Role::Initial => variation,
            Role::Source | Role::Coefficient => variation * duration,
        };
        let mut size = features.size;
        // Each partition of the region bounds the integral of the function's size.
        let area = |[x, t]: [Interval; 2]| x.width() * t.width();
        let level = function
            .evaluate(region[0].middle(), region[1].middle())
            .abs();
        let in_cells = cells.iter().map(|cell| cell.variation * area(cell.sides));
        let mut integral = in_cells.sum::<f64>() + level * area(region);
        let searches = [
            (Variable::X, model.domain, limits::BREAKS),
            (Variable::T, run, MOST_EVENTS),
        ];
        for (side, (variable, range, most)) in searches.into_iter().enumerate() {
            let points = match function.switch_points(variable, range, most) {
                None => continue,
                Some(Ok(points)) => points,
                Some(Err(_)) => {
                    let variation = function.range(region, &mut ranges).width();
                    self.uncharted += effect(variation, model.duration());
                    continue;
                }
            };
            let ends = [&range[..1], &points, &range[1..]].concat();
            let mut in_pieces = 0.0;
            for ends in ends.windows(2) {
                let mut sides = region;
                sides[side] = Interval::new(ends[0], ends[1]);
                let value = function.evaluate(sides[0].middle(), sides[1].middle());
                size = size.max(if value.is_finite() { value.abs() } else { 0.0 });
                let inside = sides.map(|side| side.shrunk(INSIDE));
                in_pieces += function.range(inside, &mut ranges).abs().high * area(sides);
                // Every step lands on the events, but not every mesh has knots at the breaks.
                if variable == Variable::X && role != Role::Coefficient {
                    let variation = function.range(sides, &mut ranges).width();
                    let piece = Cell {
                        sides,
                        variation,
                        is_tame: true,
                    };
                    match role {
                        Role::Initial => cells.push(piece),
                        _ => self
                            .pieces
                            .push((piece, effect(variation, model.duration()))),
                    }
                }
            }
            integral = integral.min(in_pieces);
            match (variable, role) {
                (Variable::T, _) => self.events.extend(ends),
                (_, Role::Source) => self.source_breaks.extend(points),
                (_, Role::Initial) => self.initial_breaks.extend(points),
                _ => {}
            }
        }
        if role == Role::Source {
            self.strongest = self.strongest.max(size);
            self.forcing = self
                .forcing
                .max((integral / model.length()).min(size * model.duration()));
        }
        let with_effect = |cell: Cell| (cell, effect(cell.variation, cell.sides[1].width()));
        self.cells.extend(cells.into_iter().map(with_effect));
    }

    /// How far from an event the data is read, to be on one side of it whatever the rounding.
    pub fn margin(&self, model: &Model) -> f64 {
        match self.events.is_empty() {
            true => 0.0,
            false => 16.0 * gap([model.start_time, model.end_time]),
        }
    }

    /// The time at which the data is read for the start: after any switch there.
    pub fn start(&self, model: &Model) -> f64 {
        model.start_time + self.margin(model)
    }

    /// Whether any mesh and any step see all the data in the equations and the conditions.
    pub fn is_featureless(&self) -> bool {
        self.uncharted == 0.0
            && self.pieces.is_empty()
            && self.steps.least().min(self.elements.least()) == f64::INFINITY
    }

    /// A bound on what a run may have missed of the data, and the cell that is most to blame. Its
    /// elements at each `x` are no wider than `width` says, and its steps no longer than `step`.
    pub fn unseen(&self, width: impl Fn(f64) -> f64, step: f64) -> (f64, Option<[f64; 2]>) {
        let missed = self.cells.iter().chain(&self.pieces).filter(
            |(
                Cell {
                    sides: [x, t],
                    is_tame,
                    ..
                },
                _,
            )| { !is_tame || width(x.middle()) > x.width() || step > t.width() },
        );
        let worst = missed.max_by(|a, b| a.1.total_cmp(&b.1));
        let bound = worst.map_or(0.0, |(_, effect)| *effect);
        let place = worst.map(|(cell, _)| cell.sides.map(Interval::middle));
        ((bound + self.uncharted).min(f64::MAX), place)
    }
}

/// The length of a cell's side, as a limit.
fn width(cell: &Cell, side: usize, whole: f64) -> f64 {
    cell.sides[side].width().max(if cell.is_tame {
        0.0
    } else {
        UNFINISHED * whole
    })
}

/// The functions of `x` and `t` that act on the solution.
fn coefficients(terms: &Terms) -> Vec<Expression> {
    let factors = terms.nonlinear.iter().flat_map(|term| &term.factors);
    let all = terms.coefficients().chain(factors);
    all.flat_map(Expression::given_parts).collect()
}
