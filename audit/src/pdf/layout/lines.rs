//! The lines of a page, and the tables among them.
//!
//! Items that are drawn one after another on a baseline are in one line, however far apart. Others
//! join it only if they come close. So two tables side by side stay apart, as do two columns, and
//! an equation that spans both stays whole.

use super::grid::{self, Columns, NARROW, ROW_TOLERANCE, WIDE};
use super::item::{Item, Role, hull};
use super::{Content, Line, latex, listing};
use crate::pdf::geometry::Rect;

/// The most rows at one height that a shape is tried against. Only a figure has more.
const ABREAST: usize = 8;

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
    let (drawn, text): (Vec<_>, Vec<_>) = items.into_iter().partition(Item::is_drawn);
    let mut rows: Vec<Vec<Item>> = Vec::new();
    for item in text {
        match rows.last_mut() {
            Some(row) if row[0].rise(&item).abs() < ROW_TOLERANCE => row.push(item),
            _ => rows.push(vec![item]),
        }
    }
    join_fragments(&mut rows);
    add_drawn(&mut rows, drawn);
    rows.iter_mut().for_each(grid::tidy);
    rows
}

/// Joins the rows at one height that overlap or nearly meet. An equation editor may draw the digits
/// of all its lines, then the letters, and then the signs.
fn join_fragments(rows: &mut Vec<Vec<Item>>) {
    struct Fragment {
        at: usize,
        extent: Rect,
        baseline: f32,
        size: f32,
    }
    let fragment = |(at, row): (usize, &Vec<Item>)| Fragment {
        at,
        extent: hull(row),
        baseline: row[0].baseline,
        size: row[0].size,
    };
    let mut fragments: Vec<Fragment> = rows.iter().enumerate().map(fragment).collect();
    fragments.sort_by(|one, other| one.baseline.total_cmp(&other.baseline));
    let is_spaced_out: Vec<bool> = rows.iter().map(|row| table_cells(row).is_some()).collect();
    for level in fragments
        .chunk_by_mut(|one, next| next.baseline - one.baseline < ROW_TOLERANCE / 2.0 * one.size)
    {
        level.sort_by(|one, other| one.extent.left.total_cmp(&other.extent.left));
        let (mut last, mut extent) = (level[0].at, level[0].extent);
        for &Fragment {
            at,
            extent: next,
            size,
            ..
        } in &level[1..]
        {
            // The middle row of a table is no part of the text beside it.
            let reach = if is_spaced_out[last] || is_spaced_out[at] {
                -NARROW
            } else {
                WIDE
            };
            if next.left < extent.right + reach * size
                && rows[last][0].rise(&rows[at][0]).abs() < ROW_TOLERANCE
            {
                let later = std::mem::take(&mut rows[last.max(at)]);
                (last, extent) = (last.min(at), extent.union(next));
                rows[last].extend(later);
            } else {
                (last, extent) = (at, next);
            }
        }
    }
    rows.retain(|row| !row.is_empty());
}

/// Puts rules and shapes, which may be drawn at any time, into the rows that they lie in.
fn add_drawn(rows: &mut [Vec<Item>], drawn: Vec<Item>) {
    let mut extents: Vec<_> = rows
        .iter()
        .enumerate()
        .map(|(at, row)| (row[0].baseline, hull(row), at))
        .collect();
    extents.sort_by(|one, other| one.0.total_cmp(&other.0));
    for item in drawn {
        let first =
            extents.partition_point(|row| row.0 < item.baseline - ROW_TOLERANCE * item.size);
        let level = extents[first..]
            .iter()
            .take(ABREAST)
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

/// The cells of a row, if it could be in a table: it has several, and is no equation.
fn table_cells(row: &[Item]) -> Option<Vec<&[Item]>> {
    let is_equation = row
        .iter()
        .any(|item| item.is("=") || item.text.contains('\n'));
    Some(grid::cells(row)).filter(|cells| !is_equation && grid::is_tabular(cells))
}

/// How many of the first rows are in columns.
fn table_length(rows: &[Vec<Item>]) -> usize {
    let mut columns = Columns::default();
    for (at, row) in rows.iter().enumerate() {
        let follows = at == 0 || (0.0..ROW_PITCH).contains(&row[0].rise(&rows[at - 1][0]));
        match table_cells(row).and_then(|cells| columns.with(&cells)) {
            Some(more) if follows && more.len() <= COLUMNS => columns = more,
            _ => return at,
        }
    }
    rows.len()
}
