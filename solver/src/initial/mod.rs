//! The initial data, and its coefficients in a basis.

mod cubic;
pub(crate) mod data;
mod fit;
mod pieces;

pub(crate) use data::InitialData;
pub(crate) use fit::{fit, fit_with};
