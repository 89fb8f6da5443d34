//! What the whole program defines, and which of it is fixed before anything runs.
//!
//! Top-level forms run in order, but most definitions come before any call of them, and those are compiled into
//! plain predicates. A name is *open* if its meaning may change after a call: it is then looked up at each call, and
//! its definitions take effect when they are run.

use super::definitions::{ClauseForm, DEFINERS, Definition, Key};
use super::expand::TopForm;
use super::forms::{declared_specials, head, items, quoted_symbol, starts_with, symbols};
use crate::located::Located;
use crate::{Atom, atom};
use rustc_hash::{FxHashMap, FxHashSet};

/// The built-ins that call a function that they are given as their first argument.
const CALLS_FIRST: &str = "funcall apply mapcar mapc mapcan maplist maphash remove-if remove-if-not delete-if delete-if-not \
    find-if find-if-not position-if position-if-not count-if count-if-not member-if member-if-not assoc-if rassoc-if some \
    every notany notevery reduce";
const CALLS_SECOND: &str = "sort stable-sort map substitute-if";
/// These may lead to a call of a symbol in other ways.
const CALLS_OTHERWISE: &str = "eval merge complement symbol-function multiple-value-call :key :test :test-not";

fn is_among(names: &str, name: Atom) -> bool {
    names.split(' ').any(|own| own == name.name())
}

/// The position of the argument that a built-in calls.
pub fn called_argument(builtin: Atom) -> Option<usize> {
    [CALLS_FIRST, CALLS_SECOND].into_iter().position(|names| is_among(names, builtin))
}

fn calls_values(name: Atom) -> bool {
    name.name().starts_with('_') || called_argument(name).is_some() || is_among(CALLS_OTHERWISE, name)
}

/// What the definitions of a name are. A computed one may be either.
#[derive(Clone, Copy, Default)]
pub struct Kinds {
    pub function: bool,
    pub resolver: bool,
}

#[derive(Default)]
pub struct Outline {
    pub kinds: FxHashMap<Key, Kinds>,
    pub open: FxHashSet<Key>,
    /// Each clause's pattern, whether it is run or compiled.
    pub patterns: FxHashMap<Atom, Vec<Located>>,
    /// For each special variable, the position of the first top-level form that treats it so.
    pub specials: FxHashMap<Atom, usize>,
    /// The symbols inside any `&+dyn`.
    pub seen_from_callees: FxHashSet<Atom>,
    /// The fixed resolvers that have a `&+dyn`.
    pub seeing_callers: FxHashSet<Atom>,
    pub symbols: FxHashSet<Atom>,
    /// The types of `define-condition`.
    pub conditions: Vec<Atom>,
    pub has_interpreter: bool,
    /// It may expand macros while it runs.
    pub keeps_macros: bool,
    pub has_late_classes: bool,
    /// `eval` may define names that no form shows as defined.
    pub may_define_any: bool,
}

/// The symbols of a form by their role, as far as its shape tells.
#[derive(Default)]
struct Mentions {
    called: Vec<Key>,
    data: Vec<Atom>,
}

impl Outline {
    /// `expansions` are those of the macros inside the forms, by their positions. With `is_interactive`, a top level will
    /// evaluate forms that are not known yet.
    pub fn of(forms: &[TopForm], expansions: &[(usize, Located)], is_interactive: bool) -> Outline {
        let mut outline = Outline { has_interpreter: is_interactive, ..Outline::default() };
        let mut mentions: Vec<Mentions> = forms.iter().map(|_| Mentions::default()).collect();
        for (position, top) in forms.iter().enumerate().filter(|(_, top)| !top.defines_macro()) {
            outline.note_specials(&top.form, position);
            let condition = items(&top.form).filter(|_| starts_with(&top.form, "$ define-condition"));
            outline.conditions.extend(condition.and_then(|parts| quoted_symbol(parts.get(1)?)));
            top.definition.iter().for_each(|definition| outline.note(definition, position));
            outline.add(&top.form, position, top.definition.is_some(), &mut mentions[position]);
        }
        for (position, expansion) in expansions {
            outline.add(expansion, *position, false, &mut mentions[*position]);
        }
        outline.has_interpreter |= outline.symbols.contains(&atom!("eval"));
        outline.keeps_macros = outline.mentions_any(&["macroexpand", "macroexpand-1"]);
        for (position, top) in forms.iter().enumerate().filter(|(_, top)| top.defines_macro()) {
            if outline.keeps_macros {
                outline.add(&top.form, position, false, &mut mentions[position]);
            }
        }
        let data: FxHashSet<Atom> = mentions.iter().flat_map(|found| &found.data).copied().collect();
        outline.open_built_definitions(&data, is_interactive);
        outline.open_methods_of_late_classes(forms);
        outline.open_late_definitions(forms, &mentions);
        // A selector with methods of both kinds is told apart by its receiver.
        let mixed = outline
            .kinds
            .iter()
            .filter(|(key, kinds)| matches!(key, Key::Selector(_)) && kinds.function && kinds.resolver);
        outline.open.extend(mixed.map(|(key, _)| *key).collect::<Vec<_>>());
        outline
    }

