//! Pages as other programs draw them. What is not understood must not get a right table accused.

use knotwave_audit::{Hints, PdfError, Transcript, Verdict, audit_pdf};

use crate::support::{equation, file, findings, page, right_equation, show, stream};

const IMAGE: &str =
    "/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8";
const SCAN: &str = "q 600 0 0 800 0 0 cm /X Do Q\n";

fn verdicts(content: &str) -> Vec<Verdict> {
    findings(&page(content))
        .iter()
        .map(|finding| finding.verdict)
        .collect()
}

#[test]
fn the_standard_fonts_are_read_without_being_embedded() {
    let transcript = Transcript::of_pdf(&page(&right_equation())).unwrap();
    let opening = "$B = \\frac{1}{20} \\begin{bmatrix}\n-10 & -9 & 18 & 1 \\\\\n-71 & -150";
    assert!(
        transcript.text().starts_with(opening),
        "{}",
        transcript.text()
    );
    assert_eq!(verdicts(&right_equation()), [Verdict::Exact]);
    assert_eq!(verdicts(&equation(|_, _| String::new())), [Verdict::Wrong]);
}

#[test]
fn a_sign_that_is_not_understood_makes_its_cell_unreadable() {
    let signs: [&dyn Fn(f32, f32) -> String; 4] = [
        &|x, y| show('U', x, y, "*"),
        &|x, y| show('Z', x, y, "-"),
        &|x, y| format!("{x} {} 5 0.5 re f\n", y + 2.3),
        &|x, y| format!("q 5 0 0 4 {x} {y} cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q\n"),
    ];
    for sign in signs {
        assert_eq!(
            verdicts(&equation(sign)),
            [Verdict::Unidentified],
            "{}",
            sign(0.0, 0.0)
        );
    }
}

#[test]
fn cells_that_run_together_are_not_read_as_one_number() {
    let content = right_equation().replace("204 507 Td (183)", "192 507 Td (183)");
    assert_ne!(content, right_equation());
    assert!(!verdicts(&content).contains(&Verdict::Wrong));
}

#[test]
fn a_bracket_with_no_partner_holds_its_rows_in_whatever_order_they_are_drawn() {
    let equation = right_equation();
    let lines: Vec<&str> = equation
        .lines()
        .filter(|line| !line.contains("Tf 250 "))
        .collect();
    let transcript = Transcript::of_pdf(&page(&lines.join("\n"))).unwrap();
    assert!(
        transcript
            .text()
            .ends_with("-1 & -18 & 9 & 10\n\\end{matrix}\\right.$\n"),
        "{}",
        transcript.text()
    );
    assert_eq!(verdicts(&lines.join("\n")), [Verdict::Exact]);
}

#[test]
fn the_borders_of_cells_are_not_fraction_bars() {
    let mut content = String::new();
    for (at, entry) in [6, 13, 1, 13, 54, 13, 1, 13, 6].into_iter().enumerate() {
        let (x, y) = (
            100.0 + 14.0 * (at % 3) as f32,
            500.0 - 14.0 * (at / 3) as f32,
        );
        content += &format!("{} {} 14 0.5 re f\n", x - 7.0, y - 4.0);
        content += &show(
            'T',
            x - if entry < 10 { 2.5 } else { 5.0 },
            y,
            &entry.to_string(),
        );
    }
    assert_eq!(verdicts(&content), [Verdict::Exact]);
}

#[test]
fn tables_side_by_side_stay_apart() {
    let mut content = String::new();
    for (left, entries) in [
        (100.0, [6, 13, 1, 13, 54, 13, 1, 13, 6]),
        (200.0, [6, 13, 1, 13, 45, 13, 1, 13, 6]),
    ] {
        for (at, entry) in entries.into_iter().enumerate() {
            content += &show(
                'T',
                left + 24.0 * (at % 3) as f32,
                500.0 - 12.0 * (at / 3) as f32,
                &entry.to_string(),
            );
        }
    }
    assert_eq!(verdicts(&content), [Verdict::Exact, Verdict::Wrong]);
}

#[test]
fn a_matrix_that_runs_into_the_next_column_is_read_alone() {
    let mut content = right_equation() + &show('T', 100.0, 100.0, "the end of the first column");
    for line in 0..40 {
        content += &show(
            'T',
            200.0,
            700.0 - 12.0 * line as f32,
            "all 12 lines of the second",
        );
    }
    assert_eq!(verdicts(&content), [Verdict::Exact]);
}

#[test]
fn lines_that_are_drawn_font_by_font_are_put_together() {
    let mut content = String::new();
    for (font, parts) in [
        ('T', &[(121.0, "4")][..]),
        ('I', &[(100.0, "a"), (136.0, "b")]),
        ('S', &[(110.0, "="), (128.0, "-")]),
    ] {
        for y in [500.0, 485.0, 470.0] {
            content.extend(parts.iter().map(|&(x, text)| show(font, x, y, text)));
        }
    }
    let transcript = Transcript::of_pdf(&page(&content)).unwrap();
    assert_eq!(transcript.text(), "$a = 4 - b$\n".repeat(3));
}

#[test]
fn a_fraction_that_is_not_understood_does_not_vanish() {
    let content = right_equation().replace("128.5 502.5 l S", "n");
    let transcript = Transcript::of_pdf(&page(&content)).unwrap();
    let equation = transcript
        .text()
        .lines()
        .find(|line| line.contains("\\begin"))
        .unwrap();
    assert!(equation.contains('\u{fffd}'), "{}", transcript.text());
}

#[test]
fn false_bold_is_read_once() {
    let content = format!("{0} 1 0 0 1 0.3 0.2 cm {0}", right_equation());
    assert_eq!(verdicts(&content), [Verdict::Exact]);
}

#[test]
fn text_that_was_recognized_in_a_scan_is_not_trusted() {
    for content in [
        format!("{SCAN} 3 Tr {}", right_equation()),
        right_equation() + SCAN,
        SCAN.to_owned(),
    ] {
        let pdf = file(&[stream("", content)], &stream(IMAGE, "x"));
        assert_eq!(audit_pdf(&pdf, &Hints::default()), Err(PdfError::Scanned));
    }
}

#[test]
fn a_scanned_page_among_typeset_ones_is_named() {
    let contents = ["", SCAN, &right_equation()].map(|content| stream("", content));
    let transcript = Transcript::of_pdf(&file(&contents, &stream(IMAGE, "x"))).unwrap();
    assert_eq!(transcript.unread_pages(), [2]);
    assert_eq!(
        transcript.audit(&Hints::default()).unwrap()[0].page,
        Some(3)
    );
}

#[test]
fn text_in_unknown_glyphs_is_not_taken_for_a_file_with_no_table() {
    let pdf = page(&show('U', 100.0, 500.0, "*** ****"));
    assert_eq!(
        audit_pdf(&pdf, &Hints::default()),
        Err(PdfError::UnknownFonts)
    );
}
