//! What the program's goals do to each dynamic predicate. Goals that are built at run time are not seen here.

use super::modes::Modes;
use super::rooms::Room;
use super::walk::Seen;
use crate::ir::Positions;
use crate::survey::Survey;
use crate::survey::goal::{Clause, DefId, Goal, Target};
use crate::survey::primitive::Primitive;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_abi::table::WIDEST_ROW;
use tllp_frontend::core::PredKey;
use tllp_frontend::properties::{Access, Use};
use tllp_frontend::{Atom, Term};

/// Room for a key is followed through this many calls, and into a definition with this many clauses.
const DEEPEST_CALL: usize = 3;
const MOST_CLAUSES: usize = 16;

/// An `assert`.
pub struct Addition {
    pub head: Term,
    pub at_front: bool,
    /// Whether it adds a rule, or a fact with an unbound argument.
    pub is_misfit: bool,
    /// The arguments that have an unbound variable.
    pub open: Positions,
    /// The keys that are free for it.
    pub keys: Vec<Positions>,
    /// Whether it follows the removal of a clause, or a goal that leaves or finds none.
    pub replaces: bool,
    pub finds_none: bool,
    /// Whether nothing shows that it runs more than once, or after another.
    pub may_be_first: bool,
}

/// A call, a `retract/1` or a `retractall/1`.
pub struct Search {
    pub access: Access,
    /// The arguments that seem to be ground.
    pub given: Positions,
    /// Whether every clause matches.
    pub is_open: bool,
    /// Whether a cut takes its first answer.
    pub is_committed: bool,
}

#[derive(Default)]
pub struct Usage {
    pub additions: Vec<Addition>,
    pub searches: Vec<Search>,
    /// The keys that a caller has made free for an addition.
    pub callers_keys: Vec<Positions>,
}

/// What holds at a point of a clause.
#[derive(Clone, Default)]
struct Path {
    seen: Seen,
    rooms: Vec<Room>,
    added: Vec<PredKey>,
    /// Whether backtracking may come here again and again.
    repeats: bool,
}

impl Path {
    fn join(&mut self, other: Path) {
        let mut rooms = Vec::new();
        for room in self.rooms.iter().flat_map(|room| other.rooms.iter().filter_map(|theirs| room.meet(theirs))) {
            rooms.extend((!rooms.contains(&room)).then_some(room));
        }
        self.rooms = rooms;
        self.seen.join(other.seen);
        let added: Vec<PredKey> = other.added.into_iter().filter(|pred| !self.added.contains(pred)).collect();
        self.added.extend(added);
    }
}

/// What comes after a goal.
#[derive(Clone, Copy, Default)]
struct Ending {
    is_committed: bool,
    /// Failure, which drives a loop.
    fails: bool,
}

struct Observer<'s, 'a> {
    survey: &'s Survey<'a>,
    modes: Modes,
    usages: FxHashMap<PredKey, Usage>,
    /// The variables in the head of the clause that is being observed at depth 0.
    head: Seen,
    /// How many calls have been followed to get here. Only the keys are noted then.
    depth: usize,
    followed: FxHashSet<(DefId, PredKey, Positions)>,
}

fn ends_in_failure(goals: &[Goal]) -> bool {
    matches!(goals.last(), Some(Goal::Fail))
}

/// The room that there is once the goal has removed a clause, or else has failed.
fn room_of(found: &Use, seen: &Seen, is_freed: bool) -> Option<Room> {
    let given = found.args().iter().cloned().enumerate().filter(|(_, arg)| !seen.has_new_variable(arg));
    let room = Room { pred: found.key, given: given.collect(), is_freed };
    (is_freed || !room.given.is_empty() || seen.are_open(found.args())).then_some(room)
}

impl Observer<'_, '_> {
    fn use_in(&self, goal: &Goal) -> Option<Use> {
        let Goal::Call(target, args, _) = goal else { return None };
        self.survey.use_in(*target, args).filter(|found| found.args().len() <= WIDEST_ROW)
    }

