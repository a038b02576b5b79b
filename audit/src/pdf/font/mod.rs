//! What each character code of a font means, how wide it is, and where its ink lies.
//!
//! The meaning comes from the glyph's name or the font's `ToUnicode` map. The ink gives the height
//! of a bracket, and is a check on both: fonts often misname their minus sign.

mod bitmap;
mod cmap;
mod composite;
mod encodings;
mod names;
mod program;
mod simple;
mod standard;
mod type1;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use hayro_syntax::object::{Dict, Name, Stream};
use hayro_syntax::page::Resources;

use super::budget::Budget;
use super::geometry::Rect;
use super::{PdfError, UNKNOWN, file};
use cmap::Cmap;
use composite::Composite;
use encodings::Encoding;
use simple::Simple;

/// The look of a letter, which tells prose from formulas and from code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Style {
    #[default]
    Upright,
    Italic,
    Monospace,
}

/// What a glyph draws. Lengths are in ems.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Ink {
    /// The font is not embedded, or not understood.
    #[default]
    Unknown,
    Blank,
    Within(Rect),
}

#[derive(Debug, Default)]
pub(super) struct Glyph {
    /// The characters that it stands for: none for a space, and several for a ligature.
    pub text: String,
    /// Its advance, in ems.
    pub width: f32,
    pub ink: Ink,
    pub style: Style,
}

impl Glyph {
    /// A glyph that the font says is `text`, as far as its ink bears that out.
    fn new(text: Option<String>, width: f32, ink: Ink, style: Style) -> Self {
        let text = text.unwrap_or(UNKNOWN.into());
        let is_italic = text.chars().any(names::is_mathematical_letter);
        let mut characters: Vec<char> = text.chars().collect();
        if is_italic {
            // Word maps each letter of a formula to two of it.
            characters.dedup();
        }
        let text: String = characters.into_iter().flat_map(names::plain).collect();
        let text = match ink {
            Ink::Blank => String::new(),
            Ink::Unknown => text.trim().to_owned(),
            Ink::Within(ink) => correction(&text, ink).map_or(text, String::from),
        };
        Self {
            text,
            width,
            ink,
            style: if is_italic { Style::Italic } else { style },
        }
    }
}

/// The character that this ink is, if it cannot be `text`.
///
/// Converters name the glyphs of TeX's symbol fonts by their codes: `Z` for ∫, and `0` for a prime.
fn correction(text: &str, ink: Rect) -> Option<char> {
    let Some(first) = text.trim().chars().next() else {
        return Some(UNKNOWN);
    };
    let is_dash = ink.height() < 0.13 && ink.width() > 0.35 && (0.15..0.42).contains(&ink.middle());
    let hangs = ink.top < 0.15 && ink.height() > 0.55;
    let is_code = first.is_ascii() && !"()[]{}|/".contains(first);
    if is_dash {
        Some('-')
    } else if hangs && is_code {
        Some(
            Encoding::TexExtension
                .character(first as u8)
                .unwrap_or(UNKNOWN),
        )
    } else if ink.height() > 1.15
        && ink.width() < 0.5 * ink.height()
        && !first.is_ascii()
        && first < '‖'
    {
        // Word gives its tall brackets the codes of letters in other scripts.
        Some(UNKNOWN)
    } else if first == '0' && (0.02..0.1).contains(&ink.bottom) && ink.width() < 0.55 * ink.height()
    {
        Some('\'')
    } else {
        // Old-style figures are the shortest, at about 0.45 em.
        (first.is_ascii_digit() && ink.height() < 0.3).then_some(UNKNOWN)
    }
}

#[derive(Default)]
enum Kind {
    /// A font that is named and not there. Each byte is an unknown glyph.
    #[default]
    Missing,
    Simple(Simple),
    Composite(Composite),
}

#[derive(Default)]
pub(super) struct Font {
    kind: Kind,
    to_unicode: Cmap,
    style: Style,
    glyphs: RefCell<HashMap<u16, Rc<Glyph>>>,
}

