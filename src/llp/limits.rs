//! What a program must be without if it is to be translated.

use super::read::Reading;
use super::refusal;
use super::slack::Slacks;
use rustc_hash::FxHashSet;
use tllp_frontend::core::{Goal, Language, Library, PredKey, Program, SourceClause, is_connective};
use tllp_frontend::{Atom, Construct, Diagnostic, Span, Term, tabled};

fn clauses(program: &Program) -> impl Iterator<Item = &SourceClause> {
    program.predicates.iter().flat_map(|predicate| &predicate.clauses)
}

pub fn terms_of(clause: &SourceClause) -> impl Iterator<Item = &Term> {
    clause.head.subterms().chain(clause.body.subterms())
}

/// A program that does not is LLP already.
pub fn mentions_time(program: &Program, library: &Library) -> bool {
    let is_temporal = |term: &Term| match term.callable() {
        Some((Atom::NEXT | Atom::BOX, [_, ..])) => true,
        Some((Atom::DELAY, [_, _])) => program.has_delays(Atom::USER),
        _ => false,
    };
    let reads_clock = |clause: &SourceClause| {
        let mut found = false;
        program.core_clause(library, clause).body.visit(&mut |goal| {
            found |= matches!(goal, Goal::Call { pred, .. } if pred.reads_clock());
        });
        found
    };
    clauses(program).flat_map(terms_of).any(is_temporal) || clauses(program).any(reads_clock)
}

/// What would not mean the same as part of a single TLLP file.
pub fn of_one_file(program: &Program, library: &Library) -> Vec<Diagnostic> {
    let is_foreign = |clause: &SourceClause| !matches!(clause.language, Language::Prolog | Language::Tllp);
    if !program.has_tllp || program.has_tokio || clauses(program).any(is_foreign) {
        let hint = "`--emit llp` takes TLLP files, with any Prolog files that they use";
        return vec![refusal(Span::default(), "this is not a TLLP program", hint)];
    }
    if let Some(part) = program.predicates.iter().find(|predicate| predicate.key.module == tabled::module()) {
        return vec![refusal(part.span, "this predicate is tabled", "remove the declaration")];
    }
    if program.has_gnu_constraints {
        return vec![refusal(
            Span::default(),
            "its constraints are in GNU Prolog's notation",
            "import `library(clpfd)`",
        )];
    }
    let in_module = program.predicates.iter().find(|predicate| predicate.key.module != Atom::USER);
    let in_module = in_module.map(|predicate| predicate.span);
    if let Some(span) = in_module.or_else(|| Some(clauses(program).find(|clause| clause.module != Atom::USER)?.span)) {
        return vec![refusal(
            span,
            "this is in a module",
            "the translation is one file; remove the module declaration",
        )];
    }
    let mut refusals = Vec::new();
    for predicate in &program.predicates {
        let key = predicate.key;
        if predicate.declaration.is_some() {
            refusals.push(refusal(
                predicate.span,
                format!("`{key}` has declared properties"),
                "remove the declaration",
            ));
        } else if is_expansion_hook(key) {
            let reason = format!("`{key}` would expand the translation again");
            refusals.push(refusal(predicate.span, reason, "write out the clauses that it makes"));
        } else if is_connective(key.name, key.arity) {
            refusals.push(refusal(predicate.span, format!("`{key}` is a connective of LLP"), "rename the predicate"));
        }
    }
    for clause in clauses(program).filter(|clause| clause.language == Language::Prolog) {
        if uses_connective(program, library, clause) {
            let reason = "this Prolog clause has a term that is a connective in LLP";
            refusals.push(refusal(clause.span, reason, "rename the term, or move the clause to a TLLP file"));
        }
    }
    refusals
}

pub fn is_expansion_hook(key: PredKey) -> bool {
    key.arity == 2 && matches!(key.name.name(), "term_expansion" | "goal_expansion")
}

fn uses_connective(program: &Program, library: &Library, clause: &SourceClause) -> bool {
    // In the body of a TLLP clause, even a formula that is data declares its heads.
    let is_formula = |term: &Term| term.construct().is_some_and(Construct::adds_resources);
    let mut found = clause.body.subterms().any(is_formula);
    program.core_clause(library, clause).body.visit(&mut |goal| {
        if let Goal::Call { pred, .. } = goal {
            found |= match Construct::of(pred.name, pred.arity as usize) {
                Some(construct) if construct.yields_to_program() => program.get(*pred).is_none(),
                other => other.is_some_and(Construct::is_connective),
            };
        }
    });
    found
}

/// The directive `~@` of `format/2` calls its argument.
pub fn of_formats(program: &Program) -> impl Iterator<Item = Diagnostic> {
    let starts_with = |list: &Term, wanted: char| match list.callable() {
        Some((Atom::DOT, [Term::Int(code), _])) => *code == wanted as i64,
        Some((Atom::DOT, [Term::Atom(character), _])) => character.name().parse() == Ok(wanted),
        _ => false,
    };
    let has_directive = move |term: &Term| match term.callable() {
        Some((text, [])) => text.name().contains("~@"),
        Some((_, [_, rest])) => starts_with(term, '~') && starts_with(rest, '@'),
        _ => false,
    };
    let found = clauses(program).filter(move |clause| terms_of(clause).any(has_directive));
    found.map(|clause| refusal(clause.span, "`~@` calls a goal without the clock", "call it outside `format/2`"))
}

pub fn of_untouched(reading: &Reading, clocked: &FxHashSet<PredKey>, slacks: &Slacks) -> Vec<Diagnostic> {
    let mut refusals = Vec::new();
    for (key, span, cause) in reading.untouched_predicates.iter().filter(|(key, ..)| clocked.contains(key)) {
        let hint =
            "a predicate that reaches a resource or the clock gets one more argument; keep it apart from the database";
        refusals.push(refusal(*span, format!("`{key}` needs the clock, but {cause}"), hint));
    }
    for (goal, span, place) in &reading.untouched_goals {
        if goal.reads_clock() || goal.callees().iter().any(|key| clocked.contains(key)) || slacks.may_erase(goal) {
            let reason = format!("the clock cannot be passed into {place}");
            refusals.push(refusal(
                *span,
                reason,
                "this goal reaches a resource, the clock or `erase`; move that part out",
            ));
        }
    }
    refusals
}
