//! The directive `expects_dialect/1`.

use crate::core::{Language, clause};
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};
use crate::{Diagnostic, Dialect, atom};

/// Whether the directives that open a text ask for the `swi` dialect, which then holds for those before it too.
pub fn asks_for_swi(text: &str, language: Language) -> bool {
    if language == Language::Tao || !text.contains("expects_dialect") {
        return false;
    }
    let (operators, mut source) = (Operators::of(Dialect::Swi), TextSource::starting_at(text, 0));
    let asks = |goal: &Located| goal.is(atom!("expects_dialect"), 1) && goal.arg(0).is(atom!("swi"), 0);
    loop {
        match read_term(&mut source, &ReadOptions::lenient(&operators)) {
            Ok(Some(read)) => match clause::directive_goal(&Located::new(read.term, read.span)) {
                Some(goal) if goal.conjuncts().iter().any(asks) => return true,
                Some(_) => {}
                None => return false,
            },
            Ok(None) => return false,
            // It may use an operator that an earlier directive defines.
            Err(_) => {}
        }
    }
}

/// Holds the name that the directive gives to the program's dialect.
pub fn check(name: &Located, dialect: Dialect) -> Result<(), Diagnostic> {
    match name.atom() {
        Some(swi) if swi == atom!("swi") && dialect.is_swi() => Ok(()),
        Some(swi) if swi == atom!("swi") => Err(Diagnostic::error(name.span, "the program is in the default dialect")
            .hint("give `--dialect swi`, or put this directive before the first clause of the program's first file")),
        Some(other) => Err(Diagnostic::warning(name.span, format!("the dialect `{}` is not emulated", other.name()))
            .hint("the file is read like the rest of the program")),
        None => Err(Diagnostic::error(name.span, "expected the name of a dialect").hint("write `swi`")),
    }
}
