//! Type 1 font programs: the built-in encoding, and the extent of each outline.
//!
//! The format is that of *Adobe Type 1 Font Format* (1990), chapters 6 to 8.

use std::collections::HashMap;

use super::encodings::Encoding;
use super::{Ink, names};
use crate::pdf::budget::Budget;
use crate::pdf::file::find;
use crate::pdf::geometry::{Matrix, Rect};

/// The keys of the cipher for the private part of a font, and for one outline in it.
const PRIVATE_KEY: u16 = 55665;
const OUTLINE_KEY: u16 = 4330;

/// The format's own limits on the nesting of subroutines, and on its stack of operands.
const CALL_DEPTH: usize = 10;
const OPERANDS: usize = 24;

#[derive(Default)]
pub(super) struct Type1 {
    /// Empty if the font has the standard encoding.
    encoding: HashMap<u8, String>,
    /// The size of a unit of the outlines, in ems.
    unit: f32,
    /// The outlines by name, and the subroutines by number.
    outlines: HashMap<String, Vec<u8>>,
}

impl Type1 {
    pub fn parse(bytes: &[u8]) -> Self {
        let (public, private) = bytes.split_at(find(bytes, b"eexec").unwrap_or(bytes.len()));
        let public = String::from_utf8_lossy(public);
        let entry = |entry: &str| {
            let (code, name) = entry.split_once('/')?;
            Some((
                code.trim().parse().ok()?,
                name.split_whitespace().next()?.to_owned(),
            ))
        };
        let unit = public.split_once("/FontMatrix").and_then(|(_, matrix)| {
            matrix
                .trim_start_matches([' ', '['])
                .split(' ')
                .next()?
                .parse()
                .ok()
        });
        let private = private.get(b"eexec".len()..).unwrap_or_default();
        Self {
            encoding: public.split("dup ").skip(1).filter_map(entry).collect(),
            unit: unit.unwrap_or(0.001),
            outlines: outlines(&decrypt(private.trim_ascii_start(), PRIVATE_KEY)),
        }
    }

    pub fn name(&self, code: u8) -> Option<String> {
        if self.encoding.is_empty() {
            names::of_character(Encoding::Standard.character(code)?)
        } else {
            self.encoding.get(&code).cloned()
        }
    }

    pub fn ink(&self, name: &str, budget: &Budget) -> Option<Ink> {
        let mut pen = Pen::default();
        pen.follow(self, self.outlines.get(name)?, 0, budget)?;
        let to_ems = Matrix::scaling(self.unit, self.unit);
        Some(
            pen.hull
                .map_or(Ink::Blank, |hull| Ink::Within(hull.mapped(to_ems))),
        )
    }
}

fn decrypt(bytes: &[u8], mut key: u16) -> Vec<u8> {
    let plain = |&byte: &u8| {
        let plain = byte ^ (key >> 8) as u8;
        key = key
            .wrapping_add(byte.into())
            .wrapping_mul(52845)
            .wrapping_add(22719);
        plain
    };
    bytes.iter().map(plain).collect()
}

/// Finds each `/name length RD bytes` and `dup number length RD bytes`. `-|` may stand for `RD`.
fn outlines(mut rest: &[u8]) -> HashMap<String, Vec<u8>> {
    let (mut outlines, mut padding) = (HashMap::new(), 4);
    let mut before: [&str; 2] = [""; 2];
    while let Some(end) = rest.iter().position(u8::is_ascii_whitespace) {
        let word = str::from_utf8(&rest[..end]).unwrap_or("?");
        rest = &rest[end + 1..];
        if before[1] == "/lenIV" {
            padding = word.parse().unwrap_or(padding);
        }
        let length = before[1]
            .parse()
            .ok()
            .filter(|_| matches!(word, "RD" | "-|"));
        if let Some((outline, after)) = length.and_then(|length| rest.split_at_checked(length)) {
            let name = before[0].rsplit('/').next().unwrap_or_default();
            let outline = decrypt(outline, OUTLINE_KEY).into_iter().skip(padding);
            outlines.insert(name.to_owned(), outline.collect());
            rest = after;
        }
        if !word.is_empty() {
            before = [before[1], word];
        }
    }
    outlines
}

