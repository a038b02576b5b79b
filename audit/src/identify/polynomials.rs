//! The ways in which shape functions and kernels get printed: their variables and their layouts.

use knotwave_codegen::{Content, Rational};

use super::candidate::Visit;
use super::{Candidate, Recast, Site};
use crate::limits::DEGREE;

/// The highest derivative of a set of polynomials that is recognized.
const DERIVATIVES: usize = 2;

/// Bit 0 of a layout reverses the functions, bit 1 the powers, and bit 2 transposes.
const LAYOUTS: [Option<&str>; 8] = [
    None,
    Some("the functions run from right to left"),
    Some("highest power first"),
    Some("highest power first, and the functions run from right to left"),
    Some("one function to a column"),
    Some("one function to a column, from right to left"),
    Some("one function to a column, highest power first"),
    Some("one function to a column, from right to left, highest power first"),
];

/// The same for the pieces of a kernel.
const KERNEL_LAYOUTS: [Option<&str>; 8] = [
    None,
    Some("the outer piece comes first"),
    Some("highest power first"),
    Some("highest power first, and the outer piece comes first"),
    Some("one piece to a column"),
    Some("one piece to a column, the outer one first"),
    Some("one piece to a column, highest power first"),
    Some("one piece to a column, the outer one first, highest power first"),
];

/// A variable `x`, as the origin and the slope of `ξ` in it, and whether it runs along the pieces.
type Variable = (Rational, Rational, bool);

/// The variables that shape functions are written in. A table of numbers has only the first few.
fn variables(degree: usize, site: &Site, written_out: bool) -> Vec<Variable> {
    let halves =
        |origin: i64, slope: i64| (Rational::new(origin, 2), Rational::new(slope, 2), false);
    let mut variables = vec![halves(0, 2)];
    if *site == Site::Uniform {
        variables.push(halves(1, 2));
        if written_out {
            variables.extend([halves(1, 1), halves(-1, 2), halves(-2, 2), halves(2, 2)]);
            // One spline, with its left end or its centre at 0.
            let degree = degree as i64;
            variables.extend(
                [-2 * degree, 1 - degree]
                    .map(|origin| (Rational::new(origin, 2), Rational::one(), true)),
            );
        }
    } else {
        // The distance from the element's left end, and from the origin.
        let slope = site.width().inv();
        variables.push((Rational::zero(), slope.clone(), false));
        variables.push((-(&site.interval()[0] * &slope), slope, false));
    }
    variables.dedup();
    variables
}

/// Every set of polynomials with these extents: in `written_out` formulas, or as a table of numbers.
pub(super) fn polynomials(
    [rows, columns]: [usize; 2],
    site: &Site,
    written_out: bool,
    visit: &mut Visit,
) {
    for transposed in [false, true]
        .into_iter()
        .take(if written_out { 1 } else { 2 })
    {
        let (functions, powers) = if transposed {
            (columns, rows)
        } else {
            (rows, columns)
        };
        let mut each =
            |content: Content, all: usize, derivative, (origin, slope, is_piecewise): Variable| {
                let recast = Recast {
                    origin,
                    slope,
                    is_piecewise,
                    derivative,
                    with_mirror: written_out,
                };
                let is_plain = !written_out && recast.is_plain();
                let names = if matches!(content, Content::Kernel(_)) {
                    KERNEL_LAYOUTS
                } else {
                    LAYOUTS
                };
                let first = 4 * usize::from(transposed);
                for layout in first..first + if written_out { 2 } else { 4 } {
                    let place = |at: usize| {
                        let (table, at) = (at / (rows * columns), at % (rows * columns));
                        let (row, column) = (at / columns, at % columns);
                        let (i, n) = if transposed {
                            (column, row)
                        } else {
                            (row, column)
                        };
                        let i = if layout & 1 == 0 { i } else { all - 1 - i };
                        let n = if layout & 2 == 0 { n } else { powers - 1 - n };
                        (table * all + i) * powers + n
                    };
                    let places = rows * columns * (1 + usize::from(written_out));
                    let candidate = Candidate {
                        site: site.clone(),
                        recast: (!is_plain).then(|| recast.clone()),
                        map: Some((0..places).map(place).collect()),
                        // The first piece of a spline is the last shape function.
                        arrangement: names[layout ^ usize::from(is_piecewise)],
                        ..content.clone().into()
                    };
                    visit(&candidate, &Vec::new);
                }
            };
        // Code may leave the last weight to the rule that they sum to one.
        let all = functions + usize::from(written_out && functions > 2 && powers == functions + 1);
        if powers > 1 && (powers..=powers + DERIVATIVES).contains(&all) && all <= DEGREE + 1 {
            for variable in variables(all - 1, site, written_out) {
                each(
                    Content::ShapeFunctions(all - 1),
                    all,
                    all - powers,
                    variable,
                );
            }
        }
        for derivative in (0..=DERIVATIVES).filter(|_| *site == Site::Uniform && powers > 2) {
            let degree = powers - 1 + derivative;
            if functions == degree / 2 + 1 && degree <= DEGREE {
                // In units of the knot spacing or of the support, and the half left of the centre.
                let slopes = [
                    Rational::one(),
                    Rational::new(degree + 1, 2),
                    -Rational::one(),
                ];
                for slope in slopes.into_iter().take(if written_out { 3 } else { 1 }) {
                    each(
                        Content::Kernel(degree),
                        functions,
                        derivative,
                        (Rational::zero(), slope, false),
                    );
                }
            }
        }
    }
}
