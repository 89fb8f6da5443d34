//! The representation that a declaration allows.

use super::infer::arguments;
use super::type_tests::{is_immediate, kinds_of};
use super::usage::Usage;
use crate::ir::{Key, KeyRange, Kinds, Layout, Operand, Overflow, Positions, SMALL_INTS, TablePlan};
use crate::survey::Survey;
use tllp_abi::table::{MOST_RANGES, TableShape, WIDEST_ROW, cell};
use tllp_frontend::Term;
use tllp_frontend::core::{Predicate, SourceClause};
use tllp_frontend::properties::{Argument, Declaration, Order, Type};

/// Past this many, known clauses are slower to build as code than they are worth.
const MOST_KNOWN: usize = 255;
/// The words that all bit sets and arrays may reserve.
const MOST_RESERVED: usize = 12 << 20;
/// The words that one may reserve under `priority=space`.
const MOST_RESERVED_FOR_SPACE: usize = 1 << 12;

/// The arguments of a fact, if all are small integers and atoms.
fn immediate_row(clause: &SourceClause) -> Option<Vec<Operand>> {
    let operand = |arg: &Term| match Key::of(arg)? {
        Key::Int(value) => Some(Operand::Int(value)),
        Key::Atom(name) => Some(Operand::Atom(name)),
        _ => None,
    };
    clause.head_args().iter().map(operand).collect::<Option<_>>().filter(|_| !clause.has_body())
}

/// The span of the argument's values, if they are all small integers.
fn key_range(arg: &Argument) -> Option<KeyRange> {
    let bounds = arg.types.iter().map(|ty| match ty {
        Type::Range(low, high) => Some((*low, *high)),
        Type::Integers(values) => Some((*values.first()?, *values.last()?)),
        _ => None,
    });
    let bounds: Vec<(i128, i128)> = bounds.collect::<Option<_>>()?;
    let small = |bound: i128| i64::try_from(bound).ok().filter(|bound| SMALL_INTS.contains(bound));
    let low = small(bounds.iter().map(|(low, _)| *low).min()?)?;
    let high = small(bounds.iter().map(|(_, high)| *high).max()?)?;
    Some(KeyRange { low, count: (high - low + 1) as usize })
}

fn verb(key: Positions) -> &'static str {
    if key.count() == 1 { "is" } else { "are" }
}

