//! Finding out how a goal under a limit on depth or inferences is to run. `limits.pl` does the rest.

use tllp_abi::Reach;
use tllp_frontend::core::metering::is_in_line;
use tllp_machine::{Definition, Error, Machine, Result, Word, builtins, database, det, expect, names};
use tllp_syntax::{Atom, MetaArg, atom};

builtins! {
    "Limits on a goal"
    metered_form_5: det("$metered_form(Goal, Module, Depth, Kind:atom, Form)", metered_form,
        "Form is what to run, with its module: a twin, clauses, rules, a leaf, or a goal of the library.")
        .reaching(Reach::Anything),
    is_in_line_1: det("$is_in_line(Goal)",
        |_, args| Ok(args[0].as_callable().is_some_and(|(name, args)| is_in_line(name, args.len()))), ""),
}

fn in_module(m: &mut Machine, module: Atom, term: Word) -> Word {
    m.compound(Atom::COLON, &[module.into(), term])
}

fn metered_form(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (module, goal) = names::strip_module(args[0], expect::atom(args[1])?)?;
    let (name, parts) = goal.as_callable().ok_or_else(|| Error::expected("callable", goal))?;
    let found = m.resolve_goal(module, name, parts.len()).filter(|pred| !m.predicates()[*pred].takes_resources());
    let (mut kind, mut form, mut home) = (atom!("leaf"), goal, module);
    match found.map(|pred| (pred, m.predicates()[pred].key.module)) {
        Some((pred, Atom::SYSTEM)) => {
            let is_static = matches!(m.predicates()[pred].definition, Definition::Static);
            if is_static || name == atom!("memberchk") || name == Atom::CALL {
                kind = atom!("library");
            }
        }
        Some((pred, own)) => {
            let is_stored = matches!(m.predicates()[pred].definition, Definition::Stored);
            let is_leaf = is_stored && database::has_only_facts(m, pred);
            let twin = if is_leaf || m.predicates()[pred].dynamic { None } else { m.twin_of(pred) };
            let kinds = if own == module { None } else { m.meta_spec(pred) };
            if twin.is_some() || kinds.is_some() {
                m.ensure_room(4 * parts.len() + 2)?;
                let mut passed: Vec<Word> = parts.iter().chain(twin.map(|_| args[2])).collect();
                for (arg, _) in
                    passed.iter_mut().zip(kinds.unwrap_or_default()).filter(|(_, kind)| *kind != MetaArg::Plain)
                {
                    *arg = if arg.matching::<2>(Atom::COLON).is_some() { *arg } else { in_module(m, module, *arg) };
                }
                form = m.compound(twin.unwrap_or(name), &passed);
            }
            home = own;
            if twin.is_some() {
                kind = atom!("twin");
            } else if is_stored && !is_leaf {
                kind = if database::has_rules(m, pred) { atom!("rules") } else { atom!("clauses") };
            }
        }
        None => {}
    }
    let form = in_module(m, home, form);
    Ok(m.unify(args[3], kind.into()) && m.unify(args[4], form))
}
