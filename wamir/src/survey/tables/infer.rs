//! Finds the undeclared predicates that every `assert` in the program keeps to one clause, or to one clause a key,
//! and those that are only ever read at one end.
//!
//! Goals that are built at run time are not seen here. The code for such a predicate therefore starts with a test of
//! whether the general database has had to take over.

use super::declared::{immediate_row, reason_for_none};
use super::walk::Seen;
use crate::ir::{Key, Kinds, Layout};
use crate::survey::Survey;
use crate::survey::goal::Goal;
use rustc_hash::FxHashMap;
use tllp_frontend::core::{PredKey, Predicate};
use tllp_frontend::properties::{Access, Use};
use tllp_frontend::{Atom, Term};

/// A table is filled when the program starts, so a large predicate would delay that.
const MOST_INITIAL_CLAUSES: usize = 1000;

/// Room that an earlier goal has made, or has seen to be there, for a new clause.
#[derive(Clone, PartialEq)]
enum Room {
    OnlyClause,
    Key(usize, Term),
}

type Rooms = Vec<(PredKey, Room)>;

/// What the program's goals do to one predicate.
#[derive(Default)]
struct Usage {
    /// For each `assert`, the room that there is for its clause.
    additions: Vec<Vec<Room>>,
    ends: [bool; 2],
    /// The additions that have no room made for them, but are fully written out.
    initialisations: usize,
    adds_structures: bool,
    takes_first: bool,
    looks_past_first: bool,
}

struct Observer<'s, 'a> {
    survey: &'s Survey<'a>,
    seen: Seen,
    usages: FxHashMap<PredKey, Usage>,
}

impl Observer<'_, '_> {
    /// The room that there is if no clause matches the head.
    fn room_if_absent(&self, found: &Use) -> Rooms {
        let args = found.args();
        let mut given = (0..args.len()).filter(|position| !self.seen.is_open(args, *position));
        match (given.next(), given.next()) {
            (None, _) => vec![(found.key, Room::OnlyClause)],
            (Some(position), None) => vec![(found.key, Room::Key(position, args[position].clone()))],
            _ => Vec::new(),
        }
    }

    fn goals(&mut self, goals: &[Goal], committed: bool, rooms: &mut Rooms) {
        for (position, goal) in goals.iter().enumerate() {
            self.goal(goal, goals.get(position + 1).map_or(committed, |next| matches!(next, Goal::Cut)), rooms);
        }
    }

    fn goal(&mut self, goal: &Goal, committed: bool, rooms: &mut Rooms) {
        match goal {
            Goal::Call(target, args, _) => {
                self.survey.use_in(*target, args).into_iter().for_each(|found| self.note(&found, committed, rooms));
                self.seen.note(args);
            }
            Goal::And(goals) => self.goals(goals, committed, rooms),
            Goal::If(parts) => {
                let mut otherwise = rooms.clone();
                if let Some(Goal::Call(target, args, _)) = parts[0].conjuncts().last()
                    && parts[0].conjuncts().len() == 1 + self.checks_in(&parts[0])
                    && let Some(found) = self.survey.use_in(*target, args)
                    && matches!(found.access, Access::Call | Access::Retract)
                {
                    otherwise.extend(self.room_if_absent(&found));
                }
                self.goal(&parts[0], true, rooms);
                self.goal(&parts[1], committed, rooms);
                self.goal(&parts[2], committed, &mut otherwise);
                match &parts[1..] {
                    [Goal::Fail, _] => *rooms = otherwise,
                    [_, Goal::Fail] => {}
                    _ => rooms.retain(|room| otherwise.contains(room)),
                }
            }
            _ => {
                if let Goal::Assume(additions, _) = goal {
                    self.seen.note_additions(additions);
                }
                let before = rooms.clone();
                for part in goal.parts() {
                    let mut after = before.clone();
                    self.goal(part, committed && matches!(goal, Goal::Or(_) | Goal::Opaque(_)), &mut after);
                    rooms.retain(|room| after.contains(room));
                }
            }
        }
    }

    /// How many goals of the condition only check the arguments of its last call.
    fn checks_in(&self, condition: &Goal) -> usize {
        condition.conjuncts().iter().filter(|goal| self.survey.is_check(goal)).count()
    }

