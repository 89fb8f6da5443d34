//! The copies of predicates that run under a limit on depth or inferences, so that the originals need not count.
//!
//! A *twin* takes its own depth as a last argument, and its caller has counted the call. It calls the twins of compiled
//! predicates, and leaves every goal that may reach other code of the program to `'$metered_goal'/3` in the library.

use super::{Library, MetaArg, PredKey, Predicate, Program, SourceClause, single_sided};
use crate::located::Located;
use crate::{Atom, Construct, Term, Var, atom};
use rustc_hash::FxHashSet;

const PREFIX: &str = "$metered ";

/// A larger predicate is left to the library, which finds its clauses in the database or calls its twin by name.
const MOST_CLAUSES_CALLED_DIRECTLY: usize = 300;

pub fn twin_key(key: PredKey) -> PredKey {
    PredKey { name: Atom::system(&format!("{PREFIX}{}", key.name.name())), arity: key.arity + 1, ..key }
}

pub fn is_twin(key: PredKey) -> bool {
    key.name.is_internal() && key.name.name().starts_with(PREFIX)
}

/// Whether SWI-Prolog runs this goal of a clause without a call, so that it takes no level and no inference.
pub fn is_in_line(name: Atom, arity: usize) -> bool {
    matches!(
        (name.name(), arity),
        ("=" | "==" | "\\==", 2)
            | ("var" | "nonvar" | "atom" | "atomic" | "number" | "integer" | "float" | "compound" | "callable", 1)
    )
}

pub fn may_have_twin(predicate: &Predicate) -> bool {
    !predicate.dynamic && !predicate.takes_resources && !predicate.clauses.is_empty()
}

/// The twin of this predicate and those that it leads to, but for the ones that the program has.
pub fn missing_twins(program: &Program, library: &Library, start: PredKey) -> Vec<Predicate> {
    let (mut twins, mut pending, mut seen) = (Vec::new(), vec![start], FxHashSet::default());
    while let Some(key) = pending.pop() {
        let is_missing = seen.insert(key) && program.get(twin_key(key)).is_none();
        let Some(original) = program.get(key).filter(|_| is_missing) else { continue };
        let clauses = single_sided::without_rules(key, &original.clauses);
        let twin =
            |clause: &SourceClause| Writer::new(program, library, clause, &mut pending).clause(twin_key(key).name);
        let meta = original.meta.as_ref().map(|kinds| [kinds, &[MetaArg::Plain][..]].concat());
        twins.push(Predicate {
            clauses: clauses.iter().map(twin).collect(),
            meta,
            ..Predicate::new(twin_key(key), original.span)
        });
    }
    twins
}

/// Adds the twins for the limited goals that are written out, which then get native code. Others are made at run time.
pub(crate) fn add_foreseen_twins(program: &mut Program, library: &Library) {
    let limits = [atom!("call_with_depth_limit"), atom!("call_with_inference_limit")];
    let mut reached = Vec::new();
    for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses).filter(|own| own.has_body()) {
        for (name, args) in clause.body.subterms().filter_map(Term::callable) {
            if args.len() == 3 && limits.contains(&name) && program.resolve_own(clause.module, name, 3).is_none() {
                let goal = Located::new(args[0].clone(), clause.span);
                Writer::new(program, library, clause, &mut reached).goal(goal, clause.module);
            }
        }
    }
    for key in reached {
        for twin in missing_twins(program, library, key) {
            let (key, span) = (twin.key, twin.span);
            *program.define(key, span) = twin;
        }
    }
}

struct Writer<'a> {
    program: &'a Program,
    library: &'a Library,
    clause: &'a SourceClause,
    /// The predicates whose twins are called.
    callees: &'a mut Vec<PredKey>,
    /// That of the clause's goals.
    depth: Term,
    /// The variables that the head or an earlier goal has.
    seen: FxHashSet<Var>,
}

fn system_goal(name: &str, args: Vec<Term>, like: &Located) -> Located {
    let goal = Term::compound(Atom::system(name), args);
    Located::new(Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), goal]), like.span)
}

impl<'a> Writer<'a> {
    fn new(
        program: &'a Program,
        library: &'a Library,
        clause: &'a SourceClause,
        callees: &'a mut Vec<PredKey>,
    ) -> Self {
        let (depth, seen) = (Term::Var(Var(clause.var_count + 1)), clause.head.variables().collect());
        Writer { program, library, clause, callees, depth, seen }
    }

