//! `knotwave sweep`: one problem over a grid of settings, with convergence orders.

mod grid;
mod orders;
mod plots;
mod record;
mod report;
mod store;

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::output::{Destination, Lock, terminal};
use crate::problem_file::{ModelFile, Source};
use crate::study::queue::{self, Threads};
use crate::study::values;
use crate::{Error, Outcome, Place, signals};
pub use grid::MOST_RUNS;
use grid::{Grid, Shard};
use record::Record;
use store::{Definition, Store};

const EXAMPLES: &str = "\
Examples:
  knotwave sweep problem.toml --vary method.elements=50,100,200 --vary method.degree=3..7 --out study
  knotwave sweep problem.toml --vary parameters.c=0.1..1:50 --shard 2/8 --out study --resume";

/// Run a problem over a grid of settings, on all cores, and report errors and convergence orders
#[derive(Debug, clap::Args)]
#[command(after_help = format!("{}.\n\n{EXAMPLES}", values::SYNTAX))]
pub struct Arguments {
    /// The problem file, or - for standard input
    #[arg(value_name = "PROBLEM.toml")]
    problem: PathBuf,
    /// A key of the problem file and a list of its values; several make a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    /// Step through the lists together, in place of every combination
    #[arg(long)]
    zip: bool,
    /// Override a key in every run
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Make only part I of N, counting from 1. The parts' CSV files concatenate
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    destination: Destination,
    /// Keep the runs that the --out folder holds of this sweep, and make the rest
    #[arg(long, requires = "out")]
    resume: bool,
}

/// The runs to make, and those that were made.
struct Sweep {
    grid: Grid,
    shard: Option<Shard>,
    /// The places in the grid of this shard's runs, dearest first.
    queue: Vec<usize>,
    /// In the order of the grid.
    records: Vec<Record>,
    /// The names of the invariants of every run in the grid, in any shard.
    invariants: Vec<String>,
    definition: Definition,
    /// The most bytes that one of this shard's runs takes.
    memory: u64,
}

impl Sweep {
    /// Reads every run of the grid, since all decide the columns and the shards.
    fn plan(grid: Grid, arguments: &Arguments, source: &Source) -> Result<Self, Error> {
        let (mut costs, mut memory) = (vec![1.0; grid.len()], vec![0; grid.len()]);
        let (mut invariants, mut definition, mut data) =
            (Vec::<String>::new(), None, BTreeSet::new());
        let bar = terminal::tally(grid.len(), "reading");
        for index in bar.wrap_iter(0..grid.len()) {
            let Ok(file) = arguments.load(source, &grid, index) else {
                continue;
            };
            costs[index] = queue::model_cost(&file.model, &file.method);
            memory[index] = file.model.memory(&file.method);
            for name in file.model.invariant_names() {
                if !invariants.iter().any(|known| known == name) {
                    invariants.push(name.into());
                }
            }
            definition.get_or_insert_with(|| file.description());
            data.extend(
                file.checksums()
                    .filter_map(|sum| sum.as_str().map(String::from)),
            );
        }
        // A key that is misspelt fails every run, so it is an error of the command and not of a run.
        let mut definition = match definition {
            Some(definition) => definition,
            None => arguments.load(source, &grid, 0)?.description(),
        };
        definition.insert("--vary".into(), arguments.vary.clone().into());
        definition.extend(arguments.zip.then(|| ("--zip".into(), true.into())));
        definition.extend(
            (data.len() > 1).then(|| ("the data files".into(), Vec::from_iter(data).into())),
        );
        let queue = arguments.shard.unwrap_or(Shard::WHOLE).select(&costs);
        Ok(Self {
            memory: queue.iter().map(|&index| memory[index]).max().unwrap_or(0),
            shard: arguments.shard,
            records: Vec::new(),
            grid,
            queue,
            invariants,
            definition,
        })
    }

    /// The start of the names of its files.
    fn stem(&self) -> String {
        self.shard.map_or("sweep".into(), Shard::stem)
    }

    /// Whether a stored run has a place in the grid.
    fn holds(&self, record: &Record) -> bool {
        (1..=self.grid.len()).contains(&record.run)
    }

    fn remaining(&self) -> usize {
        self.queue.len().saturating_sub(self.records.len())
    }