impl Font {
    fn new(entries: &Dict, budget: &Budget) -> Result<Self, PdfError> {
        let descendants = entries.get::<Vec<Dict>>("DescendantFonts");
        let descendant = descendants.as_ref().and_then(|fonts| fonts.first());
        let descriptor = descendant
            .unwrap_or(entries)
            .get::<Dict>("FontDescriptor")
            .unwrap_or_default();
        let name = entries.get::<Name>("BaseFont");
        let name = name.map_or(String::new(), |name| name.as_str().to_ascii_lowercase());
        // Without the `ABCDEF+` of a subset.
        let name = name.split_once('+').map_or(&*name, |(_, name)| name);
        let kind = match descendant {
            Some(descendant) => {
                Kind::Composite(Composite::new(entries, descendant, &descriptor, budget)?)
            }
            None => Kind::Simple(Simple::new(entries, &descriptor, name, budget)?),
        };
        let own_style = match &kind {
            Kind::Simple(simple) => simple.style(),
            _ => None,
        };
        Ok(Self {
            style: own_style.unwrap_or_else(|| style(name, &descriptor)),
            kind,
            to_unicode: Cmap::parse(&stream(entries, "ToUnicode", budget)?.unwrap_or_default()),
            glyphs: RefCell::default(),
        })
    }

    /// The bytes in one character code.
    pub fn code_length(&self) -> usize {
        1 + usize::from(matches!(self.kind, Kind::Composite(_)))
    }

    /// The em across and upwards, as multiples of the size that the page selects. Only in bitmap
    /// fonts are they not 1.
    pub fn em(&self) -> [f32; 2] {
        match &self.kind {
            Kind::Simple(simple) => simple.em(),
            _ => [1.0; 2],
        }
    }

    pub fn glyph(&self, bytes: &[u8], budget: &Budget) -> Rc<Glyph> {
        let code = bytes
            .iter()
            .fold(0, |code, &byte| code << 8 | u16::from(byte));
        let describe = || {
            let mapped = self.to_unicode.text(code, budget);
            let (text, width, ink) = match &self.kind {
                Kind::Missing => (None, 0.5, Ink::Unknown),
                Kind::Simple(simple) => simple.describe(code as u8, mapped, budget),
                Kind::Composite(composite) => composite.describe(code, mapped, budget),
            };
            Rc::new(Glyph::new(text, width, ink, self.style))
        };
        self.glyphs
            .borrow_mut()
            .entry(code)
            .or_insert_with(describe)
            .clone()
    }
}

/// The style that a font's name or flags give.
fn style(name: &str, descriptor: &Dict) -> Style {
    const MONOSPACE: [&str; 12] = [
        "mono",
        "courier",
        "consol",
        "menlo",
        "typewriter",
        "cursor",
        "nimbusmon",
        "cmtt",
        "sftt",
        "txtt",
        "t1xtt",
        "cmsltt",
    ];
    const ITALIC: [&str; 6] = ["ital", "obli", "cmmi", "xmi", "cmsy", "eurm"];
    let named = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let slant = descriptor.get::<f32>("ItalicAngle").unwrap_or(0.0);
    if named(&MONOSPACE) && !name.contains("monotype") {
        Style::Monospace
    } else if named(&ITALIC) || slant != 0.0 {
        Style::Italic
    } else {
        Style::Upright
    }
}

/// The decoded stream under a key, if it is there and sound.
fn stream(entries: &Dict, key: &str, budget: &Budget) -> Result<Option<Vec<u8>>, PdfError> {
    let stream = entries.get::<Stream>(key);
    stream.map_or(Ok(None), |stream| file::decode(&stream, budget))
}

/// The fonts of a file, each read once. The key is the font's reference, or its whole dictionary.
#[derive(Default)]
pub(super) struct Fonts(HashMap<Vec<u8>, Rc<Font>>);

impl Fonts {
    pub fn load(
        &mut self,
        resources: &Resources,
        name: &Name,
        budget: &Budget,
    ) -> Result<Rc<Font>, PdfError> {
        let key = match resources.fonts.get_ref(name) {
            Some(reference) => reference.obj_number.to_be_bytes().to_vec(),
            None => resources.get_font(name).unwrap_or_default().data().to_vec(),
        };
        budget.take_steps(key.len());
        if let Some(font) = self.0.get(&key) {
            return Ok(font.clone());
        }
        let entries = resources.get_font(name);
        let font =
            Rc::new(entries.map_or(Ok(Font::default()), |entries| Font::new(&entries, budget))?);
        self.0.insert(key, font.clone());
        Ok(font)
    }
}
