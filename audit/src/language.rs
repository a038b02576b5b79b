//! The notations that the audit reads, and how to tell them apart.

/// The notation of a text. It decides what is a comment, and how arrays are laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// LaTeX source.
    Latex,
    /// Markdown, with LaTeX mathematics, pipe tables and fenced code.
    Markdown,
    /// Plain text, such as text pasted from a PDF.
    Text,
    /// Values separated by commas, semicolons or tabs.
    Csv,
    /// JSON.
    Json,
    /// Python.
    Python,
    /// MATLAB or Octave.
    Matlab,
    /// Fortran, in free or fixed form.
    Fortran,
    /// C, C++, and the languages that are written like them: Java, JavaScript, Go and shaders.
    C,
    /// Rust.
    Rust,
    /// Julia.
    Julia,
    /// The Wolfram Language.
    Mathematica,
    /// R.
    R,
}

/// How a declaration in C or C++ starts.
const C_STARTS: [&str; 7] = [
    "void ",
    "double ",
    "float ",
    "static ",
    "constexpr ",
    "const double ",
    "Eigen::",
];

impl Language {
    /// The language of a file: by its extension where that settles it, or else by its content.
    pub fn of(file_name: &str, text: &str) -> Self {
        let extension = file_name.rsplit_once('.').map_or("", |(_, end)| end);
        match Self::named(extension) {
            Some(Self::Matlab) if Self::guess(text) == Self::Mathematica => Self::Mathematica,
            Some(language) => language,
            None => Self::guess(text),
        }
    }

