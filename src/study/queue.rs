//! Runs of unequal length, spread over threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use knotwave_solver::{Field, Method, Model, Problem, Space, limits};

use crate::output::terminal;
use crate::{Error, signals};

/// The flag `--threads`, for `#[command(flatten)]`.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Threads {
    /// How many runs to make at once [default: one for each core]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// The relative cost of a run, from its settings alone. It is the same on every machine.
pub fn cost(problem: &Problem, method: &Method) -> f64 {
    cost_of(1, problem.end_time, method)
}

/// As [`cost`], for a model.
pub fn model_cost(model: &Model, method: &Method) -> f64 {
    let unknowns = |field: &Field| field.components().len() + field.velocity().len();
    let components = model.fields().iter().map(unknowns).sum();
    cost_of(components, model.end_time() - model.start_time(), method)
}

fn cost_of(components: usize, duration: f64, method: &Method) -> f64 {
    let refinement = (1.0 / method.tolerance.unwrap_or(Method::DEFAULT_TOLERANCE))
        .sqrt()
        .sqrt();
    let per_step = match method.space {
        Space::Legendre => {
            method
                .degree
                .map_or(2.0 * refinement, |degree| degree as f64)
                .powi(2)
                / 8.0
        }
        _ => {
            method
                .elements
                .or(method.knots.as_ref().map(Vec::len))
                .map_or(10.0 * refinement, |elements| elements as f64)
                * method.degree.unwrap_or(5) as f64
        }
    };
    let cost =
        components as f64 * per_step * method.dt.map_or(10.0 * refinement, |dt| duration / dt);
    if cost.is_finite() {
        cost.clamp(1.0, 1e13)
    } else {
        1.0
    }
}

/// The indices of `costs`, dearest first.
pub fn dearest_first(costs: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
    order
}

impl Threads {
    /// Calls `work` with each index of `costs` under a progress bar, and returns the results in
    /// that order. The dearest start first, so that no thread is left alone with a long run.
    pub fn run<T: Send>(
        self,
        label: &str,
        costs: &[f64],
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let (bar, mut results) = (terminal::tally(costs.len(), label), Vec::new());
        self.stream(&dearest_first(costs), work, |index, result| {
            bar.inc(1);
            results.push((index, result));
            Ok(())
        })?;
        results.sort_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }

    /// Calls `work` with each index of `order`, and hands each result to `take` on this thread as soon as
    /// it is there. After an error of that, or a request to stop, no more runs start.
    pub(crate) fn stream<T: Send>(
        self,
        order: &[usize],
        work: impl Fn(usize) -> T + Sync,
        mut take: impl FnMut(usize, T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .build();
        let pool =
            pool.map_err(|error| Error::failed(format!("cannot start the threads: {error}")))?;
        let (next, (sender, results)) = (&AtomicUsize::new(0), mpsc::channel());
        let work = &work;
        pool.in_place_scope(move |scope| {
            scope.spawn_broadcast(move |_, _| {
                while let Some(&index) = order.get(next.fetch_add(1, Ordering::Relaxed)) {
                    if signals::requested() || sender.send((index, work(index))).is_err() {
                        break;
                    }
                }
            });
            results
                .into_iter()
                .try_for_each(|(index, result)| take(index, result))
        })
    }

    /// As many threads as the memory at hand allows, if each run takes up to so many bytes.
    pub(crate) fn within_memory(self, bytes: u64) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
        let wanted = self.threads.map_or_else(cores, u64::from);
        match limits::memory_at_hand().map(|at_hand| (at_hand / bytes.max(1)).max(1)) {
            Some(fit) if fit < wanted => {
                terminal::note(format!(
                    "The memory at hand allows {fit} of the largest runs at once."
                ));
                Self {
                    threads: u16::try_from(fit).ok(),
                }
            }
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dearest_run_starts_first_and_results_keep_their_order() {
        let started = AtomicUsize::new(0);
        let ranks = Threads { threads: Some(1) }.run("", &[1.0, 9.0, 4.0], |_| {
            started.fetch_add(1, Ordering::Relaxed)
        });
        assert_eq!(ranks.unwrap(), [2, 0, 1]);
    }
}
