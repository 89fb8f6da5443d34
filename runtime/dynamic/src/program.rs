//! Putting a program on a machine for the emulator, and giving any program the whole system.
//!
//! An image is linked only with the code that was translated from the same module, on a machine that has just been made.

#![allow(unsafe_code, reason = "the machine trusts an image to suit its code")]

use crate::builtins::all_builtins;
use crate::sources::{Sources, source_clauses};
use crate::{hot, library, stored_twins, translate};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use tllp_abi::stored::Clauses;
use tllp_abi::{Assumptions, Descriptor};
use tllp_builtins::run::Settings;
use tllp_builtins::{arith, declared};
use tllp_frontend::core::metering::{may_have_twin, missing_twins, twin_key};
use tllp_frontend::core::{Clause, Predicate, Program};
use tllp_machine::{
    Builtin, Definition, Driver, Hooks, Library, Machine, Needs, PredId, Site, Stubs, database, extension,
};
use tllp_syntax::{Atom, Dialect, PredKey, Span, Term, is_protected, tabled};
use tllp_wamir::ir::Module;
use tllp_wamir::{Source, Tries};

type Instrument<'a> = &'a dyn Fn(PredKey, Clause) -> Clause;

/// A machine that runs the program, which was compiled to the module, on the emulator.
pub fn start(settings: Settings, program: Program, module: &Module) -> std::result::Result<Driver, String> {
    start_with(settings, program, module, all_builtins())
}

