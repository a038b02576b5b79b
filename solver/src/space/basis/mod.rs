//! The functions that each component of the solution is a combination of.

mod graded;
mod legendre;
mod uniform;

use std::panic::{RefUnwindSafe, UnwindSafe};

pub(crate) use graded::{Extraction, Graded, bernstein_values};
pub(crate) use legendre::Legendre;
pub(crate) use legendre::legendre_values;
pub(crate) use uniform::Uniform;

use crate::kernels::{Kernels, TILE, tiles};
use crate::linear::Row;
use crate::model::End;
use crate::tables::Tables;

/// A point of the domain, as a span and a position `ξ` from 0 to 1 in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub span: usize,
    pub xi: f64,
}

/// Piecewise polynomials on a mesh.
///
/// A *span* lies between two neighbouring knots. It is an element, or is empty where a knot is
/// repeated. Shape function `j` of span `e` has coefficient `e + j`, modulo the number of spans if
/// periodic. A slice of `coefficients` starts at a component's first, and runs on into its ghosts.
pub(crate) trait Basis: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn degree(&self) -> usize;
    fn spans(&self) -> usize;
    fn domain(&self) -> [f64; 2];
    fn is_periodic(&self) -> bool;
    fn width(&self, span: usize) -> f64;
    fn x(&self, place: Place) -> f64;

    /// Where `x` lies. Outside the domain, a periodic mesh repeats and a bounded one stops.
    fn place(&self, x: f64) -> Place;

    /// Writes an `x`-derivative of every shape function of a span that is not empty.
    fn write_shapes(&self, place: Place, derivative: usize, values: &mut [f64]);

    /// The points at which results are reported, with both ends.
    fn knots(&self) -> Vec<f64>;

    /// Writes, but for its sign, about the part of a function that the mesh cannot represent at the
    /// right end of each span from `first` on. The last span of a bounded mesh has none.
    fn write_errors(
        &self,
        kernels: Kernels,
        coefficients: &[f64],
        first: usize,
        errors: &mut [f64],
    );

    /// The largest of those.
    fn unresolved_part(&self, kernels: Kernels, coefficients: &[f64]) -> f64 {
        let mut errors = [0.0; TILE];
        let in_tile = |spans: std::ops::Range<usize>| {
            let errors = &mut errors[..spans.len()];
            self.write_errors(kernels, coefficients, spans.start, errors);
            kernels.largest(errors)
        };
        tiles(0..self.joins()).map(in_tile).fold(0.0, f64::max)
    }

    /// The number of spans that another follows.
    fn joins(&self) -> usize {
        self.spans() - usize::from(!self.is_periodic())
    }

    /// The left end of every span, and then the right end of the domain.
    fn knot_vector(&self) -> Vec<f64> {
        let left_ends = (0..self.spans()).map(|span| self.x(Place { span, xi: 0.0 }));
        left_ends.chain([self.domain()[1]]).collect()
    }

    /// The exact tables, if these are B-splines on evenly spaced knots. Only then is a matrix with
    /// constant coefficients a stencil, so this is what opens the fast path.
    fn uniform_tables(&self) -> Option<&'static Tables> {
        None
    }

    /// How the shape functions differ from span to span, if they do.
    fn extraction(&self) -> Option<&Extraction> {
        None
    }

    /// The degree of the polynomial that stands for any other smooth function in a quadrature: a
    /// little above the basis's own, so that quadrature never limits the order.
    fn smooth_degree(&self) -> usize {
        self.degree() + 3
    }

    /// The function with these coefficients, at the [knots](Self::knots).
    fn knot_values(&self, _: Kernels, coefficients: &[f64]) -> Vec<f64> {
        self.evaluate(coefficients, &self.knots(), 0)
    }

    /// The weight of each knot in the discrete L2 norm: its share of the domain.
    fn knot_weights(&self) -> Vec<f64> {
        shares(&self.knots())
    }

    /// The widths of the narrowest and the widest element.
    fn width_range(&self) -> [f64; 2] {
        [self.width(0); 2]
    }

    /// The number of coefficients.
    fn size(&self) -> usize {
        self.spans() + if self.is_periodic() { 0 } else { self.degree() }
    }

    fn shapes(&self, place: Place, derivative: usize) -> Vec<f64> {
        let mut values = vec![0.0; self.degree() + 1];
        self.write_shapes(place, derivative, &mut values);
        values
    }

    /// The row that gives a derivative at a place of a bounded mesh.
    fn row(&self, place: Place, derivative: usize) -> Row {
        Row {
            start: place.span,
            values: self.shapes(place, derivative),
        }
    }

    /// An end of the domain.
    fn end(&self, end: End) -> Place {
        match end {
            End::Left => Place { span: 0, xi: 0.0 },
            End::Right => Place {
                span: self.spans() - 1,
                xi: 1.0,
            },
        }
    }

    /// A derivative of the function with these coefficients, at each `x`.
    fn evaluate(&self, coefficients: &[f64], x: &[f64], derivative: usize) -> Vec<f64> {
        by_shapes(self, coefficients, x, derivative)
    }
}

/// Each point's share of the length from the first to the last.
pub(crate) fn shares(x: &[f64]) -> Vec<f64> {
    let share = |i: usize| 0.5 * (x[(i + 1).min(x.len() - 1)] - x[i.saturating_sub(1)]);
    (0..x.len()).map(share).collect()
}

/// [`Basis::evaluate`], from the shape functions at each point.
fn by_shapes<B: Basis + ?Sized>(
    basis: &B,
    coefficients: &[f64],
    x: &[f64],
    order: usize,
) -> Vec<f64> {
    let mut shapes = vec![0.0; basis.degree() + 1];
    let value = |&x: &f64| {
        let place = basis.place(x);
        basis.write_shapes(place, order, &mut shapes);
        let terms = shapes.iter().zip(&coefficients[place.span..]);
        terms.map(|(phi, c)| phi * c).sum()
    };
    x.iter().map(value).collect()
}

/// The weight of the jump `hᵖ [u⁽ᵖ⁾]` at a knot in the error of splines of degree `p`.
///
/// A wave of `θ = kh` has a jump `θᵖ⁺¹` and is missed by about `2 (θ / (2π − θ))ᵖ⁺¹`. The weight is
/// right where resolution ends: at `θ = 2` for cubics, and nearer `π` for higher degrees.
fn jump_weight(degree: usize) -> f64 {
    let theta = (1.55 + 0.15 * degree as f64).min(2.8);
    2.0 / (std::f64::consts::TAU - theta).powi(degree as i32 + 1)
}
