//! The documents in `cases/`, each followed by the findings that it must give.
//!
//! A document starts at `=== name`. Each `-->` line gives a verdict, kind, degree and derivatives,
//! then the basis unless it is uniform, and `(index) printed>exact` for each wrong entry. Unidentified tables are not listed.

use knotwave_audit::{Basis, Finding, Verdict};

use crate::findings;

const CASES: [&str; 7] = [
    include_str!("../cases/programs.txt"),
    include_str!("../cases/polynomials.txt"),
    include_str!("../cases/knots.txt"),
    include_str!("../cases/latex.txt"),
    include_str!("../cases/code.txt"),
    include_str!("../cases/text.txt"),
    include_str!("../cases/unrelated.txt"),
];

pub struct Case {
    pub name: &'static str,
    pub text: &'static str,
    expected: Vec<&'static str>,
}

pub fn all() -> impl Iterator<Item = Case> {
    CASES
        .iter()
        .flat_map(|file| file.split("=== ").skip(1))
        .map(|case| {
            let (name, rest) = case.split_once('\n').unwrap();
            let mut parts = rest.split("--> ");
            let text = parts.next().unwrap();
            Case {
                name,
                text,
                expected: parts.map(str::trim).collect(),
            }
        })
}

fn summary(finding: &Finding) -> String {
    let list = |numbers: &[usize]| {
        numbers
            .iter()
            .map(usize::to_string)
            .collect::<Vec<_>>()
            .join(",")
    };
    let identity = &finding.identity;
    let jump = if identity.jump { "jump" } else { "" };
    let mut line = format!(
        "{} {} {} {jump}[{}]",
        finding.verdict,
        finding.kind,
        identity.degree.unwrap(),
        list(&identity.derivatives)
    );
    if let Some(basis) = identity.basis.filter(|&basis| basis != Basis::Uniform) {
        line += &format!(" {basis}");
    }
    for entry in &finding.wrong {
        line += &format!(
            " ({}) {}>{}",
            list(&entry.index),
            entry.printed,
            entry.exact
        );
    }
    if let Some(prefactor) = &finding.prefactor {
        line += &format!(" {}>{}", prefactor.printed, prefactor.exact);
    }
    line
}

/// Checks every case after changing its name and text.
fn check(change: impl Fn(&Case) -> (&'static str, String)) {
    let mut failures = String::new();
    for case in all() {
        let (name, text) = change(&case);
        let identified = findings(name, &text)
            .into_iter()
            .filter(|finding| finding.verdict != Verdict::Unidentified);
        let found: Vec<String> = identified.map(|finding| summary(&finding)).collect();
        if found != case.expected {
            failures += &format!(
                "\n{}\n  expected {:?}\n  found    {found:?}",
                case.name, case.expected
            );
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn every_document_gives_its_findings() {
    check(|case| (case.name, case.text.to_owned()));
}

#[test]
fn the_language_is_recognized_without_a_file_name() {
    check(|case| ("<stdin>", case.text.to_owned()));
}

#[test]
fn unicode_minus_signs_and_non_breaking_spaces_change_nothing() {
    check(|case| {
        let signed = (0..10).fold(case.text.to_owned(), |text, digit| {
            text.replace(&format!("-{digit}"), &format!("−{digit}"))
        });
        (
            case.name,
            signed
                .replace(", ", ",\u{a0}")
                .replace("1 ", "1\u{a0}")
                .replace(" = ", "\u{a0}=\u{a0}"),
        )
    });
}

#[test]
fn a_corrected_table_has_no_wrong_entry() {
    for case in all() {
        for finding in findings(case.name, case.text)
            .iter()
            .filter(|finding| finding.verdict == Verdict::Wrong)
        {
            let correction = finding
                .correction
                .as_ref()
                .unwrap_or_else(|| panic!("{}: {finding:?}", case.name));
            let text = [
                &case.text[..finding.bytes.start],
                correction,
                &case.text[finding.bytes.end..],
            ]
            .concat();
            let again = findings(case.name, &text);
            let mended = again
                .iter()
                .find(|other| other.bytes.start == finding.bytes.start);
            let verdict = mended.map(|mended| (mended.verdict, mended.identity.degree));
            let expected = [Verdict::Exact, Verdict::Rounded]
                .map(|verdict| Some((verdict, finding.identity.degree)));
            assert!(
                expected.contains(&verdict),
                "{}: {verdict:?} for\n{correction}",
                case.name
            );
        }
    }
}
