//! Finding a place in a layout for each task that a tick may leave, and a wire for each signal.
//!
//! On every path the tasks keep their order, and two signals share a wire only if they are in different cases of one
//! choice and nowhere else. Queues are fitted from the back, where a `#` stands that has all the signals of what it queues.

use super::facts::Fact;
use super::layout::{Layout, Occupant, Place, PlaceId, Shape, Slot, Wire};
use super::leftovers::{Held, Left, Leftovers, Part, Pending};
use super::temporal::SignalId;
use crate::Term;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

pub enum Move {
    Select(PlaceId, usize),
    Set(Slot, Held),
    /// The statuses of a wire's cells, where a task has it.
    Note(Wire, Vec<Fact>),
    Connect(Wire, SignalId),
    Switch(Term, Vec<(i64, Vec<Move>)>),
}

#[derive(Clone)]
enum Claim {
    Free,
    /// By a signal, or by those of a choice that has been fitted. They occur within this range.
    Taken(Option<SignalId>, Range<usize>),
    /// By another case of the choice with this extent.
    Shared(Range<usize>),
}

struct Fitter<'f, 'a> {
    layout: &'f mut Layout<'a>,
    extents: &'f FxHashMap<SignalId, Range<usize>>,
    /// Whether what finds no place gets a new one.
    grows: bool,
    claims: Vec<Claim>,
    trail: Vec<(Wire, Claim)>,
    /// Counts only while the wire's claim agrees.
    wires: FxHashMap<SignalId, Wire>,
    moves: Vec<Move>,
}

fn is_within(inner: &Range<usize>, outer: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// The moves that fill the layout, if the leftovers fit it.
pub fn fit<'a>(left: &Leftovers<'a>, layout: &mut Layout<'a>) -> Option<Vec<Move>> {
    let (watched, queue) = (std::mem::take(&mut layout.watched), layout.queue.clone());
    let mut fitter = Fitter::new(left, layout, false);
    let fits = fitter.parts(&left.watched, &watched) && fitter.row(&left.queue, &queue);
    let moves = fits.then(|| fitter.finish(left));
    layout.watched = watched;
    moves
}

/// A layout that is made for the leftovers, and the moves that fill it.
pub fn lay_out<'a>(left: &Leftovers<'a>) -> (Layout<'a>, Vec<Move>) {
    let mut layout = Layout::default();
    layout.registers = left.registers.iter().map(|_| layout.new_slot()).collect();
    let mut fitter = Fitter::new(left, &mut layout, true);
    fitter.layout.watched = left.watched.iter().map(|part| fitter.new_shape(part)).collect();
    fitter.layout.queue = fitter.new_row(&left.queue);
    let moves = fitter.finish(left);
    (layout, moves)
}

impl<'f, 'a> Fitter<'f, 'a> {
    fn new(left: &'f Leftovers, layout: &'f mut Layout<'a>, grows: bool) -> Self {
        let claims = vec![Claim::Free; layout.wires.len()];
        Fitter {
            layout,
            extents: &left.extents,
            grows,
            claims,
            trail: Vec::new(),
            wires: FxHashMap::default(),
            moves: Vec::new(),
        }
    }

    fn finish(mut self, left: &Leftovers) -> Vec<Move> {
        for (slot, (value, status)) in self.layout.registers.iter().zip(&left.registers) {
            self.moves.push(Move::Set(*slot, (value.clone(), varying(status))));
        }
        self.release(0, &(0..usize::MAX));
        self.moves
    }

    fn claim(&mut self, wire: Wire, claim: Claim) {
        self.trail.push((wire, std::mem::replace(&mut self.claims[wire], claim)));
    }

    /// Connects the signals that have been fitted since the mark and occur only within the extent.
    fn release(&mut self, mark: usize, extent: &Range<usize>) {
        for index in mark..self.trail.len() {
            let wire = self.trail[index].0;
            if let Claim::Taken(signal, own) = &self.claims[wire]
                && is_within(own, extent)
            {
                self.moves.extend(signal.map(|signal| Move::Connect(wire, signal)));
                self.claim(wire, Claim::Shared(extent.clone()));
            }
        }
    }

