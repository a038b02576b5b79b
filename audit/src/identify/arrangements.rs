//! The orders and parts in which rows, matrices and point values get printed.

use std::rc::Rc;

use knotwave_codegen::{Content, Evaluation};

use super::candidate::Visit;
use super::forms::form;
use super::{Candidate, Observed, Site};
use crate::limits::DEGREE;
use crate::printed::{Layout, OUTSIDE, Printed};

/// Assembled rows and point values: whole, between zeros, or the half on one side of the centre.
pub(super) fn rows(length: usize, printed: &Printed, observed: &Observed, visit: &mut Visit) {
    let nonzero = || {
        observed
            .places
            .iter()
            .zip(&observed.values)
            .filter(|(_, value)| **value != 0.0)
            .map(|(&place, _)| place)
    };
    let mut windows = vec![
        0..length,
        nonzero().min().unwrap_or(0)
            ..nonzero()
                .max()
                .map_or(0, |last| last.saturating_add(1).min(length)),
    ];
    windows.dedup();
    for window in windows
        .into_iter()
        .filter(|window| window.len() > 2 || window.len() == length)
    {
        let n = window.len();
        let mut readings = vec![(n, 0, None)];
        if n > 2 && printed.layout == Layout::Array {
            for whole in [2 * n - 1, 2 * n, 2 * n + 1] {
                readings.push((
                    whole,
                    whole - n,
                    Some("half of the row, from its centre outwards"),
                ));
                readings.push((
                    whole,
                    0,
                    Some("half of the row, from its left end to its centre"),
                ));
            }
        }
        for (whole, first, arrangement) in readings
            .into_iter()
            .filter(|reading| reading.0 <= 2 * DEGREE + 1)
        {
            let map = |first: usize| {
                let place = |at: usize| {
                    if window.contains(&at) {
                        first + at - window.start
                    } else {
                        OUTSIDE
                    }
                };
                Some((0..length).map(place).collect::<Rc<[usize]>>())
            };
            let usual = map(first);
            let row = |content: Content| Candidate {
                map: usual.clone(),
                arrangement,
                half: whole > n,
                ..content.into()
            };
            for order in 0..whole {
                let family = || {
                    let tests = (whole - 1).saturating_sub(DEGREE)..whole.min(DEGREE + 1);
                    let splits = tests.flat_map(move |test| {
                        (0..=order.min(test))
                            .map(move |a| ([test, whole - 1 - test], [a, order - a]))
                    });
                    let valid =
                        splits.filter(|(degrees, derivatives)| derivatives[1] <= degrees[1]);
                    valid.filter_map(|(degrees, derivatives)| {
                        form(Evaluation::Integral, &degrees, &derivatives)
                    })
                };
                let others = || {
                    let knots = Candidate {
                        map: map(first + order * (whole + 1)),
                        knot_row: Some(order),
                        ..row(Content::KnotValues(whole))
                    };
                    family()
                        .skip(1)
                        .map(Content::Assembled)
                        .map(row)
                        .chain((whole <= DEGREE).then_some(knots))
                        .collect()
                };
                family()
                    .take(1)
                    .for_each(|first| visit(&row(Content::Assembled(first)), &others));
                // The last two derivatives at a midpoint are knot values of the next degree.
                if order + 3 <= whole && whole <= DEGREE + 1 {
                    let midpoints = Candidate {
                        map: map(first + order * whole),
                        knot_row: Some(order),
                        ..row(Content::MidpointValues(whole - 1))
                    };
                    visit(&midpoints, &Vec::new);
                }
            }
        }
    }
}

