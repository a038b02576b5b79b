//! Names, indices and calls, with the few functions that build, convert or rearrange a value.

use std::ops::Range;

use super::array::{Array, Rearrangement};
use super::scope::Binding;
use super::statement::Cell;
use super::{Evaluator, Item, Place, Value, is_listed};
use crate::Language;
use crate::algebra::{Symbol, Term};
use crate::lex::{Gap, Kind, Token};
use crate::printed::Name;

/// Functions and types that hand back the number or the array that they are given.
const CONVERSIONS: &str = "fraction fr rational ratio sym vpa big bigint integer int dble single \
    from from_f64 cast static_cast new into unwrap clone copy to_vec astype array asarray \
    tensor constant rationalize tuple list vector n numeric";

/// Parts of the names of other types of number.
const NUMBER_TYPES: [&str; 6] = ["float", "double", "real", "scalar", "_t", "type"];

/// Parts of the names of functions that make a vector or a matrix.
const CONSTRUCTORS: [&str; 7] = ["vec", "mat", "array", "tensor", "slice", "float", "double"];

/// The usual names of the functions that take a square, a cube and so on.
const POWERS: [&str; 6] = [
    "sq sqr square pow2",
    "cube cub pow3",
    "quartic pow4",
    "quintic pow5",
    "pow6",
    "pow7",
];

/// Functions that make a fraction of two numbers.
const FRACTIONS: &str = "fraction frac f fr rational ratio rat r q mpq new";

/// Functions whose arguments, or the cells of whose one argument, are the columns of a matrix.
const COLUMN_STACKS: &str = "cbind hcat column_stack from_cols from_columns";

fn is_conversion(name: &str) -> bool {
    let lower = name.to_lowercase();
    let is_parameter = name.len() <= 2 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_type = |part: &&str| lower.ends_with(part) || part.len() > 4 && lower.contains(part);
    is_parameter || is_listed(CONVERSIONS, name) || NUMBER_TYPES.iter().any(is_type)
}

fn is_constructor(name: &str) -> bool {
    let lower = name.to_lowercase();
    is_listed("c new set of rbind vcat vertcat vstack stack cat", name)
        || is_listed(COLUMN_STACKS, name)
        || is_conversion(name)
        || CONSTRUCTORS.iter().any(|part| lower.contains(part))
}

