//! The terms of a model, each with the form in which it is tested.

use crate::expression::{Expression, Leaf};
use crate::model::{Linear, Model, Product, Terms};
use crate::space::Form;

/// Some terms of a component's equation, with the form in which they are tested.
#[derive(Clone)]
pub(crate) struct Tested {
    pub component: usize,
    pub form: Form,
    pub terms: Terms,
}

impl Tested {
    /// Every equation, and what the breaks add to it. With `implicit_speed = c`, each nonlinear
    /// equation has `c wₓ` added to its linear terms and taken from its nonlinear ones. On a
    /// mesh that moves at `frame_speed = c`, `wₜ` becomes `wₜ − c wₓ`.
    pub fn all(model: &Model, implicit_speed: Option<f64>, frame_speed: Option<f64>) -> Vec<Self> {
        let mut all = Vec::new();
        for (component, unknown) in model.components.iter().enumerate() {
            let tested = |form, terms| Self {
                component,
                form,
                terms,
            };
            let mut terms = unknown.equation.clone();
            if let Some(speed) = implicit_speed.filter(|&c| c != 0.0 && !terms.nonlinear.is_empty())
            {
                for mass in unknown.equation.mass.iter().filter(|mass| mass.order == 0) {
                    let coefficient = mass.coefficient.clone() * speed.into();
                    terms.nonlinear.push(Product {
                        coefficient: -coefficient.clone(),
                        factors: vec![Leaf::new(mass.component, 1).into()],
                    });
                    terms.linear.push(Linear {
                        component: mass.component,
                        order: 1,
                        coefficient,
                    });
                }
            }
            if let Some(speed) = frame_speed {
                terms.linear.extend(terms.mass.iter().map(|mass| Linear {
                    component: mass.component,
                    order: mass.order + 1,
                    coefficient: mass.coefficient.clone() * (-speed).into(),
                }));
            }
            all.push(tested(Form::PLAIN, terms));
            let jumps = unknown.jumps.iter().cloned().enumerate();
            all.extend(jumps.map(|(order, terms)| tested(Form::Jump(order), terms)));
        }
        all
    }

    /// A function of each set of terms, gathered by form. Those that are zero are left out.
    pub fn by_form(
        all: &[Self],
        function: impl Fn(&Terms) -> Expression,
    ) -> Vec<(Form, Vec<(usize, Expression)>)> {
        let mut forms: Vec<(Form, Vec<_>)> = Vec::new();
        for tested in all {
            let function = (tested.component, function(&tested.terms));
            match forms.iter_mut().find(|(form, _)| *form == tested.form) {
                _ if function.1.is_zero() => {}
                Some((_, functions)) => functions.push(function),
                None => forms.push((tested.form, vec![function])),
            }
        }
        forms
    }
}
