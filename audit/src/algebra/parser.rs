//! Reads arithmetic, in mathematical notation.

use std::ops::Range;

use super::{Sum, Symbol, Term};
use crate::lex::{Gap, Kind, Token, Tokens};
use crate::limits;

/// Reads all of `range` as a sum.
pub(crate) fn parse(tokens: &Tokens, range: Range<usize>) -> Option<Sum> {
    Parser::new(tokens, range).whole()
}

/// Reads all of `range` as one product.
pub(crate) fn parse_term(tokens: &Tokens, range: Range<usize>) -> Option<Term> {
    let mut sum = parse(tokens, range)?;
    sum.pop().filter(|_| sum.is_empty())
}

pub(crate) struct Parser<'t, 'a> {
    pub(super) tokens: &'t Tokens<'a>,
    /// The next token.
    pub at: usize,
    pub(super) end: usize,
    depth: usize,
    /// Whether the end of a line ends the formula.
    by_line: bool,
    /// The order of an operator such as `∂ₓ²` that waits for its symbol.
    pub(super) pending: usize,
}

impl<'t, 'a> Parser<'t, 'a> {
    /// A parser for as much of `range` as makes one formula.
    pub fn new(tokens: &'t Tokens<'a>, range: Range<usize>) -> Self {
        Self {
            tokens,
            at: range.start,
            end: range.end,
            depth: 0,
            by_line: true,
            pending: 0,
        }
    }

    fn whole(mut self) -> Option<Sum> {
        self.by_line = false;
        let tokens = self.tokens;
        let over = |&at: &usize| tokens[at].kind == Kind::Command("over");
        if let Some(bar) = tokens.level(self.at..self.end).take(64).find(over) {
            let term = self
                .bracket(self.at..bar)?
                .times(self.bracket(bar + 1..self.end)?.raised(-1)?)?;
            return Some(vec![Term {
                span: tokens.span(self.at..self.end),
                ..term
            }]);
        }
        self.sum().filter(|_| self.at == self.end)
    }

    pub(super) fn peek(&self) -> Option<&'t Token<'a>> {
        self.tokens[..self.end].get(self.at)
    }

    pub(super) fn eat(&mut self, marks: &str) -> Option<char> {
        let mark = self.peek().filter(|token| token.is(marks))?.mark();
        self.at += 1;
        mark
    }

    /// The tokens inside the bracket that comes next.
    pub(super) fn inside(&mut self, openers: &str) -> Option<Range<usize>> {
        let close = self
            .tokens
            .closer(self.at)
            .filter(|&close| close < self.end)?;
        self.eat(openers)?;
        Some(std::mem::replace(&mut self.at, close + 1)..close)
    }

    /// The argument of a script or a command: a group in braces, or one token.
    pub(super) fn argument(&mut self) -> Option<Range<usize>> {
        self.inside("{").or_else(|| {
            let start = self.at;
            if self.inside("(").is_none() {
                self.eat("-");
                self.peek()
                    .filter(|token| token.mark().is_none() || token.is("'*"))?;
                self.at += 1;
            }
            Some(start..self.at)
        })
    }

    pub fn sum(&mut self) -> Option<Sum> {
        let mut sum = vec![self.term()?];
        while self.peek().is_some_and(|token| token.is("+-")) {
            let start = self.at;
            let Some(term) = self.term().filter(|_| sum.len() < limits::TERMS) else {
                self.at = start;
                break;
            };
            sum.push(term);
        }
        Some(sum)
    }

    fn term(&mut self) -> Option<Term> {
        let start = self.at;
        let first = self.signed()?;
        let term = self.product(first, |_| true)?;
        Some(Term {
            span: self.tokens.span(start..self.at),
            ..term
        })
    }

    /// What follows a table and scales it: `/ 140`, `* h`, or in mathematics a bare `h`.
    pub fn multipliers(&mut self) -> Option<Term> {
        self.product(Term::one(0..0), |next| {
            next.letter() == Some('h') || next.kind == Kind::Command("frac")
        })
    }

    fn product(&mut self, mut term: Term, joins: impl Fn(&Token) -> bool) -> Option<Term> {
        for _ in 0..limits::TERMS {
            let Some(next) = self.peek() else { break };
            let before = self.at;
            let factor = match self.eat("*/÷") {
                Some('*') => self.signed(),
                Some(bar) => self.divisor().map(|term| Term {
                    opaque: term.opaque || bar == '÷',
                    ..term
                }),
                None if joins(next) && self.juxtaposed(next) => self.power(),
                None => None,
            };
            let Some(factor) = factor else {
                self.at = before;
                break;
            };
            term = term.times(factor)?;
        }
        Some(term)
    }

