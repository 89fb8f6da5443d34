//! Tokio clauses with the derived operators expanded and the calls resolved.

use crate::core::PredKey;
use crate::located::Located;
use crate::{Atom, Span, Term, Var};

/// An index into [`Design::definitions`].
pub type DefinitionId = usize;

/// All the Tokio code of a program.
#[derive(Default)]
pub struct Design {
    pub definitions: Vec<Definition>,
    /// Each static variable's name and number of indices.
    pub statics: Vec<(Atom, usize)>,
    /// Some static variable is named by a variable, as in `*Name`.
    pub computes_static_names: bool,
    pub calls_variables: bool,
    pub records_waveforms: bool,
    /// Some argument of a Tokio predicate is a function, so any variable may stand for one.
    pub passes_functions: bool,
    /// The names of the goal arguments that only test values.
    pub test_codes: Vec<Atom>,
}

/// A predicate, or a goal that has been made one.
pub struct Definition {
    /// Names its code in listings.
    pub label: String,
    /// The Prolog predicate that runs it over a fresh interval.
    pub entry: Option<PredKey>,
    /// The name by which a goal in a variable reaches it.
    pub called_as: Option<Atom>,
    pub arity: usize,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Queue {
    Next,
    Keep,
    Fin,
}

pub struct Rule {
    pub args: Vec<Term>,
    pub body: Goal,
    pub var_count: u32,
    pub span: Span,
}

pub enum Goal {
    Cut,
    And(Vec<Goal>),
    Or(Box<[Goal; 2]>),
    /// With the arrow, `->` or `*->`.
    If(Atom, Box<[Goal; 3]>),
    Not(Box<Goal>),
    Opaque(Box<Goal>),
    Catch {
        goals: Box<[Goal; 2]>,
        catcher: Value,
    },
    Findall {
        template: Value,
        goal: Box<Goal>,
        list: Value,
    },

    /// A built-in, or a predicate of another language. It gets this tick's values.
    Prolog {
        module: Atom,
        name: Atom,
        args: Vec<Value>,
        span: Span,
    },
    /// A support predicate. It gets the interval, the place in the source if there is one, and this tick's values.
    Support {
        name: &'static str,
        place: Option<Span>,
        args: Vec<Value>,
    },
    Call {
        definition: DefinitionId,
        args: Vec<Value>,
    },
    /// `call/N` of a goal that is not written out.
    Variable {
        goal: Value,
        extra: Vec<Value>,
        span: Span,
    },

    Equal(Value, Value),
    /// `is/2` and the arithmetic comparisons.
    Arithmetic(Atom, Value, Value, Span),
    /// A support predicate that gets a temporal term and a value.
    Temporal(&'static str, Value, Value),
    Store(Static, Value),
    /// The variables are new each time that the goal runs.
    Local(Vec<Var>, Box<Goal>),
    /// A goal whose ports a tool may show.
    Observed {
        shown: Value,
        span: Span,
        goal: Box<Goal>,
    },

    Next {
        strong: bool,
        goal: Box<Goal>,
    },
    /// Goals for every tick, each with the queue that it waits in: none for `#`, or that of `keep` or `fin`.
    Repeat(Vec<Option<Queue>>, Vec<Goal>),
    Sometime(Box<Goal>),
    /// A `<>` that is repeated. The first goal holds if the second only tests values, and they are there.
    Await(Box<[Goal; 2]>),
    /// That first goal, for a goal in a variable.
    IsReadyTest(Value),
    Chop(Box<[Goal; 2]>),
}

/// What a goal sees of a function that a variable stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    Terms,
    /// Its value, unless it may be meant as data.
    Pairs,
    Values,
}

#[derive(Clone)]
pub enum Value {
    /// It has no variables and nothing to evaluate.
    Plain(Located),
    /// A temporal variable's value some ticks from now.
    Variable {
        var: Var,
        ahead: usize,
        span: Span,
    },
    /// A variable of the compiler's, which carries one value to a later tick.
    Saved(Var),
    Structure(Atom, Vec<Value>, Span),
    Function(Atom, Vec<Value>, Span),
    Static(Static),
    /// The first, or the second if getting that raises an error.
    Attempt(Box<[Value; 2]>),
}

#[derive(Clone)]
pub struct Static {
    /// Without one, the only index is the whole name.
    pub name: Option<Atom>,
    pub indices: Vec<Value>,
    pub span: Span,
}

impl Value {
    pub fn parts(&self) -> &[Value] {
        match self {
            Value::Structure(_, parts, _) | Value::Function(_, parts, _) => parts,
            Value::Static(place) => &place.indices,
            Value::Attempt(both) => &both[..],
            _ => &[],
        }
    }
}

impl Definition {
    pub fn span(&self) -> Span {
        self.rules.first().map_or(Span::default(), |rule| rule.span)
    }

    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.rules.iter().flat_map(|rule| rule.body.walk())
    }
}

