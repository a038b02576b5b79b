//! Takes out what only lays a formula out: LaTeX's fonts, sizes and spacing, and the punctuation and
//! equation number that close it.

use std::ops::Range;

use super::characters::{LEFT_BAR, LINE_BREAK, RIGHT_BAR, fold, greek_letter, is_letter};
use super::names::Vocabulary;

/// The commands that set their argument in another font.
const FONTS: [&str; 9] = [
    "mathrm",
    "operatorname",
    "text",
    "textrm",
    "textnormal",
    "mathit",
    "textit",
    "mbox",
    "mathop",
];

/// Those that show nothing, and those that show nothing of their argument.
const BLANKS: [&str; 8] = [
    "displaystyle",
    "textstyle",
    "nonumber",
    "notag",
    "nolimits",
    "limits",
    "rm",
    "it",
];
const LABELS: [&str; 3] = ["label", "tag", "hspace"];

/// The most characters in the argument of one.
const LONGEST_LABEL: usize = 200;

/// The environments that hold one equation. Any other, such as `cases`, has a meaning.
const DISPLAYS: [&str; 9] = [
    "equation",
    "displaymath",
    "math",
    "align",
    "aligned",
    "eqnarray",
    "gather",
    "multline",
    "split",
];

/// A plain character, and the bytes of the text that it stands for.
type Glyph = (char, Range<usize>);

/// The characters that carry the meaning of `text`, and where each came from.
pub(super) fn plain(text: &str, vocabulary: Vocabulary) -> (Vec<char>, Vec<Range<usize>>) {
    let (characters, spans): (Vec<char>, Vec<_>) = text
        .char_indices()
        .map(|(at, c)| (fold(c), at..at + c.len_utf8()))
        .unzip();
    let (mut glyphs, mut at) = (Vec::<Glyph>::new(), 0);
    let is_latex = characters.contains(&'\\');
    while at < characters.len() {
        let rest = &characters[at..];
        let span = |length: usize| spans[at].start..spans[at + length - 1].end;
        if let Some((name, length)) = name_in_font(rest, vocabulary) {
            // It joins only a subscript: `u\mathrm{sech}` is two names, and `c_\mathrm{s}` one.
            let last = glyphs.iter().rev().find(|glyph| glyph.0 != '{');
            if last.is_none_or(|glyph| glyph.0 != '_') {
                glyphs.push((' ', span(length)));
            }
            glyphs.extend(name.map(|index| (rest[index], spans[at + index].clone())));
            if rest.get(length).is_some_and(|&c| is_letter(c)) {
                glyphs.push((' ', span(length)));
            }
            at += length;
        } else if let Some((shown, length)) = command(rest, vocabulary) {
            glyphs.extend(shown.chars().map(|c| (c, span(length))));
            at += length;
        } else {
            let count = 1 + usize::from(text[span(1)].starts_with(['\t', '\u{2003}']));
            let c = match rest[0] {
                '~' if is_latex => ' ',
                c => c,
            };
            glyphs.extend(vec![(c, span(1)); count]);
            at += 1;
        }
    }
    join_lines(&mut glyphs);
    let (mut characters, mut spans): (Vec<_>, Vec<_>) = glyphs.into_iter().unzip();
    characters.truncate(without_ending(&characters, vocabulary).len());
    spans.truncate(characters.len());
    (characters, spans)
}

fn run(text: &[char], from: usize, holds: impl Fn(char) -> bool) -> usize {
    from + text.iter().skip(from).take_while(|&&c| holds(c)).count()
}

/// The name of the command that starts `text`, unless that is a parameter's or a field's.
fn command_name(text: &[char], vocabulary: Vocabulary) -> Option<String> {
    let letters = text.strip_prefix(&['\\'])?;
    let name = String::from_iter(&letters[..run(letters, 0, |c| c.is_ascii_alphabetic())]);
    (!vocabulary.defines(&name)).then_some(name)
}

