//! The summary as labelled lines, for the terminal and the report.

use serde::Deserialize;

use super::{Invariant, Norms, Status, Summary, Variables};
use crate::Error;
use crate::output::number::{readable, readable_in, rounded, scientific};
use crate::output::terminal;

/// The most characters that are shown of a formula for the data: about two lines.
const LONGEST: usize = 160;

impl Summary {
    pub(in crate::solve) fn print(&self, json: bool) -> Result<(), Error> {
        if json {
            return terminal::print(self.json());
        }
        let equations = self.short_equations().map(|text| ("equation", text));
        let seconds = ("seconds", format!("{:.3}", self.seconds));
        let lines: Vec<_> = equations.chain(self.lines()).chain([seconds]).collect();
        let widths = lines.iter().map(|(label, _)| label.chars().count());
        let width = widths.max().unwrap_or(0);
        terminal::print_with(|out| {
            lines
                .iter()
                .try_for_each(|(label, text)| writeln!(out, "{label:<width$}  {text}"))
        })
    }

    /// Labels and texts for everything but the equations, the warnings and the seconds.
    pub(in crate::solve) fn lines(&self) -> Vec<(&str, String)> {
        let initial = self.statement.initial.iter();
        let mut lines: Vec<_> = initial.map(|state| ("initial", shortened(state))).collect();
        match &self.statement.boundary {
            None => lines.push(("boundary", "periodic".into())),
            Some(ends) => lines.extend([("left", &ends.left), ("right", &ends.right)].map(
                |(end, given)| {
                    let conditions: Vec<_> = given.iter().map(|text| shortened(text)).collect();
                    (
                        end,
                        if given.is_empty() {
                            "no condition".into()
                        } else {
                            conditions.join("; ")
                        },
                    )
                },
            )),
        }
        if !self.method.is_null() {
            lines.push(("method", self.method_line()));
        }
        let reached = format!(
            "{} = {} in {} step{}",
            self.statement.variables.time,
            readable(self.time),
            self.steps,
            if self.steps == 1 { "" } else { "s" }
        );
        lines.push((
            if self.status == Status::Done {
                "reached"
            } else {
                "stopped"
            },
            reached,
        ));
        if let Some(Norms {
            l2: Some(l2),
            linf: Some(linf),
        }) = self.error
        {
            lines.push((
                "error",
                format!(
                    "L2 {}, Linf {}, at the knots",
                    scientific(l2, 2),
                    scientific(linf, 2)
                ),
            ));
        }
        if let (Some(error), Some(tolerance)) = (self.estimated_error, self.tolerance) {
            let verdict = if self.tolerance_reached == Some(true) {
                "within"
            } else {
                "NOT within"
            };
            // A relative tolerance comes to a number with every digit.
            let tolerance: f64 = format!("{tolerance:.2e}").parse().unwrap_or(tolerance);
            lines.push((
                "estimate",
                format!(
                    "largest error {} by refinement, {verdict} the tolerance {tolerance:e}",
                    scientific(error, 1)
                ),
            ));
        }
        // Only a run that failed, or never started, has no final values.
        let has_values = self.status != Status::Failed && !self.method.is_null();
        for (name, invariant) in self.invariants.iter().filter(|_| has_values) {
            let invariant = Invariant::deserialize(invariant).unwrap_or_default();
            let remark = if invariant.conserved {
                ""
            } else {
                " (need not be conserved)"
            };
            let text = match (invariant.initial, invariant.r#final) {
                (Some(initial), Some(last)) => format!(
                    "{} at first, changed by {}{remark}",
                    rounded(initial, 10),
                    rounded(last - initial, 2)
                ),
                _ => "not finite".into(),
            };
            lines.push((name, text));
        }
        lines
    }

    /// The equations, without any source too long to read.
    pub(in crate::solve) fn short_equations(&self) -> impl Iterator<Item = String> {
        let Variables { space, time } = &self.statement.variables;
        let holds_field = |side: &str| {
            let mut words = side.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| {
                let mut rests =
                    (self.statement.fields.iter()).filter_map(|name| word.strip_prefix(name));
                rests.any(|rest| rest.is_empty() || rest.starts_with('_'))
            })
        };
        let shorten = move |equation: String| match equation.split_once(" = ") {
            Some((terms, source)) if source.len() > 60 && !holds_field(source) => {
                format!("{terms} = f({space}, {time})")
            }
            _ => equation,
        };
        self.statement
            .equations
            .iter()
            .map(|text| readable_in(text))
            .map(shorten)
    }

    fn method_line(&self) -> String {
        let setting = |key: &str| &self.method[key];
        let word = |key| setting(key).as_str().unwrap_or_default();
        let mut parts = vec![
            word("space").to_owned(),
            format!("degree {}", setting("degree")),
        ];
        if word("space") == "petrov-galerkin" {
            parts.push(format!("test degree {}", setting("test_degree")));
        }
        if word("space") != "legendre" {
            parts.push(match (word("mesh"), setting("elements")) {
                ("adaptive", most) => format!("up to {most} adaptive elements"),
                (_, count) if setting("graded") == true => format!("{count} graded elements"),
                (_, count) => format!("{count} elements"),
            });
        }
        if let Some(speed) = setting("frame_speed").as_f64() {
            parts.push(format!("moving at speed {}", rounded(speed, 4)));
        }
        if word("nonlinear") != "exact" {
            parts.push(format!("nonlinear terms {}", word("nonlinear")));
        }
        parts.push(
            match setting("dt")
                .as_f64()
                .filter(|_| setting("step_tolerance").is_null())
            {
                Some(dt) => format!("{} with dt {}", word("stepper"), readable(dt)),
                None => format!("{} with step control", word("stepper")),
            },
        );
        if setting("conserve") == true {
            parts.push("invariants restored".into());
        }
        parts.join(", ")
    }
}

fn shortened(formula: &str) -> String {
    let text = readable_in(formula);
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}
