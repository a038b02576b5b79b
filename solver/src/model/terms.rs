//! One real equation, sorted by how its terms are stepped.

use crate::expression::{Expression, Leaf, Variable};

/// `Σ mass · ∂ₜ + Σ linear + Σ nonlinear = source`. Like terms are collected, and none is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    /// The terms in a time derivative: each stands for `coefficient · ∂ₓᵏ ∂ₜ w`.
    pub mass: Vec<Linear>,
    pub linear: Vec<Linear>,
    pub nonlinear: Vec<Product>,
    /// A function of `x` and `t`.
    pub source: Option<Expression>,
}

/// `coefficient · ∂ₓᵏ w`, for one component `w`.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub component: usize,
    pub order: usize,
    /// A function of `x` and `t`.
    pub coefficient: Expression,
}

/// `coefficient · Π factors`.
#[derive(Clone, Debug)]
pub(crate) struct Product {
    /// A function of `x` and `t`.
    pub coefficient: Expression,
    /// Each is a leaf, or a function of leaves that does not multiply out, such as `sin(u)`. A power
    /// repeats its factor. They go by increasing order of their highest derivative.
    pub factors: Vec<Expression>,
}

impl Linear {
    /// The term as one expression, without any time derivative.
    pub fn expression(&self) -> Expression {
        self.coefficient.clone() * Leaf::new(self.component, self.order).into()
    }
}

impl Product {
    /// The term as one expression.
    pub fn expression(&self) -> Expression {
        let product = self.factors.iter().cloned().reduce(|a, b| a * b);
        self.coefficient.clone() * product.unwrap_or(1.0.into())
    }

    /// The highest derivative in any factor.
    pub fn order(&self) -> usize {
        let leaves = self.factors.iter().flat_map(Expression::leaves);
        leaves.map(|leaf| leaf.order).max().unwrap_or(0)
    }

    /// If the term is `a(t) wᵐ wₓ`: the component `w`, and the power `m + 1` in its flux.
    pub fn flux_power(&self) -> Option<(usize, usize)> {
        let (last, others) = self.factors.split_last()?;
        let slope = last.as_leaf().filter(|leaf| leaf.order == 1)?;
        let value = Some(Leaf::new(slope.component, 0));
        let is_flux = others.iter().all(|factor| factor.as_leaf() == value)
            && !self.coefficient.depends_on(Variable::X);
        is_flux.then_some((slope.component, self.factors.len()))
    }
}

impl Terms {
    /// The highest derivative in any linear term, or on a time derivative.
    pub fn linear_order(&self) -> usize {
        let terms = self.mass.iter().chain(&self.linear);
        terms.map(|term| term.order).max().unwrap_or(0)
    }

    /// The highest derivative on a time derivative.
    pub fn mass_order(&self) -> usize {
        self.mass.iter().map(|term| term.order).max().unwrap_or(0)
    }

    /// The coefficients of every term but the source.
    pub fn coefficients(&self) -> impl Iterator<Item = &Expression> {
        let linear = self.mass.iter().chain(&self.linear);
        let nonlinear = self.nonlinear.iter().map(|term| &term.coefficient);
        linear.map(|term| &term.coefficient).chain(nonlinear)
    }

    /// The terms that hold the solution but no time derivative, as one expression.
    pub fn left_side(&self) -> Expression {
        let linear = self.linear.iter().map(Linear::expression);
        linear
            .chain(self.nonlinear.iter().map(Product::expression))
            .sum()
    }

    /// The same less the source.
    pub fn residual(&self) -> Expression {
        let source = self.source.iter().map(|source| -source.clone());
        std::iter::once(self.left_side()).chain(source).sum()
    }
}
