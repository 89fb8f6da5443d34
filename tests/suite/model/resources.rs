//! Resources, and the formulas that describe them.

use std::rc::Rc;

use super::Term;

/// The earliest tick at which `erase` has run.
pub type Slack = Option<i64>;

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    At(i64),
    From(i64),
    Always,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Free,
    Used,
    Hidden,
}

#[derive(Clone)]
pub struct Rule {
    pub clause: Term,
    /// The variables that are fresh at each use.
    pub locals: Vec<usize>,
}

#[derive(Clone)]
pub struct Resource {
    pub when: When,
    pub status: Status,
    /// The alternatives of `&`, left to right.
    pub rules: Rc<[Rule]>,
}

impl Resource {
    pub fn is_usable(&self, now: i64) -> bool {
        self.status == Status::Free
            && match self.when {
                When::At(tick) => tick == now,
                When::From(tick) => tick <= now,
                When::Always => true,
            }
    }

    /// Whether nothing more is owed for it: it is unlimited, consumed, or absorbed by `slack`.
    pub fn is_settled(&self, slack: Slack) -> bool {
        self.status == Status::Used
            || match self.when {
                When::At(tick) => slack.is_some_and(|earliest| earliest <= tick),
                When::From(_) => slack.is_some(),
                When::Always => true,
            }
    }
}

/// The tick that comes `delay` after `tick`. `None` stands for an error.
pub fn after(tick: i64, delay: &Term) -> Option<i64> {
    tick.checked_add(delay.value().filter(|delay| *delay >= 0)?).filter(|tick| *tick <= 1 << 59)
}

/// The resources that a well-formed formula adds, oldest first. `None` if a delay is an error.
pub fn of_formula(formula: &Term, when: When) -> Option<Vec<Resource>> {
    match (formula.parts(), when) {
        ((",", [a, b]), _) => Some([of_formula(a, when)?, of_formula(b, when)?].concat()),
        (("!", [inner]), _) => of_formula(inner, When::Always),
        (("@", [inner]), When::At(tick)) => of_formula(inner, When::At(tick + 1)),
        (("@+", [inner, delay]), When::At(tick)) => of_formula(inner, When::At(after(tick, delay)?)),
        (("#", [inner]), When::At(tick)) => of_formula(inner, When::From(tick)),
        _ => {
            Some(vec![Resource { when, status: Status::Free, rules: rules(formula, &[], &Term::atom("true")).into() }])
        }
    }
}

fn rules(formula: &Term, locals: &[usize], body: &Term) -> Vec<Rule> {
    let followed_by = |goal: Term| Term::new(",", [body.clone(), goal]);
    match formula.parts() {
        ("&", [a, b]) => [rules(a, locals, body), rules(b, locals, body)].concat(),
        ("forall", [scope]) => {
            let ("\\", [bound, inner]) = scope.parts() else { panic!("{formula} is ill-formed") };
            rules(inner, &[locals, &bound.variables()].concat(), body)
        }
        ("-<>", [goal, head]) | (":-", [head, goal]) => rules(head, locals, &followed_by(goal.clone())),
        ("=>", [goal, head]) => rules(head, locals, &followed_by(Term::new("!", [goal.clone()]))),
        _ => vec![Rule { clause: Term::new(":-", [formula.clone(), body.clone()]), locals: locals.into() }],
    }
}
