//! The smallest parts of a formula: numbers, symbols and fractions.

use std::ops::Range;

use super::{Parser, Symbol, Term};
use crate::lex::{Kind, Token, Value};

const ACCENTS: [&str; 8] = [
    "dot",
    "ddot",
    "tilde",
    "widetilde",
    "hat",
    "widehat",
    "bar",
    "overline",
];

impl Parser<'_, '_> {
    pub(super) fn operand(&mut self) -> Option<Term> {
        let token = self.peek()?;
        let span = token.start..token.end;
        if let Some(inside) = self.inside("([{") {
            return self.bracket(inside);
        }
        if let Some(bar) = self.closing_bar() {
            // A kernel is even, so it is read for a positive variable.
            let inside = std::mem::replace(&mut self.at, bar + 1) + 1..bar;
            let term = self.bracket(inside.clone())?;
            let name = self.tokens.spelling(inside);
            return Some(match term.groups.is_empty() {
                true => term,
                false => symbol(&name, span.start..self.tokens[bar].end),
            });
        }
        self.at += 1;
        match token.kind {
            Kind::Number(digits) => {
                Some(Term::number(self.scientific(Value::parse(digits)?), span))
            }
            Kind::Command("frac") => self.fraction(),
            Kind::Command(accent) if ACCENTS.contains(&accent) => {
                let mut term = self.argument().and_then(|range| self.bracket(range))?;
                term.symbols.first_mut()?.symbol.upper += accent;
                Some(term)
            }
            Kind::Command("abs") => self.argument().and_then(|range| self.bracket(range)),
            Kind::Identifier(word) => Some(symbol(&word.replace('\\', ""), span)),
            Kind::Word("Δ") if self.peek().and_then(Token::word) == Some("x") => {
                self.at += 1;
                Some(symbol("Δx", span))
            }
            Kind::Word(letter) if !token.is_prose() => Some(symbol(letter, span)),
            _ => None,
        }
    }

    /// The bar that closes the `|x|` which comes next.
    fn closing_bar(&self) -> Option<usize> {
        /// The most tokens between the bars: enough for `x − x_{m+1}`.
        const REACH: usize = 10;
        let tokens = self.tokens;
        let opens = tokens.is(self.at, "|") && tokens.get(self.at + 1)?.letter().is_some();
        let mut inside = (self.at + 2..self.end).take(if opens { REACH } else { 0 });
        inside.find(|&at| tokens[at].is("|"))
    }

    /// Takes the `× 10^{-3}` after a decimal.
    fn scientific(&mut self, value: Value) -> Value {
        let before = self.at;
        if value.unit > 0.0
            && self.eat("*").is_some()
            && self
                .peek()
                .is_some_and(|ten| ten.kind == Kind::Number("10"))
        {
            self.at += 1;
            let script = self.eat("^").and_then(|_| self.argument());
            if let Some(Ok(exponent)) =
                script.map(|range| self.tokens.spelling(range).parse::<i8>())
            {
                return value.shifted(exponent.into());
            }
        }
        self.at = before;
        value
    }

    fn fraction(&mut self) -> Option<Term> {
        let (top, bottom) = (self.argument()?, self.argument()?);
        let differential =
            |range: &Range<usize>| self.tokens.spelling(range.clone()).starts_with(['d', '∂']);
        let (top, bottom, derivative) = (
            self.bracket(top.clone())?,
            self.bracket(bottom.clone())?,
            differential(&top) && differential(&bottom),
        );
        if !derivative {
            return top.times(bottom.raised(-1)?);
        }
        // `dⁿφ/dxⁿ`, or `dⁿ/dxⁿ` before its symbol. A derivative in time is only a label.
        let mut term = top;
        let order = term.symbols.first()?.exponent.unsigned_abs() as usize;
        term.symbols.remove(0);
        let in_time = bottom.symbols.last()?.symbol.base == "t";
        match term.symbols.as_mut_slice() {
            [] => self.pending = order,
            [only] if in_time => only.symbol.upper += "dot",
            [only] => only.symbol.derivative += order,
            _ => return None,
        }
        Some(term)
    }
}

fn symbol(base: &str, span: Range<usize>) -> Term {
    Term::symbol(Symbol::named(base), span)
}
