//! What the name of a variable means where it stands.

use super::{Analyser, did_you_mean};
use crate::located::Located;
use crate::tao::classes::Class;
use crate::tao::forms::{declared_specials, describe, is_constant, is_logic_name, labelled, starts_with, term};
use crate::tao::support::support;
use crate::tao::tree::{Binder, Expr, Kind, Local, Variable};
use crate::{Atom, Diagnostic, Span, Term, atom};

#[derive(Clone, Copy)]
pub enum Meaning {
    Local(Local),
    /// The key of a special or class variable.
    Global(Atom),
    Slot {
        object: Local,
        position: usize,
    },
    /// The edge of a `&+dyn`: any other name is looked up in the scope that this variable holds.
    Caller(Local),
}

/// The variables that the `declare` forms at the start of a body make special, and the rest of the body.
pub fn declarations(body: &[Located]) -> (Vec<Atom>, &[Located]) {
    let is_documentation =
        |position: usize| matches!(body[position].term, Term::String(_)) && position + 1 < body.len();
    let count = (0..body.len()).take_while(|own| starts_with(&body[*own], "declare") || is_documentation(*own)).count();
    (body[..count].iter().flat_map(declared_specials).collect(), &body[count..])
}

impl Analyser<'_, '_> {
    pub fn next_local(&self) -> Local {
        Local(self.tree.variables.len())
    }

    pub fn new_local(&mut self) -> Local {
        self.tree.variables.push(Variable::default());
        Local(self.tree.variables.len() - 1)
    }

    pub fn declare_local(&mut self, name: Atom) -> Local {
        let local = self.new_local();
        self.scope.push((name, Meaning::Local(local)));
        local
    }

    pub fn global_key(&mut self, label: &str, name: Atom) -> Atom {
        let key = labelled(label, name);
        self.tree.globals.push(key);
        key
    }

    pub fn variable_key(&mut self, name: Atom) -> Atom {
        self.global_key("$tao variable", name)
    }

    pub fn is_special(&self, name: Atom, declared: &[Atom]) -> bool {
        declared.contains(&name)
            || name == atom!("*standard-output*")
            || self.world.outline.specials.get(&name).is_some_and(|from| *from <= self.position)
    }

    pub fn declare_global(&mut self, name: Atom) -> Atom {
        let key = self.variable_key(name);
        self.scope.push((name, Meaning::Global(key)));
        key
    }

    /// Brings a variable that is being bound into scope.
    pub fn declare(&mut self, name: Atom, specials: &[Atom]) -> Binder {
        if !self.is_special(name, specials) {
            return Binder::Local(self.declare_local(name));
        }
        self.global_writes.insert(name);
        let key = self.declare_global(name);
        self.tree.rebound.insert(key);
        Binder::Special(key)
    }

    /// Brings the class's variables into scope, and with a receiver its slots and `self`.
    pub fn enter_class(&mut self, class: &Class, receiver: Option<Local>) {
        self.scope.extend(class.variables.iter().map(|(name, key)| (*name, Meaning::Global(*key))));
        if let Some(object) = receiver {
            self.scope
                .extend(class.slots.iter().map(|slot| (slot.name, Meaning::Slot { object, position: slot.position })));
            self.scope.push((atom!("self"), Meaning::Local(object)));
            self.receiver = Some((object, class.name));
        }
    }

    /// Ends the scope of the variables that `analyse` declares.
    pub fn scoped<T>(&mut self, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let (size, locals, outer) = (self.scope.len(), self.locals.len(), (self.receiver, self.method.clone()));
        let result = analyse(self);
        self.scope.truncate(size);
        self.locals.truncate(locals);
        (self.receiver, self.method) = outer;
        result
    }

    /// For the body of a function or a clause, which may run when the code around it has returned.
    pub fn enclosed<T>(&mut self, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let first_own = std::mem::replace(&mut self.first_own, Local(self.tree.variables.len()));
        let result = self.beyond_blocks(analyse);
        self.first_own = first_own;
        result
    }

    pub fn meaning(&self, name: Atom) -> Option<Meaning> {
        let found =
            self.scope.iter().rev().find(|(own, meaning)| *own == name || matches!(meaning, Meaning::Caller(_)));
        found.map(|(_, meaning)| *meaning)
    }

    fn used(&mut self, local: Local) -> Local {
        self.tree.variables[local.0].is_shared |= local < self.first_own;
        local
    }

