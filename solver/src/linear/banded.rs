//! Gaussian elimination with partial pivoting, on a banded or cyclic-banded matrix.

use super::matrix::{Entry, Matrix};
use crate::kernels::{Kernels, Layout};

/// A matrix has no inverse, or an entry that is not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Singular;

/// Entries this small, in rows scaled to one, are dropped before they decay to subnormal numbers.
const NEGLIGIBLE: f64 = 1e-100;

/// From this lower bandwidth on, rows are long enough for the widest vectors to pay.
const WIDE: usize = 12;

/// A banded matrix, and after [`Banded::factor`] its LU factors.
///
/// Row `i` is stored from column `i − lower` to `i + lower + upper`, which leaves room for the
/// fill that row exchanges bring. A cyclic matrix is folded in the middle and its halves are
/// interleaved, which gives an ordinary band of twice the width: pivoting then needs no special case.
/// The components of a system are interleaved likewise.
pub(crate) struct Banded {
    layout: Layout,
    size: usize,
    lower: usize,
    upper: usize,
    entries: Vec<f64>,
    row_scales: Vec<f64>,
    /// For each column, how many rows below the diagonal its pivot was, and how far right of the
    /// diagonal its row of `U` then reaches.
    pivots: Vec<(u32, u32)>,
    /// The right-hand side in the order of the unknowns; empty where that is its own.
    reordered: Vec<f64>,
}

impl Banded {
    /// The zero matrix of one component, with these bandwidths.
    pub fn zeros(size: usize, bandwidths: (usize, usize), cyclic: bool) -> Self {
        Self::for_layout(Layout::single(size, cyclic), bandwidths)
    }

    fn for_layout(layout: Layout, (lower, upper): (usize, usize)) -> Self {
        let size = layout.size * layout.components;
        let [lower, upper] = [lower, upper].map(|reach| {
            let reach = if layout.periodic {
                2 * lower.max(upper)
            } else {
                reach
            };
            ((reach + 1) * layout.components - 1).min(size - 1)
        });
        let is_reordered = layout.periodic || layout.components > 1;
        Self {
            layout,
            size,
            lower,
            upper,
            entries: vec![0.0; size * (2 * lower + upper + 1)],
            row_scales: vec![1.0; size],
            pivots: vec![(0, 0); size],
            reordered: vec![0.0; if is_reordered { size } else { 0 }],
        }
    }

    /// The zero matrix with room for every entry.
    pub fn dense(size: usize) -> Self {
        Self::zeros(size, (size, size), false)
    }

    /// The zero matrix with room for a matrix, and for a block between any two of its components.
    pub fn shaped_like(matrix: &Matrix) -> Self {
        Self::for_layout(matrix.layout, matrix.bandwidths())
    }

    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    /// Takes the entries of a matrix.
    pub fn assign(&mut self, matrix: &Matrix) {
        self.clear();
        for row in matrix.rows() {
            let at = self.unknown(row);
            for &(component, ref band) in &matrix.blocks[row.component] {
                match band.start_of_stencil(row.index) {
                    Some(first) if self.reordered.is_empty() && !band.stencil.is_empty() => {
                        let columns = [first, first + band.stencil.len() - 1];
                        let [first, last] = columns.map(|column| self.checked_index(at, column));
                        self.entries[first..=last].copy_from_slice(&band.stencil);
                    }
                    _ => band.for_each_in_row(row.index, |index, value| {
                        self.add(at, self.unknown(Entry { component, index }), value)
                    }),
                }
            }
        }
    }

