//! Whether a problem is usable, whatever the method.

use super::{require_positive, sample_times};
use crate::error::brief;
use crate::problem::End;
use crate::structure::values_at;
use crate::{Error, Problem, Variable, limits};

pub(crate) fn validate(problem: &Problem) -> Result<(), Error> {
    domain(problem.domain)?;
    require_positive("end_time", problem.end_time)?;
    frames(problem)?;
    coefficients(problem)?;
    End::BOTH
        .into_iter()
        .try_for_each(|end| conditions(problem, end))
}

fn domain([left, right]: [f64; 2]) -> Result<(), Error> {
    let ends = format!("[{}, {}]", brief(left), brief(right));
    let message = match right - left {
        _ if left.is_nan() || right.is_nan() => "an end of the domain is not a number (NaN)".into(),
        _ if left.is_infinite() || right.is_infinite() => format!("the domain {ends} is infinite"),
        0.0 => format!("the domain {ends} is empty"),
        ..0.0 => format!("the domain {ends} is reversed"),
        ..1e-30 | 1e30.. => {
            format!("the length of the domain {ends} is outside the range from 1e-30 to 1e30")
        }
        length if length < 1e-9 * left.abs() => {
            format!("the domain {ends} is too short for its distance from zero")
        }
        _ => return Ok(()),
    };
    Err(Error::invalid("domain", message).with_help("give two finite numbers, the smaller first"))
}

fn frames(problem: &Problem) -> Result<(), Error> {
    let count = problem.times.len();
    if count > limits::FRAMES {
        return Err(Error::invalid(
            "output.times",
            format!(
                "{count} frames are more than the limit of {}",
                limits::FRAMES
            ),
        ));
    }
    let run = 0.0..=problem.end_time * (1.0 + 1e-14);
    match problem.times.iter().find(|time| !run.contains(time)) {
        None => Ok(()),
        Some(&time) => Err(Error::invalid(
            "output.times",
            format!(
                "the time {} is not between 0 and `end_time` = {}",
                brief(time),
                brief(problem.end_time)
            ),
        )),
    }
}

fn coefficients(problem: &Problem) -> Result<(), Error> {
    let equation = &problem.equation;
    let nonlinear = equation.nonlinear.iter().map(|term| &term.coefficient);
    let mut all = equation
        .time
        .iter()
        .chain(&equation.linear)
        .chain(nonlinear);
    // The parser refuses such a term, but a program can put one in an equation's fields.
    if let Some(varying) = all.clone().find(|c| c.depends_on(Variable::X)) {
        let message = format!("the coefficient {varying} varies in x, which is not supported");
        return Err(
            Error::invalid("equation", message).with_help("a coefficient may depend on t alone")
        );
    }
    if !all.all(|c| c.evaluate(0.0, 0.0).is_finite()) {
        return Err(Error::invalid(
            "equation",
            "a coefficient of the equation is not finite at t = 0",
        ));
    }
    if equation
        .nonlinear
        .iter()
        .any(|term| !(2..=16).contains(&term.powers.iter().map(|&n| u64::from(n)).sum::<u64>()))
    {
        return Err(Error::invalid(
            "equation",
            "a nonlinear term must have from 2 to 16 factors",
        ));
    }
    if equation.time[0].is_zero() {
        return Err(Error::invalid(
            "equation",
            "the equation has no term in u_t itself, only in its x-derivatives, so it does not determine the mean of u",
        ));
    }
    let first = values_at(&equation.time, 0.0)[0];
    match sample_times(problem.end_time)
        .find(|&time| equation.time[0].evaluate(0.0, time) * first <= 0.0)
    {
        None => Ok(()),
        Some(time) => Err(Error::invalid(
            "equation",
            format!(
                "the coefficient of u_t vanishes by t = {}, so the equation does not determine u",
                brief(time)
            ),
        )),
    }
}

fn conditions(problem: &Problem, end: End) -> Result<(), Error> {
    let conditions = problem.boundary.at(end);
    for (index, condition) in conditions.iter().enumerate() {
        let fail = |message: String| Err(Error::invalid(condition.key(end), message));
        let name = format!("{} {}", end.name(), condition.name());
        if condition.derivative > 5 {
            return fail(format!(
                "{name} is a higher derivative than any equation has"
            ));
        }
        if conditions[..index]
            .iter()
            .any(|other| other.derivative == condition.derivative)
        {
            return fail(format!("{name} is given twice"));
        }
        let mut data = condition.data(end, problem)?.evaluator();
        let x = problem.domain[end as usize];
        if let Some(time) =
            sample_times(problem.end_time).find(|&time| !data.at(x, time).is_finite())
        {
            return fail(format!("{name} is not finite at t = {}", brief(time)));
        }
    }
    Ok(())
}