    /// Leaves no trace if it fails. Nothing grows in it.
    fn attempt(&mut self, fit: impl FnOnce(&mut Self) -> bool) -> bool {
        let (marks, grows) = ((self.trail.len(), self.moves.len()), std::mem::take(&mut self.grows));
        let fits = fit(self);
        self.grows = grows;
        if !fits {
            self.trail.drain(marks.0..).rev().for_each(|(wire, old)| self.claims[wire] = old);
            self.moves.truncate(marks.1);
        }
        fits
    }

    fn row(&mut self, queue: &[Left<'a>], places: &[PlaceId]) -> bool {
        let mut unplaced = queue;
        for (index, place) in places.iter().enumerate().rev() {
            if unplaced.len() > index + 1 {
                return false;
            }
            match unplaced.split_last() {
                Some((last, others)) if self.attempt(|own| own.place(std::slice::from_ref(last), *place)) => {
                    unplaced = others
                }
                _ => self.moves.push(Move::Select(*place, 0)),
            }
        }
        unplaced.is_empty()
    }

    fn new_row(&mut self, queue: &[Left<'a>]) -> Vec<PlaceId> {
        let new_place = |left| {
            let (selector, id) = (self.layout.new_slot(), self.layout.places.len());
            self.layout.places.push(Place { selector, occupants: Vec::new(), may_be_empty: false, ends: [None; 2] });
            self.place(std::slice::from_ref(left), id);
            id
        };
        let mut places: Vec<PlaceId> = queue.iter().rev().map(new_place).collect();
        places.reverse();
        places
    }

    /// Puts a whole queue in one place.
    fn place(&mut self, queue: &[Left<'a>], place: PlaceId) -> bool {
        if let [Left::Choice { selector, cases, extent }] = queue {
            return self.choice(selector, cases, extent, place);
        }
        let mut number = 0;
        if !queue.is_empty() {
            let occupants = self.layout.places[place].occupants.clone();
            number = match occupants.iter().position(|occupant| self.attempt(|own| own.occupy(queue, occupant))) {
                Some(index) => index + 1,
                None if !self.grows => return false,
                None => {
                    let occupant = if let [Left::Task(task)] = queue {
                        self.new_task(task, place)
                    } else {
                        Occupant::Row(self.new_row(queue))
                    };
                    self.layout.places[place].occupants.push(Rc::new(occupant));
                    occupants.len() + 1
                }
            };
        }
        self.moves.push(Move::Select(place, number));
        true
    }

    fn choice(
        &mut self,
        selector: &Term,
        cases: &[(i64, Vec<Left<'a>>)],
        extent: &Range<usize>,
        place: PlaceId,
    ) -> bool {
        let (first, mut switch) = (self.trail.len(), Vec::new());
        for (number, queue) in cases {
            let marks = (self.trail.len(), self.moves.len());
            if !self.place(queue, place) {
                return false;
            }
            self.release(marks.0, extent);
            switch.push((*number, self.moves.split_off(marks.1)));
        }
        for index in first..self.trail.len() {
            let wire = self.trail[index].0;
            if matches!(&self.claims[wire], Claim::Shared(own) if own == extent) {
                self.claim(wire, Claim::Taken(None, extent.clone()));
            }
        }
        self.moves.push(Move::Switch(selector.clone(), switch));
        true
    }

    fn occupy(&mut self, queue: &[Left<'a>], occupant: &Occupant<'a>) -> bool {
        match (queue, occupant) {
            (_, Occupant::Row(places)) => self.row(queue, places),
            ([Left::Task(task)], Occupant::Task { goal, frame, piece, .. }) if std::ptr::eq(task.goal, *goal) => {
                let frames_fit = task.frame.len() == frame.len()
                    && task.frame.iter().zip(frame).all(|((_, part), (_, shape))| self.part(part, shape));
                match (&task.piece, piece) {
                    (Some((end, pending)), Some((slot, places))) => {
                        self.moves.push(Move::Set(*slot, end.clone()));
                        frames_fit && self.row(pending, places)
                    }
                    (own, other) => frames_fit && own.is_none() && other.is_none(),
                }
            }
            _ => false,
        }
    }

    fn new_task(&mut self, task: &Pending<'a>, place: PlaceId) -> Occupant<'a> {
        let frame = task.frame.iter().map(|(var, part)| (*var, self.new_shape(part))).collect();
        let piece = task.piece.as_ref().map(|(end, pending)| (self.end_in(place, end), self.new_row(pending)));
        Occupant::Task { goal: task.goal, span: task.span, frame, piece }
    }

    fn wire_of(&self, signal: SignalId) -> Option<Wire> {
        self.wires
            .get(&signal)
            .copied()
            .filter(|wire| matches!(self.claims[*wire], Claim::Taken(Some(own), _) if own == signal))
    }

    fn parts(&mut self, parts: &[Part], shapes: &[Shape]) -> bool {
        parts.len() == shapes.len() && parts.iter().zip(shapes).all(|(part, shape)| self.part(part, shape))
    }

    fn part(&mut self, part: &Part, shape: &Shape) -> bool {
        match (part, shape) {
            (Part::Constant(value), Shape::Constant(slot)) => self.moves.push(Move::Set(*slot, value.clone())),
            (Part::Structure(name, parts), Shape::Structure(own, shapes)) => {
                return name == own && self.parts(parts, shapes);
            }
            (Part::Signal(signal, cells), Shape::Signal(wire)) => {
                let extent = self.extents[signal].clone();
                match (self.wire_of(*signal), &self.claims[*wire]) {
                    (Some(own), _) if own == *wire => {}
                    (None, Claim::Free) => self.take(*wire, *signal),
                    (None, Claim::Shared(choice)) if is_within(&extent, choice) => self.take(*wire, *signal),
                    _ => return false,
                }
                self.moves.push(Move::Note(*wire, cells.iter().map(varying).collect()));
            }
            _ => return false,
        }
        true
    }

    fn take(&mut self, wire: Wire, signal: SignalId) {
        self.wires.insert(signal, wire);
        self.claim(wire, Claim::Taken(Some(signal), self.extents[&signal].clone()));
    }

    fn end_in(&mut self, place: PlaceId, end: &Held) -> Slot {
        let kind = usize::from(end.1 == Fact::Unknown);
        let slot = self.layout.places[place].ends[kind].unwrap_or_else(|| self.layout.new_slot());
        self.layout.places[place].ends[kind] = Some(slot);
        self.moves.push(Move::Set(slot, end.clone()));
        slot
    }

    fn new_constant(&mut self, value: &Held) -> Slot {
        let slot = self.layout.new_slot();
        self.moves.push(Move::Set(slot, value.clone()));
        slot
    }

    fn new_shape(&mut self, part: &Part) -> Shape {
        match part {
            Part::Constant(value) => Shape::Constant(self.new_constant(value)),
            Part::Structure(name, parts) => {
                Shape::Structure(*name, parts.iter().map(|part| self.new_shape(part)).collect())
            }
            Part::Signal(signal, _) => {
                let shape = Shape::Signal(self.wire_of(*signal).unwrap_or_else(|| {
                    self.layout.wires.push(None);
                    self.claims.push(Claim::Free);
                    self.claims.len() - 1
                }));
                self.part(part, &shape);
                shape
            }
        }
    }
}

/// The first value of what is meant to change says nothing of the later ones.
fn varying(status: &Fact) -> Fact {
    if let Fact::Is(_) = status { Fact::Bound } else { status.clone() }
}
