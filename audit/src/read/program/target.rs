//! The name that a statement assigns to.

use crate::algebra::Symbol;
use crate::lex::Gap;
use crate::printed::{Name, Prefactor};
use crate::read::{Source, name};

/// The most tokens of a declaration, from its first word to its equals sign.
const REACH: usize = 32;

/// The name before the sign at `equals`, past its types and extents.
pub(in crate::read) fn target(source: Source, equals: usize) -> Option<Name> {
    let tokens = source.tokens;
    let mut first = equals;
    while first > 0
        && first + REACH > equals
        && (first == equals || tokens[first].gap < Gap::Line)
        && !tokens.is(first - 1, ";,=([{")
    {
        first = tokens.opener(first - 1).unwrap_or(first - 1);
    }
    // The type in `mass: Matrix =`, but not the statement after `case 1:` or `else:`.
    let is_label = |at: usize| {
        let word = tokens[at].word();
        word.is_some_and(|word| super::is_listed("case default if elif else for while", word))
    };
    let mut level = tokens.level(first..equals).filter(|_| !is_label(first));
    let typed = level.find(|&at| tokens[at].is(":"));
    let (mut indices, end) = name::subscripts(source, typed.unwrap_or(equals), ")]");
    let last = end.checked_sub(1 + usize::from(end > 1 && tokens.is(end - 1, "'")))?;
    let base = tokens[last].word()?.to_owned();
    // In `double A[4][4]` and `real :: A(4, 4)` the numbers are extents.
    let declares = |at: usize| {
        let word = tokens[at].word();
        tokens.is(at, "∷") || word.is_some_and(|word| !super::is_listed("else then do", word))
    };
    if last > first && declares(last - 1) {
        indices.clear();
    }
    let symbol = Symbol {
        base,
        lower: indices.join(","),
        ..Symbol::default()
    };
    Some(Name {
        symbol,
        indices,
        factor: Prefactor::default(),
        start: tokens[last].start,
    })
}
