//! B-splines on any knots.

use super::{Basis, Place, by_shapes, jump_weight};
use crate::kernels::{Columns, Kernels, Strided};
use crate::limits::SPLINE_DEGREE;
use crate::tables::falling_factorial;

/// The spans past the last that a kernel may read, to end on a whole vector.
const OVERRUN: usize = 8;

/// B-splines on a knot vector, which is clamped at the ends of a bounded domain.
pub(crate) struct Graded {
    degree: usize,
    periodic: bool,
    /// The knots of the domain, with `degree` more on each side.
    knots: Vec<f64>,
    extraction: Extraction,
    /// The taps that give [`Basis::write_errors`], each with an entry for every span.
    jumps: Columns,
}

/// The Bézier extraction of every span: its shape functions as combinations of the Bernstein
/// polynomials. Each entry is a vector along the mesh, so that a kernel takes many spans at once.
/// The vectors start `degree` spans before the first, and wrap around if the mesh is periodic.
pub(crate) struct Extraction {
    degree: usize,
    /// Column `j (degree + 1) + k` is the coefficient of Bernstein polynomial `k` in `φⱼ`.
    entries: Columns,
    pub widths: Vec<f64>,
    /// Zero for an empty span.
    pub inverse_widths: Vec<f64>,
    /// Where the empty spans are in these vectors.
    pub empty: Vec<usize>,
}

impl Extraction {
    /// The shape functions that hold a Bernstein polynomial: the first and the last hold one each.
    pub fn shapes_with(degree: usize, polynomial: usize) -> std::ops::Range<usize> {
        usize::from(polynomial > 0)..degree + usize::from(polynomial == degree)
    }

    /// The Bernstein polynomials in a shape function.
    pub fn polynomials_in(degree: usize, shape: usize) -> std::ops::Range<usize> {
        match shape {
            _ if shape == 0 || shape == degree => shape..shape + 1,
            _ => 0..degree + 1,
        }
    }

    /// From this place in the vectors on: the entry of `φⱼ` and polynomial `k`, then those of the
    /// next polynomials.
    pub fn from(&self, at: usize, [j, k]: [usize; 2]) -> Strided<'_> {
        self.entries.from(at, j * (self.degree + 1) + k)
    }
}

impl Graded {
    /// `knots` runs from the left end to the right, and repeats a knot where continuity is lowered.
    pub fn new(degree: usize, knots: &[f64], periodic: bool) -> Self {
        let spans = knots.len() - 1;
        let outside =
            |inside: f64, shift: f64, end: f64| if periodic { inside + shift } else { end };
        // Rounding in the shift must not part a repeated knot at the join.
        let before =
            (spans - degree..spans).map(|i| outside(knots[i] - knots[spans], knots[0], knots[0]));
        let after = (1..=degree).map(|i| outside(knots[i] - knots[0], knots[spans], knots[spans]));
        let knots: Vec<f64> = before.chain(knots.iter().copied()).chain(after).collect();

        let (size, length) = (degree + 1, spans + 2 * degree + OVERRUN);
        let mut extraction = Extraction {
            degree,
            entries: Columns::zeros(length, size * size),
            widths: vec![0.0; length],
            inverse_widths: vec![0.0; length],
            empty: Vec::new(),
        };
        let mut column = vec![0.0; size];
        for at in 0..length {
            let local = &knots[(at + spans - degree) % spans..];
            let ends = [local[degree], local[degree + 1]];
            if ends[0] == ends[1] {
                extraction.empty.push(at);
                continue;
            }
            extraction.widths[at] = ends[1] - ends[0];
            extraction.inverse_widths[at] = extraction.widths[at].recip();
            for k in 0..size {
                // A Bernstein coefficient is the blossom at the span's ends.
                let offset = |level| Some(if level <= k { ends[1] - ends[0] } else { 0.0 });
                cox_de_boor(local, offset, &mut column);
                for (j, &entry) in column.iter().enumerate() {
                    extraction.entries.column_mut(j * size + k)[at] = entry;
                }
            }
        }
        Self {
            degree,
            periodic,
            jumps: jumps(degree, &knots, periodic),
            knots,
            extraction,
        }
    }

    /// The knots from one end of the domain to the other.
    fn inside(&self) -> &[f64] {
        &self.knots[self.degree..self.knots.len() - self.degree]
    }
}

/// For each simple knot, the weighted jump of the highest derivative of each spline there, on the
/// scale of its two elements. A B-spline is a divided difference of truncated powers, whose term for
/// that knot gives the jump.
fn jumps(degree: usize, knots: &[f64], periodic: bool) -> Columns {
    let spans = knots.len() - 2 * degree - 1;
    let beyond = knots[2 * degree + 1] - knots[degree] + knots[degree + spans];
    let knots = [knots, &[beyond]].concat();
    let weight = jump_weight(degree) * falling_factorial(degree, degree);
    let mut taps = Columns::zeros(spans + OVERRUN, degree + 2);
    for span in 0..spans - usize::from(!periodic) {
        let (near, middle) = (&knots[span..], degree + 1);
        let width = (near[middle] - near[middle - 1]).min(near[middle + 1] - near[middle]);
        for first in (0..=middle).filter(|_| width > 0.0) {
            let others = (first..=first + middle).filter(|&other| other != middle);
            let distances: f64 = others
                .map(|other| (near[other] - near[middle]) / width)
                .product();
            taps.column_mut(first)[span] =
                weight * (near[first + middle] - near[first]) / (width * distances);
        }
    }
    taps
}

