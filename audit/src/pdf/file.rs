//! Opens a file and decodes its streams. The parser inflates without bound, so each stream is
//! measured here before it gets there.

use hayro_syntax::object::{Dict, FromBytes, Name, Stream};
use hayro_syntax::{LoadPdfError, Pdf};
use miniz_oxide::inflate::{self, TINFLStatus};

use super::PdfError;
use super::budget::Budget;
use crate::limits;

/// A stream that cannot be measured is let through if its worst case is within this many times
/// the limit. Real ones inflate a hundred times less than the worst case.
const WORST_CASE_ALLOWANCE: usize = 8;

pub(super) fn open(bytes: &[u8], budget: &Budget) -> Result<Pdf, PdfError> {
    if bytes.len() > limits::PDF_BYTES {
        return Err(PdfError::TooLong);
    }
    // The parser would make what it could of the first part of a file.
    let last = |word: &[u8]| bytes.windows(word.len()).rposition(|other| other == word);
    if last(b"%%EOF") <= last(b"endobj") {
        return Err(PdfError::Damaged);
    }
    measure_structure(bytes, budget)?;
    match Pdf::new(bytes.to_vec()) {
        Ok(pdf) if pdf.pages().is_empty() => Err(PdfError::Damaged),
        Ok(pdf) => Ok(pdf),
        Err(LoadPdfError::Decryption(_)) => Err(PdfError::Encrypted),
        Err(LoadPdfError::Invalid) => Err(PdfError::Damaged),
    }
}

/// The content of a stream, or `None` if it is corrupt.
pub(super) fn decode(stream: &Stream, budget: &Budget) -> Result<Option<Vec<u8>>, PdfError> {
    let (raw, filters) = (stream.raw_data(), filters(stream.dict()));
    if is_deflated(&filters) && !raw.is_empty() {
        let inflated = inflated(&raw, budget)?;
        // The parameters are those of a predictor, which the parser undoes.
        if inflated.is_none() || !stream.dict().contains_key("DecodeParms") {
            return Ok(inflated);
        }
    } else {
        check_worst_case(&raw, &filters)?;
    }
    let decoded = stream.decoded().ok().map(Vec::from);
    let length = decoded.as_ref().map_or(0, Vec::len);
    if length > limits::PDF_STREAM_BYTES {
        return Err(PdfError::StreamTooLong);
    }
    budget.take_bytes(length)?;
    Ok(decoded)
}

/// Measures the object streams and cross-reference streams, which the parser inflates by itself.
fn measure_structure(bytes: &[u8], budget: &Budget) -> Result<(), PdfError> {
    let mut rest = bytes;
    while let Some(keyword) = find(rest, b"stream") {
        let (before, after) = (&rest[..keyword], &rest[keyword + b"stream".len()..]);
        rest = after;
        let object = before.windows(3).rposition(|word| word == b"obj");
        let dictionary = object
            .filter(|_| !before.ends_with(b"end"))
            .and_then(|at| Dict::from_bytes(before[at + 3..].trim_ascii_start()));
        let Some(dictionary) =
            dictionary.filter(|entries| entries.contains_key("First") || entries.contains_key("W"))
        else {
            continue;
        };
        let raw;
        (raw, rest) = after.split_at(find(after, b"endstream").unwrap_or(after.len()));
        let (raw, filters) = (raw.trim_ascii_start(), filters(&dictionary));
        // An encrypted stream does not inflate as it stands.
        if !is_deflated(&filters) || inflated(raw, budget)?.is_none() {
            check_worst_case(raw, &filters)?;
        }
    }
    Ok(())
}

/// Where `word` first occurs.
pub(super) fn find(bytes: &[u8], word: &[u8]) -> Option<usize> {
    let mut starts = 0..bytes.len();
    starts.find(|&at| bytes[at] == word[0] && bytes[at..].starts_with(word))
}

fn filters<'a>(dictionary: &Dict<'a>) -> Vec<Name<'a>> {
    let key = if dictionary.contains_key("F") {
        "F"
    } else {
        "Filter"
    };
    let one = dictionary.get::<Name>(key).map(|name| vec![name]);
    one.or_else(|| dictionary.get(key)).unwrap_or_default()
}

fn is_deflated(filters: &[Name]) -> bool {
    matches!(filters, [only] if matches!(only.as_str(), "FlateDecode" | "Fl"))
}

/// Inflates zlib data. A wrong checksum makes it corrupt, and a missing one does not.
fn inflated(raw: &[u8], budget: &Budget) -> Result<Option<Vec<u8>>, PdfError> {
    let limit = limits::PDF_STREAM_BYTES;
    let result = inflate::decompress_to_vec_zlib_with_limit(raw, limit).or_else(|error| {
        match (error.status, raw.get(2..)) {
            (TINFLStatus::FailedCannotMakeProgress, Some(body)) => {
                inflate::decompress_to_vec_with_limit(body, limit)
            }
            _ => Err(error),
        }
    });
    match result {
        Ok(data) => budget.take_bytes(data.len()).map(|()| Some(data)),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(PdfError::StreamTooLong),
        Err(error) => budget.take_bytes(error.output.len()).map(|()| None),
    }
}

/// Refuses data that these filters could make far longer than the limit.
fn check_worst_case(raw: &[u8], filters: &[Name]) -> Result<(), PdfError> {
    let mut length = raw.len();
    for (stage, filter) in filters.iter().enumerate() {
        length = match filter.as_str() {
            "ASCIIHexDecode" | "AHx" | "Crypt" => length,
            // Only `z` grows: it is four zeros.
            "ASCII85Decode" | "A85" if stage == 0 => {
                length + 3 * raw.iter().filter(|&&byte| byte == b'z').count()
            }
            // Two bits can repeat 258 bytes.
            "FlateDecode" | "Fl" => length.saturating_mul(1032),
            // LZW grows most: twelve bits can repeat 4096 bytes.
            _ => length.saturating_mul(2731),
        };
    }
    if length > WORST_CASE_ALLOWANCE * limits::PDF_STREAM_BYTES {
        return Err(PdfError::StreamTooLong);
    }
    Ok(())
}
