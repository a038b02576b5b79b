//! Rust: documented `const` arrays, as tokens for the macro and as source for everyone else.

use std::io::{self, Write};

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::listing::{Item, Listing};
use super::{Indexing, cells, describe, layout};
use crate::{Document, Format, Integer};

/// One constant. Its value is text, which keeps each row of a table on one line.
struct Constant {
    documentation: Vec<String>,
    name: String,
    element: TokenStream,
    shape: Vec<usize>,
    value: String,
}

pub(super) fn write(listing: &Listing, out: &mut dyn Write) -> io::Result<()> {
    layout::comment(out, "//", &listing.heading())?;
    for item in &listing.items {
        for constant in constants(item, listing.document.exact) {
            // Only the declaration is pretty-printed: an array would get a line for each number.
            let skip = (!constant.shape.is_empty()).then(|| quote!(#[rustfmt::skip]));
            let tokens = constant.item(quote!(#skip), quote!(0));
            let file = syn::parse2(tokens).expect("a constant is an item");
            let source = prettyplease::unparse(&file);
            let declaration = source.trim_end_matches("0;\n");
            writeln!(out, "\n{declaration}{};", constant.value)?;
        }
    }
    Ok(())
}

pub(crate) fn items(document: &Document, attributes: impl Fn(&str) -> TokenStream) -> TokenStream {
    let mut items = TokenStream::new();
    for item in &Listing::new(document, Format::Rust).items {
        for constant in constants(item, document.exact) {
            let value = constant.value.parse().expect("a value is made of literals");
            items.extend(constant.item(attributes(&item.name), value));
        }
    }
    items
}

impl Constant {
    fn item(&self, attributes: TokenStream, value: TokenStream) -> TokenStream {
        // `gen` is a keyword only since the 2024 edition. Written raw, it works in every one.
        let raw = if self.name == "gen" { "r#" } else { "" };
        let name = format_ident!("{raw}{}", self.name);
        let documentation = self.documentation.iter().map(|line| match line.as_str() {
            "" => String::new(),
            line => format!(" {line}"),
        });
        let array = self
            .shape
            .iter()
            .rev()
            .fold(self.element.clone(), |inner, &extent| {
                let extent = Literal::usize_unsuffixed(extent);
                quote!([#inner; #extent])
            });
        let mut lints = vec![quote!(dead_code)];
        if self.name.contains(char::is_lowercase) {
            lints.push(quote!(non_upper_case_globals));
        }
        if !self.shape.is_empty() {
            // An entry may resemble a well-known constant, and a table may be large.
            lints.push(quote!(clippy::all));
        }
        quote! {
            #(#[doc = #documentation])*
            #attributes
            #[allow(#(#lints),*)]
            pub const #name: #array = #value;
        }
    }
}

fn constants(item: &Item, exact: bool) -> Vec<Constant> {
    let (name, table) = (&item.name, item.table);
    let array = |suffix: &str, documentation, element, cells| Constant {
        documentation,
        name: format!("{name}{suffix}"),
        element,
        shape: table.shape().to_vec(),
        value: layout::nested(cells, item, ['[', ']'], 0),
    };
    let scalar = |suffix: &str, summary, element, value| Constant {
        documentation: vec![summary],
        name: format!("{name}{suffix}"),
        element,
        shape: Vec::new(),
        value,
    };

    let mut caption = describe::caption(item, Indexing::NESTED);
    caption[0] = format!("`{}`", caption[0]);
    caption.insert(1, String::new());
    let values = table.values().into_iter().map(cells::double).collect();
    let mut constants = vec![array("", caption, quote!(f64), values)];

    if exact {
        let (integer, quotes, spelling) = match cells::fits(table, i128::BITS - 1) {
            true => (quote!(i128), "", ""),
            false => (quote!(&str), "\"", ", in decimal digits"),
        };
        let spell = |integer: &Integer| format!("{quotes}{integer}{quotes}");
        let numerators = table.numerators().iter().map(spell).collect();
        let summary =
            format!("The exact entries of `{name}` times `{name}_DENOMINATOR`{spelling}.");
        constants.push(array(
            "_NUMERATORS",
            vec![summary],
            integer.clone(),
            numerators,
        ));
        let summary = format!("The least common denominator of `{name}`{spelling}.");
        let denominator = spell(table.denominator());
        constants.push(scalar("_DENOMINATOR", summary, integer, denominator));
    }
    if item.content.form().is_some() {
        let summary = format!("The power of the element width that scales `{name}`.");
        let power = table.h_power().to_string();
        constants.push(scalar("_H_POWER", summary, quote!(i32), power));
    }
    constants
}
