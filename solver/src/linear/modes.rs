//! The decaying solutions of a stencil's homogeneous equation: the spikes of the SPIKE solver.

use crate::kernels::{BLOCK, Kernels, Padded, Recurrences};

/// A mode starts at about one, and ends where it has fallen below this.
const VANISHED: f64 = 2e-17;

/// A recurrence whose solutions grow beyond this is not a decaying one.
const UNBOUNDED: f64 = 1e12;

/// A basis for the solutions that decay in one direction, longest first.
///
/// The obvious basis, the responses to an impulse in each of the first rows, decays at the slowest
/// rate throughout. Eliminating from the far end leaves one mode with each rate, and most are short.
#[derive(Default)]
pub(super) struct Modes {
    /// Row by row, `count` values in each.
    values: Vec<f64>,
    count: usize,
    lengths: Vec<usize>,
    spare: Vec<f64>,
}

impl Modes {
    /// Computes the modes over at most `rows` rows. Returns whether they stay bounded.
    #[inline(always)]
    pub fn compute(&mut self, recurrences: &Recurrences, leftwards: bool, rows: usize) -> bool {
        let block = recurrences.block;
        let factors = if leftwards {
            &recurrences.upper
        } else {
            &recurrences.lower
        };
        let count = factors.len() / block;
        self.count = count;
        self.values.clear();
        let mut quiet = 0;
        for (row, factors) in (0..rows).zip(factors.chunks_exact(count).cycle()) {
            self.values
                .extend((0..count).map(|mode| f64::from(mode == row)));
            let (earlier, current) = self.values.split_at_mut(row * count);
            let known = earlier[..(row - row % block) * count].rchunks_exact(count);
            subtract(current, factors.iter().zip(known));
            let size: f64 = current.iter().map(|value| value.abs()).sum();
            if size.is_nan() || size > UNBOUNDED {
                return false;
            }
            quiet = if size < VANISHED { quiet + 1 } else { 0 };
            if quiet > count && (row + 1) % block == 0 {
                break;
            }
        }
        if !leftwards && block > 1 {
            self.divide_by_upper(recurrences);
        }
        self.shorten();
        true
    }

    /// Blocks do not commute, so `L U` annihilates not the modes of `L` but `U⁻¹` times them.
    #[inline(always)]
    fn divide_by_upper(&mut self, recurrences: &Recurrences) {
        let (block, count) = (recurrences.block, self.count);
        let norm: f64 = recurrences.scale.iter().map(|entry| entry.abs()).sum();
        let rows = self.values.len() / count;
        for start in (0..rows).step_by(block).rev() {
            let (current, known) = self.values[start * count..].split_at_mut(block * count);
            self.spare.clear();
            self.spare.extend_from_slice(current);
            let upper = recurrences.upper.rchunks(recurrences.upper.len() / block);
            let factors = recurrences.scale.chunks(block).zip(upper);
            for (row, (scale, upper)) in current.chunks_exact_mut(count).zip(factors) {
                row.fill(0.0);
                subtract(row, scale.iter().zip(self.spare.chunks_exact(count)));
                // The modes keep their size, and their sign is of no account.
                row.iter_mut().for_each(|value| *value /= norm);
                subtract(row, upper.iter().zip(known.chunks_exact(count)));
            }
        }
    }

    #[inline(always)]
    fn shorten(&mut self) {
        let count = self.count;
        self.lengths.clear();
        let mut length = self.values.len() / count;
        for mode in 0..count {
            let largest = |row: &[f64]| {
                (mode..count).fold(mode, |best, other| {
                    if row[other].abs() > row[best].abs() {
                        other
                    } else {
                        best
                    }
                })
            };
            let last_row = self.values[..length * count]
                .chunks_exact(count)
                .rposition(|row| row[largest(row)].abs() > VANISHED)
                .unwrap_or(0);
            length = last_row + 1;
            self.lengths.push(length);

            let (earlier, last) = self.values[..length * count].split_at_mut(last_row * count);
            let pivot = largest(last);
            last.swap(mode, pivot);
            earlier
                .chunks_exact_mut(count)
                .for_each(|row| row.swap(mode, pivot));
            let (pivot, multipliers) = last[mode..].split_at_mut(1);
            multipliers.iter_mut().for_each(|entry| *entry /= pivot[0]);
            for row in earlier.chunks_exact_mut(count) {
                let (own, others) = row[mode..].split_at_mut(1);
                subtract(others, std::iter::once((&own[0], &*multipliers)));
            }
            multipliers.fill(0.0);
        }
    }

    /// The rows before a mode vanishes.
    pub fn length(&self, mode: usize) -> usize {
        self.lengths[mode]
    }

    /// The values of the modes that reach `distance` rows from where they start.
    pub fn values(&self, distance: usize) -> &[f64] {
        let reaching = self.lengths.partition_point(|&length| length > distance);
        self.values
            .get(distance * self.count..)
            .map_or(&[], |row| &row[..reaching])
    }

    /// A mode's value `distance` rows from where it starts.
    fn value(&self, mode: usize, distance: usize) -> f64 {
        if distance < self.lengths[mode] {
            self.values[distance * self.count + mode]
        } else {
            0.0
        }
    }
}

/// Takes multiples of other rows from a row.
#[inline(always)]
fn subtract<'a>(row: &mut [f64], multiples: impl Iterator<Item = (&'a f64, &'a [f64])>) {
    for (factor, other) in multiples {
        row.iter_mut()
            .zip(other)
            .for_each(|(value, y)| *value -= factor * y);
    }
}

/// [`Modes`] cut off at the length of a piece, and laid out for [`Kernels::add_blocks`].
#[derive(Default)]
pub(super) struct Correction {
    blocks: Vec<[f64; BLOCK]>,
    counts: Vec<usize>,
    leftwards: bool,
}

impl Correction {
    /// Lays out modes that run to the right from a cut, or to the left.
    pub fn arrange(&mut self, modes: &Modes, piece_length: usize, leftwards: bool) {
        self.leftwards = leftwards;
        self.blocks.clear();
        self.counts.clear();
        let total = modes.length(0).min(piece_length).div_ceil(BLOCK);
        for index in 0..total {
            let nearest = BLOCK * if leftwards { total - 1 - index } else { index };
            let count = modes
                .lengths
                .iter()
                .filter(|&&length| length > nearest)
                .count();
            self.counts.push(count);
            self.blocks.extend((0..count).map(|mode| {
                std::array::from_fn(|row| {
                    let distance = nearest + if leftwards { BLOCK - 1 - row } else { row };
                    if distance < piece_length {
                        modes.value(mode, distance)
                    } else {
                        0.0
                    }
                })
            }));
        }
    }

    /// Adds the modes that start at `cut`, with these amplitudes.
    pub fn add(&self, kernels: Kernels, amplitudes: &[f64], cut: usize, vector: &mut Padded) {
        let back = if self.leftwards {
            self.counts.len() * BLOCK
        } else {
            0
        };
        kernels.add_blocks(
            &self.blocks,
            &self.counts,
            amplitudes,
            vector.mut_from(cut, back),
        );
    }
}