    /// Whether `next` multiplies what stands before it, with no operator between.
    fn juxtaposed(&self, next: &Token) -> bool {
        let last = &self.tokens[self.at - 1];
        let equation_number = next.gap > Gap::None
            && self.tokens.closer(self.at) == Some(self.at + 2)
            && next.is("(")
            && self.tokens[self.at + 1].is_number();
        let apart = self.by_line && (next.gap >= Gap::Wide || equation_number);
        let next_entry = next.is("+-") || next.is_number() && last.is_number();
        !apart && !next_entry
    }

    /// One over what follows a slash. In mathematics, `1/2h` is `1/(2h)`.
    fn divisor(&mut self) -> Option<Term> {
        let number = self.peek()?.is_number();
        let mut divisor = self.signed()?;
        if number
            && let Some(next) = self.peek()
            && next.gap == Gap::None
            && next.letter() == Some('h')
            && self.juxtaposed(next)
        {
            divisor = divisor.times(self.power()?)?;
        }
        divisor.raised(-1)
    }

    fn signed(&mut self) -> Option<Term> {
        let mut negative = false;
        for _ in 0..2 {
            // A sign in braces of its own, as in `\text{-}1`.
            let braced = self.tokens.closer(self.at) == Some(self.at + 2)
                && self.tokens.is(self.at + 1, "+-")
                && self.at + 2 < self.end;
            self.at += usize::from(braced);
            negative ^= self.eat("+-") == Some('-');
            self.at += usize::from(braced);
        }
        let mut term = self.power()?;
        if negative {
            term.value.exact = -term.value.exact;
        }
        Some(term)
    }

    /// An operand with its scripts.
    fn power(&mut self) -> Option<Term> {
        let start = self.at;
        let mut term = self.operand()?;
        let mut exponent = 1_i32;
        while let Some(mark) = self.eat("^_'") {
            let script = match mark {
                '\'' => "'".to_owned(),
                _ => self.argument().map(|range| self.tokens.spelling(range))?,
            };
            match (mark, script.parse::<i16>(), term.symbols.as_mut_slice()) {
                ('^', Ok(power), _) => exponent = power.into(),
                ('_', _, [only]) => only.symbol.add_lower(&script),
                (_, _, [only]) => only.symbol.add_upper(&script),
                _ => term.opaque = true,
            }
        }
        if let [only] = term.symbols.as_mut_slice()
            && !self.tokens[start].is("([")
        {
            if only.symbol.base == "∂" && only.symbol.derivative > 0 {
                self.pending = only.symbol.derivative * exponent.unsigned_abs() as usize;
                return Some(Term::one(term.span));
            }
            only.symbol.derivative += std::mem::take(&mut self.pending);
            if only.symbol.is_width() {
                term.h_power += only.exponent;
                term.symbols.clear();
            } else {
                self.call(&mut only.symbol);
                only.span = self.tokens.span(start..self.at);
            }
        }
        term.raised(exponent)
    }

    /// Takes the argument of `φ(x)`.
    fn call(&mut self, symbol: &mut Symbol) {
        let before = self.at;
        let Some(inside) = self.inside("(") else {
            return;
        };
        let tokens = self.tokens;
        let simple = || {
            let mut level = tokens.level(inside.clone());
            // In `φ (ψ)_x` the bracket is a second factor.
            let scripted = tokens.is(inside.end + 1, "_^'")
                && tokens[inside.clone()].iter().any(|token| token.is("_"));
            inside.len() < 16
                && !scripted
                && level.all(|at| !tokens[at].is("+-'"))
                && !tokens[inside.start].is_number()
        };
        if simple() {
            symbol.argument = tokens.spelling(inside);
        } else {
            self.at = before;
        }
    }

    /// The contents of a bracket, as one factor.
    pub(super) fn bracket(&self, range: Range<usize>) -> Option<Term> {
        if self.depth >= limits::DEPTH || range.is_empty() {
            return None;
        }
        let span = self.tokens.span(range.clone());
        let inner = Self {
            depth: self.depth + 1,
            ..Self::new(self.tokens, range)
        };
        Some(Term::bracket(inner.whole()?, span))
    }
}
