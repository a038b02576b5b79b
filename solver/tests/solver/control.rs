//! What error control does beyond a smooth problem: data, adaptive knots, failures and its limits.

use std::f64::consts::{PI, TAU};

use knotwave_solver::*;

use crate::support::*;
use crate::systems::{clamped, exactly};

fn model(equation: &str, initial: &str, domain: [f64; 2], end_time: f64) -> ModelBuilder {
    let builder = Model::builder(&[equation], &Scope::new());
    builder
        .domain(domain)
        .end_time(end_time)
        .initial("u", initial)
}

fn between_walls(builder: ModelBuilder, name: &str) -> Model {
    let walls = End::BOTH.into_iter();
    let builder = walls.fold(builder, |builder, end| {
        builder.boundary_value(end, name, Some("0"))
    });
    builder.build().unwrap()
}

fn adaptive() -> Method {
    Method {
        mesh: Mesh::Adaptive,
        ..Method::default()
    }
}

fn front() -> Model {
    let exact = [("u", "0.5 - 0.5 tanh((x - 0.5 t - 0.25)/0.008)")];
    let builder = exactly(&["u_t + u u_x = 0.002 u_xx"], &exact, [0.0, 1.0], 0.2);
    clamped(builder, &["u"]).build().unwrap()
}

fn text_of(warnings: &[Warning]) -> String {
    warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

/// The time of a failure, and its message with its help.
fn failure(model: &Model, method: &Method) -> (f64, String) {
    match model.solve(method) {
        Err(Error::Failed {
            time,
            message,
            help,
        }) => (time, format!("{message}; {}", help.unwrap())),
        other => panic!("{other:?}"),
    }
}

#[test]
fn narrow_data_of_every_kind_adds_its_mass() {
    let root = PI.sqrt();
    let cases = [
        ("exp(-((t - 41.3)/1e-6)^2)/1e-6", "0", root),
        ("exp(-((x - 0.317)/1e-3)^2)/0.1", "0", root),
        (
            "1e6 exp(-((x - 0.317)/1e-3)^2 - ((t - 41.3)/1e-3)^2)",
            "0",
            PI,
        ),
        ("1e4 heaviside(1e-4 - mod(t, 25))", "0", 4.0),
        ("1e6 max(0, 1e-3 - abs(t - 50))", "0", 1.0),
        ("0", "1e5 heaviside(5e-6 - abs(x - 0.317))", 1.0),
        ("0", "1e5 exp(-((x - 0.317)/1e-5)^2)", root),
    ];
    for (source, initial, mass) in cases {
        let model = between_walls(
            model(
                &format!("u_t = u_xx + {source}"),
                initial,
                [0.0, 1.0],
                100.0,
            ),
            "u_x",
        );
        let solution = model.solve(&Method::default()).unwrap();
        let found = solution.invariants().mass;
        assert!((found - mass).abs() < 1e-6, "{source}, {initial}: {found}");
        assert!(solution.estimate().unwrap().reached, "{source}, {initial}");
    }
}

#[test]
fn a_short_pulse_in_a_coefficient_has_its_effect() {
    let equation = "u_t = (1e4 heaviside(t - 3) heaviside(3.0001 - t)) u_xx";
    let model = model(equation, "sin(x)", [0.0, TAU], 10.0).build().unwrap();
    let solution = model.solve(&Method::default()).unwrap();
    assert!((solution.evaluate(&[PI / 2.0], 0)[0] - (-1.0_f64).exp()).abs() < 1e-6);
}

#[test]
fn fixed_steps_land_on_a_jump_and_warn_of_what_they_may_miss() {
    let solve = |source: &str, method: &Method| {
        let model = model(&format!("u_t = u_xx + {source}"), "0", [0.0, 1.0], 100.0);
        model.build().unwrap().solve(method).unwrap()
    };
    let landed = solve(
        "heaviside(t - 10.2) - heaviside(t - 10.3)",
        &fixed(3, 16, 1.0),
    );
    assert!((landed.invariants().mass - 0.1).abs() < 1e-10 && landed.warnings().is_empty());
    for source in [
        "exp(-((t - 10.25)/1e-3)^2)",
        "heaviside(x - 0.3) - heaviside(x - 0.3001)",
    ] {
        assert!(
            text_of(solve(source, &fixed(3, 16, 1.0)).warnings()).contains("may miss"),
            "{source}"
        );
        let verified = Method {
            tolerance: Some(1e-6),
            ..fixed(3, 16, 1.0)
        };
        let estimate = solve(source, &verified).estimate().unwrap();
        assert!(
            !estimate.reached && estimate.error > 1e-3,
            "{source}: {estimate:?}"
        );
    }
}

#[test]
fn the_knots_follow_a_front_and_the_output_points_stay() {
    let mut simulation = front().start(&adaptive()).unwrap();
    let points = simulation.knots();
    while !simulation.is_finished() {
        simulation.step().unwrap();
        let (mesh, place) = (simulation.mesh(), 0.25 + 0.5 * simulation.time());
        let after = mesh.as_slice().partition_point(|&knot| knot < place);
        assert!(
            mesh[after] - mesh[after - 1] < 0.004
                && mesh.len() <= simulation.settings().elements + 1
        );
        assert_eq!(simulation.knots(), points);
    }
    assert!(simulation.errors().unwrap().linf < 1e-6 && simulation.settings().elements < 200);
}

#[test]
fn a_new_mesh_keeps_the_mass() {
    let model = model(
        "u_t + u u_x = 0.002 u_xx",
        "0.5 + sin(2 pi x)",
        [0.0, 1.0],
        1.0,
    );
    let method = Method {
        tolerance: Some(1e-3),
        ..adaptive()
    };
    let mut simulation = model.build().unwrap().start(&method).unwrap();
    let (mass, mut meshes) = (simulation.invariants().mass, 0);
    while !simulation.is_finished() {
        let before = simulation.mesh();
        simulation.step().unwrap();
        meshes += usize::from(simulation.mesh() != before);
    }
    assert!(meshes > 5 && (simulation.invariants().mass - mass).abs() < 1e-12);
}

#[test]
fn leaping_stepping_and_resuming_give_the_same_bits() {
    let pulse = model(
        "u_t = (u u_x)_x + heaviside(t - 0.1) heaviside(x - 0.3)",
        "1 + heaviside(x - 0.6)",
        [0.0, 1.0],
        0.2,
    );
    let moving = Model::try_from(&soliton(3.0)).unwrap();
    for mut model in [front(), between_walls(pulse, "u_x"), moving] {
        model.set_times(vec![0.1, 0.15]);
        let mesh = if model.is_periodic() {
            Mesh::Automatic
        } else {
            Mesh::Adaptive
        };
        let method = Method {
            relative_tolerance: Some(1e-4),
            mesh,
            ..Method::default()
        };
        let (leaped, mut resumed) = (model.solve(&method).unwrap(), model.start(&method).unwrap());
        assert!(leaped.settings().is_adaptive() || leaped.settings().frame_speed.is_some());
        while !resumed.is_finished() {
            resumed.step().unwrap();
            let stored = serde_json::to_string(&resumed.checkpoint()).unwrap();
            resumed =
                Simulation::resume_model(&model, &method, serde_json::from_str(&stored).unwrap())
                    .unwrap();
        }
        assert_eq!(
            (resumed.steps(), resumed.mesh()),
            (leaped.steps(), leaped.mesh())
        );
        assert_eq!(resumed.knot_values(), leaped.knot_values());
    }
}

#[test]
fn a_moving_mesh_gives_results_in_the_problems_own_x() {
    let problem = soliton(10.0);
    let [moving, still] = [1.0, 0.0].map(|speed| {
        problem
            .solve(&Method {
                frame_speed: Some(speed),
                conserve: Some(false),
                ..fixed(7, 250, 0.25)
            })
            .unwrap()
    });
    assert!(moving.errors().unwrap().linf < 1e-8 && still.errors().unwrap().linf > 1e-6);
    assert!((moving.evaluate(&[10.0, 74.0], 0).add_scalar(-0.5)).amax() < 1e-8);
    assert!((moving.coefficients() - still.coefficients()).amax() < 1e-3);
    let bounded = cut_soliton(1.0).solve(&Method {
        frame_speed: Some(1.0),
        ..Method::default()
    });
    assert!(bounded.unwrap_err().to_string().contains("periodic"));
}

#[test]
fn a_relative_tolerance_holds_each_field_to_its_own_size() {
    let exact = [("a", "1e6 exp(-t) sin(x)"), ("b", "1e-3 sin(4x + 64t)")];
    let model = exactly(&["a_t = a_xx", "b_t + b_xxx = 0"], &exact, [0.0, TAU], 1.0);
    let method = Method {
        relative_tolerance: Some(1e-5),
        ..Method::default()
    };
    let solution = model.build().unwrap().solve(&method).unwrap();
    assert!(solution.estimate().unwrap().reached);
    assert!((solution.evaluate_component(1, &[1.0], 0)[0] - 1e-3 * 68.0_f64.sin()).abs() < 1e-8);
}

#[test]
fn a_stiff_reaction_goes_implicit_by_itself() {
    let equation = "u_t = u_xx + 1e6 (cos(t)^3 + 8 - u^3)";
    let solution = model(equation, "9^(1/3)", [0.0, 1.0], 2.0)
        .build()
        .unwrap()
        .solve(&Method::default())
        .unwrap();
    assert!(solution.settings().stepper == Stepper::Esdirk && solution.steps() < 500);
    assert!((solution.knot_values()[0] - (2.0_f64.cos().powi(3) + 8.0).cbrt()).abs() < 1e-6);
}

#[test]
fn chaos_gives_a_resolved_run_and_the_time_up_to_which_it_is_right() {
    let equation = "u_t + u u_x + u_xx + u_xxxx = 0";
    let chaos = |end_time| {
        model(
            equation,
            "cos(x/8) + sin(3x/8 + 1)/2",
            [0.0, 16.0 * PI],
            end_time,
        )
        .build()
        .unwrap()
    };
    let mut long = chaos(1000.0);
    long.set_times((1..100).map(|frame| 10.0 * f64::from(frame)).collect());
    let mut simulation = long.start(&Method::default()).unwrap();
    let until = simulation.tolerance_holds_until().unwrap();
    assert!(!simulation.estimate().unwrap().reached && (10.0..500.0).contains(&until));
    let warnings = text_of(simulation.warnings());
    assert!(
        warnings.contains("chaos") && warnings.contains(&format!("up to t = {until}")),
        "{warnings}"
    );
    while simulation.time() < until {
        simulation.advance_to_next_frame().unwrap();
    }
    let reference = chaos(until).solve(&fixed(9, 512, 0.004)).unwrap();
    assert!(
        (reference.evaluate(simulation.knots().as_slice(), 0) - simulation.knot_values()).amax()
            < 1e-6
    );
    while !simulation.is_finished() {
        simulation.advance_to_next_frame().unwrap();
    }
    assert!(simulation.knot_values().amax() < 4.0 && simulation.warnings().len() == 1);
}

#[test]
fn a_run_that_is_too_long_to_verify_says_so_before_it_starts() {
    let model = model(KDV, "6 sech(x)^2", [-10.0, 10.0], 3e4);
    let endless = model
        .clone()
        .end_time(1e7)
        .build()
        .unwrap()
        .start(&Method::default());
    assert!(endless.unwrap_err().to_string().contains("past the limit"));
    let simulation = model.build().unwrap().start(&Method::default()).unwrap();
    let warnings = text_of(simulation.warnings());
    assert!(
        warnings.contains("too long to verify") && warnings.contains("steps"),
        "{warnings}"
    );
    assert!(!simulation.estimate().unwrap().reached);
}

#[test]
fn a_shock_is_warned_of_and_the_tolerance_holds_before_it() {
    let model = model("u_t + u u_x = 0", "sin(x)", [0.0, TAU], 1.2)
        .build()
        .unwrap();
    let solution = model.solve(&Method::default()).unwrap();
    assert!((0.5..1.0).contains(&solution.tolerance_holds_until().unwrap()));
    assert!(text_of(solution.warnings()).contains("shock"));
}

#[test]
fn a_true_blow_up_is_caught_at_its_time() {
    // From 1, u' = u² is infinite at t = 1 and u' = exp(u) at t = 1/e. Diffusion only delays a peak.
    let cases = [
        ("u_t = u^2", "1", 0.9999..1.0001),
        ("u_t = u_xx + exp(u)", "1", 0.3678..0.3679),
        ("u_t = u_xx + u^2", "10 exp(-x^2)", 0.1..0.2),
        ("u_t + u^5 u_x + u_xxx = 0", "3 exp(-x^2)", 0.0..0.01),
        ("i u_t + u_xx + |u|^4 u = 0", "2 exp(-x^2)", 0.0..0.2),
    ];
    for (equation, initial, times) in cases {
        let (time, message) = failure(
            &model(equation, initial, [-5.0, 5.0], 2.0).build().unwrap(),
            &Method::default(),
        );
        assert!(
            times.contains(&time) && message.contains("the solution blew up"),
            "{equation}: {message}"
        );
    }
}

#[test]
fn a_front_that_runs_into_an_unstable_state_has_not_blown_up() {
    // Ablowitz and Zeppetella's wave of Fisher's equation.
    let exact = [("u", "(1 + exp(x/sqrt(6) - 5t/6))^(-2)")];
    let solve = |end_time: f64| {
        let equation = ["u_t = u_xx + u (1 - u)"];
        let model = exactly(&equation, &exact, [-40.0, 1500.0], end_time);
        let model = clamped(model, &["u"]).build().unwrap();
        let solution = model.solve(&Method::default()).unwrap();
        (solution.estimate().unwrap(), solution.errors().unwrap())
    };
    // Errors ahead of the front grow as eᵗ. At the first time they have just overtaken the others.
    let (estimate, errors) = solve(23.0);
    assert!(estimate.reached && errors.linf < 1e-6, "{errors:?}");
    let (estimate, errors) = solve(40.0);
    assert!(errors.linf <= estimate.error, "{errors:?}");
}

#[test]
fn a_narrow_source_that_moves_is_followed_and_adds_its_mass() {
    let source = "u_t = u_xx + exp(-((x - 0.2 - 0.6t)/0.005)^2)/0.005";
    let model = between_walls(model(source, "0", [0.0, 1.0], 1.0), "u_x");
    let solution = model
        .solve(&Method {
            tolerance: Some(1e-4),
            ..Method::default()
        })
        .unwrap();
    assert!(
        solution.settings().elements < 500 && (solution.invariants().mass - PI.sqrt()).abs() < 1e-4
    );
}

#[test]
fn a_solution_that_only_ignites_has_not_blown_up() {
    let model = model("u_t = u_xx + u^2 - u^3", "1e-3", [0.0, 1.0], 2000.0)
        .build()
        .unwrap();
    assert!((model.solve(&Method::default()).unwrap().knot_values()[0] - 1.0).abs() < 1e-6);
}

#[test]
fn a_failure_of_the_method_says_so_and_what_to_try() {
    let film = model(
        "u_t = -0.02 (u^3 u_xxx)_x",
        "1 + 0.5 cos(pi x)",
        [-1.0, 1.0],
        6.0,
    );
    let (_, message) = failure(
        &film.build().unwrap(),
        &Method {
            stepper: Stepper::Imex,
            ..fixed(5, 64, 1e-3)
        },
    );
    assert!(
        message.starts_with("the method failed")
            && message.contains("esdirk")
            && !message.contains("blew"),
        "{message}"
    );
}
