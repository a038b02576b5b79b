//! Glyph names, and one spelling for the characters that have several.
//!
//! The names are those of the Adobe Glyph List and of Computer Modern's Type 1 fonts. Only those
//! that can stand in a formula or in English are listed.

use super::encodings::Encoding;
use crate::pdf::UNKNOWN;

/// Each name, and after it its text. An ASCII character's usual name comes first.
const NAMES: &str = "\
    exclam ! quotedbl \" numbersign # dollar $ percent % ampersand & quotesingle ' parenleft ( \
    parenright ) asterisk * plus + comma , hyphen - period . slash / zero 0 one 1 two 2 three 3 \
    four 4 five 5 six 6 seven 7 eight 8 nine 9 colon : semicolon ; less < equal = greater > \
    question ? at @ bracketleft [ backslash \\ bracketright ] asciicircum ^ underscore _ grave ` \
    braceleft { bar | braceright } asciitilde ~ quoteleft ‘ quoteright ’ quotedblleft “ \
    quotedblright ” endash – emdash — bullet • ellipsis … section § dagger † degree ° \
    fi fi fl fl ff ff ffi ffi ffl ffl dotlessi i dotlessj j germandbls ß \
    minus − periodcentered · dotmath ⋅ multiply × asteriskmath ∗ divide ÷ fraction ⁄ plusminus ± \
    minusplus ∓ equivalence ≡ lessequal ≤ greaterequal ≥ lessorequalslant ≤ greaterorequalslant ≥ \
    notequal ≠ similar ∼ similarequal ≃ approxequal ≈ congruent ≅ arrowright → arrowleft ← \
    prime ′ minute ′ second ″ infinity ∞ element ∈ universal ∀ partialdiff ∂ nabla ∇ gradient ∇ \
    triangle Δ latticetop ⊤ intercal ⊤ lscript ℓ circlemultiply ⊗ radical √ integral ∫ summation ∑ \
    product ∏ angbracketleft ⟨ angbracketright ⟩ angleleft ⟨ angleright ⟩ bardbl ‖ \
    vextendsingle | vextenddouble ‖ barex | bardblex ‖ \
    parenlefttp ⎛ parenleftex ⎜ parenleftbt ⎝ parenrighttp ⎞ parenrightex ⎟ parenrightbt ⎠ \
    bracketlefttp ⎡ bracketleftex ⎢ bracketleftbt ⎣ bracketrighttp ⎤ bracketrightex ⎥ \
    bracketrightbt ⎦ bracelefttp ⎧ braceleftmid ⎨ braceleftbt ⎩ braceex ⎪ bracerighttp ⎫ \
    bracerightmid ⎬ bracerightbt ⎭ integraltp ⌠ integralex ⎮ integralbt ⌡ \
    dotaccent ˙ dieresis ¨ circumflex ˆ hatwide ˆ hatwider ˆ hatwidest ˆ tilde ˜ tildewide ˜ \
    tildewider ˜ tildewidest ˜ macron ¯ acute ´ caron ˇ breve ˘ vector \u{20d7} \
    alpha α beta β gamma γ delta δ epsilon ε epsilon1 ε zeta ζ eta η theta θ theta1 θ iota ι \
    kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ rho1 ρ sigma σ tau τ upsilon υ phi ϕ phi1 φ chi χ \
    psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω";

/// The endings that name a larger or other form of a glyph.
const VARIANTS: [&str; 9] = [
    "big", "Big", "bigg", "Bigg", "BIG", "text", "display", "oldstyle", "alt",
];

fn listed() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut words = NAMES.split(' ');
    std::iter::from_fn(move || words.next().zip(words.next()))
}

/// The text that a glyph's name stands for.
pub(super) fn text(name: &str) -> Option<String> {
    let name = name.split('.').next()?;
    let code = |digits: &str| public(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
    let is_form_of = |stem: &str| {
        name.strip_prefix(stem)
            .is_some_and(|ending| ending.is_empty() || VARIANTS.contains(&ending))
    };
    if name.len() == 1 && name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        Some(name.to_owned())
    } else if matches!(name, "space" | "nbspace") {
        Some(" ".to_owned())
    } else if let Some((_, text)) = listed().find(|(stem, _)| is_form_of(stem)) {
        Some(text.to_owned())
    } else if name.contains('_') {
        name.split('_').map(text).collect()
    } else {
        let digits = name.strip_prefix("uni").or(name.strip_prefix('u'));
        digits
            .filter(|digits| digits.len() >= 4)
            .and_then(code)
            .map(String::from)
    }
}

