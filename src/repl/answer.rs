//! An answer as text.

use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::Atom;
use tllp_runtime::write::{self, Options};
use tllp_runtime::{Machine, Result, Word, expect};

/// The priority of the right side of `=`.
const VALUE_PRIORITY: u16 = 699;

/// `Name = Value` for each variable whose name has no `_` in front, or `true` if there is nothing to say.
pub fn bindings(m: &mut Machine, names: &[String], values: Word) -> Result<String> {
    let named: Vec<(&String, Word)> = names.iter().zip(expect::items(values)).collect();
    let (hidden, shown): (Vec<_>, Vec<_>) = named.into_iter().partition(|(name, _)| name.starts_with('_'));
    let mut variable_names = FxHashMap::default();
    for (name, value) in shown.iter().chain(&hidden).filter(|(name, value)| value.is_var() && *name != "_") {
        variable_names.entry(*value).or_insert_with(|| Atom::new(name));
    }
    let taken: FxHashSet<&String> = names.iter().collect();
    let mut spare_names = (0..).map(crate::terms::variable_name).filter(|name| !taken.contains(name));
    for variable in shown.iter().flat_map(|(_, value)| m.term_variables(*value).unwrap_or_default()) {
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
    Ok(if lines.is_empty() { "true".into() } else { lines.join(",\n") })
}
