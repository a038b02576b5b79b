//! The audit of PDF files.

mod drawn;
mod refusals;
mod support;
mod typeset;
