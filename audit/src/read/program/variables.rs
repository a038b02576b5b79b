//! The unknowns of a program, and polynomials in them.
//!
//! After `t = i / 100` and `s = 1 - t`, a polynomial in `t` and `s` is one in `t`, not in `i`. So a
//! linear assignment makes a new variable under the old one, and polynomials that meet are
//! rewritten in the nearest variable that both descend from.

use knotwave_codegen::Rational;

use crate::algebra::{self, Coefficients};

/// The longest line of descent. Past it, a variable starts anew, which keeps each search short.
const GENERATIONS: usize = 16;

/// A polynomial in one of the [`Variables`].
#[derive(Clone)]
pub(super) struct Polynomial {
    pub variable: usize,
    pub coefficients: Coefficients,
}

impl Polynomial {
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }
}

struct Variable {
    name: String,
    /// The variable as a linear function of another, unless nothing is known of it.
    definition: Option<Polynomial>,
}

#[derive(Default)]
pub(super) struct Variables(Vec<Variable>);

impl Variables {
    /// A new variable, as a polynomial in itself.
    pub fn add(&mut self, name: &str, definition: Option<Polynomial>) -> Polynomial {
        let is_near = |parent: &Polynomial| self.ancestors(parent.variable).count() < GENERATIONS;
        let definition = definition.filter(is_near);
        let name = name.to_owned();
        self.0.push(Variable { name, definition });
        Polynomial {
            variable: self.0.len() - 1,
            coefficients: vec![Rational::zero().into(), Rational::one().into()],
        }
    }

    pub fn name(&self, variable: usize) -> &str {
        &self.0[variable].name
    }

    /// The variable itself, then each that it descends from.
    fn ancestors(&self, variable: usize) -> impl Iterator<Item = usize> {
        let parent = |&own: &usize| Some(self.0[own].definition.as_ref()?.variable);
        std::iter::successors(Some(variable), parent)
    }

    /// The unknown that a variable descends from.
    pub fn root(&self, variable: usize) -> usize {
        self.ancestors(variable).last().unwrap_or(variable)
    }

    /// The nearest variable that all of `variables` descend from.
    pub fn common(&self, mut variables: impl Iterator<Item = usize>) -> Option<usize> {
        let first = variables.next()?;
        variables.try_fold(first, |common, next| {
            let mut own = self.ancestors(common);
            own.find(|&ancestor| self.ancestors(next).any(|other| other == ancestor))
        })
    }

    /// The coefficients of a polynomial in a variable that its own descends from.
    pub fn rewritten(&self, polynomial: &Polynomial, ancestor: usize) -> Option<Coefficients> {
        let (mut variable, mut coefficients) =
            (polynomial.variable, polynomial.coefficients.clone());
        while variable != ancestor {
            let definition = self.0[variable].definition.as_ref()?;
            coefficients = algebra::compose(&coefficients, &definition.coefficients)?;
            variable = definition.variable;
        }
        Some(coefficients)
    }
}
