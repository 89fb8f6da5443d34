//! Calls of predicates, and goals that are passed as arguments.

use super::values::{Reading, is_conditional};
use super::{Parsed, Parser, is_table};
use crate::core::{MetaArg, PredKey, Predicate, SourceClause};
use crate::located::Located;
use crate::tokio::selection::is_atomic;
use crate::tokio::syntax;
use crate::tokio::tree::{DefinitionId, Goal, Value};
use crate::{Atom, Diagnostic, Span, Term, atom};

impl Parser<'_> {
    pub(super) fn call(&mut self, goal: &Located) -> Parsed<Goal> {
        let (module, goal) = goal.clone().unqualified(self.module);
        if module != self.module {
            let outer = std::mem::replace(&mut self.module, module);
            let goal = self.goal(&goal);
            self.module = outer;
            return Ok(goal);
        }
        let Some((name, arity)) = goal.functor() else { return self.variable_goal(&goal, Vec::new()) };
        let own = self.source.program.resolve_own(module, name, arity as u32);
        let call = match (name.name(), arity) {
            ("call", 1..) if own.is_none() => return self.closure_call(&goal.arg(0), goal.args().skip(1).collect()),
            ("tokio", 1) if self.is_tokio_call(own) => return self.fresh_interval(&goal.arg(0)),
            ("vcd", 2) if own.is_none() => return self.waveform(&goal),
            _ => match own.and_then(|key| self.ids.get(&key)) {
                Some(&definition) => self.tokio_call(definition, &goal)?,
                None => match own.and_then(|key| self.source.program.get(key)).filter(|own| is_table(own)) {
                    Some(table) => self.table_call(table, name, &goal)?,
                    None => self.prolog_call(name, &goal)?,
                },
            },
        };
        Ok(self.observed(&goal, call))
    }

    fn fresh_interval(&mut self, goal: &Located) -> Parsed<Goal> {
        let (PredKey { module, name, .. }, args) = self.lift_to_fresh_interval(goal);
        if !goal.is_variable() {
            return Ok(Goal::Prolog { module, name, args, span: goal.span });
        }
        // The value of a goal argument is the term, which would not lead to its code.
        let (written, code) = (self.value(goal, Reading::Data)?, self.fresh());
        let run = Goal::Prolog { module, name, args: vec![Value::Saved(code)], span: goal.span };
        let steps = vec![Goal::Temporal("goal_value", written, Value::Saved(code)), run];
        Ok(Goal::Local(vec![code], Box::new(Goal::And(steps))))
    }

    /// Whether this `tokio/1` is the one that runs a goal over a fresh interval.
    pub(super) fn is_tokio_call(&self, key: Option<PredKey>) -> bool {
        key.and_then(|key| self.source.program.get(key)).is_none_or(|predicate| predicate.span == Span::default())
    }

    fn tokio_call(&mut self, definition: DefinitionId, goal: &Located) -> Parsed<Goal> {
        let argument = |(index, arg): (usize, Located)| match self.goal_parameters.contains(&(definition, index)) {
            true => self.goal_argument(&arg),
            false => self.passed(&arg),
        };
        Ok(Goal::Call { definition, args: goal.args().enumerate().map(argument).collect::<Parsed<_>>()? })
    }

    /// Compiles a goal that the callee will run. The callee can still look at the term.
    pub(super) fn goal_argument(&mut self, goal: &Located) -> Parsed<Value> {
        let written = self.value(goal, Reading::Data)?;
        if let Term::Var(var) = goal.term {
            self.goal_variables.insert(var);
        }
        if goal.functor().is_none() {
            return Ok(written);
        }
        let (id, args) = self.lift(goal, |parser, _| parser.goal(goal));
        let name = Atom::new(&format!("$code {id}"));
        self.design.definitions[id].called_as = Some(name);
        Ok(Value::Structure(atom!("$goal"), vec![Value::Structure(name, args, goal.span), written], goal.span))
    }

    /// The facts are ground, so matching one fixes each variable for good.
    fn table_call(&mut self, table: &Predicate, name: Atom, goal: &Located) -> Parsed<Goal> {
        let mut call = self.prolog_call(name, goal)?;
        let mut held = Vec::new();
        if let Goal::Prolog { args, .. } = &mut call {
            for (index, written) in goal.args().enumerate() {
                let is_constant =
                    |fact: &SourceClause| fact.head.callable().is_some_and(|(_, row)| is_atomic(&row[index]));
                let is_function = self.is_arithmetic(&written) || is_conditional(&written.term);
                if is_function && table.clauses.iter().all(is_constant) {
                    args[index] = self.evaluated(&written)?;
                }
            }
            let mut pending: Vec<&Value> = args.iter().collect();
            while let Some(value) = pending.pop() {
                match value {
                    Value::Variable { .. } => held.push(Goal::Temporal("hold", value.clone(), value.clone())),
                    Value::Structure(_, parts, _) => pending.extend(parts),
                    _ => {}
                }
            }
        }
        Ok(Goal::And([call].into_iter().chain(held).collect()))
    }

    fn prolog_call(&mut self, name: Atom, goal: &Located) -> Parsed<Goal> {
        let (program, library, module) = (self.source.program, self.source.library, self.module);
        let key = program.resolve(library, module, name, goal.args().count() as u32);
        let meta = key.and_then(|key| program.meta(library, key)).unwrap_or_default();
        let argument = |(index, arg): (usize, Located)| match meta.get(index) {
            Some(MetaArg::Goal(0) | MetaArg::Existential) => self.goal_for_prolog(&arg),
            _ => self.value(&arg, Reading::Argument),
        };
        let args = goal.args().enumerate().map(argument).collect::<Parsed<_>>()?;
        Ok(Goal::Prolog { module, name, args, span: goal.span })
    }

    /// A goal for a Prolog meta-predicate, which gets an interval of its own if Prolog would misread it.
    fn goal_for_prolog(&mut self, goal: &Located) -> Parsed<Value> {
        if goal.is(Atom::CARET, 2) {
            let bound = self.value(&goal.arg(0), Reading::Argument)?;
            let inner = self.nested(goal.span, |parser| parser.goal_for_prolog(&goal.arg(1)))?;
            return Ok(Value::Structure(Atom::CARET, vec![bound, inner], goal.span));
        }
        if !goal.term.subterms().any(|term| self.is_tokio_notation(term)) {
            return self.value(goal, Reading::Argument);
        }
        let (key, args) = self.lift_to_fresh_interval(goal);
        let module = Value::Plain(Located::new(Term::Atom(key.module), goal.span));
        Ok(Value::Structure(Atom::COLON, vec![module, Value::Structure(key.name, args, goal.span)], goal.span))
    }

    fn is_tokio_notation(&self, term: &Term) -> bool {
        term.callable().is_some_and(|(name, args)| match (name.name(), args) {
            ("=" | "\\=", [_, _]) => term.subterms().any(|part| self.is_function(part)),
            ("halt", [condition]) => condition.callable().is_some(),
            ("*" | "tokio", [_]) | ("vcd", [_, _]) | ("#" | "@" | "<>" | "keep" | "fin", [_, ..]) => true,
            _ => syntax::is_reserved(name, args.len()),
        })
    }

    fn closure_call(&mut self, closure: &Located, extra: Vec<Located>) -> Parsed<Goal> {
        match closure.extended(extra.iter().cloned()) {
            Some(goal) if extra.is_empty() || !closure.is(Atom::COLON, 2) => {
                Ok(Goal::Opaque(Box::new(self.goal(&goal))))
            }
            _ => self.variable_goal(closure, extra),
        }
    }

    pub(super) fn variable_goal(&mut self, goal: &Located, extra: Vec<Located>) -> Parsed<Goal> {
        match goal.term {
            Term::Var(var) if extra.is_empty() => _ = self.goal_variables.insert(var),
            Term::Var(_) | Term::Compound(_) => {}
            _ => {
                return Err(Diagnostic::error(goal.span, "a number cannot be a goal")
                    .hint("a goal is an atom, a compound term or a variable"));
            }
        }
        self.design.calls_variables = true;
        let extra = extra.iter().map(|arg| self.passed(arg)).collect::<Parsed<_>>()?;
        Ok(Goal::Variable { goal: self.value(goal, Reading::Argument)?, extra, span: goal.span })
    }

    /// `vcd(File, Signals)`. A temporal variable carries the state of the recording from tick to tick.
    fn waveform(&mut self, goal: &Located) -> Parsed<Goal> {
        self.design.records_waveforms = true;
        let (var, span) = (self.fresh(), goal.span);
        let state = |ahead| Value::Variable { var, ahead, span };
        let (file, signals) = (self.value(&goal.arg(0), Reading::Argument)?, self.value(&goal.arg(1), Reading::Data)?);
        let start =
            Goal::Support { name: "start_waveform", place: Some(span), args: vec![file, signals.clone(), state(0)] };
        let probe = Goal::Support { name: "probe", place: Some(span), args: vec![signals, state(0), state(1)] };
        Ok(Goal::Local(vec![var], Box::new(Goal::And(vec![start, Goal::repeated(None, probe)]))))
    }
}