/// Where the name is in `\mathrm{sech}`, `{\rm sech}` or `\text{sech^2}`, and the length of the whole.
fn name_in_font(text: &[char], vocabulary: Vocabulary) -> Option<(Range<usize>, usize)> {
    let spaces = |from| run(text, from, |c| c == ' ');
    let (mut at, mut depth) = (0, 0);
    // Fonts nest, as in `\mathop{\rm sech}`, but never deeply.
    while depth < 3 {
        let opens = |at: usize| text.get(at) == Some(&'{');
        let name = command_name(text.get(at + usize::from(opens(at))..)?, vocabulary);
        match name.as_deref() {
            Some("rm" | "it") if opens(at) || depth > 0 => {
                depth += usize::from(opens(at));
                at = spaces(at + usize::from(opens(at)) + 3);
            }
            Some(name) if !opens(at) && FONTS.contains(&name) => {
                at = spaces(run(text, at + 1 + name.len(), |c| c == '*'));
                opens(at).then_some(())?;
                (at, depth) = (spaces(at + 1), depth + 1);
            }
            _ => break,
        }
    }
    (depth > 0 && is_letter(*text.get(at)?)).then_some(())?;
    let end = run(text, at, |c| c.is_alphanumeric() || c == '^' || c == '_');
    let closed = (0..depth).try_fold(end, |from, _| {
        (text.get(spaces(from)) == Some(&'}')).then(|| spaces(from) + 1)
    });
    // `\text{a^2}` may itself be raised, or be an exponent, so only a function's power loses its group.
    let stem = String::from_iter(text[at..end].iter().take_while(|&&c| c != '^'));
    (!text[at..end].contains(&'^') || vocabulary.is_function(&stem)).then_some((at..end, closed?))
}

/// What the markup that starts `text` shows, and its length.
fn command(text: &[char], vocabulary: Vocabulary) -> Option<(String, usize)> {
    let name = command_name(text, vocabulary)?;
    let (length, next) = (1 + name.len(), run(text, 1 + name.len(), |c| c == ' '));
    let argument = || {
        let open = run(text, next, |c| c == '*');
        (text.get(open) == Some(&'{')).then_some(())?;
        let mut depth = 0;
        let close = (open..text.len().min(open + LONGEST_LABEL)).find(|&at| {
            depth += i32::from(text[at] == '{') - i32::from(text[at] == '}');
            depth == 0
        })?;
        Some((String::from_iter(&text[open + 1..close]), close))
    };
    let size = name.trim_end_matches(['l', 'r']).to_lowercase();
    let is_size = matches!(name.as_str(), "left" | "right") || size == "big" || size == "bigg";
    let (shown, length) = match (name.as_str(), text.get(next)) {
        ("", _) => return symbol(text),
        (_, Some('|')) if is_size && (name == "left" || name.ends_with('l')) => {
            return Some((LEFT_BAR.into(), next + 1));
        }
        (_, Some('|')) if is_size && (name == "right" || name.ends_with('r')) => {
            return Some((RIGHT_BAR.into(), next + 1));
        }
        (_, Some('.')) if is_size => (" ", next + 1),
        _ if is_size => (" ", length),
        ("lvert", _) => return Some((LEFT_BAR.into(), length)),
        ("rvert", _) => return Some((RIGHT_BAR.into(), length)),
        ("vert", _) => ("|", length),
        ("lbrack", _) => ("[", length),
        ("rbrack", _) => ("]", length),
        ("cdot" | "times", _) => ("*", length),
        ("partial", _) => ("∂", length),
        ("imath", _) => (" i ", length),
        ("eqno", Some('{')) => ("  ", argument()?.1 + 1),
        ("quad" | "qquad" | "eqno" | "hfill", _) => ("  ", length),
        ("begin" | "end", _) => {
            let (environment, close) = argument()?;
            DISPLAYS
                .contains(&environment.trim_end_matches('*'))
                .then_some((" ", close + 1))?
        }
        (name, _) if LABELS.contains(&name) => ("  ", argument()?.1 + 1),
        (name, _) if BLANKS.contains(&name) || FONTS.contains(&name) => (" ", length),
        _ => return None,
    };
    Some((shown.into(), length))
}

