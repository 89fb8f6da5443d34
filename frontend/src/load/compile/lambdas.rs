//! Lambda expressions that are written in a call of the library become predicates, which compile like any others.
//!
//! `>>` copies its lambda for each call. Variables that occur only in lambdas are fresh in the new predicate anyway.
//! The others need copying only if they are not ground, and that is tested once, before the goal that has the lambda.

use super::collector::{Body, Collector};
use crate::core::{Language, MetaArg, PredKey, SourceClause};
use crate::located::Located;
use crate::{Atom, Construct, Span, Term, Var, atom};
use rustc_hash::FxHashSet;

/// `Free/Parameters>>Body`, called with at least as many arguments as it has parameters.
struct Lambda {
    free: Term,
    parameters: Vec<Term>,
    body: Located,
    arguments: usize,
    span: Span,
}

/// A goal or a closure with its lambdas replaced.
struct Replaced {
    /// Right if the variables in `shared` are ground.
    direct: Located,
    copying: Located,
    shared: Vec<Var>,
}

type Replace<'r, 'a> = &'r mut dyn FnMut(&mut Collector<'a>, Lambda) -> Replaced;

impl Replaced {
    fn by(term: Located) -> Replaced {
        Replaced { direct: term.clone(), copying: term, shared: Vec::new() }
    }

    fn into_goal(self) -> Located {
        if self.shared.is_empty() {
            return self.direct;
        }
        let span = self.direct.span;
        let test = |var: &Var| Located::new(Term::compound(atom!("ground"), vec![Term::Var(*var)]), span);
        let condition = Located::conjunction(self.shared.iter().map(test).collect(), span);
        let first = Located::compound(Atom::ARROW, [condition, self.direct], span);
        Located::compound(Atom::SEMICOLON, [first, self.copying], span)
    }
}

impl Lambda {
    fn parse(term: &Located, arguments: usize) -> Option<Lambda> {
        let head = term.is(atom!(">>"), 2).then(|| term.arg(0))?;
        let (free, list) = if head.is(Atom::SLASH, 2) { (head.arg(0).term, head.arg(1)) } else { (Term::NIL, head) };
        let (parameters, end) = list.list_items();
        let parameters: Vec<Term> = parameters.into_iter().map(|parameter| parameter.term).collect();
        let fits = end.is(Atom::NIL, 0) && parameters.len() <= arguments;
        fits.then(|| Lambda { free, parameters, body: term.arg(1), arguments, span: term.span })
    }
}

impl<'a> Collector<'a> {
    pub(super) fn compile_lambdas(&mut self) {
        // The new predicates' bodies join the list, since they may have lambdas of their own.
        let mut next = 0;
        while let Some(&Body { key, clause: index }) = self.bodies.get(next) {
            next += 1;
            let Some(predicate) = self.program.get(key).filter(|predicate| !predicate.dynamic) else { continue };
            let is_lambda = |term: &Term| matches!(term.callable(), Some((name, [_, _])) if name == atom!(">>"));
            if !predicate.clauses[index].body.subterms().any(is_lambda) {
                continue;
            }
            let clause = predicate.clauses[index].clone();
            let (body, span) = (clause.located_body(), clause.body_span);
            let mut omit = |_: &mut Self, lambda: Lambda| Replaced::by(Located::new(lambda.free, span));
            let rest = self.replace_lambdas(body.clone(), 0, &clause, &mut omit).into_goal();
            let outside = clause.head.variables().chain(rest.term.variables()).collect();
            let mut define = |collector: &mut Self, lambda| collector.define_lambda(lambda, &outside, &clause);
            let body = self.replace_lambdas(body, 0, &clause, &mut define).into_goal();
            self.program.define(key, span).clauses[index].body = body.term;
        }
    }

