//! The top level, and definitions: fixed ones go into the tree, and the others become code that makes them.

use super::Analyser;
use super::functions::signature_of;
use super::scope::{Meaning, declarations};
use crate::located::Located;
use crate::tao::classes::{class_variable_key, initial_function};
use crate::tao::definitions::{ASSERT_HINT, ClassForm, ClauseForm, Definition, Key, check_name, part_of_language};
use crate::tao::expand::TopForm;
use crate::tao::forms::{is_logic_name, starts_with, symbols};
use crate::tao::support::support;
use crate::tao::tree::{Action, Binder, Expr, Fixed, Kind, Local, Signature};
use crate::{Atom, Diagnostic, Term, atom};
use std::rc::Rc;

impl Analyser<'_, '_> {
    pub fn top_level(&mut self) {
        let forms = self.world.forms;
        forms.iter().filter_map(|top| top.definition.as_ref()).for_each(|definition| self.announce(definition));
        let mut next = 0;
        while let Some(top) = forms.get(next) {
            (self.position, self.form) = (next, top.form.span);
            let facts = self.run_of_facts(&forms[next..]);
            next += facts.as_ref().map_or(1, |(count, _)| *count);
            if let Some(body) = facts.map(|(_, added)| added).or_else(|| self.enclosed(|this| this.top_form(top))) {
                self.tree.actions.push(Action { file: top.file, at: self.at(), body, span: top.form.span });
            }
        }
    }

    fn is_fixed(&self, definition: &Definition) -> bool {
        definition.key().is_some_and(|key| !self.world.outline.open.contains(&key))
    }

    /// Notes what calls need to know of a definition, wherever they stand.
    fn announce(&mut self, definition: &Definition) {
        match definition {
            Definition::Function { name, lambda } => {
                self.resolvers.remove(name);
                self.fields.remove(name);
                self.fields.extend(self.field_of(lambda).map(|field| (*name, field)));
                self.signatures.insert(*name, signature_of(lambda));
            }
            Definition::Resolver { name, .. } | Definition::Clause { name, .. } => _ = self.resolvers.insert(*name),
            Definition::Method { selector, lambda, .. } => {
                self.method_signatures.entry(*selector).or_default().push(signature_of(lambda));
            }
            Definition::Class(class) => {
                let initials =
                    class.slots.iter().map(|(slot, _)| (initial_function(class.name, *slot), Signature::default()));
                self.signatures.extend(initials);
            }
            _ => {}
        }
    }

    /// Ground facts of one open resolver are added by one action, however many there are.
    fn run_of_facts(&mut self, forms: &[TopForm]) -> Option<(usize, Expr)> {
        let name = match forms[0].definition.as_ref().filter(|definition| !self.is_fixed(definition)) {
            Some(Definition::Clause { name, .. }) => *name,
            _ => return None,
        };
        let fact = |top: &TopForm| match &top.definition {
            Some(Definition::Clause { name: own, clause }) if *own == name && top.file == forms[0].file => {
                let has_comma = clause
                    .pattern
                    .term
                    .subterms()
                    .any(|part| matches!(part.callable(), Some((name, [_])) if name == atom!("$comma")));
                let is_ground = !has_comma && !symbols(&clause.pattern.term).any(is_logic_name);
                (is_ground && clause.body.is_empty())
                    .then(|| Term::compound(Atom::DOT, vec![clause.pattern.term.clone(), Term::NIL]))
            }
            _ => None,
        };
        let facts: Vec<Term> = forms.iter().map_while(fact).collect();
        let count = Some(facts.len()).filter(|count| *count > 1)?;
        let facts = self.quoted(&Term::list(facts.into_iter(), Term::NIL));
        Some((count, self.builtin("$ assert", vec![Expr::symbol(name), facts])))
    }

    /// What is left to do when the form's turn comes.
    fn top_form(&mut self, top: &TopForm) -> Option<Expr> {
        if top.defines_macro() && !self.world.outline.keeps_macros {
            return None;
        }
        let Some(definition) = &top.definition else {
            let specials = if starts_with(&top.form, "declare") {
                declarations(std::slice::from_ref(&top.form)).0
            } else {
                Vec::new()
            };
            let announced = specials
                .into_iter()
                .map(|name| self.builtin("$ special", vec![Expr::symbol(name)]))
                .collect::<Vec<_>>();
            return Some(Expr::sequence(announced.into_iter().chain([self.expr(&top.form)]).collect()));
        };
        match definition {
            Definition::Class(class) if self.world.classes.get(class.name).is_some() => Some(self.class(class)),
            _ if self.is_fixed(definition) && self.fix(definition) => {
                // The interpreter, and instances of the classes that it makes, find methods in the tables.
                let is_method = matches!(definition.key(), Some(Key::Selector(_)));
                (is_method && self.world.outline.has_interpreter).then(|| self.run_definition(definition))
            }
            _ => Some(self.run_definitions(std::slice::from_ref(definition), &top.form)),
        }
    }

