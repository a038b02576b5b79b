//! Derivatives that are written before what they act on.
//!
//! Each becomes one [`Prefix`]. Where the notation also encloses its operand, the characters are
//! rewritten so that only a bracket is left: `∂²u/∂x²` becomes the prefix and `(u)`.
//!
//! | Notation | Examples |
//! |---|---|
//! | Subscript | `∂_x^3`, `∂ₜ`, `∂_{xxt}` |
//! | Leibniz's | `\frac{∂^3 u}{∂x^3}`, `∂u/∂t`, `d/dx` |
//! | A call that lists its variables | `D[u, {x, 3}]`, `diff(u, x, 3)`, `Derivative[3, 0][u][x, t]` |
//! | A call that is named for them | `dx(u)`, `Dxx(u)`, `d2_dx2(u)` |

use super::characters::{is_letter, superscript};
use super::names::Vocabulary;
use super::suggestion::FRACTIONAL;
use super::word::{self, Orders};
use crate::expression::{Expression, Variable};

/// A derivative of what follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Prefix {
    pub orders: Orders,
    /// Whether it acts on exactly the next bracket. If not, the grammar decides how far it reaches.
    pub is_enclosing: bool,
}

/// Why the first `length` characters cannot be read.
pub(super) struct Misspelt {
    pub length: usize,
    pub cause: String,
    pub help: String,
}

/// A prefix and the characters that it takes up, if one starts the text.
type Found = Result<Option<(Prefix, usize)>, Misspelt>;

/// A place in the text. A method that finds nothing leaves it anywhere.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    text: &'a [char],
    at: usize,
    vocabulary: Vocabulary<'a>,
}

/// What was read: the orders, the end of the notation, and how its operand is enclosed.
struct Reading {
    orders: Orders,
    end: usize,
    /// Where the operand starts and ends. The character before it becomes its opening bracket.
    operand: Option<[usize; 2]>,
}

/// Reads the derivative that starts `text`, and rewrites the rest of it.
pub(super) fn prefix(text: &mut [char], vocabulary: Vocabulary) -> Found {
    let cursor = Cursor {
        text,
        at: 0,
        vocabulary,
    };
    let Some(Reading {
        orders,
        end,
        operand,
    }) = cursor.reading()?
    else {
        return Ok(None);
    };
    let is_enclosing = operand.is_some();
    let length = operand.map_or(end, |[start, stop]| {
        text[stop..end].fill(' ');
        (text[start - 1], text[end - 1]) = ('(', ')');
        start - 1
    });
    Ok(Some((
        Prefix {
            orders,
            is_enclosing,
        },
        length,
    )))
}

/// The orders and length of SymPy's `.diff(x, 3)`, if that starts `text`.
pub(super) fn method(text: &[char], vocabulary: Vocabulary) -> Option<(Orders, usize)> {
    let mut cursor = Cursor {
        text,
        at: 0,
        vocabulary,
    };
    ".diff(".chars().try_for_each(|c| cursor.take(c))?;
    let orders = cursor.variables()?;
    cursor.take(')').map(|()| (orders, cursor.at))
}

/// The bracket that closes this one.
pub(super) fn closing(opening: char) -> Option<char> {
    "([{".find(opening).map(|index| [')', ']', '}'][index])
}

