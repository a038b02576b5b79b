//! From a parsed module to its constants.

use std::collections::{HashMap, HashSet};

use knotwave_codegen::{Content, Document, Element, NamedTable, Normalization};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::{Error, Result};

use crate::resolve::{Plan, Scope, at};
use crate::syntax::{Module, Table};

pub fn module(module: &Module) -> Result<TokenStream> {
    let Module {
        attributes,
        visibility,
        name,
        settings,
        tables,
    } = module;
    let scope = Scope::new(module)?;
    if tables.is_empty() {
        return Err(Error::new(
            name.span(),
            "this module needs a table, such as `A = (0, 0);`",
        ));
    }
    // Every request is checked before the first, which may be large, is computed.
    let plans = tables.iter().map(|table| scope.plan(table));
    let plans = plans.collect::<Result<Vec<_>>>()?;
    let contents = || plans.iter().flat_map(Plan::contents);
    Content::check_all(contents()).map_err(at(name.span()))?;

    let usual = || Normalization::usual_for(contents());
    let mut document = Document::new(settings.normalization.unwrap_or_else(usual));
    document.set_exact(settings.exact.unwrap_or(true));
    let (mut owners, mut names) = (HashMap::new(), HashSet::new());
    let mut arrays = TokenStream::new();
    for (table, plan) in tables.iter().zip(&plans) {
        let (start, span) = (document.tables().len(), table.name.span());
        for content in plan.contents() {
            let suffix = content.element().map(Element::suffix).unwrap_or_default();
            let name = format!("{}{suffix}", table.name);
            document.add(&name, content.clone()).map_err(at(span))?;
            owners.insert(name, &table.attributes);
        }
        if !names.insert(&table.name) {
            let name = table.name.to_string();
            return Err(at(span)(knotwave_codegen::Error::DuplicateName(name)));
        }
        arrays.extend(match plan {
            Plan::One(_) => None,
            Plan::Each(_) => Some(gathered(table, &document.tables()[start..])),
            Plan::FirstFunctions(firsts) => Some(first_functions(table, firsts)),
        });
    }
    let items = document.rust_items(|name| {
        let attributes = owners[name];
        quote!(#(#attributes)*)
    });
    let is_documented = attributes.iter().any(|a| a.path().is_ident("doc"));
    let summary = format!(" Exact tables of degree {}.", scope.degree.value);
    let summary = (!is_documented).then(|| quote!(#[doc = #summary]));
    let knots = scope.basis.as_ref().map(|basis| {
        let statement = format!(" `knots = {}`", basis.knots());
        quote!(#[doc = ""] #[doc = #statement])
    });
    Ok(quote! {
        #summary
        #(#attributes)*
        #knots
        #visibility mod #name { #items #arrays }
    })
}

/// The tables of all elements as one array, so that a loop can index them.
fn gathered(table: &Table, each: &[NamedTable]) -> TokenStream {
    let extents = each[0].table.shape().iter().rev();
    let entry = extents.fold(quote!(f64), |inner, &extent| {
        let extent = Literal::usize_unsuffixed(extent);
        quote!([#inner; #extent])
    });
    let summary = format!(" The tables from `{}` on, by element.", each[0].name);
    let names = each.iter().map(|named| format_ident!("{}", named.name));
    array(
        table,
        &summary,
        entry,
        names.map(|name| quote!(#name)).collect(),
    )
}

fn first_functions(table: &Table, firsts: &[usize]) -> TokenStream {
    let summary = " The global number of each element's first shape function.";
    let firsts = firsts.iter().map(|first| quote!(#first));
    array(table, summary, quote!(usize), firsts.collect())
}

fn array(
    table: &Table,
    summary: &str,
    entry: TokenStream,
    values: Vec<TokenStream>,
) -> TokenStream {
    let (name, attributes) = (&table.name, &table.attributes);
    let count = Literal::usize_unsuffixed(values.len());
    quote! {
        #[doc = #summary]
        #(#attributes)*
        #[allow(dead_code, non_upper_case_globals, clippy::all)]
        pub const #name: [#entry; #count] = [#(#values),*];
    }
}
