//! Exact integrals of B-splines, as tables and as source code.
//!
//! The crate is a row of stages. A [`Form`] names a product of [`shape_functions`], and gives an
//! exact [`Table`]. A [`Document`] gathers named tables, and writes them in any [`Format`].
//!
//! Knots are uniform unless the [`Content`] of a table names an [`Element`] or a [`Basis`], which is
//! a degree on any [`Knots`].
//!
//! A `build.rs` writes Rust source like this, and the crate reads it with
//! `include!(concat!(env!("OUT_DIR"), "/tables.rs"))`:
//!
//! ```no_run
//! use knotwave_codegen::{Document, Form, Format, Normalization};
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let mut document = Document::new(Normalization::Unit);
//!     document.add("MASS", Form::integral(5, &[0, 0])?)?;
//!     document.add("ADVECTION", Form::integral(5, &[0, 0, 1])?)?;
//!     let path = std::path::Path::new(&std::env::var("OUT_DIR")?).join("tables.rs");
//!     std::fs::write(path, document.render(Format::Rust))?;
//!     Ok(())
//! }
//! ```

mod document;
mod emit;
mod error;
mod knots;
mod legendre;
pub mod limits;
mod parallel;
mod spline;
mod table;

pub use document::{Content, DEFAULT_FORMS, Document, NamedTable};
pub use emit::Format;
pub use error::Error;
pub use knots::{Basis, Element, KnotError, Knots};
pub use legendre::LegendreMatrix;
pub use numerica::domains::integer::Integer;
pub use numerica::domains::rational::Rational;
pub use spline::{Evaluation, Factor, Form, Normalization, knot_values, shape_functions};
pub use table::{Table, nearest_double};
