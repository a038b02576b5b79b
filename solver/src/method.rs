//! The choices that make a scheme: a space, a nonlinear treatment and a stepper.

use serde::{Deserialize, Serialize};

use crate::tables::Tables;

/// How a [`Problem`](crate::Problem) is discretized. Every field has a default.
///
/// With neither `elements` nor `dt`, the solver chooses both to meet `tolerance`
/// (by default [`Method::DEFAULT_TOLERANCE`]) and verifies the choice against other runs. It then
/// also tunes whatever else is left open.
#[derive(Clone, Debug, Default)]
pub struct Method {
    /// The trial and test functions.
    pub space: Space,
    /// The spline degree, or the polynomial degree `N` of [`Space::Legendre`].
    pub degree: Option<usize>,
    /// The degree of the test splines of [`Space::PetrovGalerkin`].
    pub test_degree: Option<usize>,
    /// The number of equal elements.
    pub elements: Option<usize>,
    /// The ends of the elements of a graded mesh, in place of `elements`: increasing, from the left
    /// end of the domain to the right.
    pub knots: Option<Vec<f64>>,
    /// Whether the knots follow the solution, where neither `elements` nor `knots` is given.
    pub mesh: Mesh,
    /// How the nonlinear terms are integrated.
    pub nonlinear: Nonlinear,
    /// The evenly spaced points per element of [`Nonlinear::Quadrature`]; 2 by default.
    pub quadrature_points: Option<usize>,
    /// The time integrator.
    pub stepper: Stepper,
    /// A speed `c` such that `c uₓ` is added to the implicit terms and taken from the explicit ones.
    /// The equation is unchanged. Near the middle of the range of the nonlinear term's speed, it
    /// lets the IMEX steppers take longer steps.
    pub implicit_speed: Option<f64>,
    /// The speed at which a periodic mesh of equal elements moves. A wave that stands nearly still
    /// on it allows longer steps. Results are given in the problem's own `x`.
    pub frame_speed: Option<f64>,
    /// A fixed time step. It is shortened where it does not divide the time between two frames.
    pub dt: Option<f64>,
    /// The largest error wanted in any field, at any frame.
    pub tolerance: Option<f64>,
    /// The same as a part of each field's largest size. With both, the looser one counts.
    pub relative_tolerance: Option<f64>,
    /// A fixed number of linearized inner iterations per step, started from an extrapolation of
    /// the last two steps, in place of iteration to convergence.
    pub iterations: Option<usize>,
    /// Whether every implicit iteration factors a fresh Jacobian. By default the factors of the
    /// linear terms are reused for as long as that converges quickly.
    pub full_newton: bool,
    /// When Crank-Nicolson and backward Euler evaluate coefficients that vary in time.
    pub coefficients: CoefficientTime,
    /// How the initial data enters the trial space.
    pub start: Start,
    /// Whether to restore the invariants after each step. `None` does so with the Runge-Kutta
    /// steppers, exactly where the equation and its boundaries conserve all three. `Some(true)` does
    /// so with any stepper, and on a bounded domain for as long as the wave stays clear of both ends.
    /// For any other model, `Some(true)` restores each of its densities that is conserved.
    pub conserve: Option<bool>,
    /// Restores the invariants at every frame and after so many steps, rather than after each.
    pub conserve_interval: Option<usize>,
    /// The tables of a degree that is not built in, from [`tables!`](crate::tables).
    pub tables: Option<&'static Tables>,
}

impl Method {
    /// The tolerance when none of `elements`, `dt` and `tolerance` is given.
    pub const DEFAULT_TOLERANCE: f64 = 1e-6;

    /// Whether the mesh, or the Legendre degree, is left to the solver.
    pub(crate) fn leaves_mesh_open(&self) -> bool {
        match self.space.has_elements() {
            true => self.elements.is_none() && self.knots.is_none(),
            false => self.degree.is_none(),
        }
    }

    /// Whether both the mesh and the step are left to the solver.
    pub(crate) fn is_open(&self) -> bool {
        self.leaves_mesh_open() && self.dt.is_none()
    }

    /// Whether the whole error is estimated, and not only that of what is left open.
    pub(crate) fn is_verified(&self) -> bool {
        self.tolerance.is_some() || self.relative_tolerance.is_some() || self.is_open()
    }

