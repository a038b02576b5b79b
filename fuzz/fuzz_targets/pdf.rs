//! Any bytes are read as a PDF without a panic, and each finding lies in the transcript.

#![no_main]

use knotwave_audit::{Hints, Transcript};

/// One page with the standard fonts `/T`, `/I`, `/S` and `/C`, up to its content.
const PAGE: &str = "%PDF-1.4
1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj
2 0 obj << /Type /Pages /Kids [3 0 R] /Count 1 >> endobj
3 0 obj << /Type /Page /Parent 2 0 R /Contents 4 0 R /Resources << /Font <<
  /T << /BaseFont /Times-Roman >> /I << /BaseFont /Times-Italic >>
  /S << /BaseFont /Symbol >> /C << /BaseFont /Courier >> >> >> >> endobj
4 0 obj";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Bytes that are no PDF are the content of a page, so that most of them reach the layout.
    let head = format!("{PAGE} << /Length {} >> stream\n", bytes.len());
    let end = b"\nendstream endobj\ntrailer << /Root 1 0 R >>\n%%EOF\n";
    let page = [head.as_bytes(), bytes, end].concat();
    let pdf = if knotwave_audit::is_pdf(bytes) {
        bytes
    } else {
        &page
    };
    let Ok(transcript) = Transcript::of_pdf(pdf) else {
        return;
    };
    let lines = 1..=transcript.text().lines().count();
    for finding in transcript.audit(&Hints::default()).unwrap_or_default() {
        assert!(lines.contains(&finding.line));
        assert_eq!(finding.page, Some(transcript.page(finding.line)));
        assert!(transcript.text().get(finding.bytes).is_some());
    }
});
