//! From glyphs and rules to lines of LaTeX.
//!
//! A formula is put together from the inside out. Each pass replaces some items of a [`Sheet`] by
//! one: `pieces` joins the pieces of a tall bracket, `marks` accents and dots, `fractions` what is
//! above and below a bar, `scripts` a base and its scripts, and `fences` a matrix and its brackets.
//! Then `rows` follows the order of drawing, which keeps the columns of a page apart, and `lines`
//! finds the tables and listings among the rows.
//!
//! Lengths are in ems unless they say otherwise. Their reasons are TeX's own spacing
//! (*The TeXbook*, appendix G), which other typesetters follow closely.

mod fences;
mod fractions;
mod grid;
mod item;
mod latex;
mod lines;
mod listing;
mod marks;
mod pieces;
mod rows;
mod scripts;
mod sheet;

use super::UNKNOWN;
use super::budget::Budget;
use super::content::Mark;
use item::{CLOSING, Item, OPENING, Role};
use sheet::Sheet;

/// One line of a page. A matrix or a table in it brings line ends of its own.
pub(super) struct Line {
    pub content: Content,
    /// Whether nothing in its column is above it, or nothing below.
    pub is_outermost: bool,
}

pub(super) enum Content {
    /// Prose and formulas, in turn.
    Text(Vec<Passage>),
    /// A whole `tabular`.
    Table(String),
    /// A line of a listing.
    Code(String),
}

pub(super) struct Passage {
    pub latex: String,
    pub is_formula: bool,
}

/// The lines of a page, in the order of reading. Text that is turned comes after the upright.
pub(super) fn lines(marks: &[Mark], budget: &Budget) -> Vec<Line> {
    let mut lines = Vec::new();
    for items in (0..4).flat_map(|turns| columns(item::upright(marks, turns))) {
        let mut sheet = Sheet::new(items, budget);
        marks::drop_overprints(&mut sheet);
        pieces::join(&mut sheet);
        marks::join(&mut sheet);
        fractions::join(&mut sheet);
        scripts::attach(&mut sheet);
        fences::enclose(&mut sheet);
        lines.extend(lines::read(sheet.into_items()));
    }
    lines
}

/// Splits items where the pen goes back up the page, so that a formula which is too wide for its
/// column does not mix with the text that it runs into.
fn columns(items: Vec<Item>) -> Vec<Vec<Item>> {
    /// Only beside a tall bracket does the pen rise this far within a formula.
    const COLUMN_HEIGHT: f32 = 25.0;
    let mut columns: Vec<Vec<Item>> = Vec::new();
    let mut column: Vec<Item> = Vec::new();
    let mut last_glyph: Option<usize> = None;
    let is_ordinary = |item: &Item| {
        item.role == Role::Character
            && !item.is_unknown()
            && !item.is("|‖")
            && !item.is(OPENING)
            && !item.is(CLOSING)
    };
    for item in items {
        if !item.is_drawn() {
            if let Some(last) = last_glyph
                && column[last].rise(&item) > COLUMN_HEIGHT
                && is_ordinary(&column[last])
                && is_ordinary(&item)
            {
                // A rule that is drawn between the two may belong to either.
                let shared = column[last + 1..].to_vec();
                columns.push(std::mem::replace(&mut column, shared));
            }
            last_glyph = Some(column.len());
        }
        column.push(item);
    }
    columns.push(column);
    columns
}

/// The LaTeX of a part of a formula, such as a numerator, whose fractions are already joined.
fn inline(items: Vec<Item>, budget: &Budget) -> String {
    let mut sheet = Sheet::new(items, budget);
    scripts::attach(&mut sheet);
    fences::enclose(&mut sheet);
    let rows = grid::rows(sheet.into_items());
    let rows: Vec<String> = rows.iter().map(|row| latex::formula(row)).collect();
    rows.join(&UNKNOWN.to_string())
}
