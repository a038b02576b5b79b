//! The words that head each table, in plain ASCII.

use super::Indexing;
use super::listing::{Item, knots_name};
use crate::document::Kind;
use crate::spline::Point;
use crate::{Content, Element, Evaluation, Form, LegendreMatrix, Normalization, Rational};

/// The letter of each index of a form, test function first.
pub(super) const LETTERS: [&str; 5] = ["i", "j", "k", "l", "m"];

/// The lines above a table: its definition, then its basis and its scaling.
pub(super) fn caption(item: &Item, indexing: Indexing) -> Vec<String> {
    let mut lines = vec![definition(item, indexing)];
    lines.extend(notes(item, indexing));
    lines.extend(scaling(item, indexing));
    lines
}

/// The ends of the interval that a table is taken over: in `x` on given knots, or else in `ξ`.
pub(super) fn interval(content: &Content) -> [Rational; 2] {
    match (content.basis(), content.element()) {
        (Some(_), Some(element)) => element.interval(),
        (Some(basis), None) => basis.domain().map(Rational::clone),
        (None, _) => [Rational::zero(), Rational::one()],
    }
}

/// Where in its [`interval`] a table of values is taken.
pub(super) fn abscissa(content: &Content, point: Point) -> Rational {
    let [a, b] = interval(content);
    match point {
        Point::Knot => a,
        Point::Midpoint => (a + b) / Rational::from(2),
    }
}

/// What an entry is, as one equation.
pub(super) fn definition(item: &Item, indexing: Indexing) -> String {
    let x = item.content.basis().map_or("xi", |_| "x");
    let (letters, meaning) = match item.content.kind() {
        kind @ (Kind::Form(form) | Kind::Global(form, _)) => {
            let (product, [a, b]) = (product(form), interval(item.content));
            let meaning = match (form.evaluation(), kind) {
                (Evaluation::Integral, _) => format!("integral of {product} d{x} over [{a}, {b}]"),
                (_, Kind::Form(_)) => format!("jump of {product} from {x} = {a} to {b}"),
                _ => format!("jump of {product} across each element, summed over [{a}, {b}]"),
            };
            (&LETTERS[..form.factors().len()], meaning)
        }
        Kind::Row(form) => {
            let evaluation = match form.evaluation() {
                Evaluation::Integral => "integral",
                Evaluation::Jump => "jump",
            };
            let meaning = format!("assembled row of the {evaluation} of {}", product(form));
            (&LETTERS[1..form.factors().len().max(2)], meaning)
        }
        Kind::ShapeFunctions => {
            let power = indexing.zero_based("n");
            let meaning = format!("coefficient of xi^{power} in the shape function phi_i");
            (&["i", "n"][..], meaning)
        }
        Kind::Values(point) => {
            let place = if point == Point::Knot {
                "knot"
            } else {
                "midpoint"
            };
            let at = abscissa(item.content, point);
            let order = indexing.zero_based("d");
            let meaning = format!("{place} value of derivative {order} of phi_i, at {x} = {at}");
            (&["d", "i"][..], meaning)
        }
        Kind::Extraction => {
            let k = indexing.zero_based("k");
            let meaning = format!("extraction coefficient of Bernstein polynomial {k} in phi_i");
            (&["i", "k"][..], meaning)
        }
        Kind::Kernel => {
            let power = indexing.zero_based("n");
            let meaning = format!("coefficient of |x|^{power} in piece k of the centred kernel");
            (&["k", "n"][..], meaning)
        }
        Kind::Legendre(matrix) => {
            let integral = match matrix {
                LegendreMatrix::M => "integral of phi_m psi_n",
                LegendreMatrix::K => "-integral of phi_m psi_n''",
                LegendreMatrix::L => "integral of L_(m+1) L_(n+1)",
                LegendreMatrix::Q => "integral of (1 - x) L_(m+1) L_(n+1)'",
            };
            let letters: &[&str] = match indexing.first {
                0 => &["m", "n"],
                _ => &["m + 1", "n + 1"],
            };
            (letters, format!("{integral} dx over [-1, 1]"))
        }
    };
    format!("{} = {meaning}", indexing.entry(&item.name, letters))
}

fn product(form: &Form) -> String {
    let factors = form.factors().iter().zip(LETTERS);
    let factors = factors.map(|(factor, letter)| match factor.derivative {
        order @ 0..=3 => format!("phi_{letter}{}", "'".repeat(order)),
        order => format!("phi_{letter}^({order})"),
    });
    factors.collect::<Vec<_>>().join(" ")
}

