//! Operators and operands.

use std::ops::Range;

use super::keyword::Keyword;
use super::scope::Binding;
use super::{Evaluator, Item, Place, Value};
use crate::algebra::{Symbol, Term};
use crate::lex::{self, Gap, Kind, Span};
use crate::{Language, limits};

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Any,
    Logic,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

/// The most expressions inside one another: a few operators at each level of brackets.
const NESTING: usize = 4 * limits::DEPTH;

impl Evaluator<'_, '_> {
    /// The expression that comes next, as far as its operators bind more tightly than `level`.
    pub(super) fn expression(&mut self, level: Level) -> Option<Item> {
        (self.depth < NESTING && self.at < self.end).then_some(())?;
        self.depth += 1;
        let mut left = self.operand();
        while left.is_some()
            && let Some((operator, own, length)) = self.operator().filter(|next| next.1 > level)
        {
            let before = self.at;
            self.at += length;
            let Some(right) = self.expression(own.min(Level::Sign)) else {
                self.at = before;
                break;
            };
            left = left.map(|left| self.operate(operator, left, right));
        }
        self.depth -= 1;
        left
    }

    /// The operator that comes next, its level and its length in tokens.
    fn operator(&self) -> Option<(char, Level, usize)> {
        let tokens = self.source.tokens;
        let (token, last) = (tokens[..self.end].get(self.at)?, &tokens[self.at - 1]);
        let ends_at_line = match self.place {
            Place::Statements => !matches!(self.language, Language::C | Language::Rust),
            Place::Matrix => self.language != Language::Python,
            Place::Brackets => false,
        };
        let starts_cell = self.place == Place::Matrix
            && token.gap > Gap::None
            && token.is("+-")
            && tokens[self.at + 1].gap == Gap::None
            && (self.language != Language::Python || last.is_number() && self.has_no_commas());
        if ends_at_line && token.gap >= Gap::Line || starts_cell {
            return None;
        }
        // Julia's `.+`, and `&&`.
        let dotted = usize::from(token.is(".") && tokens.is(self.at + 1, "+-<>≤≥&"));
        let doubled = usize::from(token.is("&|") && tokens.is(self.at + 1, "&|"));
        let mark = tokens[..self.end].get(self.at + dotted)?.mark();
        let length = 1 + dotted + doubled;
        let juxtaposed = match self.language {
            Language::Mathematica => mark.is_none() || token.is("({"),
            Language::Julia => {
                last.is_number() && token.gap == Gap::None && (mark.is_none() || token.is("("))
            }
            _ => false,
        };
        Some(match mark {
            _ if juxtaposed => ('*', Level::Product, 0),
            Some(mark @ ('&' | '|')) => (mark, Level::Logic, length),
            Some(mark @ ('<' | '>' | '≤' | '≥' | '≟' | '≠')) => {
                (mark, Level::Comparison, length)
            }
            Some(mark @ ('+' | '-')) => (mark, Level::Sum, length),
            Some(mark @ ('*' | '/')) => (mark, Level::Product, length),
            // R's `%*%`, a remainder, a product of matrices, or a solve.
            Some('%') if tokens.is(self.at + 2, "%") => ('%', Level::Product, 3),
            Some('%' | '\\') => ('%', Level::Product, 1),
            Some('@') if self.language == Language::Python && token.gap < Gap::Line => {
                ('%', Level::Product, 1)
            }
            Some('^') => ('^', Level::Power, 1),
            Some('→') => ('→', Level::Logic, 1),
            _ => return None,
        })
    }

    /// Whether the brackets hold `[1 -2 1]` as Python prints it, rather than `[1 -2, 1]`.
    fn has_no_commas(&self) -> bool {
        let tokens = self.source.tokens;
        let near = self.at.saturating_sub(8)..self.end.min(self.at + 8);
        !tokens[near].iter().any(|token| token.is(","))
    }

