//! The width that an element should have at each place, and the knots that follow from it.

use crate::model::Break;
use crate::survey::Limit;

/// A continuous function of `x`, linear between its nodes.
pub(crate) struct Widths {
    /// Each node's place and width, from the left end to the right.
    nodes: Vec<[f64; 2]>,
}

impl Widths {
    /// About the largest function below a limit that covers the domain, with no slope above `grading`.
    pub fn graded(limit: &Limit, grading: f64, is_periodic: bool) -> Self {
        let mut nodes: Vec<[f64; 2]> = Vec::new();
        for (range, width) in limit.pieces() {
            let shared = nodes.pop().map_or(width, |[_, before]| before.min(width));
            nodes.extend([
                [range.low, shared],
                [range.middle(), width],
                [range.high, width],
            ]);
        }
        let last = nodes.len() - 1;
        for _ in 0..=usize::from(is_periodic) {
            if is_periodic {
                let shared = nodes[0][1].min(nodes[last][1]);
                (nodes[0][1], nodes[last][1]) = (shared, shared);
            }
            let forwards = (0..last).map(|node| (node, node + 1));
            for (from, to) in forwards.clone().chain(forwards.rev().map(|(a, b)| (b, a))) {
                let reach = nodes[from][1] + grading * (nodes[to][0] - nodes[from][0]).abs();
                nodes[to][1] = nodes[to][1].min(reach);
            }
        }
        Self { nodes }
    }

    pub fn narrowest(&self) -> f64 {
        self.nodes
            .iter()
            .fold(f64::INFINITY, |least, node| least.min(node[1]))
    }

    /// The same, but nowhere below `least`.
    pub fn at_least(mut self, least: f64) -> Self {
        self.nodes
            .iter_mut()
            .for_each(|node| node[1] = node[1].max(least));
        self
    }

    /// The number of elements that it asks for: `∫ dx / width`.
    pub fn elements(&self) -> f64 {
        self.nodes
            .windows(2)
            .map(|pair| elements_between(pair[0], pair[1]))
            .sum()
    }

    /// The knot vector for splines of this degree, with a knot as often as it takes at each break.
    /// Every break must be a node.
    pub fn knot_vector(&self, breaks: &[Break], degree: usize) -> Vec<f64> {
        let (mut knots, mut rest) = (Vec::new(), &self.nodes[..]);
        let right = rest[rest.len() - 1][0];
        while rest.len() > 1 {
            let after = breaks.partition_point(|point| point.x <= rest[0][0]);
            let end = breaks.get(after).map_or(right, |point| point.x);
            let piece = &rest[..rest.partition_point(|node| node[0] <= end)];
            let here = breaks[..after].last().filter(|point| point.x == rest[0][0]);
            knots.extend(std::iter::repeat_n(
                rest[0][0],
                here.map_or(1, |point| point.multiplicity(degree)),
            ));
            equidistribute(piece, &mut knots);
            rest = &rest[piece.len() - 1..];
        }
        knots.push(right);
        knots
    }
}

/// `∫ dx / width` between two nodes.
fn elements_between([left, from]: [f64; 2], [right, to]: [f64; 2]) -> f64 {
    let growth = to / from - 1.0;
    let factor = if growth == 0.0 {
        1.0
    } else {
        growth.ln_1p() / growth
    };
    (right - left) / from * factor
}

/// Adds the knots strictly inside a piece, which cut it into equal parts of `∫ dx / width`.
fn equidistribute(piece: &[[f64; 2]], knots: &mut Vec<f64>) {
    let counts: Vec<f64> = piece
        .windows(2)
        .map(|pair| elements_between(pair[0], pair[1]))
        .collect();
    let total: f64 = counts.iter().sum();
    let (elements, mut passed, mut node) = (total.ceil(), 0.0, 0);
    for knot in 1..elements as usize {
        let wanted = total * knot as f64 / elements;
        while passed + counts[node] < wanted && node + 1 < counts.len() {
            passed += counts[node];
            node += 1;
        }
        let ([left, from], [right, to]) = (piece[node], piece[node + 1]);
        let growth = (to - from) / (right - left) * (wanted - passed);
        let factor = if growth == 0.0 {
            1.0
        } else {
            growth.exp_m1() / growth
        };
        knots.push(left + from * (wanted - passed) * factor);
    }
}
