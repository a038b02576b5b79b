//! The rows of the boundary conditions.

use super::general::Operator;
use crate::expression::{Evaluator, Expression, Leaf, Variable};
use crate::initial::InitialData;
use crate::kernels::{Kernels, Padded};
use crate::linear::{Entry, Row};
use crate::model::{End, EndCondition, Model};
use crate::space::Discretization;

/// One boundary condition, in a row of every system: `B c + b(c, t) = g(t)`.
///
/// `B` is the condition's linearization about the initial data. The remainder `b` is absent unless
/// the condition is nonlinear, or has coefficients that vary in time.
pub(crate) struct Constraint {
    pub row: Entry,
    /// The row's place in a vector.
    pub at: usize,
    /// `B`, as the part that reads each component.
    pub(super) functionals: Vec<(usize, Row)>,
    pub(super) remainder: Option<Operator>,
    /// `b` of the initial data.
    initial_remainder: f64,
    /// The end, of this domain.
    x: f64,
    domain: [f64; 2],
    /// `g` and those of its time derivatives that have been asked for.
    data: Vec<(Expression, Evaluator)>,
}

impl Constraint {
    /// The time derivatives of the data that a Runge-Kutta stage may use, the data itself included.
    pub const TIME_DERIVATIVES: usize = 4;

    /// Every condition of a model.
    pub fn all(
        kernels: Kernels,
        model: &Model,
        initial: &InitialData,
        space: &Discretization,
    ) -> Vec<Self> {
        let ends = End::BOTH.into_iter();
        let conditions =
            ends.flat_map(|end| model.conditions(end).iter().map(move |given| (end, given)));
        let constraint = |condition| Self::new(kernels, (model, initial), space, condition);
        conditions.filter_map(constraint).collect()
    }

    fn new(
        kernels: Kernels,
        (model, initial): (&Model, &InitialData),
        space: &Discretization,
        (end, condition): (End, &EndCondition),
    ) -> Option<Self> {
        let (x, start) = (model.domain[end as usize], model.start_time);
        let row = Entry {
            component: condition.component,
            index: space.condition_row(condition.component, end, condition.order)?,
        };
        let function = condition.terms.left_side();
        let of_data = |function: &Expression| {
            function.evaluate_with(x, start, |leaf| {
                initial.derivative(leaf.component, &[x], leaf.order)[0]
            })
        };
        let slope = |leaf| {
            (
                leaf,
                Some(of_data(&function.partial(leaf))).filter(|slope| slope.is_finite()),
            )
        };
        let slopes: Vec<(Leaf, f64)> = function
            .leaves()
            .map(slope)
            .filter_map(|(leaf, slope)| Some((leaf, slope?)))
            .collect();
        let functional = |&(leaf, slope): &(Leaf, f64)| {
            let mut row = space.basis.row(space.basis.end(end), leaf.order);
            row.values.iter_mut().for_each(|value| *value *= slope);
            (leaf.component, row)
        };
        let is_linear = condition.terms.nonlinear.is_empty() && !function.depends_on(Variable::T);
        let linearized = slopes
            .iter()
            .map(|&(leaf, slope)| Expression::from(slope) * leaf.into());
        let remainder = (!is_linear).then(|| function.clone() - linearized.sum());

        let data = condition.terms.source.clone().unwrap_or(0.0.into());
        Some(Self {
            row,
            at: space.layout().start(row.component) + row.index,
            functionals: slopes.iter().map(functional).collect(),
            initial_remainder: remainder.as_ref().map_or(0.0, of_data),
            remainder: remainder
                .map(|b| Operator::at_end(kernels, space, (end, row.index), (row.component, b))),
            x,
            domain: model.domain,
            data: vec![(data.clone(), data.evaluator())],
        })
    }

    pub fn varies(&self) -> bool {
        self.data[0].0.depends_on(Variable::T)
    }

    /// Whether it has no remainder.
    pub fn is_linear(&self) -> bool {
        self.remainder.is_none()
    }

    /// `B c`.
    pub fn of(&self, state: &Padded) -> f64 {
        let parts = self.functionals.iter();
        parts
            .map(|(component, row)| row.times(state.component(*component)))
            .sum()
    }

    /// What `B c` is to be at the start.
    pub fn initial_value(&mut self, start: f64) -> f64 {
        self.value(start) - self.initial_remainder
    }

    /// `g(t)`.
    pub fn value(&mut self, time: f64) -> f64 {
        self.derivative(0, time)
    }

    /// `dᵏg/dtᵏ`, for `k` below [`Self::TIME_DERIVATIVES`].
    pub fn derivative(&mut self, order: usize, time: f64) -> f64 {
        while let Some((last, _)) = self.data.last().filter(|_| self.data.len() <= order) {
            let next = last.derivative(Variable::T);
            self.data.push((next.clone(), next.evaluator()));
        }
        self.data[order].1.within(self.domain, self.x, time)
    }
}
