//! Exact B-spline element matrices as `const` arrays: see [`element_matrices!`].
//!
//! The integrals are evaluated while your crate compiles. What the macro writes depends on no
//! crate, so no big-number library is linked into your program.

mod expand;
mod knots;
mod resolve;
mod syntax;

use proc_macro::TokenStream;

/// Defines modules of exact B-spline tables, as documented `const` arrays.
///
/// ```
/// knotwave_macros::element_matrices! {
///     pub mod quintic { degree = 5; A = (0, 0); D = (0, 3); L = (0, 0, 1); }
/// }
///
/// let _: [[[f64; 6]; 6]; 6] = quintic::L;
/// assert_eq!(quintic::A_NUMERATORS[0], [252, 9113, 29558, 15498, 1018, 1]);
/// assert_eq!(quintic::A_DENOMINATOR, 2772);
/// assert_eq!(quintic::A[0][0], 252.0 / 2772.0);
/// assert_eq!(quintic::D_H_POWER, -2);
/// ```
///
/// # Settings
///
/// | Setting | Meaning |
/// |---|---|
/// | `degree = 5;` | The degree of the splines, from 0 to 30. Required. |
/// | `test_degree = 4;` | The degree of the first factor of each form. Default: `degree`. |
/// | `normalization = unit;` | `integer` scales by `degree!`; `unit` sums to one. |
/// | `exact = false;` | Leaves out the numerators and denominators. |
/// | `knots = [0, 0, 1, 3/2, 2.5, 2.5];` | Tables for each element of these knots, which are taken exactly. |
/// | `clamped = true;` | Tables for the `degree − 1` elements at a clamped left end. |
/// | `basis = bernstein;` | Tables of the Bernstein polynomials. |
///
/// The normalization is `integer` by default. It is `unit` in a module with one of the last three
/// settings, or with `midpoint_values`, `extraction` or `kernel`.
///
/// # Tables
///
/// | Table | Entry |
/// |---|---|
/// | `A = (0, 3);` | `[i][j]` is `∫₀¹ φᵢ φⱼ''' dξ`. One to five derivative orders, test function first. |
/// | `A = (0, 1 @ 2);` | The same, with a second factor of derivative order 1 and degree 2. |
/// | `D = jump(0, 2);` | `[i][j]` is `φᵢ φⱼ''` at `ξ = 1` less its value at `ξ = 0`. |
/// | `R = assembled(0, 3);` | The row of the global matrix, from left to right. Also `assembled jump(0, 2)`. |
/// | `G = global(0, 0);` | With `knots`: the whole assembled table. Also `global jump(0, 2)`. |
/// | `S = shape_functions;` | `[i][n]` is the coefficient of `ξⁿ` in `φᵢ`. |
/// | `K = knot_values;` | `[d][i]` is derivative `d` of `φᵢ` at `ξ = 0`. |
/// | `V = midpoint_values;` | The same at `ξ = 1/2`. |
/// | `C = extraction;` | `[i][k]` is the coefficient of Bernstein polynomial `k` in `φᵢ`. |
/// | `W = kernel;` | `[k][n]` is the coefficient of `\|x\|ⁿ` in piece `k` of the centred B-spline. |
/// | `F = first_functions;` | With `knots`: the global number of each element's first function. |
/// | `M = legendre(M);` | The Legendre-Petrov-Galerkin matrix `M`, `K`, `L` or `Q`, with `degree` as `N`. |
///
/// `shape_functions(4)`, `extraction(4)` and so on name another degree. A derivative order above the
/// degree gives zeros. Attributes and doc comments on a module or a table are kept.
///
/// # Constants
///
/// A table `A` becomes these constants:
///
/// | Constant | Type | Meaning |
/// |---|---|---|
/// | `A` | arrays of `f64` | The entries on the reference element, correctly rounded. |
/// | `A_NUMERATORS` | arrays of `i128` | The exact entries times the denominator. |
/// | `A_DENOMINATOR` | `i128` | Their least common denominator. |
/// | `A_H_POWER` | `i32` | For a form: on an element of width `h`, multiply by `h` to this power. |
///
/// If any of a table's integers outgrows `i128`, they are all `&str` of decimal digits.
///
/// # Several elements
///
/// With `knots`, each element has those constants as `A_ELEMENT_0` and so on, and its entries
/// include its width. With `clamped` they are `A_CLAMPED_0` and so on. `A` gathers the doubles:
///
/// ```
/// knotwave_macros::element_matrices! {
///     mod mesh { degree = 1; knots = [0, 0, 0.5, 2, 2]; K = (1, 1); FIRST = first_functions; }
/// }
///
/// assert_eq!(mesh::K[0], [[2.0, -2.0], [-2.0, 2.0]]);
/// assert_eq!(mesh::K_ELEMENT_1_DENOMINATOR, 3);
/// assert_eq!(mesh::FIRST, [0, 1]);
/// ```
#[proc_macro]
pub fn element_matrices(input: TokenStream) -> TokenStream {
    syn::parse::<syntax::Input>(input)
        .and_then(|input| input.modules.iter().map(expand::module).collect())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
