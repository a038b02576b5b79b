//! The `knotwave` command line: files, plots and reports.
//!
//! Each subcommand is a module with its `Arguments` and a `run` function. The mathematics is in
//! the `knotwave-codegen`, `knotwave-audit` and `knotwave-solver` crates, which are the ones to
//! link: this library serves the command, its tests and its benchmarks.

pub mod audit;
pub mod cli;
pub mod error;
pub mod exact;
pub mod init;
pub mod input;
pub mod matrices;
pub mod output;
pub mod plot;
pub mod problem_file;
pub mod reproduce;
mod signals;
pub mod solve;
pub mod stability;
pub mod study;
pub mod sweep;

pub use error::{Diagnostic, Error, Outcome, Place};

/// Runs the README's Rust code as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
