//! Completion of predicate names.

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};
use std::collections::BTreeSet;
use tllp_frontend::syntax::atom_needs_quotes;
use tllp_frontend::syntax::chars::{is_alphanumeric, is_atom_start};
use tllp_frontend::tao;
use tllp_runtime::{Definition, Machine, builtins, library};

pub struct Names {
    all: BTreeSet<&'static str>,
    is_part_of_name: fn(char) -> bool,
}

impl Names {
    pub fn of(m: &mut Machine) -> Names {
        let known = m.predicates().ids().map(|pred| &m.predicates()[pred]);
        let own = known.filter(|predicate| !matches!(predicate.definition, Definition::Undefined));
        let written = library::parsed().predicates().map(|predicate| predicate.key);
        let own = own.map(|predicate| predicate.key).filter(|key| !tllp_frontend::tokio::is_generated(*key));
        let names = own.chain(written).map(|key| key.name.name());
        let names = names.chain(builtins::all().iter().map(|builtin| builtin.name));
        let names = names.chain(m.operators.is_tllp().then_some("erase"));
        let all = names.filter(|name| name.starts_with(is_atom_start) && !atom_needs_quotes(name)).collect();
        Names { all, is_part_of_name: is_alphanumeric }
    }

    pub fn of_tao(m: &mut Machine) -> Names {
        let defined = builtins::global_names(m).filter_map(tao::defined_name);
        Names { all: tao::built_in_names().chain(defined).collect(), is_part_of_name: |c| !tao::ends_token(c) }
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].trim_end_matches(self.is_part_of_name).len();
        let typed = &line[start..cursor];
        let fitting = self.all.iter().filter(|name| !typed.is_empty() && name.starts_with(typed));
        Ok((start, fitting.map(|name| name.to_string()).collect()))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
