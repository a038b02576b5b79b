//! The findings as JSON.

use knotwave_audit::Finding;
use serde_json::{Map, Value, json};

use super::document::Document;
use super::origin::{Location, Origin};

pub(super) fn report(documents: &[Document]) -> Value {
    let findings = documents.iter().flat_map(|document| {
        let findings = document.findings.iter();
        findings.map(|finding| located(finding, &document.origin))
    });
    json!({ "findings": findings.collect::<Vec<_>>() })
}

/// A finding with its file, and with each line counted in the file that holds it.
fn located(finding: &Finding, origin: &Origin) -> Map<String, Value> {
    let home = origin.locate(finding.line);
    let mut fields = Map::from_iter([("file".to_owned(), json!(home.file.name))]);
    if let Value::Object(own) = json!(finding) {
        fields.extend(own);
    }
    fields
        .values_mut()
        .for_each(|part| relocate(part, origin, &home));
    fields["line"] = json!(home.line);
    fields["notes"] = origin.notes(finding).collect();
    fields
}

/// Gives a part of a finding its own line, and its file or page if that is not the finding's.
fn relocate(part: &mut Value, origin: &Origin, home: &Location) {
    if let Some(parts) = part.as_array_mut() {
        parts
            .iter_mut()
            .for_each(|part| relocate(part, origin, home));
    } else if let Some(line) = part.get("line").and_then(Value::as_u64) {
        let Location { file, line, page } = origin.locate(line as usize);
        part["line"] = json!(line);
        if file.identity != home.file.identity {
            part["file"] = json!(file.name);
        }
        if page != home.page {
            part["page"] = json!(page);
        }
    }
}
