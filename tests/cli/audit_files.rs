//! `knotwave audit` on PDF files, folders, and manuscripts of several files.

use serde_json::{Value, json};

use crate::support::{Scratch, repository};

const RIGHT: &str = "B = [-3 2 1; -8 0 8; -1 -2 3] / 6;\n";
const WRONG: &str = "\\[ A = \\frac{h}{30} \\begin{pmatrix} 6 & 13 & 1 \\\\\n13 & 45 & 13 \\\\ 1 & 13 & 6 \\end{pmatrix} \\]\n";
const UNRELATED: &str = "P = [17 40 23; 91 7 55; 38 64 12];\n";

fn pdf(name: &str) -> Vec<u8> {
    std::fs::read(repository("audit/tests/pdf/fixtures").join(name)).unwrap()
}

fn scratch_with(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    files
        .iter()
        .for_each(|(name, text)| scratch.write(name, text));
    scratch
}

/// The `file:line` of each finding.
fn places(json: &Value) -> Vec<String> {
    let place =
        |finding: &Value| format!("{}:{}", finding["file"].as_str().unwrap(), finding["line"]);
    json["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(place)
        .collect()
}

#[test]
fn a_pdf_is_known_by_its_signature_and_reported_by_page() {
    let scratch = Scratch::new();
    scratch.write("download", pdf("two-columns.pdf"));
    let report = scratch.run(&["audit", "download"]).exits(1).stdout;
    assert!(
        report.starts_with("download: page 1: wrong: A: ∫ φi φj, degree 3"),
        "{report}"
    );
    assert!(report.contains("page 1, entry (2,3): printed 393, exact 933"));
    assert!(report.contains("download: page 2: exact: B"));

    let json = scratch
        .pipe(&["audit", "--json", "-"], pdf("two-columns.pdf"))
        .exits(1)
        .json();
    assert_eq!(json["findings"][2]["page"], 2);
    let line = json["findings"][0]["wrong"][0]["line"].as_u64().unwrap() as usize;
    let transcript = scratch
        .run(&["audit", "--transcript", "download"])
        .exits(0)
        .stdout;
    assert_eq!(
        transcript.lines().nth(line - 1),
        Some("129 & 1188 & 393 & 60 \\\\")
    );
}

#[test]
fn a_pdf_that_cannot_be_read_says_why_and_what_to_do() {
    let run = Scratch::new().pipe(&["audit", "-"], pdf("password.pdf"));
    run.exits(2)
        .says("<stdin>: the PDF is encrypted")
        .says("without the password");
    let run = Scratch::new().pipe(&["audit", "--transcript", "-"], RIGHT);
    run.exits(2).says("<stdin> is not a PDF");
}

#[test]
fn a_folder_is_read_in_order_without_what_is_ignored_hidden_or_binary() {
    let scratch = scratch_with(&[
        ("code/.gitignore", "build/\n*.bak\n"),
        ("code/z.m", RIGHT),
        ("code/a/b.m", RIGHT),
        ("code/README", "Only words.\n"),
        ("code/build/w.tex", WRONG),
        ("code/a/w.bak", WRONG),
        ("code/.hidden/w.tex", WRONG),
    ]);
    scratch.write("code/program", b"\x7fELF\x02\x01\x01\0\0\0\0");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", scratch.path("code/a/loop")).unwrap();
    let json = scratch
        .run(&["audit", "--json", "code", "code/z.m"])
        .exits(0)
        .json();
    assert_eq!(places(&json), ["code/a/b.m:1", "code/z.m:1"]);
    let run = scratch.run(&["audit", "code"]).exits(0);
    assert!(
        run.stdout.ends_with("2 tables: 2 exact\n3 files read\n"),
        "{run:?}"
    );
    assert_eq!(run.stderr, "");
    scratch.run(&["audit", "code/build/w.tex"]).exits(1);
}

#[test]
fn rules_above_a_folder_hold_only_within_a_checkout() {
    let scratch = scratch_with(&[("top/.gitignore", "*.tex\n"), ("top/paper/w.tex", WRONG)]);
    scratch.run(&["audit", "top/paper"]).exits(1);
    scratch.write("top/.git/HEAD", "");
    scratch.run(&["audit", "top/paper"]).exits(0);
}

#[test]
fn a_bad_file_in_a_folder_is_named_and_does_not_lose_the_rest() {
    let scratch = scratch_with(&[("all/a.pdf", "%PDF-1.7\n"), ("all/c.m", RIGHT)]);
    scratch.write(
        "all/b.csv",
        "1,2\n".repeat(knotwave_audit::limits::BYTES / 4 + 1),
    );
    let run = scratch.run(&["audit", "all"]).exits(2);
    let run = run
        .says("a.pdf: the PDF is damaged")
        .says("b.csv is larger than the limit");
    assert!(
        run.stdout.contains("c.m:1: exact") && run.stdout.ends_with("1 file read, 2 not read\n"),
        "{run:?}"
    );
}

#[test]
fn unidentified_arrays_are_counted_unless_their_file_has_splines_or_all_are_asked_for() {
    let scratch = scratch_with(&[
        ("all/other.m", UNRELATED),
        ("all/splines.m", &format!("{RIGHT}{UNRELATED}")),
    ]);
    let report = scratch.run(&["audit", "all"]).exits(0).stdout;
    assert!(
        report.contains("splines.m:2: unidentified") && !report.contains("other.m"),
        "{report}"
    );
    assert!(report.contains("3 tables: 1 exact, 2 unidentified (1 not listed: add --all)"));
    assert!(
        scratch
            .run(&["audit", "--all", "all"])
            .stdout
            .contains("other.m:1: unidentified")
    );
    assert_eq!(
        places(&scratch.run(&["audit", "--json", "all"]).json()).len(),
        3
    );
}

#[test]
fn a_named_file_says_why_its_table_cannot_be_read() {
    let scratch = scratch_with(&[("paper/a.tex", &WRONG.replace("45", "5?"))]);
    assert!(
        scratch
            .run(&["audit", "paper/a.tex"])
            .stdout
            .contains("a cell on line 2")
    );
    assert!(!scratch.run(&["audit", "paper"]).stdout.contains("a cell"));
}

#[test]
fn included_files_share_definitions_and_keep_their_own_lines() {
    let scratch = scratch_with(&[
        (
            "p/main.tex",
            "\\input{macros}\n\\include{parts/one}\nAnd \\input parts/two.tex then\n\\[ C = \\frac{h}{30} \\mat{\n\\input{rows}} \\]\n",
        ),
        (
            "p/macros.tex",
            "\\newcommand{\\mat}[1]{\\begin{pmatrix}#1\\end{pmatrix}}\n\n$B_{ij} = \\int_0^h Q_i' Q_j dx$ % last",
        ),
        (
            "p/parts/one.tex",
            "Text.\n\\[ B = \\frac16 \\mat{-3 & 2 & 1 \\\\ -8 & 0 & 8 \\\\ -1 & -2 & 3} \\]\n\\subfile{deep}\n",
        ),
        ("p/parts/deep.tex", WRONG),
        (
            "p/parts/two.tex",
            &format!("\n\n{}", WRONG.replace("45", "5?")),
        ),
        (
            "p/rows.tex",
            "6 & 13 & 1 \\\\\n13 & 54 & 13 \\\\\n1 & 31 & 6\n",
        ),
    ]);
    let expected = [
        "p/parts/one.tex:2",
        "p/parts/deep.tex:1",
        "p/parts/two.tex:3",
        "p/main.tex:4",
    ];
    for paths in [
        &["p/main.tex"][..],
        &["p"],
        &["p/parts/deep.tex", "p/main.tex"],
    ] {
        let run = scratch
            .run(&[&["audit", "--json"], paths].concat())
            .exits(1);
        assert_eq!(places(&run.json()), expected, "{paths:?}");
        assert!(!run.stderr.contains("warning"), "{run:?}");
    }
    let findings = &scratch.run(&["audit", "--json", "p/main.tex"]).json()["findings"];
    let place = |part: &Value| json!([part["file"], part["line"]]);
    assert_eq!(place(&findings[0]["stated"]), json!(["p/macros.tex", 3]));
    assert_eq!(place(&findings[1]["wrong"][0]), json!([null, 2]));
    assert_eq!(place(&findings[3]["wrong"][0]), json!(["p/rows.tex", 3]));
    let report = scratch.run(&["audit", "p/main.tex"]).stdout;
    for words in [
        "line 3 of p/macros.tex defines it as",
        "a cell on line 4 ",
        "line 3 of p/rows.tex, entry (3,2)",
    ] {
        assert!(report.contains(words), "{report}");
    }
}

#[test]
fn a_file_that_two_manuscripts_include_is_reported_once() {
    let scratch = scratch_with(&[
        ("p/a.tex", "\\input{w}"),
        ("p/b.tex", "\\input{w}\\input{w}"),
        ("p/w.tex", WRONG),
    ]);
    assert_eq!(
        places(&scratch.run(&["audit", "--json", "p"]).exits(1).json()),
        ["p/w.tex:1"]
    );
}

#[test]
fn what_is_not_typeset_is_not_included() {
    let main = "% \\input{w}\n\\iffalse \\input{w} \\fi \\verb|\\input{w}| \\\\input{w} \\includegraphics{w}\n\
                \\begin{verbatim}\n\\input{w}\n\\end{verbatim} \\newcommand{\\get}[1]{\\input{#1}}\n";
    let scratch = scratch_with(&[
        ("main.tex", main),
        ("w.tex", WRONG),
        ("other.tex", "5\\% \\input{w}"),
    ]);
    let run = scratch.run(&["audit", "main.tex"]).exits(0);
    assert!(!run.stderr.contains("not included"), "{run:?}");
    scratch.run(&["audit", "other.tex"]).exits(1);
}

#[test]
fn files_that_are_outside_missing_or_circular_are_warned_of() {
    let scratch = scratch_with(&[("w.tex", WRONG), ("p/loop.tex", "\n\\input{main}")]);
    let outside = scratch.path("w").display().to_string();
    scratch.write(
        "p/main.tex",
        format!(
            "\\input{{../w}}\n\\input{{{outside}}}\n\\input{{gone}}\n\\input{{loop}}\\input{{link}}"
        ),
    );
    #[cfg(unix)]
    std::os::unix::fs::symlink("../w.tex", scratch.path("p/link.tex")).unwrap();
    let run = scratch.run(&["audit", "p/main.tex"]).exits(0);
    let run = run
        .says("`../w` is not included: it is outside the manuscript's folder\n  --> p/main.tex:1")
        .says("outside the manuscript's folder\n  --> p/main.tex:2")
        .says("`gone` is not included: there is no such file\n  --> p/main.tex:3")
        .says("`main` is not included: it would include itself\n  --> p/loop.tex:2");
    if cfg!(unix) {
        run.says("`link` is not included: it is outside");
    }
}

#[test]
fn the_limit_on_size_covers_the_included_files() {
    let half = "%\n".repeat(knotwave_audit::limits::BYTES / 4 + 1);
    let scratch = scratch_with(&[
        ("main.tex", "\\input{a}\\input{b}"),
        ("a.tex", &half),
        ("b.tex", &half),
    ]);
    scratch
        .run(&["audit", "main.tex"])
        .exits(2)
        .says("with the files that it includes");
}

#[test]
fn a_stray_nul_does_not_make_a_file_binary() {
    let run = Scratch::new().pipe(
        &["audit", "-"],
        "% A mass matrix.\r\nq = 1;\0\r\nG = [6 13 1; 13 54 13; 1 13 6]/120;\r\n",
    );
    assert!(
        run.exits(0)
            .stdout
            .starts_with("<stdin>:3: exact: G: ∫ φi φj, degree 2")
    );
}
