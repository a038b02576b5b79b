//! The fast path against the general operator, that against a plain sum, and Jacobians against
//! differences.

use std::sync::Arc;

use super::nonlinear::NonlinearTerms;
use super::{Combination, LinearTerms, Operator, Rules, Tested, Weights};
use crate::expression::{Expression, Scope};
use crate::kernels::tests::PORTABLE;
use crate::kernels::{Kernels, Padded};
use crate::method::Method;
use crate::model::{End, Model};
use crate::space::{
    Basis, Discretization, Form, Freezing, Graded, Legendre, Place, Quadrature, Test, Uniform,
};
use crate::tables::BUILT_IN;
use crate::testing::{assert_close, noise};

fn uniform(degree: usize, elements: usize, periodic: bool) -> Arc<dyn Basis> {
    let domain = [-1.0, elements as f64];
    Arc::new(Uniform::new(BUILT_IN[degree], elements, domain, periodic))
}

/// Uneven knots, with one repeated.
fn graded(degree: usize, elements: usize, periodic: bool) -> Arc<dyn Basis> {
    let knot = |i: usize| i as f64 + 0.4 * (i as f64).sin();
    let mut knots: Vec<f64> = (0..=elements).map(knot).collect();
    knots.insert(2, knots[2]);
    Arc::new(Graded::new(degree, &knots, periodic))
}

/// Each component has other conditions.
fn space(basis: &Arc<dyn Basis>, test: Test, components: usize) -> Discretization {
    let conditions = [[vec![0], vec![0, 1]], [vec![], vec![1]]];
    Discretization::new(basis.clone(), test, conditions[..components].to_vec(), true).unwrap()
}

fn galerkin(basis: &Arc<dyn Basis>, components: usize) -> Discretization {
    space(basis, Test::Splines(basis.clone()), components)
}

fn equations(texts: &[&str]) -> Vec<Tested> {
    let mut builder = Model::builder(texts, &Scope::new())
        .domain([0.0, 1.0])
        .end_time(1.0);
    for name in builder.field_names().unwrap() {
        builder = builder.initial(&name, "0");
    }
    Tested::all(&builder.build().unwrap(), None, None)
}

fn rough_state(space: &Discretization, seed: u64) -> Padded {
    let mut state = space.layout().zeros();
    for component in 0..space.layout().components {
        let values = noise(seed + 10 * component as u64, space.basis.size());
        state.component_mut(component).copy_from_slice(&values);
    }
    state.wrap();
    state
}

fn apply(terms: &mut NonlinearTerms, state: &Padded) -> Vec<f64> {
    let mut term = vec![7.0; state.len()];
    terms.apply(state, 0.3, &mut term);
    term
}

/// The plain form of the nonlinear terms, by the general operator on the portable kernels.
fn general(space: &Discretization, equations: &[Tested], state: &Padded) -> Vec<f64> {
    let sum =
        |terms: &crate::model::Terms| terms.nonlinear.iter().map(|term| term.expression()).sum();
    let (_, functions) = &Tested::by_form(equations, sum)[0];
    let mut term = vec![0.0; state.len()];
    Operator::new(Kernels::Plain, space, Form::PLAIN, functions, Rules::GAUSS)
        .add(state, 0.3, &mut term);
    term
}

#[test]
fn the_fast_path_and_integration_by_parts_agree_with_the_general_operator() {
    let terms = ["u_t + 3 u u_x", "u_t + 2 t u u_x - u^3 u_x"].map(|text| equations(&[text]));
    for degree in 2..=9 {
        for (elements, periodic) in [(13, true), (600, true), (531, false)] {
            let (even, uneven) = (
                uniform(degree, elements, periodic),
                graded(degree, elements, periodic),
            );
            let petrov = Test::Splines(uniform(degree - 1, elements, periodic));
            let free = galerkin(&even, 1).unconstrained();
            for space in [
                galerkin(&even, 1),
                free,
                space(&even, petrov, 1),
                galerkin(&uneven, 1),
            ] {
                let state = rough_state(&space, 1);
                for equations in &terms {
                    let mut fast = NonlinearTerms::new(
                        Kernels::detect(),
                        &space,
                        equations,
                        Rules::GAUSS,
                        false,
                    )
                    .unwrap();
                    assert_close(
                        &apply(&mut fast, &state),
                        &general(&space, equations, &state),
                        2e-13,
                    );
                }
            }
        }
    }
}

#[test]
fn the_general_operator_is_the_sum_over_elements_and_points() {
    let equations = equations(&["u_t + x u v_xx", "v_t + u_x^2"]);
    for basis in [
        uniform(4, 150, false),
        graded(4, 150, false),
        graded(5, 9, true),
    ] {
        let space = galerkin(&basis, 2).unconstrained();
        let (state, layout) = (rough_state(&space, 1), space.layout());
        let mut expected = vec![0.0; state.len()];
        for span in (0..basis.spans()).filter(|&span| basis.width(span) > 0.0) {
            for &(xi, weight) in &Quadrature::exact_for(20).0 {
                let (place, x) = (Place { span, xi }, basis.x(Place { span, xi }));
                let w = |component, order| basis.evaluate(state.onwards(component), &[x], order)[0];
                for (component, value) in [x * w(0, 0) * w(1, 2), w(0, 1).powi(2)]
                    .into_iter()
                    .enumerate()
                {
                    for (index, shape) in (span..).zip(basis.shapes(place, 0)) {
                        expected[layout.start(component) + index % layout.size] +=
                            weight * basis.width(span) * shape * value;
                    }
                }
            }
        }
        assert_close(&general(&space, &equations, &state), &expected, 1e-9);
    }
}