impl<'a> Evaluator<'_, 'a> {
    fn next(&self, ahead: usize) -> Option<&Token<'a>> {
        self.source.tokens[..self.end].get(self.at + ahead)
    }

    /// The bracket that closes one of `openers`, if that comes next and belongs to what is before.
    fn attached(&self, openers: &str) -> Option<usize> {
        let open = self.next(0).filter(|token| token.is(openers))?;
        let may_be_spaced = open.is("(")
            && self.place != Place::Matrix
            && self.language != Language::Mathematica
            && open.gap < Gap::Line;
        let close = self.source.tokens.closer(self.at)?;
        (close < self.end && (open.gap == Gap::None || may_be_spaced)).then_some(close)
    }

    /// Whether the bracket is the `(double)` of a cast.
    pub(super) fn is_cast(&self, open: usize, close: usize) -> bool {
        let tokens = self.source.tokens;
        let operand = tokens[..self.end].get(close + 1);
        self.language == Language::C
            && tokens.is(open, "(")
            && close == open + 2
            && tokens[open + 1].word().is_some_and(is_conversion)
            && operand.is_some_and(|next| next.mark().is_none() || next.is("(-"))
    }

    /// Passes over the `<double, 4>` or `{Float64}` between a name and its arguments.
    fn skip_type_arguments(&mut self) {
        let tokens = self.source.tokens;
        let start = self.at + usize::from(tokens.is(self.at, ".") && tokens.is(self.at + 1, "<"));
        let last = if self.language == Language::Julia {
            self.attached("{")
        } else if tokens.is(start, "<") && tokens[start].gap == Gap::None {
            let inside = (start + 1..self.end).take(24);
            let mut inside =
                inside.skip_while(|&at| tokens[at].mark().is_none() || tokens[at].is(",."));
            inside.next().filter(|&at| tokens[at].is(">"))
        } else {
            None
        };
        if let Some(last) = last.filter(|&last| tokens.is(last + 1, "([{.")) {
            self.at = last + 1;
        }
    }

    /// Whether the member that comes next is the method of `x.abs()` or `x.pow(2)`, rather than the
    /// function of `np.abs(x)` or `Math.pow(x, 2)`.
    fn is_method(&self, member: &str) -> bool {
        let tokens = self.source.tokens;
        let Some(close) = tokens.closer(self.at + 2) else {
            return false;
        };
        let mut inside = tokens.level(self.at + 3..close);
        is_listed("abs square", member) && close == self.at + 3
            || is_listed("pow powi powf", member) && !inside.any(|at| tokens[at].is(","))
    }

    /// A name such as `self.band[2]`, or a call such as `np.array(..)`. Its last word names it.
    pub(super) fn path(&mut self) -> Value {
        let (tokens, start) = (self.source.tokens, self.at);
        let mut word = tokens[start].word().unwrap_or_default();
        self.at += 1;
        self.skip_type_arguments();
        while self.next(0).is_some_and(|dot| dot.is("."))
            && let Some(member) = self.next(1).and_then(Token::word)
            && !self.is_method(member)
        {
            word = member;
            self.at += 2;
            self.skip_type_arguments();
        }
        // Rust's `vec![..]`, and Julia's `abs.(x)`.
        let marked = self
            .next(0)
            .is_some_and(|mark| mark.is("!.") && mark.gap == Gap::None);
        self.at += usize::from(marked && tokens.is(self.at + 1, "([") && self.at + 1 < self.end);
        let is_literal = marked && tokens.is(self.at, "[")
            || self.language == Language::Julia && is_conversion(word) && word.len() > 2;
        let mut symbol = Symbol::named(word);
        let is_declared = start > 0 && tokens[start].gap == Gap::Space && {
            let before = tokens[start - 1].word();
            self.language == Language::C && before.is_some_and(is_conversion)
        };
        if is_declared && self.scope.get(&symbol).is_some() {
            self.scope.set(&symbol, None);
        }
        if let Some(close) = self
            .attached("[{")
            .filter(|_| is_literal || tokens.is(self.at, "{"))
        {
            let value = self.bracket(self.at, close);
            if let Value::Array(array) = value {
                self.extend_array(array, start..self.at);
            }
            return value;
        }
        while let Some(close) = self.attached("([") {
            let open = self.at;
            let (cells, is_list) = self.inside(open, close, Place::Brackets);
            let is_call = tokens.is(open, "(") || self.language == Language::Mathematica;
            let is_mask =
                matches!(cells.as_slice(), [(_, only)] if matches!(only.value, Value::Condition));
            let is_target = tokens.is(close + 1, "=≔");
            let cells = match is_call && is_list && !is_target && symbol.lower.is_empty() {
                true => match self.call(word, cells, start..close + 1) {
                    Ok(value) => return value,
                    Err(cells) => cells,
                },
                false => cells,
            };
            cells.into_iter().for_each(|(_, item)| self.discard(item));
            // `x[mask]` is `x` where the mask holds.
            if !is_mask {
                let index = tokens.spelling(open + 1..close).replace(['[', ']'], "");
                let comma = if symbol.lower.is_empty() { "" } else { "," };
                let place = if close > open + 32 {
                    close.to_string()
                } else {
                    String::new()
                };
                symbol.lower += &format!("{comma}{index}{place}");
            }
        }
        self.variable(symbol, tokens.span(start..self.at))
    }

    /// Takes the transposes, methods and casts after an operand.
    pub(super) fn postfix(&mut self, mut item: Item) -> Item {
        while let Some(token) = self
            .next(0)
            .filter(|token| token.gap < Gap::Line || token.is("."))
        {
            let (word, start) = (self.next(1).and_then(Token::word), item.range.start);
            let transposes = token.is("'")
                && token.gap == Gap::None
                && matches!(self.language, Language::Matlab | Language::Julia);
            if token.kind == Kind::Word("as") && word.is_some() && self.language == Language::Rust {
                self.at += 2;
            } else if transposes || token.is(".") && word.is_some() {
                self.at += 2 - usize::from(transposes);
                let mut cells = vec![(1, item)];
                if let Some(close) = self.attached("(").filter(|_| !transposes) {
                    cells.extend(self.inside(self.at, close, Place::Brackets).0);
                }
                // In `Matrix4().set(..)` the numbers are the arguments alone.
                if cells.len() > 4 && !matches!(cells[0].1.value, Value::Array(_)) {
                    cells.remove(0);
                }
                let name = word.filter(|_| !transposes).unwrap_or("transpose");
                let value = self
                    .call(name, cells, start..self.at)
                    .unwrap_or_else(|cells| {
                        cells.into_iter().for_each(|(_, item)| self.discard(item));
                        let symbol = Symbol {
                            lower: self.source.tokens.spelling(start..self.at),
                            ..Symbol::named(name)
                        };
                        self.variable(symbol, self.source.tokens.span(start..self.at))
                    });
                item = Item {
                    value,
                    range: start..self.at,
                };
            } else if let Some(close) = self.attached("[") {
                self.bracket(self.at, close);
                item.value = Value::Unknown;
            } else {
                break;
            }
            item.range.end = self.at;
        }
        item
    }

    /// The value of a call that is understood. The error gives the arguments back.
    fn call(
        &mut self,
        name: &str,
        mut cells: Vec<Cell>,
        range: Range<usize>,
    ) -> Result<Value, Vec<Cell>> {
        if let Some(term) = self.arithmetic(name, &cells) {
            let span = self.source.tokens.span(range);
            return Ok(Value::Scalar(vec![Term { span, ..term }]));
        }
        if let Some(entry) = self.setter(name, &cells, range.start) {
            cells
                .pop()
                .into_iter()
                .for_each(|(_, item)| self.bind(&entry, item, true));
            return Ok(Value::Unknown);
        }
        let is_array = |(_, item): &Cell| matches!(item.value, Value::Array(_));
        let pages = is_listed("cat", name) && cells.len() > 2 && !is_array(&cells[0]);
        let axis = pages
            .then(|| cells.remove(0))
            .map(|cell| self.integers(&[cell]));
        let is_number = |(_, item): &Cell| matches!(&item.value, Value::Scalar(sum) if sum.iter().all(|term| term.groups.is_empty()) && self.scope.number(sum).is_some());
        let stacks = cells.len() > 1
            && cells.iter().all(is_array)
            && !is_listed("reshape permute permutedims arrayreshape", name);
        let lists = cells.len() > 2
            && !cells.iter().any(is_array)
            && (is_constructor(name) || cells.iter().all(is_number));
        if stacks && is_constructor(name) || lists || name == "c" && cells.iter().all(is_number) {
            let value = self.list(cells, true, range.clone());
            if let Value::Array(array) = value {
                if axis == Some(vec![3]) || is_listed(COLUMN_STACKS, name) {
                    self.rearrange(array, Rearrangement::FirstLast, range);
                } else if !is_constructor(name) {
                    return Ok(Value::Unknown);
                }
            }
            return Ok(value);
        }
        // The extents of `Matrix::from_row_slice(3, 3, &[..])` come first.
        let Some(place) = cells.iter().position(is_array) else {
            return Err(cells);
        };
        let Value::Array(array) = cells[place].1.value else {
            return Err(cells);
        };
        let step = match name.to_lowercase().as_str() {
            "t" | "transpose" | "permutedims" if cells.len() == 1 => Some(Rearrangement::Transpose),
            "transpose" => Some(Rearrangement::Permute(self.integers(&cells[1..]))),
            "permute" | "permutedims" => {
                let order = self.integers(&cells[1..]).into_iter();
                Some(Rearrangement::Permute(
                    order.map(|axis| axis.wrapping_sub(1)).collect(),
                ))
            }
            "reshape" | "arrayreshape" | "view" => Some(self.reshape(&cells[1..], range.clone())),
            "matrix" if self.language == Language::R => {
                Some(self.reshape(&cells[1..], range.clone()))
            }
            _ if is_constructor(name) => None,
            _ => return Err(cells),
        };
        match step {
            Some(step) => self.rearrange(array, step, range),
            None => self.extend_array(array, range),
        }
        Ok(Value::Array(array))
    }

    /// The entry that `m.set(i, j, value)` assigns to. Its first token is `start`.
    fn setter(&self, name: &str, cells: &[Cell], start: usize) -> Option<Name> {
        let tokens = self.source.tokens;
        (is_listed("set setentry setelement put", name) && cells.len() == 3).then_some(())?;
        let index = |(_, item): &Cell| {
            Some(tokens.spelling(item.range.clone())).filter(|index| !index.contains(['.', '/']))
        };
        let indices: Vec<String> = cells[..2].iter().map(index).collect::<Option<_>>()?;
        Some(Name::entry(
            tokens[start].word()?,
            indices,
            tokens[start].start,
        ))
    }

    /// A power, a magnitude, a fraction or a conversion.
    fn arithmetic(&self, name: &str, cells: &[Cell]) -> Option<Term> {
        let tokens = self.source.tokens;
        let argument = |at: usize| match cells.get(at) {
            Some((
                _,
                Item {
                    value: Value::Scalar(sum),
                    range,
                },
            )) => Some(Term::bracket(sum.clone(), tokens.span(range.clone()))),
            _ => None,
        };
        (cells.len() <= 2).then_some(())?;
        let is_variable = matches!(
            self.scope.get(&Symbol::named(name)),
            Some(Binding::Array(_))
        );
        match cells.len() {
            _ if is_variable => None,
            2 if is_listed("pow powf powi power ipow", name) => {
                self.power(argument(0)?, &[argument(1)?])
            }
            1 if POWERS.iter().any(|names| is_listed(names, name)) => {
                let exponent = POWERS.iter().position(|names| is_listed(names, name))?;
                argument(0)?.raised(exponent as i32 + 2)
            }
            // A kernel is even, so it is read for a positive variable.
            1 if is_listed("abs fabs fabsf dabs absolute", name) => {
                argument(0).filter(|term| term.groups.is_empty() && !term.value.exact.is_negative())
            }
            2 if is_listed(FRACTIONS, name)
                && argument(0)?.is_numeric()
                && argument(1)?.is_numeric() =>
            {
                argument(0)?.times(argument(1)?.raised(-1)?)
            }
            2 if !is_listed("real n", name) => None,
            // `D(1)` is an entry of an array, where `T(1)` can only be a number.
            _ if name.len() <= 2
                && !matches!(
                    self.language,
                    Language::C | Language::Rust | Language::Python
                )
                && !is_listed("t n", name) =>
            {
                None
            }
            _ if is_conversion(name) => {
                argument(0).filter(|term| term.is_numeric() || name.len() > 3)
            }
            _ => None,
        }
    }

    /// The whole numbers among some arguments, and in the lists among them.
    fn integers(&mut self, cells: &[Cell]) -> Vec<usize> {
        let mut numbers = Vec::new();
        for (_, item) in cells {
            match &item.value {
                Value::Scalar(sum) => numbers.extend(self.scope.number(sum).map(|term| term.value)),
                &Value::Array(array) => numbers.extend(self.take_numbers(array)),
                _ => {}
            }
        }
        let whole = numbers.iter().filter(|number| number.exact.is_integer());
        whole
            .filter_map(|number| usize::try_from(number.exact.numerator_ref().to_i64()?).ok())
            .collect()
    }

    /// The extents and the order that the further arguments of a `reshape` give.
    fn reshape(&mut self, cells: &[Cell], range: Range<usize>) -> Rearrangement {
        let tokens = self.source.tokens;
        // The tokens after `keyword =`, up to the next comma.
        let keyword = |keyword: &str| {
            let mut places = range.clone().rev().take(64);
            let at = places.find(|&at| {
                tokens[at]
                    .word()
                    .is_some_and(|word| is_listed(keyword, word))
            })?;
            let mut value = tokens.level(at + 2..range.end - 1);
            let end = value
                .find(|&at| tokens[at].is(","))
                .unwrap_or(range.end - 1);
            Some(tokens.spelling((at + 2).min(end)..end))
        };
        let numbers = |text: String| -> Vec<usize> {
            let digits = text.split(|c: char| !c.is_ascii_digit());
            digits.filter_map(|digits| digits.parse().ok()).collect()
        };
        let mut extents = self.integers(cells);
        if self.language == Language::R {
            let side = |name: &str, at: usize| {
                keyword(name)
                    .and_then(|text| numbers(text).pop())
                    .or(extents.get(at).copied())
            };
            extents = vec![
                side("nrow nr", 0).unwrap_or(0),
                side("ncol nc", 1).unwrap_or(0),
            ];
        }
        let order = keyword("order byrow");
        let is_order = |array: &mut Array| {
            array
                .name
                .as_ref()
                .is_some_and(|name| is_listed("order", &name.symbol.base))
        };
        self.arrays.last_mut().map(|last| last.take_if(is_order));
        let by_columns = match order.as_deref().map(|order| order.trim_matches('\'')) {
            Some("TRUE" | "T" | "C") => false,
            Some("F" | "FALSE") => true,
            _ => self.language.is_column_major(),
        };
        // The indices from the slowest to the fastest. Fortran lists them the other way, from 1.
        let mut slowest: Vec<usize> = match order.map(numbers).filter(|order| order.len() > 1) {
            Some(order) => order.into_iter().map(|axis| axis.wrapping_sub(1)).collect(),
            None => (0..extents.len().max(2)).collect(),
        };
        if by_columns {
            slowest.reverse();
        }
        Rearrangement::Reshape(extents, slowest)
    }
}
