//! Sequences of expressions, and the assignments among them.

use std::ops::Range;

use super::expression::Level;
use super::keyword::Keyword;
use super::scope::{Binding, Opening};
use super::{Evaluator, Item, Place, Value, is_listed, target};
use crate::algebra::{self, Sum, Symbol, Term};
use crate::lex::{Gap, Token};
use crate::printed::Name;
use crate::read::Equation;
use crate::{Language, limits};

/// The keywords of the argument that a `reshape` or a `matrix` takes its numbers from.
const MAIN_ARGUMENTS: &str = "data source object";

/// An expression of a list, and what ends before it: a cell (1), a row (2), a page (3) and so on.
pub(super) type Cell = (usize, Item);

impl Evaluator<'_, '_> {
    /// Evaluates statements up to the end.
    pub(super) fn statements(&mut self) {
        let (cells, _) = self.sequence();
        cells.into_iter().for_each(|(_, item)| self.returned(item));
    }

    /// Evaluates what is inside the bracket at `open`, and moves past it.
    ///
    /// The flag says that it is a list, with only commas and the like between its expressions.
    pub(super) fn inside(&mut self, open: usize, close: usize, place: Place) -> (Vec<Cell>, bool) {
        let outer = (self.end, self.place);
        (self.at, self.end, self.place) = (open + 1, close, place);
        let list = self.sequence();
        (self.at, self.end, self.place) = (close + 1, outer.0, outer.1);
        list
    }

    fn sequence(&mut self) -> (Vec<Cell>, bool) {
        let tokens = self.source.tokens;
        let (mut cells, mut is_list, mut rank) = (Vec::<Cell>::new(), true, 1);
        while self.at < self.end {
            let (at, token) = (self.at, &tokens[self.at]);
            if self.place == Place::Statements && token.gap >= Gap::Line {
                self.start_line(at);
            }
            let by_lines = self.place == Place::Matrix && self.language != Language::Python;
            if by_lines
                && token.gap >= Gap::Line
                && (rank == 0 || self.language == Language::Matlab)
            {
                rank = rank.max(2);
            }
            let follows_cell = cells.last().is_some_and(|(_, last)| last.range.end == at);
            if token.is(",") || token.is(";") && self.place == Place::Matrix {
                rank = if token.is(",") { 1 } else { (rank + 1).max(2) };
                self.at += 1;
            } else if token.is("∷") && self.place == Place::Brackets {
                // The type in Fortran's `[real(dp) :: 1, 2]`.
                (rank, self.at) = (1, at + 1);
                cells.clear();
            } else if self.place == Place::Brackets
                && tokens.is(at + 1, "=")
                && token
                    .word()
                    .is_some_and(|word| is_listed(MAIN_ARGUMENTS, word))
            {
                self.at += 2;
            } else if self.assigns(at, follows_cell) {
                // What stands before the sign is no value. After a keyword argument a list goes on.
                cells.pop_if(|_| follows_cell);
                is_list &= self.place == Place::Brackets;
                self.assignment();
            } else if self.control(token) {
                is_list = false;
            } else if let Some(item) = self.expression(Level::Any) {
                is_list &= rank > 0 || self.place == Place::Matrix;
                cells.push((std::mem::take(&mut rank).max(1), item));
                continue;
            } else {
                is_list = false;
                self.at = at + 1;
            }
            // Formulas are logged while their names still have the values of this statement.
            if !is_list && self.place == Place::Statements {
                cells.drain(..).for_each(|(_, item)| self.returned(item));
            }
        }
        (cells, is_list)
    }

    /// Tells the scope of the line that starts at the token `at`.
    fn start_line(&mut self, at: usize) {
        let tokens = self.source.tokens;
        let before = &self.source.text[..tokens[at].start];
        let blank = &before[before.trim_end_matches([' ', '\t', '\u{a0}']).len()..];
        let indent = blank.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        // Neither the brace of a block nor a directive of the preprocessor follows the indentation.
        if !tokens.is(at, "{#") {
            let keyword = tokens[at].word().and_then(Keyword::of);
            let branches = matches!(keyword, Some(Keyword::Else | Keyword::Case));
            self.scope
                .start_line(indent, keyword == Some(Keyword::End), branches);
        }
    }

