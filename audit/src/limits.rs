//! The bounds that keep an audit quick on any text.

pub use knotwave_codegen::limits::DEGREE;

/// The most bytes in one text.
pub const BYTES: usize = 16 << 20;

/// The most numbers, words and marks in one text.
pub const SYMBOLS: usize = 2_000_000;

/// The most arrays in one text, and the most formulas.
pub const TABLES: usize = 50_000;

/// The most digits in a number, and the largest decimal exponent. A longer number is not read.
/// A quintic table on knots that were printed from doubles has about a thousand.
pub const DIGITS: usize = 2000;

/// The deepest nesting of brackets that is read.
pub const DEPTH: usize = 24;

/// The most terms in a sum, and factors in a product.
pub const TERMS: usize = 128;

/// The most forms compared with one table. Past it, high derivative orders are left out.
pub const FORMS: usize = 20_000;

/// The most bytes in one PDF file.
pub const PDF_BYTES: usize = 128 << 20;

/// The most bytes that one stream of a PDF may inflate to. Images are never inflated.
pub const PDF_STREAM_BYTES: usize = 64 << 20;

/// The most bytes that are inflated in one PDF, or drawn: a form counts each time it is drawn.
pub const PDF_TOTAL_BYTES: usize = 256 << 20;

/// The deepest nesting of forms in a PDF. A form that draws itself ends here.
pub const PDF_FORM_DEPTH: usize = 16;

/// The most glyphs on one page of a PDF. A dense page has 10,000.
pub const PDF_PAGE_GLYPHS: usize = 200_000;

/// The most steps in drawing a PDF and laying it out. A step is an operator, a glyph, or a look
/// at a glyph's neighbour.
pub const PDF_STEPS: usize = 150_000_000;
