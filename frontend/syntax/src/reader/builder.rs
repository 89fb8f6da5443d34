//! What the parser hands its terms to.

use super::ReadOptions;
use crate::{Atom, Span, Term};

/// Receives a term in postfix order. Each call replaces the newest terms by the one that it makes of them.
pub trait Builder {
    type Output;

    /// A term without arguments.
    fn leaf(&mut self, term: Term, span: Span);

    fn compound(&mut self, name: Atom, arity: usize, span: Span);

    /// The newest term is the tail, and the items come before it.
    fn list(&mut self, items: usize, span: Span);

    /// The newest term stands in parentheses.
    fn enclose(&mut self, _span: Span) {}

    /// Whether reading may go on, given the bytes that the parser itself holds.
    fn has_room(&self, _parser_bytes: usize) -> bool {
        true
    }

    fn finish(self) -> Self::Output;
}

/// A longer list is data that no message points into, and spans would add a quarter to its size.
const LONGEST_LIST_WITH_SPANS: usize = 1000;

/// Builds the compiler's terms.
pub(super) struct Tree {
    parts: Vec<(Term, Span)>,
    keeps_spans: bool,
}

impl Tree {
    pub fn new(options: &ReadOptions) -> Tree {
        Tree { parts: Vec::with_capacity(8), keeps_spans: options.file != 0 }
    }

    fn pop(&mut self) -> (Term, Span) {
        self.parts.pop().expect("the parser has given a term")
    }
}

impl Builder for Tree {
    type Output = Term;

    fn leaf(&mut self, term: Term, span: Span) {
        self.parts.push((term, span));
    }

    fn compound(&mut self, name: Atom, arity: usize, span: Span) {
        let first = self.parts.len() - arity;
        let located = if self.keeps_spans { &self.parts[first..] } else { &[] };
        let spans = located.iter().map(|(_, span)| *span).collect();
        let term = Term::located(name, self.parts.drain(first..).map(|(term, _)| term).collect(), spans);
        self.parts.push((term, span));
    }

    fn list(&mut self, items: usize, span: Span) {
        let (mut term, mut rest_span) = self.pop();
        // The characters of quoted text have the place of the whole.
        let located = self.keeps_spans && items <= LONGEST_LIST_WITH_SPANS && rest_span != span;
        for (item, item_span) in self.parts.drain(self.parts.len() - items..).rev() {
            let spans: Box<[Span]> = if located { Box::new([item_span, rest_span]) } else { Box::default() };
            term = Term::located(Atom::DOT, vec![item, term], spans);
            rest_span.start = item_span.start;
        }
        self.parts.push((term, span));
    }

    fn enclose(&mut self, span: Span) {
        let (term, _) = self.pop();
        self.parts.push((term, span));
    }

    fn finish(mut self) -> Term {
        self.pop().0
    }
}
