//! The macro's grammar. Every value keeps its tokens, so that an error can point at them.

use std::mem::discriminant;

use knotwave_codegen::{Content, Evaluation, LegendreMatrix, Normalization};
use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Ident, LitBool, LitInt, Result, Token, Visibility, token};

use crate::knots::KnotList;

pub struct Input {
    pub modules: Vec<Module>,
}

pub struct Module {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub settings: Settings,
    pub tables: Vec<Table>,
}

#[derive(Default)]
pub struct Settings {
    pub degree: Option<Number>,
    pub test_degree: Option<Number>,
    pub normalization: Option<Normalization>,
    pub exact: Option<bool>,
    /// Absent for uniform knots.
    pub mesh: Option<Mesh>,
}

pub enum Mesh {
    Knots(KnotList),
    Clamped,
    Bernstein,
}

pub struct Table {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub request: Request,
}

pub enum Request {
    Form {
        evaluation: Evaluation,
        assembly: Option<Assembly>,
        factors: Vec<Factor>,
        parentheses: Span,
    },
    /// A table of the basis itself, with a degree of its own or the module's.
    OfDegree(OfDegree, Option<Number>),
    FirstFunctions(Option<Number>),
    Legendre(LegendreMatrix),
}

type OfDegree = fn(usize) -> Content;

#[derive(Clone, Copy)]
pub enum Assembly {
    Row,
    Global,
}

/// `1`, or `1 @ 3` with a degree of its own.
pub struct Factor {
    pub derivative: Number,
    pub degree: Option<Number>,
}

#[derive(Clone, Copy)]
pub struct Number {
    pub value: usize,
    pub span: Span,
}

impl Parse for Input {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut modules = vec![input.parse()?];
        while !input.is_empty() {
            modules.push(input.parse()?);
        }
        Ok(Self { modules })
    }
}

impl Parse for Module {
    fn parse(input: ParseStream) -> Result<Self> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        let body;
        syn::braced!(body in input);
        let (mut settings, mut tables) = (Settings::default(), Vec::new());
        while !body.is_empty() {
            let attributes = body.call(Attribute::parse_outer)?;
            let name: Ident = body.parse()?;
            body.parse::<Token![=]>()?;
            if !settings.parse_value(&name, &body)? {
                let request = parse_request(&name, &body)?;
                tables.push(Table {
                    attributes,
                    name,
                    request,
                });
            } else if let Some(attribute) = attributes.first() {
                return Err(Error::new_spanned(
                    attribute,
                    "a setting takes no attributes",
                ));
            }
            body.parse::<Token![;]>()?;
        }
        Ok(Self {
            attributes,
            visibility,
            name,
            settings,
            tables,
        })
    }
}

impl Settings {
    /// Reads the value of `key` if it names a setting, and says whether it does.
    fn parse_value(&mut self, key: &Ident, input: ParseStream) -> Result<bool> {
        let repeated = match key.to_string().as_str() {
            "degree" => self.degree.replace(input.parse()?).is_some(),
            "test_degree" => self.test_degree.replace(input.parse()?).is_some(),
            "exact" => self
                .exact
                .replace(input.parse::<LitBool>()?.value)
                .is_some(),
            "normalization" => {
                let choices = [
                    ("integer", Normalization::Integer),
                    ("unit", Normalization::Unit),
                ];
                let value = choose(input, &choices, "expected `integer` or `unit`")?;
                self.normalization.replace(value).is_some()
            }
            // These three can name tables too, so the value decides.
            "knots" if KnotList::is_next(input) => {
                self.set_mesh(key, Mesh::Knots(input.parse()?))?
            }
            "clamped" if input.peek(LitBool) => {
                input.parse::<LitBool>()?.value && self.set_mesh(key, Mesh::Clamped)?
            }
            "basis" if accept(input, "bernstein") => self.set_mesh(key, Mesh::Bernstein)?,
            "basis" if accept(input, "bspline") => false,
            _ => return Ok(false),
        };
        if repeated {
            return Err(Error::new(key.span(), format!("`{key}` is set twice")));
        }
        Ok(true)
    }

    /// Says whether the same setting has chosen the knots before. For another to do so is an error.
    fn set_mesh(&mut self, key: &Ident, mesh: Mesh) -> Result<bool> {
        let kind = discriminant(&mesh);
        match self.mesh.replace(mesh) {
            Some(earlier) if discriminant(&earlier) != kind => Err(Error::new(
                key.span(),
                "`knots`, `clamped` and `basis` each choose the knots: keep one",
            )),
            earlier => Ok(earlier.is_some()),
        }
    }
}

