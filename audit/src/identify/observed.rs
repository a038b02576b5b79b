//! The numbers of a printed table in floating point, and how precisely each is meant.

use crate::lex::Value;
use crate::printed::{OUTSIDE, Printed, unravel};

/// How many entries the first, quick test of a candidate looks at.
const SAMPLE: usize = 24;

/// The entries of a table, in the order of [`Printed::entries`].
pub(crate) struct Observed {
    /// The extent of each index of the array, which a transpose makes differ from that printed.
    pub shape: Vec<usize>,
    /// The place of each entry in that shape.
    pub places: Vec<usize>,
    pub values: Vec<f64>,
    /// The size of the last digit of each entry, or zero if it is meant exactly.
    pub units: Vec<f64>,
    /// The rounding error to expect, relative to an entry, if the table was computed in doubles.
    noise: f64,
    pub largest: f64,
}

impl Observed {
    /// `None` if an entry is beyond the range of doubles.
    pub fn new(printed: &Printed) -> Option<Self> {
        let (shape, places) = arranged(printed);
        let weighted: Vec<_> = printed
            .entries
            .iter()
            .map(|entry| entry.weighted())
            .collect();
        let values: Vec<f64> = weighted.iter().map(|value| value.to_f64()).collect();
        let largest = values
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));
        // `20.0` is the integer 20, but `2.0e20` is rounded.
        let is_decimal = |value: &Value| {
            value.unit > 1.0
                || value.unit > 0.0 && (!value.exact.is_integer() || value.to_f64().abs() > 9e15)
        };
        // No rounding leaves only halves and quarters.
        let mut decimals = printed
            .entries
            .iter()
            .map(|entry| &entry.value)
            .filter(|value| is_decimal(value));
        let are_exact = decimals.all(|value| value.clone().settled().unit == 0.0);
        let is_rounded = |at: &usize| !are_exact && is_decimal(&printed.entries[*at].value);
        let rounded: Vec<usize> = (0..values.len()).filter(is_rounded).collect();
        let finest = rounded.iter().map(|&at| weighted[at].unit).reduce(f64::min);
        let steps = rounded
            .iter()
            .map(|&at| values[at].abs() / weighted[at].unit)
            .fold(0.0, f64::max);
        let doubles = (1e14..1e22).contains(&steps);
        let unit = |at: usize| {
            let (own, entry) = (weighted[at].unit, &printed.entries[at]);
            // The precision of the table, for an entry whose trailing zeros were dropped.
            let usual = finest.map_or(0.0, |finest| {
                finest.max(10.0 * values[at].abs() / steps.max(1.0))
            });
            match is_rounded(&at) {
                true if doubles => own.min(usual),
                true => own,
                false if entry.value.exact.is_integer() && !entry.span.is_empty() => usual.min(1.0),
                false => 0.0,
            }
        };
        let units = (0..values.len()).map(unit).collect();
        let noise = if doubles { 1e-13 } else { 0.0 };
        (largest < 1e290).then_some(Self {
            shape,
            places,
            values,
            units,
            noise,
            largest,
        })
    }

    /// How far the entry `at` may be from the truth, if it is right to `digits` of its last digit.
    pub fn slack(&self, at: usize, digits: f64) -> f64 {
        (digits * self.units[at]).max(self.noise * self.values[at].abs())
    }

    /// Whether the entry `at` is what rounding errors leave of a zero.
    pub fn is_dust(&self, at: usize) -> bool {
        self.values[at].abs() <= 0.1 * self.noise * self.largest
    }

    /// How many entries are printed as zero.
    pub fn zeros(&self) -> usize {
        self.values.iter().filter(|value| **value == 0.0).count()
    }

    pub fn is_decimal(&self) -> bool {
        self.units.iter().any(|&unit| unit > 0.0)
    }

    /// Whether it is square, has several magnitudes, and is mostly symmetric or mostly sums to a
    /// constant along its rows or columns, as the matrices of splines on any knots do.
    pub(super) fn has_structure(&self) -> bool {
        let side = self.values.len().isqrt();
        let is_square = self.shape.len() <= 2
            && self
                .shape
                .iter()
                .all(|extent| [side, side * side].contains(extent));
        let magnitudes = self.values.iter().map(|value| value.abs());
        let is_varied = magnitudes
            .filter(|&size| size != 0.0)
            .any(|size| size != self.largest);
        if !is_square || !is_varied || side * side != self.values.len() {
            return false;
        }
        // The entries may be in any order of storage, which both properties survive.
        let pairs = || (0..side).flat_map(|i| (0..side).map(move |j| (i, j)));
        let entry = |i: usize, j: usize| self.values[i * side + j];
        let symmetric =
            pairs().filter(|&(i, j)| i < j && entry(i, j) == entry(j, i) && entry(i, j) != 0.0);
        let slack = self.units.iter().sum::<f64>() + 1e-12 * self.largest;
        let are_level = |entry: &dyn Fn(usize, usize) -> f64| {
            let sums: Vec<f64> = (0..side)
                .map(|i| (0..side).map(|j| entry(i, j)).sum())
                .collect();
            let like = |sum: &f64| {
                sums.iter()
                    .filter(|other| (*other - sum).abs() <= slack)
                    .count()
            };
            sums.iter().any(|sum| like(sum) + 2 >= side.max(4))
        };
        4 * symmetric.count() >= side * (side - 1)
            || are_level(&entry)
            || are_level(&|i, j| entry(j, i))
    }

    /// A few nonzero entries, spread over the table.
    pub(super) fn sample(&self) -> Vec<usize> {
        let nonzero: Vec<usize> = (0..self.values.len())
            .filter(|&at| self.values[at] != 0.0)
            .collect();
        if nonzero.len() <= SAMPLE {
            return nonzero;
        }
        // Steps of the golden ratio do not fall in with the length of a row.
        let spread = |step: usize| (step as f64 * 0.618_033_988_749_895).fract();
        (0..SAMPLE)
            .map(|step| nonzero[(spread(step) * nonzero.len() as f64) as usize])
            .collect()
    }
}

fn arranged(printed: &Printed) -> (Vec<usize>, Vec<usize>) {
    let places = printed.entries.iter().map(|entry| entry.place);
    let Some(axes) = printed
        .axes
        .as_ref()
        .filter(|axes| axes.len() == printed.shape.len())
    else {
        return (printed.shape.clone(), places.collect());
    };
    let moved = |place: usize| {
        let index = unravel(place, &printed.shape);
        let moved = axes
            .iter()
            .fold(0, |moved, &axis| moved * printed.shape[axis] + index[axis]);
        if place == OUTSIDE { OUTSIDE } else { moved }
    };
    (
        axes.iter().map(|&axis| printed.shape[axis]).collect(),
        places.map(moved).collect(),
    )
}
