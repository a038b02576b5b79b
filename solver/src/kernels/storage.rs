//! Vectors laid out for the kernels: aligned to a cache line, with room to read past either end.

use std::ops::{Deref, DerefMut, Range};

/// The doubles in a cache line.
const LINE: usize = 8;

/// The ghost entries on each side of a [`Padded`] vector. A kernel may run over into them, to end
/// on a whole vector.
const GHOSTS: usize = 40;

/// The ghosts that repeat a periodic vector: as far as any stencil reaches.
const WRAPPED: usize = crate::limits::SPLINE_DEGREE + 1;

/// Zeros, and the index from which `length` of them start on a cache line.
fn aligned(length: usize) -> (Vec<f64>, usize) {
    let data = vec![0.0; length + LINE];
    let start = data
        .as_ptr()
        .align_offset(LINE * size_of::<f64>())
        .min(LINE);
    (data, start)
}

/// Scratch space that starts on a cache line, and grows on its first use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    data: Vec<f64>,
    start: usize,
}

impl Scratch {
    /// The first `length` entries. If it has to grow for them, all are zero.
    #[inline]
    pub fn first(&mut self, length: usize) -> &mut [f64] {
        if self.len() < length {
            (self.data, self.start) = aligned(length);
        }
        &mut self.data[self.start..][..length]
    }
}

impl Deref for Scratch {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.data[self.start..]
    }
}

/// How the coefficients of all components lie in one vector: one component after another, with
/// ghost entries between.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    /// The coefficients of one component.
    pub size: usize,
    pub components: usize,
    pub periodic: bool,
}

impl Layout {
    /// One component.
    pub fn single(size: usize, periodic: bool) -> Self {
        Self {
            size,
            components: 1,
            periodic,
        }
    }

    /// Where a component starts.
    #[inline]
    pub fn start(self, component: usize) -> usize {
        component * (self.size + 2 * GHOSTS).next_multiple_of(LINE)
    }

    /// Where a component lies.
    #[inline]
    pub fn range(self, component: usize) -> Range<usize> {
        self.start(component)..self.start(component) + self.size
    }

    /// From the first coefficient to the last, with the ghosts between.
    #[inline]
    pub fn length(self) -> usize {
        self.range(self.components - 1).end
    }

    pub fn zeros(self) -> Padded {
        let (data, start) = aligned(self.length() + 2 * GHOSTS);
        Padded {
            data,
            start: start + GHOSTS,
            length: self.length(),
            layout: self,
        }
    }
}

/// A vector with ghost entries on each side of each component, which repeat it if it is periodic.
///
/// As a slice it has its [`Layout::length`], so one loop serves all components.
pub(crate) struct Padded {
    data: Vec<f64>,
    start: usize,
    length: usize,
    layout: Layout,
}

/// A copy starts on a cache line of its own.
impl Clone for Padded {
    fn clone(&self) -> Self {
        let mut copy = self.layout.zeros();
        copy.assign(self);
        copy
    }
}

impl Padded {
    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn component(&self, component: usize) -> &[f64] {
        &self[self.layout.range(component)]
    }

    /// A component, and the ghosts that follow it.
    pub fn onwards(&self, component: usize) -> &[f64] {
        self.from(self.layout.start(component), 0)
    }

    pub fn component_mut(&mut self, component: usize) -> &mut [f64] {
        let range = self.layout.range(component);
        &mut self[range]
    }

    /// Brings the ghosts up to date. Call it after writing and before [`Self::from`].
    pub fn wrap(&mut self) {
        let Layout { size, periodic, .. } = self.layout;
        for component in (0..self.layout.components).filter(|_| periodic) {
            let start = self.start + self.layout.start(component);
            if size >= WRAPPED {
                let (before, rest) = self.data.split_at_mut(start);
                let (values, after) = rest.split_at_mut(size);
                before[start - WRAPPED..].copy_from_slice(&values[size - WRAPPED..]);
                after[..WRAPPED].copy_from_slice(&values[..WRAPPED]);
            } else {
                for ghost in 0..WRAPPED {
                    self.data[start + size + ghost] = self.data[start + ghost];
                    self.data[start - 1 - ghost] = self.data[start + size - 1 - ghost];
                }
            }
        }
    }

    /// Takes the values of another vector, and brings the ghosts up to date.
    pub fn assign(&mut self, values: &[f64]) {
        self.copy_from_slice(values);
        self.wrap();
    }

    /// Everything from `back` entries before `index` on, ghosts included.
    pub fn from(&self, index: usize, back: usize) -> &[f64] {
        &self.data[self.start + index - back..]
    }

    /// As [`Self::from`], to write to.
    pub fn mut_from(&mut self, index: usize, back: usize) -> &mut [f64] {
        &mut self.data[self.start + index - back..]
    }
}

impl Deref for Padded {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.data[self.start..self.start + self.length]
    }
}

impl DerefMut for Padded {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.data[self.start..self.start + self.length]
    }
}

/// A dense matrix stored by columns, each starting on a cache line.
pub(crate) struct Columns {
    data: Vec<f64>,
    start: usize,
    rows: usize,
    stride: usize,
}

impl Columns {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        // An odd number of lines keeps the same row of different columns in different cache sets.
        let stride = (rows.div_ceil(LINE) | 1) * LINE;
        let (data, start) = aligned(stride * columns);
        Self {
            data,
            start,
            rows,
            stride,
        }
    }

    pub fn column(&self, index: usize) -> &[f64] {
        &self.data[self.start + index * self.stride..][..self.rows]
    }

    pub fn column_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.data[self.start + index * self.stride..][..self.rows]
    }

    /// Everything from this entry on, with the distance from each column to the next.
    pub fn from(&self, row: usize, column: usize) -> Strided<'_> {
        Strided {
            data: &self.data[self.start + column * self.stride + row..],
            stride: self.stride,
        }
    }

    /// Every column, to write to, and the distance from each to the next.
    pub fn strided_mut(&mut self) -> (&mut [f64], usize) {
        (&mut self.data[self.start..], self.stride)
    }

    /// Every entry, and the zeros between the columns.
    pub fn entries(&self) -> &[f64] {
        &self.data[self.start..][..self.data.len() - LINE]
    }

    /// As [`Self::entries`], to write to.
    pub fn entries_mut(&mut self) -> &mut [f64] {
        let length = self.data.len() - LINE;
        &mut self.data[self.start..][..length]
    }
}

impl Clone for Columns {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.rows, self.entries().len() / self.stride);
        copy.entries_mut().copy_from_slice(self.entries());
        copy
    }
}

/// Vectors that start at equal distances in one slice. They may overlap.
#[derive(Clone, Copy)]
pub(crate) struct Strided<'a> {
    pub data: &'a [f64],
    pub stride: usize,
}

impl<'a> Strided<'a> {
    /// A vector, and the same shifted by one entry, by two, and so on.
    pub fn shifts(data: &'a [f64]) -> Self {
        Self { data, stride: 1 }
    }

    /// Every `step`th of the vectors.
    pub fn every(self, step: usize) -> Self {
        Self {
            stride: self.stride * step,
            ..self
        }
    }

    /// Vector `index`, and whatever follows it.
    #[inline(always)]
    pub(super) fn get(self, index: usize) -> &'a [f64] {
        &self.data[index * self.stride..]
    }
}
