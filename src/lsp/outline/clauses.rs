//! Reading the clauses of Prolog, TLLP and Tokio, and going on after one that is broken.

use super::goals::Walker;
use super::recovery::{pieces, salvage};
use super::{Context, Outline, tokens_in};
use tllp_frontend::core::{Language, define_operators};
use tllp_frontend::syntax::{CharSource, DoubleQuotes, OperatorKind, Operators, ReadOptions, TextSource};
use tllp_frontend::syntax::{chars::is_atom_start, read_term};
use tllp_frontend::{Located, Span, atom, tokio};

/// Only a text with a number has the places of its arguments kept.
const FILE: u32 = 1;

fn operators_of(context: &Context) -> Operators {
    let mut operators = match context.language {
        Language::Tllp => Operators::of(context.dialect).into_tllp(),
        Language::Tokio => tokio::with_operators(Operators::of(context.dialect)),
        Language::Prolog | Language::Tao => Operators::of(context.dialect),
    };
    // The loader accepts it in any dialect's directives.
    _ = operators.add(700, OperatorKind::Xfx, atom!("as"));
    for goal in &context.operators {
        _ = define_operators(&Located::new(goal.clone(), Span::default()), &mut operators);
    }
    operators
}

pub fn read(text: &str, context: &Context) -> Outline {
    let mut walker = Walker::new(text, context, operators_of(context));
    let mut rest = Span { file: FILE, start: 0, end: text.len() as u32 };
    while let Err(broken) = read_sound_clauses(&mut walker, rest) {
        // A missing full stop or quote takes in the clauses that follow, which most likely start in the first column.
        let first = tokens_in(text, broken, &walker.operators).first().map_or(broken.start, |token| token.span.start);
        let starts_clause = |line: &str| line.starts_with(|c| is_atom_start(c) || c == '\'') || line.starts_with(":-");
        for mut piece in pieces(text, Span { start: first, ..broken }, starts_clause) {
            rest.start = piece.end;
            while let Err(broken) = read_sound_clauses(&mut walker, piece) {
                salvage(&mut walker, broken);
                piece.start = broken.end;
            }
        }
    }
    walker.outline
}

/// Stops at the first that is not sound, and gives all that the reader has taken for it.
fn read_sound_clauses(walker: &mut Walker, within: Span) -> Result<(), Span> {
    let mut source = TextSource::starting_at(&walker.text[..within.end as usize], within.start);
    loop {
        let options = ReadOptions {
            file: FILE,
            double_quotes: DoubleQuotes::String,
            offers_constraints: true,
            ..ReadOptions::lenient(&walker.operators)
        };
        let start = source.offset();
        match read_term(&mut source, &options) {
            Ok(Some(read)) => walker.sentence(Located::new(read.term, read.span)),
            Err(_) if source.offset() > start => return Err(Span { start, end: source.offset(), ..within }),
            Ok(None) | Err(_) => return Ok(()),
        }
    }
}
