//! The classes that are known at compile time: their precedence and the layout of their instances.

use super::definitions::ClassForm;
use super::forms::labelled;
use crate::located::Located;
use crate::{Atom, Diagnostic, Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

/// An instance's serial number, class and facts come before its slots. Positions count from 1.
pub const FIRST_SLOT: usize = 4;

/// Each built-in type with the types above it, other than `t`.
const BUILT_IN: [&[&str]; 11] = [
    &["integer", "number"],
    &["float", "number"],
    &["number"],
    &["null", "symbol", "list"],
    &["symbol"],
    &["cons", "list"],
    &["list"],
    &["string"],
    &["vector"],
    &["function"],
    &[],
];

pub struct Class {
    pub name: Atom,
    /// That of its instances. A built-in type has none.
    pub functor: Option<Atom>,
    /// The class itself comes first, and each class before its superclasses.
    pub precedence: Vec<Atom>,
    pub slots: Vec<Slot>,
    /// Each class variable with the key of its global.
    pub variables: Vec<(Atom, Atom)>,
    pub is_structure: bool,
}

#[derive(Clone)]
pub struct Slot {
    pub name: Atom,
    /// The same in every subclass, so that a method is compiled once.
    pub position: usize,
    /// The name of the function that gives its first value.
    pub initial: Option<Atom>,
}

pub struct Classes {
    pub all: Vec<Class>,
    index: FxHashMap<Atom, usize>,
}

impl Class {
    pub fn arity(&self) -> usize {
        self.slots.iter().map(|slot| slot.position).max().unwrap_or(FIRST_SLOT - 1)
    }

    /// What an instance is written with: for a structure the names of its slots, in their order, and otherwise `t`.
    pub fn fields(&self) -> Term {
        let mut slots: Vec<&Slot> = self.slots.iter().collect();
        slots.sort_by_key(|slot| slot.position);
        let names = slots.into_iter().map(|slot| Term::Atom(slot.name));
        if self.is_structure { Term::list(names, Term::NIL) } else { Term::Atom(atom!("t")) }
    }

    pub fn slot(&self, name: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.name.name() == name)
    }
}

pub fn initial_function(class: Atom, slot: Atom) -> Atom {
    labelled(&format!("initial {}", class.name()), slot)
}

pub fn class_variable_key(class: Atom, variable: Atom) -> Atom {
    labelled(&format!("$tao shared {}", class.name()), variable)
}

impl Classes {
    pub fn new() -> Classes {
        let mut classes = Classes { all: Vec::new(), index: FxHashMap::default() };
        for names in BUILT_IN {
            let precedence: Vec<Atom> = names.iter().chain(&["t"]).map(|name| Atom::new(name)).collect();
            classes.push(Class {
                name: precedence[0],
                functor: None,
                precedence,
                slots: Vec::new(),
                variables: Vec::new(),
                is_structure: false,
            });
        }
        classes.index.insert(atom!("fixnum"), 0);
        classes
    }

    fn push(&mut self, class: Class) {
        self.index.insert(class.name, self.all.len());
        self.all.push(class);
    }

    pub fn get(&self, name: Atom) -> Option<&Class> {
        self.index.get(&name).map(|index| &self.all[*index])
    }

    pub fn named(&self, form: &Located) -> Result<&Class, Diagnostic> {
        let name = form.atom().unwrap_or(Atom::NIL);
        self.get(name).ok_or_else(|| {
            Diagnostic::error(form.span, format!("there is no class `{}`", name.name()))
                .hint("define it first, with `defclass`")
        })
    }

    /// The class and all that inherit from it.
    pub fn below(&self, name: Atom) -> impl Iterator<Item = &Class> {
        self.all.iter().filter(move |class| class.precedence.contains(&name))
    }

    /// `forms` has the classes that were added before.
    pub fn add(&mut self, form: &ClassForm, forms: &FxHashMap<Atom, &ClassForm>) -> Result<(), Diagnostic> {
        if let Some(known) = self.get(form.name) {
            let what = if known.functor.is_some() { "already defined" } else { "a built-in type" };
            let error = Diagnostic::error(form.span, format!("the class `{}` is {what}", form.name.name()));
            return Err(error.hint("give this one another name"));
        }
        let mut order = vec![form.name];
        for superclass in &form.superclasses {
            let class = self.named(superclass)?;
            if class.functor.is_none() {
                let error = Diagnostic::error(superclass.span, "a class cannot inherit from a built-in type");
                return Err(error.hint("keep the value in a slot, or define methods on the type itself"));
            }
            order.extend(&class.precedence);
        }
        let mut seen = FxHashSet::default();
        let mut precedence: Vec<Atom> =
            order.into_iter().chain([atom!("t")]).rev().filter(|name| seen.insert(*name)).collect();
        precedence.reverse();
        let (mut slots, mut variables) = (Vec::<Slot>::new(), Vec::<(Atom, Atom)>::new());
        for source in
            precedence.iter().filter_map(|name| if *name == form.name { Some(form) } else { forms.get(name).copied() })
        {
            for (name, value) in &source.slots {
                let initial = value.as_ref().map(|_| initial_function(source.name, *name));
                match slots.iter_mut().find(|slot| slot.name == *name) {
                    Some(slot) => slot.initial = slot.initial.or(initial),
                    None => slots.push(Slot { name: *name, position: 0, initial }),
                }
            }
            for (name, _) in &source.variables {
                if variables.iter().all(|(known, _)| known != name) {
                    variables.push((*name, class_variable_key(source.name, *name)));
                }
            }
        }
        let functor = Some(labelled("$mutable object", form.name));
        self.push(Class { name: form.name, functor, precedence, slots, variables, is_structure: form.is_structure });
        Ok(())
    }

    /// Gives each slot the lowest position that is free in all the related classes that have it.
    pub fn lay_out(&mut self) {
        for class in 0..self.all.len() {
            while let Some(name) = self.all[class].slots.iter().find(|slot| slot.position == 0).map(|slot| slot.name) {
                let family = self.sharing_slot(class, name);
                let taken: FxHashSet<usize> =
                    family.iter().flat_map(|index| &self.all[*index].slots).map(|slot| slot.position).collect();
                let position = (FIRST_SLOT..).find(|position| !taken.contains(position)).unwrap_or(FIRST_SLOT);
                for index in family {
                    self.all[index]
                        .slots
                        .iter_mut()
                        .filter(|slot| slot.name == name)
                        .for_each(|slot| slot.position = position);
                }
            }
        }
    }

    /// The classes with this slot that inheritance links to the first one.
    fn sharing_slot(&self, first: usize, slot: Atom) -> Vec<usize> {
        let has_slot = |index: &usize| *index != first && self.all[*index].slots.iter().any(|own| own.name == slot);
        let (mut others, mut family, mut next): (Vec<usize>, _, _) =
            ((0..self.all.len()).filter(has_slot).collect(), vec![first], 0);
        while let Some(member) = family.get(next).map(|index| &self.all[*index]) {
            let is_related =
                |other: &Class| other.precedence.contains(&member.name) || member.precedence.contains(&other.name);
            family.extend(others.extract_if(.., |other| is_related(&self.all[*other])));
            next += 1;
        }
        family
    }
}
