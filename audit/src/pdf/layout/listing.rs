//! Code, which is told by its monospace font.

use super::item::Item;
use crate::pdf::font::Style;

/// A gap of this share of a character's width is a space. `listings` spreads a word by up to half.
const SPACE: f32 = 0.6;

/// The most spaces that stand for one gap.
const WIDEST_GAP: f32 = 80.0;

/// How many of the first rows are a listing. Its signs and keywords may come from other fonts.
pub(super) fn length(rows: &[Vec<Item>]) -> usize {
    let is_code = |row: &[Item]| {
        2 * row
            .iter()
            .filter(|item| item.style == Style::Monospace)
            .count()
            > row.len()
    };
    let continues = |at: usize| at == 0 || rows[at][0].baseline < rows[at - 1][0].baseline;
    (0..rows.len())
        .take_while(|&at| is_code(&rows[at]) && continues(at))
        .count()
}

/// The lines of a listing, with their indentation and without their numbers.
pub(super) fn lines(rows: &[Vec<Item>]) -> Vec<String> {
    let numbers: Option<Vec<(usize, usize)>> = rows.iter().map(|row| number(row)).collect();
    let numbers = numbers.filter(|numbers| {
        numbers.len() > 1 && numbers.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1)
    });
    let rows: Vec<&[Item]> = (0..rows.len())
        .map(|at| &rows[at][numbers.as_ref().map_or(0, |numbers| numbers[at].1)..])
        .collect();
    let margin = rows
        .iter()
        .filter_map(|row| row.first())
        .map(|first| first.extent.left)
        .fold(f32::MAX, f32::min);
    rows.iter().map(|row| line(row, margin)).collect()
}

/// The number that a row starts with, and its length, if a space follows.
fn number(row: &[Item]) -> Option<(usize, usize)> {
    let digits = row
        .chunk_by(|one, next| one.gap(next) < SPACE / 2.0)
        .next()?;
    let text: String = digits.iter().map(|digit| &*digit.text).collect();
    Some((text.parse::<u16>().ok()?.into(), digits.len()))
}

fn line(row: &[Item], margin: f32) -> String {
    let pitch = row
        .iter()
        .find(|item| item.style == Style::Monospace)
        .map_or(1.0, |item| item.extent.width());
    let (mut text, mut end) = (String::new(), margin);
    for item in row {
        let spaces = ((item.extent.left - end) / pitch + 1.0 - SPACE).clamp(0.0, WIDEST_GAP);
        text.extend(std::iter::repeat_n(' ', spaces as usize));
        // Three grave accents would end the listing.
        text += &item
            .text
            .replace(['`', '‘'], "'")
            .replace('ˆ', "^")
            .replace('…', "...");
        if item.has_scripts() {
            text.push(crate::pdf::UNKNOWN);
        }
        end = item.extent.right;
    }
    text
}