    fn note(&mut self, found: &Use, committed: bool, rooms: &mut Rooms) {
        let args = found.args();
        if found.access == Access::RetractAll {
            rooms.extend(self.room_if_absent(found));
        } else if found.access == Access::Retract {
            let given = (0..args.len()).filter(|position| !self.seen.is_open(args, *position));
            let keys = given.map(|position| Room::Key(position, args[position].clone()));
            rooms.extend(keys.chain([Room::OnlyClause]).map(|room| (found.key, room)));
        }
        let usage = self.usages.entry(found.key).or_default();
        match found.access {
            Access::Assert { at_front } => {
                let fits = |room: &Room| !matches!(room, Room::Key(position, key) if args[*position] != *key);
                let own = rooms.extract_if(.., |(key, room)| *key == found.key && fits(room));
                let own: Vec<Room> = own.map(|(_, room)| room).collect();
                usage.initialisations += usize::from(own.is_empty() && found.head.is_ground());
                usage.additions.push(own);
                usage.ends[usize::from(at_front)] = true;
                usage.adds_structures |= found.has_body() || !args.iter().all(may_be_immediate);
            }
            Access::Call | Access::Retract => {
                usage.takes_first |= found.access == Access::Retract;
                usage.looks_past_first |= !(committed && self.seen.are_open(args));
            }
            Access::RetractAll => usage.looks_past_first |= !self.seen.are_open(args),
        }
    }
}

pub fn may_be_immediate(term: &Term) -> bool {
    matches!(term, Term::Var(_)) || Key::of(term).is_some_and(|key| key.kinds().within(Kinds::IMMEDIATE))
}

impl Usage {
    /// The layout with its key, or else nothing; and the reason.
    fn layout(&self, predicate: &Predicate) -> (Option<(Layout, usize)>, String) {
        let refused = |reason: &str| (None, reason.to_owned());
        if self.additions.is_empty() {
            return refused("no assert that the program can reach names it");
        }
        if predicate.clauses.len() > MOST_INITIAL_CLAUSES {
            return refused("it starts with many clauses");
        }
        let rows: Option<Vec<_>> = predicate.clauses.iter().map(immediate_row).collect();
        let Some(rows) = rows.filter(|_| !self.adds_structures) else {
            return refused("its clauses hold more than atoms and small integers");
        };
        let unpaired = self.additions.iter().filter(|rooms| !rooms.contains(&Room::OnlyClause)).count();
        if unpaired == self.initialisations && unpaired < self.additions.len() && rows.len() + unpaired <= 1 {
            let which = if unpaired == 0 { "every assert" } else { "every assert but the first" };
            return (Some((Layout::Cell, 0)), format!("{which} follows the removal or absence of its only clause"));
        }
        let is_key = |position: &usize| {
            let frees_key = |room: &Room| matches!(room, Room::Key(at, _) if at == position);
            let repeats = |row: usize| rows[..row].iter().any(|other| other[*position] == rows[row][*position]);
            self.additions.iter().all(|rooms| rooms.iter().any(frees_key)) && !(0..rows.len()).any(repeats)
        };
        if let Some(key) = (0..predicate.key.arity as usize).find(is_key) {
            let reason = format!("every assert follows the removal or absence of the same argument {}", key + 1);
            return (Some((Layout::Hash, key)), reason);
        }
        match self.ends {
            _ if self.looks_past_first || !self.takes_first => {}
            [false, true] => return (Some((Layout::Stack, 0)), "it is added to and read only at the front".to_owned()),
            [true, false] => {
                return (Some((Layout::Queue, 0)), "it is added to at the end and read only at the front".to_owned());
            }
            _ => {}
        }
        refused("nothing limits its clauses to one, to one a key, or to a stack or a queue")
    }
}

impl Survey<'_> {
    pub(super) fn infer_tables(&mut self) {
        let mut observer = Observer { survey: self, seen: Seen::default(), usages: FxHashMap::default() };
        let own = self.definitions.iter().filter(|definition| definition.key.module != Atom::SYSTEM);
        let copies = self.specialised.values().map(|id| &self.definitions[id.0]);
        let copies = copies.filter(|definition| definition.key.module == Atom::SYSTEM);
        for clause in own.chain(copies).flat_map(|definition| &definition.clauses) {
            observer.seen = Seen::default();
            observer.seen.note(&clause.args);
            observer.goals(&clause.goals, false, &mut Vec::new());
        }
        let mut usages = observer.usages;
        for predicate in self.source.program.predicates.iter().filter(|predicate| predicate.dynamic) {
            let usage = usages.remove(&predicate.key).unwrap_or_default();
            let (layout, reason) = match reason_for_none(predicate) {
                _ if self.tables.ids.contains_key(&predicate.key) => continue,
                Some(reason) => (None, reason),
                None if !self.optimise => (None, "optimisation is off".to_owned()),
                None => usage.layout(predicate),
            };
            if let Some((layout, key)) = layout {
                let plan = self.guarded_plan(predicate, layout, key);
                self.adopt(predicate.key, plan, reason);
            } else {
                self.tables.choices.push((predicate.key, None, reason));
            }
        }
        let undeclared = usages.into_iter().filter(|(key, usage)| {
            !usage.additions.is_empty() && key.module != Atom::SYSTEM && self.source.program.get(*key).is_none()
        });
        self.tables.choices.extend(undeclared.map(|(key, _)| (key, None, "it is not declared dynamic".to_owned())));
        self.tables.choices.sort_by_cached_key(|(key, ..)| key.to_string());
    }
}
