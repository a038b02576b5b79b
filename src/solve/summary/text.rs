//! The summary as labelled lines, for the terminal and the report.

use serde::Deserialize;

use super::{Invariant, Norms, Status, Summary, Variables};
use crate::Error;
use crate::output::terminal;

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
        let mut lines = Vec::new();
        if !self.method.is_null() {
            lines.push(("method", self.method_line()));
        }
        let reached = format!(
            "{} = {} in {} step{}",
            self.names.variables.time,
            self.time,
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
                format!("L2 {l2:.2e}, Linf {linf:.2e}, at the knots"),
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
                    "largest error {error:.1e} by refinement, {verdict} the tolerance {tolerance:e}"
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
                    "{} at first, changed by {:.1e}{remark}",
                    ten_digits(initial),
                    last - initial
                ),
                _ => "not finite".into(),
            };
            lines.push((name, text));
        }
        lines
    }

    /// The equations, without any source too long to read.
    pub(in crate::solve) fn short_equations(&self) -> impl Iterator<Item = String> {
        let Variables { space, time } = &self.names.variables;
        let holds_field = |side: &str| {
            let mut words = side.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| {
                let mut rests =
                    (self.names.fields.iter()).filter_map(|name| word.strip_prefix(name));
                rests.any(|rest| rest.is_empty() || rest.starts_with('_'))
            })
        };
        let shorten = move |equation: &String| match equation.split_once(" = ") {
            Some((terms, source)) if source.len() > 60 && !holds_field(source) => {
                format!("{terms} = f({space}, {time})")
            }
            _ => equation.clone(),
        };
        self.names.equations.iter().map(shorten)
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
            let speed: f64 = format!("{speed:.3e}").parse().unwrap_or(speed);
            parts.push(format!("moving at speed {speed}"));
        }
        if word("nonlinear") != "exact" {
            parts.push(format!("nonlinear terms {}", word("nonlinear")));
        }
        parts.push(
            match setting("dt")
                .as_f64()
                .filter(|_| setting("step_tolerance").is_null())
            {
                Some(dt) => format!("{} with dt {dt}", word("stepper")),
                None => format!("{} with step control", word("stepper")),
            },
        );
        if setting("conserve") == true {
            parts.push("invariants restored".into());
        }
        parts.join(", ")
    }
}

fn ten_digits(value: f64) -> String {
    let scientific = format!("{value:.9e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) => {
            rounded.to_string()
        }
        _ => scientific,
    }
}