/// The basis of a table, where in that basis it lies, and why its name is not the one asked for.
pub(super) fn notes(item: &Item, indexing: Indexing) -> Vec<String> {
    let (content, degree) = (item.content, item.content.degree());
    let degrees = content.degrees();
    let mut lines = basis(item);
    lines.extend(content.element().and_then(|e| place(e, &degrees, indexing)));
    lines.extend(match content.kind() {
        Kind::Row(_) if degrees.len() > 1 => {
            let centre = degrees[0] + indexing.first;
            Some(match degrees.iter().all(|&other| other == degree) {
                true => format!("Index {centre} is the diagonal."),
                false => {
                    format!("At index {centre}, the trial and test functions end at one knot.")
                }
            })
        }
        Kind::Global(..) => Some("Assembled: each index runs over the global functions.".into()),
        Kind::Values(Point::Knot) => Some(match content.element() {
            None => "The last derivative jumps, and its row is the limit from the right.".into(),
            Some(_) => "Each row is the limit from the right.".into(),
        }),
        Kind::Kernel => {
            let ends: Vec<_> = kernel_ends(degree).map(|end| end.to_string()).collect();
            let ends = ends.join(", ");
            Some(format!(
                "From the centre outwards, the pieces end at |x| = {ends}."
            ))
        }
        _ => None,
    });
    let renaming = |asked| format!("Renamed from {asked}, which is not free in this language.");
    lines.extend(item.is_renamed.then(|| renaming(item.given_name)));
    lines
}

/// The value of `|x|` at which each piece of the kernel ends.
pub(super) fn kernel_ends(degree: usize) -> impl Iterator<Item = Rational> {
    (0..=degree / 2).map(move |piece| Rational::new(2 * piece + 1 + degree % 2, 2))
}

fn basis(item: &Item) -> Vec<String> {
    let (content, degree) = (item.content, item.content.degree());
    if let Kind::Legendre(_) = content.kind() {
        return vec![
            format!("Legendre-Petrov-Galerkin basis for N = {degree}, with m and n from 0:"),
            "phi_m = (L_m - L_(m+2)) / (2m + 3) and psi_n = (1 - x) phi_n.".to_owned(),
        ];
    }
    let degrees = by_factor("degree", &content.degrees());
    let functions = match (content.basis(), content.element()) {
        (Some(_), _) => format!(
            "B-splines of {degrees} on the given {}",
            knots_name(item.knots)
        ),
        (_, Some(element)) if element.is_clamped() => format!("Clamped B-splines of {degrees}"),
        (_, Some(_)) => format!("Bernstein polynomials of {degrees}"),
        (None, None) => format!("Uniform B-splines of {degrees}"),
    };
    let scale = match item.normalization {
        Normalization::Integer => "integer normalization (scaled by the factorial of the degree)",
        Normalization::Unit => "unit normalization (they sum to one)",
    };
    let mut lines = vec![format!("{functions}, {scale}.")];
    if let Some(own) = content.basis().map(|basis| basis.degree())
        && content.degrees().iter().any(|&other| other != own)
    {
        lines.push(format!(
            "The knots are those of degree {own}. Other degrees keep the elements and multiplicities."
        ));
    }
    lines
}

/// Where an element lies, and which global functions it starts with.
fn place(element: &Element, degrees: &[usize], indexing: Indexing) -> Option<String> {
    let (number, [a, b], origin) = (element.number(), element.interval(), indexing.first);
    let firsts = degrees.iter().map(|&p| element.first_function(p) + origin);
    let firsts = by_factor("global function", &firsts.collect::<Vec<_>>());
    let interval = match element.basis() {
        Some(_) => format!("x = {a} to {b}"),
        None if element.is_clamped() => format!("x/h = {a} to {b} of an open uniform knot vector"),
        None => return None,
    };
    Some(format!(
        "Element {number} runs from {interval}, and starts with {firsts}, counting from {origin}."
    ))
}

/// `degree 3` where all factors agree, and otherwise `degrees 2 (i), 3 (j)`.
fn by_factor(noun: &str, numbers: &[usize]) -> String {
    if numbers.iter().all(|&number| number == numbers[0]) {
        return format!("{noun} {}", numbers[0]);
    }
    let each = numbers.iter().zip(LETTERS);
    let each: Vec<_> = each.map(|(n, letter)| format!("{n} ({letter})")).collect();
    format!("{noun}s {}", each.join(", "))
}

/// How the table changes with the width of the element. On given knots it includes that width.
fn scaling(item: &Item, indexing: Indexing) -> Option<String> {
    let is_scaled = item.content.basis().is_some();
    let rule = match (item.content.kind(), item.table.h_power()) {
        (Kind::ShapeFunctions, _) if is_scaled => {
            return Some("Across the element, xi runs from 0 to 1.".to_owned());
        }
        (Kind::Kernel, _) => return Some("With knots h apart, read |x|/h for |x|.".to_owned()),
        (Kind::Legendre(_), _) => return None,
        _ if is_scaled => return None,
        (Kind::ShapeFunctions, _) => "xi is the distance from its left end over h".to_owned(),
        (Kind::Values(_), _) => format!("divide row d by h^{}", indexing.zero_based("d")),
        (_, 0) => "the table is the same".to_owned(),
        (_, 1) => "multiply by h".to_owned(),
        (_, power) => format!("multiply by h^{power}"),
    };
    Some(format!("On an element of width h, {rule}."))
}