/// The Cox-de Boor recurrence for the shape functions of the span that starts at `knots[degree]`.
/// Each level from 1 on takes its argument, measured from that knot, or else a derivative.
fn cox_de_boor(knots: &[f64], argument: impl Fn(usize) -> Option<f64>, values: &mut [f64]) {
    let degree = values.len() - 1;
    values[0] = 1.0;
    for level in 1..=degree {
        let (argument, mut carried) = (argument(level), 0.0);
        for j in 0..level {
            let left = knots[degree + 1 + j - level] - knots[degree];
            let right = knots[degree + 1 + j] - knots[degree];
            let (falling, rising) = match argument {
                Some(x) => (right - x, x - left),
                None => (-(level as f64), level as f64),
            };
            let share = values[j] / (right - left);
            values[j] = carried + falling * share;
            carried = rising * share;
        }
        values[level] = carried;
    }
}

/// A derivative of the shape functions of the span that starts at `knots[degree]`.
fn shape_values(knots: &[f64], xi: f64, derivative: usize, values: &mut [f64]) {
    let degree = values.len() - 1;
    if derivative > degree {
        return values.fill(0.0);
    }
    let offset = xi * (knots[degree + 1] - knots[degree]);
    cox_de_boor(
        knots,
        |level| (level + derivative <= degree).then_some(offset),
        values,
    );
}

/// A derivative of the Bernstein polynomials on `[0, 1]`.
pub(crate) fn bernstein_values(degree: usize, xi: f64, derivative: usize) -> Vec<f64> {
    let knots: Vec<f64> = (0..2 * degree + 2).map(|i| f64::from(i > degree)).collect();
    let mut values = vec![0.0; degree + 1];
    shape_values(&knots, xi, derivative, &mut values);
    values
}

impl Basis for Graded {
    fn degree(&self) -> usize {
        self.degree
    }

    fn spans(&self) -> usize {
        self.inside().len() - 1
    }

    fn domain(&self) -> [f64; 2] {
        [self.inside()[0], self.inside()[self.spans()]]
    }

    fn is_periodic(&self) -> bool {
        self.periodic
    }

    fn width(&self, span: usize) -> f64 {
        self.extraction.widths[span + self.degree]
    }

    fn x(&self, Place { span, xi }: Place) -> f64 {
        match xi {
            1.0 => self.inside()[span + 1],
            _ => self.inside()[span] + xi * self.width(span),
        }
    }

    fn place(&self, x: f64) -> Place {
        let [left, right] = self.domain();
        let x = match self.periodic && !(left..right).contains(&x) {
            true => left + (x - left).rem_euclid(right - left),
            false => x.clamp(left, right),
        };
        let span = self
            .inside()
            .partition_point(|&knot| knot <= x)
            .clamp(1, self.spans())
            - 1;
        Place {
            span,
            xi: (x - self.inside()[span]) / self.width(span),
        }
    }

    fn write_shapes(&self, place: Place, derivative: usize, values: &mut [f64]) {
        shape_values(&self.knots[place.span..], place.xi, derivative, values);
    }

    fn knots(&self) -> Vec<f64> {
        let mut knots = self.inside().to_vec();
        knots.dedup();
        knots
    }

    fn write_errors(
        &self,
        kernels: Kernels,
        coefficients: &[f64],
        first: usize,
        errors: &mut [f64],
    ) {
        let factors = [
            self.jumps.from(first, 0),
            Strided::shifts(&coefficients[first..]),
        ];
        kernels.products(self.degree + 2, factors, errors, false);
    }

    /// Values come from each element's Bernstein form, which points in a row share.
    fn evaluate(&self, coefficients: &[f64], x: &[f64], derivative: usize) -> Vec<f64> {
        if derivative > 0 || x.len() < self.spans() {
            return by_shapes(self, coefficients, x, derivative);
        }
        let size = self.degree + 1;
        let mut forms: Vec<Option<[f64; SPLINE_DEGREE + 1]>> = vec![None; self.spans()];
        let form = |span: usize| {
            let (mut form, mut binomial) = ([0.0; SPLINE_DEGREE + 1], 1.0);
            for (k, entry) in form[..size].iter_mut().enumerate() {
                let Strided { data, stride } = self.extraction.from(span + self.degree, [0, k]);
                let terms = (0..size).map(|j| data[j * size * stride] * coefficients[span + j]);
                *entry = binomial * terms.sum::<f64>();
                binomial *= (self.degree - k) as f64 / (k + 1) as f64;
            }
            form
        };
        let value = |&x: &f64| {
            let Place { span, xi } = self.place(x);
            let terms = forms[span].get_or_insert_with(|| form(span))[..size].iter();
            let next = |(sum, power), term: &f64| (sum * (1.0 - xi) + term * power, power * xi);
            terms.fold((0.0, 1.0), next).0
        };
        x.iter().map(value).collect()
    }

    fn extraction(&self) -> Option<&Extraction> {
        Some(&self.extraction)
    }

    fn width_range(&self) -> [f64; 2] {
        let widths = self.extraction.widths.iter().filter(|&&width| width > 0.0);
        widths.fold([f64::INFINITY, 0.0], |[least, most], &width| {
            [least.min(width), most.max(width)]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    knotwave_macros::element_matrices! {
        mod exact {
            degree = 3;
            knots = [0, 0, 0, 0, 1, 3/2, 3/2, 4, 7, 7, 7, 7];
            exact = false;
            C = extraction;
        }
    }

    #[test]
    fn the_extraction_is_the_generators_exact_one() {
        let basis = Graded::new(3, &[0.0, 1.0, 1.5, 1.5, 4.0, 7.0], false);
        for (span, expected) in [0, 1, 3, 4].into_iter().zip(exact::C) {
            let entry = |at: usize| basis.extraction.from(span + 3, [at / 4, at % 4]).data[0];
            let found: Vec<f64> = (0..16).map(entry).collect();
            assert_close(&found, expected.as_flattened(), 1e-15);
        }
    }
}