/// The usual name of a character.
pub(super) fn of_character(character: char) -> Option<String> {
    let text = character.to_string();
    match character {
        'A'..='Z' | 'a'..='z' => Some(text),
        ' ' => Some("space".to_owned()),
        _ => listed()
            .find(|entry| entry.1 == text)
            .map(|entry| entry.0.to_owned()),
    }
}

/// The character, unless it is a control or has only a private meaning that is not a known one.
pub(super) fn public(character: char) -> Option<char> {
    let code = u32::from(character);
    match character {
        // Windows keeps the Symbol font here, by code.
        '\u{f020}'..='\u{f0ff}' => Encoding::Symbol.character(code as u8),
        // Adobe's places for the pieces of brackets.
        '\u{f8eb}'..='\u{f8fe}' => "⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪⎮⎞⎟⎠⎤⎥⎦⎫⎬⎭".chars().nth(code as usize - 0xf8eb),
        '\t' | '\n' | '\r' => Some(' '),
        '\u{e000}'..='\u{f8ff}' | '\u{fffd}'..='\u{ffff}' | '\u{f0000}'.. => None,
        _ => Some(character).filter(|character| !character.is_control()),
    }
}

/// Whether a character is one of Unicode's letters for formulas, such as `𝑥`.
pub(super) fn is_mathematical_letter(character: char) -> bool {
    matches!(character, '𝐀'..='𝟋' | 'ℎ')
}

/// The plain characters for one that has a style, is a ligature, or has a lookalike.
pub(super) fn plain(character: char) -> Vec<char> {
    const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκϕρπ";
    // Unicode repeats each alphabet in style after style.
    let styled = |alphabet: &str, first: char| {
        let mut styles = alphabet.chars().cycle();
        styles
            .nth(character as usize - first as usize)
            .unwrap_or(UNKNOWN)
    };
    vec![match character {
        '𝐀'..='𝚣' => styled(LATIN, '𝐀'),
        '𝚨'..='𝟉' => styled(GREEK, '𝚨'),
        '𝟎'..='𝟿' => styled("0123456789", '𝟎'),
        'ﬀ'..='ﬄ' => {
            return ["ff", "fi", "fl", "ffi", "ffl"][character as usize - 'ﬀ' as usize]
                .chars()
                .collect();
        }
        '−' | '–' | '‐' | '‑' | '‒' | '\u{ad}' => '-',
        'ℎ' => 'h',
        '′' | '’' | 'ʹ' => '\'',
        '″' => return vec!['\''; 2],
        '‴' => return vec!['\''; 3],
        '⁗' => return vec!['\''; 4],
        '∆' => 'Δ',
        'µ' => 'μ',
        'ϵ' => 'ε',
        '\u{2126}' => 'Ω',
        '∣' => '|',
        '∥' => '‖',
        '⋅' | '∙' => '·',
        '∗' => '*',
        '∶' => ':',
        '⁄' | '∕' => '/',
        '\u{2329}' | '\u{3008}' => '⟨',
        '\u{232a}' | '\u{3009}' => '⟩',
        '⩽' => '≤',
        '⩾' => '≥',
        '⋯' | '⋮' | '⋱' => '…',
        '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2064}' | '\u{feff}' => ' ',
        other => other,
    }]
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn a_name_is_read_by_its_stem_or_its_code_and_never_guessed() {
        for (name, expected) in [
            ("parenleftBigg", Some("(")),
            ("integraldisplay", Some("∫")),
            ("seven.oldstyle", Some("7")),
            ("uni2212", Some("−")),
            ("u1D465", Some("𝑥")),
            ("f_f_i", Some("ffi")),
            ("onehalf", None),
            ("C0", None),
            (".notdef", None),
        ] {
            assert_eq!(text(name).as_deref(), expected, "{name}");
        }
    }
}