    /// Makes the runs that have no record yet, or as many as it can before a signal.
    fn complete(
        &mut self,
        arguments: &Arguments,
        source: &Source,
        mut store: Option<&mut Store>,
    ) -> Result<(), Error> {
        let done: BTreeSet<usize> = self.records.iter().map(|record| record.run - 1).collect();
        let mut order = self.queue.clone();
        order.retain(|index| !done.contains(index));
        let threads = arguments.threads.within_memory(self.memory);
        let (bar, mut records) = (terminal::tally(self.queue.len(), "sweep"), Vec::new());
        bar.set_position(done.len() as u64);
        let work =
            |index| Record::run(&self.grid, index, arguments.load(source, &self.grid, index));
        threads.stream(&order, work, |_, record| {
            if let Some(record) = record {
                store.iter_mut().for_each(|store| store.add(self, &record));
                records.push(record);
                bar.inc(1);
            }
            Ok(())
        })?;
        self.records.extend(records);
        self.records.sort_by_key(|record| record.run);
        Ok(())
    }

    /// Prints the runs that were made, and returns how the sweep ends if there are no others.
    fn print(&self, json: bool) -> Result<Outcome, Error> {
        match json {
            true => terminal::print_json(&report::Summary::new(self))?,
            false => terminal::print(report::text(self))?,
        }
        report::warn(self);
        let has_failure = self.records.iter().any(|record| record.failure.is_some());
        Ok(if has_failure {
            Outcome::Fault
        } else {
            Outcome::Done
        })
    }
}

impl Arguments {
    /// The problem of one run.
    fn load(&self, source: &Source, grid: &Grid, index: usize) -> Result<ModelFile, Error> {
        let own = grid.overrides(index);
        let file = source.load_model(&[&self.set[..], &own].concat());
        file.map_err(|error| blame_vary(error, &own))
    }
}

/// The reader calls every override `--set`. This names those in `own` as the user gave them.
fn blame_vary(error: Error, own: &[String]) -> Error {
    let place = error.diagnostic().place.clone();
    match place
        .as_ref()
        .and_then(|place| own.iter().find(|own| place.name == format!("--set {own}")))
    {
        Some(own) => error.at(Place::new(format!("--vary {own}"))),
        None => error,
    }
}

/// Runs the subcommand.
pub fn run(arguments: Arguments) -> Result<Outcome, Error> {
    let grid = Grid::new(&arguments.vary, arguments.zip)?;
    let source = Source::read(&arguments.problem)?;
    let Destination { json, out, force } = &arguments.destination;
    let mut sweep = Sweep::plan(grid, &arguments, &source)?;

    let shares = arguments.shard.is_some();
    let _lock = out
        .as_ref()
        .map(|path| Lock::folder(path, shares))
        .transpose()?;
    if let Some(path) = out.as_ref().filter(|_| arguments.resume)
        && let Some(records) = store::ended(path, &sweep)?
    {
        terminal::note(format!(
            "The sweep in {} has already ended.",
            path.display()
        ));
        return Sweep { records, ..sweep }.print(*json);
    }
    let open = |path: &PathBuf| Store::open(path, *force, arguments.resume, &mut sweep);
    let mut store = out.as_ref().map(open).transpose()?;
    signals::listen();
    signals::fail_instead_of_aborting();
    sweep.complete(&arguments, &source, store.as_mut())?;

    if sweep.remaining() > 0 {
        sweep.print(*json)?;
        let (done, all) = (sweep.records.len(), sweep.queue.len());
        let help = match out {
            Some(_) => "run the same command with --resume to make the rest",
            None => "a sweep with --out saves each run, and can be resumed",
        };
        return Err(
            Error::interrupted(format!("interrupted after {done} of {all} runs")).help(help),
        );
    }
    if !shares {
        let refusals: Option<Vec<&Error>> = sweep
            .records
            .iter()
            .map(|record| record.refusal.as_ref())
            .collect();
        if let Some([first, ..]) = refusals.as_deref() {
            store.into_iter().for_each(Store::abandon);
            return Err((*first).clone());
        }
        orders::fill(&sweep.grid, &mut sweep.records);
    }
    // The results are printed even if the folder cannot take them.
    let written = store.map(|store| store.publish(&sweep));
    let outcome = sweep.print(*json)?;
    written.transpose().map(|_| outcome)
}
