//! The table of built-ins. One row declares a built-in to the compiler, to `call/N` and to the manual.

mod arithmetic;
mod atoms;
pub(crate) mod bags;
mod calls;
mod char_io;
mod char_type;
mod clauses;
mod comparison;
mod connectives;
pub mod expect;
mod files;
mod flags;
mod format;
mod grammar;
mod lists;
mod loading;
mod mutables;
pub(crate) mod mutation;
mod operators;
mod options;
mod reflection;
mod solutions;
mod stream_properties;
mod streams;
mod strings;
mod sub_atom;
pub(crate) mod system;
mod term_input;
mod term_output;
pub(crate) mod terms;
mod type_tests;

use crate::site::Site;
use crate::{Machine, Result, Word};

/// Succeeds at most once. The arguments are dereferenced.
pub type Deterministic = fn(&mut Machine, &[Word]) -> Result<bool>;

/// May push choice points and pass control on. The arguments are in the argument registers.
pub type Control = fn(&mut Machine) -> Result<Next>;

pub enum Next {
    Proceed,
    Fail,
    Jump(Site),
}

impl From<bool> for Next {
    fn from(succeeded: bool) -> Next {
        if succeeded { Next::Proceed } else { Next::Fail }
    }
}

#[derive(Clone, Copy)]
pub enum Function {
    Deterministic(Deterministic),
    Control(Control),
}

pub struct Builtin {
    /// Such as `atom_length(Atom:atomic, Length:int)`. A type after a colon is a promise to the optimiser about that
    /// argument on success: `int`, `float`, `number`, `atom`, `atomic`, `nonvar` or `ground`. A name that starts
    /// with `$` is internal and stays out of the manual.
    pub template: &'static str,
    pub name: &'static str,
    pub arity: u32,
    pub function: Function,
    pub summary: &'static str,
}

/// The most arguments that a deterministic built-in may take.
pub const MAX_ARITY: usize = 8;

pub const fn det(template: &'static str, function: Deterministic, summary: &'static str) -> Builtin {
    let builtin = Builtin::new(template, Function::Deterministic(function), summary);
    assert!(builtin.arity as usize <= MAX_ARITY);
    builtin
}

pub const fn control(template: &'static str, function: Control, summary: &'static str) -> Builtin {
    Builtin::new(template, Function::Control(function), summary)
}

impl Builtin {
    const fn new(template: &'static str, function: Function, summary: &'static str) -> Builtin {
        let bytes = template.as_bytes();
        let (mut name_end, mut arity, mut index) = (bytes.len(), 0, 1);
        while index < bytes.len() {
            if arity == 0 && bytes[index] == b'(' {
                (name_end, arity) = (index, 1);
            } else if arity > 0 && bytes[index] == b',' {
                arity += 1;
            }
            index += 1;
        }
        Builtin { template, name: template.split_at(name_end).0, arity, function, summary }
    }

    /// Each argument's name and, if it has one, its type on success.
    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, Option<&'static str>)> + use<> {
        let list = self.template[self.name.len()..].trim_start_matches('(').trim_end_matches(')');
        list.split(',').take(self.arity as usize).map(|parameter| match parameter.split_once(':') {
            Some((name, kind)) => (name.trim(), Some(kind)),
            None => (parameter.trim(), None),
        })
    }
}

/// A section of the manual and its rows.
pub struct Group {
    pub title: &'static str,
    pub rows: &'static [Builtin],
}

pub static GROUPS: &[&Group] = &[
    // Control and the database.
    &calls::GROUP,
    &connectives::GROUP,
    &clauses::GROUP,
    &reflection::GROUP,
    &bags::GROUP,
    &mutation::GROUP,
    &mutables::GROUP,
    &grammar::GROUP,
    &loading::GROUP,
    // Terms and arithmetic.
    &comparison::GROUP,
    &type_tests::GROUP,
    &terms::GROUP,
    &arithmetic::GROUP,
    &lists::GROUP,
    // Text, streams and the system.
    &atoms::GROUP,
    &sub_atom::GROUP,
    &strings::GROUP,
    &char_type::GROUP,
    &streams::GROUP,
    &stream_properties::GROUP,
    &char_io::GROUP,
    &term_input::GROUP,
    &term_output::GROUP,
    &format::GROUP,
    &operators::GROUP,
    &flags::GROUP,
    &files::GROUP,
    &system::GROUP,
];

/// Every built-in. Its position here is its number in compiled code.
pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().flat_map(|group| group.rows)
}

const COUNT: usize = {
    let (mut count, mut group) = (0, 0);
    while group < GROUPS.len() {
        count += GROUPS[group].rows.len();
        group += 1;
    }
    count
};

static BY_NUMBER: [&Builtin; COUNT] = {
    let mut table = [&GROUPS[0].rows[0]; COUNT];
    let (mut next, mut group) = (0, 0);
    while group < GROUPS.len() {
        let mut row = 0;
        while row < GROUPS[group].rows.len() {
            table[next] = &GROUPS[group].rows[row];
            (next, row) = (next + 1, row + 1);
        }
        group += 1;
    }
    table
};

#[inline]
pub fn at(number: usize) -> &'static Builtin {
    BY_NUMBER[number]
}
