//! What a clause demands of its arguments before it does anything that could be noticed.

use super::state::{State, Value};
use crate::ir::{Key, Kinds, Outcomes, SMALL_INTS};
use crate::survey::goal::{Goal, Target};
use crate::survey::primitive::Primitive;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tllp_frontend::Term;

const DEEPEST_PATH: usize = 3;

/// A variable that has a value before the clause starts, or an argument of one at some depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub var: usize,
    pub steps: SmallVec<[(Key, u32); DEEPEST_PATH]>,
}

impl Path {
    /// The value there, if it is in a register.
    pub fn value(&self, s: &State) -> Option<Value> {
        self.steps.iter().try_fold(s.value_of(self.var)?, |value, (key, index)| {
            s.loaded_argument(value, *index).filter(|_| s.key(value) == Some(*key))
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Side {
    Path(Path),
    Known(Value),
}

#[derive(Debug)]
pub enum Constraint {
    Key(Path, Key),
    Kinds(Path, Kinds),
    /// Raises an error unless the term is of these kinds.
    MustBe(Path, Kinds),
    Compare {
        arithmetic: bool,
        outcomes: Outcomes,
        left: Side,
        right: Side,
    },
}

/// In the order the clause tests them. Only an arithmetic comparison and `MustBe` can raise an error.
#[derive(Debug, Default)]
pub struct Constraints(pub Vec<Constraint>);

struct Collector<'s> {
    s: &'s State,
    base: usize,
    /// The variables that are unified with what is at a path.
    paths: FxHashMap<usize, Path>,
    found: Vec<Constraint>,
}

impl Constraints {
    /// `head` pairs the variables that hold the arguments with the clause's patterns.
    pub fn of(s: &State, head: &[(usize, &Term)], goals: &[Goal], base: usize) -> Constraints {
        let mut collector = Collector { s, base, paths: FxHashMap::default(), found: Vec::new() };
        for (var, pattern) in head.iter().filter(|(var, _)| !s.is_output(*var)) {
            collector.pattern(Path { var: *var, steps: SmallVec::new() }, pattern);
        }
        goals.iter().map_while(|goal| collector.guard(goal)).for_each(drop);
        Constraints(collector.found)
    }

    /// Those that can be tested ahead of the clause without skipping an error.
    fn leading(&self) -> impl Iterator<Item = &Constraint> {
        self.0.iter().take_while(|constraint| {
            !matches!(constraint, Constraint::Compare { arithmetic: true, .. } | Constraint::MustBe(..))
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = (&Path, Key)> {
        self.leading().filter_map(|constraint| match constraint {
            Constraint::Key(path, key) => Some((path, *key)),
            _ => None,
        })
    }

    pub fn key_at(&self, wanted: &Path) -> Option<Key> {
        self.keys().find(|(path, _)| *path == wanted).map(|(_, key)| key)
    }

    pub fn compare(&self) -> bool {
        self.0.iter().any(|constraint| matches!(constraint, Constraint::Compare { .. }))
    }

    /// Whether knowing what is at the path could refute these.
    pub fn depend_on(&self, wanted: &Path) -> bool {
        self.0.iter().any(|constraint| match constraint {
            Constraint::Key(path, _) | Constraint::Kinds(path, _) => path == wanted,
            Constraint::MustBe(..) => false,
            Constraint::Compare { left, right, .. } => {
                matches!((left, right), (Side::Path(path), Side::Known(_)) | (Side::Known(_), Side::Path(path)) if path == wanted)
            }
        })
    }

    /// Whether the clause is sure to fail, and to do nothing else.
    pub fn refuted_by(&self, s: &State) -> bool {
        let side = |side: &Side| match side {
            Side::Path(path) => path.value(s),
            Side::Known(value) => Some(*value),
        };
        let excludes =
            |path: &Path, kinds: Kinds| path.value(s).is_some_and(|value| !s.ty(value).kinds.overlaps(kinds));
        for constraint in &self.0 {
            let refuted = match constraint {
                Constraint::Key(path, key) => {
                    excludes(path, key.kinds()) || path.value(s).is_some_and(|value| differs(s, value, *key))
                }
                Constraint::Kinds(path, kinds) => excludes(path, *kinds),
                Constraint::MustBe(path, kinds) => match path.value(s) {
                    Some(value) if s.ty(value).kinds.within(*kinds) => false,
                    _ => return false,
                },
                Constraint::Compare { arithmetic, outcomes, left, right } => {
                    let sides = side(left).zip(side(right));
                    let is_number = |value| s.ty(value).kinds.within(Kinds::NUMBER);
                    match sides {
                        Some((left, right)) if !possible(s, *arithmetic, left, right).overlaps(*outcomes) => true,
                        Some((left, right)) if is_number(left) && is_number(right) => false,
                        _ if *arithmetic => return false,
                        _ => false,
                    }
                }
            };
            if refuted {
                return true;
            }
        }
        false
    }
}

fn differs(s: &State, value: Value, key: Key) -> bool {
    let compared = matches!(key, Key::Int(int) if !possible(s, true, value, Value::Int(int)).overlaps(Outcomes::EQUAL));
    compared || s.key(value).is_some_and(|known| known != key)
}

/// How the two values may compare, given the comparisons that have succeeded.
pub fn possible(s: &State, arithmetic: bool, left: Value, right: Value) -> Outcomes {
    let (left, right) = (s.resolve(left), s.resolve(right));
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => return Outcomes(1 << (left.cmp(&right) as i8 + 1)),
        (Value::Int(_), _) => return possible(s, arithmetic, right, left).mirrored(),
        (Value::Atom(left), Value::Atom(right)) if !arithmetic && left != right => return Outcomes::UNEQUAL,
        _ if !arithmetic && left == right => return Outcomes::EQUAL,
        _ => {}
    }
    let mut outcomes = Outcomes(7);
    for relation in s.relations.iter().filter(|relation| relation.arithmetic == arithmetic) {
        let (a, b) = (s.resolve(relation.left), s.resolve(relation.right));
        // The order of terms with variables in them changes as those are bound.
        if !(arithmetic || relation.outcomes == Outcomes::EQUAL || s.ty(a).ground && s.ty(b).ground) {
            continue;
        }
        for (a, b, known) in [(a, b, relation.outcomes), (b, a, relation.outcomes.mirrored())] {
            match (b, right) {
                _ if a != left => {}
                _ if b == right => outcomes.0 &= known.0,
                (Value::Int(bound), Value::Int(other)) if arithmetic => {
                    let beyond = if other > bound { Outcomes::GREATER } else { Outcomes::LESS };
                    if !known.overlaps(beyond) {
                        outcomes.0 &= beyond.mirrored().0;
                    }
                }
                _ => {}
            }
        }
    }
    outcomes
}

impl Collector<'_> {
    fn path(&self, term: &Term) -> Option<Path> {
        let Term::Var(var) = term else { return None };
        let var = self.base + var.0 as usize;
        let exists = var < self.s.vars.len() && !self.s.is_output(var);
        self.paths.get(&var).cloned().or_else(|| exists.then(|| Path { var: self.s.root(var), steps: SmallVec::new() }))
    }

    fn side(&self, term: &Term) -> Option<Side> {
        match term {
            Term::Int(value) if SMALL_INTS.contains(value) => Some(Side::Known(Value::Int(*value))),
            Term::Atom(name) => Some(Side::Known(Value::Atom(*name))),
            _ => self.path(term).map(Side::Path),
        }
    }

    fn pattern(&mut self, path: Path, pattern: &Term) {
        match (pattern, Key::of(pattern)) {
            (Term::Var(var), _) if self.path(pattern).is_none() => {
                _ = self.paths.insert(self.base + var.0 as usize, path)
            }
            (Term::Var(_), _) => {}
            (_, None) => self.found.push(Constraint::Kinds(path, Kinds::BOXED)),
            (_, Some(key)) => {
                self.found.push(Constraint::Key(path.clone(), key));
                let args =
                    pattern.callable().filter(|_| path.steps.len() < DEEPEST_PATH).map_or(&[][..], |(_, args)| args);
                for (arg, index) in args.iter().zip(0..) {
                    let mut inner = path.clone();
                    inner.steps.push((key, index));
                    self.pattern(inner, arg);
                }
            }
        }
    }

    /// None once nothing later can be looked at.
    fn guard(&mut self, goal: &Goal) -> Option<()> {
        let Goal::Call(Target::Primitive(primitive), args, _) = goal else { return None };
        let (arithmetic, outcomes) = match primitive {
            Primitive::Unify => {
                let known = [(0, 1), (1, 0)].into_iter().find_map(|(a, b)| Some((self.path(&args[a])?, &args[b])));
                known.into_iter().for_each(|(path, pattern)| self.pattern(path, pattern));
                return Some(());
            }
            Primitive::Test(kinds) => {
                self.found.extend(self.path(&args[0]).map(|path| Constraint::Kinds(path, *kinds)));
                return Some(());
            }
            Primitive::MustBe(kinds) => {
                self.found.push(Constraint::MustBe(self.path(&args[0])?, *kinds));
                return Some(());
            }
            Primitive::Compare(outcomes) | Primitive::Constrain(outcomes, _) => (true, *outcomes),
            Primitive::Order(outcomes) => (false, *outcomes),
            Primitive::NotUnifiable => (false, Outcomes::UNEQUAL),
            _ => return None,
        };
        match self.side(&args[0]).zip(self.side(&args[1])) {
            Some((left, right)) => self.found.push(Constraint::Compare { arithmetic, outcomes, left, right }),
            None if arithmetic => return None,
            None => {}
        }
        Some(())
    }
}
