//! Compiling a stored predicate for the emulator, when the machine finds that it is called often.

use crate::builtins::all_builtins;
use crate::{library, translate};
use tllp_builtins::declared;
use tllp_frontend::core::{Language, Predicate, SourceClause};
use tllp_machine::database::{self, StoredClause};
use tllp_machine::{Builtin, Hooks, Machine, PredId, Site, names_mutable};
use tllp_syntax::{Atom, Construct, PredKey, Span, Term, is_protected};
use tllp_wamir::Source;

/// These bound the compiler's recursion, which may be on the small stack of a host's thread.
const MOST_RULE_WORDS: usize = 512;
const MOST_OPEN_DEPTH: u32 = 64;

/// For a program whose database holds only facts.
pub fn install_for_facts(m: &mut Machine) {
    m.set_hooks(Hooks {
        compile_stored: Some(|m, pred, bound| compile(m, pred, bound, library::bare_source(), &[])),
        ..Hooks::default()
    });
}

pub fn install_for_rules(m: &mut Machine) {
    m.set_hooks(Hooks {
        compile_stored: Some(|m, pred, bound| compile(m, pred, bound, library::open_source(), all_builtins())),
        ..Hooks::default()
    });
}

pub(crate) fn compile(
    m: &mut Machine,
    pred: PredId,
    bound: &[usize],
    source: Source,
    builtins: &[&'static Builtin],
) -> Option<Site> {
    let predicate = Predicate { declaration: declared::declaration_of(m, pred).cloned(), ..as_source(m, pred)? };
    let module = tllp_wamir::compile_stored(source, &predicate, bound, m.assumptions())?;
    translate::load_entry(m, &module, builtins)
}

/// Nothing if the compiler cannot take its clauses.
pub(crate) fn as_source(m: &mut Machine, pred: PredId) -> Option<Predicate> {
    let (key, span) = (m.predicates()[pred].key, Span::default());
    let (module, language) = (key.module, Language::Prolog);
    let clauses =
        database::stored_clauses(m, pred)?.into_iter().map(|StoredClause { head, body, var_count, words }| {
            let clause = SourceClause { head, body, var_count, module, language, span, body_span: span };
            let is_small = !clause.has_body() || words <= MOST_RULE_WORDS;
            (is_small && can_compile(m, &clause)).then_some(clause)
        });
    Some(Predicate { clauses: clauses.collect::<Option<_>>()?, ..Predicate::new(key, span) })
}

fn can_compile(m: &Machine, clause: &SourceClause) -> bool {
    let has = |term: &Term, test: fn(Atom, usize) -> bool| {
        term.subterms().filter_map(Term::callable).any(|(name, args)| test(name, args.len()))
    };
    // Every use of a mutable needs a copy of its own, and resources need the whole program's plans.
    let is_plain = |term: &Term| term.open_depth() <= MOST_OPEN_DEPTH && !has(term, |name, _| names_mutable(name));
    let may_connect = |name, arity| {
        Construct::of(name, arity).is_some_and(Construct::is_connective)
            || matches!((name, arity), (Atom::FORALL | Atom::EXISTS, 1))
    };
    // The compiler takes a protected name for the system's.
    let is_redefined = |(name, args): (Atom, &[Term])| {
        is_protected(name, args.len() as u32) && m.resolve_own(Atom::USER, name, args.len()).is_some()
    };
    // The compiler does not know of the declaration, which gives the arguments their module.
    let is_own_meta = |(name, args): (Atom, &[Term])| {
        let key = PredKey { module: clause.module, name, arity: args.len() as u32 };
        m.dialect().is_swi() && m.predicates().defined(key).is_some_and(|pred| m.meta_spec(pred).is_some())
    };
    is_plain(&clause.head)
        && is_plain(&clause.body)
        && !clause.body.subterms().filter_map(Term::callable).any(|goal| is_redefined(goal) || is_own_meta(goal))
        && !(m.has_tllp && has(&clause.body, may_connect))
}
