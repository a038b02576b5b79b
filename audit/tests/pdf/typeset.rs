//! A typeset file gives the findings of its source.

use knotwave_audit::{Finding, Hints, Language, Transcript, Verdict, audit};

use crate::support::{findings, fixture};

/// What a finding says of its table, without where it is.
fn gist(finding: &Finding) -> String {
    let wrong = finding
        .wrong
        .iter()
        .map(|entry| (&entry.index, &entry.printed, &entry.exact));
    let prefactor = finding.prefactor.as_ref().map(|prefactor| &prefactor.exact);
    format!(
        "{} {} {:?} {:?} {prefactor:?}",
        finding.verdict,
        finding.kind,
        finding.identity.description,
        wrong.collect::<Vec<_>>()
    )
}

fn gists(findings: &[Finding]) -> Vec<String> {
    findings.iter().map(gist).collect()
}

fn of_source(name: &str) -> Vec<Finding> {
    let text = String::from_utf8(fixture(name)).unwrap();
    audit(&text, Language::of(name, &text), &Hints::default()).unwrap()
}

#[test]
fn every_font_and_engine_gives_the_findings_of_the_latex() {
    let expected = of_source("tables.tex");
    let faults = expected.iter().filter(|finding| finding.verdict.is_fault());
    assert_eq!(
        (expected.len(), faults.count()),
        (13, 8),
        "{:#?}",
        gists(&expected)
    );
    for name in [
        "computer-modern",
        "txfonts",
        "times",
        "palatino",
        "xetex",
        "luatex",
        "bitmaps",
        "dvips-bitmaps",
        "reprinted",
        "turned",
    ] {
        let transcript = Transcript::of_pdf(&fixture(&format!("{name}.pdf"))).unwrap();
        let found = transcript.audit(&Hints::default()).unwrap();
        assert_eq!(
            gists(&found),
            gists(&expected),
            "{name}:\n{}",
            transcript.text()
        );
        let pages: Vec<_> = found.iter().filter_map(|finding| finding.page).collect();
        // The formula for `U` starts on the page before the scheme.
        assert_eq!((pages[0], pages[10] + 1), (1, pages[11]), "{name}");
    }
}

#[test]
fn columns_stay_apart_and_a_matrix_across_them_stays_whole() {
    let expected = of_source("columns.tex");
    assert_eq!(expected.len(), 5);
    assert_eq!(gists(&findings(&fixture("columns.pdf"))), gists(&expected));
}

#[test]
fn a_file_whose_password_is_empty_is_read() {
    assert_eq!(
        findings(&fixture("empty-password.pdf")),
        findings(&fixture("columns.pdf"))
    );
}

#[test]
fn listings_are_audited_as_code() {
    let expected = of_source("listing.py");
    let found = findings(&fixture("listings.pdf"));
    assert_eq!(gists(&found), [gists(&expected), gists(&expected)].concat());
    assert_eq!(
        (found[2].name.as_deref(), found[2].verdict),
        (Some("mass_e"), Verdict::Wrong)
    );
}

#[test]
fn a_slip_among_two_columns_of_prose_is_found_on_its_page() {
    let found = findings(&fixture("two-columns.pdf"));
    let verdicts: Vec<_> = found
        .iter()
        .map(|finding| (finding.page, finding.verdict))
        .collect();
    assert_eq!(
        verdicts,
        [
            (Some(1), Verdict::Wrong),
            (Some(2), Verdict::Exact),
            (Some(2), Verdict::Exact)
        ]
    );
    let [entry] = &found[0].wrong[..] else {
        panic!("{found:?}")
    };
    assert_eq!(
        (&entry.index[..], &*entry.printed, &*entry.exact),
        (&[2, 3][..], "393", "933")
    );
}

#[test]
fn lines_bytes_and_corrections_count_in_the_transcript() {
    for name in ["two-columns.pdf", "listings.pdf"] {
        let transcript = Transcript::of_pdf(&fixture(name)).unwrap();
        let finding = transcript.audit(&Hints::default()).unwrap().remove(0);
        let text = transcript.text();
        assert!(
            text.lines()
                .nth(finding.wrong[0].line - 1)
                .unwrap()
                .contains("393")
        );
        assert_eq!(
            finding.correction,
            Some(text[finding.bytes].replace("393", "933"))
        );
    }
}
