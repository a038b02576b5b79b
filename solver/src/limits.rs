//! The largest problems that the solver accepts. Larger ones are refused before any allocation.

pub use crate::machine::memory_at_hand;

/// The most elements in a mesh.
pub const ELEMENTS: usize = 10_000_000;

/// The most frames in a run.
pub const FRAMES: usize = 1_000_000;

/// The most steps in a run.
pub const STEPS: u64 = 1_000_000_000;

/// The highest polynomial degree of the Legendre space.
pub const LEGENDRE_DEGREE: usize = 512;

/// The highest spline degree that [`tables!`](crate::tables) may supply. Beyond it the mass matrix
/// is too ill-conditioned for double precision to gain anything.
pub const SPLINE_DEGREE: usize = 15;

/// The most unknowns of a bounded problem whose spectrum is computed.
pub const SPECTRUM: usize = 600;

/// The most fields in a model.
pub const FIELDS: usize = 16;

/// The highest derivative in space.
pub const DERIVATIVE: usize = 6;

/// The most points at which coefficients jump or bend.
pub const BREAKS: usize = 1000;
