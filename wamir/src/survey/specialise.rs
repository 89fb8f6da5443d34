//! Copies a higher-order predicate for a closure that is written out, so that its `call/N` becomes a direct call.
//!
//! `maplist(add(N), Xs, Ys)` becomes a call of a copy of `maplist/3` that takes `N` in place of the closure. The
//! copy's clauses have `add(N)` wherever they had the closure's variable, so its recursion finds the same copy.
//!
//! A TLLP predicate takes the rest of the program as a goal, as in `fill(N, fill(M, (solve, erase)))`. Its copy is made for
//! the whole of that shape.

use super::Survey;
use super::closure_uses::only_calls;
use super::goal::{DefId, Target};
use crate::Source;
use std::rc::Rc;
use tllp_frontend::core::{Language, MetaArg, PredKey, Predicate, SourceClause, single_sided};
use tllp_frontend::{Atom, Construct, Term, Var, atom};

/// Past this many copies, the rest of the program's closures are called as they are.
const MOST_COPIES: usize = 2000;
const MOST_CLAUSES: usize = 8;
const MOST_CLAUSES_OF_STEP: usize = 256;
const MOST_GOALS_OF_SHAPE: usize = 10;
/// A search runs its goals so often that a larger copy pays.
const MOST_PARTS_OF_SEARCH: usize = 64;
const SEARCHES: &[&str] = &["reachable", "best_plan"];
/// The library's predicates whose goals are compiled in line where they are written out.
const INLINED: &[&str] = &["reachable", "best_plan", "findall", "forall", "aggregate_all", "once", "ignore"];
/// As the closure is in `[estimate(_), minimise(cost(toll))]`.
const DEEPEST_OPTION: usize = 5;
/// For one predicate, whose recursion may wrap its goal ever deeper.
const MOST_NESTED_COPIES: usize = 12;
const HOPS: usize = 2;

/// The source of a definition.
pub struct Origin {
    pub clauses: Vec<SourceClause>,
    /// Which arguments are closures worth specialising for.
    pub closures: Vec<bool>,
    /// Whether a copy is worth making for the `Then` of a search, whatever the clauses do with it.
    pub may_be_step: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Request {
    origin: DefId,
    position: usize,
    module: Option<Atom>,
    shape: Shape,
    /// The position of the argument that the closure has as its last one, which the copy then takes only once.
    repeated: Option<usize>,
}

/// The parts of a closure that a copy has written out.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    name: Atom,
    /// The copy takes the arguments that have no shape.
    args: Vec<Option<Shape>>,
}

impl Shape {
    fn flat(name: Atom, arity: usize) -> Shape {
        Shape { name, args: vec![None; arity] }
    }

    fn goal_count(&self) -> usize {
        1 + self.args.iter().flatten().map(Shape::goal_count).sum::<usize>()
    }

    fn passed(&self, args: &[Term]) -> Vec<Term> {
        let passed = |(shape, arg): (&Option<Shape>, &Term)| match shape.as_ref().zip(arg.callable()) {
            Some((shape, (_, inner))) => shape.passed(inner),
            None => vec![arg.clone()],
        };
        self.args.iter().zip(args).flat_map(passed).collect()
    }

    /// The closure with variables from `next` on for what is passed.
    fn pattern(&self, next: &mut u32) -> Term {
        let part = |shape: &Option<Shape>| match shape {
            Some(shape) => shape.pattern(next),
            None => Term::Var(Var(std::mem::replace(next, *next + 1))),
        };
        Term::compound(self.name, self.args.iter().map(part).collect())
    }

    fn of_data(term: &Term, levels: usize) -> Option<Shape> {
        let (name, args) = term.callable().filter(|(name, _)| levels > 0 && *name != Atom::COLON)?;
        Some(Shape { name, args: args.iter().map(|arg| Shape::of_data(arg, levels - 1)).collect() })
    }

