//! What follows from the form of a model: its orders, and whether it is of the KdV family.

use crate::diagnostics::Conserved;
use crate::expression::{Expression, Variable};
use crate::model::{Linear, Model, Product, Terms};

impl Model {
    /// The highest derivative in any linear term, or on a time derivative.
    pub(crate) fn linear_order(&self) -> usize {
        self.terms().map(Terms::linear_order).max().unwrap_or(0)
    }

    /// The highest derivative in any nonlinear term.
    pub(crate) fn nonlinear_order(&self) -> usize {
        let terms = self.terms().flat_map(|terms| &terms.nonlinear);
        terms.map(Product::order).max().unwrap_or(0)
    }

    /// Whether any term but a source holds this coordinate.
    pub fn varies_in(&self, variable: Variable) -> bool {
        let products = self.terms().flat_map(|terms| &terms.nonlinear);
        let mut parts = (self.terms().flat_map(Terms::coefficients))
            .chain(products.flat_map(|term| &term.factors));
        parts.any(|part| part.depends_on(variable))
    }

    /// Whether `M` or `L` changes in time, so that their factors cannot be kept.
    pub(crate) fn linear_terms_vary(&self) -> bool {
        let mut terms = self
            .terms()
            .flat_map(|terms| terms.mass.iter().chain(&terms.linear));
        terms.any(|term| term.coefficient.depends_on(Variable::T))
    }

    /// The components of the fields, which come before those of their time derivatives.
    pub(crate) fn field_components(&self) -> usize {
        self.fields
            .iter()
            .map(|field| field.components().len())
            .sum()
    }

    /// For one real polynomial equation with coefficients free of `x`, which of mass, momentum and
    /// energy a periodic solution keeps. Its form tells, with no trial.
    pub(crate) fn kdv_laws(&self) -> Option<Conserved> {
        let [component] = &self.components[..] else {
            return None;
        };
        let Terms {
            mass: time,
            linear,
            nonlinear,
            source,
        } = &component.equation;
        let mut factors = nonlinear.iter().flat_map(|term| &term.factors);
        if self.varies_in(Variable::X) || !factors.all(|factor| factor.as_leaf().is_some()) {
            return None;
        }
        let is_constant = |coefficient: &Expression| coefficient.as_constant().is_some();
        let all_of_parity =
            |terms: &[Linear], parity| terms.iter().all(|term| term.order % 2 == parity);
        // M u_t + (δH/δu)ₓ = 0 with M symmetric keeps ∫u, ∫u M u and, if autonomous, H.
        let mass = source.is_none()
            && linear.iter().all(|term| term.order > 0)
            && time.iter().all(|term| is_constant(&term.coefficient))
            && nonlinear.iter().all(|term| term.flux_power().is_some());
        let momentum = mass && all_of_parity(time, 0) && all_of_parity(linear, 1);
        Some(Conserved {
            mass,
            momentum,
            energy: momentum && !self.varies_in(Variable::T),
        })
    }

    /// Whether it is of the KdV family, and keeps all three.
    pub(crate) fn is_hamiltonian_kdv(&self) -> bool {
        self.kdv_laws().is_some_and(|laws| laws.energy)
    }

    /// Whether a nonlinear term holds an equation's highest derivative, of second order or more
    /// beyond its time derivative's. Taken explicitly, it would limit the step to `h²` or less.
    pub(crate) fn has_stiff_nonlinear_term(&self) -> bool {
        self.terms().any(|terms| {
            let order = terms.nonlinear.iter().map(Product::order).max();
            order.is_some_and(|order| order >= terms.linear_order().max(terms.mass_order() + 2))
        })
    }

    /// Whether every equation that has a derivative in `x` diffuses its own component, so that
    /// short waves die out and a sudden change leaves only a widening layer.
    pub(crate) fn is_diffusive(&self) -> bool {
        let kinds = self.terms().enumerate().filter_map(|(component, terms)| {
            let left_side = terms.left_side();
            left_side.leaves().find(|leaf| leaf.order > 0)?;
            let mut own = left_side
                .leaves()
                .filter(|leaf| leaf.component == component);
            Some(own.any(|leaf| leaf.order % 2 == 0 && leaf.order > terms.mass_order()))
        });
        kinds.reduce(|all, diffuses| all && diffuses) == Some(true)
    }

    /// Whether a shifted solution is a solution too, with the same invariants.
    pub(crate) fn is_translation_invariant(&self) -> bool {
        let densities = self.densities.iter().map(|density| &density.terms);
        let mut all = self.terms().chain(densities);
        self.is_periodic()
            && !self.varies_in(Variable::X)
            && !all.any(|terms| terms.residual().depends_on(Variable::X))
    }

    /// Whether the user has given a density.
    pub(crate) fn has_given_densities(&self) -> bool {
        self.densities.iter().any(|density| density.is_given)
    }
}