    /// Takes a keyword, or a word that gives a value without an equals sign.
    fn control(&mut self, token: &Token) -> bool {
        let (tokens, at) = (self.source.tokens, self.at);
        let Some(word) = token.word() else {
            return false;
        };
        let named = at + 2 < self.end && tokens[at + 1].word().is_some();
        if named && word == "define" && tokens[at + 2].gap == Gap::Space {
            self.at += 2;
            self.assign_from(target(self.source, at + 2));
            return true;
        }
        if named && self.language == Language::Fortran && is_listed("data", word) {
            return self.data();
        }
        let Some(keyword) = Keyword::of(word) else {
            return false;
        };
        self.at += 1;
        if self.place != Place::Statements {
            return true;
        }
        match keyword {
            Keyword::Condition => self.scope.open(Opening::Branch),
            Keyword::Else => self.scope.start_branch(Opening::Branch),
            Keyword::Case => self.scope.start_branch(Opening::Case),
            Keyword::Loop => self.header(Opening::Branch),
            Keyword::Function => self.header(Opening::Routine),
            Keyword::Exit => {
                self.scope.note_statement(true);
                let follows = self.at < self.end && tokens[self.at].gap < Gap::Line;
                if follows && let Some(item) = self.right_side() {
                    self.returned(item);
                }
            }
            Keyword::End | Keyword::Other => {}
        }
        true
    }

    /// Opens a loop or a function, in which the names on its first line have no known value.
    fn header(&mut self, opening: Opening) {
        let tokens = self.source.tokens;
        self.scope.open(opening);
        let line = tokens[self.at..self.end].iter().take(64);
        let line = line.take_while(|token| token.gap < Gap::Line && !token.is("{:"));
        for word in line.filter_map(Token::word) {
            self.scope.set(&Symbol::named(word), None);
        }
    }

    /// Fortran's `data A / 1, 2, 3 /`.
    fn data(&mut self) -> bool {
        let tokens = self.source.tokens;
        let line = tokens.level(self.at + 1..self.end);
        let line = line.take_while(|&at| tokens[at].gap < Gap::Line);
        let mut slashes = line.filter(|&at| tokens[at].is("/"));
        let (Some(open), Some(close)) = (slashes.next(), slashes.next()) else {
            return false;
        };
        // `3*0.0` is a repeat count, not a product.
        let repeats = tokens[open..close].iter().any(|token| token.is("*"));
        let (cells, is_list) = self.inside(open, close, Place::Brackets);
        let value = self.list(cells, is_list && !repeats, open + 1..close);
        if let Some(name) = target(self.source, open) {
            let range = open + 1..close;
            self.bind(&name, Item { value, range }, true);
        }
        true
    }

    /// Whether the token `at` gives a value: `=`, `*=`, the `:` of a dictionary, or Eigen's `<<`.
    fn assigns(&self, at: usize, follows_cell: bool) -> bool {
        let tokens = self.source.tokens;
        let is_key = || {
            let in_braces = self.place == Place::Brackets && tokens.is(self.end, "}");
            follows_cell && in_braces
        };
        tokens[at].is("=≔") || tokens[at].is("≪") && follows_cell || tokens[at].is(":") && is_key()
    }

    /// The expression that comes next, and if `goes_on` any more after commas.
    fn bare_list(&mut self, goes_on: bool) -> Vec<Item> {
        let mut items = Vec::from_iter(self.expression(Level::Any));
        while goes_on
            && !items.is_empty()
            && self.at < self.end
            && self.source.tokens.is(self.at, ",")
        {
            self.at += 1;
            items.extend(self.expression(Level::Any));
        }
        items
    }

