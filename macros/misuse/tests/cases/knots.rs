use knotwave_macros::element_matrices;

element_matrices! { mod decreasing { degree = 1; knots = [0, 0, 2, 1.5, 3, 3]; A = (0, 0); } }
element_matrices! { mod repeated { degree = 1; knots = [0, 0, 1, 1, 1, 3, 3]; A = (0, 0); } }
element_matrices! { mod few { degree = 2; knots = [0, 0, 1, 1]; A = (0, 0); } }
element_matrices! { mod constant { degree = 0; knots = [0, END]; A = (0, 0); } }
element_matrices! { mod no_comma { degree = 0; knots = [0, 1 2]; A = (0, 0); } }
element_matrices! { mod no_list { degree = 0; knots = 4; A = (0, 0); } }
element_matrices! { mod two { degree = 2; clamped = true; basis = bernstein; A = (0, 0); } }
element_matrices! { mod no_knots { degree = 2; A = global(0, 0); } }
element_matrices! { mod row { degree = 0; knots = [0, 1]; A = assembled(0, 0); } }
element_matrices! { mod linear { degree = 1; clamped = true; A = (0, 0); } }
element_matrices! { mod same_name { degree = 0; knots = [0, 1]; A = (0); A = global(0); } }

fn main() {}
