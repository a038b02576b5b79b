//! Knots as people type them.

use super::KnotError;
use crate::{Integer, Rational, limits};

/// The list alone: no comments, name, quotes or brackets, an ASCII minus, and no space within a fraction.
pub(super) fn plain(text: &str) -> String {
    let lines = text.lines().map(without_comment);
    let text = lines.collect::<Vec<_>>().join(" ");
    let list = text.split_once('=').filter(|(name, _)| is_name(name));
    let list = list.map_or(text.as_str(), |(_, list)| list);
    let list = list
        .trim_start_matches(|c: char| c.is_whitespace() || "[({'\"".contains(c))
        .trim_end_matches(|c: char| c.is_whitespace() || "])},;'\"".contains(c))
        .replace(['−', '–'], "-")
        .replace('"', "");
    list.split('/').map(str::trim).collect::<Vec<_>>().join("/")
}

/// A spreadsheet's `#REF!` or `#N/A` is no comment, but a knot that is missing.
fn without_comment(line: &str) -> &str {
    const ERRORS: [&str; 7] = ["N/A", "REF!", "DIV/0!", "VALUE!", "NUM!", "NAME?", "NULL!"];
    let parts = line.split_once('#');
    let comment = parts.filter(|(_, after)| !ERRORS.iter().any(|error| after.starts_with(error)));
    comment.map_or(line, |(before, _)| before)
}

fn is_name(text: &str) -> bool {
    let is_letter = |c: char| c.is_alphabetic() || c == '_';
    text.trim().chars().all(is_letter)
}

/// The value and the spelling of each knot in a [`plain`] list.
pub(super) fn knots(list: &str) -> impl Iterator<Item = Result<(Rational, String), KnotError>> {
    // Between semicolons, `0,5` may be a half, and is not taken for two knots.
    let separator = if list.contains(';') { ';' } else { ',' };
    let words = list.split_terminator(separator).flat_map(|field| {
        let missing = field.trim().is_empty().then_some("");
        field.split_whitespace().chain(missing)
    });
    words.enumerate().map(|(index, word)| {
        let knot = word.to_owned();
        match fraction(word) {
            Ok(value) => Ok((value, knot)),
            Err(Fault::Unreadable) => Err(KnotError::Unreadable { index, knot }),
            Err(Fault::ZeroDenominator) => Err(KnotError::ZeroDenominator { index, knot }),
            Err(Fault::TooLong) => Err(KnotError::TooLong { index, knot }),
        }
    })
}

enum Fault {
    Unreadable,
    ZeroDenominator,
    TooLong,
}

/// A decimal, or the quotient of two. Julia writes that with `//`.
fn fraction(word: &str) -> Result<Rational, Fault> {
    let Some((above, below)) = word.split_once("//").or_else(|| word.split_once('/')) else {
        return decimal(word);
    };
    let (above, below) = (decimal(above)?, decimal(below)?);
    if below.is_zero() {
        return Err(Fault::ZeroDenominator);
    }
    Ok(above / below)
}

/// The exact value of digits with an optional sign, point and exponent. Fortran's is marked `d`.
fn decimal(word: &str) -> Result<Rational, Fault> {
    let (mantissa, exponent) = word.split_once(['e', 'E', 'd', 'D']).unwrap_or((word, "0"));
    let (whole, places) = unsigned(mantissa)
        .split_once('.')
        .unwrap_or((unsigned(mantissa), ""));
    let digits = format!("{whole}{places}");
    if !is_digits(&digits) || !is_digits(unsigned(exponent)) {
        return Err(Fault::Unreadable);
    }
    let digits = digits.trim_start_matches('0');
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(Rational::zero());
    }
    // The size is judged before the power of ten is formed.
    let exponent: i32 = exponent.parse().map_err(|_| Fault::TooLong)?;
    let zeros = digits.len() - significant.len();
    let exponent = i64::from(exponent) + zeros as i64 - places.len() as i64;
    if exponent.unsigned_abs().max(significant.len() as u64) > limits::KNOT_DIGITS as u64 {
        return Err(Fault::TooLong);
    }
    let mut integer: Integer = significant.parse().map_err(|_| Fault::Unreadable)?;
    if mantissa.starts_with('-') {
        integer = -integer;
    }
    let power = Integer::from(10).pow(exponent.unsigned_abs());
    Ok(match exponent < 0 {
        true => Rational::new(integer, power),
        false => Rational::from(integer * power),
    })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
