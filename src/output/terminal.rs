//! Results on standard output; progress, warnings and errors on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{Diagnostic, Error};

/// Lets `fill` write to standard output. If the reader has gone, the rest is dropped quietly.
pub fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// Prints `text` as it is, adding no newline.
pub fn print(text: impl Display) -> Result<(), Error> {
    print_with(|out| write!(out, "{text}"))
}

/// Prints `value` as indented JSON and a newline.
pub fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print_with(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

/// Whether `stream` takes colour: it is a terminal, and `NO_COLOR` is unset or empty.
pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// A bar of `length` units with the time left. It shows only on a terminal, and clears on drop.
pub fn progress(length: u64, message: impl Into<String>) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%, {eta} left")
        .expect("the template is well formed")
        .progress_chars("=> ");
    ProgressBar::new(length)
        .with_style(style)
        .with_message(message.into())
        .with_finish(ProgressFinish::AndClear)
}

/// A bar that counts finished runs. It gives the time so far, since their lengths are not known beforehand.
pub(crate) fn tally(runs: usize, message: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} [{wide_bar}] {pos} of {len} runs in {elapsed_precise}")
            .expect("the template is well formed")
            .progress_chars("=> ");
    let bar = progress(runs as u64, message).with_style(style);
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    bar
}

/// Prints a line on standard error.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Prints a warning, from a [`Diagnostic`] or a string, on standard error.
pub fn warn(warning: impl Into<Diagnostic>) {
    note(render("warning", 33, &warning.into()));
}

/// Prints an error on standard error.
pub fn report(error: &Error) {
    note(render("error", 31, error.diagnostic()));
}

fn render(label: &str, colour: u8, diagnostic: &Diagnostic) -> String {
    let mut text = format!(": {}", diagnostic.message);
    if let Some(place) = &diagnostic.place {
        text += &format!("\n  --> {place}");
        if let Some((excerpt, span)) = &place.excerpt {
            text += &underline(excerpt, span);
        }
    }
    if let Some(help) = &diagnostic.help {
        text += &format!("\n  help: {help}");
    }
    // Messages quote the user's files, whose control characters must not reach the terminal.
    let text = text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    if takes_colour(&io::stderr()) {
        format!("\x1b[1;{colour}m{label}\x1b[0m{text}")
    } else {
        format!("{label}{text}")
    }
}

/// Quotes the neighbourhood of `span` on one line, with carets on the next.
fn underline(excerpt: &str, span: &Range<usize>) -> String {
    const BEFORE: usize = 50;
    const WIDTH: usize = 90;
    let column = |byte| {
        excerpt
            .char_indices()
            .take_while(|(at, _)| *at < byte)
            .count()
    };
    let (start, end) = (column(span.start), column(span.end));
    let skipped = start.saturating_sub(BEFORE);
    let shown = excerpt.chars().skip(skipped).take(WIDTH);
    let shown: String = shown
        .map(|c| if c.is_whitespace() { ' ' } else { c })
        .collect();
    let indent = start - skipped;
    let carets = "^".repeat(end.saturating_sub(start).clamp(1, WIDTH - indent));
    format!("\n   | {shown}\n   | {:indent$}{carets}", "")
}
