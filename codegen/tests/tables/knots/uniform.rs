//! Evenly spaced knots give the uniform tables.

use knotwave_codegen::{
    Basis, Content, DEFAULT_FORMS, Element, Form, Knots, Normalization, Rational,
};

use super::{entries, table};

/// Unclamped knots one apart, with this many elements.
fn even(degree: usize, elements: usize) -> Basis {
    let knots = (0..=2 * degree + elements).map(|k| Rational::new(3 * k as i64 - 7, 3));
    Basis::new(Knots::new(knots).unwrap(), degree).unwrap()
}

#[test]
fn every_element_of_even_knots_has_the_uniform_tables() {
    for degree in 1..=5 {
        let mut contents = vec![
            Content::ShapeFunctions(degree),
            Content::KnotValues(degree),
            Content::MidpointValues(degree),
            Content::Extraction(degree),
        ];
        for (_, evaluation, orders) in DEFAULT_FORMS {
            let form = |test| Form::petrov_galerkin(evaluation, test, degree, orders).unwrap();
            contents.extend([0, degree, degree + 2].map(|test| form(test).into()));
        }
        for element in even(degree, 2)
            .elements()
            .chain([Element::clamped(degree + 1)])
        {
            for content in &contents {
                let [uniform, local] = [content.clone(), content.on(element.clone()).unwrap()]
                    .map(|content| content.table(Normalization::Integer).unwrap());
                assert!(uniform.entries().eq(local.entries()), "{content:?}");
            }
        }
    }
}

#[test]
fn the_middle_row_of_a_global_table_is_the_assembled_row() {
    for degree in 1..=5 {
        let form = Form::integral(degree, &[0, 1]).unwrap();
        let global = entries(Content::Global(form.clone(), even(degree, degree + 1)));
        let middle = global.chunks(2 * degree + 1).nth(degree).unwrap();
        assert_eq!(middle, entries(Content::Assembled(form)));
    }
}

#[test]
fn a_clamped_end_differs_from_uniform_on_one_element_fewer_than_the_degree() {
    for degree in 1..=8 {
        let uniform = table(Content::Extraction(degree));
        let differs =
            |&e: &usize| table(Content::ExtractionOn(degree, Element::clamped(e))) != uniform;
        assert!((0..=degree).filter(differs).eq(0..degree - 1));
    }
}

#[test]
fn the_cubic_tables_are_the_textbook_ones() {
    let integers = |content: Content| content.table(Normalization::Integer).unwrap().values();
    assert_eq!(
        integers(Content::Kernel(3)),
        [4., 0., -6., 3., 8., -12., 6., -1.]
    );
    assert_eq!(
        integers(Content::MidpointValues(3))[..4],
        [1., 23., 23., 1.].map(|x| x / 8.)
    );
    assert_eq!(integers(Content::Extraction(3))[4..8], [4., 4., 2., 1.]);
}