/// The same for a backslash before anything but a letter.
fn symbol(text: &[char]) -> Option<(String, usize)> {
    // Mathematica's `\[Mu]`, and the `[2pt]` of a line break.
    let bracketed = |from: usize| {
        let end = run(text, from + 1, |c| c.is_ascii_alphanumeric() || c == '.');
        (text.get(from) == Some(&'[') && text.get(end) == Some(&']'))
            .then(|| (String::from_iter(&text[from + 1..end]), end + 1))
    };
    let letter = bracketed(1).and_then(|(name, length)| {
        let name = match name.strip_prefix("Capital") {
            Some(capital) => capital.to_owned(),
            None => name.to_lowercase().replace("curly", ""),
        };
        Some((format!(" {}", greek_letter(&name)?), length))
    });
    letter.or_else(|| match *text.get(1)? {
        ',' | ';' | ':' | '!' | ' ' | '[' | ']' | '(' | ')' => Some((" ".into(), 2)),
        brace @ ('{' | '}') => Some((brace.into(), 2)),
        '\\' => {
            let is_length = |(size, _): &(String, usize)| {
                ["pt", "mm", "cm", "ex", "em"]
                    .iter()
                    .any(|unit| size.ends_with(unit))
            };
            let length = bracketed(2).filter(is_length).map_or(2, |(_, end)| end);
            Some((LINE_BREAK.into(), length))
        }
        _ => None,
    })
}

/// Blanks the line breaks and alignment marks that stand beside an operator or an end. Any other
/// stands between two values, which it may as well separate as multiply.
fn join_lines(glyphs: &mut [Glyph]) {
    let is_mark = |c: char| matches!(c, '&' | LINE_BREAK);
    let mut start = 0;
    while start < glyphs.len() {
        let gap = glyphs[start..].iter();
        let end = start + gap.take_while(|(c, _)| *c == ' ' || is_mark(*c)).count();
        let mut sides = [start.checked_sub(1), Some(end)].into_iter();
        if sides.any(|at| {
            let side = at.and_then(|at| glyphs.get(at));
            side.is_none_or(|(c, _)| "+-*=,.".contains(*c))
        }) {
            glyphs[start..end]
                .iter_mut()
                .for_each(|glyph| glyph.0 = ' ');
        }
        start = end + 1;
    }
}

fn trimmed(text: &[char]) -> &[char] {
    &text[..text.len() - text.iter().rev().take_while(|&&c| c == ' ').count()]
}

/// The text less a closing comma, full stop or semicolon, and an equation number that cannot be a factor.
fn without_ending<'a>(text: &'a [char], vocabulary: Vocabulary) -> &'a [char] {
    let without_stop = |text: &'a [char]| match trimmed(text) {
        [rest @ .., ',' | ';' | '.'] if !rest.is_empty() && !rest.ends_with(&['.']) => {
            trimmed(rest)
        }
        text => text,
    };
    let text = without_stop(text);
    let Some(open) = equation_number(text, vocabulary) else {
        return text;
    };
    let before = trimmed(&text[..open]);
    let is_set_apart = match (before, open - before.len()) {
        ([.., ',' | ';'], _) | ([.., '.'], 1..) | ([.., '=', '0'] | [.., '=', ' ', '0'], _) => true,
        ([.., last], 2..) => before.contains(&'=') && !"+-*/^=_([{".contains(*last),
        _ => false,
    };
    if is_set_apart {
        without_stop(before)
    } else {
        text
    }
}

/// Where a closing `(3)`, `(1.2)`, `(2-1b)`, `(A.4)` or `[12]` opens.
fn equation_number(text: &[char], vocabulary: Vocabulary) -> Option<usize> {
    let (&close, inside) = text.split_last()?;
    let opening = [(')', '('), (']', '[')]
        .into_iter()
        .find(|pair| pair.0 == close)?
        .1;
    let open = inside.iter().rposition(|&c| c == opening)?;
    let label = String::from_iter(&inside[open + 1..]);
    let is_free = |name: &str| !vocabulary.defines(name);
    let appendix = label.strip_prefix(|c: char| c.is_ascii_uppercase());
    let number = match appendix.filter(|_| is_free(&label) && is_free(&label[..1])) {
        Some(rest) => rest.trim_start_matches(['.', '-']),
        None => &label,
    };
    let part = number.strip_suffix(|c: char| matches!(c, 'a'..='h'));
    let number = part
        .filter(|rest| is_free(&number[rest.len()..]))
        .unwrap_or(number);
    let is_count = |digits: &str| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit());
    (!number.starts_with('0') && number.split(['.', ',', '-']).all(is_count)).then_some(open)
}
