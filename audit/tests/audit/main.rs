//! The audit, from text to findings.

mod cases;
mod emitted;
mod properties;
mod reports;
mod restraint;

use knotwave_audit::{Finding, Hints, Language, audit};

/// The findings for a text, in the language that its name and content suggest.
fn findings(name: &str, text: &str) -> Vec<Finding> {
    audit(text, Language::of(name, text), &Hints::default()).unwrap()
}
