//! Fixed encodings: those of PDF (ISO 32000-1, annex D) and of TeX (*The TeXbook*, appendix F).
//! Characters that have no place in a formula or in English are left out.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Standard,
    Windows,
    Macintosh,
    Symbol,
    /// What TeX's text encodings, OT1 and T1, can be taken to have.
    TexText,
    /// TeX's math italic, OML.
    TexItalic,
    /// TeX's math symbols, OMS.
    TexSymbols,
    /// TeX's math extension, OMX.
    TexExtension,
}

/// Marks a code in a run below that has no character.
const NONE: char = '¤';

impl Encoding {
    /// Runs of characters, each with its first code, where the encoding is not ASCII.
    fn runs(self) -> &'static [(u8, &'static str)] {
        match self {
            Self::Standard => &[
                (39, "’"),
                (96, "‘"),
                (169, "'“¤¤¤ﬁﬂ¤–†¤·¤¤•¤¤”¤…"),
                (208, "—"),
            ],
            Self::Windows => &[
                (133, "…†¤ˆ"),
                (145, "‘’“”•–—˜"),
                (160, " "),
                (173, "-¤¯°±²³´µ¤·¤¹"),
                (215, "×"),
            ],
            Self::Macintosh => &[(201, "… "), (208, "–—“”‘’"), (222, "ﬁﬂ")],
            Self::Symbol => &[
                (32, " !∀#∃%&∋()∗+,−./"),
                (
                    64,
                    "≅ABΧΔEΦΓHIθKΛMNOΠΘPΣTYςΩΞΨZ[∴]⊥_¤αβχδεϕγηιφκλμνoπθρστυϖωξψζ{|}∼",
                ),
                (162, "′≤⁄∞"),
                (172, "←¤→¤°±″≥×∝∂•÷≠≡≈…|"),
                (196, "⊗"),
                (206, "∈∉¤∇¤¤¤∏√⋅"),
                (225, "⟨¤¤¤∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪¤⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭"),
            ],
            Self::TexText => &[(0, "ΓΔΘΛΞΠΣΥΦΨΩﬀﬁﬂﬃﬄ“”¤¤¤–¯¤¤¤¤ﬀﬁﬂﬃﬄ"), (94, "ˆ˙")],
            Self::TexItalic => &[
                (0, "ΓΔΘΛΞΠΣΥΦΨΩαβγδεζηθικλμνξπρστυϕχψωεθϖρςφ¤¤¤¤¤¤¤¤"),
                (58, ".,</>⋆∂"),
                (91, "¤¤¤¤¤ℓ"),
                (123, "ij¤\u{20d7}"),
            ],
            Self::TexSymbols => &[
                (
                    0,
                    "−·×∗÷¤±∓¤¤⊗¤¤¤¤•¤≡¤¤≤≥¤¤∼≈¤¤¤¤¤¤←→¤¤¤¤¤≃¤¤¤¤¤¤¤¤′∞∈¤Δ¤¤¤∀¤¤¤¤¤⊤¤¤",
                ),
                (91, "¤¤¤¤¤¤¤¤¤¤¤{}⟨⟩|‖¤¤\\¤√¤∇∫¤¤¤¤¤¤¤¤¤¤¤"),
            ],
            Self::TexExtension => &[
                (
                    0,
                    "()[]¤¤¤¤{}⟨⟩|‖/¤()()[]¤¤¤¤{}⟨⟩/¤()[]¤¤¤¤{}⟨⟩/¤/¤⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪|⎝⎠⎜⎟⟨⟩",
                ),
                (
                    70,
                    "¤¤¤¤¤¤¤¤¤¤∑∏∫¤¤¤¤¤∑∏∫¤¤¤¤¤¤¤ˆˆˆ˜˜˜[]¤¤¤¤{}√√√√√¤¤¤¤¤¤¤¤¤¤",
                ),
            ],
        }
    }

    pub fn character(self, code: u8) -> Option<char> {
        let in_run = |&(first, run): &(u8, &str)| run.chars().nth(code.checked_sub(first)?.into());
        let ascii = (32..127).contains(&code).then_some(char::from(code));
        self.runs()
            .iter()
            .find_map(in_run)
            .or(ascii)
            .filter(|&character| character != NONE)
    }
}

#[cfg(test)]
mod tests {
    use super::Encoding::*;

    #[test]
    fn the_last_characters_of_the_runs_are_at_their_codes() {
        for (encoding, code, character) in [
            (Standard, 188, '…'),
            (Windows, 185, '¹'),
            (Symbol, 126, '∼'),
            (Symbol, 188, '…'),
            (Symbol, 215, '⋅'),
            (Symbol, 254, '⎭'),
            (TexText, 31, 'ﬄ'),
            (TexItalic, 39, 'φ'),
            (TexItalic, 48, '0'),
            (TexSymbols, 62, '⊤'),
            (TexSymbols, 115, '∫'),
            (TexExtension, 69, '⟩'),
            (TexExtension, 111, '}'),
        ] {
            assert_eq!(encoding.character(code), Some(character), "{encoding:?}");
        }
    }
}