    fn clause(mut self, name: Atom) -> SourceClause {
        let (clause, own_depth) = (self.clause, Term::Var(Var(self.clause.var_count)));
        let head = Term::compound(name, [clause.head_args(), std::slice::from_ref(&own_depth)].concat());
        let body = self.goal(clause.located_body(), clause.module);
        let counts = |goal: &Located| goal.term.variables().any(|var| Term::Var(var) == self.depth);
        let mut goals = body.conjuncts();
        // The tests before it still select the clause.
        if let Some(first) = goals.iter().position(counts) {
            let sum = Term::compound(Atom::PLUS, vec![own_depth, Term::Int(1)]);
            goals.insert(first, system_goal("is", vec![self.depth.clone(), sum], &body));
        }
        let body = Located::conjunction(goals, body.span).term;
        SourceClause { head, body, var_count: clause.var_count + 2, ..clause.clone() }
    }

    fn goal(&mut self, goal: Located, module: Atom) -> Located {
        let Some((name, arity)) = goal.functor() else { return self.at_run_time("$metered_call", goal, module) };
        let own = self.program.resolve_own(module, name, arity as u32);
        match Construct::in_language(name, arity, self.clause.has_connectives()).filter(|_| own.is_none()) {
            Some(Construct::And) => {
                let parts = goal.conjuncts().into_iter().map(|part| self.goal(part, module));
                Located::conjunction(parts.collect(), goal.span)
            }
            Some(Construct::Qualified) => match goal.arg(0).atom() {
                Some(inner) => Located::compound(name, [goal.arg(0), self.goal(goal.arg(1), inner)], goal.span),
                None => self.at_run_time("$metered_call", goal, module),
            },
            Some(construct) => {
                let part = |(at, arg)| if construct.goals(arity).contains(&at) { self.goal(arg, module) } else { arg };
                Located::compound(name, goal.args().enumerate().map(part), goal.span)
            }
            None if self.clause.has_connectives() && self.program.quantifies(module, &goal.term) => {
                goal.map_quantified(|inner| self.goal(inner, module))
            }
            None => {
                let metered = self.call(goal.clone(), own, PredKey { module, name, arity: arity as u32 });
                self.seen.extend(goal.term.variables());
                metered
            }
        }
    }

    fn call(&mut self, goal: Located, own: Option<PredKey>, written: PredKey) -> Located {
        let (module, system) = (written.module, PredKey { module: Atom::SYSTEM, ..written });
        let enter = system_goal("$enter", vec![self.depth.clone()], &goal);
        let counted = |goal: Located| Located::compound(Atom::COMMA, [enter, goal.clone()], goal.span);
        match own.and_then(|key| self.program.get(key)) {
            Some(callee)
                if may_have_twin(callee)
                    && callee.clauses.len() <= MOST_CLAUSES_CALLED_DIRECTLY
                    && (callee.meta.is_none() || callee.key.module == module) =>
            {
                self.callees.push(callee.key);
                let args = goal.args().chain([Located::new(self.depth.clone(), goal.span)]);
                let call = Located::compound(twin_key(callee.key).name, args, goal.span);
                counted(Located::compound(
                    Atom::COLON,
                    [Located::new(Term::Atom(callee.key.module), goal.span), call],
                    goal.span,
                ))
            }
            _ if own.is_some() || self.program.stand_in(written).is_some() => {
                self.at_run_time("$metered_goal", goal, module)
            }
            _ if written.name.name().starts_with('$') && self.library.defines(system) => goal,
            _ if is_in_line(written.name, written.arity as usize) || self.is_step(&goal) => goal,
            _ if self.library.builtins.contains(&system) && self.is_leaf(system) => counted(goal),
            _ => self.at_run_time("$metered_body_goal", goal, module),
        }
    }

    /// Whether a built-in calls nothing and takes one level.
    fn is_leaf(&self, key: PredKey) -> bool {
        key.name != Atom::CALL && key.name != atom!("memberchk") && self.library.meta(key).is_none()
    }

    /// Whether it is `New is Old + 1` or the like, which SWI-Prolog also runs without a call.
    fn is_step(&self, goal: &Located) -> bool {
        let Some((name, [Term::Var(new), sum])) = goal.term.callable() else { return false };
        let adds_constant = matches!(sum.callable(), Some((Atom::PLUS | Atom::MINUS, [Term::Var(_), Term::Int(_)])));
        name == atom!("is") && adds_constant && !self.seen.contains(new)
    }

    fn at_run_time(&mut self, runner: &str, goal: Located, module: Atom) -> Located {
        self.seen.extend(goal.term.variables());
        system_goal(runner, vec![goal.term.clone(), Term::Atom(module), self.depth.clone()], &goal)
    }
}
