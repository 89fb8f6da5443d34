//! The top level as a flat row of definitions and other forms.

use super::{Expander, Site};
use crate::located::Located;
use crate::tao::definitions::{Definition, Key, malformed};
use crate::tao::forms::{head, items, list, name_of, starts_with, term};
use crate::{Atom, Diagnostic, Term};
use rustc_hash::FxHashSet;

/// The derived forms that may stand for definitions or declarations.
const DEFINING: [&str; 5] = ["defmacro", "defstruct", "define-condition", "defconstant", "declaim"];
/// A top-level form is expanded no more often than this.
const DEEPEST: usize = 1000;

pub struct TopForm {
    pub form: Located,
    /// Nothing for a form that only runs.
    pub definition: Option<Definition>,
    /// The position of its file among the program's TAO files.
    pub file: usize,
}

impl TopForm {
    /// Only a program that expands macros while it runs needs such a form.
    pub fn defines_macro(&self) -> bool {
        starts_with(&self.form, "$ defmacro")
    }
}

struct Flattening<'e, 'a> {
    expander: &'e mut Expander<'a>,
    forms: Vec<TopForm>,
    file: usize,
    /// The names of the functions and resolvers so far.
    defined: FxHashSet<Atom>,
    is_predicate: &'e dyn Fn(Atom, usize) -> bool,
    /// The forms stand in an `eval-when`.
    runs_now: bool,
}

impl Expander<'_> {
    /// `is_predicate` knows those of the program's other files.
    pub fn top_forms(
        &mut self,
        files: Vec<Vec<Located>>,
        is_predicate: &dyn Fn(Atom, usize) -> bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<TopForm> {
        let (forms, defined) = Default::default();
        let mut flattening = Flattening { expander: self, forms, file: 0, defined, is_predicate, runs_now: false };
        for (file, forms) in files.into_iter().enumerate() {
            flattening.file = file;
            diagnostics.extend(forms.iter().filter_map(|form| flattening.add(form, 0).err()));
        }
        let forms = flattening.forms;
        // These are among the forms now.
        self.expansions.clear();
        self.macros.leave_top_level();
        forms
    }
}

impl Flattening<'_, '_> {
    fn add(&mut self, form: &Located, depth: usize) -> Result<(), Diagnostic> {
        let (Some(name), Some(parts)) = (head(form), items(form)) else { return self.add_plain(form) };
        if depth == DEEPEST {
            return Err(Diagnostic::error(form.span, format!("this form still expands after {DEEPEST} steps")));
        }
        let site = Site { position: self.forms.len(), locals: &[], is_defined: &|_| false };
        if let Some(expansion) = self.expander.macro_call(form, &site)? {
            return self.add(&expansion, depth + 1);
        }
        match (name.name(), &parts[1..]) {
            ("progn", parts) => parts.iter().try_for_each(|part| self.add(part, depth + 1)),
            _ if self.defined.contains(&name) || (self.is_predicate)(name, parts.len() - 1) => self.add_plain(form),
            ("eval-when", [_, parts @ ..]) => {
                let outer = std::mem::replace(&mut self.runs_now, true);
                let outcome = parts.iter().try_for_each(|part| self.add(part, depth + 1));
                self.runs_now = outer;
                outcome
            }
            ("$ defmacro", [name, function]) => self.add_macro(form, name, function),
            (definer, _) if DEFINING.contains(&definer) => {
                let expansion = self.expander.derived_form(name, form, &site)?;
                self.add(&expansion.ok_or_else(|| malformed(name, form.span))?, depth + 1)
            }
            _ => self.add_plain(form),
        }
    }

    fn add_macro(&mut self, form: &Located, name: &Located, function: &Located) -> Result<(), Diagnostic> {
        let name = name_of(name).ok_or_else(|| malformed(Atom::new("defmacro"), form.span))?;
        crate::tao::definitions::check_name(name, form.span)?;
        let own = self.expander.macros.define(self.forms.len(), name, function);
        self.expander.macros.publish(own);
        self.expander.meanings.entry(name).or_default().push((self.forms.len(), Some(own)));
        self.forms.push(TopForm { form: form.clone(), definition: None, file: self.file });
        Ok(())
    }

    fn add_plain(&mut self, form: &Located) -> Result<(), Diagnostic> {
        let Some(definitions) = Definition::parse(form).transpose()? else {
            self.forms.push(TopForm { form: form.clone(), definition: None, file: self.file });
            return if self.runs_now { self.expander.macros.run(self.forms.len(), form) } else { Ok(()) };
        };
        let group = items(form).filter(|_| starts_with(form, "within-class"));
        for (index, definition) in definitions.into_iter().enumerate() {
            let own = |parts: &Vec<Located>| {
                list(vec![parts[0].clone(), parts[1].clone(), parts[index + 2].clone()], None, parts[index + 2].span)
            };
            let form = group.as_ref().map_or_else(|| form.clone(), own);
            self.tell_of(&definition, &form);
            self.forms.push(TopForm { form, definition: Some(definition), file: self.file });
        }
        Ok(())
    }

    /// Macros may use the definitions that come before their calls.
    fn tell_of(&mut self, definition: &Definition, form: &Located) {
        if let Some(Key::Name(name)) = definition.key()
            && (self.defined.insert(name) || self.expander.is_macro(name))
        {
            self.expander.meanings.entry(name).or_default().push((self.forms.len(), None));
        }
        self.expander.macros.tell(
            self.forms.len(),
            match definition {
                Definition::Variable { name, value, .. } => {
                    term("defer", [Term::Atom(*name), value.as_ref().map_or(Term::NIL, |value| value.term.clone())])
                }
                _ => term("run", [form.term.clone()]),
            },
        );
    }
}