    fn check_name(&mut self, definition: &Definition) {
        let fault = match definition.key() {
            Some(Key::Name(name)) => check_name(name, self.form).err(),
            Some(Key::Selector(name)) if matches!(name.name(), "&" | "&assert") => {
                Some(part_of_language(name, self.form))
            }
            _ => None,
        };
        match (fault, definition.key()) {
            (Some(error), _) => _ = self.refuse(error),
            (_, Some(Key::Name(name))) if support().is_system_function(name) => {
                let warning =
                    Diagnostic::warning(self.form, format!("this redefines the system function `{}`", name.name()));
                self.warn(
                    warning.hint("the program's own calls get this definition; to keep both, choose another name"),
                );
            }
            _ => {}
        }
    }

    /// An `assert` inside another form that names a function is likely to be meant as a check.
    fn check_assertion(&mut self, name: Atom) {
        let is_function = self.signatures.contains_key(&name) || support().builtin(name).is_some();
        if is_function && self.depth > 0 {
            let message =
                format!("`assert` adds a clause to a resolver, which replaces the function `{}`", name.name());
            self.warn(Diagnostic::warning(self.form, message).hint(ASSERT_HINT));
        }
    }

    /// False for a method of a class that is not known.
    fn fix(&mut self, definition: &Definition) -> bool {
        self.check_name(definition);
        let classes = self.world.classes;
        match definition {
            Definition::Function { name, lambda } => {
                let function = self.function(lambda, Some(*name), None);
                self.tree.fixed.insert(*name, Fixed::Function(function));
            }
            Definition::Resolver { name, clauses } => {
                let clauses = self.clauses(clauses);
                self.tree.fixed.insert(*name, Fixed::Resolver(clauses));
            }
            Definition::Clause { name, clause } => {
                let clause = self.clause(clause, None);
                match self.tree.fixed.get_mut(name) {
                    Some(Fixed::Resolver(clauses)) => clauses.push(clause),
                    _ => _ = self.tree.fixed.insert(*name, Fixed::Resolver(vec![clause])),
                }
            }
            Definition::Method { class, selector, lambda } if let Ok(class) = classes.named(class) => {
                let function = self.function(lambda, Some(*selector), Some(class));
                self.tree.methods.entry(*selector).or_default().ordinary.insert(class.name, function);
            }
            Definition::LogicMethod { class, selector, order, clause } if let Ok(class) = classes.named(class) => {
                let clause = self.clause(clause, Some(class));
                self.tree.methods.entry(*selector).or_default().logic.push((class.name, *order, clause));
            }
            _ => return false,
        }
        true
    }

    /// Fixes the functions that give slots their first values, and gives the code that sets the class variables.
    fn class(&mut self, form: &ClassForm) -> Expr {
        self.world.classes.get(form.name).into_iter().for_each(|class| self.enter_class(class, None));
        for (slot, value) in form.slots.iter().filter_map(|(slot, value)| Some((slot, value.as_ref()?))) {
            let (first_own, body) = (self.next_local(), self.enclosed(|this| this.expr(value)));
            let function = self.without_parameters(body, first_own, form.span);
            self.tree.fixed.insert(initial_function(form.name, *slot), Fixed::Function(Rc::new(function)));
        }
        let set = |(name, value): &(Atom, Option<Located>)| {
            self.tree.globals.push(class_variable_key(form.name, *name));
            let value = self.first_value(*name, value.as_ref());
            self.assignment(*name, value)
        };
        Expr::sequence(form.variables.iter().map(set).collect())
    }

    /// Definitions that take effect when they are run. Those that need a class made at run time are left to `eval`.
    pub fn run_definitions(&mut self, definitions: &[Definition], form: &Located) -> Expr {
        let is_late = |definition: &Definition| match definition {
            Definition::Class(_) => self.world.outline.has_late_classes,
            Definition::Method { class, .. } | Definition::LogicMethod { class, .. } => {
                self.world.outline.has_late_classes && self.world.classes.named(class).is_err()
            }
            _ => false,
        };
        if definitions.iter().any(is_late) {
            let arguments = vec![self.quoted(&form.term), self.exposed_scope(|_| true)];
            return self.builtin("$ eval", arguments);
        }
        Expr::sequence(definitions.iter().map(|definition| self.run_definition(definition)).collect())
    }

