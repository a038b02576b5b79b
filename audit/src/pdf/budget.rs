//! The work that one file may still ask for.

use std::cell::Cell;

use super::PdfError;
use crate::limits;

/// Counts down the bytes and the steps. It is shared by every stage.
pub(super) struct Budget {
    bytes: Cell<usize>,
    steps: Cell<usize>,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            bytes: Cell::new(limits::PDF_TOTAL_BYTES),
            steps: Cell::new(limits::PDF_STEPS),
        }
    }

    /// Accounts for bytes that are inflated or drawn.
    pub fn take_bytes(&self, count: usize) -> Result<(), PdfError> {
        let left = self.bytes.get().checked_sub(count);
        self.bytes.set(left.ok_or(PdfError::StreamsTooLong)?);
        Ok(())
    }

    /// Accounts for steps, and returns whether any are left. A loop that is told no just stops,
    /// and [`Self::check`] then discards its result.
    pub fn take_steps(&self, count: usize) -> bool {
        self.steps.set(self.steps.get().saturating_sub(count));
        self.steps.get() > 0
    }

    /// Fails if the steps ran out, on the page with this number.
    pub fn check(&self, page: usize) -> Result<(), PdfError> {
        match self.steps.get() {
            0 => Err(PdfError::TooManySteps(page)),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, PdfError};
    use crate::limits::PDF_STEPS;
    use crate::pdf::content::Painter;

    #[test]
    fn a_page_that_takes_the_last_step_is_refused() {
        let bytes = include_bytes!("../../tests/pdf/fixtures/columns.pdf");
        let budget = Budget::new();
        let pdf = crate::pdf::file::open(bytes, &budget).unwrap();
        let draw = || Painter::new(&budget).draw(&pdf.pages()[0], 1).err();
        assert_eq!(draw(), None);
        budget.take_steps(PDF_STEPS - 1000);
        assert_eq!(draw(), Some(PdfError::TooManySteps(1)));
    }
}
