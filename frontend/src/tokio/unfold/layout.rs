//! A *layout* is a family of next queues that one procedure runs. Its *registers* are that procedure's arguments: they
//! say which of the tasks are there, and hold the values that have been given to later ticks.

use super::agenda::{Case, Entry, Task};
use super::facts::Fact;
use super::run::Run;
use super::temporal::Temporal;
use crate::tokio::tree::Goal;
use crate::{Atom, Span, Term, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An index into [`Layout::slots`].
pub type Slot = usize;
/// An index into [`Layout::wires`].
pub type Wire = usize;
/// An index into [`Layout::places`].
pub type PlaceId = usize;

pub enum Shape {
    Signal(Wire),
    Constant(Slot),
    Structure(Atom, Vec<Shape>),
}

pub enum Occupant<'a> {
    Task { goal: &'a Goal, span: Span, frame: Vec<(Var, Shape)>, piece: Option<(Slot, Vec<PlaceId>)> },
    Row(Vec<PlaceId>),
}

/// A position in a queue.
pub struct Place<'a> {
    /// Holds the occupant's number, from 1, or else 0.
    pub selector: Slot,
    pub occupants: Vec<Rc<Occupant<'a>>>,
    pub may_be_empty: bool,
    /// Only one occupant is there at a time, so pieces share a slot for ends that are settled, and one for the others.
    pub ends: [Option<Slot>; 2],
}

#[derive(Default)]
pub struct Layout<'a> {
    /// What holds of all that each has been given. One that is always the same constant needs no register.
    pub slots: Vec<Option<Fact>>,
    /// The same for the cells of each signal.
    pub wires: Vec<Option<Vec<Fact>>>,
    pub places: Vec<Place<'a>>,
    /// As in [`Leftovers`](super::leftovers::Leftovers).
    pub registers: Vec<Slot>,
    pub watched: Vec<Shape>,
    pub queue: Vec<PlaceId>,
    /// Its procedure calls code that looks for the static variables in the global ones.
    pub needs_globals: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Register {
    Slot(Slot),
    Cell(Wire, usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Mark {
    Wire(Wire),
    Integer(i64),
    Name(Atom),
}

/// A layout at the start of its procedure.
pub struct Resumed<'a> {
    pub arguments: Vec<Term>,
    pub registers: Vec<Term>,
    pub watched: Vec<Temporal>,
    pub queue: Vec<Entry<'a>>,
}

impl<'a> Layout<'a> {
    pub fn new_slot(&mut self) -> Slot {
        self.slots.push(None);
        self.slots.len() - 1
    }

    pub fn arguments(&self) -> impl Iterator<Item = (Register, &Fact)> {
        let slots =
            self.slots.iter().enumerate().filter_map(|(slot, fact)| Some((Register::Slot(slot), fact.as_ref()?)));
        let cells = self.wires.iter().enumerate().flat_map(|(wire, cells)| {
            cells.iter().flatten().enumerate().map(move |(ahead, fact)| (Register::Cell(wire, ahead), fact))
        });
        slots.chain(cells).filter(|(_, fact)| !matches!(fact, Fact::Is(_)))
    }

    /// The most places that one goal has with the same signals and constants.
    pub fn most_copies(&self) -> usize {
        let mut copies = FxHashMap::default();
        for occupant in self.places.iter().flat_map(|place| &place.occupants) {
            if let Occupant::Task { goal, frame, .. } = &**occupant {
                let identity: Vec<_> = frame.iter().flat_map(|(_, shape)| self.identity(shape)).collect();
                *copies.entry((std::ptr::from_ref(*goal), identity)).or_default() += 1;
            }
        }
        copies.into_values().max().unwrap_or(0)
    }

    /// The wires in a shape, and its constants that are integers or atoms.
    fn identity(&self, shape: &Shape) -> Vec<Mark> {
        match shape {
            Shape::Signal(wire) => vec![Mark::Wire(*wire)],
            Shape::Structure(_, parts) => parts.iter().flat_map(|part| self.identity(part)).collect(),
            Shape::Constant(slot) => match self.slots[*slot] {
                Some(Fact::Is(Term::Int(value))) => vec![Mark::Integer(value)],
                Some(Fact::Is(Term::Atom(name))) => vec![Mark::Name(name)],
                _ => Vec::new(),
            },
        }
    }

    /// For a run that has no signals yet, so that they get the numbers of the wires.
    pub fn resume(&self, run: &mut Run<'a>) -> Resumed<'a> {
        run.signals.resize(self.wires.len(), Vec::new());
        let constant = |fact: &Option<Fact>| if let Some(Fact::Is(value)) = fact { value.clone() } else { Term::NIL };
        let (mut values, mut arguments): (Vec<Term>, _) = (self.slots.iter().map(constant).collect(), Vec::new());
        for (register, fact) in self.arguments() {
            let argument = run.given(fact.clone());
            match register {
                Register::Slot(slot) => values[slot] = argument.clone(),
                Register::Cell(wire, _) => run.signals[wire].extend(argument.variables()),
            }
            arguments.push(argument);
        }
        Resumed {
            arguments,
            registers: self.registers.iter().map(|slot| values[*slot].clone()).collect(),
            watched: self.watched.iter().map(|shape| temporal(shape, &values)).collect(),
            queue: self.entries(&self.queue, &values),
        }
    }

    fn entries(&self, places: &[PlaceId], values: &[Term]) -> Vec<Entry<'a>> {
        let entry = |id: &PlaceId| {
            let place = &self.places[*id];
            let occupied = place.occupants.iter().zip(1..).map(|(own, number)| (number, self.occupant(own, values)));
            let cases = occupied.chain(place.may_be_empty.then(|| (0, Vec::new())));
            let cases = cases.map(|(number, entries)| Case { number, changes: Rc::default(), entries });
            Entry::Choice(values[place.selector].clone(), cases.collect())
        };
        places.iter().map(entry).collect()
    }

    fn occupant(&self, occupant: &Occupant<'a>, values: &[Term]) -> Vec<Entry<'a>> {
        match occupant {
            Occupant::Row(places) => self.entries(places, values),
            Occupant::Task { goal, span, frame, piece } => {
                let frame = frame.iter().map(|(var, shape)| (*var, temporal(shape, values))).collect();
                let piece = piece.as_ref().map(|(end, places)| (values[*end].clone(), self.entries(places, values)));
                vec![Entry::Task(Rc::new(Task { goal, span: *span, frame, piece, is_waiter: false }))]
            }
        }
    }
}

fn temporal(shape: &Shape, values: &[Term]) -> Temporal {
    match shape {
        Shape::Signal(wire) => Temporal::Signal(*wire),
        Shape::Constant(slot) => Temporal::Constant(values[*slot].clone()),
        Shape::Structure(name, parts) => {
            Temporal::Structure(*name, parts.iter().map(|part| temporal(part, values)).collect())
        }
    }
}