    /// The term is called with `extra` more arguments.
    fn replace_lambdas(
        &mut self,
        term: Located,
        extra: usize,
        clause: &SourceClause,
        replace: Replace<'_, 'a>,
    ) -> Replaced {
        // The depth of a ground term has no bound.
        let Some((name, arity)) = term.functor().filter(|_| !term.term.is_ground()) else { return Replaced::by(term) };
        let key = PredKey { module: Atom::SYSTEM, name, arity: (arity + extra) as u32 };
        let construct = Construct::in_language(name, arity, clause.language == Language::Tllp)
            .filter(|construct| extra == 0 && *construct != Construct::Qualified)
            .filter(|construct| *construct != Construct::Delay || self.program.has_delays(clause.module));
        if extra == 0 && clause.has_connectives() && self.program.quantifies(clause.module, &term.term) {
            return Replaced::by(
                term.map_quantified(|inner| self.replace_lambdas(inner, 0, clause, replace).into_goal()),
            );
        }
        if construct.is_none() && self.program.resolve(self.library, clause.module, name, key.arity) != Some(key) {
            return Replaced::by(term);
        }
        if name == atom!(">>") {
            return Lambda::parse(&term, extra).map_or(Replaced::by(term), |lambda| replace(self, lambda));
        }
        let (mut direct, mut copying, mut shared) = (Vec::new(), Vec::new(), Vec::new());
        for (index, arg) in term.args().enumerate() {
            let kind = match (name, index) {
                _ if construct.is_some_and(|construct| construct.goals(arity).contains(&index)) => MetaArg::Goal(0),
                (Atom::CALL, 0) => MetaArg::Goal(u8::try_from(key.arity - 1).unwrap_or(u8::MAX)),
                _ => self.library.meta(key).map_or(MetaArg::Plain, |meta| meta[index]),
            };
            let part = match kind {
                MetaArg::Goal(0) | MetaArg::Existential => {
                    Replaced::by(self.replace_lambdas(arg, 0, clause, replace).into_goal())
                }
                MetaArg::Goal(extra) if extra < u8::MAX => self.replace_lambdas(arg, extra.into(), clause, replace),
                _ => Replaced::by(arg),
            };
            direct.push(part.direct);
            copying.push(part.copying);
            shared.extend(part.shared);
        }
        let [direct, copying] = [direct, copying].map(|args| Located::compound(name, args, term.span));
        Replaced { direct, copying, shared }
    }

    /// `outside` has the variables that the clause uses other than in lambdas, or declares free.
    fn define_lambda(&mut self, lambda: Lambda, outside: &FxHashSet<Var>, clause: &SourceClause) -> Replaced {
        let (mut seen, mut var_count, span) = (FxHashSet::default(), clause.var_count, lambda.span);
        let free: Vec<Term> = lambda.free.variables().filter(|var| seen.insert(*var)).map(Term::Var).collect();
        if self.expands_lambdas() {
            seen.extend(lambda.parameters.iter().flat_map(Term::variables));
        }
        let inside = lambda.parameters.iter().chain([&lambda.body.term]).flat_map(Term::variables);
        let shared: Vec<Var> = inside.filter(|var| outside.contains(var) && seen.insert(*var)).collect();
        let captured: Vec<Term> = free.iter().cloned().chain(shared.iter().copied().map(Term::Var)).collect();
        let mut fresh = |count: usize| -> Vec<Term> {
            var_count += count as u32;
            (var_count - count as u32..var_count).map(|number| Term::Var(Var(number))).collect()
        };
        let (arguments, copies) = (fresh(lambda.arguments), [free, fresh(shared.len())].concat());
        let clause = SourceClause { var_count, span, ..clause.clone() };

        let surplus = &arguments[lambda.parameters.len()..];
        let call = [lambda.body].into_iter().chain(surplus.iter().map(|var| Located::new(var.clone(), span)));
        let parameters = [&captured, &lambda.parameters, surplus].concat();
        let name = self.define_auxiliary(parameters, Located::compound(Atom::CALL, call, span), &clause);
        let closure = |name| Located::new(Term::compound(name, captured.clone()), span);
        if shared.is_empty() {
            return Replaced::by(closure(name));
        }

        let tuples = [&captured, &copies].map(|terms| Term::compound(atom!("v"), terms.clone()));
        // The program may have a predicate of this name.
        let copy = Term::compound(atom!("copy_term_nat"), tuples.into());
        let copy = Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), copy]);
        let body = Term::compound(Atom::COMMA, vec![copy, Term::compound(name, [&copies[..], &arguments].concat())]);
        let copier = self.define_auxiliary([&captured[..], &arguments].concat(), Located::new(body, span), &clause);
        Replaced { direct: closure(name), copying: closure(copier), shared }
    }

    /// SWI-Prolog then compiles them too, so that a parameter is never the clause's variable of the same name.
    fn expands_lambdas(&self) -> bool {
        let is_lambda =
            |importer: &Atom| self.imported.contains_key(&PredKey { module: *importer, name: atom!(">>"), arity: 3 });
        self.program.dialect.is_swi() && self.program.modules.iter().chain([&Atom::USER]).any(is_lambda)
    }

    /// Gives the name of a new predicate with this one clause.
    fn define_auxiliary(&mut self, parameters: Vec<Term>, body: Located, origin: &SourceClause) -> Atom {
        let name = Atom::system(&format!("$lambda_{}", self.program.predicates.len()));
        let key = PredKey { module: origin.module, name, arity: parameters.len() as u32 };
        let head = Term::compound(name, parameters);
        self.push_clause(key, SourceClause { head, body: body.term, body_span: body.span, ..origin.clone() });
        name
    }
}