    /// None unless the goal means the same wherever it stands. `depth` counts the goals around it.
    fn of_goal(survey: &Survey, goal: &Term, depth: usize, most: usize) -> Option<Shape> {
        use Construct::*;
        let source = survey.source;
        let (name, args) = goal.callable().filter(|_| depth < most)?;
        let inner = |arg: &Term| Shape::of_goal(survey, arg, depth + 1, most);
        let own = source.program.resolve_own(Atom::USER, name, args.len() as u32);
        let args = match Construct::of(name, args.len()) {
            // By itself it would take the branch after it for its else.
            Some(If) if depth == 0 => return None,
            Some(found @ (And | Or | If | With | Next | Delay | Bang | Erase | True | Fail | Not)) if own.is_none() => {
                let goals = found.goals(args.len());
                let part = |(at, arg)| match arg {
                    _ if !goals.contains(&at) => Some(None),
                    _ if found == Not => Some(inner(arg)),
                    _ => inner(arg).map(Some),
                };
                args.iter().enumerate().map(part).collect::<Option<_>>()?
            }
            None if own.is_none() && INLINED.contains(&name.name()) => {
                let kinds = source.library.meta(PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 })?;
                let part = |(at, (arg, kind)): (usize, (&Term, &MetaArg))| match kind {
                    MetaArg::Goal(0) => inner(arg),
                    MetaArg::Goal(_) => Shape::of_data(arg, 1),
                    MetaArg::Qualified if survey.assumptions.mutable_terms => None,
                    MetaArg::Qualified => Shape::of_data(arg, DEEPEST_OPTION),
                    _ => Shape::of_data(arg, usize::from(at == 0 && name.name() == "aggregate_all")),
                };
                args.iter().zip(kinds).enumerate().map(part).collect()
            }
            None if known_closure(goal).is_some() => {
                let callee = own.and_then(|key| source.program.predicate(source.library, key));
                let is_goal = |at: &usize| {
                    callee.is_some_and(|callee| {
                        is_closure(source, callee, *at, HOPS) && survey.may_take_apart(&callee.clauses, *at)
                    })
                };
                (0..args.len()).map(|at| Some(at).filter(is_goal).and_then(|at| inner(&args[at]))).collect()
            }
            _ => return None,
        };
        Some(Shape { name, args }).filter(|shape| shape.goal_count() <= most)
    }
}

/// Whether the clause gives the variable to `call/N`, to a connective, or to an argument that is declared to be a goal.
fn calls_variable(source: Source, clause: &SourceClause, var: &Term, depth: usize) -> bool {
    let passes_on = |(name, args): (Atom, &[Term])| {
        let Some(position) = args.iter().position(|arg| matches!(arg, Term::Var(_)) && arg == var) else {
            return false;
        };
        let key = source.program.resolve(source.library, clause.module, name, args.len() as u32);
        let callee = key.and_then(|key| source.program.predicate(source.library, key));
        let construct = Construct::in_language(name, args.len(), clause.has_connectives());
        name == Atom::CALL && position == 0
            || construct.is_some_and(|found| found.is_connective() && found.goals(args.len()).contains(&position))
            || callee.is_some_and(|callee| depth > 0 && is_closure(source, callee, position, depth - 1))
    };
    !clause.body.is_ground() && clause.body.subterms().filter_map(Term::callable).any(passes_on)
}

fn is_variable_in_all(clauses: &[SourceClause], position: usize) -> bool {
    clauses.iter().all(|clause| matches!(clause.head_args()[position], Term::Var(_)))
}

fn is_closure(source: Source, predicate: &Predicate, position: usize, depth: usize) -> bool {
    let clauses = &predicate.clauses;
    let declared = predicate.meta.as_ref().is_some_and(|meta| matches!(meta.get(position), Some(MetaArg::Goal(_))));
    let calls = |clause: &SourceClause| calls_variable(source, clause, &clause.head_args()[position], depth);
    clauses.len() <= MOST_CLAUSES
        && !clauses.is_empty()
        && !predicate.is_unfolded
        && !super::is_stored(predicate)
        && !predicate.takes_resources
        && is_variable_in_all(clauses, position)
        && (declared || clauses.iter().any(calls))
}

