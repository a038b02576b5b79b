//! The memory that a run is said to need, against the bytes that it allocates.

use knotwave_solver::{End, Method, Model, Scope, Stepper};

const ELEMENTS: usize = 30_000;

const EQUATIONS: [&[&str]; 10] = [
    &["u_t = u_xx"],
    &["u_t + u u_x + u_xxx = 0"],
    &["u_t + u u_x = (2 + sin(x)) u_xx"],
    &["u_t + u u_x = (2 + t) u_xx + sin(x + t)"],
    &["u_t = ((1 + u^2) u_x)_x"],
    &["i q_t + q_xx + |q|^2 q = 0"],
    &["u_tt = u_xx - sin(u)"],
    &["u_t = u_xx - u v", "v_t = v_xx + u v"],
    &[
        "a_t = a_xx + b_x",
        "b_t = b_xx + c_x",
        "c_t = c_xx + cos(x) a_x + a b",
    ],
    &[
        "a_t = a_xx + b",
        "b_t = b_xx + c",
        "c_t = c_xx + d",
        "d_t = d_xx + f",
        "f_t = f_xx + a - a^3",
    ],
];

fn model(equations: &[&str], is_periodic: bool) -> Model {
    let mut builder = Model::builder(equations, &Scope::new())
        .domain([0.0, 3000.0 * std::f64::consts::PI])
        .end_time(2e-3);
    for name in builder.initial_names().unwrap() {
        builder = builder.initial(&name, "sin(x/10)^2");
    }
    for name in builder
        .field_names()
        .unwrap()
        .iter()
        .filter(|_| !is_periodic)
    {
        for end in End::BOTH {
            builder = builder.condition(end, &format!("{name} = 0"));
        }
    }
    if !is_periodic && equations[0].contains("u_xxx") {
        builder = builder.condition(End::Right, "u_x = 0");
    }
    builder.build().unwrap()
}

#[test]
fn the_stated_memory_is_near_the_peak_of_the_heap() {
    let steppers = [Stepper::Imex, Stepper::Esdirk, Stepper::CrankNicolson];
    let variants = (0..4).flat_map(|variant| EQUATIONS.map(|equations| (equations, variant)));
    for (index, (equations, variant)) in variants.enumerate() {
        let (model, is_graded) = (model(equations, variant % 2 == 0), variant > 1);
        let knots = (0..=ELEMENTS).map(|knot| {
            let part = knot as f64 / ELEMENTS as f64;
            model.domain()[1] * part * (0.9 + 0.1 * part)
        });
        let method = Method {
            degree: Some([3, 5, 7, 9][(index + index / 4) % 4]),
            stepper: steppers[index % 3],
            dt: Some(1e-3),
            elements: (!is_graded).then_some(ELEMENTS),
            knots: is_graded.then(|| knots.collect()),
            ..Method::default()
        };
        let peak = allocation_counter::measure(|| drop(model.solve(&method).unwrap())).bytes_max;
        let ratio = model.memory(&method) as f64 / peak as f64;
        assert!(
            (0.6..1.4).contains(&ratio),
            "{equations:?}, variant {variant}: {ratio}"
        );
    }
}
