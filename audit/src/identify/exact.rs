//! The exact entries of a candidate, with its polynomials rewritten as they are printed.

use knotwave_codegen::{Integer, Rational, Table, nearest_double};

use crate::algebra::{compose, reflect};
use crate::lex::Value;

/// Integers over one positive denominator, row by row.
pub(crate) struct Exact {
    pub shape: Vec<usize>,
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
    /// The nearest doubles.
    pub values: Vec<f64>,
}

/// How a table of polynomials in `ξ` is rewritten: in another variable `x`, and differentiated.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Recast {
    /// `ξ = origin + slope · x` in the first row.
    pub origin: Rational,
    pub slope: Rational,
    /// Whether the origin grows by 1 with each row, as it does along the pieces of one spline.
    pub is_piecewise: bool,
    pub derivative: usize,
    /// Whether the same coefficients in powers of `1 − x` follow, as a second table.
    pub with_mirror: bool,
}

impl Recast {
    /// Whether the polynomials are the functions themselves, in `ξ`.
    pub fn is_plain(&self) -> bool {
        self.derivative == 0 && self.origin.is_zero() && self.slope.is_one()
    }
}

impl Exact {
    pub fn new(table: &Table) -> Self {
        Self {
            shape: table.shape().to_vec(),
            numerators: table.numerators().to_vec(),
            denominator: table.denominator().clone(),
            values: table.values(),
        }
    }

    pub fn entry(&self, place: usize) -> Rational {
        Rational::new(self.numerators[place].clone(), self.denominator.clone())
    }

    /// These polynomials, one to a row, rewritten.
    pub fn recast(&self, recast: &Recast) -> Option<Self> {
        let &[rows, size] = self.shape.as_slice() else {
            return None;
        };
        let columns = size.checked_sub(recast.derivative)?;
        let (mut entries, mut mirrored) = (Vec::new(), Vec::new());
        for row in 0..rows {
            let own: Vec<Value> = (0..size)
                .map(|n| self.entry(row * size + n).into())
                .collect();
            let origin = &recast.origin + &Rational::from(row * usize::from(recast.is_piecewise));
            let mut polynomial = compose(&own, &[origin.into(), recast.slope.clone().into()])?;
            for _ in 0..recast.derivative {
                let terms = polynomial.iter().enumerate().skip(1);
                let terms = terms.map(|(n, value)| (&value.exact * &Rational::from(n)).into());
                polynomial = terms.chain([Rational::zero().into()]).collect();
            }
            let padded = |polynomial: Vec<Value>| {
                let exact = polynomial.into_iter().map(|value| value.exact);
                exact
                    .chain(std::iter::repeat(Rational::zero()))
                    .take(columns)
            };
            if recast.with_mirror {
                mirrored.extend(padded(reflect(&polynomial)?));
            }
            entries.extend(padded(polynomial));
        }
        entries.extend(mirrored);
        let lcm = |lcm: Integer, entry: &Rational| lcm.lcm(entry.denominator_ref());
        let denominator = entries.iter().fold(Integer::one(), lcm);
        let scaled =
            |entry: &Rational| entry.numerator_ref() * &denominator / entry.denominator_ref();
        let numerators: Vec<Integer> = entries.iter().map(scaled).collect();
        Some(Self {
            shape: vec![entries.len() / columns.max(1), columns],
            values: numerators
                .iter()
                .map(|n| nearest_double(n, &denominator))
                .collect(),
            numerators,
            denominator,
        })
    }
}
