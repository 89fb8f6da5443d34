//! Which terms are *volatile*: `setarg/3` may change them, or their variables may have attributes.
//!
//! Code that touches no such term is compiled as in a program that has none. The variables of a definition fall into classes,
//! and two are in one class if their terms could share a part. A class is volatile by what the definition does with it, or
//! because a caller passes a volatile term in it. Whatever cannot be followed is volatile.

use super::Survey;
use super::exposure::{MUTATES_TERMS, is_fact, is_plain_format, is_portray};
use super::goal::{Bracket, DefId, Definition, Goal, Target};
use super::primitive::Primitive;
use crate::ir::{Kinds, Waking};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_abi::{Descriptor, Promise, Reach};
use tllp_frontend::core::Predicate;
use tllp_frontend::{Atom, Term};

const KEEP_TERMS: &[&str] = &["b_setval", "b_getval", "nb_setval", "nb_getval"];
/// The internal built-ins that keep no term but through their arguments. The others are taken to.
const PLAIN_INTERNALS: &[&str] = &[
    "$add_to_counter",
    "$bag_first",
    "$bag_replace",
    "$check_partial_list",
    "$enter_catch",
    "$exit_catch",
    "$findall_add",
    "$findall_collect",
    "$findall_start",
    "$fresh_list",
    "$new_counter",
    "$raise",
    "$skip_list",
    "$small_integer",
    "$soft_cut",
    "$soft_else",
    "$soft_flag",
    "$sort_by_value",
    "$symbol",
    "$unify_as_flagged",
];

/// A set of argument positions. The last bit stands for all from there on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Positions(u64);

impl Positions {
    pub const NONE: Positions = Positions(0);
    pub const ALL: Positions = Positions(u64::MAX);

    fn of(position: usize) -> Positions {
        Positions(1 << position.min(63))
    }

    pub fn with(self, other: Positions) -> Positions {
        Positions(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Class {
    is_volatile: bool,
    /// The definition's own arguments that are in it.
    heads: Positions,
}

impl Class {
    fn is_volatile_given(self, volatile: Positions) -> bool {
        self.is_volatile || self.heads.0 & volatile.0 != 0
    }
}

/// Keyed by addresses in the definitions.
#[derive(Default)]
pub struct Volatility {
    /// The class of each argument. A call that is missing may pass anything.
    calls: FxHashMap<*const Goal, Vec<Class>>,
    /// The definitions with no volatile term of their own.
    steady: FxHashSet<*const Definition>,
}

impl Volatility {
    /// Whether its clauses meet a volatile term if these arguments are volatile.
    pub fn affects(&self, definition: &Definition, volatile: Positions) -> bool {
        volatile != Positions::NONE || !self.steady.contains(&std::ptr::from_ref(definition))
    }

    /// The volatile arguments of a call, given those of the definition that it stands in.
    pub fn of_call(&self, goal: &Goal, volatile: Positions) -> Positions {
        let Some(classes) = self.calls.get(&std::ptr::from_ref(goal)) else { return Positions::ALL };
        let positions = (0..classes.len()).filter(|position| classes[*position].is_volatile_given(volatile));
        positions.map(Positions::of).fold(Positions::NONE, Positions::with)
    }
}

/// What a call does with its arguments.
enum Use<'s> {
    Looks,
    /// These may come to share parts.
    Links(Vec<usize>),
    /// The class of each, in the callee.
    Passes(&'s [Class]),
    Exposes,
}

/// The classes of one definition, as disjoint sets. The first nodes are its arguments.
struct Classes<'s> {
    survey: &'s Survey<'s>,
    summaries: &'s [Vec<Class>],
    nodes: Vec<(usize, Class)>,
    /// Of the clause at hand.
    first_variable: usize,
    calls: Vec<(*const Goal, Vec<usize>)>,
    has_own: bool,
}

impl<'s> Classes<'s> {
    fn of(survey: &'s Survey, summaries: &'s [Vec<Class>], definition: &Definition) -> Classes<'s> {
        let head = |position| (position, Class { is_volatile: definition.is_rule, heads: Positions::of(position) });
        let nodes = (0..definition.arity).map(head).collect();
        let mut classes =
            Classes { survey, summaries, nodes, first_variable: 0, calls: Vec::new(), has_own: definition.is_rule };
        for clause in &definition.clauses {
            classes.first_variable = classes.nodes.len();
            (0..clause.var_count).for_each(|_| _ = classes.add());
            for (position, arg) in clause.args.iter().enumerate() {
                let node = classes.term(arg);
                classes.join(position, node);
            }
            clause.goals.iter().for_each(|goal| classes.goal(goal));
        }
        classes
    }

    fn add(&mut self) -> usize {
        self.nodes.push((self.nodes.len(), Class::default()));
        self.nodes.len() - 1
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.nodes[node].0 != node {
            self.nodes[node].0 = self.nodes[self.nodes[node].0].0;
            node = self.nodes[node].0;
        }
        node
    }

    fn class(&mut self, node: usize) -> &mut Class {
        let root = self.root(node);
        &mut self.nodes[root].1
    }

    fn join(&mut self, one: usize, other: usize) {
        let (root, Class { is_volatile, heads }) = (self.root(other), *self.class(other));
        self.nodes[root].0 = self.root(one);
        let class = self.class(one);
        *class = Class { is_volatile: class.is_volatile || is_volatile, heads: class.heads.with(heads) };
    }

    fn term(&mut self, term: &Term) -> usize {
        let node = self.add();
        term.variables().for_each(|var| self.join(self.first_variable + var.0 as usize, node));
        node
    }

    fn expose(&mut self, node: usize) {
        (self.class(node).is_volatile, self.has_own) = (true, true);
    }

    fn expose_terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.has_own = true;
        for term in terms {
            let node = self.term(term);
            self.expose(node);
        }
    }

