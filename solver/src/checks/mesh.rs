//! Whether a mesh is usable, and whether the scheme can take a graded one.

use crate::error::{Error, brief, in_full};
use crate::limits;
use crate::method::{Mesh, Method, Nonlinear, Space, Start};
use crate::model::Model;
use crate::simulation::Settings;

/// The first and last knots may miss the ends by this part of the domain: rounding, or a π that is
/// written to nine digits.
const AT_THE_END: f64 = 1e-9;

/// An element narrower than this part of its distance from zero has too few digits to its width.
const NARROWEST: f64 = 1e-12;

/// The mesh must be fine enough that no spline meets itself or both ends.
pub(super) fn size(method: &Method, settings: &Settings) -> Result<(), Error> {
    let (elements, degree) = (
        settings.elements,
        settings.degree.max(settings.test_degree.unwrap_or(0)),
    );
    let message = match elements {
        _ if elements <= degree => format!(
            "too few elements: {elements}, where splines of degree {degree} need at least {}",
            degree + 1
        ),
        _ if elements > limits::ELEMENTS => {
            format!(
                "{elements} elements are more than the limit of {}",
                limits::ELEMENTS
            )
        }
        _ => return Ok(()),
    };
    let key = if method.knots.is_some() {
        "method.knots"
    } else {
        "method.elements"
    };
    Err(Error::invalid(key, message))
}

/// Whether `mesh` and `frame_speed` agree with the rest.
pub(super) fn kind(model: &Model, method: &Method, settings: &Settings) -> Result<(), Error> {
    let rival = match (method.mesh, &method.knots, method.elements) {
        (Mesh::Automatic, ..) => None,
        (_, Some(_), _) => Some("`knots`"),
        (Mesh::Adaptive, _, Some(_)) => Some("`elements` or `h`"),
        _ => None,
    };
    if let Some(rival) = rival {
        let message = format!("mesh = \"{}\" contradicts {rival}", method.mesh);
        return Err(Error::invalid("method.mesh", message).with_help("keep one of them"));
    }
    let fault = match settings.frame_speed {
        None => return Ok(()),
        _ if !model.is_translation_invariant() => format!(
            "a periodic domain, with no `{}` in the equations or the invariants",
            model.variables[0]
        ),
        _ if settings.graded => "equal elements".into(),
        _ => return Ok(()),
    };
    Err(
        Error::invalid("method.frame_speed", format!("a moving mesh needs {fault}"))
            .with_help("remove `frame_speed`"),
    )
}

/// For a mesh that is adaptive, or graded by the method's knots or by the model's breaks.
pub(super) fn graded(model: &Model, method: &Method) -> Result<(), Error> {
    if let Some(knots) = &method.knots {
        if method.elements.is_some() {
            return Err(
                Error::invalid("method.knots", "`knots` and `elements` are both given")
                    .with_help("keep one of them"),
            );
        }
        given_knots(knots, model.domain)?;
    }
    let (key, what, instead) = match method {
        _ if method.space != Space::Galerkin => {
            ("space", format!("the {} space", method.space), "galerkin")
        }
        Method {
            nonlinear: Nonlinear::Quadrature,
            ..
        } => ("nonlinear", "nonlinear = \"quadrature\"".into(), "exact"),
        Method {
            start: Start::Interpolation,
            ..
        } => ("start", "start = \"interpolation\"".into(), "projection"),
        _ => return Ok(()),
    };
    let mesh = match model.breaks.first().filter(|_| method.knots.is_none()) {
        Some(point) => format!(
            "the repeated knot that a coefficient needs where it jumps or bends, at {} = {}",
            model.variables[0],
            brief(point.x)
        ),
        None if method.mesh == Mesh::Adaptive => "an adaptive mesh".into(),
        None => "a graded mesh".into(),
    };
    Err(Error::invalid(
        format!("method.{key}"),
        format!("{what} cannot take {mesh}"),
    )
    .with_help(format!("use {key} = \"{instead}\"")))
}

fn given_knots(knots: &[f64], [left, right]: [f64; 2]) -> Result<(), Error> {
    let refuse =
        |message: String, help: &str| Err(Error::invalid("method.knots", message).with_help(help));
    if let Some(index) = knots.iter().position(|knot| !knot.is_finite()) {
        return refuse(
            format!("knot {} is not finite", index + 1),
            "give finite numbers",
        );
    }
    let is_narrow =
        |pair: &[f64]| pair[1] - pair[0] <= NARROWEST * pair[0].abs().max(pair[1].abs());
    if let Some(index) = knots.windows(2).position(is_narrow) {
        let [before, knot] = [knots[index], knots[index + 1]].map(brief);
        return refuse(
            format!(
                "the knots do not increase at knot {}, where {knot} follows {before}",
                index + 2
            ),
            "list each element end once, in order; the solver repeats a knot where a coefficient jumps",
        );
    }
    let meets = |knot: Option<&f64>, end: f64| {
        knot.is_some_and(|knot| (knot - end).abs() <= AT_THE_END * (right - left))
    };
    let inner = knots
        .get(1..knots.len().saturating_sub(1))
        .unwrap_or_default();
    if meets(knots.first(), left)
        && meets(knots.last(), right)
        && inner.iter().all(|&knot| left < knot && knot < right)
    {
        return Ok(());
    }
    let found = match knots {
        [] => "there are no knots".into(),
        [first, ..] => format!(
            "the knots run from {} to {}",
            in_full(*first),
            in_full(knots[knots.len() - 1])
        ),
    };
    let [left, right] = [left, right].map(in_full);
    refuse(
        format!("{found}, and the domain from {left} to {right}"),
        "start at the left end and stop at the right, also on a periodic domain",
    )
}