impl Survey<'_> {
    /// A plan whose instructions deal only with what the table holds.
    pub(super) fn guarded_plan(&mut self, predicate: &Predicate, layout: Layout, key: Positions) -> TablePlan {
        let (declaration, width) = (predicate.declaration.as_deref(), predicate.key.arity as usize);
        let declared = |position| declaration?.args.get(position).map(kinds_of);
        TablePlan {
            shape: TableShape {
                pred: self.pred_ref(predicate.key),
                layout,
                width,
                key,
                other_key: Positions::NONE,
                ranges: Default::default(),
                max: declaration.and_then(|declaration| declaration.max),
                overflow: Overflow::Guarded,
            },
            kinds: (0..width).map(|position| declared(position).unwrap_or(Kinds::NONVAR)).collect(),
            facts: Vec::new(),
            leaves_calls: false,
        }
    }

    pub(super) fn declared(&mut self, predicate: &Predicate, usage: &Usage) -> Option<(TablePlan, String)> {
        let declaration = predicate.declaration.as_deref()?;
        let mut keys: Vec<Positions> = declaration.keys.iter().map(|key| key.iter().copied().collect()).collect();
        keys.sort_by_key(|key| std::cmp::Reverse(usage.searches_by(*key)));
        let (layout, key, reason) = match (declaration.max, &keys[..], declaration.order) {
            (Some(1), ..) => (Layout::Cell, Positions::NONE, "declared max=1".to_owned()),
            (_, [key, ..], _) => (Layout::Hash, *key, format!("{} {} declared excl", arguments(*key), verb(*key))),
            (_, [], Some(Order::Stack)) => (Layout::Stack, Positions::NONE, "declared order=stack".to_owned()),
            (_, [], Some(Order::Queue)) => (Layout::Queue, Positions::NONE, "declared order=queue".to_owned()),
            (_, [], Some(Order::Bag)) => (Layout::Queue, Positions::NONE, "declared order=bag".to_owned()),
            _ => return None,
        };
        let mut plan = self.guarded_plan(predicate, layout, key);
        let detail = match (layout, keys.get(1)) {
            (Layout::Hash, None) => self.try_array(&mut plan, declaration, usage),
            (Layout::Hash, Some(other)) => {
                plan.shape.other_key = *other;
                format!(", and so {} {}", verb(*other), arguments(*other))
            }
            _ => String::new(),
        };
        // Only the search of a compound key can tell whether it is ground, and so whether one clause at most matches.
        let has_atomic_key = key.iter().all(|position| plan.kinds[position].within(Kinds::ATOMIC));
        if declaration.unit_clause && !layout.is_ring() && has_atomic_key {
            let stored = |position| declaration.args.get(position).filter(|_| declaration.stores_value_at(position));
            let never =
                layout == Layout::Cell && (0..plan.width).all(|position| stored(position).is_some_and(is_immediate));
            plan.shape.overflow = if never { Overflow::Never } else { Overflow::Handled };
            for position in plan.results().filter(|position| stored(*position).is_none()) {
                plan.kinds[position] = Kinds::ALL;
            }
        }
        Some((plan, reason + &detail))
    }

    /// Makes a hash table a bit set or an array if its key's ranges allow. Gives the rest of the reason.
    fn try_array(&mut self, plan: &mut TablePlan, declaration: &Declaration, usage: &Usage) -> String {
        let ranges = plan.key.iter().map(|position| declaration.args.get(position).and_then(key_range));
        let Some(ranges) = ranges.collect::<Option<Vec<_>>>().filter(|ranges| ranges.len() <= MOST_RANGES) else {
            return String::new();
        };
        let layout = if ranges.len() == plan.width { Layout::Bits } else { Layout::Array };
        let mut shape = TableShape { layout, ..plan.shape };
        shape.ranges[..ranges.len()].copy_from_slice(&ranges);
        let (words, within) = (shape.size() - cell::DATA, if ranges.len() == 1 { "a range" } else { "ranges" });
        if words > MOST_RESERVED - self.tables.reserved {
            return format!(", in {within} too wide for an array");
        }
        if declaration.prefers_space && words > MOST_RESERVED_FOR_SPACE {
            return format!(", in {within} too wide for priority=space");
        }
        if usage.is_keyed_queue() {
            return ", and it is read at the front too".to_owned();
        }
        self.tables.reserved += words;
        plan.shape = shape;
        let spans = ranges.iter().map(|range| format!("from {} to {}", range.low, range.low + range.count as i64 - 1));
        format!(", {}", Vec::from_iter(spans).join(" and "))
    }

    pub(super) fn numbered(&mut self, predicate: &Predicate) -> Option<(TablePlan, String)> {
        let declaration = predicate.declaration.as_deref().filter(|declaration| declaration.known)?;
        let clauses = &declaration.known_clauses;
        if reason_for_no_table(predicate).is_some()
            || !(1..=MOST_KNOWN).contains(&clauses.len())
            || clauses.iter().any(crate::survey::is_huge)
        {
            return None;
        }
        let (layout, overflow, reason) = match declaration.max {
            Some(1) => (Layout::Status, Overflow::Never, "declared max=1 and known"),
            // Without a key, a clause may be added twice.
            _ if declaration.keys.is_empty() => (Layout::Links(clauses.len()), Overflow::Guarded, "declared known"),
            _ => (Layout::Links(clauses.len()), Overflow::Never, "declared known and excl"),
        };
        let facts = (1..).zip(clauses).filter_map(|(number, clause)| Some((number, immediate_row(clause)?))).collect();
        let plan = self.guarded_plan(predicate, layout, (layout != Layout::Status).then_some(0).into_iter().collect());
        let shape = TableShape { width: 1, overflow, ..plan.shape };
        Some((TablePlan { shape, kinds: vec![Kinds::INT], facts, ..plan }, reason.to_owned()))
    }
}

/// Why no layout could hold the predicate.
fn reason_for_no_table(predicate: &Predicate) -> Option<String> {
    Some(match predicate.declaration.as_deref() {
        _ if predicate.takes_resources => "it also takes resources".to_owned(),
        _ if predicate.key.arity as usize > WIDEST_ROW => format!("it has more than {WIDEST_ROW} arguments"),
        Some(declaration)
            if declaration.max == Some(0) || declaration.known && declaration.known_clauses.is_empty() =>
        {
            "it can have no clauses".to_owned()
        }
        _ => return None,
    })
}

/// Why nothing that is declared or found gives a predicate whose clauses are not numbered a representation of its own.
pub fn reason_for_none(predicate: &Predicate) -> Option<String> {
    reason_for_no_table(predicate).or_else(|| match predicate.declaration.as_deref()? {
        declaration if declaration.known => Some("its known clauses are too many or too large to compile".to_owned()),
        declaration if declaration.keys.len() > 2 && declaration.max != Some(1) => {
            Some("it is declared to have more than two keys".to_owned())
        }
        _ => None,
    })
}
