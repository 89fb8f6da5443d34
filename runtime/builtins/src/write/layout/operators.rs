//! Terms in operator notation, with the brackets and spaces that let them be read back.

use super::{Place, Task, Writer};
use crate::write::tokens::is_negative;
use tllp_machine::{Args, Word};
use tllp_syntax::Atom;
use tllp_syntax::reader::chars::is_atom_start;
use tllp_syntax::reader::{Operator, Operators};

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Prefix(Operator),
    Infix(Operator),
    Postfix(Operator),
}

impl Writer<'_> {
    /// For an atom that is an operand.
    pub(super) fn needs_brackets(&self, name: Atom, operators: &Operators) -> bool {
        if name != Atom::CUT || !operators.is_tllp() || operators.infix(name).is_some() {
            return operators.is_operator(name);
        }
        // In TLLP, `!` is the cut unless what follows could start an operand.
        match self.tasks.last() {
            Some(Task::Infix(next)) => operators.prefix(*next).is_some(),
            next => matches!(next, Some(Task::Postfix(_))),
        }
    }

    pub(super) fn infix(&mut self, name: Atom, operators: &Operators) {
        match name {
            Atom::COMMA => self.comma(),
            Atom::BAR => self.tokens.token(if self.options.spacing && self.dialect.is_swi() { "| " } else { "|" }),
            // SWI-Prolog puts a space after an operator exactly if it needs one before.
            _ if self.dialect.is_swi() => {
                let first = if self.is_quoted(name, operators) { Some('\'') } else { name.name().chars().next() };
                let is_spaced = first.is_some_and(|first| self.tokens.needs_space(first));
                self.name(name, operators);
                if is_spaced {
                    self.tokens.attach(' ');
                }
            }
            _ if name.name().starts_with(is_atom_start) => {
                if self.options.spacing {
                    self.tokens.attach(' ');
                }
                self.name(name, operators);
                self.tokens.attach(' ');
            }
            _ => self.name(name, operators),
        }
    }

    pub(super) fn notation(&self, term: Word, operators: &Operators) -> Option<Notation> {
        let (name, args) = term.as_compound()?;
        match args.len() {
            _ if self.options.ignore_ops || self.variable_name(term).is_some() => None,
            1 => {
                operators.postfix(name).map(Notation::Postfix).or_else(|| operators.prefix(name).map(Notation::Prefix))
            }
            2 if name != Atom::DOT => operators.infix(name).map(Notation::Infix),
            _ => None,
        }
    }

    pub(super) fn operation(
        &mut self,
        name: Atom,
        args: Args,
        notation: Notation,
        place: Place,
        operators: &Operators,
    ) {
        let (Notation::Prefix(operator) | Notation::Infix(operator) | Notation::Postfix(operator)) = notation;
        if operator.priority > place.priority {
            self.open_bracket();
        }
        let (first, mut right) = (args.get(0), place.operand(operator.right_priority()));
        match notation {
            Notation::Prefix(_) => {
                self.name(name, operators);
                self.tokens.mark_operator();
                let would_join = self.would_join_prefix(name, first, right, operators);
                if would_join && name == Atom::MINUS && self.dialect.is_swi() {
                    self.tokens.attach(' ');
                } else if would_join {
                    self.open_bracket();
                    right = Place { priority: 1200, ..place.argument() };
                }
                return self.tasks.push(Task::Term(first, right));
            }
            Notation::Infix(_) => {
                self.tasks.push(Task::Term(args.get(1), right));
                self.tasks.push(Task::Infix(name));
            }
            Notation::Postfix(_) => self.tasks.push(Task::Postfix(name)),
        }
        self.tasks.push(Task::Term(first, place.operand(self.left_priority(operator, first, operators))));
    }

    /// A left operand whose own right operand could take in `outer` needs brackets, even at an allowed priority.
    /// The `swi` dialect reads it back without them.
    fn left_priority(&self, outer: Operator, left: Word, operators: &Operators) -> u16 {
        match self.notation(left, operators).filter(|_| !self.dialect.is_swi()) {
            Some(Notation::Prefix(inner) | Notation::Infix(inner)) if inner.right_priority() >= outer.priority => {
                outer.priority - 1
            }
            _ => outer.left_priority(),
        }
    }

    /// Whether the operand's first token would change what the prefix operator means: `- 1` is a number, and in
    /// `! =(a)` the `!` is a cut.
    fn would_join_prefix(&self, prefix: Atom, mut first: Word, mut place: Place, operators: &Operators) -> bool {
        if prefix != Atom::MINUS && prefix != Atom::CUT {
            return false;
        }
        while let Some(notation) = self.notation(first, operators) {
            let (Notation::Infix(operator) | Notation::Postfix(operator)) = notation else { return false };
            if operator.priority > place.priority || self.is_cut_point(first) || self.is_too_deep(place) {
                return false;
            }
            first = first.as_compound().map_or(Word::NIL, |(_, args)| args.get(0));
            place = place.operand(self.left_priority(operator, first, operators));
        }
        match first.as_compound() {
            Some((name, _)) => prefix == Atom::CUT && operators.infix(name).is_some(),
            None => prefix == Atom::MINUS && first.is_number() && !is_negative(first),
        }
    }
}
