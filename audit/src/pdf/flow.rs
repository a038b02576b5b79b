//! Formulas that run on from one line, column or page to the next.

use std::collections::HashMap;

use super::UNKNOWN;
use super::layout::{Content, Line, Passage};

/// A float or a footnote that interrupts a formula has no more lines than this.
const INTERRUPTION: usize = 60;

/// What joins two lines of a formula, at the end of one or the start of the other.
const OPERATORS: [&str; 7] = ["+", "-", "=", "\\times", "\\cdot", "\\approx", "\u{fffd}"];

/// Writes lines with each formula between dollar signs, however many lines it takes.
#[derive(Default)]
pub(super) struct Flow {
    /// If a formula runs on from the line before, how many of its brackets are open.
    open: Option<isize>,
}

impl Flow {
    /// Writes the passages of a line, without its line end.
    pub fn write(&mut self, text: &mut String, passages: &[Passage], next: Option<&Content>) {
        for (at, Passage { latex, is_formula }) in passages.iter().enumerate() {
            if at > 0 {
                text.push(' ');
            }
            if !is_formula {
                *text += latex;
                continue;
            }
            if self.open.is_none() {
                text.push('$');
            }
            *text += latex;
            let count = |brackets: [char; 2]| latex.matches(brackets).count() as isize;
            let depth = self.open.unwrap_or(0) + count(['(', '[']) - count([')', ']']);
            let sequel = next.and_then(opening).filter(|_| at + 1 == passages.len());
            self.open = sequel
                .filter(|sequel| runs_on(latex, depth, sequel))
                .map(|_| depth);
            if self.open.is_none() {
                text.push('$');
            }
        }
    }
}

/// The formula that a line starts with.
fn opening(content: &Content) -> Option<&str> {
    match content {
        Content::Text(passages) => passages
            .first()
            .filter(|first| first.is_formula)
            .map(|first| &*first.latex),
        _ => None,
    }
}

/// Whether a formula that ends a line with `depth` brackets open goes on with `sequel`.
fn runs_on(formula: &str, depth: isize, sequel: &str) -> bool {
    let is_prefactor = sequel.starts_with("\\begin")
        && !formula.ends_with(['.', ',', ';'])
        && !formula.contains("\\end");
    depth > 0 && formula.ends_with([',', ';', '(', '['])
        || is_prefactor
        || OPERATORS
            .iter()
            .any(|operator| formula.ends_with(operator) || sequel.starts_with(operator))
}

/// Where a line opens with a sign and follows no formula, marks the last unfinished equation as
/// unreadable. Its first part alone would be accused of missing terms.
pub(super) fn mark_interrupted(contents: &mut [Content]) {
    let mut unfinished: Option<usize> = None;
    for at in 0..contents.len() {
        let is_sequel = opening(&contents[at])
            .is_some_and(|formula| formula.starts_with(['+', '-']) && formula.contains('_'));
        if let Some(start) =
            unfinished.filter(|start| is_sequel && (2..INTERRUPTION).contains(&(at - start)))
            && let Content::Text(passages) = &mut contents[start]
            && let Some(last) = passages.last_mut()
        {
            last.latex.push(UNKNOWN);
        }
        if let Content::Text(passages) = &contents[at]
            && let [only] = &passages[..]
            && (is_sequel || only.is_formula && only.latex.contains('='))
        {
            unfinished = (!only.latex.ends_with(['.', ',', ';'])).then_some(at);
        }
    }
}

/// Drops page numbers, and the words that recur at the head or foot of a page.
pub(super) fn drop_running_heads(pages: &mut [Vec<Line>]) {
    let wording = |line: &Line| match &line.content {
        Content::Text(passages) if line.is_outermost => {
            let text: String = passages
                .iter()
                .map(|passage| passage.latex.replace("\\quad", ""))
                .collect();
            let wording = text.replace(
                |character: char| character.is_ascii_digit() || character == ' ',
                "",
            );
            let has_words =
                passages.iter().any(|passage| !passage.is_formula) && !text.contains(['=', '\\']);
            (wording.is_empty() || has_words).then_some(wording)
        }
        _ => None,
    };
    let mut counts = HashMap::new();
    for wording in pages.iter().flatten().filter_map(wording) {
        *counts.entry(wording).or_insert(0) += 1;
    }
    for page in pages {
        page.retain(|line| {
            !wording(line).is_some_and(|wording| wording.is_empty() || counts[&wording] > 1)
        });
    }
}
