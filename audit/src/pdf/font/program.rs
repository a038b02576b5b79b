//! The font program that a PDF embeds: it names glyphs and gives their outlines.

use hayro_syntax::object::Dict;
use ttf_parser::{GlyphId, OutlineBuilder, RawFace, Tag, cff, cmap, glyf, head, loca, maxp};

use super::type1::Type1;
use super::{Ink, names, stream};
use crate::pdf::PdfError;
use crate::pdf::budget::Budget;
use crate::pdf::geometry::{Matrix, Rect};

/// Finding a glyph may search the whole font, which costs about this many steps.
const SEARCH_STEPS: usize = 4096;

pub(super) enum Program {
    Absent,
    Type1(Type1),
    /// The Compact Font Format.
    Cff(Vec<u8>),
    /// TrueType.
    Sfnt(Vec<u8>),
}

impl Program {
    pub fn new(descriptor: &Dict, budget: &Budget) -> Result<Self, PdfError> {
        let mut bytes = None;
        for key in ["FontFile", "FontFile2", "FontFile3"] {
            bytes = bytes.or(stream(descriptor, key, budget)?);
        }
        let Some(bytes) = bytes else {
            return Ok(Self::Absent);
        };
        Ok(if let Some(compact) = table(&bytes, b"CFF ") {
            Self::Cff(compact.to_vec())
        } else if table(&bytes, b"head").is_some() {
            Self::Sfnt(bytes)
        } else if cff::Table::parse(&bytes).is_some() {
            Self::Cff(bytes)
        } else {
            Self::Type1(Type1::parse(&bytes))
        })
    }

    /// Whether the glyphs go by name.
    pub fn has_names(&self) -> bool {
        matches!(self, Self::Type1(_) | Self::Cff(_))
    }

    /// The name that the program's own encoding gives to a code.
    pub fn built_in_name(&self, code: u8) -> Option<String> {
        match self {
            Self::Type1(font) => font.name(code),
            Self::Cff(bytes) => {
                let font = cff::Table::parse(bytes)?;
                font.glyph_name(font.glyph_index(code)?).map(String::from)
            }
            Self::Absent | Self::Sfnt(_) => None,
        }
    }

    /// The ink of a code in a simple font, where an encoding gives it a name or a character.
    pub fn simple_ink(
        &self,
        code: u8,
        name: Option<&str>,
        character: Option<char>,
        budget: &Budget,
    ) -> Ink {
        budget.take_steps(SEARCH_STEPS);
        let spelled = character.and_then(names::of_character);
        let name = name.or(spelled.as_deref());
        let ink = || match self {
            Self::Absent => None,
            Self::Type1(font) => font.ink(name?, budget),
            Self::Cff(bytes) => {
                let font = cff::Table::parse(bytes)?;
                let mut glyphs = (0..font.number_of_glyphs()).map(GlyphId);
                let is_named = |&glyph: &GlyphId| {
                    budget.take_steps(SEARCH_STEPS / 64) && font.glyph_name(glyph) == name
                };
                Some(compact_ink(&font, glyphs.find(is_named)?))
            }
            Self::Sfnt(bytes) => {
                let character = character.or_else(|| names::text(name?)?.chars().next());
                let subtables = cmap::Table::parse(table(bytes, b"cmap")?)?.subtables;
                let glyph =
                    subtables
                        .into_iter()
                        .find_map(|subtable| match subtable.is_unicode() {
                            true => subtable.glyph_index(character?.into()),
                            // A symbolic font has its codes as they are, or in the private use area.
                            false => [0xf000, 0]
                                .iter()
                                .find_map(|area| subtable.glyph_index(area + u32::from(code))),
                        });
                true_type_ink(bytes, glyph.filter(|glyph| glyph.0 != 0)?)
            }
        };
        ink().unwrap_or_default()
    }

    /// The text, if the program knows it, and the ink of a glyph in a composite font.
    pub fn identified(&self, identifier: u16, budget: &Budget) -> (Option<String>, Ink) {
        budget.take_steps(SEARCH_STEPS);
        let found = || match self {
            Self::Absent | Self::Type1(_) => None,
            Self::Sfnt(bytes) => Some((None, true_type_ink(bytes, GlyphId(identifier))?)),
            Self::Cff(bytes) => {
                let font = cff::Table::parse(bytes)?;
                let mut glyphs = (0..font.number_of_glyphs()).map(GlyphId);
                let own = GlyphId(identifier);
                // A subset renumbers its glyphs, and keeps their identifiers.
                let glyph = match font.glyph_cid(own) {
                    Some(same) if same == identifier => own,
                    _ if font.glyph_cid(GlyphId(0)).is_none() => own,
                    _ => glyphs.find(|&glyph| {
                        budget.take_steps(SEARCH_STEPS / 64)
                            && font.glyph_cid(glyph) == Some(identifier)
                    })?,
                };
                Some((
                    font.glyph_name(glyph).and_then(names::text),
                    compact_ink(&font, glyph),
                ))
            }
        };
        found().unwrap_or_default()
    }
}

/// A table of a TrueType or OpenType font. A subset may lack those that a whole font must have.
fn table<'a>(bytes: &'a [u8], tag: &[u8; 4]) -> Option<&'a [u8]> {
    let records = RawFace::parse(bytes, 0).ok()?.table_records;
    let record = records
        .into_iter()
        .find(|record| record.tag == Tag::from_bytes(tag))?;
    bytes
        .get(record.offset as usize..)?
        .get(..record.length as usize)
}

fn compact_ink(font: &cff::Table, glyph: GlyphId) -> Ink {
    let scale = font.matrix();
    match font.outline(glyph, &mut NoOutline) {
        Ok(extent) => within(extent, Matrix::scaling(scale.sx, scale.sy)),
        Err(ttf_parser::CFFError::ZeroBBox) => Ink::Blank,
        Err(_) => Ink::Unknown,
    }
}

fn true_type_ink(bytes: &[u8], glyph: GlyphId) -> Option<Ink> {
    let head = head::Table::parse(table(bytes, b"head")?)?;
    let count = maxp::Table::parse(table(bytes, b"maxp")?)?.number_of_glyphs;
    let places = loca::Table::parse(count, head.index_to_location_format, table(bytes, b"loca")?)?;
    if glyph.0 < count.get() && places.glyph_range(glyph).is_none() {
        return Some(Ink::Blank);
    }
    let extent = glyf::Table::parse(places, table(bytes, b"glyf")?)?.bbox(glyph)?;
    let unit = 1.0 / f32::from(head.units_per_em);
    Some(within(extent, Matrix::scaling(unit, unit)))
}

fn within(extent: ttf_parser::Rect, to_ems: Matrix) -> Ink {
    let corners = [extent.x_min, extent.y_min, extent.x_max, extent.y_max];
    let extent = Rect::spanning(corners.map(f32::from)).mapped(to_ems);
    if extent.height() > 0.0 {
        Ink::Within(extent)
    } else {
        Ink::Blank
    }
}

/// Discards an outline, of which only the extent is wanted.
struct NoOutline;

impl OutlineBuilder for NoOutline {
    fn move_to(&mut self, _: f32, _: f32) {}
    fn line_to(&mut self, _: f32, _: f32) {}
    fn quad_to(&mut self, _: f32, _: f32, _: f32, _: f32) {}
    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, _: f32, _: f32) {}
    fn close(&mut self) {}
}