    /// The result of a binary operator.
    pub(super) fn operate(&mut self, operator: char, left: Item, right: Item) -> Item {
        let tokens = self.source.tokens;
        let range = left.range.start..right.range.end;
        let span = tokens.span(range.clone());
        let factor = |sum, range: &Range<usize>| {
            let mut term = Term::bracket(sum, tokens.span(range.clone()));
            term.value = term.value.settled();
            term
        };
        let product = |term: Option<Term>| match term {
            Some(term) => Value::Scalar(vec![Term { span, ..term }]),
            None => Value::Unknown,
        };
        // The factor of an array is written from the array's edge to the far end of the factor.
        let between = left.range.end..right.range.start;
        let value = match (operator, left.value, right.value) {
            ('+' | '-', Value::Scalar(mut sum), Value::Scalar(added))
                if sum.len() < limits::TERMS =>
            {
                let mut term = Term::bracket(added, tokens.span(right.range.clone()));
                if operator == '-' {
                    term.value.exact = -term.value.exact;
                }
                term.span = tokens.span(between.start..range.end);
                sum.push(term);
                Value::Scalar(sum)
            }
            ('*' | '/', Value::Scalar(one), Value::Scalar(other)) => {
                let other =
                    factor(other, &right.range).raised(if operator == '/' { -1 } else { 1 });
                let term = other.and_then(|other| factor(one, &left.range).times(other));
                product(term.filter(|term| term.symbols.len() + term.groups.len() < limits::TERMS))
            }
            ('^', Value::Scalar(base), Value::Scalar(exponent)) => {
                product(self.power(factor(base, &left.range), &exponent))
            }
            ('*', Value::Scalar(sum), Value::Array(array)) => {
                let written = tokens.span(range.start..between.end);
                self.scale(array, factor(sum, &left.range), written, range.clone())
            }
            ('*' | '/', Value::Array(array), Value::Scalar(sum)) => {
                let term = factor(sum, &right.range).raised(if operator == '/' { -1 } else { 1 });
                let written = tokens.span(between.start..range.end);
                term.map_or(Value::Unknown, |term| {
                    self.scale(array, term, written, range.clone())
                })
            }
            ('→', _, body) => body,
            ('<' | '>' | '≤' | '≥', Value::Scalar(one), Value::Scalar(other)) => {
                self.compare(&one, &other);
                Value::Condition
            }
            (_, one, other) => {
                let masks = [&one, &other].map(|value| matches!(value, Value::Condition));
                for (value, range) in [(one, left.range), (other, right.range)] {
                    self.discard(Item { value, range });
                }
                match "<>≤≥≟≠&|".contains(operator) || masks == [true; 2] {
                    true => Value::Condition,
                    false => Value::Unknown,
                }
            }
        };
        Item { value, range }
    }

    /// A whole power. A number to the power of a name is kept too, since `3^s` may be `3*s` mistyped.
    pub(super) fn power(&self, mut base: Term, exponent: &[Term]) -> Option<Term> {
        if let Some(number) = self.scope.number(exponent) {
            let whole = number.value.exact.is_integer() && number.h_power == 0;
            let power = number
                .value
                .exact
                .numerator_ref()
                .to_i64()
                .filter(|_| whole)?;
            return base.raised(i16::try_from(power).ok()?.into());
        }
        let [only] = exponent else { return None };
        let is_name =
            only.value.exact.is_one() && only.groups.is_empty() && only.symbols.len() == 1;
        (base.is_numeric() && is_name && only.symbols[0].exponent == 1).then_some(())?;
        base.symbols = only.symbols.clone();
        base.symbols[0].symbol.is_exponent = true;
        Some(base)
    }

    /// An operand, with its sign and all that follows it: indices, calls and transposes.
    fn operand(&mut self) -> Option<Item> {
        let (tokens, start) = (self.source.tokens, self.at);
        let token = &tokens[start];
        let close = tokens.closer(start).filter(|&close| close < self.end);
        let value = match (token.kind, close) {
            (Kind::Mark('-' | '+' | '&'), _) | (Kind::Word("new" | "big"), _)
                if token.word() != Some("big") || !tokens.is(start + 1, "(") =>
            {
                return self.prefixed();
            }
            // A macro of Julia's, or the parameters of a function.
            (Kind::Mark('@'), _) | (Kind::Word("lambda"), _) if self.skip_parameters() => {
                let body = self.expression(Level::Any);
                self.at = self.at.max(start + 1);
                return body;
            }
            (Kind::Number(digits), _) => {
                self.at += 1;
                lex::Value::parse(digits).map_or(Value::Unknown, |value| {
                    Value::Scalar(vec![Term::number(value, token.start..token.end)])
                })
            }
            (Kind::Word(word), _) if Keyword::of(word).is_none() => self.path(),
            (_, Some(close)) if self.is_cast(start, close) => {
                self.at = close;
                return self.prefixed().map(|item| Item {
                    range: start..item.range.end,
                    ..item
                });
            }
            (_, Some(close)) => self.bracket(start, close),
            _ => return None,
        };
        let range = start..self.at;
        Some(self.postfix(Item { value, range }))
    }

