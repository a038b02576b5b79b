//! A letter with its scripts.

/// Letters that name the space variable, so that as a subscript they mean a derivative.
const COORDINATES: [char; 4] = ['x', 'ξ', 'η', 'ζ'];

/// A name such as `δ_{m-1}^{n+1}`, `U''(x_m)` or `c[i-1]`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    pub base: String,
    /// The subscript, or the index in code.
    pub lower: String,
    /// Accents, and a superscript that is not a power.
    pub upper: String,
    /// The order of the derivative, however it is written.
    pub derivative: usize,
    pub argument: String,
    /// Whether the number of its term is raised to this power, as in `3^s`, and not multiplied.
    pub is_exponent: bool,
}

impl Symbol {
    pub fn named(base: &str) -> Self {
        Self {
            base: base.to_owned(),
            ..Self::default()
        }
    }

    /// Adds a subscript. Its trailing `xx` counts as derivatives, as in `φ_{j,xx}`.
    pub(super) fn add_lower(&mut self, script: &str) {
        let index = script.trim_end_matches(COORDINATES);
        self.derivative += script[index.len()..].chars().count();
        self.lower += index.trim_end_matches(',');
    }

    /// Adds a superscript: primes, an order such as `(4)` or `iv`, or a label.
    pub(super) fn add_upper(&mut self, script: &str) {
        let inner = script.trim_matches(['(', ')']);
        let roman = ["iv", "v", "vi", "vii"]
            .iter()
            .position(|order| order.eq_ignore_ascii_case(inner));
        let order = inner.parse::<u8>().ok().filter(|_| script.starts_with('('));
        match order.map(usize::from).or(roman.map(|at| at + 4)) {
            Some(order) => self.derivative += order,
            None => {
                self.derivative += script.matches('\'').count();
                self.upper
                    .extend(script.chars().filter(|&mark| !"'^".contains(mark)));
            }
        }
    }

    /// Whether this is the element width.
    pub fn is_width(&self) -> bool {
        let plain = self.upper.is_empty() && self.derivative == 0;
        let named = ["h", "dx", "Δx", "hx", "h_x", "he", "h_e", "H"].contains(&self.base.as_str());
        plain && named && matches!(self.lower.as_str(), "" | "e")
    }

    /// The subscript as an index and an offset: `("m", -1)` for `m-1`, and `("", 2)` for `2`.
    pub fn offset(&self) -> Option<(&str, i64)> {
        let mut parts = self.lower.split(',');
        let moved = parts.clone().find(|part| part.contains(['+', '-']));
        let part = moved.or(parts.next_back())?;
        let (index, number) = part.split_at(
            part.find(|c: char| !c.is_alphabetic())
                .unwrap_or(part.len()),
        );
        let offset = if number.is_empty() {
            0
        } else {
            number.parse::<i16>().ok()?
        };
        (!part.is_empty()).then_some((index, offset.into()))
    }
}
