//! The name that a statement assigns to.

use super::keyword::Keyword;
use crate::lex::Gap;
use crate::printed::Name;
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
    let keyword = |at: usize| tokens[at].word().and_then(Keyword::of);
    let is_label = keyword(first).is_some_and(|keyword| keyword != Keyword::Other);
    let mut level = tokens.level(first..equals).filter(|_| !is_label);
    let typed = level.find(|&at| tokens[at].is(":"));
    let (mut indices, end) = name::subscripts(source, typed.unwrap_or(equals), ")]");
    let last = end.checked_sub(1 + usize::from(end > 1 && tokens.is(end - 1, "'")))?;
    let base = tokens[last].word()?;
    // In `double A[4][4]` and `real :: A(4, 4)` the numbers are extents.
    let declares = |at: usize| {
        let is_type = tokens[at].word().is_some()
            && (keyword(at).is_none() || tokens[at].word() == Some("const"));
        tokens.is(at, "∷") || is_type
    };
    if last > first && declares(last - 1) {
        indices.clear();
    }
    Some(Name::entry(base, indices, tokens[last].start))
}
