//! Exact identities: Bézier extraction, and Boehm's knot insertion.

use knotwave_codegen::{Basis, Content, Element, Form, Integer, Knots, Rational};
use proptest::prelude::*;

use super::{any_basis, any_evaluation, config, entries, form};

/// `left · middle · rightᵀ`, for matrices stored row by row. `middle` has `columns` columns.
fn sandwich(
    left: &[Rational],
    middle: &[Rational],
    right: &[Rational],
    columns: usize,
) -> Vec<Rational> {
    let dot = |a: &[Rational], b: &[Rational]| {
        let products = a.iter().zip(b).map(|(a, b)| a * b);
        products.fold(Rational::zero(), |sum, product| sum + product)
    };
    let times_middle = |row| middle.chunks(columns).map(|m| dot(m, row)).collect();
    let inner: Vec<Vec<_>> = right.chunks(columns).map(times_middle).collect();
    let rows = left.chunks(middle.len() / columns);
    rows.flat_map(|row| inner.iter().map(move |column| dot(row, column)))
        .collect()
}

/// The basis with one more knot, and the matrix whose row `i` is old function `i` in the new ones.
fn insert(basis: &Basis, knot: &Rational) -> Option<(Basis, Vec<Rational>)> {
    let (t, p) = (basis.knots().values(), basis.degree());
    let mut finer = t.to_vec();
    finer.insert(t.partition_point(|other| other <= knot), knot.clone());
    let finer = Basis::new(Knots::new(finer).unwrap(), p).ok()?;
    let share = |i: usize| match () {
        _ if t[i + p] <= *knot => Rational::one(),
        _ if t[i] >= *knot => Rational::zero(),
        _ => (knot - &t[i]) / (&t[i + p] - &t[i]),
    };
    let count = t.len() - p - 1;
    let mut matrix = vec![Rational::zero(); count * (count + 1)];
    for (i, row) in matrix.chunks_mut(count + 1).enumerate() {
        (row[i], row[i + 1]) = (share(i), Rational::one() - share(i + 1));
    }
    Some((finer, matrix))
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn an_element_table_is_the_bernstein_table_between_extraction_matrices(
        basis in any_basis(),
        test in (0..=4_usize, 0..=2_usize),
        order in 0..=3_usize,
        evaluation in any_evaluation(),
    ) {
        let p = basis.degree();
        let form = form(evaluation, [test, (p, order)]);
        let bernstein = entries(Content::FormOn(form.clone(), Element::bernstein()));
        for element in basis.elements() {
            let [a, b] = element.interval();
            let base = if form.h_power() < 0 { (b - a).inv() } else { b - a };
            let scale = base.pow(form.h_power().unsigned_abs().into());
            let scaled: Vec<_> = bernstein.iter().map(|entry| entry * &scale).collect();
            let [left, right] = [test.0, p].map(|q| entries(Content::ExtractionOn(q, element.clone())));
            let expected = sandwich(&left, &scaled, &right, p + 1);
            assert_eq!(entries(Content::FormOn(form.clone(), element)), expected);
        }
    }

    #[test]
    fn inserting_a_knot_leaves_the_global_tables_of_the_old_functions(
        basis in any_basis(),
        orders in [0..=2_usize, 0..=2_usize],
        pick in any::<prop::sample::Index>(),
        thirds in 0..3,
    ) {
        // No thirds along the element, the knot raises a multiplicity.
        let elements: Vec<_> = basis.elements().collect();
        let [a, b] = pick.get(&elements).interval();
        let knot = &a + &((&b - &a) * Rational::new(thirds, 3));
        let inserted = insert(&basis, &knot);
        prop_assume!(inserted.is_some());
        let (finer, matrix) = inserted.unwrap();
        let form = Form::integral(basis.degree(), &orders).unwrap();
        let fine = entries(Content::Global(form.clone(), finer));
        let expected = sandwich(&matrix, &fine, &matrix, fine.len().isqrt());
        assert_eq!(entries(Content::Global(form, basis)), expected);
    }
}

#[test]
fn the_bernstein_mass_matrix_has_its_closed_form() {
    let binomial = |n: usize, k: usize| Rational::from(Integer::binom(n as i64, k as i64));
    for p in [0, 1, 2, 5, 12] {
        let form = Form::integral(p, &[0, 0]).unwrap();
        let mass = entries(Content::FormOn(form, Element::bernstein()));
        for (position, entry) in mass.iter().enumerate() {
            let (i, j) = (position / (p + 1), position % (p + 1));
            let below = binomial(2 * p, i + j) * Rational::from(2 * p + 1);
            assert_eq!(*entry, binomial(p, i) * binomial(p, j) / below);
        }
    }
}
