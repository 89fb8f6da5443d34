//! Compact text for terms and goals, for tests to compare.

use crate::core::{Goal, PredKey, Resource, Rule};
use crate::{Atom, Term};

/// The term in functional notation.
pub fn canonical(term: &Term) -> String {
    term.functional_notation()
}

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn show_call(pred: PredKey, args: &[Term]) -> String {
    let call = canonical(&Term::compound(pred.name, args.to_vec()));
    if pred.module == Atom::USER { call } else { format!("{}:{call}", pred.module.name()) }
}

fn show_rule(rule: &Rule) -> String {
    let locals = joined(&rule.locals, "", |var| format!("_{}\\", var.0));
    let body = if rule.body.is_true() { String::new() } else { format!(" :- {}", show_goal(&rule.body)) };
    format!("{locals}{}{body}", show_call(rule.pred, &rule.args))
}

pub fn show_goal(goal: &Goal) -> String {
    let show_resource =
        |resource: &Resource| format!("{:?} {}", resource.when, joined(&resource.rules, " & ", show_rule));
    let name = match goal {
        Goal::Fail => return "fail".to_owned(),
        Goal::Cut => return "!".to_owned(),
        Goal::Erase => return "erase".to_owned(),
        Goal::Call { pred, args, .. } => return show_call(*pred, args),
        Goal::And(_) => String::new(),
        Goal::Or(_) => "or".to_owned(),
        Goal::If(_) => "if".to_owned(),
        Goal::SoftIf(_) => "soft".to_owned(),
        Goal::Opaque(_) => "opaque".to_owned(),
        Goal::Next { .. } => "next".to_owned(),
        Goal::Bang(_) => "bang".to_owned(),
        Goal::With(_) => "with".to_owned(),
        Goal::Catch { catcher, .. } => format!("catch {}", canonical(catcher)),
        Goal::Assume { resources, .. } => format!("{{{}}}", joined(resources, "; ", show_resource)),
        Goal::AssumeBuilt { formula, .. } => format!("built {}", canonical(formula)),
    };
    format!("{name}[{}]", joined(&goal.parts(), ", ", |part| show_goal(part)))
}
