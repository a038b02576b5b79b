//! Arrays of exact fractions over one denominator.

mod rounding;

pub use rounding::nearest_double;

use crate::{Integer, Rational};

/// An array of exact fractions, held as integers over their least common denominator.
///
/// Entries are stored row by row: the last index runs fastest. For a [`Form`](crate::Form),
/// index 0 is the test function. On an element of width `h`, multiply by `h` to the power
/// [`Table::h_power`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Table {
    shape: Vec<usize>,
    numerators: Vec<Integer>,
    denominator: Integer,
    h_power: i32,
}

impl Table {
    /// Brings `numerators / denominator`, with a positive denominator, to lowest terms.
    pub(crate) fn new(
        shape: Vec<usize>,
        mut numerators: Vec<Integer>,
        mut denominator: Integer,
        h_power: i32,
    ) -> Self {
        debug_assert_eq!(shape.iter().product::<usize>(), numerators.len());
        reduce(&mut numerators, &mut denominator);
        Self {
            shape,
            numerators,
            denominator,
            h_power,
        }
    }

    /// Puts fractions over their least common denominator, for a table that `h` does not scale.
    ///
    /// Each comes with its position in storage order, and the other entries are zero.
    pub(crate) fn from_fractions<'a>(
        shape: Vec<usize>,
        entries: impl Iterator<Item = (usize, &'a Rational)> + Clone,
    ) -> Self {
        let entries = entries.filter(|(_, entry)| !entry.is_zero());
        let mut denominator = Integer::one();
        for (_, entry) in entries.clone() {
            let own = entry.denominator_ref();
            let missing = own / &own.gcd(&(&denominator % own));
            if !missing.is_one() {
                denominator *= missing;
            }
        }
        let mut numerators = vec![Integer::zero(); shape.iter().product()];
        for (position, entry) in entries {
            numerators[position] = &denominator / entry.denominator_ref() * entry.numerator_ref();
        }
        Self {
            shape,
            numerators,
            denominator,
            h_power: 0,
        }
    }

    /// The extent of each index.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The entries times [`Table::denominator`], row by row.
    pub fn numerators(&self) -> &[Integer] {
        &self.numerators
    }

    /// The least common denominator of the entries, which is positive.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The power of the element width that scales the table.
    pub fn h_power(&self) -> i32 {
        self.h_power
    }

    /// The entry at `index`, counted from zero, in lowest terms.
    ///
    /// # Panics
    ///
    /// If `index` lies outside [`Table::shape`].
    pub fn entry(&self, index: &[usize]) -> Rational {
        assert!(
            index.len() == self.shape.len() && index.iter().zip(&self.shape).all(|(i, n)| i < n),
            "index {index:?} is outside a table of shape {:?}",
            self.shape
        );
        self.fraction(&self.numerators[offset(&self.shape, index)])
    }

    /// Every entry in lowest terms, row by row.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Rational> {
        self.numerators.iter().map(|n| self.fraction(n))
    }

    /// Every entry as the nearest double, row by row.
    pub fn values(&self) -> Vec<f64> {
        self.numerators
            .iter()
            .map(|numerator| nearest_double(numerator, &self.denominator))
            .collect()
    }

    /// Whether the nearest double to some entry is an infinity.
    pub(crate) fn overflows(&self) -> bool {
        let safe_bits = self.denominator.significant_bits() + (f64::MAX_EXP - 2) as u64;
        self.numerators.iter().any(|numerator| {
            numerator.significant_bits() > safe_bits
                && nearest_double(numerator, &self.denominator).is_infinite()
        })
    }

    fn fraction(&self, numerator: &Integer) -> Rational {
        if numerator.is_zero() {
            return Rational::zero();
        }
        Rational::new(numerator.clone(), self.denominator.clone())
    }
}

/// Divides the numerators and their positive denominator by the greatest common divisor of all.
pub(crate) fn reduce(numerators: &mut [Integer], denominator: &mut Integer) {
    // Neighbouring entries share most of their factors, and entries along a diagonal few. Starting
    // from the sum of those leaves a short divisor for the rest.
    let diagonal = numerators.iter().step_by(numerators.len().isqrt() + 1);
    let mut common = denominator.gcd(&diagonal.fold(Integer::zero(), |sum, n| sum + n));
    for numerator in &*numerators {
        if common.is_one() {
            return;
        }
        let remainder = numerator % &common;
        if !remainder.is_zero() {
            common = common.gcd(&remainder);
        }
    }
    if !common.is_one() {
        *denominator /= &common;
        for numerator in numerators {
            *numerator /= &common;
        }
    }
}

/// The position of `index` among entries stored row by row.
pub(crate) fn offset(shape: &[usize], index: &[usize]) -> usize {
    index.iter().zip(shape).fold(0, |sum, (i, n)| sum * n + i)
}

/// Moves `index` to the next entry in storage order, and from the last to the first.
pub(crate) fn advance(shape: &[usize], index: &mut [usize]) {
    for (i, &extent) in index.iter_mut().zip(shape).rev() {
        *i += 1;
        if *i < extent {
            return;
        }
        *i = 0;
    }
}
