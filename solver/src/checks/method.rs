//! Whether a method suits a problem, and the defaults for what it leaves open.

use super::mesh;
use super::require_positive;
use crate::error::{Error, Warning, brief};
use crate::limits;
use crate::method::{CoefficientTime, Mesh, Method, Nonlinear, Space, Stepper};
use crate::model::{Model, Terms};
use crate::simulation::Settings;
use crate::tables::BUILT_IN;

const HIGHEST_BUILT_IN: usize = 9;

/// The settings that follow from a method. The mesh and the step are placeholders where the method
/// leaves them open. Keys that have no effect on the chosen scheme get a warning.
pub(crate) fn settle(
    model: &Model,
    method: &Method,
    warnings: &mut Vec<Warning>,
) -> Result<Settings, Error> {
    let degree = degree(model, method)?;
    let test_degree = match method.space {
        Space::PetrovGalerkin => Some(
            method
                .test_degree
                .unwrap_or(degree.min(HIGHEST_BUILT_IN + 2) - 2),
        ),
        Space::Subdomain => Some(0),
        Space::Galerkin => Some(degree),
        Space::Collocation | Space::Legendre => None,
    };
    let mut settings = Settings {
        space: method.space,
        degree,
        test_degree,
        elements: match (&method.knots, method.space.has_elements()) {
            (_, false) => 1,
            (Some(knots), _) => knots.len().saturating_sub(1),
            (None, _) => method.elements.unwrap_or(64),
        },
        graded: method.knots.is_some() || !model.breaks.is_empty() || method.mesh == Mesh::Adaptive,
        mesh: (method.knots.is_none() && method.space.has_elements()).then_some(
            match method.mesh {
                Mesh::Automatic => Mesh::Uniform,
                given => given,
            },
        ),
        mesh_tolerance: None,
        nonlinear: match method.nonlinear {
            Nonlinear::Automatic => Nonlinear::Exact,
            given => given,
        },
        quadrature_points: (method.nonlinear == Nonlinear::Quadrature)
            .then(|| method.quadrature_points.unwrap_or(2)),
        stepper: match method.stepper {
            Stepper::Automatic if model.has_stiff_nonlinear_term() => Stepper::Esdirk,
            Stepper::Automatic => Stepper::Imex,
            given => given,
        },
        implicit_speed: method.implicit_speed,
        frame_speed: method.frame_speed.filter(|&speed| speed != 0.0),
        dt: method.dt,
        step_tolerance: None,
        step_budget: None,
        conserve: false,
        conserve_interval: method.conserve_interval,
    };
    mesh::kind(model, method, &settings)?;
    if settings.graded {
        mesh::graded(model, method)?;
    }
    if method.space.has_elements() {
        smoothness(model, &settings)?;
        mesh::size(method, &settings)?;
    }
    treatment(&settings)?;
    stepping(model, method)?;
    settings.conserve = conserve(model, method, &settings)?;
    warnings.extend(unused(method, settings.conserve));
    Ok(settings)
}

fn degree(model: &Model, method: &Method) -> Result<usize, Error> {
    let fail = |message: String| Error::invalid("method.degree", message);
    if !method.space.has_elements() {
        if model.is_periodic() {
            return Err(Error::invalid(
                "method.space",
                "the Legendre space needs boundary conditions",
            )
            .with_help("add [boundary], or use a spline space for a periodic problem"));
        }
        return match method.degree.unwrap_or(16) {
            degree @ 3..=limits::LEGENDRE_DEGREE => Ok(degree),
            degree => Err(fail(format!(
                "the Legendre degree {degree} is not between 3 and the limit of {}",
                limits::LEGENDRE_DEGREE
            ))),
        };
    }
    // A higher degree reaches a tight tolerance sooner, when the solver may size the mesh to it.
    let order = model.linear_order();
    let default = match (method.space, method.leaves_mesh_open()) {
        (Space::Subdomain, _) => order.max(4),
        (Space::Collocation, _) if order >= 5 => 7,
        _ if order.max(model.nonlinear_order()) > 5 => 7,
        (_, true) => 7,
        (_, false) => 5,
    };
    let supplied = method.tables.map(|tables| tables.degree);
    match method.degree.or(supplied).unwrap_or(default) {
        degree @ 2..=HIGHEST_BUILT_IN => Ok(degree),
        degree @ 2..=limits::SPLINE_DEGREE if supplied == Some(degree) => Ok(degree),
        degree @ 2..=limits::SPLINE_DEGREE => Err(fail(format!("splines of degree {degree} are not built in"))
            .with_help("use a degree from 2 to 9; a program that links the solver can add this one with `tables!`")),
        degree => Err(fail(format!("the solver has no splines of degree {degree}")).with_help("use a degree from 2 to 9")),
    }
}

