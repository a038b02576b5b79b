//! Frames, checkpoints and runs that fail.

use std::f64::consts::TAU;

use knotwave_solver::*;

use crate::support::*;

#[test]
fn frames_fall_exactly_on_their_times() {
    let problem = Problem {
        times: vec![0.7, 0.1, 1.0 / 3.0, 0.1],
        ..soliton(1.0)
    };
    for dt in [Some(0.03), None] {
        let mut simulation = Simulation::new(
            &problem,
            &Method {
                dt,
                ..fixed(5, 200, 0.0)
            },
        )
        .unwrap();
        for time in [0.1, 1.0 / 3.0, 0.7, 1.0] {
            simulation.advance_to_next_frame().unwrap();
            assert_eq!(simulation.time(), time);
            assert!(simulation.errors().unwrap().linf < 1e-6);
        }
        assert!(simulation.is_finished() && !simulation.step().unwrap());
    }
}

#[test]
fn a_step_that_divides_the_frames_is_taken_as_given() {
    let problem = Problem {
        times: (1..10).map(|frame| f64::from(frame) * 0.1).collect(),
        ..soliton(1.0)
    };
    assert_eq!(problem.solve(&fixed(3, 128, 0.005)).unwrap().steps(), 200);
}

#[test]
fn a_checkpoint_continues_bit_for_bit() {
    let picard = Method {
        stepper: Stepper::CrankNicolson,
        iterations: Some(2),
        ..fixed(3, 100, 0.03)
    };
    let legendre = Method {
        space: Space::Legendre,
        ..Method::default()
    };
    let cases = [
        (soliton(3.0), Method::default()),
        (soliton(1.0), picard),
        (cut_soliton(1.0), fixed(5, 64, 0.07)),
        (cut_soliton(1.0), legendre),
    ];
    for (mut problem, method) in cases {
        problem.times = vec![0.45];
        let whole = problem.solve(&method).unwrap();
        let mut resumed = Simulation::new(&problem, &method).unwrap();
        while !resumed.is_finished() {
            resumed.step().unwrap();
            let stored = serde_json::to_string(&resumed.checkpoint()).unwrap();
            resumed = Simulation::resume(&problem, &method, serde_json::from_str(&stored).unwrap())
                .unwrap();
        }
        assert_eq!(
            (resumed.steps(), resumed.coefficients()),
            (whole.steps(), whole.coefficients())
        );
    }
}

#[test]
fn a_checkpoint_of_another_method_is_refused() {
    let checkpoint = Simulation::new(&soliton(1.0), &fixed(5, 64, 0.1))
        .unwrap()
        .checkpoint();
    let others = [
        Method {
            stepper: Stepper::Imex4,
            ..fixed(5, 64, 0.1)
        },
        fixed(5, 80, 0.1),
        fixed(3, 64, 0.1),
        fixed(5, 64, 0.2),
    ];
    for other in others {
        assert!(matches!(
            Simulation::resume(&soliton(1.0), &other, checkpoint.clone()),
            Err(Error::Invalid { .. })
        ));
    }
}

/// Steps until the run fails, and returns the time and the message.
fn failure(problem: &Problem, method: &Method) -> (f64, String) {
    let mut simulation = Simulation::new(problem, method).unwrap();
    loop {
        assert!(!simulation.is_finished(), "the run did not fail");
        if let Err(Error::Failed { time, message, .. }) = simulation.step() {
            assert!(
                simulation.time() == time && simulation.knot_values().iter().all(|u| u.is_finite())
            );
            return (time, message);
        }
    }
}

#[test]
fn a_blow_up_stops_at_its_time() {
    // u' = u² from 1 is infinite at t = 1.
    let problem = starting_from("u_t = u^2", "1", [0.0, 1.0], 2.0);
    for dt in [None, Some(0.001)] {
        let (time, message) = failure(
            &problem,
            &Method {
                dt,
                ..fixed(3, 8, 0.0)
            },
        );
        assert!(
            (time - 1.0).abs() < 0.003 && message.contains("blew up"),
            "{time} {message}"
        );
    }
}

#[test]
fn restoring_the_invariants_hides_neither_a_collapse_nor_an_unstable_step() {
    let collapse = starting_from("u_t + u^5 u_x + u_xxx = 0", "3 exp(-x^2)", [-5.0, 5.0], 1.0);
    assert!(
        failure(
            &collapse,
            &Method {
                dt: None,
                ..fixed(5, 256, 0.0)
            }
        )
        .0 < 0.01
    );
    let unstable = starting_from(
        "u_t + u u_x + 0.0001 u_xxx = 0",
        "5 + sin(x)",
        [0.0, TAU],
        0.9,
    );
    assert!(
        failure(&unstable, &fixed(5, 256, 0.02))
            .1
            .starts_with("the method failed")
    );
}

#[test]
fn a_source_that_stops_being_finite_is_named() {
    let problem = starting_from("u_t = u_xx + sqrt(0.5 - t)", "sin(x)", [0.0, TAU], 1.0);
    let (time, message) = failure(&problem, &fixed(3, 16, 0.1));
    assert!(
        (0.39..0.51).contains(&time) && message.contains("source"),
        "{time} {message}"
    );
}

#[test]
fn a_shock_that_the_mesh_cannot_resolve_is_warned_of() {
    // The characteristics of sin x first cross at t = 1.
    let warnings = |end_time| {
        let problem = starting_from("u_t + u u_x = 0.0001 u_xx", "sin(x)", [0.0, TAU], end_time);
        problem
            .solve(&fixed(5, 128, 0.005))
            .unwrap()
            .warnings()
            .to_vec()
    };
    assert!(warnings(0.7).is_empty() && warnings(1.1)[0].message.contains("does not resolve"));
}

#[test]
fn a_state_of_rest_stays_at_rest() {
    for (level, value) in [("0", 0.0), ("2", 2.0)] {
        let simulation = starting_from(KDV, level, [0.0, 10.0], 1.0)
            .solve(&Method::default())
            .unwrap();
        assert!(
            simulation.warnings().is_empty()
                && simulation.knot_values().add_scalar(-value).amax() < 1e-9
        );
    }
}

#[test]
fn tails_level_off_above_the_subnormal_numbers() {
    let problem = starting_from(KDV, "exp(-x^2)", [-900.0, 900.0], 0.05);
    let coefficients = problem
        .solve(&Method {
            conserve: Some(false),
            ..fixed(5, 8000, 0.01)
        })
        .unwrap()
        .coefficients();
    assert!(coefficients.iter().all(|c| (c * c * c).is_normal()) && coefficients[0].abs() < 1e-25);
}