impl Origin {
    pub fn of(source: Source, predicate: &Predicate) -> Origin {
        let closures: Vec<bool> =
            (0..predicate.key.arity as usize).map(|position| is_closure(source, predicate, position, HOPS)).collect();
        let compiled = if super::is_stored(predicate) { &[] } else { &predicate.clauses[..] };
        let clauses = single_sided::without_rules(predicate.key, compiled).into_owned();
        let is_own = predicate.key.module != Atom::SYSTEM && !predicate.takes_resources;
        let may_be_step = is_own && (1..=MOST_CLAUSES_OF_STEP).contains(&clauses.len());
        Origin { clauses, closures, may_be_step }
    }
}

/// Whether it is the `Then` that a search gives a step.
fn is_successor(term: &Term) -> bool {
    term.callable().is_some_and(|(name, _)| name == atom!(system "$successor"))
}

/// The module, name and arguments of a closure that can be called without being inspected.
fn known_closure(term: &Term) -> Option<(Option<Atom>, Atom, &[Term])> {
    let (module, closure) = match term.callable()? {
        (Atom::COLON, [Term::Atom(module), closure]) => (Some(*module), closure),
        _ => (None, term),
    };
    let (name, args) = closure.callable()?;
    // The arguments that the callee adds may complete a construct, whose meaning depends on where it stands.
    let mut constructs = (args.len()..=args.len() + 2).filter_map(|arity| Construct::of(name, arity));
    let is_control = name == Atom::CARET
        || closure.quantified().is_some()
        || constructs.any(|found| found.passes_cut() || found.is_connective());
    (!is_control).then_some((module, name, args))
}

