//! What the plots keep of a state: each field at a bounded number of evenly spaced points.

use knotwave_solver::{Field, Simulation};

/// The fewest and the most gaps between the points: from about one to about three for each pixel.
const GAPS: [usize; 2] = [800, 2000];
/// The gaps for each element, which draw a spline smoothly.
const GAPS_PER_ELEMENT: usize = 4;

pub(super) fn evenly_spaced([left, right]: [f64; 2], points: usize) -> Vec<f64> {
    let last = points.saturating_sub(1).max(1);
    let at = |point: usize| {
        if point == last {
            right
        } else {
            left + (right - left) * point as f64 / last as f64
        }
    };
    (0..points).map(at).collect()
}

/// What is drawn of a field, from the values of each `component`: itself, or its modulus.
pub(super) fn drawn(field: &Field, component: impl FnMut(usize) -> Vec<f64>) -> Vec<f64> {
    let modulus = |re: Vec<f64>, im| re.iter().zip(im).map(|(re, im)| re.hypot(im)).collect();
    let parts = field.components().map(component);
    parts.reduce(modulus).unwrap_or_default()
}

/// The points of the plots, and those at which a mesh must be looked at to fill them.
pub(super) struct Canvas {
    pub(super) x: Vec<f64>,
    /// `x`, and then points inside the elements of a graded mesh.
    probes: Vec<f64>,
    /// The knots, if elements may be narrower than the gaps of `x`.
    knots: Vec<f64>,
    /// Whether the mesh adapts. Its knots then follow the fields in each picture.
    pub(super) is_adaptive: bool,
}

impl Canvas {
    pub(super) fn new(simulation: &Simulation) -> Self {
        let mut knots: Vec<f64> = simulation.knots().data.into();
        let is_graded = simulation.settings().graded;
        let gaps = match is_graded {
            true => GAPS[1],
            false => (GAPS_PER_ELEMENT * (knots.len() - 1)).clamp(GAPS[0], GAPS[1]),
        };
        let x = evenly_spaced([knots[0], knots[knots.len() - 1]], gaps + 1);
        let mut probes = x.clone();
        if is_graded && knots.len() <= x.len() {
            let inside = |ends: &[f64]| evenly_spaced([ends[0], ends[1]], GAPS_PER_ELEMENT + 1);
            probes.extend(knots.windows(2).flat_map(inside));
        }
        if knots.len() <= x.len() {
            knots.clear();
        }
        Self {
            x,
            probes,
            knots,
            is_adaptive: simulation.settings().is_adaptive(),
        }
    }

    /// Every field in turn, and then the knots of an adaptive mesh.
    pub(super) fn solution(&self, simulation: &Simulation) -> Vec<f64> {
        let component = |component| {
            let at_probes = simulation.evaluate_component(component, &self.probes, 0);
            let mut values: Vec<f64> = at_probes.data.into();
            if !self.knots.is_empty() {
                values.extend(simulation.component_at_knots(component).iter());
            }
            values
        };
        let fields = simulation.model().fields().iter();
        let mut picture: Vec<f64> = fields
            .flat_map(|field| self.decimate(drawn(field, component)))
            .collect();
        if self.is_adaptive {
            picture.extend(simulation.mesh().iter());
        }
        picture
    }

    /// One field, whose components are given as functions that fill in their values at points.
    pub(super) fn function(
        &self,
        field: &Field,
        mut fill: impl FnMut(usize, &[f64], &mut [f64]),
    ) -> Vec<f64> {
        let x = [&self.probes[..], &self.knots].concat();
        self.decimate(drawn(field, |component| {
            let mut values = vec![0.0; x.len()];
            fill(component, &x, &mut values);
            values
        }))
    }

    /// From values at the probes and the knots to values at `x`, by min-max decimation: each two
    /// points take the extremes near them, in their order. So no spike or thin layer is lost.
    fn decimate(&self, values: Vec<f64>) -> Vec<f64> {
        if values.len() == self.x.len() {
            return values;
        }
        let gaps = self.x.len() - 1;
        let (left, length) = (self.x[0], self.x[gaps] - self.x[0]);
        let bin = |point: usize| point.min(gaps - 1) / 2;
        // The least and the greatest value of each bin, each with its position.
        let mut extremes = vec![[(f64::INFINITY, 0.0), (f64::NEG_INFINITY, 0.0)]; gaps / 2];
        for (&x, value) in self.probes.iter().chain(&self.knots).zip(values) {
            let point = ((x - left) / length * gaps as f64).round() as usize;
            let [least, greatest] = &mut extremes[bin(point)];
            if value < least.0 {
                *least = (value, x);
            }
            if value > greatest.0 {
                *greatest = (value, x);
            }
        }
        let at = |point: usize| {
            let [least, greatest] = extremes[bin(point)];
            let is_first = point == 2 * bin(point);
            if is_first == (least.1 <= greatest.1) {
                least.0
            } else {
                greatest.0
            }
        };
        (0..=gaps).map(at).collect()
    }
}
