//! The integrals and jumps of some degrees.

use knotwave_codegen::{Evaluation, Factor, Form};

use crate::limits::DEGREE;
use crate::printed::unravel;

pub(super) fn form(
    evaluation: Evaluation,
    degrees: &[usize],
    derivatives: &[usize],
) -> Option<Form> {
    let factors = degrees
        .iter()
        .zip(derivatives)
        .map(|(&degree, &derivative)| Factor { degree, derivative });
    Form::new(evaluation, factors).ok()
}

/// Every integral and jump of these degrees, up to the derivative order that `budget` forms allow.
pub(super) fn forms(degrees: &[usize], budget: usize) -> impl Iterator<Item = Form> {
    let exists = form(Evaluation::Integral, degrees, &vec![0; degrees.len()]).is_some();
    let orders = |most: usize| -> Vec<usize> {
        let each = degrees.iter().map(|&degree| degree.min(most) + 1);
        each.collect()
    };
    let count = |orders: &[usize]| orders.iter().product::<usize>();
    let within = (0..=DEGREE).rev().map(orders).filter(|_| exists);
    let orders = within
        .into_iter()
        .find(|orders| 2 * count(orders) <= budget);
    let pairs = orders.into_iter().flat_map(move |orders| {
        let count = count(&orders);
        (0..2 * count).map(move |at| (at < count, unravel(at % count, &orders)))
    });
    pairs.filter_map(move |(is_integral, derivatives)| match is_integral {
        true => form(Evaluation::Integral, degrees, &derivatives),
        false => form(Evaluation::Jump, degrees, &derivatives),
    })
}
