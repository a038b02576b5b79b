//! The fast solver for a matrix that is one stencil away from its ends: the SPIKE algorithm of
//! Polizzi and Sameh, on the stencil's spectral factorization.
//!
//! The vector is partitioned into four pieces. Each is solved by itself, with zero initial values in
//! the recurrences of the constant factors, all four at once in vector lanes. That satisfies every
//! row except those within the stencil's reach of a *cut* between two pieces: the *interface rows*.
//! The decaying [`Modes`] on both sides of each cut, which are the spikes, leave all other rows
//! untouched, and there are exactly as many of them as there are interface rows. So a small dense
//! system, the reduced system, gives their amplitudes. Cut 0 is where a periodic vector joins
//! itself; on a bounded one it stands for the rows of both ends.
//!
//! For one component, nothing of size `N` is stored. Several are interleaved first, and every count
//! here is of interleaved rows.

use super::band::EndRows;
use super::banded::Banded;
use super::matrix::{Entry, Matrix};
use super::modes::{Correction, Modes};
use super::small::Small;
use super::spectral::{REACH, Spectral};
use crate::kernels::{Columns, Kernels, LANES, LARGEST_BLOCK, Lanes, Layout, Padded, Recurrences};

/// The most interface rows at a cut.
const WIDEST: usize = 2 * REACH * LARGEST_BLOCK;

pub(super) struct Spike {
    layout: Layout,
    kernels: Kernels,
    size: usize,
    /// The rows in each piece but the last.
    length: usize,
    lower: usize,
    upper: usize,
    /// The stride from one cut's amplitudes to the next: `lower + upper`, in whole vectors.
    stride: usize,
    recurrences: Recurrences,
    spectral: Spectral,
    /// The modes that run right from a cut, then those that run left.
    modes: [Modes; 2],
    /// For each direction, the modes on an ordinary piece and on the last.
    corrections: [[Correction; 2]; 2],
    /// The rows of one cut applied to its own modes, factored: the boundary rows, and any others.
    end_system: Small,
    inner_system: Banded,
    /// The boundary rows themselves.
    edges: Vec<EndRows>,
    /// The amplitudes at an inner cut, from the swept values around it, if no other cut existed.
    response: Columns,
    /// The modes that reach the next cut, by their place among the amplitudes.
    long_modes: Vec<usize>,
    /// The change in all amplitudes that each of those brings.
    coupling: Columns,
    reduced_system: Banded,
    /// Room for its right-hand sides.
    outside: Vec<f64>,
    /// Room for the amplitudes, those of the long modes, and the change that these bring.
    scratch: Vec<f64>,
    /// Room for several components, interleaved and then transposed.
    interleaved: Option<Padded>,
    transposed: Vec<Lanes>,
}

impl Spike {
    /// Room to factor matrices of this pattern, if it suits the method.
    pub fn for_pattern(kernels: Kernels, matrix: &Matrix, floor: f64) -> Option<Self> {
        let (layout, first) = (matrix.layout, matrix.bands().next()?);
        let (block, reaches) = (layout.components, [first.lower, first.upper()]);
        let [lower, upper] = reaches.map(|reach| reach * block);
        let (size, interface) = (layout.size * block, lower + upper);
        let length = layout.size / (LANES * LANES) * LANES * block;
        let suitable = block <= LARGEST_BLOCK
            && reaches.iter().all(|reach| (1..=REACH).contains(reach))
            && length > interface
            && matrix.bands().all(|band| {
                let end_rows = band.ends.each_ref().map(|end| end.rows.len());
                band.diagonals.is_none() && (layout.periodic || end_rows == reaches)
            });
        if !suitable {
            return None;
        }
        let stride = interface.next_multiple_of(LANES);
        let end = |rows: std::ops::Range<usize>| {
            let extent = |row| {
                let (mut first, mut last) = (size, 0);
                for_each_in_row(matrix, row, |column, _| {
                    (first, last) = (first.min(column), last.max(column));
                });
                first..last + 1
            };
            EndRows::zeros(rows.start, rows.map(extent).collect())
        };
        let ends = [0..lower, size - upper..size].into_iter();
        Some(Self {
            layout,
            kernels,
            size,
            length,
            lower,
            upper,
            stride,
            recurrences: Recurrences {
                floor,
                ..Recurrences::default()
            },
            spectral: Spectral::new(block, first.stencil.len()),
            modes: Default::default(),
            corrections: Default::default(),
            end_system: Small::zeros(interface),
            edges: ends.filter(|_| !layout.periodic).map(end).collect(),
            inner_system: Banded::dense(interface),
            response: Columns::zeros(stride, interface),
            long_modes: Vec::with_capacity(LANES * interface),
            coupling: Columns::zeros(LANES * stride, LANES * interface),
            reduced_system: Banded::dense(LANES * interface),
            outside: Vec::new(),
            scratch: vec![0.0; 3 * LANES * stride],
            interleaved: (block > 1).then(|| Layout::single(size, false).zeros()),
            transposed: Vec::new(),
        })
    }