#[test]
fn assembled_matrices_on_even_knots_are_the_exact_stencils() {
    // The first has its coefficients in a form that hides that they are constant.
    let varying = equations(&["u_t + (sin(x)^2 + cos(x)^2) (u_x + 2 u_xxx - u_xxxx)"]);
    let constant = equations(&["u_t + u_x + 2 u_xxx - u_xxxx"]);
    for (degree, periodic) in [(3, true), (3, false), (6, false)] {
        let space = Arc::new(galerkin(&uniform(degree, 40, periodic), 1));
        let state = rough_state(&space, 4);
        let [assembled, exact] = [&varying, &constant].map(|equations| {
            let mut terms = LinearTerms::new(Kernels::detect(), &space, equations, &[]);
            let (weights, mut product) = (Weights::stage(0.0, 1.0), vec![0.0; state.len()]);
            let mut matrix = Combination::new(&terms, weights);
            matrix.apply(&mut terms, weights, &state, &mut product);
            (
                product,
                matrix.matrix.bands().any(|band| band.diagonals.is_some()),
            )
        });
        assert!(assembled.1 && !exact.1);
        assert_close(&assembled.0, &exact.0, 1e-12);
    }
}

#[test]
fn the_jacobian_is_the_derivative_of_the_term() {
    let (quintic, legendre) = (
        uniform(5, 20, false),
        Arc::new(Legendre::new(7, [0.0, 9.0])) as _,
    );
    let lumped = Rules {
        freezing: Freezing::Mean,
        ..Rules::GAUSS
    };
    let systems = [
        equations(&["u_t + u^2 u_x + 0.01 u_x u_xx"]),
        equations(&["u_t + u u_x"]),
        equations(&[
            "u_t + sin(x u) v_x + t/(3 + v^2)",
            "v_t + (u v)_xx + exp(u_x/9)",
        ]),
    ];
    for equations in &systems {
        let components = equations.len();
        let cases = [
            (galerkin(&uniform(5, 300, true), components), Rules::GAUSS),
            (galerkin(&quintic, components), lumped),
            (galerkin(&graded(5, 200, false), components), Rules::GAUSS),
            (galerkin(&graded(4, 7, true), components), lumped),
            (
                space(&quintic, Test::Splines(uniform(0, 20, false)), components),
                Rules::GAUSS,
            ),
            (space(&quintic, Test::Points, components), Rules::GAUSS),
            (
                space(&legendre, Test::Polynomials, components),
                Rules::GAUSS,
            ),
        ];
        for (space, rules) in cases {
            let mut terms =
                NonlinearTerms::new(Kernels::detect(), &space, equations, rules, false).unwrap();
            let (state, direction, layout) = (
                rough_state(&space, 2),
                rough_state(&space, 3),
                space.layout(),
            );
            let [ahead, behind] = [1e-7, -1e-7].map(|step| {
                let mut moved = layout.zeros();
                Kernels::Plain.zip(&mut moved, &state, &direction, |c, d| c + step * d);
                moved.wrap();
                apply(&mut terms, &moved)
            });
            let quotients: Vec<_> = ahead
                .iter()
                .zip(behind)
                .map(|(a, b)| (a - b) / 2e-7)
                .collect();
            let mut product = vec![0.0; state.len()];
            terms.linearize(&state, 0.3, |row, column, slopes| {
                for (down, slope) in slopes.iter().enumerate() {
                    product[layout.start(row.component) + row.index + down] += slope
                        * direction.component(column.component)
                            [(column.index + down) % layout.size];
                }
            });
            assert_close(
                &product,
                &quotients,
                1e-7 * Kernels::Plain.largest(&product),
            );
        }
    }
}

#[test]
fn a_part_in_x_that_overflows_is_not_tabulated() {
    let source = Expression::parse("exp(30 x)/(exp(30 x) + exp(t))", &Scope::new()).unwrap();
    let space = galerkin(&uniform(3, 40, true), 1);
    let mut operator = Operator::new(
        Kernels::detect(),
        &space,
        Form::PLAIN,
        &[(0, source)],
        Rules::GAUSS,
    )
    .tabulated();
    let mut load = vec![0.0; 40];
    operator.add(&space.layout().zeros(), 1.0, &mut load);
    assert_close(&load[35..36], &[space.basis.width(0)], 1e-14);
}

#[test]
fn whole_solves_agree_on_the_portable_kernels() {
    let knots = (0..=90)
        .map(|i| f64::from(i - 45) / 45.0)
        .map(|s| 4.0 * s + 8.0 * s.powi(3));
    let cases = [
        ("u_t + 6 u u_x + u_xxx = 0", None, false),
        ("u_t + (2 + cos(x)) u u_x = u_xx", None, true),
        ("i u_t + u_xx + 2 |u|^2 u = 0", None, true),
        ("i u_t + u_xx + 2 |u|^2 u = 0", Some(knots.collect()), false),
    ];
    for (equation, knots, bounded) in cases {
        let mut builder = Model::builder(&[equation], &Scope::new())
            .domain([-12.0, 12.0])
            .end_time(0.2)
            .initial("u", "2 sech(x)^2");
        for end in End::BOTH.into_iter().filter(|_| bounded) {
            builder = builder.boundary_value(end, "u", Some("0"));
        }
        let method = Method {
            elements: Option::is_none(&knots).then_some(150),
            knots,
            dt: Some(0.005),
            ..Method::default()
        };
        let model = builder.build().unwrap();
        let [portable, fast] = [true, false].map(|portable| {
            PORTABLE.set(portable);
            let solution = model.solve(&method).unwrap();
            solution.knot_values()
        });
        assert!(portable.amax() > 0.5, "{equation}");
        assert_close(portable.as_slice(), fast.as_slice(), 1e-11);
    }
}