    pub fn variable(&mut self, name: Atom, span: Span) -> Expr {
        if is_constant(name) {
            return Expr::symbol(name);
        } else if name == atom!("_") {
            return Kind::Unbound.into();
        }
        let at = || describe(self.world.sources, span, self.form);
        match self.meaning(name) {
            Some(Meaning::Local(local)) => Kind::Local(self.used(local)).into(),
            Some(Meaning::Slot { object, position }) => Expr::builtin(
                "$ slot",
                vec![Kind::Local(object).into(), Expr::constant(Term::Int(position as i64))],
                Atom::NIL,
            ),
            Some(Meaning::Global(key)) => {
                Expr::builtin("$ global", vec![Kind::Key(key).into(), Expr::symbol(name)], at())
            }
            Some(Meaning::Caller(scope)) => {
                let (at, key) = (at(), self.variable_key(name));
                Expr::builtin("$ variable", vec![Expr::symbol(name), Expr::symbol(key), Kind::Local(scope).into()], at)
            }
            None if let Some(value) = support().predefined(name) => {
                let key = self.variable_key(name);
                self.builtin("$ global or", vec![Kind::Key(key).into(), Expr::constant(value.clone())])
            }
            None => {
                let (at, key) = (at(), self.variable_key(name));
                self.global_reads.extend((!self.is_tentative).then_some((name, span)));
                Expr::builtin("$ global", vec![Kind::Key(key).into(), Expr::symbol(name)], at)
            }
        }
    }

    pub fn assignment(&mut self, name: Atom, value: Expr) -> Expr {
        let (builtin, mut arguments) = match self.meaning(name) {
            Some(Meaning::Local(local)) if self.receiver.is_some_and(|(receiver, _)| receiver == local) => {
                return self
                    .refuse(Diagnostic::error(self.form, "`self` cannot be assigned").hint("use another variable"));
            }
            Some(Meaning::Local(local)) => {
                self.tree.variables[local.0].is_assigned = true;
                return Kind::Assign(self.used(local), Box::new(value)).into();
            }
            Some(Meaning::Slot { object, position }) => {
                ("! slot", vec![Kind::Local(object).into(), Expr::constant(Term::Int(position as i64))])
            }
            Some(Meaning::Global(key)) => ("! global", vec![Kind::Key(key).into()]),
            Some(Meaning::Caller(scope)) => (
                "! variable",
                vec![Expr::symbol(name), Expr::symbol(self.variable_key(name)), Kind::Local(scope).into()],
            ),
            None => ("! global", vec![Kind::Key(self.variable_key(name)).into()]),
        };
        self.global_writes.extend((builtin != "! slot").then_some(name));
        arguments.push(value);
        Expr::builtin(builtin, arguments, Atom::NIL)
    }

    /// The wanted variables as a list, for code that finds them by name.
    pub fn exposed_scope(&mut self, is_wanted: impl Fn(Atom) -> bool) -> Expr {
        let (mut entries, mut seen, mut outer) = (Vec::new(), Vec::new(), None);
        for (name, meaning) in self.scope.clone().into_iter().rev() {
            let home: Expr = match meaning {
                Meaning::Caller(scope) => {
                    outer = Some(Kind::Local(scope).into());
                    break;
                }
                _ if seen.contains(&name) || name.name().starts_with("$ ") || !is_wanted(name) => continue,
                Meaning::Local(local) if self.receiver.is_some_and(|(receiver, _)| receiver == local) => {
                    Expr::builtin("$ place", vec![Kind::Local(local).into()], Atom::NIL)
                }
                Meaning::Local(local) => {
                    self.tree.variables[local.0].is_exposed = true;
                    Kind::Place(local).into()
                }
                Meaning::Global(key) => Expr::constant(term("global", [Term::Atom(key)])),
                Meaning::Slot { object, position } => {
                    let parts = vec![Kind::Local(object).into(), Expr::constant(Term::Int(position as i64))];
                    Kind::Compound(atom!("slot"), parts).into()
                }
            };
            seen.push(name);
            entries.push(Kind::Compound(Atom::MINUS, vec![Expr::symbol(name), home]).into());
        }
        Expr::list(entries, outer.unwrap_or_else(Expr::nil))
    }

    pub fn warn_of_unbound_variables(&mut self) {
        let outline = self.world.outline;
        for (name, span) in std::mem::take(&mut self.global_reads) {
            let is_data = || self.tree.data.binary_search_by_key(&name.name(), |name| name.name()).is_ok();
            if self.global_writes.contains(&name)
                || outline.specials.contains_key(&name)
                || outline.has_interpreter && is_data()
            {
                continue;
            }
            let hint = if is_logic_name(name) {
                format!("declare it, as in (let ({0}) ...) or (&aux {0})", name.name())
            } else {
                let similar = did_you_mean(name, self.global_writes.iter().copied());
                similar.unwrap_or_else(|| {
                    format!("bind it with `let` or `defvar`, or write '{} for the symbol", name.name())
                })
            };
            self.warn(Diagnostic::warning(span, format!("the variable `{}` is unbound", name.name())).hint(hint));
        }
    }
}