    /// Whether it may make a symbol that it does not write, and call the function of that name.
    pub fn makes_names(&self) -> bool {
        self.mentions_any(&["intern"])
    }

    /// With the interpreter, any name may turn up.
    pub fn mentions_any(&self, names: &[&str]) -> bool {
        self.has_interpreter || names.iter().any(|name| self.symbols.contains(&Atom::new(name)))
    }

    fn add(&mut self, form: &Located, position: usize, is_noted: bool, found: &mut Mentions) {
        self.symbols.extend(symbols(&form.term));
        self.scan(form, position, is_noted, false, found);
    }

    /// A declaration at the top level holds for all later forms.
    fn note_specials(&mut self, form: &Located, position: usize) {
        for name in declared_specials(form) {
            self.specials.entry(name).or_insert(position);
        }
    }

    fn note(&mut self, definition: &Definition, position: usize) {
        definition.clauses().iter().for_each(|clause| self.note_clause(clause));
        if let Definition::Variable { name, .. } = definition {
            self.specials.entry(*name).or_insert(position);
        }
        let Some(key) = definition.key() else { return };
        let kinds = self.kinds.entry(key).or_default();
        match definition {
            Definition::Function { .. } | Definition::Method { .. } => kinds.function = true,
            Definition::Computed { .. } => {
                *kinds = Kinds { function: true, resolver: true };
                self.open.insert(key);
            }
            _ => kinds.resolver = true,
        }
        if let Key::Name(name) = key {
            self.seeing_callers.extend(definition.clauses().iter().any(|clause| clause.sees_caller).then_some(name));
            self.patterns
                .entry(name)
                .or_default()
                .extend(definition.clauses().iter().map(|clause| clause.pattern.clone()));
        }
    }

    fn note_clause(&mut self, clause: &ClauseForm) {
        self.has_interpreter |= clause.body.iter().any(|step| step.is(atom!("$comma"), 1));
    }

    fn scan(&mut self, form: &Located, position: usize, is_noted: bool, is_quoted: bool, found: &mut Mentions) {
        if form.is(atom!("$comma"), 1) {
            return self.scan(&form.arg(0), position, false, is_quoted, found);
        }
        let is_send = form.is(atom!("$send"), 1);
        if !is_send && !form.is(Atom::DOT, 2) {
            return found.data.extend(form.atom());
        }
        if !is_noted {
            self.scan_inner_form(form, position, is_quoted, found);
        }
        let (mut parts, tail) = if is_send { form.arg(0).list_items() } else { form.list_items() };
        let operator = usize::from(is_send);
        if let Some(name) = parts.get(operator).and_then(Located::atom) {
            let is_definer = DEFINERS.contains(&name.name());
            found.data.extend((is_quoted && !is_definer).then_some(name));
            found.called.extend((!is_quoted).then_some(if is_send { Key::Selector(name) } else { Key::Name(name) }));
            parts.remove(operator);
        }
        let is_quoted = is_quoted || starts_with(form, "quote");
        let is_group = starts_with(form, "within-class");
        for part in parts.iter().chain([&tail]) {
            self.scan(part, position, is_group, is_quoted, found);
        }
    }

