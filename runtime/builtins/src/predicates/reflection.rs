//! Looking at predicates.

use super::clauses::{Head, indicated};
use tllp_abi::Reach;
use tllp_machine::convert::from_heap_briefly;
use tllp_machine::{Definition, Machine, PredId, Result, Word, builtins, database, det};
use tllp_syntax::{Atom, MetaArg, PredKey, atom, is_protected};

builtins! {
    "The database"
    indicated_4: det("$indicated(Indicator, Module, Name, Arity)", indicator_parts, "Checks and splits an indicator."),
    own_predicates_4: det("$own_predicates(Module, Name, Arity, Found)", own_predicates,
        "Module-Name/Arity for each that fits."),
    predicate_properties_3: det("$predicate_properties(Head, Wanted, List)", properties,
        "The properties, or at least the wanted one.").reaching(Reach::Anything),
    is_generic_2: det("$is_generic(Name, Arity)", is_generic, "A library has this name, but so may many a program."),
    name_variables_2: det("$name_variables(Term, Names)", name_variables,
        "Name=Variable for each, with `_` for singletons."),
}

fn unify_key(m: &mut Machine, args: &[Word], key: PredKey) -> bool {
    let parts = [Word::atom(key.module), Word::atom(key.name), Word::int(key.arity.into())];
    args.iter().zip(parts).all(|(arg, part)| m.unify(*arg, part))
}

fn is_generic(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let parts = args[0].as_atom().zip(args[1].as_int().and_then(|arity| u32::try_from(arity).ok()));
    Ok(parts.is_some_and(|(name, arity)| tllp_syntax::is_generic(PredKey { module: Atom::SYSTEM, name, arity })))
}

fn indicator_parts(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = indicated(args[0])?;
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
            let defined = m.predicates().ids().map(|pred| &m.predicates()[pred]);
            defined
                .filter(|predicate| !matches!(predicate.definition, Definition::Undefined))
                .map(|predicate| predicate.key)
                .filter(|key| fits(args[0], Word::atom(key.module)) && fits(args[1], Word::atom(key.name)))
                .filter(|key| fits(args[2], Word::int(key.arity.into())) && key.module != Atom::SYSTEM)
                .filter(|key| !key.module.is_internal())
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
    let key = Head::parse(args[0], Atom::USER)?.key;
    let pred = m.resolve(key.module, key.name, key.arity as usize);
    if pred.is_none() && !is_protected(key.name, key.arity) {
        return Ok(false);
    }
    let wanted = args[1].as_callable().map(|(name, _)| name);
    let wants = |name| wanted.is_none_or(|wanted| wanted == name);
    let (module, dynamic) =
        pred.map_or((Atom::SYSTEM, false), |id| (m.predicates()[id].key.module, m.predicates()[id].dynamic));
    let kind = if dynamic { atom!("dynamic") } else { atom!("static") };
    let mut found = [atom!("defined"), atom!("visible"), kind].map(Word::atom).to_vec();
    if m.dialect().is_swi() {
        found.extend(swi_properties(m, pred, key, &wants));
    }
    if module == Atom::SYSTEM {
        found.extend([atom!("built_in"), Atom::SYSTEM].map(Word::atom));
    } else if let Some(pred) = pred {
        if wants(atom!("number_of_clauses")) {
            let count = match m.predicates()[pred].definition {
                Definition::Stored => database::clause_count(m, pred),
                _ => m.compiled_clause_count(pred),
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

/// What the swi dialect adds. A control construct has no predicate.
fn swi_properties(m: &mut Machine, pred: Option<PredId>, key: PredKey, wants: &dyn Fn(Atom) -> bool) -> Vec<Word> {
    let home = pred.map_or(Atom::SYSTEM, |pred| m.predicates()[pred].key.module);
    let mut found = vec![m.compound(atom!("implementation_module"), &[home.into()])];
    let Some(pred) = pred.filter(|_| home != Atom::SYSTEM) else {
        // So a meta-interpreter calls the library, most of whose clauses cannot be read.
        found.extend([atom!("foreign").into(), m.compound(atom!("imported_from"), &[home.into()])]);
        found.extend(is_protected(key.name, key.arity).then(|| Word::atom(atom!("iso"))));
        return found;
    };
    found.push(atom!("interpreted").into());
    if wants(atom!("number_of_rules")) || wants(atom!("ssu")) {
        database::keep_source(m, pred);
        let count = database::rule_count(m, pred);
        found.push(m.compound(atom!("number_of_rules"), &[Word::int(count as i64)]));
        found.extend(database::has_rules(m, pred).then(|| Word::atom(atom!("ssu"))));
    }
    if wants(atom!("tabled"))
        && m.predicates().defined(tllp_syntax::tabled::clauses(m.predicates()[pred].key)).is_some()
    {
        found.push(atom!("tabled").into());
    }
    found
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
    let spec = m.compound(m.predicates()[pred].key.name, &kinds);
    Some(m.compound(atom!("meta_predicate"), &[spec]))
}

fn name_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut vars = Vec::new();
    let term = from_heap_briefly(m, args[0], &mut vars)?;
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
