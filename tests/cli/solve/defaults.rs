//! Problems with no `[method]`. The first comment of each file in `cases/default/` gives the right
//! outcome.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::{linf, table};
use crate::support::{Scratch, repository};

/// A summary, and the rows `[t, x, u]` of the last frame.
fn solve(name: &str, overrides: &[&str]) -> (Value, Vec<Vec<f64>>) {
    let (scratch, path) = (
        Scratch::new(),
        repository(&format!("tests/cli/solve/cases/default/{name}.toml")),
    );
    let mut arguments = vec!["solve", path.to_str().unwrap(), "--json", "--out", "out"];
    arguments.extend(overrides.iter().flat_map(|text| ["--set", text]));
    let summary = scratch.run(&arguments).exits(0).json();
    let mut rows = table(&scratch, "out/solution.csv", "t,x,u");
    rows.retain(|row| row[0] == summary["time"]);
    (summary, rows)
}

/// The same for a run that must reach its tolerance with no warning.
#[track_caller]
fn solve_quietly(name: &str, overrides: &[&str]) -> (Value, Vec<Vec<f64>>) {
    let (summary, rows) = solve(name, overrides);
    assert_eq!(summary["warnings"], json!([]), "{name}");
    assert_eq!(summary["tolerance_reached"], true, "{name}");
    assert_eq!(summary["tolerance_holds_until"], summary["time"], "{name}");
    (summary, rows)
}

#[track_caller]
fn assert_follows(rows: &[Vec<f64>], tolerance: f64, exact: impl Fn(f64) -> f64) {
    for row in rows {
        assert!(
            (row[2] - exact(row[1])).abs() <= tolerance,
            "{row:?} for {}",
            exact(row[1])
        );
    }
}

fn sech(z: f64) -> f64 {
    z.cosh().recip()
}

#[test]
fn a_thin_front_takes_few_elements_and_the_output_resolves_it() {
    for viscosity in [1e-3, 1e-4] {
        let (summary, rows) =
            solve_quietly("burgers-front", &[&format!("parameters.eps={viscosity}")]);
        let method = &summary["method"];
        assert!(
            method["mesh"] == "adaptive" && method["elements"].as_u64() < Some(200),
            "{method}"
        );
        assert!(linf(&summary) < 1e-6);
        assert_follows(&rows, 1e-6, |x| {
            0.5 - 0.5 * ((x - 0.75) / (4.0 * viscosity)).tanh()
        });
        assert!(
            rows.windows(2)
                .all(|pair| (pair[1][2] - pair[0][2]).abs() < 0.1)
        );
    }
}

#[test]
fn a_short_pulse_lets_in_all_its_heat() {
    assert_follows(
        &solve_quietly("pulse-seen-then-dropped", &[]).1,
        1e-6,
        |_| 0.1,
    );
    assert_follows(
        &solve_quietly("short-boundary-pulse-missed", &[]).1,
        1e-6,
        |_| 1.0,
    );
}

#[test]
fn a_thin_source_gives_its_cosine_series() {
    let (summary, rows) = solve_quietly("thin-source-missed", &[]);
    assert!((summary["invariants"]["mass"]["final"].as_f64().unwrap() - 1.0).abs() < 1e-8);
    assert_follows(&rows, 1e-6, |x| {
        let mode = |k: f64| {
            let strength = 2000.0 * ((0.301 * k).sin() - (0.3 * k).sin()) / k;
            strength * (1.0 - (-k * k).exp()) / (k * k) * (k * x).cos()
        };
        1.0 + (1..30_000).map(|n| mode(f64::from(n) * PI)).sum::<f64>()
    });
}

#[test]
fn a_sudden_flux_gives_its_cosine_series() {
    assert_follows(&solve_quietly("sudden-flux-slow", &[]).1, 1e-6, |x| {
        let transient = 2.0 * (-PI * PI).exp() / (PI * PI) * (PI * x).cos();
        300.0 + 5e4 * (1.0 + 1.0 / 3.0 - x + x * x / 2.0 - transient)
    });
}

#[test]
fn a_sudden_wall_value_is_judged_after_the_start() {
    // The right wall adds the response to a step of −100 and to a ramp.
    let (y, z) = ("(300 - x)/sqrt(20)", "x/sqrt(20)");
    let ramp = format!("5*((1 + 2*({y})^2) erfc({y}) - 2*({y})*exp(-({y})^2)/sqrt(pi))");
    let text = format!("100 - 99 erfc({z}) - 100 erfc({y}) + {ramp}");
    let exact = knotwave_solver::Expression::parse(&text, &Default::default()).unwrap();
    let (_, rows) = solve_quietly("sudden-wall-value-false-alarm", &[]);
    assert_follows(&rows, 1e-6, |x| exact.evaluate(x, 0.0));
}

#[test]
fn a_stiff_nonlinear_term_goes_implicit() {
    for (name, left) in [
        ("nonlinear-diffusion-slow", 1e-4),
        ("thin-film-false-blow-up", 1e-4),
    ] {
        let (summary, rows) = solve_quietly(name, &[]);
        assert!(summary["method"]["stepper"] == "esdirk" && summary["steps"].as_u64() < Some(1000));
        assert_follows(&rows, left, |_| 1.0);
    }
}

#[test]
fn a_soliton_keeps_its_place_for_a_thousand_periods() {
    let (_, rows) = solve_quietly("long-run-false-blow-up", &["output.frames=50"]);
    assert_follows(&rows, 1e-6, |x| 2.0 * sech(x).powi(2));
}

#[test]
fn a_tall_soliton_meets_a_relative_tolerance() {
    let (summary, rows) = solve_quietly("tall-soliton-slow", &["method.relative_tolerance=1e-6"]);
    assert!((summary["tolerance"].as_f64().unwrap() / 1875e-6 - 1.0).abs() < 0.05);
    assert_follows(&rows, 1875e-6, |x| {
        1875.0 * sech(12.5 * (x - 12.75)).powi(2)
    });
}

#[test]
fn a_run_that_cannot_meet_its_tolerance_still_resolves_its_soliton() {
    let (summary, rows) = solve(
        "step-and-well-coarse",
        &["output={frames = 1, points = 120001}"],
    );
    assert_eq!(summary["tolerance_reached"], false);
    let deepest = rows.iter().min_by(|a, b| a[2].total_cmp(&b[2])).unwrap();
    assert!(
        (deepest[2] + 7.7091).abs() < 5e-4 && (deepest[1] - 155.742).abs() < 5e-3,
        "{deepest:?}"
    );
}

#[test]
fn the_report_shows_the_knots_only_of_an_adaptive_mesh() {
    let (scratch, path) = (
        Scratch::new(),
        repository("tests/cli/solve/cases/default/burgers-front.toml"),
    );
    let solve = [
        "solve",
        path.to_str().unwrap(),
        "--out",
        "out",
        "--force",
        "--set",
    ];
    for (mesh, is_shown) in [
        ("method.mesh=adaptive", true),
        ("method.mesh=uniform", false),
    ] {
        scratch.run(&[&solve[..], &[mesh]].concat()).exits(0);
        assert_eq!(
            scratch
                .read("out/report.html")
                .contains("The knots over time"),
            is_shown
        );
        assert_eq!(scratch.path("out/knots.png").exists(), is_shown);
    }
}
