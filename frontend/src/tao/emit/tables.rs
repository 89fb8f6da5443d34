//! The entries of a program: its top-level forms, the resolvers that Prolog calls, and the facts that the support
//! code looks names up in.

use super::Emitter;
use super::blocks::Want;
use crate::goals::conjunction;
use crate::tao::classes::Class;
use crate::tao::definitions::Key;
use crate::tao::forms::{labelled, symbol, term, term_list};
use crate::tao::outline::Outline;
use crate::tao::support::support;
use crate::tao::tree::{Action, Tree};
use crate::{Atom, Span, Term, atom};
use rustc_hash::FxHashMap;

/// One predicate runs this many top-level forms, and calls the next.
const FORMS_PER_PREDICATE: usize = 40;

/// The predicate that runs the top-level forms of the file at this position among the program's TAO files.
pub fn file_predicate(file: usize) -> Atom {
    Atom::new(&format!("file #{file}"))
}

/// The predicate that must run before any other.
pub fn start_predicate() -> Atom {
    atom!("start program")
}

/// The key for each global that the program cannot seek by its name. The first cell is the support code's.
pub fn cells(outline: &Outline, tree: &Tree) -> FxHashMap<Atom, Term> {
    let seeks_names = outline.makes_names() || outline.mentions_any(&["&+dyn", "boundp", "symbol-value", "set"]);
    let is_variable =
        |key: &&Atom| !key.name().starts_with("$tao definition") && !key.name().ends_with(" *standard-output*");
    let cell = |(key, index): (&Atom, i64)| {
        (*key, term(if tree.rebound.contains(key) { "place" } else { "cell" }, [Term::Int(index)]))
    };
    tree.globals.iter().filter(|_| !seeks_names).filter(is_variable).zip(1..).map(cell).collect()
}

impl Emitter<'_> {
    pub fn top_level(&mut self, file_count: usize) {
        for file in 0..file_count {
            let actions: Vec<&Action> = self.tree.actions.iter().filter(|action| action.file == file).collect();
            let mut rest = Term::Atom(Atom::TRUE);
            for chunk in actions.chunks(FORMS_PER_PREDICATE).rev() {
                let mut goals: Vec<Term> = chunk.iter().flat_map(|action| self.action(action)).collect();
                goals.push(rest);
                rest = Term::Atom(self.new_name("forms"));
                self.add_rule(rest.clone(), conjunction(goals));
            }
            // An error that names a predicate does not match, and is reported as in any other program.
            let (formal, at) = (self.fresh(), self.fresh());
            let ball = term("error", [formal.clone(), term("context", [symbol("$tao"), at.clone()])]);
            let recovery = conjunction(vec![term("report", [formal, at]), term("halt", [Term::Int(2)])]);
            self.add_rule(Term::Atom(file_predicate(file)), term("catch", [rest, ball, recovery]));
        }
        self.span = Span::default();
        let has_place = |key: &&Atom| !self.cells.contains_key(*key) || self.tree.rebound.contains(*key);
        let keys = self.tree.globals.iter().filter(has_place).map(|key| self.key(*key));
        let start = term("start", [term_list(keys.collect()), Term::Int(self.cells.len() as i64)]);
        self.add_rule(Term::Atom(start_predicate()), start);
    }

    fn action(&mut self, action: &Action) -> Vec<Term> {
        if action.body.as_constant().is_some() {
            return Vec::new();
        }
        self.span = action.span;
        let name = self.new_name("form");
        self.procedure(name, (0, Want::Value), |this, _, exit| {
            this.value(&action.body, Want::Nothing);
            this.go_to(exit, Term::NIL);
        });
        vec![term("nb_setval", [symbol("$tao form"), Term::Atom(action.at)]), Term::compound(name, vec![self.fresh()])]
    }

    /// Writes the predicate through which Prolog calls a resolver, and gives its name.
    pub fn export(&mut self, name: Atom, count: usize) -> Atom {
        let (predicate, arguments) = (labelled("export", name), self.fresh_terms(count));
        let call = |this: &mut Self, arguments| match this.world.outline.open.contains(&Key::Name(name)) {
            true => {
                let place = symbol("a call from Prolog");
                term("solve_named", [Term::Atom(name), term_list(arguments), symbol("t"), place, this.fresh()])
            }
            false => this.named_goal(name, &term_list(arguments), None),
        };
        let goal = if self.has_code_strings {
            self.across("string", arguments.clone(), call)
        } else {
            call(self, arguments.clone())
        };
        self.add_rule(Term::compound(predicate, arguments), goal);
        predicate
    }

    fn add_fact(&mut self, fact: Term) {
        self.add_rule(fact, Term::Atom(Atom::TRUE));
    }

    /// With `has_other_files`, names may come from outside TAO.
    pub fn tables(&mut self, has_other_files: bool) {
        let (outline, tree) = (self.world.outline, self.tree);
        self.span = Span::default();
        let makes_names = outline.makes_names();
        let mut names = tree.data.clone();
        names.extend(
            tree.fixed.keys().filter(|name| (makes_names || has_other_files) && !self.captures.contains_key(*name)),
        );
        names.extend(
            support().builtin_names().filter(|name| makes_names && (outline.has_interpreter || *name != atom!("eval"))),
        );
        names.extend(support().derived_builtins().filter(|_| outline.has_interpreter));
        names.sort_by_key(|name| name.name());
        names.dedup();
        for name in names {
            let is_fixed = tree.fixed.contains_key(&name);
            if is_fixed || support().builtin(name).is_some() {
                let value = self.named_value(name, false);
                self.add_fact(term("named", [Term::Atom(name), value]));
            }
            if is_fixed && outline.has_interpreter {
                self.add_fact(term("compiled", [Term::Atom(name)]));
            }
        }
        for class in &self.world.classes.all {
            let description = self.class_description(class);
            self.add_fact(term("compiled_class", [Term::Atom(class.name), description]));
        }
        let own = self.world.program.predicates.iter().map(|predicate| predicate.key);
        for key in own.filter(|key| key.module == Atom::USER && support().builtin(key.name).is_some()) {
            self.add_fact(term("hiding_predicate", [Term::Atom(key.name), Term::Int(key.arity.into())]));
        }
    }

    fn class_description(&mut self, class: &Class) -> Term {
        let slots = class.slots.iter().map(|slot| {
            let initial = slot.initial.map_or(Term::NIL, |function| self.named_value(function, true));
            term("slot", [Term::Atom(slot.name), Term::Int(slot.position as i64), initial])
        });
        let variables = class
            .variables
            .iter()
            .map(|(name, key)| term("-", [Term::Atom(*name), term("global", [Term::Atom(*key)])]));
        let precedence = class.precedence.iter().copied().map(Term::Atom);
        let [precedence, slots, variables] =
            [precedence.collect(), slots.collect(), variables.collect()].map(term_list);
        term(
            "class",
            [
                Term::Atom(class.functor.unwrap_or(Atom::NIL)),
                term("-", [Term::Int(class.arity() as i64), class.fields()]),
                precedence,
                slots,
                variables,
            ],
        )
    }
}
