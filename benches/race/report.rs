//! The results of the race: a table as it runs, then a CSV file and the plots.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use knotwave::plot::{Axis, Chart, Series};

use crate::common::Result;
use crate::solver::Setting;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Knotwave,
    /// With `u(a) = u(b) = uₓ(b) = 0`.
    Bounded,
    Rust,
    NumPy,
    /// With the mesh and step of the problem file, and no search.
    Stated,
    /// The whole command with no `[method]`, its trial runs included.
    Default,
}

impl Contender {
    fn name(self) -> &'static str {
        match self {
            Self::Knotwave => "Knotwave",
            Self::Bounded => "Knotwave bounded",
            Self::Rust => "ETDRK4 in Rust",
            Self::NumPy => "ETDRK4 in NumPy",
            Self::Stated => "file as it is",
            Self::Default => "no [method]",
        }
    }
}

/// One contender's result at one accuracy.
pub struct Finish {
    pub accuracy: f64,
    pub contender: Contender,
    pub setting: Setting,
    pub error: f64,
    pub seconds: f64,
}

pub fn heading() {
    println!(
        "{:<8} {:<17} {:<38} {:>8} {:>10} {:>11}",
        "accuracy", "solver", "setting", "error", "ms", "/ ETDRK4"
    );
}

pub fn unreached(accuracy: f64, contender: Contender) {
    println!("{accuracy:<8.0e} {:<17} not reached", contender.name());
}

/// Prints the results at one accuracy, each with its time over the Rust baseline's.
pub fn heat(finishes: &[Finish]) {
    let baseline = finishes
        .iter()
        .find(|finish| finish.contender == Contender::Rust);
    for Finish {
        accuracy,
        contender,
        setting,
        error,
        seconds,
    } in finishes
    {
        let ratio = baseline.map_or(String::new(), |baseline| {
            format!("{:.2}", seconds / baseline.seconds)
        });
        let remark = if error <= accuracy {
            ""
        } else {
            "  misses the accuracy"
        };
        let (name, milliseconds) = (contender.name(), 1e3 * seconds);
        println!(
            "{accuracy:<8.0e} {name:<17} {setting:<38} {error:>8.1e} {milliseconds:>10.2} {ratio:>11}{remark}"
        );
    }
}

/// Writes `race.csv`, and a work-precision plot for each problem.
pub fn save(results: &[(&str, Vec<Finish>)], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let mut table = "problem,accuracy,solver,degree,size,steps,error,seconds\n".to_owned();
    for (problem, finishes) in results {
        for Finish {
            accuracy,
            contender,
            setting,
            error,
            seconds,
        } in finishes
        {
            let degree = setting.mesh.degree.map_or(String::new(), |p| p.to_string());
            let (name, size, steps) = (contender.name(), setting.mesh.size, setting.steps);
            writeln!(
                table,
                "{problem},{accuracy:e},{name},{degree},{size},{steps},{error:e},{seconds:e}"
            )?;
        }
        let contenders = [
            Contender::Knotwave,
            Contender::Bounded,
            Contender::Rust,
            Contender::NumPy,
        ];
        let curves = contenders.into_iter().filter_map(|contender| {
            let own = finishes
                .iter()
                .filter(|finish| finish.contender == contender);
            let points: Vec<_> = own.map(|finish| (finish.error, finish.seconds)).collect();
            (!points.is_empty()).then(|| Series::marked_line(contender.name(), points))
        });
        let figure = Chart::new(
            Axis::log("largest error at the knots"),
            Axis::log("set-up and stepping (s)"),
        )
        .title(format!("Work and precision: {problem}"))
        .with_all(curves)
        .draw();
        fs::write(folder.join(format!("race-{problem}.svg")), figure.svg())?;
        fs::write(folder.join(format!("race-{problem}.png")), figure.png())?;
    }
    fs::write(folder.join("race.csv"), table)?;
    println!("\nThe plots and race.csv are in {}", folder.display());
    Ok(())
}
