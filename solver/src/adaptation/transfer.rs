//! Carrying a state from one mesh to another.

use crate::error::Error;
use crate::initial::{InitialData, fit_with};
use crate::kernels::{Kernels, Padded};
use crate::method::Start;
use crate::model::Model;
use crate::operators::Constraint;
use crate::space::{Basis, Discretization};

/// The L2 projection of a state that has the same mass in every component. `conditions` are those of
/// the old mesh, whose values it keeps too.
pub(crate) fn transfer(
    kernels: Kernels,
    problem: (&Model, &InitialData),
    (old, conditions, state): (&dyn Basis, &[Constraint], &Padded),
    space: &Discretization,
) -> Result<Padded, Error> {
    let data = |component: usize, x: &[f64], values: &mut [f64]| {
        values.copy_from_slice(&old.evaluate(state.onwards(component), x, 0));
    };
    let mut values = conditions.iter().map(|condition| condition.of(state));
    let value = |_: &mut Constraint| values.next().unwrap_or(0.0);
    let mut moved = fit_with(kernels, problem, (space, Start::Projection), data, value)?;

    // Quadrature across the old knots, and the rows of the conditions, leave a small defect. A level
    // shift mends it, in the splines that no condition reads.
    let [before, after] = [old, &*space.basis].map(integrals);
    let held = if old.is_periodic() { 0 } else { old.degree() };
    let free = held..after.len() - held;
    let room: f64 = after[free.clone()].iter().sum();
    for component in 0..state.layout().components {
        let mass = kernels.dot(&before, state.component(component));
        let shift = (mass - kernels.dot(&after, moved.component(component))) / room;
        moved.component_mut(component)[free.clone()]
            .iter_mut()
            .for_each(|c| *c += shift);
    }
    moved.wrap();
    Ok(moved)
}

/// The integral of each B-spline of a graded mesh: its support, over the degree plus one.
fn integrals(basis: &dyn Basis) -> Vec<f64> {
    let mut integrals = vec![0.0; basis.size()];
    for span in 0..basis.spans() {
        for shape in 0..=basis.degree() {
            integrals[(span + shape) % basis.size()] +=
                basis.width(span) / (basis.degree() + 1) as f64;
        }
    }
    integrals
}