/// The knot or midpoint values of the first few derivatives, one to a row or one to a column.
pub(super) fn value_tables([rows, columns]: [usize; 2], site: &Site, visit: &mut Visit) {
    // Each table, how many more values than its degree are printed, and how many zeros come first.
    let [knot, midpoint]: [fn(usize) -> Content; 2] =
        [Content::KnotValues, Content::MidpointValues];
    let paddings = [
        (knot, 1, 0),
        (midpoint, 1, 0),
        (knot, 0, 0),
        (knot, 2, 1),
        (midpoint, 3, 1),
    ];
    // Only uniform splines are translates of one, whose values at successive knots these are.
    let is_uniform = *site == Site::Uniform;
    for (orders, knots, transposed) in [(rows, columns, false), (columns, rows, true)] {
        for (content, padding, lead) in paddings.into_iter().take(if is_uniform { 5 } else { 2 }) {
            let degree = knots.saturating_sub(padding);
            let exists = orders <= degree + 1 && (2..=DEGREE).contains(&degree);
            for mirrored in [false, true]
                .into_iter()
                .filter(|&mirrored| exists && (is_uniform || !mirrored))
            {
                let place = |at: usize| {
                    let (row, column) = (at / columns, at % columns);
                    let (order, knot) = if transposed {
                        (column, row)
                    } else {
                        (row, column)
                    };
                    let i = if mirrored { knots - 1 - knot } else { knot }.wrapping_sub(lead);
                    if i <= degree {
                        order * (degree + 1) + i
                    } else {
                        OUTSIDE
                    }
                };
                let candidate = Candidate {
                    site: site.clone(),
                    map: Some((0..rows * columns).map(place).collect()),
                    arrangement: mirrored.then_some("the values of one spline at successive knots"),
                    ..content(degree).into()
                };
                visit(&candidate, &Vec::new);
            }
        }
    }
}

/// The Bézier extraction matrix, and its transpose, which gives the Bézier control points.
pub(super) fn extraction([rows, columns]: [usize; 2], site: &Site, visit: &mut Visit) {
    // That of the Bernstein element is the identity.
    if rows == columns && (3..=DEGREE + 1).contains(&rows) && *site != Site::BERNSTEIN {
        let plain = Candidate {
            site: site.clone(),
            ..Content::Extraction(rows - 1).into()
        };
        visit(&plain, &Vec::new);
        let transposed = Candidate {
            map: Some(
                (0..rows * rows)
                    .map(|at| at % rows * rows + at / rows)
                    .collect(),
            ),
            arrangement: Some("one function to a column"),
            ..plain
        };
        visit(&transposed, &Vec::new);
    }
}

/// A symmetric matrix as LAPACK stores it: one triangle packed into a row, or its diagonals as the
/// rows of a band, filled up with zeros.
pub(super) fn packed(shape: &[usize], observed: &Observed, visit: &mut Visit) {
    let side = match *shape {
        [length] => (2 * length).isqrt(),
        [rows, _] => rows,
        _ => return,
    };
    let is_triangle = shape == [side * (side + 1) / 2];
    let zeros = observed.zeros();
    let is_band = shape == [side; 2] && 2 * zeros >= side * (side - 1);
    if !(is_triangle || is_band) || !(3..=DEGREE + 1).contains(&side) {
        return;
    }
    let pairs = || (0..side).flat_map(|i| (0..side).map(move |j| (i, j)));
    let in_band = |first: usize, diagonal: usize| match first.checked_add(diagonal) {
        Some(second) if second < side => first * side + second,
        _ => OUTSIDE,
    };
    let (maps, arrangement): (Vec<Rc<[usize]>>, _) = if is_triangle {
        let triangle = |upper: bool| {
            let kept = pairs().filter(|(i, j)| i == j || (i < j) == upper);
            kept.map(|(i, j)| i * side + j).collect()
        };
        (
            vec![triangle(true), triangle(false)],
            "one triangle, packed into a row",
        )
    } else {
        let lower = pairs().map(|(row, at)| in_band(at, row));
        let upper =
            pairs().map(|(row, at)| in_band((at + row + 1).wrapping_sub(side), side - 1 - row));
        (
            vec![lower.collect(), upper.collect()],
            "one diagonal to a row",
        )
    };
    for (order, map) in (0..side).flat_map(|order| maps.iter().map(move |map| (order, map))) {
        if let Some(form) = form(Evaluation::Integral, &[side - 1; 2], &[order; 2]) {
            let candidate = Candidate {
                map: Some(map.clone()),
                arrangement: Some(arrangement),
                ..Content::Element(form).into()
            };
            visit(&candidate, &Vec::new);
        }
    }
}
