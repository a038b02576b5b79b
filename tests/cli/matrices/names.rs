//! Names that some language cannot take. `languages` compiles and runs the same document.

use std::collections::HashSet;

use knotwave_codegen::{Document, Form, Format, Normalization};

/// Keywords, names that an emitted file needs, and names that some language cannot tell apart.
const AWKWARD_NAMES: &str = "lambda lambda_ None Fraction double class main gen K k K_ DP reshape \
    knotwave_tables iso_fortran_env zeros end until Rational A_B AB a_b h \
    A_NAME_THAT_IS_LONGER_THAN_THE_SIXTY_THREE_CHARACTERS_OF_FORTRAN_1 \
    A_NAME_THAT_IS_LONGER_THAN_THE_SIXTY_THREE_CHARACTERS_OF_FORTRAN_2";

/// A different table under each awkward name, and the first entry of each.
pub fn awkward_document() -> (Document, Vec<f64>) {
    let mut document = Document::new(Normalization::Integer);
    let mut firsts = Vec::new();
    for (degree, name) in AWKWARD_NAMES.split_whitespace().enumerate() {
        document
            .add(name, Form::integral(degree, &[0]).unwrap())
            .unwrap();
        firsts.push(1.0 / (degree + 1) as f64);
    }
    (document, firsts)
}

/// The name that each caption gives its table of one index.
pub fn captioned_names(source: &str) -> impl Iterator<Item = &str> {
    let definitions = source
        .lines()
        .filter_map(|line| line.split_once("= integral of"));
    definitions.map(|(entry, _)| {
        let mut words = entry.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.find(|word| !word.is_empty()).unwrap()
    })
}

#[test]
fn only_a_name_that_the_language_cannot_take_is_changed_and_its_caption_says_so() {
    let (document, _) = awkward_document();
    let long = &document.tables()[document.tables().len() - 2..];
    let long = format!("{} {}", long[0].name, long[1].name);
    for (format, expected) in [
        (Format::Text, String::new()),
        (Format::Rust, String::new()),
        (Format::C, "double class main".into()),
        (Format::Python, "lambda None Fraction class".into()),
        (Format::Julia, "reshape zeros end Rational".into()),
        (Format::Matlab, format!("zeros end until {long}")),
        (
            Format::Fortran,
            format!("k DP reshape knotwave_tables iso_fortran_env a_b {long}"),
        ),
        (Format::Mathematica, "lambda_ k K_ a_b".into()),
    ] {
        let source = document.render(format);
        let notes = source.split("Renamed from ").skip(1);
        let renamed: Vec<_> = notes.map(|note| note.split(',').next().unwrap()).collect();
        assert_eq!(renamed.join(" "), expected, "{format}");

        let names: HashSet<_> = captioned_names(&source).collect();
        assert_eq!(names.len(), document.tables().len(), "{format}");
    }
}
