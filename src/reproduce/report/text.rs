//! The report for a terminal.

use std::fmt::{self, Display, Formatter};

use super::{Chapter, Report, rows};
use crate::reproduce::section::{Section, Tally, letter};
use crate::reproduce::verdict::RULE;
use crate::study::table::align;

const WIDTH: usize = 100;

const ALTERNATIVES: &str = "A lettered column computes the table another way. \"differs (a)\" means \
     that the printed number agrees with (a), and that so do most of the \
     numbers in its column that were still unexplained.";

/// Writes `text` after `lead`, in lines that are indented to follow it.
fn paragraph(out: &mut Formatter<'_>, lead: &str, text: &str) -> fmt::Result {
    let mut line = lead.to_owned();
    for word in text.split_whitespace() {
        if line.chars().count() + word.chars().count() > WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            line = " ".repeat(lead.len());
        }
        line = line + word + " ";
    }
    writeln!(out, "{}", line.trim_end())
}

impl Display for Section {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "\n## {}: {}\n", self.name, self.title)?;
        if !self.problems.is_empty() {
            paragraph(out, "Problem: ", &self.problems.join(", "))?;
        }
        for (index, alternative) in self.alternatives.iter().enumerate() {
            paragraph(out, &format!("{} ", letter(index)), alternative)?;
        }
        if !self.entries.is_empty() {
            writeln!(
                out,
                "\n{}",
                align(
                    &rows(self, |entry, value| entry.cell.printed.imitate(value)),
                    1
                )
            )?;
            paragraph(out, "", &self.conclusion)?;
        }
        for (lead, texts) in [
            ("Note: ", &self.notes),
            ("Solver: ", &self.warnings),
            ("Failed: ", &self.failures),
        ] {
            texts
                .iter()
                .try_for_each(|text| paragraph(out, lead, text))?;
        }
        if !self.figures.is_empty() {
            let names: Vec<&str> = self
                .figures
                .iter()
                .map(|figure| figure.0.as_str())
                .collect();
            paragraph(out, "Figures: ", &names.join(", "))?;
        }
        if !self.quoted.is_empty() {
            let quoted: Vec<Vec<String>> = self
                .quoted
                .iter()
                .map(|row| row.iter().map(|&cell| cell.into()).collect())
                .collect();
            write!(
                out,
                "\nQuoted by the paper from other work, and not recomputed:\n{}",
                align(&quoted, 1)
            )?;
        }
        Ok(())
    }
}

impl Display for Chapter {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "\n# {}\n", self.name)?;
        paragraph(out, "", self.citation)?;
        paragraph(out, "Scheme: ", self.scheme)?;
        self.sections
            .iter()
            .try_for_each(|section| section.fmt(out))
    }
}

/// What stands before the first paper.
pub(in crate::reproduce) struct Preface;

impl Display for Preface {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        paragraph(out, "", RULE)?;
        paragraph(out, "", ALTERNATIVES)
    }
}

impl Report {
    /// What stands after the last.
    pub(in crate::reproduce) fn summary(&self) -> String {
        let header = [
            "paper",
            "section",
            "agree",
            "differ",
            "matched by another column",
            "cause unknown",
        ];
        let mut rows = vec![header.map(String::from).to_vec()];
        for chapter in &self.papers {
            for section in chapter
                .sections
                .iter()
                .filter(|section| !section.entries.is_empty())
            {
                let Tally {
                    agrees,
                    differs,
                    matched,
                    unknown,
                } = Tally::of(&section.entries);
                let counts = [agrees, differs, matched, unknown].map(|count| count.to_string());
                rows.push(
                    [chapter.name.into(), section.name.into()]
                        .into_iter()
                        .chain(counts)
                        .collect(),
                );
            }
        }
        match rows.len() {
            1 => String::new(),
            _ => format!("\n# Summary\n\n{}", align(&rows, 2)),
        }
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Preface.fmt(out)?;
        self.papers
            .iter()
            .try_for_each(|chapter| chapter.fmt(out))?;
        out.write_str(&self.summary())
    }
}
