//! Looking at predicates.

use super::clauses::{Head, indicated, own_predicate, split_clause};
use super::{Group, det};
use crate::convert::{from_heap, to_heap};
use crate::predicates::{Definition, PredId};
use crate::{Machine, Result, Word};
use tllp_frontend::core::{MetaArg, PredKey, is_protected};
use tllp_frontend::{Atom, atom};

pub static GROUP: Group = Group {
    title: "The database",
    rows: &[
        det("$indicated(Indicator, Module, Name, Arity)", indicator_parts, "Checks and splits an indicator."),
        det("$own_predicates(Module, Name, Arity, Found)", own_predicates, "Module-Name/Arity for each that fits."),
        det("$predicate_properties(Head, Wanted, List)", properties, "The properties, or at least the wanted one."),
        det("$compiled_clauses(Head, Clauses)", compiled_clauses, "Fails unless the predicate is compiled to code."),
        det("$clause_predicate(Clause, Module, Name, Arity, Kind)", clause_predicate, "Where a clause would go."),
        det("$name_variables(Term, Names)", name_variables, "Name=Variable for each, with `_` for singletons."),
    ],
};

fn unify_key(m: &mut Machine, args: &[Word], key: PredKey) -> bool {
    let parts = [Word::atom(key.module), Word::atom(key.name), Word::int(key.arity.into())];
    args.iter().zip(parts).all(|(arg, part)| m.unify(*arg, part))
}

fn indicator_parts(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = indicated(m, args[0])?;
    Ok(unify_key(m, &args[1..], key))
}

fn own_predicates(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let keys: Vec<PredKey> = match (args[0].as_atom(), args[1].as_atom(), args[2].as_int().map(u32::try_from)) {
        (Some(module), Some(name), Some(Ok(arity))) => {
            let found = m.resolve_own(module, name, arity as usize).filter(|_| module != Atom::SYSTEM);
            found.map(|_| PredKey { module, name, arity }).into_iter().collect()
        }
        _ => {
            let fits = |pattern: Word, value: Word| pattern.is_var() || pattern == value;
            let defined = m.predicates.ids().map(|pred| &m.predicates[pred]);
            defined
                .filter(|predicate| !matches!(predicate.definition, Definition::Undefined))
                .map(|predicate| predicate.key)
                .filter(|key| fits(args[0], Word::atom(key.module)) && fits(args[1], Word::atom(key.name)))
                .filter(|key| fits(args[2], Word::int(key.arity.into())) && key.module != Atom::SYSTEM)
                // The compiler's own predicates, such as those of directives, are hidden.
                .filter(|key| !args[1].is_var() || !key.name.name().starts_with('$'))
                .collect()
        }
    };
    m.ensure_room(8 * keys.len())?;
    let mut found = Word::NIL;
    for key in keys.into_iter().rev() {
        let indicator = m.indicator(key.name, key.arity as usize);
        let item = m.compound(Atom::MINUS, &[Word::atom(key.module), indicator]);
        found = m.cons(item, found);
    }
    Ok(m.unify(args[3], found))
}

fn properties(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = Head::parse(m, args[0], Atom::USER)?.key;
    let pred = m.resolve(key.module, key.name, key.arity as usize);
    if pred.is_none() && !is_protected(key.name, key.arity) {
        return Ok(false);
    }
    let wanted = args[1].as_callable().map(|(name, _)| name);
    let wants = |name| wanted.is_none_or(|wanted| wanted == name);
    let (module, dynamic) =
        pred.map_or((Atom::SYSTEM, false), |id| (m.predicates[id].key.module, m.predicates[id].dynamic));
    let kind = if dynamic { atom!("dynamic") } else { atom!("static") };
    let mut found = [atom!("defined"), atom!("visible"), kind].map(Word::atom).to_vec();
    if module == Atom::SYSTEM {
        found.extend([atom!("built_in"), Atom::SYSTEM].map(Word::atom));
    } else if let Some(pred) = pred {
        if wants(atom!("number_of_clauses")) {
            let count = match m.predicates[pred].definition {
                Definition::Stored => m.clause_count(pred),
                _ => m.source_clauses(pred).len(),
            };
            found.push(m.compound(atom!("number_of_clauses"), &[Word::int(count as i64)]));
        }
        if module != key.module {
            found.push(m.compound(atom!("imported_from"), &[Word::atom(module)]));
        }
    }
    if let Some(pred) = pred.filter(|_| wants(atom!("meta_predicate"))) {
        found.extend(meta_property(m, pred));
    }
    let found = m.list(&found)?;
    Ok(m.unify(args[2], found))
}

fn meta_property(m: &mut Machine, pred: PredId) -> Option<Word> {
    let symbol = |kind: &MetaArg| match kind {
        MetaArg::Plain => Word::atom(atom!("?")),
        MetaArg::Goal(extra) => Word::int((*extra).into()),
        MetaArg::Qualified => Word::atom(Atom::COLON),
        MetaArg::Existential => Word::atom(Atom::CARET),
        MetaArg::Grammar => Word::atom(atom!("//")),
    };
    let kinds: Vec<Word> = m.meta_spec(pred)?.iter().map(symbol).collect();
    let spec = m.compound(m.predicates[pred].key.name, &kinds);
    Some(m.compound(atom!("meta_predicate"), &[spec]))
}

fn compiled_clauses(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = Head::parse(m, args[0], Atom::USER)?.key;
    let pred = m.resolve_own(key.module, key.name, key.arity as usize);
    let Some(pred) = pred.filter(|pred| matches!(m.predicates[*pred].definition, Definition::Static)) else {
        return Ok(false);
    };
    let mut clauses = Vec::new();
    for clause in m.source_clauses(pred) {
        let mut vars = Vec::new();
        let parts = [to_heap(m, &clause.head, &mut vars)?, to_heap(m, &clause.body, &mut vars)?];
        clauses.push(m.compound(Atom::NECK, &parts));
    }
    let clauses = m.list(&clauses)?;
    Ok(m.unify(args[1], clauses))
}

fn clause_predicate(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = split_clause(m, args[0])?.0.key;
    let kind = match own_predicate(m, key) {
        Some(pred) if m.predicates[pred].dynamic => atom!("dynamic"),
        Some(pred) if m.predicates[pred].key == key && m.is_consulted(pred) => atom!("consulted"),
        Some(pred) if m.predicates[pred].key == key => atom!("compiled"),
        _ => atom!("new"),
    };
    Ok(unify_key(m, &args[1..], key) && m.unify(args[4], Word::atom(kind)))
}

fn name_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut vars = Vec::new();
    let term = from_heap(m, args[0], &mut vars)?;
    let mut occurrences = vec![0usize; vars.len()];
    term.variables().for_each(|var| occurrences[var.0 as usize] += 1);
    m.ensure_room(5 * vars.len())?;
    let (mut named, mut names) = (0, Word::NIL);
    for (var, count) in vars.into_iter().zip(occurrences) {
        let letter = char::from(b'A' + (named % 26) as u8);
        let name = match (count, named / 26) {
            (1, _) => atom!("_"),
            (_, 0) => Atom::new(&letter.to_string()),
            (_, round) => Atom::new(&format!("{letter}{round}")),
        };
        named += usize::from(count > 1);
        let pair = m.compound(Atom::EQUAL, &[Word::atom(name), var]);
        names = m.cons(pair, names);
    }
    Ok(m.unify(args[1], names))
}
