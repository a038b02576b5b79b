//! What an audit reports. These types serialize to the JSON of `knotwave audit --json`.

use std::fmt;

use serde::Serialize;

/// Defines an enum whose variants print and serialize as the given words.
macro_rules! worded {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $word)] $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $word,)* })
            }
        }
    };
}

worded! {
    /// What sort of table a finding is about.
    Kind {
        /// An element matrix or tensor.
        Element = "element",
        /// A row of the assembled matrix or tensor, or half of one.
        Stencil = "stencil",
        /// The polynomials of one element.
        ShapeFunctions = "shape-functions",
        /// A spline or its derivatives at a knot.
        KnotValues = "knot-values",
        /// A spline or its derivatives in the middle of an element.
        MidpointValues = "midpoint-values",
        /// The pieces of the centred spline, in `|x|`.
        Kernel = "kernel",
        /// The Bézier extraction matrix of an element.
        Extraction = "extraction",
        /// A matrix or tensor over a whole knot vector.
        Global = "global",
        /// A matrix of the Legendre-Petrov-Galerkin method.
        Legendre = "legendre",
    }
}

worded! {
    /// The functions that a table is made of.
    Basis {
        /// B-splines on evenly spaced knots.
        Uniform = "uniform",
        /// B-splines on open uniform knots, within reach of an end.
        Clamped = "clamped",
        /// The Bernstein polynomials.
        Bernstein = "bernstein",
        /// B-splines on a knot vector that the text states.
        Knots = "knots",
        /// The test and trial functions of the Legendre-Petrov-Galerkin method.
        Legendre = "legendre",
    }
}

worded! {
    /// The outcome for one table.
    Verdict {
        /// Every entry is the exact value, or the double nearest to it.
        Exact = "exact",
        /// The decimals are right to their last digit.
        Rounded = "rounded",
        /// The numbers are right, but for another integral than the one stated.
        Mislabelled = "mislabelled",
        /// Some entries are wrong, or the prefactor is.
        Wrong = "wrong",
        /// No known table is near enough, or the numbers may be right for other knots. This is not a fault.
        Unidentified = "unidentified",
    }
}

impl Verdict {
    /// Whether the text needs mending.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Mislabelled | Self::Wrong)
    }
}

worded! {
    /// The likely cause of a wrong entry.
    Slip {
        /// The magnitude is right.
        Sign = "sign",
        /// Two neighbouring digits changed places.
        SwappedDigits = "swapped-digits",
        /// A digit was left out.
        DroppedDigit = "dropped-digit",
        /// A digit was put in.
        ExtraDigit = "extra-digit",
        /// One digit is another.
        WrongDigit = "wrong-digit",
        /// The decimal point is in the wrong place.
        DecimalPoint = "decimal-point",
        /// A term was left out.
        MissingTerm = "missing-term",
        /// The number is right, and the subscript beside it is not.
        Subscript = "subscript",
        /// The number is right, and its power of `h` is not.
        PowerOfH = "power-of-h",
        /// The number is right, and is raised to its symbol instead of multiplied by it.
        Operator = "operator",
        /// The row has an entry too many.
        ExtraEntry = "extra-entry",
    }
}

/// The audit of one table.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The line where the table or its name starts, counted from 1.
    pub line: usize,
    /// The page where it starts, counted from 1, if the text came from a PDF.
    pub page: Option<usize>,
    /// Its name in the text, without scripts.
    pub name: Option<String>,
    /// What sort of table it is. For an unidentified one this follows from its shape.
    pub kind: Kind,
    /// The outcome.
    pub verdict: Verdict,
    /// The extent of each index, as printed.
    pub shape: Vec<usize>,
    /// What the numbers are.
    #[serde(flatten)]
    pub identity: Identity,
    /// `integer`, `unit`, `peak` or `mixed`, if the scale of the table is one of these.
    pub normalization: Option<&'static str>,
    /// What the text says the table is.
    pub stated: Option<Stated>,
    /// The wrong entries, in the order printed.
    pub wrong: Vec<WrongEntry>,
    /// The prefactor, if that is wrong.
    pub prefactor: Option<WrongPrefactor>,
    /// Other tables that fit just as well. At most eight are listed.
    pub alternatives: Vec<Identity>,
    /// Anything else that a reader should know.
    pub notes: Vec<String>,
    /// The text of the table with its faults mended, in its own notation.
    pub correction: Option<String>,
    /// The bytes of the text that hold the table, which `correction` replaces. Not in the JSON.
    #[serde(skip)]
    pub bytes: std::ops::Range<usize>,
}

/// One exact table. Every field is empty for an unidentified one.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Identity {
    /// The degree of the trial functions.
    pub degree: Option<usize>,
    /// The degree of each factor, test function first.
    pub degrees: Vec<usize>,
    /// The derivative order of each factor, or of one knot-value formula.
    pub derivatives: Vec<usize>,
    /// Whether the product is evaluated across the element rather than integrated.
    pub jump: bool,
    /// The functions.
    pub basis: Option<Basis>,
    /// On stated knots, the element, counting the non-empty spans from 0.
    pub element: Option<usize>,
    /// The same in words: `∫ φi φj', degree 3`.
    pub description: Option<String>,
}

/// The integral, jump or derivative that the text gives for a table.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stated {
    /// The line where it is stated.
    pub line: usize,
    /// The derivative order of each factor, in the order of the table's indices.
    pub derivatives: Vec<usize>,
    /// Whether it is a jump.
    pub jump: bool,
    /// The same in words.
    pub description: String,
}

/// An entry that is not what it should be.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WrongEntry {
    /// Its place, counted from 1 in the order printed.
    pub index: Vec<usize>,
    /// Its line.
    pub line: usize,
    /// The symbol that it multiplies, if it is a coefficient.
    pub term: Option<String>,
    /// The number in the text, without the table's prefactor.
    pub printed: String,
    /// The number that belongs there, in the same notation.
    pub exact: String,
    /// The likely cause.
    pub slip: Option<Slip>,
}

/// A prefactor that is not what it should be, before entries that are otherwise in proportion.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WrongPrefactor {
    /// Its line.
    pub line: usize,
    /// The prefactor in the text, such as `h/120`.
    pub printed: String,
    /// The one that belongs there.
    pub exact: String,
}
