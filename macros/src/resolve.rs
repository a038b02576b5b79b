//! From a module's requests to the generator's. Its errors are placed on their tokens.

use knotwave_codegen::{self as codegen, Basis, Content, Element, Form, limits};
use proc_macro2::Span;
use syn::{Error, Result};

use crate::syntax::{Assembly, Factor, Mesh, Module, Number, Request, Table};

/// The settings of a module, checked, with the defaults filled in.
pub struct Scope<'a> {
    pub degree: Number,
    test_degree: Number,
    mesh: Option<&'a Mesh>,
    pub basis: Option<Basis>,
}

/// What one line of a module becomes.
pub enum Plan {
    One(Content),
    /// A table for each element, of which there is at least one.
    Each(Vec<Content>),
    FirstFunctions(Vec<usize>),
}

impl Plan {
    pub fn contents(&self) -> &[Content] {
        match self {
            Self::One(content) => std::slice::from_ref(content),
            Self::Each(contents) => contents,
            Self::FirstFunctions(_) => &[],
        }
    }
}

impl<'a> Scope<'a> {
    pub fn new(Module { name, settings, .. }: &'a Module) -> Result<Self> {
        let degree = settings.degree.ok_or_else(|| {
            Error::new(
                name.span(),
                "this module needs a degree, such as `degree = 3;`",
            )
        })?;
        let basis = match &settings.mesh {
            Some(Mesh::Knots(knots)) => Some(knots.basis(checked_degree(degree)?)?),
            _ => None,
        };
        Ok(Self {
            degree,
            test_degree: settings.test_degree.unwrap_or(degree),
            mesh: settings.mesh.as_ref(),
            basis,
        })
    }

    pub fn plan(&self, table: &Table) -> Result<Plan> {
        let (content, span) = match &table.request {
            Request::OfDegree(content, own) => {
                let degree = own.unwrap_or(self.degree);
                (content(degree.value), degree.span)
            }
            Request::Legendre(matrix) => {
                let content = Content::Legendre(*matrix, self.degree.value);
                (content, self.degree.span)
            }
            Request::FirstFunctions(own) => {
                let degree = checked_degree(own.unwrap_or(self.degree))?;
                let elements = self.given_basis(table.name.span())?.elements();
                let firsts = elements.map(|element| element.first_function(degree));
                return Ok(Plan::FirstFunctions(firsts.collect()));
            }
            Request::Form {
                evaluation,
                assembly,
                factors,
                parentheses,
            } => {
                let form = Form::new(*evaluation, self.factors(factors)?);
                let form = form.map_err(at(*parentheses))?;
                let content = match assembly {
                    None => Content::Element(form),
                    Some(Assembly::Row) => Content::Assembled(form),
                    Some(Assembly::Global) => {
                        Content::Global(form, self.given_basis(*parentheses)?.clone())
                    }
                };
                (content, *parentheses)
            }
        };
        content.check().map_err(at(span))?;
        let plan = self.place(content, table.name.span())?;
        Content::check_all(plan.contents()).map_err(at(table.name.span()))?;
        Ok(plan)
    }

    /// Puts a table on the module's elements.
    fn place(&self, content: Content, span: Span) -> Result<Plan> {
        if self.mesh.is_none() || content.basis().is_some() {
            return Ok(Plan::One(content));
        }
        let bernstein = content.on(Element::bernstein()).ok_or_else(|| {
            let message = match content {
                Content::Assembled(_) => {
                    "`assembled` is the one row of uniform knots: with `knots`, use `global(..)`"
                }
                _ => "this table takes no `knots`, `clamped` or `basis`: give it its own module",
            };
            Error::new(span, message)
        })?;
        let degree = content
            .degrees()
            .into_iter()
            .fold(self.degree.value, usize::max);
        let elements: Vec<_> = match (&self.basis, self.mesh) {
            (Some(basis), _) => basis.elements().collect(),
            (None, Some(Mesh::Clamped)) => {
                checked_degree(self.degree)?;
                Element::clamped_end(degree).collect()
            }
            (None, _) => return Ok(Plan::One(bernstein)),
        };
        if elements.is_empty() {
            let message =
                "below degree 2, a clamped end has the uniform tables: leave out `clamped`";
            return Err(Error::new(self.degree.span, message));
        }
        let each = elements.into_iter().filter_map(|e| content.on(e));
        Ok(Plan::Each(each.collect()))
    }

    fn factors(&self, factors: &[Factor]) -> Result<Vec<codegen::Factor>> {
        let defaults = std::iter::once(self.test_degree).chain(std::iter::repeat(self.degree));
        let checked = |(factor, default): (&Factor, Number)| {
            let degree = checked_degree(factor.degree.unwrap_or(default))?;
            let Number { value, span } = factor.derivative;
            if value > limits::DERIVATIVE {
                return Err(at(span)(codegen::Error::Derivative(value)));
            }
            Ok(codegen::Factor {
                degree,
                derivative: value,
            })
        };
        factors.iter().zip(defaults).map(checked).collect()
    }

    fn given_basis(&self, span: Span) -> Result<&Basis> {
        let message = "this table needs a knot vector, such as `knots = [0, 0, 1, 3, 3];`";
        self.basis.as_ref().ok_or_else(|| Error::new(span, message))
    }
}

fn checked_degree(Number { value, span }: Number) -> Result<usize> {
    if value > limits::DEGREE {
        return Err(at(span)(codegen::Error::Degree(value)));
    }
    Ok(value)
}

pub fn at(span: Span) -> impl Fn(codegen::Error) -> Error {
    move |error| Error::new(span, error)
}
