//! A font's `ToUnicode` map (ISO 32000-1, 9.10.3).

use super::names;
use crate::pdf::budget::Budget;

/// No ligature has more UTF-16 units than this.
const LONGEST_TEXT: usize = 8;

/// Runs of codes: the first, the last, and the UTF-16 text of the first, which counts upwards.
#[derive(Default)]
pub(super) struct Cmap(Vec<(u16, u16, Vec<u16>)>);

impl Cmap {
    pub fn parse(bytes: &[u8]) -> Self {
        let text = String::from_utf8_lossy(bytes);
        let mut runs = Vec::new();
        for section in text.split("beginbf").skip(1) {
            let strings_in_entry = if section.starts_with("range") { 3 } else { 2 };
            let (mut codes, mut in_list) = (Vec::new(), false);
            let body = section.split("endbf").next().unwrap_or(section);
            for (before, digits) in body.split('>').filter_map(|part| part.split_once('<')) {
                // In `<first> <last> [<text> <text> …]` each code has a text of its own.
                if before.contains(']') {
                    codes.clear();
                }
                in_list = before.contains('[') || in_list && !before.contains(']');
                let units = units(digits);
                if codes.len() + 1 < strings_in_entry {
                    codes.push(units.last().copied().unwrap_or(0));
                } else if in_list {
                    runs.push((codes[0], codes[0], units));
                    codes[0] = codes[0].saturating_add(1);
                } else {
                    runs.push((codes[0], codes[codes.len() - 1], units));
                    codes.clear();
                }
            }
            // More runs than there are codes say nothing new.
            if runs.len() > usize::from(u16::MAX) {
                break;
            }
        }
        Self(runs)
    }

    /// The text of a code, if the map gives one that means something.
    pub fn text(&self, code: u16, budget: &Budget) -> Option<String> {
        budget.take_steps(self.0.len());
        let (first, _, units) = self
            .0
            .iter()
            .rfind(|(first, last, _)| (first..=last).contains(&&code))?;
        let (last, others) = units.split_last()?;
        let units = others
            .iter()
            .copied()
            .chain([last.wrapping_add(code - first)]);
        char::decode_utf16(units)
            .map(|character| names::public(character.ok()?))
            .collect()
    }
}

fn units(digits: &str) -> Vec<u16> {
    let digits: Vec<u32> = digits
        .chars()
        .filter_map(|digit| digit.to_digit(16))
        .take(4 * LONGEST_TEXT)
        .collect();
    let unit = |digits: &[u32]| {
        digits
            .iter()
            .fold(0, |unit, &digit| unit << 4 | digit as u16)
    };
    digits.chunks(4).map(unit).collect()
}

#[cfg(test)]
mod tests {
    use super::{Budget, Cmap};

    #[test]
    fn single_codes_ranges_and_lists_are_mapped() {
        let map = Cmap::parse(
            b"2 beginbfchar <01> <2212> <02> <00660069> endbfchar\n\
              3 beginbfrange <0010><0019><0030> <20> <21> [<0041> <D835DC65>] <30> <30> <E123> endbfrange",
        );
        let texts = [1, 2, 0x17, 0x20, 0x21, 0x22, 0x30].map(|code| map.text(code, &Budget::new()));
        let expected = [
            Some("−"),
            Some("fi"),
            Some("7"),
            Some("A"),
            Some("𝑥"),
            None,
            None,
        ];
        assert_eq!(texts.each_ref().map(Option::as_deref), expected);
    }
}