/// The same for a module that was compiled against these built-ins.
pub fn start_with(
    settings: Settings,
    program: Program,
    module: &Module,
    builtins: &[&'static Builtin],
) -> std::result::Result<Driver, String> {
    let mut driver = settings.start(Needs::new(Stubs::default(), module.tables.iter().map(|table| table.shape)))?;
    let sites = translate::load(&mut driver, module, builtins);
    let entries: Vec<Site> = module.entries.iter().map(|(_, id)| sites[id.index()]).collect();
    let image = tllp_wamir::image(&program, module);
    let extend = |m: &mut Machine| {
        declared::install(m, &program);
        database::link_tables(m);
        install(m, Sources::whole(program));
    };
    // SAFETY: the module's invariant. The translation has declared the image's predicates in their order.
    unsafe { driver.link(image, &entries, extend) };
    Ok(driver)
}

/// A machine with the whole system and no program.
pub fn start_empty(settings: Settings, dialect: Dialect) -> std::result::Result<Driver, String> {
    let (assumptions, mut empty) = (
        Assumptions { mutable_terms: true, waking: tllp_abi::Waking::Goals, dialect, ..Assumptions::default() },
        Program::default(),
    );
    empty.dialect = dialect;
    start(settings, empty, &Module { assumptions, ..Module::default() })
}

/// Gives the whole system to an executable's program, which has this source.
pub fn install_encoded(m: &mut Machine, source: Cow<'static, [u8]>) {
    install(m, Sources::encoded(source));
}

pub(crate) fn library_hooks() -> Library {
    Library {
        define,
        meta: |key| library::parsed().meta(key),
        clause_count: |m, pred| source_clauses(m, pred).len(),
        source: readable_clauses,
        twin: twin_name,
        compile,
    }
}

fn install(m: &mut Machine, sources: Sources) {
    *m.extension_mut() = sources;
    m.set_hooks(Hooks { arithmetic: Some(arith::ARITHMETIC), library: Some(library_hooks()), ..Hooks::default() });
    hot::install_for_rules(m);
}

fn define(m: &mut Machine, key: PredKey) -> Option<PredId> {
    let name = key.name.name();
    let builtin = all_builtins().iter().find(|builtin| builtin.arity == key.arity && builtin.name == name);
    // An internal name has a twin of the same text, which is all that a program can spell.
    match builtin.filter(|_| Atom::system(name) == key.name) {
        Some(builtin) => Some(m.define_builtin(Atom::SYSTEM, builtin)),
        None if is_withheld(m, key) => None,
        None => library::parsed().predicate(key).map(|predicate| define_predicate(m, predicate)),
    }
}

fn is_withheld(m: &Machine, key: PredKey) -> bool {
    m.dialect() != tllp_syntax::Dialect::Swi
        && library::parsed().is_optional(key)
        && m.extension::<Sources>().program().lacks_import(key)
}

fn define_predicate(m: &mut Machine, predicate: &Predicate) -> PredId {
    let pred = m.define(tllp_wamir::defined(predicate));
    if tllp_wamir::is_stored(predicate) {
        database::install_clauses(m, pred, tllp_wamir::stored_form(predicate));
    }
    pred
}

/// Adds new static predicates to the program. Each is compiled at its first call.
pub fn add_predicates(m: &mut Machine, predicates: Vec<Predicate>) {
    for predicate in predicates {
        define_predicate(m, &predicate);
        let key = predicate.key;
        *m.extension_mut::<Sources>().program_mut().define(key, Span::default()) = predicate;
    }
}

fn compile(m: &mut Machine, pred: PredId) -> Option<Site> {
    compile_against(m, pred, library::descriptors())
}

/// The descriptors stand for all the built-ins, in their order.
pub(crate) fn compile_against(m: &mut Machine, pred: PredId, builtins: &[&Descriptor]) -> Option<Site> {
    compile_with(m, pred, builtins, None)
}

/// Compiles a predicate whose clauses a tool has rewritten.
pub fn compile_instrumented(m: &mut Machine, pred: PredId, instrument: Instrument) -> Option<Site> {
    compile_with(m, pred, library::descriptors(), Some(instrument))
}

/// The program as the machine has it, with the predicates that have been added.
pub fn source_of(m: &Machine) -> &Program {
    m.extension::<Sources>().program()
}

fn compile_with(
    m: &mut Machine,
    pred: PredId,
    builtins: &[&Descriptor],
    instrument: Option<Instrument>,
) -> Option<Site> {
    let source = Source { builtins, instrument, ..library::source(source_of(m)) };
    let predicate = &m.predicates()[pred];
    let tries = if predicate.takes_resources() { Tries::ResourcesThenClauses } else { Tries::Clauses };
    let module = tllp_wamir::compile_predicate(source, predicate.key, tries, m.assumptions());
    translate::load_entry(m, &module, all_builtins())
}

/// The name of each compiled predicate's twin, if it can have one.
#[derive(Default)]
struct Twins(FxHashMap<PredId, Option<Atom>>);

extension!(Twins);

fn twin_name(m: &mut Machine, pred: PredId) -> Option<Atom> {
    if matches!(m.predicates()[pred].definition, Definition::Stored) {
        return stored_twins::name_of(m, pred);
    }
    if let Some(known) = m.extension::<Twins>().0.get(&pred) {
        return *known;
    }
    let (key, source) = (m.predicates()[pred].key, m.extension::<Sources>().program());
    let name = source.get(key).is_some_and(may_have_twin).then(|| twin_key(key).name);
    if name.is_some() {
        let twins = missing_twins(source, library::parsed(), key);
        add_predicates(m, twins);
    }
    m.extension_mut::<Twins>().0.insert(pred, name);
    name
}

/// Those of a tabled predicate are the ones that were written. The library shows only those that name nothing internal.
fn readable_clauses(m: &Machine, pred: PredId) -> Option<Clauses> {
    let (program, key) = (m.extension::<Sources>().program(), m.predicates()[pred].key);
    let is_public = |predicate: &&Predicate| {
        let mut goals = predicate.clauses.iter().flat_map(|clause| clause.body.subterms()).filter_map(Term::callable);
        predicate.meta.is_none() && !is_protected(key.name, key.arity) && !goals.any(|(name, _)| name.is_internal())
    };
    let written = match key.module {
        Atom::SYSTEM => library::parsed().predicate(key).filter(is_public),
        _ => program.get(tabled::clauses(key)).or(program.get(key)),
    };
    written.map(tllp_wamir::stored_form)
}