    /// The room that there is if the first goal, after the checks of its arguments, has failed. And the goals after that one.
    fn room_without<'g>(&self, goals: &'g [Goal], seen: &Seen) -> Option<(Room, &'g [Goal])> {
        let first = goals.iter().position(|goal| !self.survey.is_check(goal))?;
        let found =
            self.use_in(&goals[first]).filter(|found| matches!(found.access, Access::Call | Access::Retract))?;
        Some((room_of(&found, seen, false)?, &goals[first + 1..]))
    }

    /// The room that a clause or a branch leaves for the later ones.
    fn room_after(&self, goals: &[Goal], seen: &Seen) -> Option<Room> {
        let (room, rest) = self.room_without(goals, seen)?;
        let removes_all = self.use_in(&goals[0]).is_some_and(|found| found.access == Access::Retract);
        (matches!(rest, [Goal::Cut, ..]) || removes_all && matches!(rest, [Goal::Fail])).then_some(room)
    }

    /// `entering` gives the rooms that a clause starts with.
    fn definition(&mut self, id: DefId, entering: impl Fn(&Clause) -> Vec<Room>) {
        let survey = self.survey;
        let mut left: Vec<(Room, &[Term])> = Vec::new();
        for clause in &survey.definitions[id.0].clauses {
            let inherited = left.iter().filter_map(|(room, head)| room.passed(head, &clause.args));
            let rooms = inherited.chain(entering(clause)).collect();
            if self.depth == 0 {
                self.head = Seen::default();
                self.head.note(&clause.args);
            }
            let repeats = self.modes.has_several_calls(id);
            let mut path = Path { seen: self.modes.given(id, clause), rooms, added: Vec::new(), repeats };
            let room = self.room_after(&clause.goals, &path.seen).filter(|_| left.len() < MOST_CLAUSES);
            left.extend(room.map(|room| (room, &clause.args[..])));
            self.goals(&clause.goals, Ending::default(), &mut path);
        }
    }

    fn goals(&mut self, goals: &[Goal], ending: Ending, path: &mut Path) {
        let (fails, repeats) = (ending.fails || ends_in_failure(goals), path.repeats);
        if fails && !ending.fails {
            // One removal before a loop does not make room for each of its rounds.
            path.rooms.iter_mut().for_each(|room| room.is_freed = false);
        }
        for (position, goal) in goals.iter().enumerate() {
            let is_committed = goals.get(position + 1).map_or(ending.is_committed, |next| matches!(next, Goal::Cut));
            self.goal(goal, Ending { is_committed, fails }, path);
        }
        if fails && !ending.fails {
            path.repeats = repeats;
        }
    }

    fn goal(&mut self, goal: &Goal, ending: Ending, path: &mut Path) {
        if ending.fails && !ending.is_committed && matches!(goal, Goal::Call(..) | Goal::Or(_)) && !goal.is_simple() {
            let is_generator = matches!(goal, Goal::Or(_) | Goal::Call(Target::Primitive(Primitive::Count), ..));
            path.rooms.iter_mut().for_each(|room| room.is_freed &= !is_generator);
            path.rooms.retain(|room| room.is_freed || !room.given.is_empty());
            path.repeats = true;
        }
        match goal {
            Goal::Call(target, args, _) => {
                if let Some(found) = self.use_in(goal) {
                    self.note(&found, ending.is_committed, path);
                } else if let Target::Static(callee) = target {
                    path.rooms.iter().for_each(|room| self.follow(*callee, args, room));
                }
                path.seen.note(args);
            }
            Goal::And(goals) => self.goals(goals, ending, path),
            Goal::If(parts) => self.condition(parts, ending, path),
            Goal::Or(branches) => {
                let (mut before, mut after) = (path.clone(), None::<Path>);
                for branch in branches {
                    let mut own = before.clone();
                    before.rooms.extend(self.room_after(branch.conjuncts(), &own.seen));
                    self.goal(branch, ending, &mut own);
                    match &mut after {
                        _ if ends_in_failure(branch.conjuncts()) => {}
                        Some(after) => after.join(own),
                        None => after = Some(own),
                    }
                }
                *path = after.unwrap_or(before);
            }
            _ => {
                if let Goal::Assume(additions, _) = goal {
                    path.seen.note_additions(additions);
                }
                let is_committed = ending.is_committed && matches!(goal, Goal::Opaque(_));
                goal.parts().iter().for_each(|part| self.goal(part, Ending { is_committed, ..ending }, path));
            }
        }
    }

    fn condition(&mut self, [condition, then, otherwise]: &[Goal; 3], ending: Ending, path: &mut Path) {
        let mut other = path.clone();
        let absent = self.room_without(condition.conjuncts(), &path.seen);
        other.rooms.extend(absent.filter(|(_, rest)| rest.is_empty()).map(|(room, _)| room));
        // `forall/2` is a negation that ends in another.
        let is_negation = |goal: &Goal| matches!(goal, Goal::If(parts) if matches!(parts[1], Goal::Fail));
        let fails = matches!(then, Goal::Fail) && condition.conjuncts().last().is_some_and(is_negation);
        if fails {
            path.rooms.iter_mut().for_each(|room| room.is_freed = false);
        }
        self.goal(condition, Ending { is_committed: true, fails }, path);
        self.goal(then, ending, path);
        self.goal(otherwise, ending, &mut other);
        if ends_in_failure(then.conjuncts()) {
            *path = other;
        } else if !ends_in_failure(otherwise.conjuncts()) {
            path.join(other);
        }
    }

    /// Looks for the addition that a callee makes in this room.
    fn follow(&mut self, callee: DefId, args: &[Term], room: &Room) {
        let clauses = &self.survey.definitions[callee.0].clauses;
        let passed = |clause: &Clause| room.passed(args, &clause.args).filter(|room| !room.given.is_empty());
        if self.depth < DEEPEST_CALL
            && clauses.len() <= MOST_CLAUSES
            && let Some(first) = clauses.iter().find_map(passed)
            && self.followed.insert((callee, room.pred, first.given.iter().map(|(position, _)| *position).collect()))
        {
            self.depth += 1;
            self.definition(callee, |clause| Vec::from_iter(passed(clause)));
            self.depth -= 1;
        }
    }

    fn note(&mut self, found: &Use, is_committed: bool, path: &mut Path) {
        let (args, access, usage) = (found.args(), found.access, self.usages.entry(found.key).or_default());
        let Access::Assert { at_front } = access else {
            let given = (0..args.len()).filter(|position| !path.seen.has_new_variable(&args[*position])).collect();
            let search = Search { access, given, is_open: path.seen.are_open(args), is_committed };
            usage.searches.extend((self.depth == 0).then_some(search));
            if access != Access::Call {
                path.rooms.extend(room_of(found, &path.seen, access == Access::Retract));
            }
            return;
        };
        let own: Vec<Room> = path.rooms.iter().filter(|room| room.pred == found.key).cloned().collect();
        let keys: Vec<Positions> = own.iter().filter_map(|room| room.key_for(args)).collect();
        // A key that this clause does not take is still free, though the predicate is no longer empty.
        path.rooms.retain(|room| room.pred != found.key || !room.given.is_empty() && room.key_for(args).is_none());
        path.rooms.iter_mut().filter(|room| room.pred == found.key).for_each(|room| room.is_freed = false);
        if self.depth > 0 {
            return usage.callers_keys.extend(keys);
        }
        // A result may have got its value through another of the head's variables.
        let is_unbound = |var| path.seen.is_new(var) && self.head.is_new(var);
        let open: Positions = (0..args.len()).filter(|position| args[*position].variables().any(is_unbound)).collect();
        usage.additions.push(Addition {
            head: found.head.clone(),
            at_front,
            is_misfit: found.has_body() || open.iter().any(|position| matches!(args[position], Term::Var(_))),
            open,
            keys,
            replaces: own.iter().any(Room::suits_only_clause),
            finds_none: own.iter().any(|room| !room.is_freed && room.given.is_empty()),
            may_be_first: !path.repeats && !path.added.contains(&found.key),
        });
        path.added.extend((!path.added.contains(&found.key)).then_some(found.key));
    }
}

impl Survey<'_> {
    pub(super) fn usages(&self) -> FxHashMap<PredKey, Usage> {
        let (mut ids, mut has_uses) = (Vec::new(), false);
        let copies: FxHashSet<&DefId> = self.specialised.values().collect();
        for (definition, id) in self.definitions.iter().zip((0..).map(DefId)) {
            if definition.key.module != Atom::SYSTEM || copies.contains(&id) {
                ids.push(id);
                for goal in definition.clauses.iter().flat_map(|clause| &clause.goals) {
                    goal.for_each_call(&mut |target, args| has_uses = has_uses || self.use_in(target, args).is_some());
                }
            }
        }
        if !has_uses {
            return FxHashMap::default();
        }
        let (usages, head, followed) = Default::default();
        let mut observer = Observer { survey: self, modes: Modes::of(self), usages, head, depth: 0, followed };
        ids.into_iter().for_each(|id| observer.definition(id, |_| Vec::new()));
        observer.usages
    }
}