/// Whether the splines have the derivatives that the equation and its conditions take.
fn smoothness(model: &Model, settings: &Settings) -> Result<(), Error> {
    let Settings {
        degree,
        test_degree,
        space,
        ..
    } = *settings;
    if let Some(test) = test_degree.filter(|&test| test != degree && test >= BUILT_IN.len()) {
        return Err(Error::invalid(
            "method.test_degree",
            format!("test splines of degree {test} are not built in"),
        )
        .with_help("use a test degree from 0 to 9"));
    }
    let (order, nonlinear_order) = (model.linear_order(), model.nonlinear_order());
    let needed = match test_degree {
        Some(0) => order,
        // The jumps at the breaks leave no room for those at every knot.
        Some(_) if !model.breaks.is_empty() => order,
        Some(_) => order.saturating_sub(1),
        // An odd degree is collocated at the knots, where its last derivative jumps.
        None => order.max(nonlinear_order).next_multiple_of(2),
    };
    let needed = needed.max(nonlinear_order);
    if degree < needed {
        let message = format!(
            "splines of degree {degree} are not smooth enough for this equation in the {space} space"
        );
        return Err(Error::invalid("method.degree", message)
            .with_help(format!("use degree {needed} or more")));
    }
    let highest = |terms: &Terms| {
        terms
            .residual()
            .leaves()
            .map(|leaf| leaf.order)
            .max()
            .unwrap_or(0)
    };
    let too_high = |key: &str, what: String, needed: usize| {
        let message = format!("splines of degree {degree} cannot take {what}");
        Err(Error::invalid(key, message).with_help(format!("use degree {needed} or more")))
    };
    for given in model.all_conditions() {
        let order = highest(&given.terms);
        if order >= degree {
            let (field, subscript) = (
                &model.components[given.component].name,
                model.variables[0].repeat(order),
            );
            return too_high(
                &given.key,
                format!("a condition on {field}_{subscript}"),
                order + 1,
            );
        }
    }
    for density in model.densities.iter().filter(|density| density.is_given) {
        let order = highest(&density.terms);
        if order > degree {
            return too_high(
                &format!("invariants.{}", density.name),
                format!("a derivative of order {order}"),
                order,
            );
        }
    }
    let has_odd_term = |(component, terms): (usize, &Terms)| {
        terms
            .linear
            .iter()
            .any(|term| term.component == component && term.order % 2 == 1)
    };
    if test_degree.is_some_and(|test| (test + degree) % 2 == 1)
        && !model.terms().enumerate().all(has_odd_term)
    {
        let message = match model.components.len() {
            1 => {
                "with degrees of unlike parity, every linear term of this equation vanishes on a sawtooth, so the scheme is singular"
            }
            _ => {
                "with degrees of unlike parity, the scheme is singular on a sawtooth unless every equation has an odd derivative of its own field"
            }
        };
        return Err(Error::invalid("method.degree", message).with_help("change the degree by one"));
    }
    Ok(())
}

fn treatment(settings: &Settings) -> Result<(), Error> {
    let suits = match settings.nonlinear {
        Nonlinear::Exact | Nonlinear::Automatic => true,
        Nonlinear::Lumped | Nonlinear::LumpedLeft => settings.space.has_elements(),
        Nonlinear::Quadrature => settings.test_degree.is_some_and(|test| test >= 2),
    };
    if !suits {
        let message = format!(
            "\"{}\" needs test splines that the {} space does not have here",
            settings.nonlinear, settings.space
        );
        return Err(Error::invalid("method.nonlinear", message)
            .with_help("use \"exact\", or the galerkin space"));
    }
    match settings.quadrature_points {
        None | Some(1..=32) => Ok(()),
        Some(points) => Err(Error::invalid(
            "method.quadrature_points",
            format!("{points} points are not between 1 and 32"),
        )),
    }
}

