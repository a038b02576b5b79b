//! The generator, against identities and independent calculations.

mod identities;
mod knots;
mod legendre;
mod quadrature;
mod requests;
mod rounding;
