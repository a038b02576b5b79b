//! Writes the tables that `src/main.rs` includes.

use knotwave_codegen::{Basis, Content, Document, Form, Format, Normalization};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = Document::new(Normalization::Integer);
    document.add("MASS", Form::integral(5, &[0, 0])?)?;
    let basis = Basis::new("0, 0, 0.5, 2, 2".parse()?, 1)?;
    document.add(
        "STIFFNESS",
        Content::Global(Form::integral(1, &[1, 1])?, basis),
    )?;
    let path = std::path::Path::new(&std::env::var("OUT_DIR")?).join("tables.rs");
    std::fs::write(path, document.render(Format::Rust))?;
    Ok(())
}