    fn goal(&mut self, goal: &Goal) {
        match goal {
            Goal::Call(target, args, _) => self.call(goal, *target, args),
            Goal::Assume(additions, _) => {
                for entry in additions.iter().flat_map(|addition| &addition.entries) {
                    self.expose_terms(entry.args.iter().chain(entry.closure.iter().flat_map(|(_, shared)| shared)));
                }
            }
            Goal::Within(Bracket::Added(entries), _) => self.expose_terms([entries]),
            _ => {}
        }
        goal.parts().iter().for_each(|part| self.goal(part));
    }

    fn call(&mut self, goal: &Goal, target: Target, args: &[Term]) {
        let used = self.use_by(target, args);
        if let Use::Exposes = used {
            return self.expose_terms(args);
        }
        // The variables of an expression stay apart, so each is an argument of its own.
        let parts = |arg: &Term| Vec::from_iter(arg.variables().map(Term::Var));
        let nodes: Vec<usize> = match used {
            Use::Looks => args.iter().flat_map(parts).map(|part| self.term(&part)).collect(),
            _ => args.iter().map(|arg| self.term(arg)).collect(),
        };
        match used {
            Use::Links(positions) => positions.windows(2).for_each(|pair| self.join(nodes[pair[0]], nodes[pair[1]])),
            Use::Passes(classes) => {
                for (node, class) in nodes.iter().zip(classes) {
                    self.join(nodes[class.heads.0.trailing_zeros() as usize], *node);
                    if class.is_volatile {
                        self.expose(*node);
                    }
                }
            }
            Use::Looks | Use::Exposes => {}
        }
        self.calls.push((goal, nodes));
    }

