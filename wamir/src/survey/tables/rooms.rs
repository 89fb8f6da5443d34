//! Room that an earlier goal has made, or has seen to be there, for a new clause.

use crate::ir::Positions;
use tllp_frontend::Term;
use tllp_frontend::core::PredKey;

#[derive(Clone, PartialEq)]
pub struct Room {
    pub pred: PredKey,
    /// The arguments that the goal has given, with their positions.
    pub given: Vec<(usize, Term)>,
    /// Whether it has removed one clause, which frees each part of a key. Otherwise no clause matches those arguments together.
    pub is_freed: bool,
}

impl Room {
    /// Whether a predicate that has one clause at most now has none.
    pub fn suits_only_clause(&self) -> bool {
        self.is_freed || self.given.is_empty()
    }

    /// The key that is free for a clause with these arguments.
    pub fn key_for(&self, args: &[Term]) -> Option<Positions> {
        let same = self.given.iter().filter(|(position, term)| args[*position] == *term);
        let key: Positions = same.map(|(position, _)| *position).collect();
        Some(key).filter(|key| key.count() > 0 && (self.is_freed || key.count() == self.given.len()))
    }

    /// The room that there is after either of two branches.
    pub fn meet(&self, other: &Room) -> Option<Room> {
        let given: Vec<_> = self.given.iter().filter(|arg| other.given.contains(arg)).cloned().collect();
        let holds = |room: &Room| room.is_freed || room.given.len() == given.len();
        let is_freed = self.is_freed && other.is_freed;
        (self.pred == other.pred && holds(self) && holds(other)).then_some(Room { pred: self.pred, given, is_freed })
    }

    /// The same in the words of a clause with this head, which is entered with these arguments.
    pub fn passed(&self, args: &[Term], head: &[Term]) -> Option<Room> {
        let (mut pending, mut pairs) = (Vec::from_iter(args.iter().zip(head)), Vec::new());
        while let Some(pair) = pending.pop() {
            pairs.push(pair);
            if let (Some((name, left)), Some((other, right))) = (pair.0.callable(), pair.1.callable())
                && (name, left.len()) == (other, right.len())
                && !pair.0.is_ground()
            {
                pending.extend(left.iter().zip(right));
            }
        }
        let known = |term: &Term| pairs.iter().find(|(own, _)| *own == term).map(|(_, theirs)| (*theirs).clone());
        let translated = |term: &Term| {
            let is_known = term.variables().all(|var| known(&Term::Var(var)).is_some());
            known(term)
                .or_else(|| is_known.then(|| term.substitute(&mut |var| known(&Term::Var(var)).unwrap_or(Term::NIL))))
        };
        let given: Vec<_> =
            self.given.iter().filter_map(|(position, term)| Some((*position, translated(term)?))).collect();
        (self.is_freed || given.len() == self.given.len()).then_some(Room { given, ..*self })
    }
}
