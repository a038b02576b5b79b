//! The coefficients that fit given functions.

use std::sync::Arc;

use super::data::InitialData;
use super::pieces;
use crate::error::Error;
use crate::kernels::{Kernels, Padded};
use crate::linear::Reuse;
use crate::method::Start;
use crate::model::Model;
use crate::operators::{Constraint, Inverse, LinearTerms, Operator, Weights};
use crate::space::{Discretization, Test};
use crate::survey::Survey;

/// From this many coefficients on, the factors of a stencil pay even for one solve, and save the
/// memory of pivoted ones.
const LARGE: usize = 2000;

impl InitialData {
    /// The coefficients that fit the data and meet the boundary conditions at the start.
    pub fn fit(
        &self,
        kernels: Kernels,
        (model, survey): (&Model, &Survey),
        space: &Discretization,
        start: Start,
    ) -> Result<Padded, Error> {
        let components = 0..space.layout().components;
        let mut samplers: Vec<_> = components
            .map(|component| match start {
                Start::Projection => {
                    pieces::averaged(self.sampler(component, 0), &*space.basis, survey)
                }
                _ => self.sampler(component, 0),
            })
            .collect();
        let mut fault = Ok(());
        let checked = |component: usize, x: &[f64], values: &mut [f64]| {
            samplers[component](x, values);
            if fault.is_ok() {
                fault = self.require_finite(component, x, values);
            }
        };
        let coefficients = fit(
            kernels,
            (model, self),
            space,
            (start, survey.start(model)),
            checked,
        );
        fault.and(coefficients)
    }
}

/// The coefficients that fit `data(component, x, values)`, and meet the model's boundary conditions
/// as they stand at the start.
pub(crate) fn fit(
    kernels: Kernels,
    (model, initial): (&Model, &InitialData),
    space: &Discretization,
    (start, time): (Start, f64),
    data: impl FnMut(usize, &[f64], &mut [f64]),
) -> Result<Padded, Error> {
    let conditions = |constraint: &mut Constraint| constraint.initial_value(time);
    fit_with(kernels, (model, initial), (space, start), data, conditions)
}

/// The same, where `conditions` gives the value of each boundary row.
pub(crate) fn fit_with(
    kernels: Kernels,
    (model, initial): (&Model, &InitialData),
    (space, start): (&Discretization, Start),
    data: impl FnMut(usize, &[f64], &mut [f64]),
    mut conditions: impl FnMut(&mut Constraint) -> f64,
) -> Result<Padded, Error> {
    let dependent = || {
        Error::invalid(
            "boundary",
            "the boundary conditions are not independent in this space",
        )
    };
    let has_stencils = space.basis.uniform_tables().is_some();
    let test = match start {
        Start::Interpolation if has_stencils => Test::Points,
        _ => space.galerkin_test(),
    };
    let space = Arc::new(space.tested_by(test).ok_or_else(dependent)?);
    let mut coefficients = space.layout().zeros();
    Operator::for_data(kernels, &space).add_data(data, &mut coefficients);
    let scale = kernels.largest(&coefficients);
    let mut constraints = Constraint::all(kernels, model, initial, &space);
    for constraint in &mut constraints {
        coefficients[constraint.at] = conditions(constraint);
    }

    let mut terms = LinearTerms::identity(kernels, &space, &constraints);
    let reuse = if has_stencils && space.basis.size() > LARGE {
        Reuse::Frequent
    } else {
        Reuse::Rare
    };
    let weights = Weights::stage(0.0, 0.0);
    let mut inverse = Inverse::new(&terms, weights, scale, reuse);
    inverse
        .solve(&mut terms, weights, &mut coefficients)
        .map_err(|_| dependent())?;
    Ok(coefficients)
}
