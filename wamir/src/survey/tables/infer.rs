//! Finds the undeclared predicates that the program keeps to one clause, or to one clause a key, and those that are only ever
//! read at one end.
//!
//! None of this is proved. The code for such a predicate therefore starts with a test of whether the general database has had
//! to take over.

use super::usage::{Addition, Search, Usage};
use crate::ir::{Layout, Positions, TablePlan};
use rustc_hash::FxHashSet;
use tllp_frontend::Term;
use tllp_frontend::core::{Predicate, SourceClause};
use tllp_frontend::properties::{Access, may_unify};

/// A table is filled when the program starts, so a large predicate would delay that.
const MOST_INITIAL_CLAUSES: usize = 1000;

pub const MISFITS: &str = "its clauses are rules or have an unbound argument";
const UNLESS_REPEATED: &str = "the general database takes over if a key repeats";

/// `argument 1`, or `arguments 1, 2 and 4`.
pub fn arguments(positions: Positions) -> String {
    let numbers: Vec<String> = positions.iter().map(|position| (position + 1).to_string()).collect();
    match numbers.split_last() {
        Some((last, others @ [_, ..])) => format!("arguments {} and {last}", others.join(", ")),
        _ => format!("argument {}", numbers.concat()),
    }
}

/// Whether a table with this key can hold the clause.
fn fits(clause: &SourceClause, key: Positions) -> bool {
    let fits = |(position, arg): (usize, &Term)| arg.is_ground() || !key.has(position) && !matches!(arg, Term::Var(_));
    !clause.has_body() && clause.head_args().iter().enumerate().all(fits)
}

impl Search {
    fn reads_first(&self) -> bool {
        self.is_open && self.is_committed && self.access != Access::RetractAll
    }

    /// Whether the instructions for this plan do its work.
    fn is_served_by(&self, plan: &TablePlan) -> bool {
        match plan.layout {
            _ if self.access == Access::RetractAll && self.is_open => true,
            Layout::Stack | Layout::Queue => self.reads_first(),
            Layout::Hash if self.reads_first() => true,
            _ => plan.key.within(self.given),
        }
    }
}

impl Usage {
    pub fn adds_only_misfits(&self) -> bool {
        !self.additions.is_empty() && self.additions.iter().all(|addition| addition.is_misfit)
    }

    /// Whether the source shows a clause that a table with this key cannot hold.
    fn has_misfits(&self, predicate: &Predicate, key: Positions) -> bool {
        let is_misfit = |addition: &Addition| addition.is_misfit || addition.open.iter().any(|at| key.has(at));
        self.additions.iter().any(is_misfit) || !predicate.clauses.iter().all(|clause| fits(clause, key))
    }

    /// How many searches give this key.
    pub fn searches_by(&self, key: Positions) -> usize {
        self.searches.iter().filter(|search| key.within(search.given)).count()
    }

    /// Whether the first clause is taken without its key, and all are added at the end.
    pub fn is_keyed_queue(&self) -> bool {
        let takes_first = |search: &Search| search.access == Access::Retract && search.reads_first();
        self.searches.iter().any(takes_first) && self.only_end() == Some(Layout::Queue)
    }

    pub fn searches_served_by(&self, plan: &TablePlan) -> usize {
        self.searches.iter().filter(|search| search.is_served_by(plan)).count()
    }

    pub fn has_calls_beyond(&self, plan: &TablePlan) -> bool {
        self.searches.iter().any(|search| search.access == Access::Call && !search.is_served_by(plan))
    }

