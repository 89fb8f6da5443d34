//! Guesses, from the names in a program's data, what it may call through goals that it builds.
//!
//! A name that is put together or read at run time can defeat each guess, so nothing may rely on one for safety:
//!
//! - A predicate that was not compiled with the program is compiled for the emulator at its first call.
//! - If `@`, `!` or `&` turns up unforeseen, resources take the runtime's search from then on.
//! - If `next_delay/1` does, it looks at every resource.
//! - If a search does, it lists every resource after each step.
//! - If `setarg/3` does, or a goal that gives a variable attributes, it raises a permission error. Only these guesses can change
//!   a program's result.

use super::goal::term_weight;
use crate::Source;
use crate::ir::Waking;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{PredKey, SourceClause};
use tllp_frontend::{Atom, Construct, Term, atom};

/// The most arguments that `call/N` or a grammar body usually adds to a name.
pub const MOST_ADDED_ARGUMENTS: u32 = 7;

const CALLS_GOALS: &[&str] = &["call", "$solve"];
const READS_TERMS: &[&str] = &[
    "read",
    "read_term",
    "read_term_from_atom",
    "read_file_to_terms",
    "term_to_atom",
    "term_string",
    "atom_to_term",
    "consult",
    "$begin_load",
];
/// These give atoms that the source need not have: put together, or taken from the world outside.
const MAKES_NAMES: &[&str] = &[
    "$command_line",
    "$csv_read_row",
    "$end_capture",
    "$json_read",
    "atom_chars",
    "atom_codes",
    "atom_concat",
    "atom_string",
    "atomic_list_concat",
    "char_code",
    "current_predicate",
    "directory_files",
    "downcase_atom",
    "get_char",
    "getenv",
    "name",
    "normalize_space",
    "string_to_atom",
    "sub_atom",
    "upcase_atom",
];
pub const MUTATES_TERMS: &[&str] = &["setarg", "nb_setarg", "nb_linkarg", "$set_in_cons"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mutation {
    None,
    Possible,
    /// The source names a change that backtracking does not undo.
    Lasting,
}

#[derive(Default)]
pub struct Exposure {
    /// Each name that occurs in data, and the arities that it has there, as a set of bits.
    data: FxHashMap<Atom, u64>,
    /// The same without the library's own data, such as the `integer` of its type errors, which it never calls.
    goals: FxHashMap<Atom, u64>,
    /// Whether the clause being translated is the library's.
    pub in_library: bool,
    system_calls: FxHashSet<&'static str>,
    runs_stored_rules: bool,
    builds_formulas: bool,
    /// Whether the program's own code has a `forall` goal.
    pub quantifies: bool,
    roots: FxHashSet<PredKey>,
    offered: FxHashSet<PredKey>,
}

pub fn is_fact(clause: &SourceClause) -> bool {
    matches!(clause.body, Term::Atom(Atom::TRUE))
}

/// The hook that the system calls while it writes a term.
pub fn is_portray(name: Atom, arity: usize) -> bool {
    name == atom!("portray") && arity == 1
}

/// Whether the term is surely a text without the `@` of the directive that calls a goal.
pub fn is_plain_format(format: &Term) -> bool {
    format.subterms().all(|part| match part {
        Term::Atom(name) => !name.name().contains('@'),
        Term::String(text) => !text.contains('@'),
        Term::Var(_) => false,
        other => *other != Term::Int('@' as i64),
    })
}

/// As `term_weight`, but a ground control construct is as large as the goals in it, and a ground goal as its arity.
pub fn body_weight(body: &Term) -> usize {
    let (mut weight, mut pending) = (0, vec![body]);
    while let Some(term) = pending.pop() {
        match term.callable() {
            Some((_, args @ [_, ..])) if term.construct().is_some() => pending.extend(args),
            other => weight += term_weight(term).max(other.map_or(0, |(_, args)| args.len())),
        }
    }
    weight
}

fn note_names(names: &mut FxHashMap<Atom, u64>, term: &Term) {
    for (name, args) in term.subterms().filter_map(Term::callable) {
        *names.entry(name).or_default() |= 1 << args.len().min(63);
    }
}

fn is_named(names: &FxHashMap<Atom, u64>, key: PredKey) -> bool {
    let arity = key.arity.min(63);
    let prefixes = (u64::MAX >> (63 - arity)) & (u64::MAX << arity.saturating_sub(MOST_ADDED_ARGUMENTS));
    names.get(&key.name).is_some_and(|arities| arities & prefixes != 0)
}

impl Exposure {
    pub fn note_data(&mut self, term: &Term) {
        note_names(&mut self.data, term);
        // The library's goals come with a module.
        if !self.in_library || matches!(term.callable(), Some((Atom::COLON, [_, _]))) {
            note_names(&mut self.goals, term);
        }
    }

    pub fn note_stored(&mut self, clause: &SourceClause) {
        clause.head.callable().into_iter().flat_map(|(_, args)| args).for_each(|arg| self.note_data(arg));
        if !is_fact(clause) {
            self.runs_stored_rules = true;
            self.note_data(&clause.body);
        }
    }

    pub fn note_system_call(&mut self, key: PredKey) {
        self.system_calls.insert(key.name.name());
    }

    pub fn note_asserted(&mut self, clause: &Term) {
        self.runs_stored_rules |= clause.callable().is_none_or(|(name, _)| name == Atom::NECK || name == Atom::COLON);
    }

    pub fn note_built_formula(&mut self) {
        self.runs_stored_rules = true;
        self.builds_formulas |= !self.in_library;
    }

    /// Whether a formula of the program's own that is built at run time may have this head.
    pub fn may_build(&self, key: PredKey) -> bool {
        self.builds_formulas && self.goals.get(&key.name).is_some_and(|arities| arities >> key.arity.min(63) & 1 == 1)
    }

    /// Whether the program's data has `@` or `@+`.
    pub fn names_ticks(&self) -> bool {
        [Atom::NEXT, Atom::DELAY].iter().any(|name| self.goals.contains_key(name))
    }

    /// Whether the program's data has what could be the head of a clause for `portray/1`.
    pub fn names_portray(&self) -> bool {
        self.goals.iter().any(|(name, arities)| arities & 2 != 0 && is_portray(*name, 1))
    }

    pub fn lists_resources(&self) -> bool {
        self.reaches(&["current_resources"])
    }

    pub fn searches(&self) -> bool {
        self.reaches(&["$search"])
    }

    pub fn has_tables_among_resources(&self) -> bool {
        self.reaches(&["$tabled_among_resources"])
    }

    pub fn may_ask_next_delay(&self) -> bool {
        self.reaches(&["next_delay"]) || self.calls_built_goals() && self.reaches(READS_TERMS)
    }

    /// True the first time for each key.
    pub fn claim_root(&mut self, key: PredKey) -> bool {
        self.roots.insert(key)
    }

    fn names(&self, name: Atom) -> bool {
        self.data.contains_key(&name)
    }

    /// Whether the program's data has `&`, `=>`, or `!` with an operand.
    pub fn names_restriction(&self) -> bool {
        let restricts = |construct| matches!(construct, Construct::With | Construct::AssumeUnlimited | Construct::Bang);
        self.goals.iter().any(|(name, arities)| *arities > 1 && Construct::of(*name, 2).is_some_and(restricts))
    }

    pub fn calls_built_goals(&self) -> bool {
        self.runs_stored_rules || CALLS_GOALS.iter().any(|name| self.system_calls.contains(name))
    }

    fn reaches(&self, names: &[&str]) -> bool {
        let is_called = |name: &&str| self.system_calls.contains(name);
        names.iter().any(|name| is_called(name) || self.calls_built_goals() && self.names(Atom::new(name)))
    }

    pub fn mutation(&self) -> Mutation {
        if self.reaches(&MUTATES_TERMS[1..]) {
            Mutation::Lasting
        } else if self.reaches(MUTATES_TERMS) || self.calls_built_goals() && self.reaches(READS_TERMS) {
            Mutation::Possible
        } else {
            Mutation::None
        }
    }

    pub fn waking(&self, source: Source) -> Waking {
        if self.calls_built_goals() && self.reaches(READS_TERMS) {
            return Waking::Goals;
        }
        self.waking_among(source, self.calls_built_goals())
    }

    pub fn waking_among(&self, source: Source, calls_data: bool) -> Waking {
        let is_built = |name: Atom, arity| {
            calls_data
                && is_named(&self.goals, PredKey { module: Atom::SYSTEM, name, arity })
                && source.program.resolve_own(Atom::USER, name, arity).is_none()
        };
        let quantifies =
            self.quantifies || source.program.has_tllp && is_built(Atom::FORALL, 1) && is_built(Atom::BACKSLASH, 2);
        let wakers = source.builtins.iter().filter(|builtin| builtin.waking != Waking::Nothing);
        let reached =
            wakers.filter(|own| self.system_calls.contains(own.name) || is_built(Atom::new(own.name), own.arity));
        reached.map(|own| own.waking).chain(quantifies.then_some(Waking::Constraints)).max().unwrap_or_default()
    }

    pub fn named_library(&self, source: Source) -> Vec<PredKey> {
        let is_visible =
            |key: &PredKey| source.program.resolve(source.library, Atom::USER, key.name, key.arity) == Some(*key);
        let library = source.library.predicates_named(self.goals.keys().copied()).map(|predicate| predicate.key);
        // A list is hardly ever the goal that loads files.
        library.filter(|key| key.name != Atom::DOT && is_named(&self.goals, *key) && is_visible(key)).collect()
    }

    /// The predicates that built goals may name, and that have not been returned before.
    pub fn newly_exposed(&mut self, source: Source) -> Vec<PredKey> {
        if !self.calls_built_goals() {
            return Vec::new();
        }
        let asks_for_arguments = self.names(atom!("argv")) || self.names(atom!("os_argv"));
        let any_name = self.reaches(READS_TERMS) || self.reaches(MAKES_NAMES) || asks_for_arguments;
        let own = source.program.predicates.iter().map(|predicate| predicate.key);
        let own = own.filter(|key| any_name || is_named(&self.data, *key));
        // The library's interpreter runs the bodies of stored clauses, and control constructs that are built. It names
        // the connectives, which would slow down a TLLP program that merely has pairs in its data.
        let names_control = self.goals.keys().any(|name| Construct::of(*name, 2).is_some_and(Construct::joins_goals));
        let builds_control = names_control && !source.program.has_tllp;
        let interpreter = (self.runs_stored_rules || builds_control).then(|| PredKey::system("$solve", 3));
        let candidates: Vec<PredKey> = own.chain(self.named_library(source)).chain(interpreter).collect();
        candidates.into_iter().filter(|key| !self.roots.contains(key) && self.offered.insert(*key)).collect()
    }
}
