//! Calls of built-ins and of the library, whose arguments may be goals or name predicates.

use super::{Reader, WRITE_IT_OUT, closed, own};
use crate::llp::goal::{Argument, Flow, Goal};
use tllp_frontend::core::{MetaArg, PredKey, translate_dcg_body};
use tllp_frontend::{Atom, Located, Span, Term, Var, atom};

/// Stands for the arguments that a closure gets when it is called.
const ANY: Term = Term::Var(Var(0));

impl Reader<'_> {
    pub(super) fn system_call(&mut self, key: PredKey, goal: &Located) -> Goal {
        let unchanged = Goal::Builtin(goal.term.clone());
        let meta = self.library.meta(key).unwrap_or_default();
        let flow = match (key.name.name(), key.arity) {
            ("assert" | "asserta" | "assertz" | "retract", 1) if goal.arg(0).is(Atom::NECK, 2) => {
                self.named_by_head(key, &goal.arg(0).arg(0));
                if key.name != atom!("retract") {
                    self.untouched(goal.arg(0).arg(1), "an asserted clause");
                }
                return unchanged;
            }
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1) | ("clause" | "predicate_property", 2) => {
                self.named_by_head(key, &goal.arg(0));
                return unchanged;
            }
            ("abolish" | "current_predicate" | "dynamic" | "discontiguous" | "multifile" | "listing", 1) => {
                goal.arg(0).declared_items().iter().for_each(|item| self.named_by_indicator(key, item));
                return unchanged;
            }
            // These show their goal, its variables or its choice points, or run it at another tick than their own.
            ("assertion" | "distinct", 1) | ("call_det" | "call_cleanup", 2) | ("setup_call_cleanup", 3) => {
                let goals = goal.args().zip(meta).filter(|(_, kind)| **kind == MetaArg::Goal(0));
                goals.for_each(|(inner, _)| self.untouched(inner, &format!("`{key}`")));
                return unchanged;
            }
            ("now", 1) => return Goal::Now(goal.arg(0).term),
            ("next_delay" | "current_resources", 1) | ("reachable", 2) | ("best_plan", 3 | 4) => {
                let reason = format!("`{key}` looks at all the resources at once");
                return self.refuse(goal.span, reason, "LLP can only ask for the resources of one predicate");
            }
            ("strip_module" | "ansi_format" | "debug", 3) => return unchanged,
            (name, arity)
                if meta.contains(&MetaArg::Qualified) || matches!((name, arity), ("listing", 0) | ("abolish", 2)) =>
            {
                let reason = format!("`{key}` reaches predicates that are known only at run time");
                return self.refuse(goal.span, reason, WRITE_IT_OUT);
            }
            _ if meta.is_empty() => return unchanged,
            ("\\+" | "not" | "forall" | "findall", _) => Flow::Undone,
            ("once", _) => Flow::All,
            ("catch", _) => Flow::OneOf,
            _ => Flow::Any,
        };
        let args = goal.args().zip(meta).map(|(arg, kind)| self.argument(arg, *kind)).collect();
        Goal::Control { name: key.name, flow, args, span: goal.span }
    }

    fn argument(&mut self, arg: Located, kind: MetaArg) -> Argument {
        let called_with = |extra: u8| closed(&arg, vec![Located::new(ANY, arg.span); extra.into()]);
        let called = match kind {
            MetaArg::Plain | MetaArg::Qualified => return Argument::Data(arg.term),
            MetaArg::Goal(0) => return Argument::Goal(self.goal(arg)),
            MetaArg::Existential => return Argument::Grouping(self.goal(arg)),
            MetaArg::Goal(extra) => called_with(extra),
            MetaArg::Grammar => {
                match translate_dcg_body(&arg.term, &ANY, &ANY, &mut 1, self.program.connectives(Atom::USER)) {
                    Ok(body) if !arg.is_variable() && called_with(2).is_none_or(|call| call.term != body) => {
                        self.untouched(Located::new(body, arg.span), "a grammar body that is an argument");
                        return Argument::Data(arg.term);
                    }
                    _ => called_with(2),
                }
            }
        };
        match self.goal(called.unwrap_or(arg.clone())) {
            Goal::Call(key, _) => return Argument::Closure(key, arg.term),
            goal => self.reading.untouched_goals.push((goal, arg.span, "a closure of the library".into())),
        }
        Argument::Data(arg.term)
    }

    pub(super) fn untouched(&mut self, goal: Located, place: &str) {
        let entry = (self.goal(goal.clone()), goal.span, place.to_owned());
        self.reading.untouched_goals.push(entry);
    }

    fn named_by_head(&mut self, caller: PredKey, head: &Located) {
        self.named(caller, head.functor().filter(|_| !head.is(Atom::COLON, 2)), head.span);
    }

    fn named_by_indicator(&mut self, caller: PredKey, indicator: &Located) {
        let functor = match indicator.term.callable() {
            Some((Atom::SLASH, [Term::Atom(name), Term::Int(arity)])) => u32::try_from(*arity).ok().zip(Some(*name)),
            _ => None,
        };
        self.named(caller, functor.map(|(arity, name)| (name, arity as usize)), indicator.span);
    }

    fn named(&mut self, caller: PredKey, functor: Option<(Atom, usize)>, span: Span) {
        let Some((name, arity)) = functor else {
            let reason = format!("`{caller}` may get a predicate whose arity changes");
            self.refuse(span, reason, "write out its name and arity, without a module");
            return;
        };
        self.reading.untouched_predicates.push((own(name, arity), span, format!("`{caller}` names it")));
    }
}
