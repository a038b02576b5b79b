//! Files that are damaged, encrypted or past a limit.

use knotwave_audit::{Hints, PdfError, audit_pdf, limits};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{deflated, file, fixture, page, right_equation, show, stream};

fn refusal(pdf: &[u8]) -> PdfError {
    audit_pdf(pdf, &Hints::default()).unwrap_err()
}

#[test]
fn a_file_that_needs_a_password_is_refused() {
    assert_eq!(refusal(&fixture("password.pdf")), PdfError::Encrypted);
}

#[test]
fn a_file_that_is_cut_short_is_damaged() {
    assert_eq!(
        refusal(&fixture("two-columns.pdf")[..30_000]),
        PdfError::Damaged
    );
    assert_eq!(refusal(b"%PDF-1.7\n"), PdfError::Damaged);
}

#[test]
fn a_page_whose_operators_cannot_be_parsed_is_damaged() {
    let content = right_equation().replace("(183) Tj", "(183 Tj");
    assert_eq!(refusal(&page(&content)), PdfError::DamagedPage(1));
}

#[test]
fn a_digit_that_changed_in_transit_fails_its_checksum() {
    let mut stored = miniz_oxide::deflate::compress_to_vec_zlib(right_equation().as_bytes(), 0);
    let pdf = |data: &[u8]| {
        file(
            &[stream("", ""), stream("/Filter /FlateDecode", data)],
            b"null",
        )
    };
    assert!(audit_pdf(&pdf(&stored), &Hints::default()).is_ok());
    let at = stored
        .windows(5)
        .position(|entry| entry == b"(183)")
        .unwrap();
    stored[at + 2] = b'3';
    assert_eq!(refusal(&pdf(&stored)), PdfError::DamagedPage(2));
}

#[test]
fn a_stream_that_inflates_past_the_limit_is_refused() {
    let long = deflated(&vec![b' '; limits::PDF_STREAM_BYTES + 1]);
    let text = [stream("", right_equation())];
    for pdf in [
        file(&[stream("/Filter /FlateDecode", &long)], b"null"),
        file(
            &[stream(
                "/Filter [/FlateDecode /FlateDecode]",
                deflated(&long),
            )],
            b"null",
        ),
        file(
            &text,
            &stream("/Type /ObjStm /N 1 /First 4 /Filter /FlateDecode", &long),
        ),
    ] {
        assert_eq!(refusal(&pdf), PdfError::StreamTooLong);
    }
}

#[test]
fn a_form_that_draws_itself_is_refused() {
    let form = stream("/Subtype /Form /BBox [0 0 9 9]", "/X Do");
    assert_eq!(
        refusal(&file(&[stream("", "/X Do")], &form)),
        PdfError::TooDeep(1)
    );
}

#[test]
fn a_form_counts_each_time_that_it_is_drawn() {
    let length = 1 << 20;
    let form = stream(
        "/Subtype /Form /BBox [0 0 9 9]",
        format!("%{}", " ".repeat(length)),
    );
    let content = "/X Do\n".repeat(limits::PDF_TOTAL_BYTES / length + 1);
    assert_eq!(
        refusal(&file(&[stream("", content)], &form)),
        PdfError::StreamsTooLong
    );
}

#[test]
fn a_page_with_too_many_glyphs_is_refused() {
    let content = show('T', 0.0, 0.0, &"x".repeat(limits::PDF_PAGE_GLYPHS + 1));
    assert_eq!(refusal(&page(&content)), PdfError::TooManyGlyphs(1));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_damage_makes_the_audit_panic(changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..8)) {
        for mut pdf in [page(&right_equation()), fixture("columns.pdf")] {
            for (place, byte) in &changes {
                *place.get_mut(&mut pdf) = *byte;
            }
            for finding in audit_pdf(&pdf, &Hints::default()).unwrap_or_default() {
                prop_assert_eq!(finding.page, Some(1));
            }
        }
    }
}
