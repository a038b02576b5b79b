//! Where results go: the terminal, and the folder named by `--out`.

mod folder;
mod lock;
pub(crate) mod number;
pub mod terminal;

pub use folder::{Destination, Folder};
pub(crate) use lock::Lock;

/// Continues a checksum over the bits of `values`. It detects accidents, not forgery.
pub(crate) fn checksum<'a>(start: u64, values: impl IntoIterator<Item = &'a f64>) -> u64 {
    let mix = |sum: u64, value: &f64| {
        (sum ^ value.to_bits())
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29)
            .wrapping_add(1)
    };
    values.into_iter().fold(start, mix)
}
