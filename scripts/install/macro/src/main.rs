//! A program that takes its tables from the macro.

knotwave_macros::element_matrices! {
    pub mod quintic { degree = 5; A = (0, 0); D = (0, 3); L = (0, 0, 1); }
    pub mod uneven { degree = 1; knots = [0, 0, 0.5, 2, 2]; K = (1, 1); }
}

fn main() {
    assert_eq!(quintic::L[0][0][0], -1.0 / 3.0);
    assert_eq!(uneven::K[1][0], [2.0 / 3.0, -2.0 / 3.0]);
    println!("{}/{}", quintic::A_NUMERATORS[0][0], quintic::A_DENOMINATOR);
}
