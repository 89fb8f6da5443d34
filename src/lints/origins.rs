//! Where the goals come from that a program calls through variables, such as the `Then` of `R -<> Then`.

use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{Library, MetaArg, PredKey, Program, SourceClause};
use tllp_frontend::{Atom, Term};

/// A term in a clause.
pub type Occurrence<'a> = (&'a SourceClause, Term);

/// Whether each of these goals is sure to be written out in the source, and handed down as a whole argument.
pub fn are_written_out<'a>(program: &'a Program, library: &Library, mut goals: Vec<Occurrence<'a>>) -> bool {
    let mut mentions: FxHashMap<Atom, Vec<(&SourceClause, &[Term])>> = FxHashMap::default();
    for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        let terms = clause.head_args().iter().chain([&clause.body]).flat_map(Term::subterms);
        terms
            .filter_map(Term::callable)
            .for_each(|(name, args)| mentions.entry(name).or_default().push((clause, args)));
    }
    let mut followed = FxHashSet::default();
    while let Some((clause, goal)) = goals.pop() {
        if !matches!(goal, Term::Var(_)) {
            goals.extend(inner_goals(&goal, library).map(|inner| (clause, inner.clone())));
            continue;
        }
        let Some((name, parameters)) = clause.head.callable() else { return false };
        let Some(index) = parameters.iter().position(|parameter| *parameter == goal) else { return false };
        if !followed.insert((name, index)) {
            continue;
        }
        let callers = mentions.get(&name).map_or(&[][..], Vec::as_slice);
        // What only calls itself gets its goal from outside the program.
        if callers.iter().all(|(caller, _)| caller.head.callable().is_some_and(|(own, _)| own == name)) {
            return false;
        }
        for (caller, args) in callers {
            // A closure gets the argument when it is called.
            let Some(argument) = args.get(index) else { return false };
            goals.push((caller, argument.clone()));
        }
    }
    true
}

/// The arguments that a construct or the library may call.
fn inner_goals<'t>(goal: &'t Term, library: &Library) -> impl Iterator<Item = &'t Term> {
    let (name, args) = goal.callable().unwrap_or((Atom::EMPTY, &[]));
    let of_construct = goal.construct().map_or(0..0, |construct| construct.goals(args.len()));
    // As a closure it may get more arguments.
    let with_more = move |more| library.meta(PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 + more });
    let is_goal = move |index: &usize| {
        of_construct.contains(index)
            || matches!(name, Atom::CALL | Atom::FORALL | Atom::EXISTS)
            || name == Atom::BACKSLASH && *index == 1
            || (0..8).filter_map(with_more).any(|kinds| kinds[*index] != MetaArg::Plain)
    };
    (0..args.len()).filter(is_goal).map(|index| &args[index])
}
