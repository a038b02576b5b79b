//! The plots of a run. Those of the solution have a panel for each field.

use super::gallery::{self, Gallery, Panel};
use crate::plot::{Axis, Chart, Figure, HeatMap, Series};

/// An integral this small, beside the size that the fields could give it, is zero but for rounding.
const NEGLIGIBLE: f64 = 1e-9;

/// The knots are drawn at about so many times, and no closer than this many to the domain.
const KNOT_ROWS: usize = 40;
const KNOT_COLUMNS: f64 = 500.0;

/// A figure with its file name and caption.
pub(super) struct Plot {
    pub(super) name: &'static str,
    pub(super) caption: &'static str,
    pub(super) figure: Figure,
}

impl Gallery<'_> {
    pub(super) fn figures(&self) -> Vec<Plot> {
        let plot = |name, caption, figure| Plot {
            name,
            caption,
            figure,
        };
        let mut plots = vec![
            plot(
                "space-time",
                "The solution over space and time",
                self.space_time(),
            ),
            plot("profiles", "Profiles at several times", self.profiles()),
            plot("drift", "Change in the invariants", self.drift()),
        ];
        if gallery::has_exact(self.model) {
            plots.push(plot(
                "error",
                "Error at the knots, against the exact solution",
                self.error(),
            ));
        }
        if self.canvas.is_adaptive {
            plots.push(plot(
                "knots",
                "The knots over time, and the widths of the elements",
                self.knots(),
            ));
        }
        plots
    }

    /// The knots as ticks at some times, above a map that also shows how narrow the closest are.
    fn knots(&self) -> Figure {
        let ([left, right], [space, _]) = (self.model.domain(), self.model.variables());
        let (times, x) = (self.times(), &self.canvas.x);
        let stride = times.len().div_ceil(KNOT_ROWS).max(1);
        let height =
            0.6 * (times.last().unwrap_or(&0.0) - self.model.start_time()) / KNOT_ROWS as f64;
        let ticks = self.meshes().step_by(stride).flat_map(|(time, knots)| {
            let mut knots = knots.to_vec();
            knots.dedup_by(|later, earlier| *later - *earlier < (right - left) / KNOT_COLUMNS);
            knots
                .into_iter()
                .flat_map(move |x| [(x, time), (x, time + height), (f64::NAN, f64::NAN)])
        });
        let chart = Chart::new(Axis::linear(space).range(left, right), self.time_axis());
        let narrowest = |knots: &[f64], cell: usize| {
            let [from, to] = [cell.saturating_sub(1), cell + 1]
                .map(|point| 0.5 * (x[cell] + x[point.min(x.len() - 1)]));
            let first = knots
                .partition_point(|&knot| knot <= from)
                .saturating_sub(1);
            let elements = knots[first..].windows(2).take_while(|ends| ends[0] <= to);
            elements
                .map(|ends| ends[1] - ends[0])
                .fold(f64::NAN, f64::min)
        };
        let widths = self
            .meshes()
            .flat_map(|(_, knots)| (0..x.len()).map(move |cell| narrowest(knots, cell)));
        let map = HeatMap::new(
            Axis::linear(space),
            self.time_axis(),
            Axis::log("element width"),
        );
        let map = map.cells(x.clone(), times.clone(), widths.collect());
        Figure::stack([chart.with(Series::line("", ticks)).draw(), map.draw()])
    }

    fn profiles(&self) -> Figure {
        let last = self.outputs.len().saturating_sub(1);
        let gaps = if last <= 5 {
            last.max(1)
        } else {
            [4, 5, 3]
                .into_iter()
                .find(|&gaps| last.is_multiple_of(gaps))
                .unwrap_or(4)
        };
        let shown = || (0..=gaps.min(last)).filter_map(|gap| self.outputs.get(gap * last / gaps));
        let (times, [left, right]) = (self.times(), self.model.domain());
        let [space, time] = self.model.variables();
        let chart = |panel: Panel<'_>| {
            let series = shown().map(|&picture| {
                let values = panel.profiles[picture].iter().copied();
                Series::line(
                    format!("{time} = {}", self.short(times[picture])),
                    self.canvas.x.iter().copied().zip(values),
                )
            });
            Chart::new(
                Axis::linear(space).range(left, right),
                Axis::linear(&panel.label),
            )
            .with_all(series)
            .ordered()
            .draw()
        };
        Figure::stack(self.panels().map(chart))
    }

    fn space_time(&self) -> Figure {
        let [space, _] = self.model.variables();
        let map = |panel: Panel<'_>| {
            HeatMap::new(
                Axis::linear(space),
                self.time_axis(),
                Axis::linear(&panel.label),
            )
            .cells(
                self.canvas.x.clone(),
                self.times(),
                panel.values().collect(),
            )
            .draw()
        };
        Figure::stack(self.panels().map(map))
    }

    fn drift(&self) -> Figure {
        let [left, right] = self.model.domain();
        let height = |panel: Panel<'_>| panel.values().fold(0.0, |most, u| u.abs().max(most));
        let height = self.panels().map(height).fold(0.0, f64::max);
        // The lesser of what a linear and a quadratic density could come to.
        let bound = (right - left) * height.min(height * height);
        let (mut series, mut largest) = (Vec::new(), 1e-12_f64);
        for (which, name) in self.model.invariant_names().enumerate() {
            let initial = self.history.first().map_or(0.0, |frame| frame.1[which]);
            let (scale, remark) = if initial.abs() > NEGLIGIBLE * bound {
                (initial.abs(), "")
            } else {
                (1.0, " (absolute)")
            };
            let points = self.history.iter().skip(1).map(|(time, invariants, _)| {
                // A logarithmic axis has no zero, so no change is drawn at the rounding unit.
                let change = ((invariants[which] - initial).abs() / scale).clamp(1e-16, f64::MAX);
                largest = largest.max(change);
                (*time, change)
            });
            series.push(self.over_time(format!("{name}{remark}"), points));
        }
        let (time, start) = (self.model.variables()[1], self.model.start_time());
        let mut axis = Axis::log(format!(
            "relative change since {time} = {}",
            self.short(start)
        ));
        // Rounding noise must not fill the chart as if it were a drift.
        if largest == 1e-12 {
            axis = axis.range(5e-17, largest);
        }
        Chart::new(self.time_axis(), axis).with_all(series).draw()
    }

    fn time_axis(&self) -> Axis {
        let start = self.model.start_time();
        let reached = self.history.last().map(|frame| frame.0);
        let end = reached.filter(|&time| time > start);
        Axis::linear(self.model.variables()[1]).range(start, end.unwrap_or(self.model.end_time()))
    }

    fn error(&self) -> Figure {
        let norm = |which: usize, label: &str| {
            self.over_time(
                label.into(),
                self.history.iter().map(|frame| (frame.0, frame.2[which])),
            )
        };
        Chart::new(self.time_axis(), Axis::log("error"))
            .with(norm(0, "L₂"))
            .with(norm(1, "L∞"))
            .draw()
    }

    fn over_time(&self, label: String, points: impl Iterator<Item = (f64, f64)>) -> Series {
        if self.history.len() <= 30 {
            Series::marked_line(label, points)
        } else {
            Series::line(label, points)
        }
    }

    /// A time to five digits, and as many more as the start and the end share.
    fn short(&self, time: f64) -> f64 {
        let duration = self.model.end_time() - self.model.start_time();
        let decimals = 4 + (time / duration).abs().log10().clamp(0.0, 12.0) as usize;
        format!("{time:.decimals$e}").parse().unwrap_or(time)
    }
}