impl Survey<'_> {
    /// The target and arguments that a call has once its closures, short lists and patterns are built into the callee.
    pub(super) fn specialised_call(
        &mut self,
        pred: PredKey,
        args: &[Term],
        is_void: &impl Fn(Var) -> bool,
    ) -> (Target, Vec<Term>) {
        let mut args = args.to_vec();
        let predicate = self.source.program.predicate(self.source.library, pred);
        let Some(predicate) = predicate.filter(|_| self.optimise && self.whole_program) else {
            return (self.target(pred), args);
        };
        let root = self.origin_of(predicate);
        let mut id = root;
        while let Some((request, passed)) = self.next_request(id, &args) {
            args.splice(request.position..=request.position, passed);
            id = self.specialised.get(&request).copied().unwrap_or_else(|| self.copy(request));
        }
        match self.unrolled_call(predicate, id, &mut args) {
            Some(copy) => id = copy,
            None if predicate.declaration.is_some() || predicate.takes_resources => {}
            None => {
                while let Some(copy) = self.patterned_call(id, &mut args, is_void) {
                    id = copy;
                }
            }
        }
        (if id == root { self.target(pred) } else { self.demand(id) }, args)
    }

    /// Whether the clauses cannot tell their closure from an equal one.
    fn may_take_apart(&self, clauses: &[SourceClause], position: usize) -> bool {
        !self.assumptions.mutable_terms || only_calls(self.source, clauses, position)
    }

    /// With the arguments that take the closure's place.
    fn next_request(&self, origin: DefId, args: &[Term]) -> Option<(Request, Vec<Term>)> {
        let Origin { closures, clauses, may_be_step } = &*self.origins[&origin];
        let takes_goals = clauses.iter().all(|own| own.language == Language::Tllp && own.module == Atom::USER);
        let nested = |position: usize| {
            let goal = Some(&args[position]).filter(|goal| takes_goals && !is_successor(goal))?;
            let is_search = |part: &Term| part.callable().is_some_and(|(name, _)| SEARCHES.contains(&name.name()));
            let searches = goal.subterms().take(MOST_PARTS_OF_SEARCH * 4).any(is_search);
            let most = if searches { MOST_PARTS_OF_SEARCH } else { MOST_GOALS_OF_SHAPE };
            let shape = Shape::of_goal(self, goal, 0, most)?;
            let key = self.definitions[origin.0].key;
            let is_sibling = |own: &&Request| self.definitions[own.origin.0].key == key && own.shape.goal_count() > 1;
            let (passed, request) = (
                shape.passed(args[position].callable()?.1),
                Request { origin, position, module: None, shape, repeated: None },
            );
            let has_room = || self.specialised.keys().filter(is_sibling).count() < MOST_NESTED_COPIES;
            (self.specialised.contains_key(&request) || has_room()).then_some((request, passed))
        };
        let flat = |position: usize| {
            let (module, name, own) = known_closure(&args[position])?;
            // A step's action is also in its `Then`. Taken once, it is still known to be unbound.
            let is_apart = |at: &usize| {
                let has_closure = |args: &[Term]| args[*at].subterms().any(|part| *part == args[position]);
                !clauses.iter().map(SourceClause::head_args).any(has_closure)
            };
            let action = own.last().filter(|last| is_successor(&args[position]) && matches!(last, Term::Var(_)));
            let repeated = action.and_then(|action| args.iter().position(|arg| arg == action)).filter(is_apart);
            let request = Request { origin, position, module, shape: Shape::flat(name, own.len()), repeated };
            Some((request, own[..own.len() - usize::from(repeated.is_some())].to_vec()))
        };
        let is_then = |at: usize| *may_be_step && is_successor(&args[at]) && is_variable_in_all(clauses, at);
        let positions = (0..args.len()).filter(|at| closures[*at] && self.may_take_apart(clauses, *at) || is_then(*at));
        let mut requests = positions.filter_map(|at| nested(at).or_else(|| flat(at)));
        requests.find(|(request, _)| self.specialised.len() < MOST_COPIES || self.specialised.contains_key(request))
    }

    fn copy(&mut self, request: Request) -> DefId {
        let (position, module, shape, mut arity) = (request.position, request.module, &request.shape, 0);
        let origin = Rc::clone(&self.origins[&request.origin]);
        shape.pattern(&mut arity);
        arity -= u32::from(request.repeated.is_some());
        let clauses = origin.clauses.iter().map(|clause| {
            let parameters = (0..arity).map(|index| Term::Var(Var(clause.var_count + index)));
            let mut closure = shape.pattern(&mut { clause.var_count });
            if let Some(at) = request.repeated {
                closure =
                    Term::compound(shape.name, parameters.clone().chain([clause.head_args()[at].clone()]).collect());
            }
            // A name without a module is the user's, which the library's clauses would not see.
            if let Some(module) = module.or((clause.module == Atom::SYSTEM).then_some(Atom::USER)) {
                closure = Term::compound(Atom::COLON, vec![Term::Atom(module), closure]);
            }
            let variable = &clause.head_args()[position];
            let mut replace = |var| Some(Term::Var(var)).filter(|term| term != variable).unwrap_or(closure.clone());
            let mut args: Vec<Term> = clause.head_args().iter().map(|arg| arg.substitute(&mut replace)).collect();
            args.splice(position..=position, parameters);
            let (head, body) = (Term::compound(atom!("$copy"), args), clause.body.substitute(&mut replace));
            SourceClause { head, body, var_count: clause.var_count + arity, ..clause.clone() }
        });
        let mut closures = origin.closures.clone();
        closures.splice(position..=position, vec![false; arity as usize]);
        let original = Rc::clone(&self.definitions[request.origin.0]);
        let variant = format!("{} of {}/{}", original.variant, shape.name.name(), shape.args.len());
        let number = if shape.goal_count() > 1 || request.repeated.is_some() {
            format!(" {}", self.definitions.len())
        } else {
            String::new()
        };
        let variant = format!("{}{number}", variant.trim_start());
        let id = self.reserve(original.key, variant, closures.len(), false);
        self.origins.insert(id, Rc::new(Origin { clauses: clauses.collect(), closures, ..*origin }));
        self.specialised.insert(request, id);
        id
    }
}
