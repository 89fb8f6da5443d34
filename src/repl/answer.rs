//! An answer as text.

use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::Atom;
use tllp_runtime::write::{self, Options};
use tllp_runtime::{Machine, Result, Word, expect};

/// The priority of the right side of `=`.
const VALUE_PRIORITY: u16 = 699;

/// The priority of a goal between commas.
const GOAL_PRIORITY: u16 = 999;

/// The goals that still wait for the variables of a term. The solver's are shown as a query would write them.
fn pending_goals(m: &mut Machine, term: Word) -> Result<Vec<Word>> {
    if !m.has_attributes(term) {
        return Ok(Vec::new());
    }
    let goals = m.new_var();
    let listing = m.compound(Atom::system("$pending_goals"), &[term, goals]);
    m.solve_once(listing)?;
    let is_implied =
        |[module, _]: &[Word; 2]| module.as_atom().is_some_and(|own| matches!(own.name(), "clpfd" | "user"));
    let plain = |goal: Word| goal.matching(Atom::COLON).filter(is_implied).map_or(goal, |[_, inner]| inner);
    Ok(expect::items(goals.deref()).map(plain).collect())
}

/// `Name = Value` for each variable whose name has no `_` in front and then the goals that wait, or `true` if there is nothing to say.
pub fn bindings(m: &mut Machine, names: &[String], values: Word) -> Result<String> {
    let goals = pending_goals(m, values)?;
    let named: Vec<(&String, Word)> = names.iter().zip(expect::items(values)).collect();
    let (hidden, shown): (Vec<_>, Vec<_>) = named.into_iter().partition(|(name, _)| name.starts_with('_'));
    let mut variable_names = FxHashMap::default();
    for (name, value) in shown.iter().chain(&hidden).filter(|(name, value)| value.is_var() && *name != "_") {
        variable_names.entry(*value).or_insert_with(|| Atom::new(name));
    }
    let taken: FxHashSet<&String> = names.iter().collect();
    let mut spare_names = (0..).map(crate::terms::variable_name).filter(|name| !taken.contains(name));
    for variable in
        shown.iter().map(|(_, value)| value).chain(&goals).flat_map(|term| m.term_variables(*term).unwrap_or_default())
    {
        variable_names.entry(variable).or_insert_with(|| Atom::new(&spare_names.next().unwrap_or_default()));
    }
    let options = Options { spacing: true, priority: VALUE_PRIORITY, variable_names, ..Options::print() };
    let mut lines = Vec::new();
    for (name, value) in shown {
        let mut text = String::new();
        write::to_text(m, value, &options, &mut text)?;
        if !value.is_var() {
            lines.push(format!("{name} = {text}"));
        } else if text != *name {
            lines.push(format!("{text} = {name}"));
        }
    }
    let options = Options { priority: GOAL_PRIORITY, ..options };
    for goal in goals {
        let mut text = String::new();
        write::to_text(m, goal, &options, &mut text)?;
        lines.push(text);
    }
    Ok(if lines.is_empty() { "true".into() } else { lines.join(",\n") })
}
