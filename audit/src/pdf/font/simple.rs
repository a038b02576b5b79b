//! Fonts with one byte for each glyph: Type 1, TrueType and Type 3 (ISO 32000-1, 9.6).

use std::collections::HashMap;

use hayro_syntax::object::{Array, Dict, Name, Object};

use super::bitmap::Type3;
use super::encodings::Encoding;
use super::program::Program;
use super::{Ink, Style, names, standard};
use crate::pdf::PdfError;
use crate::pdf::budget::Budget;

/// The flag of a font that has characters outside the standard Latin set.
const SYMBOLIC: u32 = 4;

pub(super) struct Simple {
    /// In lower case.
    name: String,
    /// The names that the font's `Differences` give to codes.
    differences: HashMap<u8, String>,
    /// The encoding of the other codes, unless it is the one built into the program.
    base: Option<Encoding>,
    first: usize,
    /// In thousandths of an em, from the code `first`.
    widths: Vec<f32>,
    program: Program,
    type3: Option<Type3>,
}

impl Simple {
    pub fn new(
        entries: &Dict,
        descriptor: &Dict,
        name: &str,
        budget: &Budget,
    ) -> Result<Self, PdfError> {
        let encoding = entries.get::<Dict>("Encoding").unwrap_or_default();
        let base = entries
            .get::<Name>("Encoding")
            .or_else(|| encoding.get("BaseEncoding"));
        let differences = differences(&encoding);
        let program = Program::new(descriptor, budget)?;
        let has_names = program.has_names();
        let is_symbolic = descriptor
            .get::<u32>("Flags")
            .is_some_and(|flags| flags & SYMBOLIC != 0);
        let base = match base.as_ref().map(Name::as_str) {
            // These have their own glyphs, whatever encoding is claimed for them.
            _ if !has_names && name.starts_with("symbol") => Some(Encoding::Symbol),
            _ if !has_names
                && (name.contains("dings")
                    || name.contains("dingbats")
                    || name.contains("extra")) =>
            {
                None
            }
            Some("WinAnsiEncoding") => Some(Encoding::Windows),
            Some("MacRomanEncoding") => Some(Encoding::Macintosh),
            _ if matches!(program, Program::Absent) && !is_symbolic => Some(Encoding::Standard),
            _ => None,
        };
        let widths = entries.get::<Array>("Widths").unwrap_or_default();
        Ok(Self {
            name: name.to_owned(),
            type3: Type3::new(entries, &differences, budget)?,
            differences,
            base,
            first: entries.get("FirstChar").unwrap_or(0),
            widths: widths.iter().take(256).collect(),
            program,
        })
    }

    pub fn em(&self) -> [f32; 2] {
        self.type3.as_ref().map_or([1.0; 2], Type3::em)
    }

    /// The style, if only the glyphs can tell it.
    pub fn style(&self) -> Option<Style> {
        self.type3.as_ref()?.style()
    }

    /// The text, width and ink of a code that `ToUnicode` has `mapped`, or has not.
    pub fn describe(
        &self,
        code: u8,
        mapped: Option<String>,
        budget: &Budget,
    ) -> (Option<String>, f32, Ink) {
        let stated = usize::from(code)
            .checked_sub(self.first)
            .and_then(|at| self.widths.get(at));
        let name = self.differences.get(&code).cloned();
        if let Some(font) = &self.type3 {
            let named = name.as_deref().and_then(names::text);
            return font.describe(code, named, mapped, stated.copied().unwrap_or(0.0));
        }
        let encoded = self
            .base
            .filter(|_| name.is_none())
            .and_then(|base| base.character(code));
        let name = name.or_else(|| {
            self.program
                .built_in_name(code)
                .filter(|_| self.base.is_none())
        });
        let named = name.as_deref().and_then(names::text);
        let ink = self
            .program
            .simple_ink(code, name.as_deref(), encoded, budget);
        // A name is the designer's word, and `ToUnicode` often a later guess from the name or the
        // code. But the names in a TrueType font are made up for the subset.
        let text = match self.program {
            Program::Sfnt(_) => mapped.or(named),
            _ => named.or(mapped),
        };
        let text = text.or(encoded.map(String::from));
        let width = stated
            .copied()
            .unwrap_or_else(|| standard::width(&self.name, code, text.as_deref()));
        (text, width / 1000.0, ink)
    }
}

/// Reads `[code name name … code name …]`.
fn differences(encoding: &Dict) -> HashMap<u8, String> {
    let (mut names, mut next) = (HashMap::new(), None);
    for entry in encoding
        .get::<Array>("Differences")
        .unwrap_or_default()
        .iter::<Object>()
    {
        match (entry, next) {
            (Object::Number(code), _) => next = u8::try_from(code.as_i64()).ok(),
            (Object::Name(name), Some(code)) => {
                names.insert(code, name.as_str().to_owned());
                next = code.checked_add(1);
            }
            _ => {}
        }
    }
    names
}
