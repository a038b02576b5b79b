//! Initial data that jumps inside an element, or changes faster than its quadrature can see.

use std::collections::BTreeMap;

use super::data::Sampler;
use crate::space::{Basis, Place, Quadrature, legendre_values};
use crate::survey::Survey;

/// An element may hold so many ends of the survey's cells, and still be one piece for a Gauss rule.
const CELL_ENDS: usize = 2;

/// The data, but on each such element the polynomial that has the same integral against every shape
/// function. Those integrals are taken piece by piece, so the fit keeps the mass of a thin pulse.
pub(super) fn averaged<'a>(
    mut data: Sampler<'a>,
    basis: &'a dyn Basis,
    survey: &Survey,
) -> Sampler<'a> {
    let mut cuts = BTreeMap::<usize, (bool, Vec<f64>)>::new();
    let ends = survey.initial.pieces().map(|(range, _)| (range.low, false));
    for (x, is_break) in ends.chain(survey.initial_breaks.iter().map(|&x| (x, true))) {
        let Place { span, xi } = basis.place(x);
        let (has_break, cuts) = cuts.entry(span).or_insert_with(|| (false, vec![0.0, 1.0]));
        *has_break |= is_break;
        cuts.push(xi);
    }
    // One polynomial over the whole domain has a rule of its own, which gains on its degree.
    cuts.retain(|_, (has_break, cuts)| {
        *has_break || (cuts.len() > 2 + CELL_ENDS && basis.spans() > 1)
    });
    if cuts.is_empty() {
        return data;
    }
    let rule = Quadrature::exact_for(basis.degree() + basis.smooth_degree());
    let mut legendre = vec![0.0; basis.degree() + 1];
    let mut polynomials = BTreeMap::new();
    for (span, (_, mut cuts)) in cuts {
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let points = cuts.windows(2).flat_map(|ends| {
            let width = ends[1] - ends[0];
            (rule.0.iter()).map(move |(xi, weight)| (ends[0] + xi * width, weight * width))
        });
        let x: Vec<f64> = (points.clone())
            .map(|(xi, _)| basis.x(Place { span, xi }))
            .collect();
        let (mut values, mut series) = (vec![0.0; x.len()], vec![0.0; legendre.len()]);
        data(&x, &mut values);
        for ((xi, weight), value) in points.zip(values) {
            legendre_values(2.0 * xi - 1.0, 0, &mut legendre);
            for (n, (term, shape)) in series.iter_mut().zip(&legendre).enumerate() {
                *term += (2 * n + 1) as f64 * weight * value * shape;
            }
        }
        polynomials.insert(span, series);
    }
    Box::new(move |x, values| {
        data(x, values);
        for (&x, value) in x.iter().zip(values) {
            let Place { span, xi } = basis.place(x);
            if let Some(series) = polynomials.get(&span) {
                legendre_values(2.0 * xi - 1.0, 0, &mut legendre);
                *value = series.iter().zip(&legendre).map(|(a, b)| a * b).sum();
            }
        }
    })
}