    /// An expression, or several between commas where the language makes a list of them.
    fn right_side(&mut self) -> Option<Item> {
        let start = self.at;
        let is_bare = self.place == Place::Statements
            && matches!(self.language, Language::Python | Language::Julia)
            || self.source.tokens.is(start - 1, "≪");
        let mut items = self.bare_list(is_bare);
        if items.len() < 2 {
            return items.pop();
        }
        let cells = items.into_iter().map(|item| (1, item)).collect();
        let range = start..self.at;
        let value = self.list(cells, true, range.clone());
        Some(Item { value, range })
    }

    fn assignment(&mut self) {
        let (tokens, sign) = (self.source.tokens, self.at);
        let name = target(self.source, sign);
        self.at += 1;
        match name {
            Some(name) if tokens[sign].is("≔") => self.update(&name, sign),
            Some(last)
                if self.place == Place::Statements
                    && tokens.is(sign.wrapping_sub(2), ",")
                    && matches!(self.language, Language::Python | Language::Julia) =>
            {
                self.unpack(last, sign)
            }
            name => self.assign_from(name),
        }
    }

    /// `a, b, c = 1, 2, 3`. If there are not as many values, no name has a known one.
    fn unpack(&mut self, last: Name, mut before: usize) {
        let tokens = self.source.tokens;
        let mut names = vec![last];
        while before > 2 && tokens.is(before - 2, ",") && names.len() < limits::TERMS {
            before -= 2;
            names.extend(target(self.source, before));
        }
        let mut items = self.bare_list(true);
        if items.len() != names.len() {
            items.drain(..).for_each(|item| self.discard(item));
            names
                .iter()
                .for_each(|name| self.scope.set_unknown(&name.symbol));
        }
        for (name, item) in names.iter().rev().zip(items) {
            self.bind(name, item, true);
        }
    }

    /// Gives the expression that comes next to a name, and to any others in `a = b = c`.
    fn assign_from(&mut self, name: Option<Name>) {
        let (tokens, sign) = (self.source.tokens, self.at - 1);
        let mut names: Vec<Name> = name.into_iter().collect();
        let mut right = self.right_side();
        while self.at < self.end && tokens.is(self.at, "=") && names.len() < 16 {
            names.extend(target(self.source, self.at));
            self.at += 1;
            right = self.right_side();
        }
        let is_statement = self.place == Place::Statements && !tokens.is(sign, ":");
        let unknown = || Item {
            value: Value::Unknown,
            range: sign..sign + 1,
        };
        let item = right.unwrap_or_else(unknown);
        if is_statement {
            self.scope.note_statement(false);
        }
        let Some(first) = names.first() else {
            return self.returned(item);
        };
        for name in &names[1..] {
            let (value, range) = match &item.value {
                Value::Scalar(sum) => (Value::Scalar(sum.clone()), item.range.clone()),
                _ => (Value::Unknown, item.range.clone()),
            };
            self.bind(name, Item { value, range }, is_statement);
        }
        self.bind(first, item, is_statement);
    }

    /// `a *= b` as `a = a * b`. An entry that `+=` fills for the first time is taken to be zero.
    fn update(&mut self, name: &Name, sign: usize) {
        let tokens = self.source.tokens;
        let Some(right) = self.expression(Level::Any) else {
            return self.scope.set_unknown(&name.symbol);
        };
        self.scope.note_statement(false);
        let operator = self.source.text[tokens[sign].start..].chars().next();
        let old = Item {
            value: self.variable(name.symbol.clone(), name.start..tokens[sign].start),
            range: tokens.at_byte(name.start).min(sign)..sign,
        };
        match operator {
            Some('+') if !matches!(old.value, Value::Array(_)) => {
                let is_new = self.is_new_entry(name);
                match (&right.value, self.known(&name.symbol)) {
                    _ if is_new => self.bind(name, right, true),
                    (Value::Scalar(_), true) => {
                        let sum = self.operate('+', old, right);
                        self.bind(name, sum, true);
                    }
                    // A sum that is built up a term at a time.
                    _ => {
                        self.scope.set_unknown(&name.symbol);
                        self.discard(right);
                    }
                }
            }
            operator => {
                let result = self.operate(operator.unwrap_or('+'), old, right);
                self.bind(name, result, true);
            }
        }
    }