    /// Factors a matrix. `None` means that it needs pivoting, or is singular.
    pub fn factor(&mut self, matrix: &Matrix) -> Option<()> {
        let last_length = self.size - (LANES - 1) * self.length;
        self.spectral.factor(matrix, &mut self.recurrences)?;
        for (modes, leftwards) in self.modes.iter_mut().zip([false, true]) {
            let is_bounded = self.kernels.vectorized(
                #[inline(always)]
                || modes.compute(&self.recurrences, leftwards, last_length),
            );
            is_bounded.then_some(())?;
        }
        for (direction, corrections) in self.corrections.iter_mut().enumerate() {
            corrections[0].arrange(&self.modes[direction], self.length, direction == 1);
            corrections[1].arrange(&self.modes[direction], last_length, direction == 1);
        }
        self.factor_interfaces(matrix)?;
        self.compute_response();
        self.compute_coupling(matrix)
    }

    fn interface(&self) -> usize {
        self.lower + self.upper
    }

    /// The rows of a cut run from `upper` before it to `lower` after it.
    fn interface_row(&self, cut: usize, row: usize) -> usize {
        (cut * self.length + self.size + row - self.upper) % self.size
    }

    /// One row of the matrix, applied to each mode of a cut. The rightward modes come first.
    fn entries(&self, matrix: &Matrix, row: usize, cut: usize) -> [f64; WIDEST] {
        let piece = |index: usize| {
            let end = if index == LANES - 1 {
                self.size
            } else {
                (index + 1) * self.length
            };
            index * self.length..end
        };
        let [after, before] = [cut, (cut + LANES - 1) % LANES].map(piece);
        let mut sums = [0.0; WIDEST];
        for_each_in_row(matrix, row, |column, entry| {
            let (first, values) = match column {
                _ if after.contains(&column) => (0, self.modes[0].values(column - after.start)),
                _ if before.contains(&column) => {
                    (self.lower, self.modes[1].values(before.end - 1 - column))
                }
                _ => return,
            };
            (sums[first..].iter_mut().zip(values)).for_each(|(sum, value)| *sum += entry * value);
        });
        sums
    }

    fn factor_interfaces(&mut self, matrix: &Matrix) -> Option<()> {
        self.inner_system.clear();
        for row in 0..self.interface() {
            let entries = self.entries(matrix, self.interface_row(1, row), 1);
            (0..self.interface()).for_each(|mode| self.inner_system.add(row, mode, entries[mode]));
        }
        if !self.layout.periodic {
            for edge in &mut self.edges {
                for row in edge.rows.clone() {
                    for_each_in_row(matrix, row, |column, entry| {
                        *edge.entry_mut(row, column) = entry
                    });
                }
            }
            // The top rows meet only the rightward modes, and the bottom rows only the others.
            let rows = (0..self.lower).chain(self.size - self.upper..self.size);
            for (index, row) in rows.enumerate() {
                let entries = self.entries(matrix, row, 0);
                for mode in if index < self.lower {
                    0..self.lower
                } else {
                    self.lower..self.interface()
                } {
                    self.end_system.set(index, mode, entries[mode]);
                }
            }
            self.end_system.invert().ok()?;
        }
        self.inner_system.factor().ok()
    }