    /// What the report adds to the reason for a plan, if the general database does much of the work all the same.
    pub fn caveat(&self, predicate: &Predicate, plan: &TablePlan) -> &'static str {
        let mut readers = self.searches.iter().filter(|search| search.access != Access::RetractAll).peekable();
        if self.has_misfits(predicate, plan.key) {
            "; the general database takes over while a clause is a rule, or has an unbound argument or key"
        } else if readers.peek().is_some() && !readers.any(|search| search.is_served_by(plan)) {
            "; no goal reads it in line, so repeated calls use a copy in the general database"
        } else {
            ""
        }
    }

    /// The ring that suits every addition.
    fn only_end(&self) -> Option<Layout> {
        let at_front = self.additions.first()?.at_front;
        let layout = if at_front { Layout::Stack } else { Layout::Queue };
        self.additions.iter().all(|addition| addition.at_front == at_front).then_some(layout)
    }

    /// Whether the source shows that these arguments are no key: they hold a variable, or two clauses have the same.
    fn rules_out(&self, predicate: &Predicate, key: Positions) -> bool {
        let unpaired = self.additions.iter().filter(|addition| addition.keys.is_empty() && addition.head.is_ground());
        let heads = predicate.clauses.iter().map(|clause| &clause.head).chain(unpaired.map(|addition| &addition.head));
        let rows: Vec<&[Term]> =
            heads.take(2 * MOST_INITIAL_CLAUSES).filter_map(|head| Some(head.callable()?.1)).collect();
        let clash = |left: &[Term], right: &[Term]| key.iter().all(|at| may_unify(&left[at], &right[at]));
        self.has_misfits(predicate, key)
            || (0..rows.len()).any(|row| rows[..row].iter().any(|other| clash(other, rows[row])))
    }

    /// The key that is free for most additions, and whether it is for all.
    fn freed_key(&self, predicate: &Predicate) -> Option<(Positions, bool)> {
        let keys: Vec<Positions> =
            self.additions.iter().flat_map(|addition| &addition.keys).chain(&self.callers_keys).copied().collect();
        let is_free = |key: Positions, addition: &Addition| addition.keys.iter().any(|own| key.within(*own));
        let votes = |key: Positions| keys.iter().filter(|own| **own == key).count();
        let candidates: FxHashSet<Positions> = keys.iter().copied().collect();
        let key = candidates.into_iter().filter(|key| !self.rules_out(predicate, *key));
        let key = key.max_by_key(|key| (votes(*key), std::cmp::Reverse((key.count(), *key))))?;
        Some((key, self.additions.iter().all(|addition| is_free(key, addition))))
    }

    /// The arguments that every search gives, if each wants only one clause.
    fn tested_key(&self, predicate: &Predicate) -> Option<Positions> {
        let mut keyed = self.searches.iter().filter(|search| search.given != Positions::NONE);
        let key = keyed.clone().find(|search| search.access == Access::Call)?.given;
        let wants_one = |search: &Search| search.is_committed || search.access == Access::RetractAll;
        (keyed.all(|search| search.given == key && wants_one(search)) && !self.rules_out(predicate, key)).then_some(key)
    }

    fn cell(&self, predicate: &Predicate, has_key: bool) -> Option<String> {
        let unpaired: Vec<&Addition> = self.additions.iter().filter(|addition| !addition.replaces).collect();
        let starts = predicate.clauses.len() + unpaired.len();
        let is_start = |addition: &&Addition| addition.may_be_first && addition.head.is_ground();
        // Goals that are built must be what fills it, and they need not stop at one clause.
        let is_filled_unseen = has_key && starts == 0 && !self.additions.iter().any(|addition| addition.finds_none);
        let fits = unpaired.iter().all(is_start) && unpaired.len() < self.additions.len() && starts <= 1;
        let which = if unpaired.is_empty() { "every assert" } else { "every assert but the first" };
        (fits && !is_filled_unseen).then(|| format!("{which} follows the removal or absence of its only clause"))
    }

    fn ring(&self) -> Option<(Layout, &'static str)> {
        let stays_at_front =
            |search: &Search| search.reads_first() || search.is_open && search.access == Access::RetractAll;
        let takes_first = self.searches.iter().any(|search| search.access == Access::Retract);
        match self.only_end().filter(|_| takes_first && self.searches.iter().all(stays_at_front))? {
            Layout::Stack => Some((Layout::Stack, "it is added to and read only at the front")),
            layout => Some((layout, "it is added to at the end and read only at the front")),
        }
    }

    /// The layout, its key and the reason; or else the reason for none.
    pub fn layout(&self, predicate: &Predicate) -> Result<(Layout, Positions, String), String> {
        if self.additions.is_empty() {
            return Err("no assert that the program can reach names it".to_owned());
        }
        if predicate.clauses.len() > MOST_INITIAL_CLAUSES {
            return Err("it starts with many clauses".to_owned());
        }
        if self.has_misfits(predicate, Positions::NONE) {
            return Err(MISFITS.to_owned());
        }
        let freed = self.freed_key(predicate);
        if let Some(reason) = self.cell(predicate, freed.is_some()) {
            Ok((Layout::Cell, Positions::NONE, reason))
        } else if let Some((key, is_always_free)) = freed {
            let follows = format!("follows the removal or absence of the same {}", arguments(key));
            let reason = if is_always_free {
                format!("every assert {follows}")
            } else {
                format!("an assert {follows}; {UNLESS_REPEATED}")
            };
            Ok((Layout::Hash, key, reason))
        } else if let Some((layout, reason)) = self.ring() {
            Ok((layout, Positions::NONE, reason.to_owned()))
        } else if let Some(key) = self.tested_key(predicate) {
            Ok((Layout::Hash, key, format!("its calls look for one clause by {}; {UNLESS_REPEATED}", arguments(key))))
        } else if let Some(layout) = self.only_end().filter(|_| predicate.declaration.is_some()) {
            // The runtime's checks would make each addition slower than an undeclared one.
            Ok((layout, Positions::NONE, "it is declared, and is added to at one end".to_owned()))
        } else {
            Err("nothing limits its clauses to one, to one a key, or to a stack or a queue".to_owned())
        }
    }
}