const TABLES: &str = "expected derivative orders such as `(0, 1)`, or `jump(..)`, `assembled(..)`, \
                      `global(..)`, `shape_functions`, `knot_values`, `midpoint_values`, \
                      `extraction`, `kernel`, `first_functions` or `legendre(..)`";

const MESH_VALUES: [(&str, &str); 3] = [
    (
        "knots",
        "a list in brackets, such as `[0, 0, 1, 3/2, 4, 4]`",
    ),
    ("clamped", "`true` or `false`"),
    ("basis", "`bspline` or `bernstein`"),
];

const OF_DEGREE: [(&str, OfDegree); 5] = [
    ("shape_functions", Content::ShapeFunctions),
    ("knot_values", Content::KnotValues),
    ("midpoint_values", Content::MidpointValues),
    ("extraction", Content::Extraction),
    ("kernel", Content::Kernel),
];

fn parse_request(name: &Ident, input: ParseStream) -> Result<Request> {
    let assembly = accept_any(
        input,
        &[("assembled", Assembly::Row), ("global", Assembly::Global)],
    );
    let jump = accept(input, "jump");
    if assembly.is_some() || jump || input.peek(token::Paren) {
        let inside;
        let parentheses = syn::parenthesized!(inside in input).span.join();
        let factors = Punctuated::<Factor, Token![,]>::parse_terminated(&inside)?;
        return Ok(Request::Form {
            evaluation: if jump {
                Evaluation::Jump
            } else {
                Evaluation::Integral
            },
            assembly,
            factors: factors.into_iter().collect(),
            parentheses,
        });
    }
    if let Some(content) = accept_any(input, &OF_DEGREE) {
        Ok(Request::OfDegree(content, optional_degree(input)?))
    } else if accept(input, "first_functions") {
        Ok(Request::FirstFunctions(optional_degree(input)?))
    } else if accept(input, "legendre") {
        let inside;
        syn::parenthesized!(inside in input);
        let choices = LegendreMatrix::ALL.map(|matrix| (format!("{matrix:?}"), matrix));
        choose(&inside, &choices, "expected `M`, `K`, `L` or `Q`").map(Request::Legendre)
    } else if let Some((_, value)) = MESH_VALUES.iter().find(|(key, _)| name == key) {
        Err(input.error(format!("expected {value}")))
    } else if name.to_string().starts_with(char::is_lowercase) {
        let known =
            "`degree`, `test_degree`, `normalization`, `exact`, `knots`, `clamped` and `basis`";
        let message = format!("unknown setting `{name}`: the settings are {known}");
        Err(Error::new(name.span(), message))
    } else {
        Err(input.error(TABLES))
    }
}

fn optional_degree(input: ParseStream) -> Result<Option<Number>> {
    if !input.peek(token::Paren) {
        return Ok(None);
    }
    let inside;
    syn::parenthesized!(inside in input);
    inside.parse().map(Some)
}

/// Consumes the next token if it is `word`.
fn accept(input: ParseStream, word: &str) -> bool {
    let found = input.cursor().ident().is_some_and(|(next, _)| next == word);
    found && input.parse::<Ident>().is_ok()
}

/// Consumes the next token if it is one of the words, and gives that word's value.
fn accept_any<T: Copy>(input: ParseStream, choices: &[(impl AsRef<str>, T)]) -> Option<T> {
    let choice = choices
        .iter()
        .find(|(word, _)| accept(input, word.as_ref()));
    choice.map(|&(_, value)| value)
}

fn choose<T: Copy>(
    input: ParseStream,
    choices: &[(impl AsRef<str>, T)],
    expected: &str,
) -> Result<T> {
    accept_any(input, choices).ok_or_else(|| input.error(expected))
}

impl Parse for Factor {
    fn parse(input: ParseStream) -> Result<Self> {
        let derivative = input.parse()?;
        let at: Option<Token![@]> = input.parse()?;
        let degree = at.map(|_| input.parse()).transpose()?;
        Ok(Self { derivative, degree })
    }
}

impl Parse for Number {
    fn parse(input: ParseStream) -> Result<Self> {
        const EXPECTED: &str = "expected a whole number, written as a literal such as `3`";
        let span = input.span();
        let literal: LitInt = input.parse().map_err(|_| Error::new(span, EXPECTED))?;
        if literal.base10_digits().starts_with('-') {
            return Err(Error::new(
                span,
                "a degree or a derivative order cannot be negative",
            ));
        }
        Ok(Self {
            value: literal.base10_parse()?,
            span: literal.span(),
        })
    }
}
