//! The verdict on a coefficient that a boundary condition eliminates.

use knotwave_codegen::{Content, Rational};

use super::{Found, Judgement};
use crate::identify::{Candidate, Catalog, Comparison};
use crate::printed::Combination;

/// A boundary condition solved for one coefficient: a knot value set to zero.
///
/// Conditions are often combined, so only the right numbers in another order count as a fault.
pub(super) fn elimination(
    catalog: &mut Catalog,
    combination: &Combination,
    degree: usize,
) -> Option<Judgement<'static>> {
    let (printed, solved) = (&combination.printed, combination.knot());
    let first = combination.offsets.iter().copied().chain([solved]).min()?;
    let mut places: Vec<i64> = combination
        .offsets
        .iter()
        .chain([&solved])
        .map(|offset| offset - first)
        .collect();
    places.sort_unstable();
    let table = catalog
        .exact(&Content::KnotValues(degree).into())
        .filter(|_| degree > 2 && !printed.prefactor.open)?;
    (0..degree).find_map(|derivative| {
        let exact = &table.numerators[derivative * (degree + 1)..][..degree];
        let needed = (0..degree)
            .filter(|&i| !exact[i].is_zero())
            .map(|i| i as i64);
        needed.eq(places.iter().copied()).then_some(())?;
        let step =
            -Rational::from(&exact[(solved - first) as usize]).inv() / &printed.prefactor.value;
        let numerators: Vec<_> = combination
            .offsets
            .iter()
            .map(|offset| exact[(offset - first) as usize].clone())
            .collect();
        let expected: Vec<Rational> = numerators
            .iter()
            .map(|number| &step * &Rational::from(number))
            .collect();
        let values: Vec<Rational> = printed
            .entries
            .iter()
            .map(|entry| entry.value.exact.clone())
            .collect();
        let sorted = |numbers: &[Rational]| {
            let mut numbers = numbers.to_vec();
            numbers.sort();
            numbers
        };
        (sorted(&values) == sorted(&expected)).then_some(())?;
        let wrong = expected
            .into_iter()
            .enumerate()
            .filter(|(at, exact)| values[*at] != *exact)
            .collect();
        let comparison = Comparison {
            scale: Rational::one(),
            scaling: None,
            numerators,
            wrong,
            rounded: false,
            truncated: false,
        };
        let found = Some(Found::new(
            Candidate::knot_row(Content::KnotValues(degree), derivative),
            comparison,
            0.0,
        ));
        let notes =
            vec!["this is the knot value set to zero, and solved for one coefficient".to_owned()];
        Some(Judgement {
            printed: std::borrow::Cow::Owned(printed.clone()),
            found,
            notes,
        })
    })
}