    /// The language with this extension, or with this label on a Markdown code fence.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "tex" | "ltx" | "latex" | "math" => Self::Latex,
            "md" | "markdown" | "mmd" | "qmd" | "rmd" => Self::Markdown,
            "csv" | "tsv" => Self::Csv,
            "json" => Self::Json,
            "py" | "pyx" | "pyi" | "pxd" | "python" | "sage" => Self::Python,
            "m" | "matlab" | "octave" => Self::Matlab,
            "f" | "for" | "f77" | "f90" | "f95" | "f03" | "f08" | "fortran" => Self::Fortran,
            "c" | "h" | "cc" | "cpp" | "cxx" | "c++" | "hh" | "hpp" | "hxx" | "inl" | "ipp"
            | "tpp" | "txx" | "cu" | "cuh" | "cuda" | "cl" | "java" | "kt" | "scala" | "cs"
            | "csharp" | "go" | "swift" | "js" | "mjs" | "ts" | "javascript" | "typescript"
            | "glsl" | "frag" | "vert" | "comp" | "hlsl" | "fx" | "wgsl" | "metal" => Self::C,
            "r" => Self::R,
            "rs" | "rust" => Self::Rust,
            "jl" | "julia" => Self::Julia,
            "wl" | "wls" | "nb" | "mathematica" | "wolfram" => Self::Mathematica,
            _ => return None,
        })
    }

    /// The language that the first part of `text` looks like.
    pub(crate) fn guess(text: &str) -> Self {
        let end = (0..=text.len().min(1 << 18)).rfind(|&end| text.is_char_boundary(end));
        let text = &text[..end.unwrap_or(0)];
        let holds = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
        let opens = |marks: &[&str]| {
            let mut lines = text.lines().map(str::trim_start);
            lines.any(|line| marks.iter().any(|mark| line.starts_with(mark)))
        };
        let assigns_array = holds(&["= [", "=["]);
        if opens(&["```", "~~~"]) {
            Self::Markdown
        } else if opens(&["\\documentclass", "\\section", "\\usepackage"])
            || holds(&["\\begin{", "\\frac{"]) && !holds(&["$", "\n|"]) && !opens(&["# ", "// "])
        {
            Self::Latex
        } else if holds(&["\\begin{", "\\frac", "\\int", "\\delta", "\\phi", "$$"]) {
            Self::Markdown
        } else if is_prose(text) && !holds(&["import numpy", "):\n    ", "#include <"]) {
            Self::Text
        } else if text.trim_start().starts_with(['{', '[']) && holds(&["\":"]) {
            Self::Json
        } else if opens(&["(*"]) {
            Self::Mathematica
        } else if holds(&[" <- "]) && holds(&["c(", "function("]) {
            Self::R
        } else if holds(&["f64", "pub const ", "let mut ", "vec!["]) {
            Self::Rust
        } else if opens(&["#include", "#ifndef", "static ", "double ", "/*"]) && holds(&["};"])
            || holds(&["] = {", "]={"])
            || opens(&["#define ", "#include <"])
            || opens(&C_STARTS) && holds(&[";\n", "; //"]) && holds(&["=", "<<"])
            || opens(&["function "]) && holds(&[") {"])
        {
            Self::C
        } else if holds(&["(/", "implicit none", "parameter ::"]) && holds(&["/)", "::"])
            || opens(&["! ", "!>"]) && holds(&["reshape("])
            || opens(&["subroutine ", "SUBROUTINE ", "implicit none"])
            || opens(&["DATA ", "data "]) && holds(&[" /"])
        {
            Self::Fortran
        } else if holds(&["= {{", "={{", " {{"]) {
            Self::Mathematica
        } else if holds(&["np.", "numpy", "Fraction(", "lambda "])
            || opens(&["import ", "def "])
            || opens(&["from "]) && holds(&[" import "])
            || holds(&["**2", "**3"]) && holds(&["[i"])
            || holds(&["= {\n"])
        {
            Self::Python
        } else if assigns_array && opens(&["%"])
            || holds(&["= @(", "=@("])
            || holds(&["];\n", "...\n"]) && (assigns_array || opens(&["function "]))
        {
            Self::Matlab
        } else if assigns_array && (opens(&["const ", "using "]) || holds(&["//"]) && opens(&["#"]))
            || opens(&["const ", "module "]) && opens(&["#"])
        {
            Self::Julia
        } else if opens(&["%"]) && holds(&["];", "]);"]) {
            Self::Matlab
        } else if holds(&["= [[", "=[["]) || assigns_array && opens(&["# "]) && holds(&[", "]) {
            Self::Python
        } else if text
            .lines()
            .skip(1)
            .all(|line| line.trim().parse::<f64>().is_ok() || line.is_empty())
            && text.lines().count() > 3
        {
            Self::Csv
        } else {
            Self::Text
        }
    }

    /// Whether names are whole identifiers, and products are written out.
    pub(crate) fn is_code(self) -> bool {
        !matches!(self, Self::Latex | Self::Markdown | Self::Text | Self::Csv)
    }

    /// Whether a matrix is stored column by column.
    pub(crate) fn is_column_major(self) -> bool {
        matches!(self, Self::Fortran | Self::Matlab | Self::Julia | Self::R)
    }

    /// The marks that open and close a comment.
    pub(crate) fn comments(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Latex => &[("%", "\n")],
            Self::Markdown => &[("<!--", "-->")],
            Self::Python => &[("#", "\n"), ("\"\"\"", "\"\"\""), ("'''", "'''")],
            Self::Matlab => &[("%{\n", "%}"), ("%", "\n"), ("#", "\n")],
            Self::Fortran => &[("!", "\n")],
            Self::R => &[("#", "\n")],
            Self::C | Self::Rust => &[("//", "\n"), ("/*", "*/")],
            Self::Julia => &[("#=", "=#"), ("#", "\n"), ("\"\"\"", "\"\"\"")],
            Self::Mathematica => &[("(*", "*)")],
            Self::Text | Self::Csv | Self::Json => &[],
        }
    }
}

/// Whether a good part of the lines are sentences, outside anything that could be a comment.
fn is_prose(text: &str) -> bool {
    let is_word = |word: &&str| {
        word.trim_end_matches([',', '.'])
            .chars()
            .all(char::is_alphabetic)
    };
    let is_sentence = |line: &&str| {
        let opens_with_word =
            line.chars().take(2).all(char::is_alphabetic) || line.starts_with("A ");
        opens_with_word
            && !line.contains(" { ")
            && !C_STARTS.iter().any(|start| line.starts_with(start))
            && line.split_whitespace().filter(is_word).count() >= 7
    };
    let lines = || {
        text.lines()
            .map(str::trim_start)
            .filter(|line| !line.is_empty())
    };
    let sentences = lines().filter(is_sentence).count();
    sentences >= 2 && sentences * 20 >= lines().count()
}
