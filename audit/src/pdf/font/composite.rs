//! Type 0 fonts, with two bytes for each glyph (ISO 32000-1, 9.7).

use hayro_syntax::object::{Array, Dict, Name, Object};

use super::program::Program;
use super::{Ink, stream};
use crate::pdf::PdfError;
use crate::pdf::budget::Budget;

pub(super) struct Composite {
    /// Whether a code is its own character identifier. If not, only its text is known.
    is_identity: bool,
    /// The first and last identifier of each run, and their width in thousandths of an em.
    widths: Vec<(u32, u32, f32)>,
    default_width: f32,
    /// Two bytes for each identifier, which number its glyph in the program.
    to_glyph: Option<Vec<u8>>,
    program: Program,
}

impl Composite {
    pub fn new(
        entries: &Dict,
        descendant: &Dict,
        descriptor: &Dict,
        budget: &Budget,
    ) -> Result<Self, PdfError> {
        let encoding = entries.get::<Name>("Encoding");
        let listed = descendant.get::<Array>("W").unwrap_or_default();
        budget.take_steps(listed.data().len());
        Ok(Self {
            is_identity: encoding.is_some_and(|name| name.starts_with(b"Identity")),
            widths: widths(&listed, budget),
            default_width: descendant.get("DW").unwrap_or(1000.0),
            to_glyph: stream(descendant, "CIDToGIDMap", budget)?,
            program: Program::new(descriptor, budget)?,
        })
    }

    /// The text, width and ink of a code that `ToUnicode` has `mapped`, or has not.
    pub fn describe(
        &self,
        code: u16,
        mapped: Option<String>,
        budget: &Budget,
    ) -> (Option<String>, f32, Ink) {
        if !self.is_identity {
            return (mapped, 0.5, Ink::Unknown);
        }
        budget.take_steps(self.widths.len());
        let run = self
            .widths
            .iter()
            .find(|&&(first, last, _)| (first..=last).contains(&u32::from(code)));
        let width = run.map_or(self.default_width, |run| run.2) / 1000.0;
        let glyph = match &self.to_glyph {
            Some(table) => table
                .as_chunks()
                .0
                .get(usize::from(code))
                .copied()
                .map(u16::from_be_bytes),
            None => Some(code),
        };
        let (own, ink) = glyph.map_or((None, Ink::Unknown), |glyph| {
            self.program.identified(glyph, budget)
        });
        (mapped.or(own), width, ink)
    }
}

/// Reads runs of two kinds: `first [width width …]` and `first last width`.
fn widths(listed: &Array, budget: &Budget) -> Vec<(u32, u32, f32)> {
    let (mut runs, mut numbers) = (Vec::new(), Vec::new());
    for entry in listed.iter::<Object>() {
        match (entry, &numbers[..]) {
            (Object::Number(width), &[first, last]) => runs.push((first, last, width.as_f32())),
            (Object::Number(code), _) => {
                numbers.push(code.as_i64() as u32);
                continue;
            }
            (Object::Array(each), &[first]) if budget.take_steps(64 * each.data().len()) => {
                let codes = first..=u32::from(u16::MAX);
                runs.extend(
                    codes
                        .zip(each.iter())
                        .map(|(code, width)| (code, code, width)),
                );
            }
            _ => {}
        }
        numbers.clear();
    }
    runs
}
