//! Against B-splines that are evaluated in floating point, one global function at a time.

use knotwave_codegen::{Basis, Content, Element, Evaluation, Form, Normalization, Rational};
use proptest::prelude::*;

use super::{any_basis, any_evaluation, basis, config, form, table};
use crate::quadrature::gauss_rule;

/// B-splines of one degree, by their definition.
struct Splines {
    knots: Vec<f64>,
    degree: usize,
}

impl Splines {
    fn new(basis: &Basis) -> Self {
        Self {
            knots: basis
                .knots()
                .values()
                .iter()
                .map(Rational::to_f64)
                .collect(),
            degree: basis.degree(),
        }
    }

    fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The ends of each non-empty span of the domain.
    fn spans(&self) -> Vec<[f64; 2]> {
        let pairs = self.knots[self.degree..=self.count()].windows(2);
        pairs
            .filter(|t| t[0] < t[1])
            .map(|t| [t[0], t[1]])
            .collect()
    }

    /// Derivative `d` at `x` of function `i` of degree `p`, on the span that starts at `left`.
    fn value(&self, i: usize, p: usize, d: usize, left: f64, x: f64) -> f64 {
        let t = &self.knots;
        if p == 0 {
            return f64::from(d == 0 && t[i] == left && t[i + 1] > left);
        }
        let term = |j: usize| match t[j + p] - t[j] {
            0.0 => 0.0,
            length => self.value(j, p - 1, d.saturating_sub(1), left, x) / length,
        };
        match d {
            0 => (x - t[i]) * term(i) + (t[i + p + 1] - x) * term(i + 1),
            _ => p as f64 * (term(i) - term(i + 1)),
        }
    }

    /// That of every function, or of those whose support holds the span.
    fn values(&self, d: usize, left: f64, x: f64, is_global: bool) -> Vec<f64> {
        let is_there = |i: usize| self.knots[i] <= left && left < self.knots[i + self.degree + 1];
        let functions = (0..self.count()).filter(|&i| is_global || is_there(i));
        functions
            .map(|i| self.value(i, self.degree, d, left, x))
            .collect()
    }
}

/// The terms of the form's Gauss rule or jump on some spans, each as a whole table.
fn terms(form: &Form, factors: &[&Splines], spans: &[[f64; 2]], is_global: bool) -> Vec<Vec<f64>> {
    let mut terms = Vec::new();
    for &[a, b] in spans {
        let points: Vec<_> = match form.evaluation() {
            Evaluation::Jump => vec![(a, -1.0), (b, 1.0)],
            Evaluation::Integral => gauss_rule(form.degrees().iter().sum::<usize>() / 2 + 1)
                .map(|(x, weight)| (a + (b - a) * (x + 1.0) / 2.0, (b - a) * weight / 2.0))
                .collect(),
        };
        for (x, weight) in points {
            let mut products = vec![weight];
            for (splines, d) in factors.iter().zip(form.derivatives()) {
                let values = splines.values(d, a, x, is_global);
                let times = |product: f64| values.iter().map(move |value| product * value);
                products = products.into_iter().flat_map(times).collect();
            }
            terms.push(products);
        }
    }
    terms
}

#[track_caller]
fn assert_is_sum(found: &[f64], terms: &[Vec<f64>]) {
    let scale = terms.iter().flatten().fold(0.0, |max, x| x.abs().max(max));
    assert_eq!(found.len(), terms[0].len());
    for (position, value) in found.iter().enumerate() {
        let sum: f64 = terms.iter().map(|term| term[position]).sum();
        assert!((value - sum).abs() <= 1e-12 * scale, "{value} and {sum}");
    }
}

