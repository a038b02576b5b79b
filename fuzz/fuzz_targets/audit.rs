//! Any text, in any language, is audited without a panic, and each finding is consistent.

#![no_main]

use knotwave_audit::{Hints, Language, Verdict, audit};

const EXTENSIONS: [&str; 13] = [
    "tex", "md", "txt", "csv", "json", "py", "m", "f90", "c", "rs", "jl", "wl", "R",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The first byte picks the language, so a sample is seeded by putting one byte before it.
    let Some((&choice, rest)) = bytes.split_first() else {
        return;
    };
    let text = String::from_utf8_lossy(rest);
    let name = format!(
        "file.{}",
        EXTENSIONS[usize::from(choice) % EXTENSIONS.len()]
    );
    let findings = audit(&text, Language::of(&name, &text), &Hints::default()).unwrap();
    let lines = 1..=1 + text.matches('\n').count();
    for finding in findings {
        assert!(lines.contains(&finding.line));
        assert!(
            finding
                .wrong
                .iter()
                .all(|entry| lines.contains(&entry.line))
        );
        let explained = !finding.wrong.is_empty() || finding.prefactor.is_some();
        assert_eq!(finding.verdict == Verdict::Wrong, explained);
    }
});
