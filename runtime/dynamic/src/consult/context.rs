//! Where the loading stands, for `prolog_load_context/2` and its kin.

use super::state::with_loader;
use tllp_frontend::load::named_library;
use tllp_frontend::{Located, Span, Term};
use tllp_machine::convert::{from_heap, to_heap};
use tllp_machine::{Machine, Result, Word, extension};

/// That of the goal which the compiler's loader has had run.
#[derive(Default)]
struct Compiled(Option<Term>);

extension!(Compiled);

pub fn set_load_context(m: &mut Machine, context: Term) {
    m.extension_mut::<Compiled>().0 = Some(context);
}

pub fn set(m: &mut Machine, args: &[Word]) -> Result<bool> {
    from_heap(m, args[0], &mut Vec::new()).map(|context| set_load_context(m, context)).map(|()| true)
}

pub fn load_context(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let context = match with_loader(m, |loader, _| loader.context(|span| span.start)) {
        Term::Atom(_) => m.extension::<Compiled>().0.clone().unwrap_or(Term::NIL),
        own => own,
    };
    let context = to_heap(m, &context, &mut Vec::new())?;
    Ok(m.unify(args[0], context))
}

pub fn is_library(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = Located::new(from_heap(m, args[0], &mut Vec::new())?, Span::default());
    Ok(matches!(named_library(&name), Ok(Some(_))))
}
