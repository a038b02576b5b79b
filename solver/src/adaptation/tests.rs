use super::*;
use crate::space::Graded;
use crate::testing::noise;

#[test]
fn knots_keep_below_their_limit_grade_gently_and_repeat_at_a_break() {
    let demands = [
        (0.0, 0.7, 0.1),
        (0.7, 1.0, 0.1),
        (0.3, 0.31, 1e-4),
        (0.999, 1.0, 1e-3),
    ];
    let limit = Limit::lowest(demands.map(|(low, high, width)| (Interval::new(low, high), width)));
    for is_periodic in [false, true] {
        let widths = Widths::graded(&limit, 0.2, is_periodic);
        let mut knots = widths.knot_vector(
            &[Break {
                x: 0.7,
                continuity: 1,
            }],
            5,
        );
        assert_eq!(knots.iter().filter(|&&knot| knot == 0.7).count(), 4);
        knots.dedup();
        let elements: Vec<_> = knots
            .windows(2)
            .map(|ends| Interval::new(ends[0], ends[1]))
            .collect();
        assert!((0.0..2.0).contains(&(elements.len() as f64 - widths.elements())));
        for (low, high, most) in demands {
            let mut inside = elements
                .iter()
                .filter(|element| element.low >= low && element.high <= high);
            assert!(inside.all(|element| element.width() <= most));
        }
        assert!(
            elements
                .windows(2)
                .all(|pair| (pair[1].width() / pair[0].width()).ln().abs() < 0.25)
        );
        assert_eq!(elements[0].width() < 2e-3, is_periodic);
    }
}

#[test]
fn the_error_at_a_knot_is_in_proportion_to_the_jump_of_the_highest_derivative() {
    let gaps = noise(3, 12).into_iter().map(|value| 1.5 + value);
    let knots: Vec<f64> = gaps
        .scan(0.0, |x, gap| Some(std::mem::replace(x, *x + gap)))
        .collect();
    for is_periodic in [false, true] {
        let basis = Graded::new(4, &knots, is_periodic);
        let mut state = crate::kernels::Layout::single(basis.size(), is_periodic).zeros();
        state.assign(&noise(5, basis.size()));
        let mut errors = vec![0.0; basis.joins()];
        basis.write_errors(Kernels::detect(), state.onwards(0), 0, &mut errors);
        let ratio = |span: usize| {
            let sides = basis.evaluate(
                state.onwards(0),
                &[-0.1, 0.1].map(|step| knots[span + 1] + step),
                4,
            );
            let width = basis
                .width(span)
                .min(basis.width((span + 1) % basis.spans()));
            errors[span] / ((sides[1] - sides[0]) * width.powi(4))
        };
        assert!((1..errors.len()).all(|span| (ratio(span) / ratio(0) - 1.0).abs() < 1e-9));
    }
}
