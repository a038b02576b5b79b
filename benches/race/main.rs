//! Races Knotwave against Fourier ETDRK4, and draws the work-precision plots.
//!
//! The measure is the time of set-up and stepping, on one thread, to a given largest error at the
//! knots. Each side searches for its own best mesh and step, with the same two speeds to tune, and all
//! are then timed side by side. Beside them runs the whole command with no `[method]`.

#[path = "../common/mod.rs"]
mod common;
mod etdrk4;
mod fourier;
mod kdv;
mod numpy;
mod reference;
mod report;
mod schrodinger;
mod search;
mod solver;
mod splines;

use std::path::PathBuf;

use knotwave::problem_file::Source;
use knotwave_solver::{Initial, Method};

use common::{Result, elapsed, side_by_side, solve_command};
use etdrk4::Etdrk4;
use fourier::{Fourier, Periodic};
use kdv::Kdv;
use numpy::NumPy;
use reference::Reference;
use report::{Contender, Finish};
use schrodinger::Schrodinger;
use search::Search;
use solver::{Mesh, Setting};
use splines::Splines;

const HEADLINE: f64 = 1e-6;

/// The mesh size and the steps from which the searches start. The breather's peak is the narrower.
const KDV_START: (usize, usize) = (192, 400);
const BREATHER_START: (usize, usize) = (512, 800);

/// The points and steps of a reference solution. Doubling both changes it by less than 1e-11.
const REFERENCE: (usize, usize) = (768, 100_000);

/// A mesh between walls cannot move, and these settings then suit it better.
const BETWEEN_WALLS: [&str; 3] = [
    "method.frame_speed=",
    "method.stepper=imex4",
    "method.conserve_interval=20",
];

/// The speeds that the baseline tries, as parts of the largest that the initial data has.
const SPEEDS: [f64; 8] = [-0.2, 0.0, 0.15, 0.25, 1.0 / 3.0, 0.45, 0.6, 0.8];

/// Race Knotwave against Fourier ETDRK4 in Rust and in NumPy
#[derive(clap::Parser)]
#[command(bin_name = "cargo bench --bench race --")]
struct Arguments {
    /// Files of benches/problems, without the extension
    #[arg(default_values = ["collision", "zabusky-kruskal", "breather"])]
    problems: Vec<String>,
    /// The accuracies to race to, from loose to tight
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "1e-3,1e-4,1e-5,1e-6,1e-7,1e-8,1e-9,1e-10"
    )]
    accuracy: Vec<f64>,
    /// Race to 1e-6 only, and draw no plot
    #[arg(long)]
    headline: bool,
    /// Leave out the NumPy baseline
    #[arg(long)]
    no_numpy: bool,
    /// Folder for the plots and race.csv [default: target/tmp/race]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn main() {
    common::main(|arguments: Arguments| {
        let mut results = Vec::new();
        for name in &arguments.problems {
            results.push((name.as_str(), race(name, &arguments)?));
        }
        if arguments.headline {
            return Ok(());
        }
        let folder = arguments
            .out
            .clone()
            .map_or_else(|| common::folder("race"), Ok)?;
        report::save(&results, &folder)
    });
}

fn reference(source: &Source) -> Result<Reference> {
    let model = source.load_model(&[])?.model;
    if model.start_time() != 0.0 {
        return Err("the problem must start at 0".into());
    }
    if model.exact(0).is_some() {
        return Ok(Reference::exact(model));
    }
    let problem = source.load(&[])?.problem;
    let (equation, Some(Initial::Expression(initial))) = (Kdv::of(&problem)?, problem.initial)
    else {
        return Err("the problem needs a formula for `initial` or `exact`".into());
    };
    let ((points, steps), end_time) = (REFERENCE, model.end_time());
    Ok(Reference::computed(model, initial, |reference| {
        Etdrk4::new(
            equation.transforms(reference.start(points)),
            end_time / steps as f64,
        )
        .advance(steps)
    }))
}

/// The baseline with the speeds at which it does the least work for the headline accuracy. Each is
/// tuned in turn, twice.
fn tuned(mut best: Fourier<Kdv>) -> Result<Fourier<Kdv>> {
    let speeds = best
        .reference
        .start(KDV_START.0)
        .into_iter()
        .map(|u| best.equation.speed(u.re));
    let (largest, mut least) = (speeds.fold(0.0, f64::max), usize::MAX);
    for (which, part) in [0, 1, 0, 1]
        .into_iter()
        .flat_map(|which| SPEEDS.map(|part| (which, part)))
    {
        let mut trial = best.clone();
        trial.equation.speeds[which] = part * largest;
        let found = Search::new(trial.clone(), KDV_START).quickest(HEADLINE, None)?;
        if let Some(work) = found
            .map(|setting| setting.steps * setting.mesh.size)
            .filter(|&work| work < least)
        {
            (best, least) = (trial, work);
        }
    }
    let [frame, exact] = best.equation.speeds;
    println!("ETDRK4 moves at speed {frame:.2}, and takes the speed {exact:.2} exactly");
    Ok(best)
}

