//! A name for each table that works in the language that it is written in.

mod reserved;

use std::collections::{HashMap, HashSet};

use super::Format;

/// The longest name in Fortran 2003, and in MATLAB.
const SHORT_NAME: usize = 63;

/// The identifier of each name, and whether it had to be changed.
///
/// A name that the language can take is kept, and of two that it cannot tell apart, the first.
/// Any other gets the first free ending of `_`, `_2`, `_3` and so on, and is cut to fit.
pub(super) fn choose(names: &[&str], format: Format) -> Vec<(String, bool)> {
    let longest = match format {
        Format::Fortran | Format::Matlab => SHORT_NAME,
        _ => usize::MAX,
    };
    let reserved = reserved::words(format).split_whitespace();
    let mut taken: HashSet<_> = reserved.map(str::to_owned).collect();
    let mut claim = |name: &str| {
        let identifier = spelling(name, format);
        (name.len() <= longest && taken.insert(key(&identifier, format))).then_some(identifier)
    };
    let kept: Vec<_> = names.iter().map(|name| claim(name)).collect();

    let mut attempts = HashMap::new();
    let mut rename = |name: &str| {
        let stem = &name[..name.len().min(longest)];
        let attempt = attempts.entry(key(stem, format)).or_insert(0);
        loop {
            *attempt += 1;
            let ending = match *attempt {
                1 => "_".to_owned(),
                number => format!("_{number}"),
            };
            let stem = &stem[..stem.len().min(longest - ending.len())];
            if let Some(identifier) = claim(&format!("{stem}{ending}")) {
                return identifier;
            }
        }
    };
    let pairs = names.iter().zip(kept);
    pairs
        .map(|(name, kept)| kept.map_or_else(|| (rename(name), true), |kept| (kept, false)))
        .collect()
}

/// What two identifiers share if the language cannot tell them apart.
fn key(identifier: &str, format: Format) -> String {
    match format {
        Format::Fortran => identifier.to_ascii_lowercase(),
        _ => identifier.to_owned(),
    }
}

fn spelling(name: &str, format: Format) -> String {
    match format {
        Format::Mathematica => wolfram_symbol(name),
        _ => name.to_owned(),
    }
}

/// `A_ASSEMBLED` as `tableAAssembled`, and `FORM_1_1` as `tableForm1x1`.
///
/// `C`, `D`, `E` and `K` are built-in symbols, and an underscore would make a pattern.
fn wolfram_symbol(name: &str) -> String {
    let mut symbol = "table".to_owned();
    for word in name.split('_').filter(|word| !word.is_empty()) {
        if symbol.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            symbol.push('x');
        }
        symbol += &word[..1].to_uppercase();
        symbol += &word[1..].to_lowercase();
    }
    symbol
}
