//! The typeset files, and small ones that are written here.

use knotwave_audit::{Finding, Hints, audit_pdf};

pub fn fixture(name: &str) -> Vec<u8> {
    let path = format!("{}/tests/pdf/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

pub fn findings(pdf: &[u8]) -> Vec<Finding> {
    audit_pdf(pdf, &Hints::default()).unwrap()
}

/// A stream object with these entries beside its length.
pub fn stream(entries: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    let head = format!("<< {entries} /Length {} >>\nstream\n", data.len());
    [head.as_bytes(), data, b"\nendstream"].concat()
}

pub fn deflated(data: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(data, 1)
}

/// A file with a page for each content stream, and `other` as object 3, which is the XObject `/X`.
///
/// Its fonts are not embedded: `/T` is Times, `/I` Times Italic and `/S` Symbol. `/U` is Times with
/// a glyph of no known name in the place of `*`.
pub fn file(contents: &[Vec<u8>], other: &[u8]) -> Vec<u8> {
    let font = |name: &str| format!("<< /Type /Font /Subtype /Type1 /BaseFont /{name} >>");
    let resources = format!(
        "<< /Font << /T {} /I {} /S {} /U {} >> /XObject << /X 3 0 R >> >>",
        font("Times-Roman"),
        font("Times-Italic"),
        font("Symbol"),
        font("Times-Roman /Encoding << /Differences [42 /C17] >>"),
    );
    let kids: Vec<String> = (0..contents.len())
        .map(|page| format!("{} 0 R", 4 + 2 * page))
        .collect();
    let pages = format!(
        "<< /Type /Pages /Kids [{}] /Count {} /MediaBox [0 0 600 800] /Resources {resources} >>",
        kids.join(" "),
        kids.len()
    );
    let mut objects = vec![
        b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
        pages.into_bytes(),
        other.to_vec(),
    ];
    for content in contents {
        let page = format!(
            "<< /Type /Page /Parent 2 0 R /Contents {} 0 R >>",
            objects.len() + 2
        );
        objects.extend([page.into_bytes(), content.clone()]);
    }
    let (mut bytes, mut table) = (b"%PDF-1.5\n".to_vec(), "0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(&objects) {
        table += &format!("{:010} 00000 n \n", bytes.len());
        bytes.extend(
            [
                format!("{number} 0 obj\n").as_bytes(),
                object,
                b"\nendobj\n",
            ]
            .concat(),
        );
    }
    let (size, start) = (objects.len() + 1, bytes.len());
    let end = format!(
        "xref\n0 {size}\n{table}trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF\n"
    );
    [bytes, end.into_bytes()].concat()
}

/// A file of one page with this content.
pub fn page(content: &str) -> Vec<u8> {
    file(&[stream("", content)], b"null")
}

/// The operators that show `text` in 10 points of a font.
pub fn show(font: char, x: f32, y: f32, text: &str) -> String {
    format!("BT /{font} 10 Tf {x} {y} Td ({text}) Tj ET\n")
}

/// `B = 1/20` and a cubic matrix between brackets of Symbol's pieces, as an equation editor sets
/// them. `minus` draws the sign of the entry -71 at a given place.
pub fn equation(minus: impl Fn(f32, f32) -> String) -> String {
    const ROWS: [[i32; 4]; 4] = [
        [-10, -9, 18, 1],
        [-71, -150, 183, 38],
        [-38, -183, 150, 71],
        [-1, -18, 9, 10],
    ];
    let mut content = show('I', 100.0, 500.0, "B") + &show('S', 109.0, 500.0, "=");
    content += &(show('T', 120.5, 507.0, "1") + &show('T', 118.0, 493.0, "20"));
    content += "0.5 w 117.5 502.5 m 128.5 502.5 l S\n";
    let pieces = [
        ["\\351", "\\371"],
        ["\\352", "\\372"],
        ["\\352", "\\372"],
        ["\\352", "\\372"],
        ["\\353", "\\373"],
    ];
    for (at, [left, right]) in pieces.into_iter().enumerate() {
        let y = 521.0 - 11.0 * at as f32;
        content += &(show('S', 131.0, y, left) + &show('S', 250.0, y, right));
    }
    // Column by column, which no reader would do.
    for column in 0..4 {
        for (row, entries) in ROWS.iter().enumerate() {
            let (x, y) = (144.0 + 30.0 * column as f32, 521.0 - 14.0 * row as f32);
            content += &match entries[column] {
                -71 => minus(x - 5.5, y),
                ..0 => show('S', x - 5.5, y, "-"),
                _ => String::new(),
            };
            content += &show('T', x, y, &entries[column].abs().to_string());
        }
    }
    content
}

/// The equation with nothing wrong.
pub fn right_equation() -> String {
    equation(|x, y| show('S', x, y, "-"))
}