    fn run_definition(&mut self, definition: &Definition) -> Expr {
        self.check_name(definition);
        let define = |this: &Self, name: &Atom, value: Expr| this.builtin("$ define", vec![Expr::symbol(*name), value]);
        match definition {
            Definition::Function { name, lambda } => {
                let function = Kind::Lambda(self.function(lambda, Some(*name), None)).into();
                define(self, name, function)
            }
            Definition::Resolver { name, clauses } => {
                let resolver = Kind::Resolver { clauses: self.clauses(clauses), is_clause: false }.into();
                define(self, name, resolver)
            }
            Definition::Computed { name, value } => {
                let value = self.expr(value);
                define(self, name, value)
            }
            Definition::Clause { name, clause } => self.scoped(|this| this.assertion(*name, clause)),
            Definition::Variable { name, value, resets } => self.variable_definition(*name, value.as_ref(), *resets),
            Definition::Class(_) => Expr::nil(),
            Definition::Method { class, selector, .. } | Definition::LogicMethod { class, selector, .. } => {
                self.method_definition(class, *selector, definition)
            }
        }
    }

    fn variable_definition(&mut self, name: Atom, value: Option<&Located>, resets: bool) -> Expr {
        let (key, value) = (self.variable_key(name), self.first_value(name, value));
        self.global_writes.insert(name);
        let mut set = self.builtin("! global", vec![Kind::Key(key).into(), value]);
        if !resets {
            set = Expr::choice(self.builtin("$ unbound", vec![Kind::Key(key).into()]), set, Expr::nil());
        }
        let has_interpreter = self.world.outline.has_interpreter;
        Expr::sequence(vec![
            set,
            if has_interpreter { self.builtin("$ special", vec![Expr::symbol(name)]) } else { Expr::symbol(name) },
        ])
    }

    fn method_definition(&mut self, class: &Located, selector: Atom, definition: &Definition) -> Expr {
        let class = match self.world.classes.named(class) {
            Ok(class) => class,
            Err(error) => return self.refuse(error),
        };
        let (kind, code) = match definition {
            Definition::Method { lambda, .. } => {
                ("method", Kind::Lambda(self.function(lambda, Some(selector), Some(class))))
            }
            Definition::LogicMethod { order, clause, .. } => {
                (order.name(), Kind::Resolver { clauses: vec![self.clause(clause, Some(class))], is_clause: true })
            }
            _ => return Expr::nil(),
        };
        let names = [selector, class.name, Atom::new(kind)].map(Expr::symbol);
        self.builtin("$ defmethod", names.into_iter().chain([code.into()]).collect())
    }

    fn assertion(&mut self, name: Atom, form: &ClauseForm) -> Expr {
        self.check_assertion(name);
        let (mut early, mut is_ground) = (Vec::new(), true);
        let (pattern, key) = self.early_commas(&form.pattern, &mut early, &mut is_ground);
        let mut bindings = Vec::new();
        for (name, local, value) in early {
            self.scope.push((name, Meaning::Local(local)));
            bindings.push((Binder::Local(local), value));
        }
        let code = match is_ground && form.body.is_empty() {
            true => Expr::nil(),
            false => Kind::Resolver {
                clauses: vec![self.clause(&ClauseForm { pattern, ..form.clone() }, None)],
                is_clause: true,
            }
            .into(),
        };
        let clauses = Expr::list(vec![Expr::list(vec![key], code)], Expr::nil());
        Expr::within(bindings, self.builtin("$ assert", vec![Expr::symbol(name), clauses]))
    }

    /// A comma in the head of an `assert` is evaluated when that runs, unless it needs a variable of the clause. Gives
    /// the pattern with a temporary after each such comma, and the term that the clause is indexed by.
    fn early_commas(
        &mut self,
        form: &Located,
        early: &mut Vec<(Atom, Local, Expr)>,
        is_ground: &mut bool,
    ) -> (Located, Expr) {
        let is_comma = form.is(atom!("$comma"), 1);
        if form.is(Atom::DOT, 2) {
            let (items, tail) = form.list_items();
            let (items, keys) = items.iter().map(|item| self.early_commas(item, early, is_ground)).unzip();
            let (tail, tail_key) = self.early_commas(&tail, early, is_ground);
            (crate::tao::forms::list(items, Some(tail), form.span), Expr::list(keys, tail_key))
        } else if is_comma && symbols(&form.term).all(|name| !is_logic_name(name) || self.meaning(name).is_some()) {
            let (name, local) = (Atom::new(&format!("$ {}", early.len())), self.new_local());
            early.push((name, local, self.expr(form)));
            (
                Located::compound(atom!("$comma"), [Located::new(Term::Atom(name), form.span)], form.span),
                Kind::Local(local).into(),
            )
        } else if is_comma || form.is(atom!("$send"), 1) || form.atom().is_some_and(is_logic_name) {
            *is_ground = false;
            (form.clone(), Kind::Unbound.into())
        } else {
            (form.clone(), self.quoted(&form.term))
        }
    }
}
