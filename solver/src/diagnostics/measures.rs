//! Error norms and invariants.

use serde::{Deserialize, Serialize};

use crate::kernels::Kernels;
use crate::model::{Field, Model};

/// The distance from the exact solution, at the knots. For a system it is the largest of any field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorNorms {
    /// `sqrt(h Σ e²)`. Where the points are uneven, `h` is each one's share of the interval.
    pub l2: f64,
    /// `max |e|`.
    pub linf: f64,
}

/// The three integrals that KdV-type equations keep.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invariants {
    /// `∫ u`.
    pub mass: f64,
    /// `∫ u²`. A mixed term `−μ u_xxt` adds `μ uₓ²`, and `ν u_xxxxt` adds `ν uₓₓ²`.
    pub momentum: f64,
    /// The Hamiltonian, scaled so that the highest power of `u` has coefficient one. For
    /// `u_t + ε uᵖ uₓ + μ uₓₓₓ = 0` it is `∫ uᵖ⁺² − μ (p + 1)(p + 2) / (2ε) uₓ²`.
    pub energy: f64,
}

/// Which of the [`Invariants`] the equation and its boundaries are known to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conserved {
    /// Whether the mass is constant.
    pub mass: bool,
    /// Whether the momentum is constant.
    pub momentum: bool,
    /// Whether the energy is constant.
    pub energy: bool,
}

/// The integral of one density over the domain.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral {
    /// The density's name.
    pub name: String,
    /// The integral now.
    pub value: f64,
    /// Whether the equations and their boundaries keep it.
    pub conserved: bool,
}

/// The errors of the fields that have an exact solution, if any has. `values` gives a component at
/// the points, each of which has a weight in the L2 norm.
pub(crate) fn errors(
    (model, time): (&Model, f64),
    (points, weights): (&[f64], &[f64]),
    values: impl Fn(usize) -> Vec<f64>,
) -> Option<ErrorNorms> {
    let kernels = Kernels::detect();
    let of_field = |field: &Field| {
        model.exact(field.components().start)?;
        let (mut errors, mut exact) = (vec![0.0_f64; points.len()], vec![0.0; points.len()]);
        for component in field.components() {
            let mut evaluator = model.exact(component)?.evaluator();
            evaluator.fill_within(model.domain, points, time, &mut exact);
            for ((error, exact), value) in errors.iter_mut().zip(&exact).zip(values(component)) {
                *error = error.hypot(exact - value);
            }
        }
        let squares = weights.iter().zip(&errors).map(|(h, e)| h * e * e);
        Some([squares.sum::<f64>().sqrt(), kernels.largest(&errors)])
    };
    let norms = model.fields().iter().filter_map(of_field);
    let [l2, linf] =
        norms.reduce(|a, b| [0, 1].map(|norm| kernels.largest(&[a[norm], b[norm]])))?;
    Some(ErrorNorms { l2, linf })
}
