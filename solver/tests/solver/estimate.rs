//! The estimate itself: where it says that the tolerance holds, the true error is within it.

use knotwave_solver::*;

use crate::family::{KINDS, Random, SUDDEN};

/// What one problem showed.
struct Record {
    name: String,
    is_default: bool,
    estimate: Estimate,
    /// The largest true error at any frame; and, as a part of the tolerance, the largest at those up
    /// to which that is said to hold.
    error: f64,
    excess: f64,
    /// Whether it took more steps than the fewest that verifying any run does.
    is_demanding: bool,
}

/// The largest error of each field now, at points all over each element, and its size.
fn errors(simulation: &Simulation) -> Vec<[f64; 2]> {
    let (model, mesh) = (simulation.model(), simulation.mesh());
    let inside =
        |ends: &[f64]| [0.013, 0.27, 0.5, 0.77].map(|part| ends[0] + part * (ends[1] - ends[0]));
    let x: Vec<f64> = mesh.as_slice().windows(2).flat_map(inside).collect();
    let of_field = |field: &Field| {
        let mut squares = vec![[0.0; 2]; x.len()];
        for component in field.components() {
            let mut exact = vec![0.0; x.len()];
            (model.exact(component).unwrap().evaluator()).fill(&x, simulation.time(), &mut exact);
            let values = simulation.evaluate_component(component, &x, 0);
            for (sums, (value, exact)) in squares.iter_mut().zip(values.iter().zip(exact)) {
                *sums = [sums[0] + (value - exact).powi(2), sums[1] + exact * exact];
            }
        }
        assert!(squares.iter().all(|sums| sums[0].is_finite()));
        [0, 1].map(|which| {
            squares
                .iter()
                .fold(0.0, |most, sums| sums[which].max(most))
                .sqrt()
        })
    };
    model.fields().iter().map(of_field).collect()
}

/// Solves problem `seed`. Most take the default method, and the others give one choice.
fn solve(seed: u64) -> Record {
    let (kind, make) = KINDS[seed as usize % KINDS.len()];
    let mut random = Random(seed);
    let mut model = make(&mut random)
        .build()
        .unwrap_or_else(|error| panic!("{kind}: {error:?}"));
    let frames = random.pick(&[1, 1, 4, 20, 100]);
    model.set_times(
        (1..frames)
            .map(|frame| model.end_time() * f64::from(frame) / f64::from(frames))
            .collect(),
    );
    let tolerance = 0.1_f64.powi(random.between(3.0, 10.0) as i32);
    let mut method = Method {
        tolerance: Some(tolerance),
        ..Method::default()
    };
    let choice = random.pick(&[
        "",
        "",
        "",
        "",
        "",
        "",
        "relative",
        "adaptive",
        "imex4",
        "degree 5",
        "elements",
        "crank-nicolson",
    ]);
    match choice {
        "relative" => (method.tolerance, method.relative_tolerance) = (None, Some(tolerance)),
        "adaptive" => method.mesh = Mesh::Adaptive,
        "imex4" if !matches!(kind, "nonlinear diffusion" | "thin film" | "stiff reaction") => {
            method.stepper = Stepper::Imex4
        }
        "degree 5" => method.degree = Some(5),
        "elements" => method.elements = Some(160),
        "crank-nicolson" if tolerance > 1e-6 => method.stepper = Stepper::CrankNicolson,
        _ => {}
    }
    let name = format!("{seed}: {kind}, {tolerance:.0e}, {frames} frames, {choice}");
    let mut simulation = model
        .start(&method)
        .unwrap_or_else(|error| panic!("{name}: {error}"));
    let until = simulation.tolerance_holds_until().unwrap();
    let mut frames = Vec::new();
    if kind != SUDDEN {
        frames.push((until > 0.0, errors(&simulation)));
    }
    while !simulation.is_finished() {
        (simulation.advance_to_next_frame()).unwrap_or_else(|error| panic!("{name}: {error}"));
        frames.push((simulation.time() <= until, errors(&simulation)));
    }
    let (mut error, mut excess) = (0.0_f64, 0.0_f64);
    for field in 0..model.fields().len() {
        let size = frames
            .iter()
            .fold(0.0, |most, (_, fields)| fields[field][1].max(most));
        let allowed = method
            .relative_tolerance
            .map_or(tolerance, |part| part * size);
        for (is_claimed, fields) in &frames {
            error = error.max(fields[field][0]);
            excess = excess.max(f64::from(*is_claimed) * fields[field][0] / allowed);
        }
    }
    let estimate = simulation.estimate().unwrap();
    let is_demanding = simulation.steps() > 5 * (model.times().len() as u64 + 1).max(24);
    Record {
        name,
        is_default: matches!(choice, "" | "relative"),
        estimate,
        error,
        excess,
        is_demanding,
    }
}

/// Solves these problems, and prints the spread of the estimate over the true error.
fn check(seeds: std::ops::Range<u64>) {
    let records: Vec<Record> = seeds.map(solve).collect();
    let (reached, missed): (Vec<_>, Vec<_>) =
        records.iter().partition(|record| record.estimate.reached);
    let spread = |name: &str, of: fn(&Record) -> Option<f64>| {
        let mut values: Vec<f64> = reached.iter().filter_map(|record| of(record)).collect();
        values.sort_by(f64::total_cmp);
        let [least, low, median, high, most] =
            [0, 5, 50, 95, 100].map(|part| values[part * (values.len() - 1) / 100]);
        println!(
            "{name}, of {}: least {least:.2e}, 5% {low:.2e}, median {median:.2e}, 95% {high:.2e}, most {most:.2e}",
            values.len()
        );
        median
    };
    println!(
        "{} of {} reached the tolerance",
        reached.len(),
        records.len()
    );
    missed
        .iter()
        .for_each(|record| println!("  not {}", record.name));
    let overestimate = spread("estimate over true error", |record| {
        Some(record.estimate.error / record.error)
    });
    spread("true error over tolerance", |record| Some(record.excess));
    let used = spread("the same in demanding runs", |record| {
        record.is_demanding.then_some(record.excess)
    });
    let wrong: Vec<_> = records
        .iter()
        .filter(|record| record.excess > 1.0)
        .map(|record| &record.name)
        .collect();
    assert!(
        wrong.is_empty(),
        "the tolerance does not hold in {wrong:#?}"
    );
    let defaults = records.iter().filter(|record| record.is_default).count();
    assert!(missed.iter().filter(|record| record.is_default).count() <= defaults / 20);
    assert!(overestimate < 20.0 && used > 0.01);
}

#[test]
fn a_tolerance_that_is_said_to_hold_does_on_one_problem_of_each_kind() {
    check(0..KINDS.len() as u64);
}

#[test]
#[ignore = "takes some minutes"]
fn a_tolerance_that_is_said_to_hold_does_on_the_whole_family() {
    check(0..40 * KINDS.len() as u64);
}
