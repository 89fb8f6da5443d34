//! What one file names and where, found by reading alone. Nothing is expanded, and every branch of an `:- if` counts.

mod clauses;
mod declarations;
mod goals;
mod recovery;
mod tao;

use tllp_frontend::core::Language;
use tllp_frontend::syntax::{Operators, ReadOptions, Token, tokens};
use tllp_frontend::{Atom, Dialect, Located, Span, Term};

/// The arity of what TAO defines, which any number of arguments may call.
pub const ANY_ARITY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// In the head of a clause.
    Defined,
    /// In `dynamic` and its kin.
    Declared,
    /// Among exports or imports.
    Listed,
    /// Among imports, before `as`.
    Renamed,
    /// As the head of a resource.
    Added,
    Asserted,
    Called,
    Evaluated,
    /// It may become a goal or a closure.
    Data,
    /// A TAO variable that its top-level form binds.
    Local,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    /// Of the name alone.
    pub span: Span,
    /// If one is written.
    pub module: Option<Atom>,
    pub name: Atom,
    /// With the arguments that a caller or a grammar adds.
    pub arity: u32,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    NonTerminal,
    /// With the place of its name.
    Test(Span),
    Function,
    Method,
    Variable,
    Class,
    Slot,
}

/// A clause, or a TAO form that defines a name.
pub struct Definition {
    pub mention: Mention,
    pub kind: Kind,
    pub head: Span,
    pub whole: Span,
}

/// How a term is to be taken, given where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// With this many more arguments.
    Goal(u32),
    Grammar,
    Formula,
    Expression,
    Data,
    Clause(Role),
    Indicators(Role),
}

/// A `meta_predicate` declaration.
pub type Meta = (Atom, Vec<Reading>);

/// A file that a goal names.
pub struct Load {
    pub name: Located,
    pub selection: Selection,
    pub is_reexport: bool,
    /// Otherwise the file is loaded when the program runs.
    pub is_directive: bool,
}

/// What is imported from a module.
#[derive(Clone, Default)]
pub struct Selection {
    /// With nothing here, all that is not excepted.
    pub only: Option<Vec<(Atom, u32)>>,
    pub excepted: Vec<(Atom, u32)>,
    /// The new name, the old one and the arity.
    pub renamed: Vec<(Atom, Atom, u32)>,
}

/// What the rest of a program means for the reading of one file.
#[derive(Clone, PartialEq)]
pub struct Context {
    pub language: Language,
    pub dialect: Dialect,
    /// `op/3` goals.
    pub operators: Vec<Term>,
    pub metas: Vec<Meta>,
}

#[derive(Default)]
pub struct Outline {
    pub module: Option<Atom>,
    pub exports: Vec<(Atom, u32)>,
    /// In the text's order, as are the next two.
    pub mentions: Vec<Mention>,
    pub definitions: Vec<Definition>,
    /// Each clause, directive or top-level form, and each stretch that could not be read.
    pub sentences: Vec<Span>,
    pub loads: Vec<Load>,
    pub operators: Vec<Term>,
    pub metas: Vec<Meta>,
    pub asks_for_swi: bool,
    /// It has a `main` or an initialization goal.
    pub starts: bool,
}

impl Outline {
    pub fn of(text: &str, context: &Context) -> Outline {
        let mut outline =
            if context.language == Language::Tao { tao::read(text) } else { clauses::read(text, context) };
        outline.mentions.sort_by_key(|mention| mention.span.start);
        outline
    }

    /// The cursor may also stand just after the name.
    pub fn mention_at(&self, offset: u32) -> Option<Mention> {
        let before = &self.mentions[..self.mentions.partition_point(|mention| mention.span.start <= offset)];
        before.last().copied().filter(|mention| offset <= mention.span.end)
    }

    /// The last one that starts at the offset or before it.
    pub fn sentence_from(&self, offset: u32) -> Option<Span> {
        self.sentences[..self.sentences.partition_point(|sentence| sentence.start <= offset)].last().copied()
    }

    pub fn mentions_in(&self, span: Span) -> &[Mention] {
        let index = |offset| self.mentions.partition_point(|mention| mention.span.start < offset);
        &self.mentions[index(span.start)..index(span.end)]
    }
}

impl Selection {
    /// The exporter's name for what the importer calls so, if that is imported.
    pub fn original(&self, name: Atom, arity: u32) -> Option<Atom> {
        if let Some((_, old, _)) = self.renamed.iter().find(|(new, _, own)| (*new, *own) == (name, arity)) {
            return Some(*old);
        }
        let is_chosen = self.only.as_ref().is_none_or(|only| only.contains(&(name, arity)));
        (is_chosen && !self.excepted.contains(&(name, arity))).then_some(name)
    }
}

/// The tokens of a stretch of any language but TAO.
pub fn tokens_in(text: &str, span: Span, operators: &Operators) -> Vec<Token> {
    let options = ReadOptions { file: span.file, ..ReadOptions::lenient(operators) };
    tokens(text.get(..span.end as usize).unwrap_or_default(), span.start, &options)
}
