//! `knotwave matrices`.

mod knots;
mod languages;
mod names;
mod options;
mod printed;
mod snapshots;

use serde_json::Value;

use crate::support::{Run, knotwave};

/// Runs the subcommand with options that are separated by spaces.
fn matrices(options: &str) -> Run {
    let arguments: Vec<_> = ["matrices"]
        .into_iter()
        .chain(options.split_whitespace())
        .collect();
    knotwave(&arguments)
}

fn tables(options: &str) -> Vec<Value> {
    let mut document = matrices(&format!("{options} --format json"))
        .exits(0)
        .json();
    serde_json::from_value(document["tables"].take()).unwrap()
}

/// The entries of nested arrays, row by row.
fn flatten(value: &Value) -> Vec<&Value> {
    match value.as_array() {
        Some(items) => items.iter().flat_map(flatten).collect(),
        None => vec![value],
    }
}
