//! Where each line of an audited text came from: a file and its line, or a page of a PDF.

use std::fmt;
use std::path::{Path, PathBuf};

use knotwave_audit::{Finding, Transcript};

/// A file that a text was read from.
pub(super) struct File {
    /// Its path, as the report prints it.
    pub name: String,
    /// Its canonical path, which is the same however it was reached.
    pub identity: PathBuf,
}

/// A run of lines from one file.
struct Stretch {
    /// Its first line in the text.
    start: usize,
    file: usize,
    /// Its first line in the file.
    line: usize,
}

pub(super) struct Origin {
    /// The file that was opened, and then those that it includes.
    files: Vec<File>,
    stretches: Vec<Stretch>,
    transcript: Option<Transcript>,
}

/// A line of a file. That of a PDF counts in its transcript.
pub(super) struct Location<'o> {
    pub file: &'o File,
    pub line: usize,
    pub page: Option<usize>,
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.page {
            Some(page) => write!(formatter, "{}: page {page}", self.file.name),
            None => write!(formatter, "{}:{}", self.file.name, self.line),
        }
    }
}

impl Origin {
    /// The origin of the text of one file, or of its transcript if it is a PDF.
    pub fn new(file: File, transcript: Option<Transcript>) -> Self {
        let stretches = vec![Stretch {
            start: 1,
            file: 0,
            line: 1,
        }];
        Self {
            files: vec![file],
            stretches,
            transcript,
        }
    }

    /// Adds an included file, and returns its number.
    pub fn include(&mut self, file: File) -> usize {
        self.files.push(file);
        self.files.len() - 1
    }

    /// Records that from line `start` on, the text is that of a file from its line `line` on.
    pub fn continue_with(&mut self, start: usize, file: usize, line: usize) {
        self.stretches.push(Stretch { start, file, line });
    }

    pub fn file(&self, number: usize) -> &File {
        &self.files[number]
    }

    /// The name of the file that was opened.
    pub fn name(&self) -> &str {
        &self.files[0].name
    }

    /// The canonical path of each file, the one that was opened first.
    pub fn identities(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files.iter().map(|file| &*file.identity)
    }

    pub fn locate(&self, line: usize) -> Location<'_> {
        let later = self
            .stretches
            .partition_point(|stretch| stretch.start <= line);
        let stretch = &self.stretches[later.saturating_sub(1)];
        Location {
            file: &self.files[stretch.file],
            line: (stretch.line + line).saturating_sub(stretch.start),
            page: self
                .transcript
                .as_ref()
                .map(|transcript| transcript.page(line)),
        }
    }

    /// A line in words, for a reader who has been told the file of the line `known`.
    pub fn in_words(&self, line: usize, known: usize) -> String {
        let Location { file, line, page } = self.locate(line);
        match page {
            Some(page) => format!("page {page}"),
            None if file.identity == self.locate(known).file.identity => format!("line {line}"),
            None => format!("line {line} of {}", file.name),
        }
    }

    /// The notes of a finding, with each "line 12" in them put [in words](Self::in_words).
    pub fn notes(&self, finding: &Finding) -> impl Iterator<Item = String> {
        finding.notes.iter().map(|note| {
            let mut parts = note.split("line ");
            let mut reworded = parts.next().unwrap_or_default().to_owned();
            for part in parts {
                let rest = part.trim_start_matches(|digit: char| digit.is_ascii_digit());
                // Not the end of "spline".
                let is_word = !reworded.ends_with(char::is_alphabetic);
                reworded += &match part[..part.len() - rest.len()].parse::<u32>() {
                    Ok(line) if is_word => self.in_words(line as usize, finding.line) + rest,
                    _ => format!("line {part}"),
                };
            }
            reworded
        })
    }
}