    /// Adds to an entry within the band. Its row and column count the [unknowns](Self::unknown).
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let at = self.checked_index(row, column);
        self.entries[at] += value;
    }

    /// Adds multiples of `values` down a diagonal, from the entry at this row and column on.
    #[inline]
    pub fn add_diagonal(&mut self, start: [Entry; 2], weight: f64, values: &[f64]) {
        let Layout {
            size,
            components,
            periodic,
        } = self.layout;
        if periodic {
            for (down, value) in values.iter().enumerate() {
                let [row, column] = start.map(|Entry { component, index }| {
                    let index = (index + down).checked_sub(size).unwrap_or(index + down);
                    self.unknown(Entry { component, index })
                });
                self.add(row, column, weight * value);
            }
        } else if !values.is_empty() {
            let first = self.checked_index(self.unknown(start[0]), self.unknown(start[1]));
            let stride = components * self.width();
            let entries = self.entries[first..].iter_mut().step_by(stride);
            entries
                .zip(values)
                .for_each(|(entry, value)| *entry += weight * value);
        }
    }

    #[inline]
    fn checked_index(&self, row: usize, column: usize) -> usize {
        assert!(
            column + self.lower >= row && column <= row + self.upper,
            "an entry lies outside the band"
        );
        self.index(row, column)
    }

    /// The place of a coefficient among the unknowns.
    #[inline]
    pub fn unknown(&self, Entry { component, index }: Entry) -> usize {
        let Layout {
            size, components, ..
        } = self.layout;
        // A cyclic matrix takes them in the order 0, n − 1, 1, n − 2, …
        let folded = match self.layout.periodic {
            false => index,
            true if 2 * index < size => 2 * index,
            true => 2 * (size - 1 - index) + 1,
        };
        folded * components + component
    }

    /// Visits each unknown with its place in a vector of the layout.
    #[inline]
    pub(super) fn for_each_unknown(&self, mut visit: impl FnMut(usize, usize)) {
        for component in 0..self.layout.components {
            for (index, at) in self.layout.range(component).enumerate() {
                visit(self.unknown(Entry { component, index }), at);
            }
        }
    }

    /// The number of unknowns.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// What a row was multiplied by before the elimination.
    pub(super) fn row_scale(&self, row: usize) -> f64 {
        self.row_scales[row]
    }

    /// The row that was exchanged with this column's.
    pub(super) fn pivot_row(&self, column: usize) -> usize {
        column + self.pivots[column].0 as usize
    }

    /// The multiples of the pivot row that were taken from the rows below it.
    pub(super) fn multipliers(&self, column: usize) -> impl Iterator<Item = f64> {
        let below = column + 1..self.size.min(column + 1 + self.lower);
        below.map(move |row| self.entries[self.index(row, column)])
    }

    /// A row of `U` from its diagonal on, with the diagonal inverted.
    pub(super) fn upper_row(&self, row: usize) -> &[f64] {
        &self.entries[self.index(row, row)..][..=self.pivots[row].1 as usize]
    }

    fn width(&self) -> usize {
        2 * self.lower + self.upper + 1
    }

    fn index(&self, row: usize, column: usize) -> usize {
        row * (self.width() - 1) + self.lower + column
    }

    /// Replaces the matrix by its factors.
    pub fn factor(&mut self) -> Result<(), Singular> {
        let kernels = match self.lower {
            WIDE.. => Kernels::detect(),
            _ => Kernels::Plain,
        };
        kernels.vectorized(
            #[inline(always)]
            || {
                self.equilibrate()?;
                self.eliminate()
            },
        )
    }

    #[inline(always)]
    fn eliminate(&mut self) -> Result<(), Singular> {
        // Going down a column, an entry is this far from the one above it.
        let down = self.width() - 1;
        let mut last_column = 0;
        for column in 0..self.size {
            let diagonal = self.index(column, column);
            let below = self.lower.min(self.size - 1 - column);
            let magnitude = |offset: usize| self.entries[diagonal + offset * down].abs();
            let offset = (1..below + 1).fold(0, |best, offset| {
                if magnitude(offset) > magnitude(best) {
                    offset
                } else {
                    best
                }
            });
            if magnitude(offset) <= NEGLIGIBLE {
                return Err(Singular);
            }
            last_column = last_column
                .max(column + offset + self.upper)
                .min(self.size - 1);
            let reach = last_column - column;
            self.pivots[column] = (offset as u32, reach as u32);

            let (pivot_row, rest) = self.entries[diagonal..].split_at_mut(reach + 1);
            let row_start = |offset: usize| offset * down - reach - 1;
            if offset > 0 {
                pivot_row.swap_with_slice(&mut rest[row_start(offset)..][..=reach]);
            }
            for entry in &mut *pivot_row {
                *entry = if entry.abs() < NEGLIGIBLE {
                    0.0
                } else {
                    *entry
                };
            }
            pivot_row[0] = pivot_row[0].recip();
            for offset in 1..below + 1 {
                let row = &mut rest[row_start(offset)..][..=reach];
                if row[0].abs() < NEGLIGIBLE {
                    row[0] = 0.0;
                    continue;
                }
                let multiplier = row[0] * pivot_row[0];
                row[0] = multiplier;
                for (entry, above) in row[1..].iter_mut().zip(&pivot_row[1..]) {
                    *entry -= multiplier * above;
                }
            }
        }
        Ok(())
    }

    /// Scales each row's absolute sum to one, so that pivoting compares like with like.
    #[inline(always)]
    fn equilibrate(&mut self) -> Result<(), Singular> {
        let (width, stored) = (self.width(), self.lower + self.upper + 1);
        for (row, scale) in self
            .entries
            .chunks_exact_mut(width)
            .zip(&mut self.row_scales)
        {
            let row = &mut row[..stored];
            *scale = row.iter().map(|entry| entry.abs()).sum::<f64>().recip();
            if !scale.is_normal() {
                return Err(Singular);
            }
            row.iter_mut().for_each(|entry| *entry *= *scale);
        }
        Ok(())
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&mut self, values: &mut [f64]) {
        if self.reordered.is_empty() {
            return self.substitute(values);
        }
        let mut reordered = std::mem::take(&mut self.reordered);
        self.for_each_unknown(|unknown, at| reordered[unknown] = values[at]);
        self.substitute(&mut reordered);
        self.for_each_unknown(|unknown, at| values[at] = reordered[unknown]);
        self.reordered = reordered;
    }

    /// As [`Self::solve`] for a matrix that is not reordered, with several right-hand sides. Each row
    /// of `values` has an entry for each.
    pub fn solve_side_by_side(&self, kernels: Kernels, values: &mut [f64]) {
        let count = values.len() / self.size;
        kernels.vectorized(
            #[inline(always)]
            || {
                for (row, scale) in values.chunks_exact_mut(count).zip(&self.row_scales) {
                    row.iter_mut().for_each(|value| *value *= scale);
                }
                for (column, &(offset, _)) in self.pivots.iter().enumerate() {
                    let (pivot, below) = values[column * count..].split_at_mut(count);
                    if let Some(other) = (offset as usize).checked_sub(1) {
                        pivot.swap_with_slice(&mut below[other * count..][..count]);
                    }
                    for (row, multiplier) in
                        below.chunks_exact_mut(count).zip(self.multipliers(column))
                    {
                        take_multiple(row, multiplier, pivot);
                    }
                }
                for index in (0..self.size).rev() {
                    let (row, known) = values[index * count..].split_at_mut(count);
                    let entries = self.upper_row(index);
                    for (known, &entry) in known.chunks_exact(count).zip(&entries[1..]) {
                        take_multiple(row, entry, known);
                    }
                    row.iter_mut().for_each(|value| *value *= entries[0]);
                }
            },
        );
    }

    fn substitute(&self, values: &mut [f64]) {
        let down = self.width() - 1;
        values
            .iter_mut()
            .zip(&self.row_scales)
            .for_each(|(value, scale)| *value *= scale);
        for (column, &(offset, _)) in self.pivots.iter().enumerate() {
            values.swap(column, column + offset as usize);
            let pivot = values[column];
            let mut at = self.index(column, column);
            for value in &mut values[column + 1..self.size.min(column + 1 + self.lower)] {
                at += down;
                *value -= self.entries[at] * pivot;
            }
        }
        for row in (0..self.size).rev() {
            let entries = self.upper_row(row);
            let known = entries[1..].iter().zip(&values[row + 1..]).rev();
            values[row] = entries[0] * known.fold(values[row], |rest, (entry, x)| rest - entry * x);
        }
    }
}

#[inline(always)]
fn take_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    if factor != 0.0 {
        (row.iter_mut().zip(other)).for_each(|(value, other)| *value -= factor * other);
    }
}