    /// The sweeps solve `L̃ Ũ x = b`, where the tilde drops the entries that cross a cut. So the
    /// residual is `(L̃ Ũ − L U) x`, which involves only `lower` values before the cut and `upper`
    /// after it, and not the right-hand side.
    fn compute_response(&mut self) {
        let (lower, upper, interface) = (self.lower, self.upper, self.interface());
        let (cut, spectral) = (self.length, &self.spectral);
        for value in 0..interface {
            let column = cut + value - lower;
            let residual = &mut self.response.column_mut(value)[..interface];
            for (row, residual) in (cut - upper..).zip(&mut *residual) {
                // Whatever passes through a row of U before the cut, and crosses it in U or in L.
                let crosses = column >= cut || row >= cut;
                let through = (cut - lower.max(upper)..cut).filter(|_| crosses);
                let term = |middle| spectral.lower(row, middle) * spectral.upper(middle, column);
                *residual = -through.map(term).sum::<f64>();
            }
            self.inner_system.solve(residual);
        }
    }

    /// With `D` the rows of each cut on its own modes and `C` on the others, the amplitudes are
    /// `(D + C)⁻¹ r = z − (D + C)⁻¹ C z` for `z = D⁻¹ r`. Only a long mode has a column in `C`.
    fn compute_coupling(&mut self, matrix: &Matrix) -> Option<()> {
        let interface = self.interface();
        self.long_modes.clear();
        for (cut, mode) in pairs(LANES, interface) {
            let direction = usize::from(mode >= self.lower);
            if self.modes[direction].length(mode - direction * self.lower) + interface > self.length
            {
                self.long_modes.push(cut * self.stride + mode);
            }
        }
        if self.long_modes.is_empty() {
            return Some(());
        }
        // The right-hand sides lie side by side, a row for each interface row.
        let count = self.long_modes.len();
        self.reduced_system.clear();
        self.outside.clear();
        self.outside.resize(LANES * interface * count, 0.0);
        for (cut, (other, row)) in
            (0..LANES).flat_map(|cut| pairs(LANES, interface).map(move |pair| (cut, pair)))
        {
            if other == (cut + 2) % LANES {
                continue;
            }
            let (entries, at) = (
                self.entries(matrix, self.interface_row(other, row), cut),
                other * interface + row,
            );
            if other == cut {
                (0..interface).for_each(|mode| {
                    self.reduced_system
                        .add(at, cut * interface + mode, entries[mode])
                });
                continue;
            }
            let long = self
                .long_modes
                .iter()
                .enumerate()
                .filter(|(_, place)| **place / self.stride == cut);
            for (index, mode) in long.map(|(index, place)| (index, place % self.stride)) {
                if other == (cut + if mode < self.lower { 1 } else { LANES - 1 }) % LANES {
                    self.reduced_system
                        .add(at, cut * interface + mode, entries[mode]);
                    self.outside[at * count + index] = -entries[mode];
                }
            }
        }
        self.reduced_system.factor().ok()?;
        self.reduced_system
            .solve_side_by_side(self.kernels, &mut self.outside);
        for (at, changes) in self.outside.chunks_exact(count).enumerate() {
            let place = at / interface * self.stride + at % interface;
            for (index, &change) in changes.iter().enumerate() {
                self.coupling.column_mut(index)[place] = change;
            }
        }
        Some(())
    }

    /// Replaces a right-hand side by the solution. The ghosts are left stale.
    pub fn solve(&mut self, vector: &mut Padded) {
        let Some(mut interleaved) = self.interleaved.take() else {
            return self.solve_interleaved(vector);
        };
        match self.layout.components {
            2 => self.solve_blocks::<2>(vector, &mut interleaved),
            3 => self.solve_blocks::<3>(vector, &mut interleaved),
            _ => self.solve_blocks::<LARGEST_BLOCK>(vector, &mut interleaved),
        }
        self.interleaved = Some(interleaved);
    }