/// Knotwave, and then its rivals: for a complex field the Rust baseline alone.
fn contenders(
    source: &Source,
    reference: Reference,
    has_numpy: bool,
) -> Result<Vec<(Contender, Search)>> {
    let splines = Splines::load(source, &[], &reference)?;
    if splines.model.fields()[0].is_complex() {
        let equation = Schrodinger::focusing(splines.model.domain());
        return Ok(vec![
            (Contender::Knotwave, Search::new(splines, BREATHER_START)),
            (
                Contender::Rust,
                Search::new(
                    Fourier {
                        equation,
                        reference,
                    },
                    BREATHER_START,
                ),
            ),
        ]);
    }
    let mut searches = vec![(Contender::Knotwave, Search::new(splines, KDV_START))];
    // Only a wave that vanishes at the ends is the same between walls.
    if reference.start(1)[0].norm() < HEADLINE {
        let overrides = [&common::KDV_ENDS[..], &BETWEEN_WALLS].concat();
        let bounded = Splines::load(source, &overrides, &reference)?;
        searches.push((Contender::Bounded, Search::new(bounded, KDV_START)));
    }
    let fourier = tuned(Fourier {
        equation: Kdv::of(&source.load(&[])?.problem)?,
        reference,
    })?;
    searches.push((Contender::Rust, Search::new(fourier.clone(), KDV_START)));
    if has_numpy {
        searches.push((
            Contender::NumPy,
            Search::new(NumPy::start(fourier)?, KDV_START),
        ));
    }
    Ok(searches)
}

fn race(name: &str, arguments: &Arguments) -> Result<Vec<Finish>> {
    let path = common::repository(&format!("benches/problems/{name}.toml"));
    let source = Source::read(&path)?;
    let reference = reference(&source)?;
    let splines = Splines::load(&source, &[], &reference)?;
    let stated = splines.stated();
    println!("\n{name}");
    let mut searches = contenders(&source, reference, !arguments.no_numpy)?;

    report::heading();
    let mut finishes = Vec::new();
    let accuracies: &[f64] = if arguments.headline {
        &[HEADLINE]
    } else {
        &arguments.accuracy
    };
    for &accuracy in accuracies {
        let mut entries: Vec<(Contender, usize, Setting)> = Vec::new();
        let stated = stated.filter(|_| accuracy == HEADLINE);
        for (number, (contender, search)) in searches.iter_mut().enumerate() {
            let is_ours = matches!(contender, Contender::Knotwave | Contender::Bounded);
            match search.quickest(accuracy, stated.filter(|_| is_ours))? {
                Some(setting) => entries.push((*contender, number, setting)),
                None => report::unreached(accuracy, *contender),
            }
        }
        if let Some(setting) = stated {
            entries.push((Contender::Stated, 0, setting));
        }
        let mut errors = vec![0.0; entries.len()];
        if accuracy == HEADLINE {
            let default = splines.model.solve(&Method::default())?;
            let mesh = Mesh {
                degree: Some(default.settings().degree),
                size: default.settings().elements,
            };
            entries.push((
                Contender::Default,
                0,
                Setting {
                    mesh,
                    steps: default.steps() as usize,
                },
            ));
            errors.push(splines.error_of(&default));
        }

        let patience = if accuracy == HEADLINE { 0.5 } else { 0.1 };
        let seconds = side_by_side(entries.len(), 5, patience, |entry| {
            let (contender, number, setting) = entries[entry];
            if contender == Contender::Default {
                return elapsed(&mut solve_command(&path, &["method=".into()]));
            }
            let (time, error) = searches[number].1.solver.run(setting, setting.steps)?;
            errors[entry] = error;
            Ok(time.total())
        })?;
        let heat: Vec<_> = itertools::izip!(entries, errors, seconds)
            .map(|((contender, _, setting), error, seconds)| Finish {
                accuracy,
                contender,
                setting,
                error,
                seconds,
            })
            .collect();
        report::heat(&heat);
        finishes.extend(heat);
    }
    Ok(finishes)
}