    /// A form that is not a top-level definition. It may be code or data.
    fn scan_inner_form(&mut self, form: &Located, position: usize, is_quoted: bool, found: &mut Mentions) {
        if ClauseForm::is_resolver(form) {
            ClauseForm::of_resolver(form).iter().flatten().for_each(|clause| self.note_clause(clause));
        }
        self.has_interpreter |= is_quoted && (ClauseForm::is_resolver(form) || starts_with(form, "lambda"));
        if starts_with(form, "&+dyn") {
            self.seen_from_callees.extend(symbols(&form.term));
        }
        match Definition::parse(form) {
            Some(Ok(definitions)) => {
                for definition in definitions {
                    self.note(&definition, position);
                    self.open.extend(definition.key());
                    self.has_late_classes |= matches!(definition, Definition::Class(_));
                }
                self.has_interpreter |= self.has_late_classes;
            }
            Some(Err(_)) => found.data.extend(head(form)),
            None => {}
        }
    }

    /// A program that handles `defun` or its kin as data may define any name that it handles so.
    fn open_built_definitions(&mut self, data: &FxHashSet<Atom>, is_interactive: bool) {
        let builds =
            |definers: &[&str]| self.has_interpreter && definers.iter().any(|name| data.contains(&Atom::new(name)));
        let (names, selectors) =
            (builds(&DEFINERS[..3]) || builds(&["defstruct", "define-condition"]), builds(&DEFINERS[6..]));
        self.has_late_classes |= is_interactive || builds(&["defclass", "defstruct"]);
        self.may_define_any = is_interactive || names || selectors;
        let is_open = |key: &&Key| match key {
            _ if is_interactive => true,
            Key::Name(name) => names && data.contains(name),
            Key::Selector(name) => selectors && data.contains(name),
        };
        self.open.extend(self.kinds.keys().filter(is_open));
    }

    fn open_methods_of_late_classes(&mut self, forms: &[TopForm]) {
        let definitions = || forms.iter().filter_map(|top| top.definition.as_ref());
        let mut classes = super::classes::Classes::new().all.iter().map(|class| class.name).collect::<FxHashSet<_>>();
        for definition in definitions().filter(|_| self.has_late_classes) {
            match definition {
                Definition::Class(class)
                    if class.superclasses.iter().filter_map(Located::atom).all(|name| classes.contains(&name)) =>
                {
                    classes.insert(class.name);
                }
                Definition::Method { class, .. } | Definition::LogicMethod { class, .. } => {
                    self.open
                        .extend(definition.key().filter(|_| class.atom().is_none_or(|name| !classes.contains(&name))));
                }
                _ => {}
            }
        }
    }

    /// Opens each name that is defined, or gets another clause, after a form that may have called it.
    fn open_late_definitions(&mut self, forms: &[TopForm], mentions: &[Mentions]) {
        let mut reached: FxHashSet<Key> = FxHashSet::default();
        let mut waiting: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
        let (mut due, mut held, mut calls_data) = (Vec::new(), Vec::new(), false);
        for (position, top) in forms.iter().enumerate() {
            let key = match &top.definition {
                // The first values of slots are computed when an instance is made.
                Some(Definition::Class(class)) if class.variables.is_empty() => Some(Key::Name(atom!("make-instance"))),
                Some(Definition::Computed { .. }) | None => None,
                Some(definition) => definition.key(),
            };
            match key {
                Some(key) if reached.contains(&key) => {
                    self.open.extend(top.definition.as_ref().and_then(Definition::key));
                    due.push(position);
                }
                Some(key) => waiting.entry(key).or_default().push(position),
                None => due.push(position),
            }
            while let Some(position) = due.pop_if(|_| key.is_none()) {
                let Mentions { called, data } = &mentions[position];
                let names = called.iter().filter_map(|key| if let Key::Name(name) = key { Some(name) } else { None });
                let keywords = data.iter().filter(|name| name.name().starts_with(':'));
                calls_data =
                    calls_data || self.has_interpreter || names.chain(keywords).any(|name| calls_values(*name));
                held.extend(data.iter().copied());
                let mut keys = called.clone();
                if calls_data {
                    keys.extend(held.iter().filter(|_| self.has_interpreter).map(|name| Key::Selector(*name)));
                    keys.extend(held.drain(..).map(Key::Name));
                }
                for key in keys.into_iter().filter(|key| reached.insert(*key)) {
                    due.extend(waiting.remove(&key).unwrap_or_default());
                }
            }
        }
    }
}
