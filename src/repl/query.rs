//! Text to a query, in the language of the top level.

use super::answer;
use tllp_frontend::core::Language;
use tllp_frontend::syntax::{self, CharSource, ReadOptions, TextSource};
use tllp_frontend::tao::{self, TypedForm};
use tllp_frontend::{Diagnostic, Located, Span, Term, tokio};
use tllp_runtime::{Machine, Result, Word};

/// Makes an answer's text from the variables' names and the list of their values.
type Show = fn(&mut Machine, &[String], Word) -> Result<String>;

pub struct Query {
    /// To be called in `user`.
    pub goal: Term,
    /// Of the goal's variables, by number.
    pub names: Vec<String>,
    /// Nothing for a goal that prints its own answer.
    pub show: Option<Show>,
    pub text: String,
    /// Whether it has one of GNU Prolog's operators for constraints, with no definition.
    pub has_gnu_constraint: bool,
}

impl Query {
    /// The query that is the last argument of this one's goal.
    pub fn part(&self, goal: &Term) -> Query {
        let span = Located::new(self.goal.clone(), Span::default()).args().next_back().map(|last| last.span);
        let Span { start, end, .. } = span.unwrap_or_default();
        // The spaces keep the spans of the part's own parts true.
        let text = " ".repeat(start as usize) + self.text.get(start as usize..end as usize).unwrap_or_default();
        Query { goal: goal.clone(), names: self.names.clone(), text, ..*self }
    }
}

pub enum Reading {
    /// Nothing but layout and comments.
    Blank,
    Unfinished,
    /// The first `length` bytes are a query, or a mistake whose spans are in file 1.
    Finished {
        length: usize,
        query: std::result::Result<Query, Diagnostic>,
    },
}

/// Reads the first query of the text. It is never unfinished `at_end`, when no more text will come.
pub fn read(language: Language, m: &Machine, text: &str, at_end: bool) -> Reading {
    if language == Language::Tao {
        return read_tao(text, at_end);
    }
    let temporal = (language == Language::Tokio).then(|| tokio::with_operators(m.operators.clone()));
    let operators = temporal.as_ref().unwrap_or(&m.operators);
    let options = ReadOptions {
        double_quotes: m.flags.double_quotes,
        file: 1,
        offers_constraints: true,
        ..ReadOptions::lenient(operators)
    };
    let mut source = Typed { text: TextSource::new(text), ran_out: false };
    let query = match syntax::read_term(&mut source, &options) {
        Ok(None) => return Reading::Blank,
        _ if source.ran_out && !at_end => return Reading::Unfinished,
        Ok(Some(read)) => {
            let names = read.variables.into_iter().map(|variable| variable.name).collect();
            let text = text[..source.offset() as usize].trim_end().to_owned();
            Ok(Query {
                goal: without_prompt(read.term),
                names,
                show: Some(answer::bindings),
                text,
                has_gnu_constraint: read.has_gnu_constraint,
            })
        }
        Err(error) => Err(error.into()),
    };
    Reading::Finished { length: source.offset() as usize, query }
}

/// A query that was copied from a document may bring its `?-` along.
fn without_prompt(term: Term) -> Term {
    match term.callable() {
        Some((name, [goal])) if matches!(name.name(), "?-" | ":-") => goal.clone(),
        _ => term,
    }
}

/// Notes whether the reader wanted more than there is.
struct Typed<'a> {
    text: TextSource<'a>,
    ran_out: bool,
}

impl CharSource for Typed<'_> {
    fn peek(&mut self, ahead: usize) -> Option<char> {
        let next = self.text.peek(ahead);
        self.ran_out |= next.is_none() && ahead == 0;
        next
    }

    fn advance(&mut self) {
        self.text.advance();
    }

    fn offset(&self) -> u32 {
        self.text.offset()
    }
}

/// A form's goal prints its own value.
fn read_tao(text: &str, at_end: bool) -> Reading {
    match tao::read_typed_form(text, at_end) {
        TypedForm::Blank => Reading::Blank,
        TypedForm::Unfinished => Reading::Unfinished,
        TypedForm::Finished { length, goal } => {
            let query =
                |goal| Query { goal, names: Vec::new(), show: None, text: String::new(), has_gnu_constraint: false };
            Reading::Finished { length, query: goal.map(query) }
        }
    }
}
