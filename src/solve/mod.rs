//! `knotwave solve`: runs a problem file, and writes its frames, plots and report.
//!
//! During a run, frames go to a binary `journal`, and the solver's state to a `checkpoint`. Every
//! result file is made from the journal, so a resumed run writes the same bytes as an unbroken one.

mod checkpoint;
mod gallery;
mod journal;
mod picture;
mod plots;
mod report;
mod run;
mod store;
mod summary;
mod tables;

use std::path::PathBuf;
use std::time::Duration;

use crate::output::{Destination, Lock, terminal};
use crate::problem_file::Source;
use crate::{Error, Outcome, signals};
use checkpoint::Saved;
use store::Store;
use summary::Summary;

/// The arguments of `knotwave solve`.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  knotwave solve two-solitons.toml --out out
  knotwave solve soliton.toml --set method.degree=7 --json
  knotwave solve two-solitons.toml --out out --resume")]
pub struct Arguments {
    /// The problem file, or - for standard input; `knotwave init` writes one
    #[arg(value_name = "PROBLEM.toml", value_hint = clap::ValueHint::FilePath)]
    problem: PathBuf,
    /// Override a key of the file, as in method.degree=7; an empty value removes the key
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    destination: Destination,
    /// Continue from the checkpoint in the --out folder
    #[arg(long, requires = "out")]
    resume: bool,
    /// The time between checkpoints [default: 5, or longer if they are slow to write]
    #[arg(long, value_name = "SECONDS", requires = "out", value_parser = seconds)]
    checkpoint_every: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, zero or more")
}

/// Solves the problem, and prints its summary.
pub fn run(arguments: Arguments) -> Result<Outcome, Error> {
    let Destination { json, out, force } = &arguments.destination;
    let source = Source::read(&arguments.problem)?;
    let file = source.load_model(&arguments.set)?;
    file.warnings.iter().cloned().for_each(terminal::warn);

    signals::fail_instead_of_aborting();
    let taken = out
        .as_ref()
        .filter(|path| path.exists() || !arguments.resume);
    let _lock = taken.map(|path| Lock::folder(path, false)).transpose()?;
    let mut store = None;
    if let Some(path) = out {
        if arguments.resume
            && let Some(summary) = Summary::of_finished_run(path, &file)?
        {
            terminal::note(format!("The run in {} has already ended.", path.display()));
            summary.print(*json)?;
            return summary
                .failure
                .map_or(Ok(Outcome::Done), |failure| Err(Error::failed(failure)));
        }
        store = Some(match arguments.resume {
            true => Store::reopen(path, &file, arguments.checkpoint_every)?,
            false => Store::create(path, *force, Saved::new(&file), arguments.checkpoint_every)?,
        });
        signals::listen();
    }

    let (summary, stop) = run::solve(&source, &file, store.as_mut())?;
    summary.print(*json)?;
    if let Some(path) = out
        .as_ref()
        .filter(|_| store.is_some_and(|store| store.is_published()))
    {
        terminal::note(format!(
            "Wrote {} and the files beside it.",
            path.join(store::REPORT).display()
        ));
    }
    stop.map_or(Ok(Outcome::Done), Err)
}