    fn solve_blocks<const BLOCK: usize>(&mut self, vector: &mut Padded, interleaved: &mut Padded) {
        let (size, stride) = (self.layout.size, self.layout.start(1));
        let mut parts = vector.chunks_mut(stride).map(|part| &mut part[..size]);
        let mut parts: [_; BLOCK] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        interleave(&parts, interleaved.as_chunks_mut().0);
        self.solve_interleaved(interleaved);
        separate(interleaved.as_chunks().0, &mut parts);
    }

    fn solve_interleaved(&mut self, vector: &mut Padded) {
        let (kernels, interface, stride) = (self.kernels, self.interface(), self.stride);
        let (amplitudes, rest) = self.scratch.split_at_mut(LANES * stride);
        let (long, change) = rest.split_at_mut(LANES * stride);

        if self.layout.periodic {
            kernels.sweep(&self.recurrences, self.length, vector, &mut self.transposed);
            let around = &mut long[..interface];
            around[..self.lower].copy_from_slice(&vector[self.size - self.lower..]);
            around[self.lower..].copy_from_slice(&vector[..self.upper]);
            kernels.combine(&self.response, around, &mut amplitudes[..stride]);
        } else {
            // The boundary rows leave the sweep, and come back as the residual of cut 0.
            let (residual, products) = (&mut long[..interface], &mut change[..interface]);
            let parts = [0..self.lower, self.lower..interface];
            for (edge, part) in self.edges.iter().zip(parts.clone()) {
                residual[part].copy_from_slice(&vector[edge.rows.clone()]);
                vector[edge.rows.clone()].fill(0.0);
            }
            kernels.sweep(&self.recurrences, self.length, vector, &mut self.transposed);
            for (edge, part) in self.edges.iter().zip(parts) {
                edge.apply(kernels, vector, &mut products[part]);
            }
            residual
                .iter_mut()
                .zip(products)
                .for_each(|(side, product)| *side -= *product);
            self.end_system
                .solve(kernels, residual, &mut amplitudes[..stride]);
        }
        let inner = amplitudes.chunks_exact_mut(stride).enumerate();
        for (cut, amplitudes) in inner.skip(1) {
            let around = &vector.from(cut * self.length, self.lower)[..interface];
            kernels.combine(&self.response, around, amplitudes);
        }

        if !self.long_modes.is_empty() {
            long.iter_mut()
                .zip(&self.long_modes)
                .for_each(|(long, &at)| *long = amplitudes[at]);

            kernels.combine(&self.coupling, &long[..self.long_modes.len()], change);
            kernels.update(amplitudes, change, |amplitude, change| amplitude + change);
        }

        for (cut, amplitudes) in amplitudes.chunks_exact(stride).enumerate() {
            let (rightward, leftward) = amplitudes.split_at(self.lower);
            let start = cut * self.length;
            let end = if cut == 0 { self.size } else { start };
            self.corrections[0][usize::from(cut == LANES - 1)]
                .add(kernels, rightward, start, vector);
            self.corrections[1][usize::from(cut == 0)].add(kernels, leftward, end, vector);
        }
    }
}

fn interleave<const BLOCK: usize>(parts: &[&mut [f64]; BLOCK], blocks: &mut [[f64; BLOCK]]) {
    let parts = parts.each_ref().map(|part| &part[..blocks.len()]);
    for (index, block) in blocks.iter_mut().enumerate() {
        *block = std::array::from_fn(|component| parts[component][index]);
    }
}

fn separate<const BLOCK: usize>(blocks: &[[f64; BLOCK]], parts: &mut [&mut [f64]; BLOCK]) {
    for (component, part) in parts.iter_mut().enumerate() {
        for (value, block) in part.iter_mut().zip(blocks) {
            *value = block[component];
        }
    }
}

/// Visits the entries of a row as `(column, value)`, with the components interleaved.
fn for_each_in_row(matrix: &Matrix, row: usize, mut visit: impl FnMut(usize, f64)) {
    let block = matrix.layout.components;
    let row = Entry {
        component: row % block,
        index: row / block,
    };
    matrix.for_each_in_row(row, |column, value| {
        visit(column.index * block + column.component, value)
    });
}

/// Every `(i, j)` with `i < first` and `j < second`.
fn pairs(first: usize, second: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..first).flat_map(move |i| (0..second).map(move |j| (i, j)))
}