impl Cursor<'_> {
    fn reading(self) -> Result<Option<Reading>, Misspelt> {
        let word = String::from_iter(&self.text[..word::length(self.text)]);
        let after = Self {
            at: word.chars().count(),
            ..self
        };
        match (self.text[0], word.as_str()) {
            ('(' | '{', _) => self.fraction(true),
            ('∂', _) => match self.quotient()? {
                None => self.subscripted().map(Some),
                found => Ok(found),
            },
            (_, "d") => self.quotient(),
            _ if self.vocabulary.defines(&word) => Ok(None),
            (_, "frac" | "dfrac" | "tfrac") => after.fraction(false),
            (_, "D" | "diff" | "Derivative") => after.call(&word),
            ('d', _) => Ok(self.quotient()?.or_else(|| after.named_call(&word))),
            ('D', _) => Ok(after.named_call(&word)),
            _ => Ok(None),
        }
    }

    /// The next character but a space.
    fn peek(&mut self) -> Option<char> {
        self.at += self.text[self.at..]
            .iter()
            .take_while(|&&c| c == ' ')
            .count();
        self.text.get(self.at).copied()
    }

    fn take(&mut self, wanted: char) -> Option<()> {
        (self.peek()? == wanted).then(|| self.at += 1)
    }

    /// What `read` finds. The place moves only if it finds something.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    /// A whole number of one or two digits, which `digit` spells.
    fn digits(&mut self, digit: fn(char) -> Option<char>) -> Option<usize> {
        let rest = self.text[self.at..].iter().map_while(|&c| digit(c));
        let digits: String = rest.take_while(char::is_ascii_digit).take(3).collect();
        self.at += digits.len();
        let is_decimal = matches!(self.text[self.at..], ['.', '0'..='9', ..]);
        digits
            .parse()
            .ok()
            .filter(|_| digits.len() < 3 && !is_decimal)
    }

    fn count(&mut self) -> Option<usize> {
        self.peek()?;
        self.digits(Some)
    }

    /// An order, as in `^3`, `^{3}`, `^{(3)}`, `**3` or `³`.
    fn raised(&mut self) -> Option<usize> {
        let typed = |cursor: &mut Self| {
            (cursor.attempt(|cursor| cursor.take('^')))
                .or_else(|| cursor.take('*').and_then(|()| cursor.take('*')))?;
            let mut brackets = Vec::new();
            while let Some(close) = closing(cursor.peek()?) {
                cursor.at += 1;
                brackets.push(close);
            }
            let order = cursor.count()?;
            let mut brackets = brackets.into_iter().rev();
            brackets
                .try_for_each(|close| cursor.take(close))
                .map(|()| order)
        };
        let order = self
            .attempt(typed)
            .or_else(|| self.attempt(|cursor| cursor.digits(superscript)));
        order.filter(|&order| order > 0)
    }

    /// An order in Leibniz's notation. It may have lost its height, since it is given twice.
    fn order(&mut self) -> usize {
        let order = self
            .raised()
            .or_else(|| self.attempt(|cursor| cursor.digits(Some)));
        order.unwrap_or(1)
    }

    /// The coordinate whose spelling comes next.
    fn coordinate(&mut self) -> Option<Variable> {
        let coordinates = self.vocabulary.scope.coordinates();
        let (variable, length) = coordinates.subscript(&self.text[self.at..])?;
        self.at += length;
        Some(variable)
    }

    /// The same, as a whole name or before `mark`.
    fn variable(&mut self, mark: char) -> Option<Variable> {
        self.peek()?;
        let variable = self.coordinate()?;
        let next = self.text.get(self.at);
        next.is_none_or(|&c| c == mark || !is_letter(c) && c != '_')
            .then_some(variable)
    }

    /// A denominator such as `∂x^2 ∂t`. One that starts with a parameter, such as `dx`, is none.
    fn differentials(&mut self, mark: char) -> Option<Orders> {
        self.peek()?;
        let word = &self.text[self.at..][..word::length(&self.text[self.at..])];
        (word.len() < 2 || !self.vocabulary.defines(&String::from_iter(word))).then_some(())?;
        let differential = |cursor: &mut Self| {
            cursor.take(mark)?;
            let is_braced = cursor.attempt(|cursor| cursor.take('{')).is_some();
            let variable = cursor.variable(mark)?;
            let inner = cursor.order();
            if is_braced {
                cursor.take('}')?;
                return Some((variable, inner * cursor.order()));
            }
            Some((variable, inner))
        };
        let mut orders = [0, 0];
        while let Some((variable, order)) = self.attempt(differential) {
            orders[variable as usize] += order;
        }
        (orders != [0, 0]).then_some(orders)
    }

    /// Moves to the first character outside any bracket at which `stops`, or to the bracket that closes.
    fn seek(&mut self, mut stops: impl FnMut(Self) -> bool) -> Option<char> {
        let mut depth = 0;
        while depth <= Expression::MAX_DEPTH {
            match *self.text.get(self.at)? {
                c @ (')' | ']' | '}') if depth == 0 => return Some(c),
                c if depth == 0 && stops(*self) => return Some(c),
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
        None
    }

    /// `{∂^3 u}{∂x^3}`; or `(∂^3 u)/(∂x^3)`, which `has_slash`.
    fn fraction(mut self, has_slash: bool) -> Result<Option<Reading>, Misspelt> {
        let mut read = || {
            let close = closing(self.peek()?)?;
            self.at += 1;
            let mark = self.peek().filter(|&c| c == '∂' || c == 'd')?;
            let (top, start) = self.numerator()?;
            (self.seek(|_| false)? == close).then_some(())?;
            let stop = self.at;
            self.at += 1;
            if has_slash {
                self.take('/')?;
            }
            let close = closing(self.peek()?)?;
            self.at += 1;
            let orders = self.differentials(mark)?;
            self.take(close).map(|()| (top, [start, stop], orders))
        };
        read()
            .map(|(top, operand, orders)| self.leibniz(top, operand, orders))
            .transpose()
    }

    /// Passes the `∂` or `d` of a numerator. Returns its order, and where its operand starts.
    fn numerator(&mut self) -> Option<(usize, usize)> {
        let word = &self.text[self.at..][..word::length(&self.text[self.at..])];
        (word.len() < 2 || !self.vocabulary.defines(&String::from_iter(word))).then_some(())?;
        self.at += 1;
        Some((self.order(), self.at))
    }

    /// `∂³u/∂x³`, whose numerator is one word or bracket.
    fn quotient(mut self) -> Result<Option<Reading>, Misspelt> {
        let mark = self.text[0];
        let mut read = || {
            let (top, start) = self.numerator()?;
            self.peek().filter(|&c| c != '_')?;
            self.seek(|next| " /+-*=,∂".contains(next.text[next.at]))?;
            let stop = self.at;
            self.take('/')?;
            let bracketed = |cursor: &mut Self| {
                cursor.take('(')?;
                let orders = cursor.differentials(mark)?;
                cursor.take(')').map(|()| orders)
            };
            let orders = self
                .attempt(bracketed)
                .or_else(|| self.differentials(mark))?;
            Some((top, [start, stop], orders))
        };
        read()
            .map(|(top, operand, orders)| self.leibniz(top, operand, orders))
            .transpose()
    }

    /// A quotient that ends here, whose numerator has the order `top`.
    fn leibniz(self, top: usize, operand: [usize; 2], orders: Orders) -> Result<Reading, Misspelt> {
        let bottom = orders[0] + orders[1];
        if top != bottom {
            return Err(Misspelt {
                length: self.at,
                cause: format!("is of order {top} above the line, and {bottom} below it"),
                help: "give both the same order; a power of a derivative needs brackets round that"
                    .into(),
            });
        }
        let is_given = self.text[operand[0]..operand[1]].iter().any(|&c| c != ' ');
        Ok(Reading {
            orders,
            end: self.at,
            operand: is_given.then_some(operand),
        })
    }

    /// `∂_x^3`, `∂^3_x`, `∂_{xxt}`, `∂ₓ` or `∂x`.
    fn subscripted(mut self) -> Result<Reading, Misspelt> {
        self.at = 1;
        let before = self.raised();
        let letters = |cursor: &mut Self| {
            if let Some(('_', Some('{'))) = cursor
                .peek()
                .map(|c| (c, cursor.text.get(cursor.at + 1).copied()))
            {
                let (orders, length) =
                    word::derivative(&cursor.text[cursor.at..], cursor.vocabulary)?;
                cursor.at += length;
                return Some(orders);
            }
            cursor.attempt(|cursor| cursor.take('_'));
            cursor.peek()?;
            let mut orders = [0, 0];
            orders[cursor.coordinate()? as usize] += 1;
            // In `∂_xT`, the capital is the operand.
            let more = |cursor: &mut Self| {
                cursor.text.get(cursor.at).filter(|c| !c.is_uppercase())?;
                cursor.coordinate()
            };
            while let Some(variable) = cursor.attempt(more) {
                orders[variable as usize] += 1;
            }
            Some(orders)
        };
        let found = self.attempt(letters);
        let (power, end) = (before.or_else(|| self.raised()), self.at);
        let [space, time] = self.vocabulary.scope.variables();
        let (cause, help) = match (found, power, self.peek()) {
            (_, _, Some('^')) => ("needs a whole number as its order", FRACTIONAL.into()),
            (None, ..) => (
                "is no derivative that is read",
                format!(
                    "derivatives are taken in {space} and {time} only, as in `∂_{time} u`, `∂u/∂{time}` \
                    or `u_{time}`; two dimensions are not supported"
                ),
            ),
            (Some(_), _, Some('/'))
                if self.text[1] != '_' && self.text[self.at..].get(1) == Some(&'∂') =>
            {
                (
                    "is no derivative that is read",
                    format!("write it as `u_{space}` or `u_{time}`"),
                )
            }
            (Some(orders), Some(_), _) if orders[0] + orders[1] > 1 => (
                "is ambiguous: its order may count all of its subscript, or repeat it",
                format!("write each derivative out, as in `∂_{{{space}{space}{time}}}`"),
            ),
            (Some(orders), ..) => {
                let orders = orders.map(|order| order * power.unwrap_or(1));
                return Ok(Reading {
                    orders,
                    end,
                    operand: None,
                });
            }
        };
        Err(Misspelt {
            length: end,
            cause: cause.into(),
            help,
        })
    }

    /// The variables of a call: `x`, `x, x, t`, `x, 3`, `{x, 3}`, `(x, 3)` or Maple's `x$3`.
    fn variables(&mut self) -> Option<Orders> {
        let mut orders = [0, 0];
        loop {
            let close = closing(self.peek()?);
            self.at += usize::from(close.is_some());
            let variable = self.variable(',')?;
            let count = self.attempt(|cursor| {
                cursor.attempt(|cursor| cursor.take(','));
                cursor.count()
            });
            orders[variable as usize] += count.unwrap_or(1);
            close.map_or(Some(()), |close| self.take(close))?;
            if self.attempt(|cursor| cursor.take(',')).is_none() {
                return Some(orders);
            }
        }
    }

    /// The bracket after `D`, `diff` or `Derivative`.
    fn call(mut self, name: &str) -> Result<Option<Reading>, Misspelt> {
        let (length, opening) = (self.at, self.peek());
        let Some(close) = opening.filter(|&c| c != '{').and_then(closing) else {
            return Ok(None);
        };
        if let Some(reading) = self
            .attempt(Self::by_position)
            .filter(|_| name == "Derivative")
        {
            return Ok(Some(reading));
        }
        let start = self.at + 1;
        self.at = start;
        let (mut found, mut has_comma) = (None, false);
        // A decimal comma may come before the one that ends the operand.
        self.seek(|mut rest| {
            let stop = rest.at;
            if rest.text[stop] == ',' {
                (rest.at, has_comma) = (stop + 1, true);
                let orders = rest.variables().filter(|_| rest.take(close).is_some());
                found = orders.map(|orders| Reading {
                    orders,
                    end: rest.at,
                    operand: Some([start, stop]),
                });
            }
            found.is_some()
        });
        // `D (u_x)_x` has a coefficient that was left out.
        if found.is_some() || name == "D" && !has_comma {
            return Ok(found);
        }
        let [space, time] = self.vocabulary.scope.variables();
        Err(Misspelt {
            length,
            cause: format!("needs an expression, and then the variable {space} or {time}"),
            help: format!(
                "write `diff(u, {space}, 3)`, `D[u, {{{space}, 3}}]` or `u_{}`",
                space.repeat(3)
            ),
        })
    }

    /// Mathematica's `[3, 0][u][x, t]`, with an order for each argument.
    fn by_position(&mut self) -> Option<Reading> {
        self.take('[')?;
        let first = self.count()?;
        self.take(',')?;
        let second = self.count()?;
        "][".chars().try_for_each(|c| self.take(c))?;
        let start = self.at;
        self.seek(|_| false)?;
        let stop = self.at;
        "][".chars().try_for_each(|c| self.take(c))?;
        let mut orders = [None; 2];
        for (order, next) in [(first, ','), (second, ']')] {
            orders[self.variable(',')? as usize] = Some(order);
            self.take(next)?;
        }
        Some(Reading {
            orders: [orders[0]?, orders[1]?],
            end: self.at,
            operand: Some([start, stop]),
        })
    }

    /// The bracket after `dx`, `dxx`, `Dt`, `d_dx` or `d2_dx2`.
    fn named_call(mut self, name: &str) -> Option<Reading> {
        (self.text.get(self.at) == Some(&'(')).then_some(())?;
        let mut inside = Self {
            text: &self.text[..self.at],
            at: 1,
            ..self
        };
        let mut orders = [0, 0];
        if name.contains('_') {
            let top = inside.order();
            inside.take('_')?;
            orders = inside
                .differentials('d')
                .filter(|orders| orders[0] + orders[1] == top)?;
        } else {
            while let Some(variable) = inside.attempt(Self::coordinate) {
                orders[variable as usize] += 1;
            }
        }
        (inside.at == self.at && orders != [0, 0]).then_some(())?;
        let start = self.at + 1;
        self.at = start;
        (self.seek(|_| false)? == ')').then_some(())?;
        Some(Reading {
            orders,
            end: self.at + 1,
            operand: Some([start, self.at]),
        })
    }
}
