//! The value of `knots`: a list of literals in brackets, or a string.

use knotwave_codegen::{self as codegen, Basis, Knots};
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Lit, LitStr, Result, token};

/// Knots, with the tokens that they came from.
pub struct KnotList {
    knots: Knots,
    places: Places,
}

/// Where the list is, and each knot of it.
struct Places {
    whole: Span,
    each: Vec<Span>,
}

impl KnotList {
    /// Whether a list is next. No table starts as one does.
    pub fn is_next(input: ParseStream) -> bool {
        input.peek(token::Bracket) || input.peek(LitStr)
    }

    /// The splines of `degree` on these knots.
    pub fn basis(&self, degree: usize) -> Result<Basis> {
        Basis::new(self.knots.clone(), degree).map_err(|cause| self.places.blame(cause))
    }
}

impl Places {
    fn blame(&self, cause: codegen::Error) -> Error {
        let knot = match &cause {
            codegen::Error::Knots(cause) => cause.index().and_then(|index| self.each.get(index)),
            _ => None,
        };
        Error::new(*knot.unwrap_or(&self.whole), cause)
    }
}

impl Parse for KnotList {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut places = Places {
            whole: input.span(),
            each: Vec::new(),
        };
        let mut text = String::new();
        if input.peek(LitStr) {
            text = input.parse::<LitStr>()?.value();
        } else {
            let inside;
            places.whole = syn::bracketed!(inside in input).span.join();
            spell(inside.parse()?, &mut text, &mut places.each)?;
        }
        let knots = text.parse().map_err(|cause| places.blame(cause))?;
        Ok(Self { knots, places })
    }
}

/// Appends the tokens as they were typed, so that no decimal passes through a double.
fn spell(tokens: TokenStream, text: &mut String, starts: &mut Vec<Span>) -> Result<()> {
    for token in tokens {
        let word = match &token {
            // A fragment from another macro arrives in a group without delimiters.
            TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None => {
                spell(group.stream(), text, starts)?;
                continue;
            }
            TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                Lit::Int(number) if is_type(number.suffix()) => number.base10_digits().to_owned(),
                Lit::Float(number) if is_type(number.suffix()) => number.base10_digits().to_owned(),
                _ => literal.to_string(),
            },
            other => other.to_string(),
        };
        let follows_number = text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        if follows_number && !matches!(word.as_str(), "," | "/") {
            let message = "expected `,`: a knot is a literal or a fraction, such as `-3/2`";
            return Err(Error::new(token.span(), message));
        }
        if text.is_empty() || text.ends_with(',') {
            starts.push(token.span());
        }
        *text += &word;
    }
    Ok(())
}

/// Whether a literal's suffix is absent or a float type, and so no part of its value.
fn is_type(suffix: &str) -> bool {
    matches!(suffix, "" | "f32" | "f64")
}
