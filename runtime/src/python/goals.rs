//! The goals that an engine has read, so that one which is asked again is only copied.

use super::object::{Done, Object};
use super::package::Stop;
use crate::embed::{self, Names};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tllp_machine::{Machine, Record, Word};
use tllp_syntax::Atom;
use tllp_syntax::reader::{DoubleQuotes, Operator};

const MOST_GOALS: usize = 512;
const LONGEST_TEXT: usize = 4096;

/// A goal's variables.
pub struct Variables {
    pub names: Names,
    /// The same as keys of an answer. A name that starts with `_` has none.
    pub keys: Vec<Option<Object>>,
}

/// All that the reading of a text depends on.
struct Syntax {
    settings: (DoubleQuotes, bool),
    /// The goal's record keeps these atoms.
    operators: Vec<(Atom, [Option<Operator>; 3])>,
}

struct Goal {
    contents: Record,
    variables: Rc<Variables>,
    syntax: Syntax,
}

#[derive(Default)]
pub struct Goals(FxHashMap<Box<str>, Goal>);

fn settings(m: &Machine) -> (DoubleQuotes, bool) {
    (m.flags.double_quotes, m.operators.is_tllp())
}

fn definitions(m: &Machine, name: Atom) -> [Option<Operator>; 3] {
    match m.operators.is_operator(name) {
        true => [m.operators.prefix(name), m.operators.infix(name), m.operators.postfix(name)],
        false => [None; 3],
    }
}

impl Syntax {
    fn of(m: &Machine, goal: Word) -> Syntax {
        let (mut operators, mut pending) = (Vec::new(), vec![goal]);
        while let Some(term) = pending.pop() {
            let Some((name, args)) = term.deref().as_callable() else { continue };
            pending.extend(args.iter());
            if operators.iter().all(|(known, _)| *known != name) {
                operators.push((name, definitions(m, name)));
            }
        }
        Syntax { settings: settings(m), operators }
    }

    fn holds(&self, m: &Machine) -> bool {
        self.settings == settings(m) && self.operators.iter().all(|(name, known)| *known == definitions(m, *name))
    }
}

impl Goals {
    /// Gives what [`embed::read_goal`] does.
    pub fn read(&mut self, m: &mut Machine, text: &str) -> Result<(Rc<Variables>, Word), Stop> {
        if let Some(goal) = self.0.get(text).filter(|goal| goal.syntax.holds(m)) {
            return Ok((goal.variables.clone(), goal.contents.restore(m)?));
        }
        let (names, contents) = embed::read_goal(m, text)?;
        let key = |name: &String| (!name.starts_with('_')).then(|| Object::key(name)).transpose();
        let variables = Rc::new(Variables { keys: names.iter().map(key).collect::<Done<_>>()?, names });
        if let Some((goal, _)) = contents.as_cons().filter(|_| text.len() <= LONGEST_TEXT) {
            if self.0.len() == MOST_GOALS {
                self.0.clear();
            }
            let (syntax, variables) = (Syntax::of(m, goal), variables.clone());
            self.0.insert(text.into(), Goal { contents: Record::new(m, contents)?, variables, syntax });
        }
        Ok((variables, contents))
    }
}
