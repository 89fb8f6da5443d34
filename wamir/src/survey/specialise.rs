//! Copies a higher-order predicate for a closure that is written out, so that its `call/N` becomes a direct call.
//!
//! `maplist(add(N), Xs, Ys)` becomes a call of a copy of `maplist/3` that takes `N` in place of the closure. The
//! copy's clauses have `add(N)` wherever they had the closure's variable, so its recursion finds the same copy.

use super::Survey;
use super::goal::{DefId, Target};
use crate::Source;
use std::rc::Rc;
use tllp_frontend::core::{MetaArg, PredKey, Predicate, SourceClause};
use tllp_frontend::{Atom, Construct, Term, Var, atom};

/// Past this many copies, the rest of the program's closures are called as they are.
const MOST_COPIES: usize = 2000;
const MOST_CLAUSES: usize = 8;

/// The source of a definition.
pub struct Origin {
    pub clauses: Vec<SourceClause>,
    /// Which arguments are closures worth specialising for.
    pub closures: Vec<bool>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Request {
    origin: DefId,
    position: usize,
    module: Option<Atom>,
    name: Atom,
    arity: usize,
}

pub fn head_args(clause: &SourceClause) -> &[Term] {
    clause.head.callable().map_or(&[], |(_, args)| args)
}

/// Whether the clause gives the variable to `call/N`, or to an argument that is declared to be a goal.
fn calls_variable(source: Source, clause: &SourceClause, var: &Term, depth: usize) -> bool {
    let passes_on = |(name, args): (Atom, &[Term])| {
        let Some(position) = args.iter().position(|arg| matches!(arg, Term::Var(_)) && arg == var) else {
            return false;
        };
        let key = source.program.resolve(source.library, clause.module, name, args.len() as u32);
        let callee = key.and_then(|key| source.program.predicate(source.library, key));
        name == Atom::CALL && position == 0
            || callee.is_some_and(|callee| depth > 0 && is_closure(source, callee, position, depth - 1))
    };
    !clause.body.is_ground() && clause.body.subterms().filter_map(Term::callable).any(passes_on)
}

fn is_closure(source: Source, predicate: &Predicate, position: usize, depth: usize) -> bool {
    let clauses = &predicate.clauses;
    let declared = predicate.meta.as_ref().is_some_and(|meta| matches!(meta.get(position), Some(MetaArg::Goal(_))));
    let calls = |clause: &SourceClause| calls_variable(source, clause, &head_args(clause)[position], depth);
    clauses.len() <= MOST_CLAUSES
        && !clauses.is_empty()
        && !super::is_stored(predicate)
        && !predicate.takes_resources
        && clauses.iter().all(|clause| matches!(head_args(clause)[position], Term::Var(_)))
        && (declared || clauses.iter().any(calls))
}

impl Origin {
    pub fn of(source: Source, predicate: &Predicate) -> Origin {
        const HOPS: usize = 2;
        let closures: Vec<bool> =
            (0..predicate.key.arity as usize).map(|position| is_closure(source, predicate, position, HOPS)).collect();
        let clauses = if super::is_stored(predicate) { Vec::new() } else { predicate.clauses.clone() };
        Origin { clauses, closures }
    }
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
    let is_control = name == Atom::CARET || constructs.any(|found| found.passes_cut() || found.is_connective());
    (!is_control).then_some((module, name, args))
}

impl Survey<'_> {
    /// The target and arguments that a call has once its closures and short lists are built into the callee.
    pub(super) fn specialised_call(&mut self, pred: PredKey, args: &[Term]) -> (Target, Vec<Term>) {
        let mut args = args.to_vec();
        let predicate = self.source.program.predicate(self.source.library, pred);
        let Some(predicate) = predicate.filter(|_| self.optimise && self.whole_program) else {
            return (self.target(pred), args);
        };
        let root = self.origin_of(predicate);
        let mut id = root;
        while let Some(request) = self.next_request(id, &args) {
            let closure = known_closure(&args[request.position]).map_or(&[][..], |(_, _, args)| args).to_vec();
            args.splice(request.position..=request.position, closure);
            id = self.specialised.get(&request).copied().unwrap_or_else(|| self.copy(request));
        }
        id = self.unrolled_call(predicate, id, &mut args).unwrap_or(id);
        (if id == root { self.target(pred) } else { self.demand(id) }, args)
    }

    fn next_request(&self, origin: DefId, args: &[Term]) -> Option<Request> {
        let closures = &self.origins[&origin].closures;
        let requests =
            args.iter().enumerate().filter(|(position, _)| closures[*position]).filter_map(|(position, arg)| {
                let (module, name, args) = known_closure(arg)?;
                Some(Request { origin, position, module, name, arity: args.len() })
            });
        requests
            .into_iter()
            .find(|request| self.specialised.len() < MOST_COPIES || self.specialised.contains_key(request))
    }

    fn copy(&mut self, request: Request) -> DefId {
        let Request { position, module, name, arity, .. } = request;
        let origin = Rc::clone(&self.origins[&request.origin]);
        let clauses = origin.clauses.iter().map(|clause| {
            let parameters: Vec<Term> =
                (0..arity as u32).map(|index| Term::Var(Var(clause.var_count + index))).collect();
            let mut closure = Term::compound(name, parameters.clone());
            // A name without a module is the user's, which the library's clauses would not see.
            if let Some(module) = module.or((clause.module == Atom::SYSTEM).then_some(Atom::USER)) {
                closure = Term::compound(Atom::COLON, vec![Term::Atom(module), closure]);
            }
            let variable = &head_args(clause)[position];
            let mut replace = |var| Some(Term::Var(var)).filter(|term| term != variable).unwrap_or(closure.clone());
            let mut args: Vec<Term> = head_args(clause).iter().map(|arg| arg.substitute(&mut replace)).collect();
            args.splice(position..=position, parameters);
            let (head, body) = (Term::compound(atom!("$copy"), args), clause.body.substitute(&mut replace));
            SourceClause { head, body, var_count: clause.var_count + arity as u32, ..clause.clone() }
        });
        let mut closures = origin.closures.clone();
        closures.splice(position..=position, vec![false; arity]);
        let original = Rc::clone(&self.definitions[request.origin.0]);
        let variant = format!("{} of {}/{arity}", original.variant, name.name()).trim_start().to_owned();
        let id = self.reserve(original.key, variant, closures.len(), false);
        self.origins.insert(id, Rc::new(Origin { clauses: clauses.collect(), closures }));
        self.specialised.insert(request, id);
        id
    }
}
