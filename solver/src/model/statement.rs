//! The initial data and the boundary conditions as they were understood.

use super::{End, EndCondition, Model};
use crate::expression::display::Names;
use crate::expression::{Expression, Variable};
use crate::problem::Initial;

impl Model {
    /// The state of each component at the start as it was understood, such as `u = 2*sech(x)^2`.
    pub fn initial_state(&self) -> Vec<String> {
        let stated = self.components.iter().filter_map(|component| {
            let value = match &component.initial.as_ref()?.0 {
                Initial::Expression(state) => {
                    self.text(&state.at([Variable::X.into(), self.start_time.into()]))
                }
                Initial::Samples { x, .. } => format!("data at {} points", x.len()),
            };
            Some(format!("{} = {value}", component.name))
        });
        stated.collect()
    }

    /// The conditions at one end as they were understood, such as `u_x = 0`; none if it is periodic.
    pub fn boundary_conditions(&self, end: End) -> Vec<String> {
        let stated = |condition: &EndCondition| {
            let value = match &condition.terms.source {
                _ if condition.is_exact => "exact".into(),
                Some(source) => self.text(source),
                None => "0".into(),
            };
            format!("{} = {value}", self.text(&condition.terms.left_side()))
        };
        let given = self
            .conditions(end)
            .iter()
            .filter(|condition| !condition.is_derived);
        given.map(stated).collect()
    }

    /// An expression in the names of the components and the coordinates.
    fn text(&self, expression: &Expression) -> String {
        let fields: Vec<String> = self
            .components
            .iter()
            .map(|component| component.name.clone())
            .collect();
        Names {
            fields: &fields,
            variables: self.variables(),
        }
        .text(expression)
    }
}
