//! What the benchmarks share: their command line, their files and their clock.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use cpu_time::ProcessTime;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The overrides that give a problem file `u(a) = u(b) = uₓ(b) = 0`.
pub const KDV_ENDS: [&str; 3] = [
    "boundary.left.u=0",
    "boundary.right.u=0",
    "boundary.right.u_x=0",
];

/// Runs `benchmark` under `cargo bench`, which passes `--bench`, and not under `cargo test`.
pub fn main<A: clap::Parser>(benchmark: fn(A) -> Result<()>) {
    if std::env::args().any(|argument| argument == "--bench") {
        let arguments = A::parse_from(std::env::args().filter(|argument| argument != "--bench"));
        if let Err(error) = benchmark(arguments) {
            eprintln!("error: {error}");
            std::process::exit(1);
        }
    }
}

/// A path inside the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder under `target/` for what a benchmark builds and draws.
pub fn folder(name: &str) -> Result<PathBuf> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&path)?;
    Ok(path)
}

/// The result of `work`, and the seconds of processor time that it took.
///
/// On one thread of an idle machine that is the elapsed time, and other programs disturb it less.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ProcessTime::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The least seconds of each of `count` rivals, which `run` times by number.
///
/// They take turns, so that a slow spell of the machine falls on all alike. Each runs at least
/// `rounds` times, and until it has had `seconds` in all. One that takes over ten times `seconds`
/// for one run, which the clock resolves well, runs once.
pub fn side_by_side(
    count: usize,
    rounds: usize,
    seconds: f64,
    mut run: impl FnMut(usize) -> Result<f64>,
) -> Result<Vec<f64>> {
    let (mut least, mut spent) = (vec![f64::INFINITY; count], vec![0.0; count]);
    for round in 1..=rounds {
        let share = seconds * round as f64 / rounds as f64;
        for rival in 0..count {
            if round > 1 && least[rival] > 10.0 * seconds {
                continue;
            }
            loop {
                let time = run(rival)?;
                least[rival] = least[rival].min(time);
                spent[rival] += time;
                if spent[rival] >= share {
                    break;
                }
            }
        }
    }
    Ok(least)
}

/// The largest difference between two solutions; infinite if either holds a NaN.
pub fn distance(left: &[f64], right: &[f64]) -> f64 {
    assert_eq!(left.len(), right.len());
    let gaps = left.iter().zip(right).map(|(a, b)| (a - b).abs());
    gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap })
        .fold(0.0, f64::max)
}

/// `knotwave solve` on a problem file, with overrides as `--set` takes them.
pub fn solve_command(path: &Path, overrides: &[String]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_knotwave"));
    command.arg("solve").arg(path).arg("--json");
    command.args(overrides.iter().flat_map(|text| ["--set", text]));
    command
}

/// Runs a command to its end, and returns its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let result = command
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !result.status.success() {
        return Err(format!(
            "{command:?} failed:\n{}",
            String::from_utf8_lossy(&result.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(result.stdout)?)
}

/// Runs a command to its end, and returns the elapsed seconds.
pub fn elapsed(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output(command)?;
    Ok(start.elapsed().as_secs_f64())
}
