//! B-splines on one element: their shape functions, and the exact tables of their products.

mod assembly;
mod form;
mod integration;
mod normalization;
mod recurrence;
mod shapes;
mod uniform;

use numerica::domains::RingOps;
use numerica::domains::integer::Z;

pub(crate) use assembly::{global_shape, global_table};
pub use form::{Evaluation, Factor, Form};
pub(crate) use integration::element_table;
pub use normalization::Normalization;
pub(crate) use recurrence::Recurrence;
pub(crate) use shapes::{Point, Shapes};
pub(crate) use uniform::kernel;
pub use uniform::{knot_values, shape_functions};

use crate::Integer;

/// `Integer::factorial` leaves 21! to 33! in a representation that compares unequal to the same
/// number from arithmetic.
fn factorial(n: usize) -> Integer {
    (1..=n).fold(Integer::one(), |product, k| product * Integer::from(k))
}

/// For `n` up to one more than the highest degree, which keeps every step within a machine word.
fn binomial(n: usize, k: usize) -> Integer {
    let steps = 0..k as u64;
    Integer::from(steps.fold(1, |product, i| product * (n as u64 - i) / (i + 1)))
}

/// The sum of products, as far as the shorter list goes.
fn dot(left: &[Integer], right: &[Integer]) -> Integer {
    let mut sum = Integer::zero();
    for (a, b) in left.iter().zip(right) {
        Z.add_mul_assign(&mut sum, a, b);
    }
    sum
}
