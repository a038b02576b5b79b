//! The lines of a page, and the tables among them.
//!
//! Items join a line for as long as the pen stays near it. A typesetter draws one column to its
//! end before it starts the next, so lines that are side by side in two columns stay apart, and
//! an equation that spans both stays whole.

use super::grid::{self, Columns, ROW_TOLERANCE, WIDE};
use super::item::{Item, Role};
use super::{Content, Line, latex, listing};

/// A line is closed once the pen has been this far from it. Two lines of text are 1.2 apart.
const EXCURSION: f32 = 2.0;

/// The most lines that are open at once. Only the labels of a figure come near it.
const OPEN_LINES: usize = 8;

/// The rows of a table are no further apart than this.
const ROW_PITCH: f32 = 4.0;

/// The most columns in a table. A matrix of degree 30 has 31, and its assembled row 61.
const COLUMNS: usize = 128;

/// The least space before the number of an equation. `amsmath` leaves 0.5.
const TAG_SPACE: f32 = 0.4;

/// Reads items that are in the order of drawing.
pub(super) fn read(items: Vec<Item>) -> Vec<Line> {
    let mut rows = rows(items);
    let heights = || rows.iter().map(|row| row[0].baseline);
    let (lowest, highest) = (
        heights().fold(f32::MAX, f32::min),
        heights().fold(f32::MIN, f32::max),
    );
    rows.iter_mut().for_each(drop_margins);
    rows.retain(|row| !row.is_empty());
    let (mut lines, mut rest) = (Vec::new(), &rows[..]);
    while let Some(first) = rest.first() {
        let (code, table) = (listing::length(rest), table_length(rest));
        let contents = if code > 0 {
            listing::lines(&rest[..code])
                .into_iter()
                .map(Content::Code)
                .collect()
        } else if table > 1 {
            let body = grid::body(&rest[..table]);
            vec![Content::Table(format!(
                "\\begin{{tabular}}{{}}\n{body}\n\\end{{tabular}}"
            ))]
        } else {
            vec![Content::Text(latex::passages(first))]
        };
        let margin = ROW_TOLERANCE * first[0].size;
        let is_outermost = !(lowest + margin..highest - margin).contains(&first[0].baseline);
        lines.extend(contents.into_iter().map(|content| Line {
            content,
            is_outermost,
        }));
        rest = &rest[if code > 0 { code } else { table.max(1) }..];
    }
    lines
}

fn rows(items: Vec<Item>) -> Vec<Vec<Item>> {
    let (mut rows, mut open) = (Vec::<Vec<Item>>::new(), Vec::<usize>::new());
    let (drawn, text): (Vec<_>, Vec<_>) = items.into_iter().partition(Item::is_drawn);
    for item in text {
        open.retain(|&at| rows[at][0].rise(&item).abs() < EXCURSION);
        match open
            .iter()
            .rfind(|&&at| rows[at][0].rise(&item).abs() < ROW_TOLERANCE)
        {
            Some(&at) => rows[at].push(item),
            None => {
                open.drain(..open.len().saturating_sub(OPEN_LINES));
                open.push(rows.len());
                rows.push(vec![item]);
            }
        }
    }
    add_drawn(&mut rows, drawn);
    rows.iter_mut().for_each(grid::tidy);
    rows
}

/// Puts rules and shapes, which may be drawn at any time, into the rows that they lie in.
fn add_drawn(rows: &mut [Vec<Item>], drawn: Vec<Item>) {
    let mut extents: Vec<_> = rows
        .iter()
        .enumerate()
        .map(|(at, row)| (row[0].baseline, super::item::hull(row), at))
        .collect();
    extents.sort_by(|one, other| one.0.total_cmp(&other.0));
    for item in drawn {
        let first =
            extents.partition_point(|row| row.0 < item.baseline - ROW_TOLERANCE * item.size);
        let level = extents[first..]
            .iter()
            .take(OPEN_LINES)
            .take_while(|row| row.0 < item.baseline + ROW_TOLERANCE * item.size);
        let reach = WIDE * item.size;
        let mut beside = level.filter(|(_, hull, _)| {
            item.extent.right > hull.left - reach && item.extent.left < hull.right + reach
        });
        if let Some(&(_, _, at)) = beside.next() {
            rows[at].push(item);
        }
    }
}

/// Drops the number of an equation from either end of a row, and a small line number from its start.
fn drop_margins(row: &mut Vec<Item>) {
    let is_set_off = |row: &[Item], at: usize, space: f32| {
        at == 0 || at == row.len() || row[at - 1].gap(&row[at]) >= space
    };
    let digits = row
        .iter()
        .take_while(|item| item.is_digit() && item.size < 1.1 * row[0].size)
        .count();
    if digits > 0
        && row
            .get(digits)
            .is_some_and(|next| row[0].size < 0.8 * next.size)
        && is_set_off(row, digits, WIDE / 2.0)
    {
        row.drain(..digits);
    }
    if let Some(open) = row.iter().rposition(|item| item.is("("))
        && is_tag(&row[open..])
        && is_set_off(row, open, TAG_SPACE)
    {
        row.truncate(open);
    }
    if let Some(close) = row.iter().position(|item| item.is(")"))
        && is_tag(&row[..=close])
        && is_set_off(row, close + 1, TAG_SPACE)
    {
        row.drain(..=close);
    }
}

/// Whether items spell the number of an equation, such as `(12)`, `(3.4b)` or `(A.1)`.
fn is_tag(items: &[Item]) -> bool {
    let [open, label @ .., close] = items else {
        return false;
    };
    let is_plain = |item: &Item| item.role == Role::Character && !item.has_scripts();
    open.is("(")
        && close.is(")")
        && items.iter().all(is_plain)
        && label.iter().any(Item::is_digit)
        && label
            .iter()
            .all(|item| item.is_digit() || item.is_letter() || item.is("."))
}

/// How many of the first rows are in columns, with no equation among them.
fn table_length(rows: &[Vec<Item>]) -> usize {
    let mut columns = Columns::default();
    for (at, row) in rows.iter().enumerate() {
        let follows = at == 0 || (0.0..ROW_PITCH).contains(&row[0].rise(&rows[at - 1][0]));
        let is_equation = row
            .iter()
            .any(|item| item.is("=") || item.text.contains('\n'));
        let cells = grid::cells(row);
        match columns
            .with(&cells)
            .filter(|columns| columns.len() <= COLUMNS)
        {
            Some(more) if follows && !is_equation && grid::is_tabular(&cells) => columns = more,
            _ => return at,
        }
    }
    rows.len()
}