impl Goal {
    pub const TRUE: Goal = Goal::And(Vec::new());

    pub fn support(name: &'static str) -> Goal {
        Goal::Support { name, place: None, args: Vec::new() }
    }

    pub fn repeated(queue: Option<Queue>, goal: Goal) -> Goal {
        Goal::Repeat(vec![queue], vec![goal])
    }

    pub fn choice(condition: Goal, then: Goal, otherwise: Goal) -> Goal {
        Goal::If(Atom::ARROW, Box::new([condition, then, otherwise]))
    }

    pub fn sight(&self) -> Sight {
        match self {
            Goal::Observed { .. } => Sight::Terms,
            Goal::Support { name: "length", .. } => Sight::Values,
            Goal::Prolog { .. } | Goal::Support { .. } | Goal::Catch { .. } | Goal::Findall { .. } => Sight::Pairs,
            _ => Sight::Values,
        }
    }

    /// The values that this goal has itself, and all their parts.
    pub fn values(&self) -> Vec<&Value> {
        let mut values: Vec<&Value> = match self {
            Goal::Catch { catcher: value, .. } | Goal::Observed { shown: value, .. } | Goal::IsReadyTest(value) => {
                vec![value]
            }
            Goal::Prolog { args, .. } | Goal::Support { args, .. } | Goal::Call { args, .. } => args.iter().collect(),
            Goal::Variable { goal, extra, .. } => extra.iter().chain([goal]).collect(),
            Goal::Findall { template: left, list: right, .. }
            | Goal::Equal(left, right)
            | Goal::Temporal(_, left, right)
            | Goal::Arithmetic(_, left, right, _) => vec![left, right],
            Goal::Store(place, value) => place.indices.iter().chain([value]).collect(),
            _ => Vec::new(),
        };
        let mut done = 0;
        while let Some(value) = values.get(done) {
            values.extend(value.parts());
            done += 1;
        }
        values
    }

    /// This goal and all those inside it.
    pub fn walk(&self) -> impl Iterator<Item = &Goal> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let goal = pending.pop()?;
            let (in_line, apart) = goal.parts();
            pending.extend(in_line.iter().chain(apart).rev());
            Some(goal)
        })
    }

    pub fn conjuncts(&self) -> &[Goal] {
        match self {
            Goal::And(goals) => goals,
            Goal::Local(_, goal) => goal.conjuncts(),
            goal => std::slice::from_ref(goal),
        }
    }

    /// The goals inside this one that run in line, and those that have code of their own.
    pub fn parts(&self) -> (&[Goal], &[Goal]) {
        match self {
            Goal::And(goals) => (goals, &[]),
            Goal::Or(goals) | Goal::Catch { goals, .. } => (&goals[..], &[]),
            Goal::If(_, goals) => (&goals[..], &[]),
            Goal::Not(goal)
            | Goal::Opaque(goal)
            | Goal::Findall { goal, .. }
            | Goal::Local(_, goal)
            | Goal::Observed { goal, .. } => (std::slice::from_ref(goal), &[]),
            Goal::Next { goal, .. } | Goal::Sometime(goal) => (&[], std::slice::from_ref(goal)),
            Goal::Repeat(_, goals) => (&[], goals),
            Goal::Await(goals) => (&[], &goals[1..]),
            Goal::Chop(pieces) => pieces.split_at(1),
            _ => (&[], &[]),
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Goal] {
        match self {
            Goal::And(goals) | Goal::Repeat(_, goals) => goals,
            Goal::Or(goals) | Goal::Catch { goals, .. } | Goal::Chop(goals) => &mut goals[..],
            Goal::If(_, goals) => &mut goals[..],
            Goal::Not(goal)
            | Goal::Opaque(goal)
            | Goal::Findall { goal, .. }
            | Goal::Local(_, goal)
            | Goal::Observed { goal, .. }
            | Goal::Next { goal, .. }
            | Goal::Sometime(goal) => std::slice::from_mut(goal),
            _ => &mut [],
        }
    }

    /// Whether an operator in it leaves work for later.
    pub fn defers(&self) -> bool {
        let (in_line, deferred) = self.parts();
        !deferred.is_empty() || in_line.iter().any(Goal::defers)
    }
}