fn assert_form_agrees(form: &Form, basis: &Basis, factors: &[&Splines]) {
    let spans = Splines::new(basis).spans();
    assert_eq!(basis.elements().len(), spans.len());
    for (element, span) in basis.elements().zip(&spans) {
        assert_eq!(element.interval().map(|end| end.to_f64()), *span);
        let local = table(Content::FormOn(form.clone(), element));
        assert_eq!(local.h_power(), 0);
        assert_is_sum(&local.values(), &terms(form, factors, &[*span], false));
    }
    if factors.len() <= 3 {
        let global = table(Content::Global(form.clone(), basis.clone()));
        assert_is_sum(&global.values(), &terms(form, factors, &spans, true));
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn any_form_on_any_knots_agrees_with_gauss_quadrature(
        basis in any_basis(),
        orders in prop::collection::vec(0..=2_usize, 1..=5),
        evaluation in any_evaluation(),
    ) {
        let form = form(evaluation, orders.iter().map(|&d| (basis.degree(), d)));
        assert_form_agrees(&form, &basis, &vec![&Splines::new(&basis); orders.len()]);
    }

    #[test]
    fn shape_functions_and_values_are_those_of_the_definition(basis in any_basis()) {
        let (splines, p) = (Splines::new(&basis), basis.degree());
        for (element, [a, b]) in basis.elements().zip(splines.spans()) {
            let of = |content: Content| table(content.on(element.clone()).unwrap()).values();
            for (content, x) in [(Content::KnotValues(p), a), (Content::MidpointValues(p), (a + b) / 2.0)] {
                for (d, row) in of(content).chunks(p + 1).enumerate() {
                    assert_is_sum(row, &[splines.values(d, a, x, false)]);
                }
            }
            let horner = |phi: &[f64]| phi.iter().rfold(0.0, |sum, c| sum * 0.3 + c);
            let found: Vec<_> = of(Content::ShapeFunctions(p)).chunks(p + 1).map(horner).collect();
            let every = splines.values(0, a, a + 0.3 * (b - a), true);
            assert_is_sum(&found, &[every[element.first_function(p)..][..=p].to_vec()]);
        }
    }
}

#[test]
fn a_factor_of_another_degree_has_the_documented_knots() {
    // Clamped on the left, open on the right, and with a triple knot inside.
    let cubic = basis("0 0 0 0 1 2.5 2.5 2.5 3 4 6 6.5 8", 3);
    for (degree, knots) in [
        (0, "0 1 2.5 3 4"),
        (1, "0 0 1 2.5 2.5 3 4 6"),
        (2, "0 0 0 1 2.5 2.5 2.5 3 4 6 6.5"),
        (5, "0 0 0 0 0 0 1 2.5 2.5 2.5 3 4 6 6.5 8 9.5 11"),
    ] {
        let (other, own) = (Splines::new(&basis(knots, degree)), Splines::new(&cubic));
        for evaluation in [Evaluation::Integral, Evaluation::Jump] {
            let form = form(evaluation, [(degree, 0), (3, 1), (degree, 0)]);
            assert_form_agrees(&form, &cubic, &[&other, &own, &other]);
        }
    }
}

#[test]
fn clamped_elements_are_the_left_end_of_an_open_uniform_vector() {
    for degree in 2..=6 {
        let knots = (0..4 * degree).map(|k: usize| 0.25 * k.saturating_sub(degree) as f64);
        let knots = knots.collect();
        let splines = Splines { knots, degree };
        let form = Form::integral(degree, &[1, 2]).unwrap();
        assert_eq!(Element::clamped_end(degree).len(), degree - 1);
        for (element, span) in Element::clamped_end(degree).zip(splines.spans()) {
            let reference = table(Content::FormOn(form.clone(), element));
            let scale = 0.25_f64.powi(reference.h_power());
            let found: Vec<_> = reference.values().iter().map(|x| x * scale).collect();
            assert_is_sum(&found, &terms(&form, &[&splines; 2], &[span], false));
        }
    }
}

#[test]
fn the_kernel_is_the_centred_b_spline() {
    for degree in 0..=9 {
        let half = (degree + 1) as f64 / 2.0;
        let knots = (0..degree + 2).map(|k| k as f64 - half).collect();
        let splines = Splines { knots, degree };
        let kernel = Content::Kernel(degree).table(Normalization::Unit).unwrap();
        assert_eq!(kernel.shape(), [degree / 2 + 1, degree + 1]);
        for (inwards, piece) in kernel.values().chunks(degree + 1).rev().enumerate() {
            let end = half - inwards as f64;
            for x in [end - 0.45, end - 0.2] {
                let powers = piece.iter().zip(0..).map(|(c, n)| vec![c * x.powi(n)]);
                let expected = splines.value(0, degree, 0, end - 1.0, x);
                assert_is_sum(&[expected], &powers.collect::<Vec<_>>());
            }
        }
    }
}