    /// The operand after a sign, or after a word that changes nothing.
    fn prefixed(&mut self) -> Option<Item> {
        let (tokens, start) = (self.source.tokens, self.at);
        self.at += 1;
        let Some(operand) = self.expression(Level::Sign) else {
            self.at = start;
            return None;
        };
        let range = start..operand.range.end;
        let span = tokens.span(range.clone());
        let mut sign = Term::one(span.clone());
        if tokens.is(start, "-") {
            sign.value.exact = -sign.value.exact;
        }
        let value = match operand.value {
            Value::Scalar(sum) => {
                let mut term = Term::bracket(sum, tokens.span(operand.range));
                term.value.exact *= sign.value.exact;
                Value::Scalar(vec![Term { span, ..term }])
            }
            Value::Array(array) if tokens.is(start, "-") => {
                self.scale(array, sign, tokens.span(start..start + 1), range.clone())
            }
            other => other,
        };
        Some(Item { value, range })
    }

    /// Passes over `lambda x:`, `@(x)` or `@SMatrix`.
    fn skip_parameters(&mut self) -> bool {
        let (tokens, at) = (self.source.tokens, self.at);
        let last = match tokens.is(at, "@") {
            true if self.language == Language::Python => None,
            true => tokens.closer(at + 1).or(Some(at + 1)),
            false if self.language != Language::Python => None,
            false => (at..self.end).take(16).find(|&at| tokens[at].is(":")),
        };
        let Some(last) = last.filter(|&last| last + 1 < self.end) else {
            return false;
        };
        for word in tokens[at + 1..last].iter().filter_map(|token| token.word()) {
            self.scope.set(&Symbol::named(word), None);
        }
        self.at = last + 1;
        true
    }

    /// The value of a bracket: a list, one expression, or a block of statements.
    pub(super) fn bracket(&mut self, open: usize, close: usize) -> Value {
        let tokens = self.source.tokens;
        let place = match (tokens[open].mark(), self.language) {
            (Some('['), Language::Matlab | Language::Julia | Language::Python) => Place::Matrix,
            (Some('{'), Language::Matlab) => Place::Matrix,
            (Some('{'), Language::C | Language::Rust | Language::R) => Place::Statements,
            _ => Place::Brackets,
        };
        let (mut cells, is_list) = self.inside(open, close, place);
        let is_alone = is_list && cells.len() == 1 && !tokens.is(close - 1, ",");
        match cells.pop_if(|_| is_alone && tokens.is(open, "(")) {
            Some((_, Item { value, range })) => match value {
                Value::Scalar(sum) if sum.len() > 1 => {
                    let mut term = Term::bracket(sum, tokens.span(range));
                    term.span = tokens.span(open..close + 1);
                    Value::Scalar(vec![term])
                }
                value => value,
            },
            None => self.list(cells, is_list, open..close + 1),
        }
    }

    /// The value of a name. A scalar stays a name until its use is known.
    pub(super) fn variable(&self, symbol: Symbol, span: Span) -> Value {
        match self.scope.get(&symbol) {
            Some(&Binding::Array(array)) if self.is_updating(array, &symbol) => Value::Array(array),
            Some(Binding::Condition) => Value::Condition,
            _ => Value::Scalar(vec![Term::symbol(symbol, span)]),
        }
    }

    /// Whether the statement is `A = A / 140` or `A /= 140`, for the array `A`.
    fn is_updating(&self, array: usize, symbol: &Symbol) -> bool {
        let tokens = self.source.tokens;
        let mut earlier = (1..self.at).rev().take(32);
        let sign = earlier.find(|&at| tokens[at].is("=≔;") || tokens[at].gap >= Gap::Line);
        let is_target =
            |sign: usize| tokens[sign].is("=≔") && tokens[sign - 1].word() == Some(&symbol.base);
        sign.is_some_and(is_target) && self.arrays[array].is_some()
    }
}
