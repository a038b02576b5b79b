//! The macro on given knots, at a clamped end, and for the Bernstein polynomials.

use knotwave_macros::element_matrices;

element_matrices! {
    mod uneven {
        degree = 2;
        knots = [-1, -1.0, -1f64, 0.1, 3/2, 3 / 2, 4e0, 4., 4,];
        /// The stiffness matrices.
        K = (1, 1);
        WHOLE = global(1, 1);
        JUMPS = global jump(0, 0 @ 0);
        C = extraction;
        MIDDLE = midpoint_values;
        FIRST = first_functions;
        CONSTANT_FIRST = first_functions(0);
        #[cfg(any())]
        ABSENT = (0);
    }

    mod quoted { degree = 0; knots = "0 0.1 0.3"; WIDTH = (0); }

    mod left_end { degree = 3; clamped = true; A = (0, 0); C = extraction; }

    mod bezier { degree = 2; basis = bernstein; A = (0, 0); }

    mod interpolation { degree = 3; W = kernel; V = midpoint_values(2); }

    mod named_like_settings {
        degree = 2;
        knots = knot_values;
        clamped = (0);
        basis = shape_functions;
        kernel = jump(0);
        global = assembled(0);
    }
}

macro_rules! from_fragments {
    ($($knot:expr),*) => {
        element_matrices! { mod passed { degree = 0; knots = [$($knot),*]; WIDTH = (0); } }
    };
}

from_fragments!(-1 / 2, 0.25, 1_000);

#[test]
fn the_elements_assemble_into_the_global_table() {
    assert_eq!(uneven::FIRST, [0, 1, 3]);
    assert_eq!(uneven::CONSTANT_FIRST, [0, 1, 2]);
    let mut sum = [[0.0; 6]; 6];
    for (element, first) in uneven::K.iter().zip(uneven::FIRST) {
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            sum[first + i][first + j] += element[i][j];
        }
    }
    for (sum, whole) in sum.as_flattened().iter().zip(uneven::WHOLE.as_flattened()) {
        assert!((sum - whole).abs() < 1e-15);
    }
    assert_eq!(uneven::JUMPS[5], [0.0, 0.0, 1.0]);
}

#[test]
fn an_element_between_double_knots_is_a_bezier_element() {
    assert_eq!(
        uneven::C_ELEMENT_2_NUMERATORS,
        [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    );
    assert_eq!(uneven::MIDDLE[2][1], [-0.4, 0.0, 0.4]);
    assert_eq!(uneven::K_ELEMENT_2_H_POWER, 0);
}

#[test]
fn decimal_knots_are_exact() {
    assert_eq!(quoted::WIDTH, [[0.1], [0.2]]);
    assert_eq!(quoted::WIDTH_ELEMENT_1_DENOMINATOR, 5);
    assert_eq!(uneven::K_ELEMENT_0[0][0], 40.0 / 33.0);
    assert_eq!(passed::WIDTH, [[0.75], [999.75]]);
}

#[test]
fn clamped_and_bernstein_tables_are_the_textbook_ones() {
    assert_eq!((left_end::A.len(), left_end::A[0][0][0]), (2, 1.0 / 7.0));
    assert_eq!(left_end::A_CLAMPED_1_H_POWER, 1);
    assert_eq!(left_end::C[0][2], [0.0, 0.0, 0.5, 7.0 / 12.0]);
    assert_eq!(
        (bezier::A_NUMERATORS[0], bezier::A_DENOMINATOR),
        ([6, 3, 1], 30)
    );
}

#[test]
fn the_kernel_and_midpoint_values_sum_to_one_by_default() {
    assert_eq!(interpolation::W[0], [2.0 / 3.0, 0.0, -1.0, 0.5]);
    assert_eq!(interpolation::V[0], [0.125, 0.75, 0.125]);
}

#[test]
fn a_table_may_be_named_like_a_setting() {
    use named_like_settings as tables;
    assert_eq!(tables::knots[0], [1.0, 1.0, 0.0]);
    assert_eq!(tables::clamped_NUMERATORS, [1, 4, 1]);
    assert_eq!(tables::basis[2], [0.0, 0.0, 1.0]);
    assert_eq!((tables::kernel, tables::global), ([-1.0, 0.0, 1.0], [2.0]));
}
