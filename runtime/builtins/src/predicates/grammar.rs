//! Grammar rules at run time. The translation is the compiler's.

use tllp_abi::tag;
use tllp_frontend::core::{DcgError, translate_dcg, translate_dcg_body};
use tllp_machine::convert::{from_heap_briefly, to_heap};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, names};
use tllp_syntax::{Atom, Connectives, GrammarPart, Term, Var};

builtins! {
    "Grammar rules"
    dcg_translate_rule_2: det("dcg_translate_rule(Rule, Clause:nonvar)", translate_rule,
        "Clause is what the grammar rule stands for."),
    is_plain_phrase_3: det("$is_plain_phrase(Body, List, Rest)", is_plain_phrase,
        "Checks the arguments; Body is one non-terminal."),
    translate_grammar_body_4: det("$translate_grammar_body(Body, Before, After, Goal)", translate_body,
        "Goal parses Body."),
}

/// Those of a body or a rule. Only a program with a TLLP file has any.
fn connectives(m: &Machine, term: Word) -> Connectives {
    let module = names::strip_module(term, Atom::USER).map_or(Atom::USER, |(module, _)| module);
    match m.has_tllp {
        true => Connectives::of_program(|name, arity| m.resolve_own(module, name, arity).is_some()),
        false => Connectives::NONE,
    }
}

fn is_plain_phrase(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (_, body) = names::strip_module(args[0], Atom::USER)?;
    let literal = body.as_string().map(|_| Word::NIL);
    let (name, parts) = literal.unwrap_or(body).as_callable().ok_or_else(|| Error::expected("callable", body))?;
    // Only the first cell is checked, so that parsing a prefix does not cost the length of the input.
    if let Some(list) = args[1..].iter().find(|list| !matches!(list.tag(), tag::REF | tag::LIST) && **list != Word::NIL)
    {
        return Err(Error::wrong_type("list", *list));
    }
    let is_plain = |connectives| GrammarPart::of(name, parts.len(), connectives) == GrammarPart::NonTerminal;
    Ok(is_plain(Connectives::ALL) || is_plain(connectives(m, args[0])))
}

fn translate_rule(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut vars = Vec::new();
    let rule = from_heap_briefly(m, args[0], &mut vars)?;
    let clause = translate_dcg(&rule, &mut (vars.len() as u32), connectives(m, args[0]));
    unify_translation(m, args[1], clause, vars)
}

fn translate_body(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut vars = Vec::new();
    let body = from_heap_briefly(m, args[0], &mut vars)?;
    let [before, after] = [0, 1].map(|offset| Term::Var(Var(vars.len() as u32 + offset)));
    vars.extend(&args[1..3]);
    let goal = translate_dcg_body(&body, &before, &after, &mut (vars.len() as u32), connectives(m, args[0]));
    unify_translation(m, args[3], goal, vars)
}

fn unify_translation(
    m: &mut Machine,
    output: Word,
    translation: std::result::Result<Term, DcgError>,
    mut vars: Vec<Word>,
) -> Result<bool> {
    let term = match translation {
        Ok(term) => to_heap(m, &term, &mut vars)?,
        Err(DcgError::Instantiation) => return Err(Error::instantiation()),
        Err(DcgError::NotCallable(part)) => return Err(Error::wrong_type("callable", to_heap(m, &part, &mut vars)?)),
        Err(DcgError::NotList(part)) => return Err(Error::wrong_type("list", to_heap(m, &part, &mut vars)?)),
    };
    Ok(m.unify(output, term))
}
