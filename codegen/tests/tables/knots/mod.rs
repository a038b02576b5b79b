//! Tables on given knots, at clamped ends and of the Bernstein polynomials.

mod de_boor;
mod identities;
mod refusals;
mod uniform;

use knotwave_codegen::{
    Basis, Content, Evaluation, Factor, Form, Knots, Normalization, Rational, Table,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(10),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn basis(knots: &str, degree: usize) -> Basis {
    Basis::new(knots.parse().unwrap(), degree).unwrap()
}

fn table(content: Content) -> Table {
    content.table(Normalization::Unit).unwrap()
}

fn entries(content: Content) -> Vec<Rational> {
    table(content).entries().collect()
}

/// Degrees up to 4 on uneven fractions, with every multiplicity, and ends clamped or not.
fn any_basis() -> impl Strategy<Value = Basis> {
    let runs = prop::collection::vec((1..=9_i64, 1..=4_i64, 0..=4_usize), 2..=8);
    (0..=4_usize, runs).prop_filter_map("no element", |(degree, runs)| {
        let (mut knot, mut knots) = (Rational::from(-3), Vec::new());
        for (above, below, repeats) in runs {
            knot += Rational::new(above, below);
            knots.extend(vec![knot.clone(); repeats % (degree + 1) + 1]);
        }
        Basis::new(Knots::new(knots).unwrap(), degree).ok()
    })
}

fn any_evaluation() -> impl Strategy<Value = Evaluation> {
    prop::sample::select(&[Evaluation::Integral, Evaluation::Jump])
}

fn form(evaluation: Evaluation, factors: impl IntoIterator<Item = (usize, usize)>) -> Form {
    let factors = factors.into_iter();
    let factors = factors.map(|(degree, derivative)| Factor { degree, derivative });
    Form::new(evaluation, factors).unwrap()
}