    /// The error that a field of this size may have.
    pub(crate) fn allowed_error(&self, size: f64) -> f64 {
        match (self.tolerance, self.relative_tolerance) {
            (None, None) => Self::DEFAULT_TOLERANCE,
            (absolute, relative) => absolute.unwrap_or(0.0).max(relative.unwrap_or(0.0) * size),
        }
    }

    /// Whether the scheme can take elements of different widths.
    pub(crate) fn takes_graded_mesh(&self) -> bool {
        self.space == Space::Galerkin
            && self.nonlinear != Nonlinear::Quadrature
            && self.start == Start::Projection
    }
}

impl Space {
    /// Whether it is refined by more elements, rather than by a higher degree.
    pub(crate) fn has_elements(self) -> bool {
        self != Self::Legendre
    }
}

/// Defines an enumeration together with the names that its values have in a problem file.
macro_rules! choices {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            /// Every value, with its name in a problem file.
            pub const NAMED: &[(&str, Self)] = &[$(($text, Self::$variant),)+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(match self { $(Self::$variant => $text,)+ })
            }
        }
    };
}

choices! {
    /// The trial and test functions.
    Space {
        /// B-splines, tested against themselves.
        #[default]
        Galerkin = "galerkin",
        /// B-splines, tested against B-splines of [`Method::test_degree`].
        PetrovGalerkin = "petrov-galerkin",
        /// B-splines, with the equation integrated over each element: test degree 0.
        Subdomain = "subdomain",
        /// B-splines, with the equation imposed at the knots (odd degree) or midpoints (even).
        Collocation = "collocation",
        /// One polynomial over the whole interval: Legendre-Petrov-Galerkin.
        Legendre = "legendre",
    }
}

choices! {
    /// How the nonlinear terms are integrated.
    Nonlinear {
        /// Exactly: from the tensor `∫ φᵢ φⱼ φₖ'` for `u uₓ`, otherwise by a Gauss rule that is exact.
        Exact = "exact",
        /// With every factor but the highest derivative frozen at the mean of the element's two
        /// end values. Second order in space.
        Lumped = "lumped",
        /// As `Lumped`, but frozen at the element's left knot. First order in space.
        LumpedLeft = "lumped-left",
        /// By [`Method::quadrature_points`] evenly spaced points per element. On a uniform mesh
        /// the error of this rule is aliasing alone, so it keeps the order of the splines.
        Quadrature = "quadrature",
        /// `Quadrature` where the solver chooses a uniform mesh and the steps, and otherwise `Exact`.
        #[default]
        Automatic = "automatic",
    }
}

choices! {
    /// The time integrator.
    Stepper {
        /// The fifth-order additive Runge-Kutta method ARK5(4)8L\[2\]SA₂: linear terms implicit,
        /// nonlinear terms explicit.
        Imex = "imex",
        /// The fourth-order additive Runge-Kutta method ARK4(3)7L\[2\]SA₁.
        Imex4 = "imex4",
        /// The implicit half of `Imex` applied to every term, for stiff nonlinear terms.
        Esdirk = "esdirk",
        /// Crank-Nicolson, with the nonlinear terms taken at the mean of the two time levels.
        CrankNicolson = "crank-nicolson",
        /// Backward Euler.
        BackwardEuler = "backward-euler",
        /// `Esdirk` if a nonlinear term is stiff, and otherwise an IMEX stepper.
        #[default]
        Automatic = "automatic",
    }
}

choices! {
    /// Where the solver puts the knots.
    Mesh {
        /// Whichever of the two is cheaper.
        #[default]
        Automatic = "automatic",
        /// Evenly, for the whole run. A coefficient that jumps still gets its knot.
        Uniform = "uniform",
        /// Where the solution needs them, again and again as it changes.
        Adaptive = "adaptive",
    }
}

choices! {
    /// When a one-step scheme evaluates coefficients that vary in time.
    CoefficientTime {
        /// Where the scheme is centred: mid-step for Crank-Nicolson, the end for backward Euler.
        #[default]
        MidStep = "mid-step",
        /// At the start of the step, which is first order.
        Start = "start",
    }
}

choices! {
    /// How the initial data enters the trial space.
    Start {
        /// The closest function in the L2 norm that meets the boundary conditions.
        #[default]
        Projection = "projection",
        /// The spline through the data at the collocation points.
        Interpolation = "interpolation",
    }
}
