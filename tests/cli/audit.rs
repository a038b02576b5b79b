//! `knotwave audit`: its report, its JSON, its exit status, and files as people save them.

use serde_json::json;

use crate::support::{Scratch, knotwave, repository};

const SWAPPED: &str = "A mass matrix:\n\
    \\[ A_{jk} = \\int_0^h Q_j Q_k \\, dx = \\frac{h}{30} \\begin{pmatrix}\n\
    6 & 13 & 1 \\\\\n13 & 45 & 13 \\\\\n1 & 13 & 6 \\end{pmatrix} \\]\n";

const RIGHT: &str = "B = [-3 2 1; -8 0 8; -1 -2 3] / 6;\n";

#[test]
fn a_wrong_entry_is_reported_with_its_line_its_slip_and_the_corrected_table() {
    let scratch = Scratch::new();
    scratch.write("p.tex", SWAPPED);
    let report = scratch.run(&["audit", "p.tex"]).exits(1).stdout;
    assert!(
        report.starts_with("p.tex:2: wrong: A: ∫ φi φj, degree 2"),
        "{report}"
    );
    assert!(report.contains("line 4, entry (2,2): printed 45, exact 54 (swapped digits)"));
    assert!(report.contains("13 & 54 & 13 \\\\"));

    let json = scratch.run(&["audit", "--json", "p.tex"]).exits(1).json();
    let expected = json!({
        "file": "p.tex", "line": 2, "name": "A", "kind": "element", "verdict": "wrong",
        "degree": 2, "derivatives": [0, 0],
        "wrong": [{"index": [2, 2], "line": 4, "term": null, "printed": "45", "exact": "54", "slip": "swapped-digits"}],
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&json["findings"][0][field], value, "{field}");
    }
}

#[test]
fn the_example_in_the_manual_is_what_the_command_prints() {
    let manual = std::fs::read_to_string(repository("docs/audit.md")).unwrap();
    let block = |label: &str| {
        manual
            .split(label)
            .nth(1)
            .unwrap()
            .split("```")
            .next()
            .unwrap()
    };
    let scratch = Scratch::new();
    scratch.write("paper.tex", block("```latex\n"));
    assert_eq!(
        scratch.run(&["audit", "paper.tex"]).exits(1).stdout,
        block("```text\n")
    );
}

#[test]
fn the_output_of_matrices_audits_as_exact_on_standard_input() {
    for format in [
        "text",
        "json",
        "latex",
        "rust",
        "c",
        "fortran",
        "python",
        "matlab",
        "julia",
        "mathematica",
    ] {
        let tables = knotwave(&[
            "matrices",
            "--degree",
            "4",
            "--assembled",
            "--shape-functions",
            "--knot-values",
            "--format",
            format,
        ]);
        let json = Scratch::new()
            .pipe(&["audit", "--json", "-"], tables.exits(0).stdout)
            .exits(0)
            .json();
        let findings = json["findings"].as_array().unwrap();
        assert!(findings.len() >= 14, "{format}");
        assert!(
            findings
                .iter()
                .all(|finding| finding["verdict"] == "exact" && finding["degree"] == 4),
            "{format}: {json}"
        );
    }
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_findings() {
    let text = "Steifigkeit für p = 3;;;\n\n0,0500;0,0583;–0,1000;–0,0083\n0,0583;0,2833;–0,2417;–0,1000\n\
                –0,1000;–0,2471;0,2833;0,0583\n–0,0083;\u{a0}–0,1000;0,0583;0,0500\n";
    let windows = text.replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{windows}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let legacy = encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned();
    let scratch = Scratch::new();
    for bytes in [
        text.into(),
        format!("\u{feff}{windows}").into_bytes(),
        utf16,
        legacy,
    ] {
        scratch.write("k.csv", bytes);
        let json = scratch.run(&["audit", "--json", "k.csv"]).exits(1).json();
        let wrong = &json["findings"][0]["wrong"];
        assert_eq!(
            (&wrong[0]["line"], &wrong[0]["exact"]),
            (&json!(5), &json!("-0.2417"))
        );
        assert!(wrong[1].is_null());
    }
}

#[test]
fn a_file_with_no_table_says_what_is_understood() {
    let run = Scratch::new().pipe(&["audit", "--json", "-"], "Only words.\n");
    let run = run.exits(0).says("no table found in <stdin>").says("LaTeX");
    assert_eq!(run.json(), json!({"findings": []}));
}

#[test]
fn a_file_that_cannot_be_read_does_not_lose_the_findings_of_the_others() {
    let scratch = Scratch::new();
    scratch.write("paper.pdf", b"%PDF-1.7\n\x00\x01");
    scratch.write("b.m", RIGHT);
    let run = scratch
        .run(&["audit", "paper.pdf", "b.m", "missing.tex"])
        .exits(2);
    let run = run
        .says("paper.pdf: the PDF is damaged")
        .says("LaTeX source")
        .says("cannot read missing.tex");
    assert!(run.stdout.starts_with("b.m:1: exact: B"));
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let scratch = Scratch::new();
    let file = std::fs::File::create(scratch.path("big.csv")).unwrap();
    file.set_len(knotwave_audit::limits::BYTES as u64 + 1)
        .unwrap();
    scratch
        .run(&["audit", "big.csv"])
        .exits(2)
        .says("larger than the limit of");
}

#[test]
fn hints_are_used_and_checked() {
    let scratch = Scratch::new();
    scratch.write("r.m", "r = [1 26 66 26 1] / 120;");
    let json = scratch
        .run(&["audit", "--json", "--degree", "4", "--form", "0,0", "r.m"])
        .exits(0)
        .json();
    assert_eq!(json["findings"][0]["degrees"], json!([0, 4]));
    scratch
        .run(&["audit", "--degree", "31", "r.m"])
        .exits(2)
        .says("--degree");
    scratch
        .run(&["audit", "--form", "0,x", "r.m"])
        .exits(2)
        .says("such as 0,1");
}
