//! `term_expansion/2` and `goal_expansion/2`, which the host runs while the program is loaded.

use super::Loader;
use crate::core::lower::is_control;
use crate::core::{MAX_DEPTH, MetaArg, PredKey, clause};
use crate::located::Located;
use crate::{Atom, Construct, Diagnostic, Term, Var, atom};
use rustc_hash::FxHashMap;

/// A goal whose expansions are expanded this many times over is taken to expand for ever.
const MAX_REEXPANSIONS: usize = 1000;

/// The state of expanding the goals of one body.
struct BodyExpansion<'a> {
    var_count: &'a mut u32,
    /// The goals whose expansion is being expanded. They are left alone if they turn up again.
    ancestors: Vec<Term>,
    depth: u32,
}

impl Loader<'_> {
    /// Gives the instance of `goal` on its first success.
    pub(super) fn solve(&mut self, goal: &Located, module: Atom, role: &str) -> Result<Option<Located>, Diagnostic> {
        let qualified = match module {
            Atom::USER => goal.term.clone(),
            _ => Term::compound(Atom::COLON, vec![Term::Atom(module), goal.term.clone()]),
        };
        let instance = self.host.solve(&self.program, self.library, &qualified).map_err(|error| {
            Diagnostic::error(goal.span, format!("{role} raised an error: {error}"))
                .hint("it runs while the program is compiled, and sees only the clauses above this point")
        })?;
        Ok(instance.map(|instance| Located::new(instance, goal.span).unqualified(module).1))
    }

    /// Tries the module's own hook, then that of `user`. Gives the instance of `hook(Term, Expansion)`.
    fn call_hook(
        &mut self,
        hook: Atom,
        term: &Located,
        var_count: u32,
        module: Atom,
    ) -> Result<Option<Located>, Diagnostic> {
        let [own, global] = [module, Atom::USER].map(|module| self.program.resolve_own(module, hook, 2));
        for key in own.into_iter().chain(global.filter(|_| own != global)) {
            if self.may_match(key, term) {
                let goal =
                    Located::new(Term::compound(hook, vec![term.term.clone(), Term::Var(Var(var_count))]), term.span);
                let instance = self.solve(&goal, key.module, &format!("`{key}`"))?;
                if let Some(instance) = instance.filter(|instance| instance.is(hook, 2)) {
                    return Ok(Some(instance));
                }
            }
        }
        Ok(None)
    }

    fn may_match(&self, hook: PredKey, term: &Located) -> bool {
        let mut clauses = self.program.get(hook).into_iter().flat_map(|predicate| &predicate.clauses);
        clauses.any(|clause| {
            let pattern = Located::new(clause.head.clone(), clause.span).arg(0);
            pattern.is_variable() || pattern.functor() == term.functor()
        })
    }

    /// The terms that replace `term`, each with its count of variables, or `None` if no rule applies.
    pub(super) fn expand_term(
        &mut self,
        term: &Located,
        var_count: u32,
        module: Atom,
    ) -> Result<Option<Vec<(Located, u32)>>, Diagnostic> {
        let Some(instance) = self.call_hook(atom!("term_expansion"), term, var_count, module)? else { return Ok(None) };
        let (mut items, end) = instance.arg(1).list_items();
        if !end.is(Atom::NIL, 0) {
            items = vec![instance.arg(1)];
        }
        let renumber = |item: Located| {
            let mut var_count = 0;
            Ok((adopt(&item, &mut FxHashMap::default(), &mut var_count)?, var_count))
        };
        items.into_iter().map(renumber).collect::<Result<_, _>>().map(Some)
    }

    pub(super) fn expand_goals(
        &mut self,
        body: Located,
        module: Atom,
        var_count: &mut u32,
    ) -> Result<Located, Diagnostic> {
        if body.is(Atom::TRUE, 0) || self.program.resolve_own(module, atom!("goal_expansion"), 2).is_none() {
            return Ok(body);
        }
        let expanded =
            self.expand_goal(body, module, &mut BodyExpansion { var_count, ancestors: Vec::new(), depth: 0 })?;
        clause::check_depth(&expanded).map(|()| expanded)
    }

    fn expand_goal(&mut self, goal: Located, module: Atom, state: &mut BodyExpansion) -> Result<Located, Diagnostic> {
        if state.depth > MAX_DEPTH {
            return Err(clause::too_deep(goal.span));
        }
        if state.ancestors.len() > MAX_REEXPANSIONS {
            return Err(Diagnostic::error(goal.span, "the expansion of this goal does not end")
                .hint("goal_expansion/2 is applied again to what it gives; make it fail on its own results"));
        }
        state.depth += 1;
        let expanded = if goal.is(Atom::COMMA, 2) {
            let parts = goal.conjuncts().into_iter().map(|part| self.expand_goal(part, module, state));
            Located::conjunction(parts.collect::<Result<_, _>>()?, goal.span)
        } else if let Some(replacement) = self.replacement(&goal, module, state)? {
            state.ancestors.push(goal.term);
            let expanded = self.expand_goal(replacement, module, state)?;
            state.ancestors.pop();
            expanded
        } else {
            self.expand_arguments(goal, module, state)?
        };
        state.depth -= 1;
        Ok(expanded)
    }

    fn expand_arguments(
        &mut self,
        goal: Located,
        module: Atom,
        state: &mut BodyExpansion,
    ) -> Result<Located, Diagnostic> {
        let Some((name, arity)) = goal.functor() else { return Ok(goal) };
        let key = self.program.resolve(self.library, module, name, arity as u32);
        let meta = key.and_then(|key| self.program.meta(self.library, key)).map(<[MetaArg]>::to_vec);
        let construct = Construct::in_language(name, arity, key.is_none());
        let is_goal = |index: usize| match (name.name(), arity) {
            _ if let Some(construct) = construct => construct.goals(arity).contains(&index),
            ("call" | "once", 1) => true,
            ("findall", 3) | ("^", 2) => index == 1,
            ("catch", 3) => index != 1,
            _ => meta.as_ref().is_some_and(|meta| matches!(meta[index], MetaArg::Goal(0) | MetaArg::Existential)),
        };
        let module = if goal.is(Atom::COLON, 2) { goal.arg(0).atom().unwrap_or(module) } else { module };
        let expand = |(index, arg)| if is_goal(index) { self.expand_goal(arg, module, state) } else { Ok(arg) };
        Ok(Located::compound(name, goal.args().enumerate().map(expand).collect::<Result<Vec<_>, _>>()?, goal.span))
    }

    /// What `goal_expansion/2` makes of the goal, in the clause's own variables.
    fn replacement(
        &mut self,
        goal: &Located,
        module: Atom,
        state: &mut BodyExpansion,
    ) -> Result<Option<Located>, Diagnostic> {
        if goal.functor().is_none() || is_control(goal) || state.ancestors.contains(&goal.term) {
            return Ok(None);
        }
        let Some(instance) = self.call_hook(atom!("goal_expansion"), goal, *state.var_count, module)? else {
            return Ok(None);
        };
        // A variable that the hook left alone keeps its name; one that it bound is bound by a goal instead.
        let mut names = FxHashMap::default();
        let mut bindings = Vec::new();
        for (var, value) in bindings_of(&goal.term, &instance.arg(0).term) {
            if !matches!(value, Term::Var(theirs) if *names.entry(theirs).or_insert(var) == var) {
                bindings.push((var, value));
            }
        }
        let mut goals = Vec::new();
        for (var, value) in bindings {
            let value = adopt(&Located::new(value, goal.span), &mut names, state.var_count)?;
            goals.push(Located::compound(Atom::EQUAL, [Located::new(Term::Var(var), goal.span), value], goal.span));
        }
        goals.push(adopt(&instance.arg(1), &mut names, state.var_count)?);
        Ok(Some(Located::conjunction(goals, goal.span)))
    }
}

/// Renames a term of the host's. Variables that `names` lacks are numbered from `var_count`.
fn adopt(term: &Located, names: &mut FxHashMap<Var, Var>, var_count: &mut u32) -> Result<Located, Diagnostic> {
    clause::check_depth(term)?;
    let mut rename = |theirs| {
        Term::Var(*names.entry(theirs).or_insert_with(|| {
            *var_count += 1;
            Var(*var_count - 1)
        }))
    };
    Ok(Located::new(term.term.substitute(&mut rename), term.span))
}

/// Each occurrence of a variable in `general`, with the subterm that `instance` has in its place.
fn bindings_of(general: &Term, instance: &Term) -> Vec<(Var, Term)> {
    let (mut bindings, mut pending) = (Vec::new(), vec![(general, instance)]);
    while let Some(pair) = pending.pop() {
        match pair {
            (Term::Var(var), value) => bindings.push((*var, value.clone())),
            (Term::Compound(ours), Term::Compound(theirs)) if !pair.0.is_ground() => {
                pending.extend(ours.args.iter().zip(&theirs.args).rev());
            }
            _ => {}
        }
    }
    bindings
}
