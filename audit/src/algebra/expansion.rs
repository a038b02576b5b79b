//! Multiplies a sum out into a polynomial in one variable.

use knotwave_codegen::Rational;

use super::{BITS, Symbol, Term, bits};
use crate::lex::Value;
use crate::limits;

/// A polynomial, lowest power first. It is never empty, and has no leading zeros.
pub(crate) type Coefficients = Vec<Value>;

/// Gives each symbol as a polynomial.
pub(crate) type Meaning<'m> = dyn Fn(&Symbol) -> Option<Coefficients> + 'm;

/// The coefficients of a sum, with the element width as 1. Rounded decimals keep their uncertainty.
pub(crate) fn expand(sum: &[Term], meaning: &Meaning) -> Option<Coefficients> {
    let mut total = vec![Rational::zero().into()];
    for term in sum {
        (!term.opaque).then_some(())?;
        let mut product = vec![term.value.clone().settled()];
        for power in &term.symbols {
            product = multiply(product, meaning(&power.symbol)?, power.exponent)?;
        }
        for group in &term.groups {
            product = multiply(product, expand(&group.sum, meaning)?, group.exponent)?;
        }
        total = add(total, product)?;
    }
    Some(total)
}

/// The polynomial `outer` with `inner` in the place of its variable, by Horner's rule.
pub(crate) fn compose(outer: &[Value], inner: &[Value]) -> Option<Coefficients> {
    let mut coefficients = outer.iter().rev().map(|value| vec![value.clone()]);
    let first = coefficients.next()?;
    coefficients.try_fold(first, |sum, next| {
        add(multiply(sum, inner.to_vec(), 1)?, next)
    })
}

/// A polynomial with `1 − x` in the place of its variable `x`.
pub(crate) fn reflect(polynomial: &[Value]) -> Option<Coefficients> {
    compose(polynomial, &[1, -1].map(|n| Rational::from(n).into()))
}

fn add(mut total: Coefficients, part: Coefficients) -> Option<Coefficients> {
    total.resize(total.len().max(part.len()), Rational::zero().into());
    for (sum, part) in total.iter_mut().zip(part) {
        sum.unit += part.unit;
        sum.exact += part.exact;
    }
    while total.len() > 1 && total.pop_if(|last| last.exact.is_zero()).is_some() {}
    (size(&total) <= BITS).then_some(total)
}

fn size(polynomial: &[Value]) -> u64 {
    let sizes = polynomial.iter().map(|value| bits(&value.exact));
    sizes.max().unwrap_or(0)
}

/// `product` times the power `exponent` of `by`, which for a constant may be negative.
fn multiply(
    mut product: Coefficients,
    mut by: Coefficients,
    exponent: i32,
) -> Option<Coefficients> {
    if exponent < 0 {
        let constant = by.pop().filter(|_| by.is_empty())?;
        by = vec![Term::number(constant, 0..0).raised(-1)?.value];
    }
    let times = exponent.unsigned_abs() as usize;
    let degree = product.len() - 1 + times * by.len().checked_sub(1)?;
    if degree.max(times) > limits::DEGREE || size(&product) + size(&by) * times as u64 > BITS {
        return None;
    }
    let spread = |own: &Value, by: &Value| match own.unit > 0.0 {
        true => own.unit * by.to_f64().abs(),
        false => 0.0,
    };
    for _ in 0..times {
        let mut next: Coefficients = vec![Rational::zero().into(); product.len() + by.len() - 1];
        for (i, left) in product.iter().enumerate() {
            for (j, right) in by.iter().enumerate().filter(|_| !left.exact.is_zero()) {
                next[i + j].exact += &left.exact * &right.exact;
                next[i + j].unit += spread(left, right) + spread(right, left);
            }
        }
        product = next;
    }
    Some(product)
}