fn stepping(model: &Model, method: &Method) -> Result<(), Error> {
    let tolerances = [
        ("method.tolerance", method.tolerance),
        ("method.relative_tolerance", method.relative_tolerance),
    ];
    for (key, tolerance) in tolerances {
        tolerance.map_or(Ok(()), |tolerance| require_positive(key, tolerance))?;
    }
    let speeds = [
        ("implicit_speed", method.implicit_speed),
        ("frame_speed", method.frame_speed),
    ];
    for (key, speed) in speeds {
        if speed.is_some_and(|speed| !speed.is_finite()) {
            let message = format!("`{key}` is not finite");
            return Err(Error::invalid(format!("method.{key}"), message));
        }
    }
    if method.conserve_interval == Some(0) {
        return Err(
            Error::invalid("method.conserve_interval", "`conserve_interval` is zero")
                .with_help("give a number of steps, from 1"),
        );
    }
    if let Some(dt) = method.dt {
        require_positive("method.dt", dt)?;
        if model.duration() / dt > limits::STEPS as f64 {
            let message = format!(
                "this step makes {} steps, more than the limit of {}",
                brief(model.duration() / dt),
                limits::STEPS
            );
            return Err(Error::invalid("method.dt", message));
        }
    }
    match method.iterations {
        None | Some(1..=100) => Ok(()),
        Some(count) => Err(Error::invalid(
            "method.iterations",
            format!("{count} iterations are not between 1 and 100"),
        )),
    }
}

/// Where the form of the equation does not tell what it conserves, that is tried later.
fn conserve(model: &Model, method: &Method, settings: &Settings) -> Result<bool, Error> {
    let is_known = model.kdv_laws().is_some() && !model.has_given_densities();
    let fault = match method.conserve {
        None => {
            let is_cheap =
                model.is_periodic() && !settings.graded && method.stepper.is_runge_kutta();
            return Ok(model.is_hamiltonian_kdv() && is_cheap);
        }
        Some(false) => return Ok(false),
        Some(true) if is_known && !model.is_hamiltonian_kdv() => {
            "this equation does not conserve mass, momentum and energy"
        }
        Some(true) if !method.space.has_elements() => {
            "the Legendre space cannot restore the invariants"
        }
        Some(true) => return Ok(true),
    };
    Err(Error::invalid("method.conserve", fault).with_help("remove `conserve`"))
}

fn unused(method: &Method, conserve: bool) -> impl Iterator<Item = Warning> {
    let runge_kutta = method.stepper.is_runge_kutta();
    let theta_steppers = "the crank-nicolson and backward-euler steppers";
    [
        (
            "elements",
            method.elements.is_some() && !method.space.has_elements(),
            "the spline spaces",
        ),
        (
            "test_degree",
            method.test_degree.is_some() && method.space != Space::PetrovGalerkin,
            "the petrov-galerkin space",
        ),
        (
            "quadrature_points",
            method.quadrature_points.is_some() && method.nonlinear != Nonlinear::Quadrature,
            "nonlinear = \"quadrature\"",
        ),
        (
            "conserve_interval",
            method.conserve_interval.is_some() && !conserve,
            "a run that restores the invariants",
        ),
        (
            "iterations",
            method.iterations.is_some() && runge_kutta,
            theta_steppers,
        ),
        (
            "coefficients",
            method.coefficients == CoefficientTime::Start && runge_kutta,
            theta_steppers,
        ),
    ]
    .into_iter()
    .filter(|(_, unused, _)| *unused)
    .map(|(key, _, user)| {
        Warning::new(
            format!("method.{key}"),
            format!("`{key}` is ignored"),
            format!("it applies only to {user}"),
        )
    })
}
