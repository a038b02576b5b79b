//! Whatever the generator writes, in any format, audits back as exact.

use knotwave_audit::{Kind, Verdict};
use knotwave_codegen::{
    Basis, Content, DEFAULT_FORMS, Document, Element, Evaluation, Form, Format, LegendreMatrix,
    Normalization,
};

use crate::findings;

fn document(contents: &[Content], normalization: Normalization) -> Document {
    let mut document = Document::new(normalization);
    for content in contents {
        document
            .add(&content.default_name(), content.clone())
            .unwrap();
    }
    document
}

/// How many findings a format gives for one table.
fn copies(content: &Content, format: Format) -> usize {
    match (content, format) {
        (Content::KnotValues(degree), Format::Latex) => degree + 1,
        (_, Format::Json | Format::Rust) => 2,
        _ => 1,
    }
}

fn check(contents: &[Content]) {
    let mut failures = String::new();
    for normalization in [Normalization::Integer, Normalization::Unit] {
        let document = document(contents, normalization);
        for &format in Format::ALL {
            let text = document.render(format);
            let found = findings(&format!("tables.{}", format.extension()), &text);
            let expected: Vec<&Content> = contents
                .iter()
                .flat_map(|content| vec![content; copies(content, format)])
                .collect();
            let agrees = |(finding, content): &(&knotwave_audit::Finding, &&Content)| {
                let identity = &finding.identity;
                finding.verdict == Verdict::Exact
                    && match content {
                        Content::Element(form)
                        | Content::FormOn(form, _)
                        | Content::Global(form, _) => {
                            let jump = form.evaluation() == Evaluation::Jump;
                            // A table of one row is also an assembled row of other degrees.
                            let degrees =
                                identity.degrees == form.degrees() || form.shape().contains(&1);
                            degrees
                                && (&identity.derivatives, identity.jump)
                                    == (&form.derivatives(), jump)
                        }
                        // The rows of degrees 2 × 4 and 3 × 3 are the same numbers.
                        Content::Assembled(form) => identity.derivatives == form.derivatives(),
                        _ => {
                            identity.degree == Some(content.degree())
                                && finding.kind != Kind::Element
                        }
                    }
            };
            let different = found.iter().zip(&expected).find(|pair| !agrees(pair));
            if found.len() != expected.len() || different.is_some() {
                let different = different.map(|(finding, content)| {
                    (content, finding.verdict, &finding.identity.description)
                });
                failures += &format!(
                    "\n{format:?} {normalization}: {} of {}, {different:?}",
                    found.len(),
                    expected.len()
                );
            }
            let verdicts = |found: &[knotwave_audit::Finding]| {
                found
                    .iter()
                    .map(|finding| finding.verdict)
                    .collect::<Vec<_>>()
            };
            if text.len() < 8_000 && verdicts(&findings("<stdin>", &text)) != verdicts(&found) {
                failures += &format!("\n{format:?} {normalization}: differs on standard input");
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

fn with_rows(forms: impl IntoIterator<Item = Form>) -> Vec<Content> {
    forms
        .into_iter()
        .flat_map(|form| [Content::Element(form.clone()), Content::Assembled(form)])
        .collect()
}

fn default_forms(test_degree: usize, degree: usize) -> impl Iterator<Item = Form> {
    DEFAULT_FORMS
        .into_iter()
        .map(move |(_, evaluation, orders)| {
            Form::petrov_galerkin(evaluation, test_degree, degree, orders).unwrap()
        })
}

#[test]
fn the_default_tables_with_their_rows_shape_functions_and_knot_values() {
    check(&with_rows(default_forms(1, 1)));
    for degree in [2, 5] {
        let mut contents = vec![Content::ShapeFunctions(degree), Content::KnotValues(degree)];
        contents.extend(with_rows(default_forms(degree, degree)));
        check(&contents);
    }
}

#[test]
fn rectangular_and_subdomain_tables() {
    for (test_degree, degree) in [(0, 4), (2, 3), (3, 1)] {
        check(&with_rows(default_forms(test_degree, degree)));
    }
}

#[test]
fn forms_of_one_to_five_factors() {
    check(&[0, 2].map(|order| Form::integral(4, &[order]).unwrap().into()));
    let orders: [&[usize]; 2] = [&[0, 1, 0, 2], &[0, 0, 0, 0, 1]];
    let forms = orders
        .iter()
        .map(|orders| Form::integral(2, orders).unwrap());
    check(&with_rows(
        forms.chain([Form::jump(3, &[0, 1, 3]).unwrap()]),
    ));
}

#[test]
fn high_degrees_whose_integers_outgrow_a_double() {
    check(&[
        Form::petrov_galerkin(Evaluation::Integral, 1, 10, &[0, 0, 1])
            .unwrap()
            .into(),
    ]);
    check(&[
        Content::KnotValues(30),
        Form::petrov_galerkin(Evaluation::Integral, 2, 30, &[1, 9])
            .unwrap()
            .into(),
    ]);
    for degree in [12, 18] {
        let mut contents = vec![Content::ShapeFunctions(degree), Content::KnotValues(degree)];
        contents.extend(with_rows([Form::integral(degree, &[2, 9]).unwrap()]));
        check(&contents);
    }
}

#[test]
fn legendre_matrices() {
    for degree in [5, 6, 12] {
        check(&LegendreMatrix::ALL.map(|matrix| Content::Legendre(matrix, degree)));
    }
}

#[test]
fn midpoint_values_extraction_matrices_and_kernels() {
    for degree in [2, 3, 6] {
        check(
            &[
                Content::MidpointValues,
                Content::Extraction,
                Content::Kernel,
            ]
            .map(|of| of(degree)),
        );
    }
}

/// Every kind of table on some elements.
fn on(degree: usize, test_degree: usize, elements: impl Iterator<Item = Element>) -> Vec<Content> {
    let bases = [
        Content::ShapeFunctions,
        Content::KnotValues,
        Content::MidpointValues,
        Content::Extraction,
    ];
    let mut uniform: Vec<Content> = bases.map(|of| of(degree)).into();
    uniform.extend(default_forms(test_degree, degree).map(Content::Element));
    let each = |element: Element| -> Vec<Content> {
        uniform
            .iter()
            .filter_map(|content| content.on(element.clone()))
            .collect()
    };
    elements.flat_map(each).collect()
}

#[test]
fn clamped_elements_and_bernstein_polynomials() {
    for degree in [2, 4] {
        check(&on(degree, degree, Element::clamped_end(degree)));
        let mut contents = on(degree, degree, [Element::bernstein()].into_iter());
        // The identity matrix is too little to recognize.
        contents.retain(|content| !matches!(content, Content::ExtractionOn(..)));
        check(&contents);
    }
}

#[test]
fn tables_on_given_knots() {
    for (knots, test_degree, degree) in [
        ("0,0,0,1,3/2,4,4,4", 2, 2),
        ("-1,-1,-1,-1,0.3,0.3,1.25,2,2,2,2", 2, 3),
        ("0,1,3,4,7,8,10,15,16", 3, 3),
    ] {
        let basis = Basis::new(knots.parse().unwrap(), degree).unwrap();
        check(&on(degree, test_degree, basis.elements()));
        let global =
            default_forms(test_degree, degree).map(|form| Content::Global(form, basis.clone()));
        check(&global.collect::<Vec<_>>());
    }
}
