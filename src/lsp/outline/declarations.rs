//! The goals that tie files together, or change how they are read.

use super::{Load, Meta, Outline, Reading, Selection};
use tllp_frontend::core::define_operators;
use tllp_frontend::load::{Module, library_module, named_files, named_library};
use tllp_frontend::syntax::Operators;
use tllp_frontend::{Atom, Located, Term, atom};

/// The module, the name with its place, and the arity in `name/arity` or `name//arity`.
pub fn indicator(item: &Located) -> Option<(Option<Atom>, Located, u32)> {
    let (slash, [_, Term::Int(arity)]) = item.term.callable()? else { return None };
    let hidden = [("/", 0), ("//", 2)].into_iter().find(|(own, _)| *own == slash.name())?.1;
    let (module, name) = item.arg(0).unqualified(Atom::EMPTY);
    let module = (module != Atom::EMPTY).then_some(module);
    name.atom().and(Some((module, name, u32::try_from(*arity).ok()?.checked_add(hidden)?)))
}

fn functor_of(item: &Located) -> Option<(Atom, u32)> {
    indicator(item).and_then(|(_, name, arity)| Some((name.atom()?, arity)))
}

pub fn note(goal: &Located, is_directive: bool, outline: &mut Outline, operators: &mut Operators) {
    let Some((name, arity)) = goal.functor() else { return };
    let mut defined = Vec::new();
    match (name.name(), arity) {
        ("include" | "consult" | "reconsult" | "ensure_loaded", 1)
        | ("use_module" | "autoload" | "reexport" | "load_files", 1 | 2)
        | (".", 2) => {
            let has_list = arity == 2 && !matches!(name.name(), "." | "load_files");
            let selection = if has_list { selection_of(&goal.arg(1)) } else { Selection::default() };
            let is_reexport = name == atom!("reexport");
            for (_, name) in named_files(if name == Atom::DOT { goal.clone() } else { goal.arg(0) }, Atom::USER) {
                match named_library(&name) {
                    Ok(Some(library)) => defined.extend(library_module(&library).operators),
                    _ => outline.loads.push(Load { name, selection: selection.clone(), is_reexport, is_directive }),
                }
            }
        }
        _ if !is_directive => {}
        ("module", 2 | 3) if let Ok((module, _)) = Module::declared(goal) => {
            outline.module.get_or_insert(module.name);
            outline.exports.extend(module.predicates.iter().map(|(key, _)| (key.name, key.arity)));
            defined = module.operators;
        }
        ("export", 1) => outline.exports.extend(goal.arg(0).declared_items().iter().filter_map(functor_of)),
        ("op", 3) => defined.push(goal.clone()),
        ("meta_predicate", 1..) => {
            outline.metas.extend(goal.args().flat_map(|items| items.declared_items()).filter_map(meta_of));
        }
        ("expects_dialect", 1) => outline.asks_for_swi |= goal.arg(0).is(atom!("swi"), 0),
        ("initialization", 1 | 2) => outline.starts = true,
        _ => {}
    }
    outline
        .operators
        .extend(defined.into_iter().filter(|op| define_operators(op, operators).is_ok()).map(|op| op.term));
}

fn meta_of(item: Located) -> Option<Meta> {
    let (_, head) = item.unqualified(Atom::USER);
    let reading = |argument: Located| match argument.term {
        Term::Int(extra @ 0..=9) => Reading::Goal(extra as u32),
        Term::Atom(Atom::CARET) => Reading::Goal(0),
        Term::Atom(name) if name == atom!("//") => Reading::Grammar,
        _ => Reading::Data,
    };
    Some((head.functor()?.0, head.args().map(reading).collect()))
}

fn selection_of(list: &Located) -> Selection {
    let is_excepting = list.is(atom!("except"), 1);
    let (mut plain, mut renamed) = (Vec::new(), Vec::new());
    for item in if is_excepting { list.arg(0) } else { list.clone() }.declared_items() {
        match item.is(atom!("as"), 2).then(|| item.arg(1).atom().zip(functor_of(&item.arg(0)))).flatten() {
            Some((new, (old, arity))) => renamed.push((new, old, arity)),
            None => plain.extend(functor_of(&item)),
        }
    }
    match is_excepting || list.is(atom!("all"), 0) {
        true => Selection { only: None, excepted: plain, renamed },
        false => Selection { only: Some(plain), excepted: Vec::new(), renamed },
    }
}