    fn use_by(&self, target: Target, args: &[Term]) -> Use<'s> {
        use Primitive::{Compare, Constrain, CurrentResources, Is, Item, MutableArg, Order, SetItem, Test};
        let (survey, all) = (self.survey, || Use::Links((0..args.len()).collect()));
        match target {
            Target::Static(id) => Use::Passes(&self.summaries[id.0]),
            Target::Primitive(Is | Compare(_) | Order(_) | Test(_) | Primitive::Length | Primitive::Ascii) => {
                Use::Looks
            }
            Target::Primitive(Constrain(..) | CurrentResources | MutableArg | Item | SetItem) => Use::Exposes,
            Target::Primitive(_) => all(),
            Target::Builtin(index) => use_by_builtin(survey.source.builtins[index as usize], args),
            Target::Late(pred) | Target::Stored(pred) => {
                let key = survey.predicates[pred.index()];
                let is_data = |own: &Predicate| {
                    own.clauses.iter().all(is_fact)
                        && !own.takes_resources
                        && (!own.dynamic && !own.clauses.is_empty() || !survey.exposure.calls_built_goals())
                };
                match survey.builtins.get(&(key.name.name(), key.arity)).filter(|_| key.module == Atom::SYSTEM) {
                    Some(index) => use_by_builtin(survey.source.builtins[*index as usize], args),
                    None if survey.source.program.get(key).is_some_and(is_data) => all(),
                    None => Use::Exposes,
                }
            }
            Target::Resources(..) | Target::ResourceSearch(_) | Target::Rule => Use::Exposes,
        }
    }
}

fn use_by_builtin<'s>(builtin: &Descriptor, args: &[Term]) -> Use<'s> {
    let is_internal = builtin.name.starts_with('$');
    let calls_goals = match builtin.reach {
        Reach::Nothing | Reach::Clause => false,
        Reach::Format(position) => !is_plain_format(&args[position]),
        Reach::Resources | Reach::Anything => true,
    };
    if calls_goals
        || builtin.waking != Waking::Nothing
        || [MUTATES_TERMS, KEEP_TERMS].iter().any(|names| names.contains(&builtin.name))
        || is_internal && !PLAIN_INTERNALS.contains(&builtin.name)
    {
        return Use::Exposes;
    }
    // A number that an internal one gives may stand for terms that it holds.
    let is_atomic =
        |promise| !is_internal && matches!(promise, Some(Promise::Is(kinds)) if kinds.within(Kinds::ATOMIC));
    Use::Links(builtin.promises().enumerate().filter(|(_, promise)| !is_atomic(*promise)).map(|(at, _)| at).collect())
}

impl Survey<'_> {
    pub fn has_volatile_terms(&self) -> bool {
        self.assumptions.mutable_terms || self.assumptions.waking != Waking::Nothing
    }

    /// No definition may change afterwards.
    pub fn find_volatile_terms(&mut self) {
        // Any term that is written may be given to the hook.
        let has_hook =
            self.source.program.predicates.iter().any(|own| is_portray(own.key.name, own.key.arity as usize));
        if self.has_volatile_terms() && self.sees_all_calls() && !has_hook && !self.exposure.names_portray() {
            self.volatility = self.volatility_at_fixed_point();
        }
    }

    fn volatility_at_fixed_point(&self) -> Volatility {
        let count = self.definitions.len();
        let mut callers = vec![Vec::new(); count];
        self.for_each_call_between_definitions(|caller, DefId(callee)| callers[callee].push(caller.0));
        let apart = |arity| (0..arity).map(|position| Class { is_volatile: false, heads: Positions::of(position) });
        let mut summaries: Vec<Vec<Class>> = self.definitions.iter().map(|own| apart(own.arity).collect()).collect();
        let (mut pending, mut is_pending) = (Vec::from_iter(0..count), vec![true; count]);
        let mut volatility = Volatility::default();
        while !pending.is_empty() {
            for id in std::mem::take(&mut pending).into_iter().rev() {
                is_pending[id] = false;
                let definition = &*self.definitions[id];
                let mut classes = Classes::of(self, &summaries, definition);
                for (goal, nodes) in std::mem::take(&mut classes.calls) {
                    volatility.calls.insert(goal, nodes.into_iter().map(|node| *classes.class(node)).collect());
                }
                volatility.steady.remove(&std::ptr::from_ref(definition));
                volatility.steady.extend((!classes.has_own).then_some(std::ptr::from_ref(definition)));
                let summary: Vec<Class> = (0..definition.arity).map(|position| *classes.class(position)).collect();
                if std::mem::replace(&mut summaries[id], summary) != summaries[id] {
                    pending.extend(callers[id].iter().filter(|own| !std::mem::replace(&mut is_pending[**own], true)));
                }
            }
        }
        volatility
    }
}
