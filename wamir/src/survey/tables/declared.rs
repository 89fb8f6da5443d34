//! The representation that a declaration allows.

use super::contracts::{is_immediate, kinds_of};
use crate::ir::{Key, KeyRange, Kinds, Layout, Operand, Overflow, SMALL_INTS, TablePlan};
use crate::survey::Survey;
use tllp_abi::table::TableShape;
use tllp_frontend::Term;
use tllp_frontend::core::{Predicate, SourceClause};
use tllp_frontend::properties::{Argument, Declaration, Order, Type};

/// A fact with more arguments than this stays in the general database.
pub const WIDEST_ROW: usize = 16;
/// Past this many, known clauses are slower to build as code than they are worth.
const MOST_KNOWN: usize = 255;
/// The words that all bit sets and arrays may reserve.
const MOST_RESERVED: usize = 12 << 20;
/// The words that one may reserve under `priority=space`.
const MOST_RESERVED_FOR_SPACE: usize = 1 << 12;

/// The arguments of a fact, if all are small integers and atoms.
pub fn immediate_row(clause: &SourceClause) -> Option<Vec<Operand>> {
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

impl Survey<'_> {
    /// A plan whose instructions deal with small integers and atoms alone.
    pub(super) fn guarded_plan(&mut self, predicate: &Predicate, layout: Layout, key: usize) -> TablePlan {
        let (declaration, width) = (predicate.declaration.as_deref(), predicate.key.arity as usize);
        let declared = |position| declaration?.args.get(position).map(kinds_of);
        TablePlan {
            shape: TableShape {
                pred: self.pred_ref(predicate.key),
                layout,
                width,
                key,
                max: declaration.and_then(|declaration| declaration.max),
                overflow: Overflow::Guarded,
            },
            kinds: (0..width).map(|position| declared(position).unwrap_or(Kinds::ALL) & Kinds::IMMEDIATE).collect(),
            facts: Vec::new(),
        }
    }

    pub(super) fn declared(&mut self, predicate: &Predicate, declaration: &Declaration) -> Option<(TablePlan, String)> {
        if predicate.takes_resources || predicate.key.arity as usize > WIDEST_ROW || declaration.max == Some(0) {
            return None;
        }
        if declaration.known {
            return self.numbered(predicate, declaration);
        }
        let (layout, key, reason) = match (declaration.max, &declaration.keys[..], declaration.order) {
            (Some(1), ..) => (Layout::Cell, 0, "declared max=1".to_owned()),
            (_, [key], _) if key.len() == 1 => {
                let (layout, detail) = self.keyed_layout(predicate, declaration, key[0]);
                (layout, key[0], format!("argument {} is declared excl{detail}", key[0] + 1))
            }
            (_, [], Some(Order::Stack)) => (Layout::Stack, 0, "declared order=stack".to_owned()),
            (_, [], Some(Order::Queue)) => (Layout::Queue, 0, "declared order=queue".to_owned()),
            (_, [], Some(Order::Bag)) => (Layout::Queue, 0, "declared order=bag".to_owned()),
            _ => return None,
        };
        let mut plan = self.guarded_plan(predicate, layout, key);
        if plan.kinds.contains(&Kinds::NONE) {
            return None;
        }
        if declaration.unit_clause && (layout == Layout::Cell || layout.is_keyed()) {
            let stored = |position| declaration.args.get(position).filter(|_| declaration.stores_value_at(position));
            plan.shape.overflow = Overflow::Never;
            if !(0..plan.width).all(|position| stored(position).is_some_and(is_immediate)) {
                plan.shape.overflow = Overflow::Handled;
                plan.kinds = (0..plan.width).map(|position| stored(position).map_or(Kinds::ALL, kinds_of)).collect();
            }
        }
        Some((plan, reason))
    }

    fn keyed_layout(&mut self, predicate: &Predicate, declaration: &Declaration, key: usize) -> (Layout, String) {
        let Some(range) = declaration.args.get(key).and_then(key_range) else { return (Layout::Hash, String::new()) };
        let (layout, words) = match predicate.key.arity as usize {
            1 => (Layout::Bits(range), 2 * range.count.div_ceil(64)),
            width => (Layout::Array(range), range.count.saturating_mul(width)),
        };
        if words > MOST_RESERVED - self.tables.reserved {
            return (Layout::Hash, ", in a range too wide for an array".to_owned());
        }
        if declaration.prefers_space && words > MOST_RESERVED_FOR_SPACE {
            return (Layout::Hash, ", in a range too wide for priority=space".to_owned());
        }
        self.tables.reserved += words;
        (layout, format!(", from {} to {}", range.low, range.low + range.count as i64 - 1))
    }

    fn numbered(&mut self, predicate: &Predicate, declaration: &Declaration) -> Option<(TablePlan, String)> {
        let clauses = &declaration.known_clauses;
        if !(1..=MOST_KNOWN).contains(&clauses.len()) || clauses.iter().any(crate::survey::is_huge) {
            return None;
        }
        let (layout, overflow, reason) = match declaration.max {
            Some(1) => (Layout::Status, Overflow::Never, "declared max=1 and known"),
            // Without a key, a clause may be added twice.
            _ if declaration.keys.is_empty() => (Layout::Links(clauses.len()), Overflow::Guarded, "declared known"),
            _ => (Layout::Links(clauses.len()), Overflow::Never, "declared known and excl"),
        };
        let facts = (1..).zip(clauses).filter_map(|(number, clause)| Some((number, immediate_row(clause)?))).collect();
        let plan = self.guarded_plan(predicate, layout, 0);
        let shape = TableShape { width: 1, overflow, ..plan.shape };
        Some((TablePlan { shape, kinds: vec![Kinds::INT], facts }, reason.to_owned()))
    }
}

/// Why nothing that is declared or found gives the predicate a representation of its own.
pub fn reason_for_none(predicate: &Predicate) -> Option<String> {
    let declaration = predicate.declaration.as_deref();
    let is_wide =
        |declaration: &Declaration| declaration.args.iter().any(|arg| !kinds_of(arg).overlaps(Kinds::IMMEDIATE));
    Some(match declaration {
        _ if predicate.takes_resources => "it also takes resources".to_owned(),
        _ if predicate.key.arity as usize > WIDEST_ROW => format!("it has more than {WIDEST_ROW} arguments"),
        Some(declaration) if declaration.known && !declaration.known_clauses.is_empty() => {
            "its known clauses are too many or too large to compile".to_owned()
        }
        Some(declaration) if declaration.known || declaration.max == Some(0) => "it can have no clauses".to_owned(),
        Some(declaration) if is_wide(declaration) => "an argument is never an atom or a small integer".to_owned(),
        Some(declaration) if !declaration.keys.is_empty() => "more than one argument is declared excl".to_owned(),
        _ => return None,
    })
}
