//! Runs the clauses of `derive/2` on forms that keep their places. `support/forms/deriving.pl` says what they may do.

use crate::located::Located;
use crate::tao::forms::items;
use crate::tao::support::{Rule, support};
use crate::{Atom, Diagnostic, Span, Term, Var, atom};

/// What the clauses may ask of the program.
pub trait Context {
    fn temporary(&mut self) -> Atom;
    fn remember(&mut self, name: Atom, note: Located);
    fn recall(&self, name: Atom) -> Option<Located>;
    /// Nothing unless the form calls one of the program's macros.
    fn expanded(&mut self, form: &Located) -> Result<Option<Located>, Diagnostic>;
    fn is_defined(&self, name: Atom) -> bool;
    fn shown(&self, part: &Located) -> String;
}

type Outcome = Result<bool, Diagnostic>;

/// The variables of one clause.
#[derive(Default)]
struct Frame {
    values: Vec<(Var, Located)>,
    has_cut: bool,
}

struct Solver<'a> {
    context: &'a mut dyn Context,
    /// Of the form that is being expanded.
    span: Span,
    depth: usize,
}

/// Nothing if no clause takes the form.
pub fn derive(form: &Located, context: &mut dyn Context) -> Result<Option<Located>, Diagnostic> {
    let mut solver = Solver { context, span: form.span, depth: 0 };
    Ok(solver.call(atom!("derive"), &[Some(form.clone()), None])?.and_then(|mut results| results.pop()))
}

impl Frame {
    fn value(&self, var: Var) -> Option<&Located> {
        self.values.iter().find(|(own, _)| *own == var).map(|(_, value)| value)
    }

    fn take_apart(&mut self, pattern: &Term, subject: &Located) -> bool {
        match pattern {
            Term::Var(var) if let Some(known) = self.value(*var) => known.term == subject.term,
            Term::Var(var) => {
                self.values.push((*var, subject.clone()));
                true
            }
            Term::Compound(compound) => {
                subject.is(compound.name, compound.args.len())
                    && compound.args.iter().zip(subject.args()).all(|(pattern, part)| self.take_apart(pattern, &part))
            }
            _ => *pattern == subject.term,
        }
    }
}

impl Solver<'_> {
    /// Nothing if a variable has no value. A symbol that the clause itself has is implied.
    fn built(&self, template: &Term, frame: &Frame) -> Option<Located> {
        match template {
            Term::Var(var) => frame.value(*var).cloned(),
            Term::Compound(compound) => {
                let parts: Option<Vec<Located>> = compound.args.iter().map(|arg| self.built(arg, frame)).collect();
                Some(Located::compound(compound.name, parts?, self.span))
            }
            _ => Some(Located::new(template.clone(), Span { end: self.span.start, ..self.span })),
        }
    }

    /// The arguments that were not given, as the first clause that succeeds leaves them.
    fn call(&mut self, name: Atom, given: &[Option<Located>]) -> Result<Option<Vec<Located>>, Diagnostic> {
        if self.depth >= crate::core::max_depth() as usize / 4 {
            return Err(Diagnostic::error(self.span, "this form has too many parts").hint("split it"));
        }
        self.depth += 1;
        let mut results = None;
        for rule in support().clauses(name, given.len()) {
            let mut frame = Frame::default();
            results = self.clause(rule, given, &mut frame)?;
            if results.is_some() || frame.has_cut {
                break;
            }
        }
        self.depth -= 1;
        Ok(results)
    }

    fn clause(
        &mut self,
        rule: &Rule,
        given: &[Option<Located>],
        frame: &mut Frame,
    ) -> Result<Option<Vec<Located>>, Diagnostic> {
        let pairs = || rule.arguments().iter().zip(given);
        let fits = pairs().all(|(pattern, value)| value.as_ref().is_none_or(|value| frame.take_apart(pattern, value)));
        if !fits || !self.solve(&rule.body, frame)? {
            return Ok(None);
        }
        Ok(pairs().filter(|(_, value)| value.is_none()).map(|(result, _)| self.built(result, frame)).collect())
    }

    fn attempt(&mut self, goal: &Term, frame: &mut Frame) -> Outcome {
        let count = frame.values.len();
        self.solve(goal, frame).inspect(|holds| frame.values.truncate(if *holds { usize::MAX } else { count }))
    }

    fn solve(&mut self, goal: &Term, frame: &mut Frame) -> Outcome {
        let Some((name, args)) = goal.callable() else { return Ok(false) };
        Ok(match (name.name(), args) {
            ("true", []) => true,
            ("!", []) => {
                frame.has_cut = true;
                true
            }
            (",", [first, rest]) => self.solve(first, frame)? && self.solve(rest, frame)?,
            (";", [first, otherwise]) if let Some((Atom::ARROW, [condition, then])) = first.callable() => {
                let way = if self.attempt(condition, frame)? { then } else { otherwise };
                self.solve(way, frame)?
            }
            ("\\+", [goal]) => !self.solve(goal, &mut Frame { values: frame.values.clone(), has_cut: false })?,
            _ => {
                let given: Vec<Option<Located>> = args.iter().map(|arg| self.built(arg, frame)).collect();
                let patterns = args.iter().zip(&given).filter(|(_, value)| value.is_none()).map(|(pattern, _)| pattern);
                let results = self.primitive(name, &given)?;
                results
                    .is_some_and(|results| patterns.zip(&results).all(|(pattern, own)| frame.take_apart(pattern, own)))
            }
        })
    }

    /// As [`Solver::call`], for any predicate.
    fn primitive(&mut self, name: Atom, given: &[Option<Located>]) -> Result<Option<Vec<Located>>, Diagnostic> {
        let (holds, span) = (|truth: bool| truth.then(Vec::new), self.span);
        let named = |text: &str| vec![Located::new(Term::Atom(Atom::new(text)), span)];
        let text = |part: &Located| part.atom().map_or("", Atom::name);
        Ok(match (name.name(), given) {
            ("=" | "==", [Some(left), Some(right)]) => holds(left.term == right.term),
            ("\\==", [Some(left), Some(right)]) => holds(left.term != right.term),
            ("=", [Some(value), None] | [None, Some(value)]) => Some(vec![value.clone()]),
            ("$symbol", [Some(part)]) => holds(part.atom().is_some()),
            ("string", [Some(part)]) => holds(matches!(part.term, Term::String(_))),
            ("is_list", [Some(part)]) => holds(items(part).is_some()),
            ("atom_concat", [Some(front), Some(back), None]) => Some(named(&[text(front), text(back)].concat())),
            ("atom_concat", [Some(front), None, Some(whole)]) => text(whole).strip_prefix(text(front)).map(named),
            ("symbol_of", [Some(Located { term: Term::String(string), .. }), None]) => Some(named(string)),
            ("temporary", [None]) => Some(named(self.context.temporary().name())),
            ("remember", [Some(name), Some(note)]) => {
                name.atom().map(|name| self.context.remember(name, note.clone())).map(|()| Vec::new())
            }
            ("recall", [Some(name), None]) => {
                name.atom().and_then(|name| self.context.recall(name)).map(|note| vec![note])
            }
            ("expanded", [Some(form), None]) => self.context.expanded(form)?.map(|expansion| vec![expansion]),
            ("is_defined", [Some(name)]) => holds(name.atom().is_some_and(|name| self.context.is_defined(name))),
            ("refuse", [Some(part), Some(reason)]) => {
                let place = if part.span.start < part.span.end { part.span } else { span };
                return Err(Diagnostic::error(place, format!("`{}` {}", self.context.shown(part), text(reason))));
            }
            _ => self.call(name, given)?,
        })
    }
}