    fn is_new_entry(&self, name: &Name) -> bool {
        !name.indices.is_empty() && self.scope.get(&name.symbol).is_none()
    }

    /// Whether a name stands for a formula or a nonzero number.
    fn known(&self, symbol: &Symbol) -> bool {
        match self.scope.get(symbol) {
            Some(Binding::Number { term, .. }) => !term.value.exact.is_zero(),
            Some(Binding::Polynomial(_, formula)) => formula.is_some(),
            _ => false,
        }
    }

    /// Gives a value to a name. A keyword argument or a key only names it.
    pub(super) fn bind(&mut self, name: &Name, item: Item, lasts: bool) {
        let binding = match item.value {
            Value::Array(array) => {
                self.name_array(array, name, item.range);
                Some(Binding::Array(array))
            }
            Value::Scalar(sum) => self.scalar(name, sum, item.range, lasts),
            Value::Condition => Some(Binding::Condition),
            Value::Unknown => {
                self.families.add(name, None, self.scope.section(), false);
                None
            }
        };
        match binding {
            _ if !lasts => {}
            Some(binding) => self.scope.set(&name.symbol, Some(binding)),
            None => self.scope.set_unknown(&name.symbol),
        }
    }

    /// Takes note of a scalar that has a name, and gives what the name then stands for.
    fn scalar(
        &mut self,
        name: &Name,
        mut sum: Sum,
        range: Range<usize>,
        lasts: bool,
    ) -> Option<Binding> {
        // `K(i, j) = K(i, j) + x` fills an entry as `+=` does.
        let is_target = |term: &Term| {
            term.value.exact.is_one()
                && term.groups.is_empty()
                && matches!(term.symbols.as_slice(), [only] if only.symbol == name.symbol && only.exponent == 1)
        };
        if sum.len() > 1 && is_target(&sum[0]) && self.is_new_entry(name) {
            sum.remove(0);
        }
        let powers = algebra::powers(&sum);
        let is_update = powers.iter().any(|power| power.symbol == name.symbol);
        let is_literal = powers.iter().all(|power| power.symbol.is_width());
        let cell = self.cell(&sum);
        let number = cell.number();
        if lasts {
            let section = self.scope.section();
            self.families.add(name, Some(cell), section, is_update);
        }
        if let Some(term) = number {
            let term = term.into();
            return Some(Binding::Number { term, is_literal });
        }
        let binding = self.formula(Some(name), &sum, is_update);
        self.equation(Some(name), sum, range);
        binding
    }

    /// Keeps a sum that may be a combination of neighbouring coefficients.
    fn equation(&mut self, name: Option<&Name>, mut sum: Sum, range: Range<usize>) {
        let powers = algebra::powers(&sum).into_iter();
        let span = self.source.tokens.span(range.clone());
        let last = self.formulas.all.last();
        // The brackets of `((p[0] - p[1]) * t + ..) * t` are coefficients of a polynomial.
        if last.is_some_and(|formula| span.contains(&formula.span().start)) {
            return;
        }
        if powers
            .filter(|power| !power.symbol.lower.is_empty())
            .count()
            > 1
        {
            algebra::take_widths(&mut sum);
            let first = name.map_or(range.start, |name| self.source.tokens.at_byte(name.start));
            self.program.equations.push(Equation {
                names: name.into_iter().cloned().collect(),
                sum,
                range: first.min(range.start)..range.end,
                language: self.language,
            });
        }
    }

    /// Takes note of a value that goes somewhere unknown.
    pub(super) fn discard(&mut self, item: Item) {
        if let Value::Scalar(sum) = item.value {
            self.formula(None, &sum, false);
            self.equation(None, sum, item.range);
        }
    }

    /// Takes note of a value that is whole as it stands.
    fn returned(&mut self, item: Item) {
        match item.value {
            Value::Array(array) => self.close_array(array, item.range),
            _ => self.discard(item),
        }
    }
}
