//! The bodies of functions, and local functions.

use super::Analyser;
use super::lambda_list::{LambdaList, Parameter};
use super::messages::OpenMethod;
use super::scope::declarations;
use crate::located::Located;
use crate::tao::classes::Class;
use crate::tao::definitions::{LambdaForm, check_name};
use crate::tao::expand;
use crate::tao::forms::{block_name, function_name, implied_call, items, name_of};
use crate::tao::tree::{Binder, Expr, Fixed, Function, Kind, Local, Signature};
use crate::{Atom, Span};
use std::rc::Rc;

pub fn signature_of(form: &LambdaForm) -> Signature {
    LambdaList::parse(&form.parameters).map(|list| list.signature).unwrap_or_default()
}

impl Analyser<'_, '_> {
    /// A method takes its receiver as one more parameter.
    pub fn function(&mut self, form: &LambdaForm, name: Option<Atom>, class: Option<&Class>) -> Rc<Function> {
        Rc::new(self.enclosed(|this| this.function_in_scope(form, name, class)))
    }

    /// A function that ends with the form that it stands in, so it shares only the variables that it assigns.
    pub fn passing_function(&mut self, form: &LambdaForm) -> Expr {
        let function = self.beyond_blocks(|this| this.function_in_scope(form, None, None));
        self.passing(function)
    }

    pub fn passing(&mut self, function: Function) -> Expr {
        function.body.assigns.iter().for_each(|local| self.tree.variables[local.0].is_shared = true);
        Kind::Lambda(Rc::new(function)).into()
    }

    pub fn without_parameters(&self, body: Expr, first_own: Local, span: Span) -> Function {
        Function { signature: Signature::default(), parameters: Vec::new(), body, first_own, span }
    }

    fn function_in_scope(&mut self, form: &LambdaForm, name: Option<Atom>, class: Option<&Class>) -> Function {
        let mut list = LambdaList::parse(&form.parameters).unwrap_or_else(|error| {
            self.refuse(error);
            LambdaList::default()
        });
        let (first_own, (specials, body)) = (self.next_local(), declarations(&form.body));
        if class.is_some() && self.world.outline.mentions_any(&["call-next-method"]) {
            list.keep_keyword_arguments();
        }
        let count = list.parameters.len() + usize::from(class.is_some());
        let (mut signature, parameters) = (list.signature, Vec::from_iter((0..count).map(|_| self.new_local())));
        if let Some((class, selector)) = class.zip(name) {
            self.enter_class(class, Some(parameters[0]));
            signature.required += 1;
            self.method = Some(OpenMethod {
                selector,
                class: class.name,
                signature: signature.clone(),
                parameters: parameters.clone(),
            });
        }
        let mut bindings = Vec::new();
        for (parameter, given) in list.parameters.iter().zip(&parameters[count - list.parameters.len()..]) {
            self.bind_parameter(parameter, *given, &specials, &mut bindings);
        }
        bindings.extend(self.bind_in_turn(&list.auxiliary, &specials));
        specials.into_iter().for_each(|name| _ = self.declare_global(name));
        let body = match name {
            Some(name) => self.block(block_name(name), body),
            None => self.body(body),
        };
        Function { signature, parameters, body: Expr::within(bindings, body), first_own, span: form.span }
    }

    fn bind_parameter(&mut self, own: &Parameter, given: Local, specials: &[Atom], bindings: &mut Vec<(Binder, Expr)>) {
        let is_missing = |this: &Self| this.builtin("$ missing", vec![Kind::Local(given).into()]);
        let mut value: Expr = Kind::Local(given).into();
        if own.may_be_missing {
            value = Expr::choice(is_missing(self), self.first_value(own.name, own.default.as_ref()), value);
        }
        bindings.push((self.declare(own.name, specials), value));
        if let Some(flag) = own.flag {
            let is_given = self.builtin("not", vec![is_missing(self)]);
            bindings.push((self.declare(flag, specials), is_given));
        }
    }

    /// `flet`, or with `is_recursive` `labels`. Each function becomes a fixed one that is passed the variables that it needs.
    pub fn local_functions(&mut self, definitions: &Located, body: &[Located], is_recursive: bool) -> Option<Expr> {
        let mut functions = Vec::new();
        for definition in items(definitions)? {
            let parts = items(&definition)?;
            let (name, form) = (function_name(parts.first()?)?, LambdaForm::parse(&parts[1..], definition.span)?);
            check_name(name, form.span).err().into_iter().for_each(|error| _ = self.refuse(error));
            let key = Atom::new(&format!("{} #{}", name.name(), self.tree.local_functions.len()));
            self.tree.local_functions.push(key);
            self.signatures.insert(key, signature_of(&form));
            functions.push((name, key, form));
        }
        let meanings = || functions.iter().map(|(name, key, _)| (*name, expand::Local::Function(*key)));
        Some(self.scoped(|this| {
            this.locals.extend(meanings().filter(|_| is_recursive));
            for (name, key, form) in &functions {
                let function = this.function(form, Some(*name), None);
                this.tree.fixed.insert(*key, Fixed::Function(function));
            }
            this.locals.extend(meanings().filter(|_| !is_recursive));
            this.body(body)
        }))
    }

    pub fn local_macros(&mut self, definitions: &Located, body: &[Located]) -> Option<Expr> {
        let mut meanings = Vec::new();
        for definition in items(definitions)? {
            let parts = items(&definition).filter(|parts| parts.len() >= 2)?;
            let (name, function) = (name_of(&parts[0])?, implied_call("macrolet function", parts, definition.span));
            meanings.push((name, expand::Local::Macro(self.expander.macros.define(self.position, name, &function))));
        }
        Some(self.scoped(|this| {
            this.locals.extend(meanings);
            this.body(body)
        }))
    }
}