/// Follows an outline, and keeps the hull of its points.
#[derive(Default)]
struct Pen {
    at: [f32; 2],
    hull: Option<Rect>,
    operands: Vec<f32>,
    /// The operands of the last call out to PostScript, which hands them back.
    returned: Vec<f32>,
}

impl Pen {
    fn follow(
        &mut self,
        font: &Type1,
        outline: &[u8],
        depth: usize,
        budget: &Budget,
    ) -> Option<()> {
        (depth <= CALL_DEPTH && budget.take_steps(1 + outline.len())).then_some(())?;
        let mut bytes = outline.iter().copied();
        while let Some(byte) = bytes.next() {
            let mut next = || bytes.next().map(f32::from);
            let value = f32::from(byte);
            let operand = match byte {
                32..=246 => Some(value - 139.0),
                247..=250 => Some((value - 247.0) * 256.0 + next()? + 108.0),
                251..=254 => Some((251.0 - value) * 256.0 - next()? - 108.0),
                255 => Some(i32::from_be_bytes([
                    bytes.next()?,
                    bytes.next()?,
                    bytes.next()?,
                    bytes.next()?,
                ]) as f32),
                10 => {
                    let subroutine = font.outlines.get(&self.operands.pop()?.to_string())?;
                    self.follow(font, subroutine, depth + 1, budget)?;
                    None
                }
                11 | 14 => break,
                12 => self.escaped(bytes.next()?)?,
                _ => {
                    self.draw(byte);
                    None
                }
            };
            self.operands.extend(operand);
            (self.operands.len() <= OPERANDS).then_some(())?;
        }
        Some(())
    }

    /// Carries out a two-byte operator, and returns its result if it has one.
    fn escaped(&mut self, operator: u8) -> Option<Option<f32>> {
        match operator {
            // An accented letter, made of two others.
            6 => return None,
            12 => {
                let divisor = self.operands.pop()?;
                return Some(Some(self.operands.pop()? / divisor));
            }
            16 => {
                self.operands.pop()?;
                let count = self.operands.pop()? as usize;
                self.returned = self
                    .operands
                    .split_off(self.operands.len().checked_sub(count)?);
            }
            17 => return Some(Some(self.returned.pop()?)),
            _ => self.operands.clear(),
        }
        Some(None)
    }

    fn draw(&mut self, operator: u8) {
        let (steps, is_inked): (&[[f32; 2]], bool) = match (operator, &self.operands[..]) {
            (4, &[y]) => (&[[0.0, y]], false),
            (13, &[x, _]) | (22, &[x]) => (&[[x, 0.0]], false),
            (21, &[x, y]) => (&[[x, y]], false),
            (5, &[x, y]) => (&[[0.0; 2], [x, y]], true),
            (6, &[x]) => (&[[0.0; 2], [x, 0.0]], true),
            (7, &[y]) => (&[[0.0; 2], [0.0, y]], true),
            (8, &[a, b, c, d, e, f]) => (&[[0.0; 2], [a + c + e, b + d + f]], true),
            (30, &[b, c, d, e]) => (&[[0.0; 2], [c + e, b + d]], true),
            (31, &[a, c, d, f]) => (&[[0.0; 2], [a + c, d + f]], true),
            _ => (&[], false),
        };
        // The format asks for a point at each extreme of a curve, so its ends are enough.
        for [x, y] in steps {
            self.at = [self.at[0] + x, self.at[1] + y];
            if is_inked {
                Rect::include(&mut self.hull, self.at);
            }
        }
        self.operands.clear();
    }
}
