//! The representations of dynamic predicates, in a listing and in the report of `--verbose`.

use super::{Printer, label, list, or_else, reg};
use crate::ir::{Key, Kinds, Label, Layout, Module, Operand, Reg, TableId, TableOp, dense_integers};
use crate::survey::primitive::Primitive;
use tllp_frontend::core::PredKey;

fn layout_name(layout: Option<Layout>) -> &'static str {
    match layout {
        None => "general database",
        Some(Layout::Cell) => "global cell",
        Some(Layout::Status) => "state number",
        Some(Layout::Bits) => "bit set",
        Some(Layout::Array) => "array",
        Some(Layout::Hash) => "hash table",
        Some(Layout::Links(_)) => "linked clauses",
        Some(Layout::Stack) => "stack",
        Some(Layout::Queue) => "ring",
    }
}

/// A line for each dynamic predicate, with its representation and the reason, and for each that takes resources.
pub fn representations(module: &Module) -> String {
    let line = |(key, layout, reason): &(PredKey, _, String)| format!("{key}: {} ({reason})\n", layout_name(*layout));
    module.representations.iter().map(line).chain([super::resources::report(module)]).collect()
}

/// What follows a stored predicate's name in a listing.
pub(super) fn remark(module: &Module, key: PredKey) -> String {
    let plan = module.tables.iter().find(|plan| module.predicates[plan.pred.index()] == key);
    plan.map_or(String::new(), |plan| format!(": {}", layout_name(Some(plan.layout))))
}

pub(super) fn switch_name(cases: &[(Key, Label)]) -> &'static str {
    match dense_integers(cases.iter().map(|(key, _)| *key)) {
        None => "switch_on_term",
        Some(_) if cases.iter().all(|(key, _)| matches!(key, Key::Int(_))) => "switch_on_integer",
        Some(_) => "switch_on_term_i",
    }
}

/// Declared types need tests that no built-in makes.
pub(super) fn test_name(kinds: Kinds) -> &'static str {
    match (kinds, Primitive::Test(kinds).name()) {
        (Kinds::IMMEDIATE, _) => "immediate",
        (Kinds::INT, _) => "small_integer",
        (Kinds::LIST, _) => "list_cell",
        (Kinds::STRUCT, _) => "structure",
        (_, "") => "declared_type",
        (_, name) => name,
    }
}

impl Printer<'_> {
    pub(super) fn table(&self, op: TableOp, table: TableId, args: &[Operand], results: &[Reg], fail: &Label) -> String {
        let plan = &self.0.tables[table.0 as usize];
        let results = if results.is_empty() { String::new() } else { format!("{} = ", list(results.iter().map(reg))) };
        let args = if args.is_empty() { String::new() } else { format!(" ({})", self.operands(args)) };
        let exit = match op {
            TableOp::NopLink | TableOp::TrustLink => format!(" then {}", label(fail)),
            _ => or_else(fail),
        };
        format!("{results}{} {}{args}{exit}", op.name(plan.layout), self.pred(plan.pred))
    }
}
