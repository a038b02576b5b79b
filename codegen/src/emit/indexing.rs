//! The notation for an entry of an array, which the captions follow.

/// How a language writes an entry of an array.
#[derive(Clone, Copy)]
pub(super) struct Indexing {
    open: &'static str,
    between: &'static str,
    close: &'static str,
    /// The index of the first entry.
    pub first: usize,
}

impl Indexing {
    /// `A[i][j]`, from 0.
    pub const NESTED: Self = Self::new("[", "][", "]", 0);
    /// `A(i, j)`, from 1.
    pub const ROUND: Self = Self::new("(", ", ", ")", 1);
    /// `A[i, j]`, from 1.
    pub const SQUARE: Self = Self::new("[", ", ", "]", 1);
    /// `A[[i, j]]`, from 1.
    pub const PART: Self = Self::new("[[", ", ", "]]", 1);

    const fn new(
        open: &'static str,
        between: &'static str,
        close: &'static str,
        first: usize,
    ) -> Self {
        Self {
            open,
            between,
            close,
            first,
        }
    }

    pub fn entry(self, name: &str, letters: &[&str]) -> String {
        let indices = letters.join(self.between);
        format!("{name}{}{indices}{}", self.open, self.close)
    }

    /// The expression that counts from zero where `letter` counts from the first index.
    pub fn zero_based(self, letter: &str) -> String {
        match self.first {
            0 => letter.to_owned(),
            first => format!("({letter} - {first})"),
        }
    }
}
