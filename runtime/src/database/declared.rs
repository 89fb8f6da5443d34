//! Holding the running program to its property declarations.

use super::clause::Clause;
use super::search::first_match;
use super::{encode_clauses, encode_fact};
use crate::convert::{from_heap, to_heap};
use crate::memory::lasting::keep_all;
use crate::predicates::PredId;
use crate::word::Args;
use crate::{Error, Machine, Result, View, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;
use tllp_frontend::core::{PredKey, SourceClause};
use tllp_frontend::properties::{Declaration, Shape, Value, Violation, canonical};
use tllp_frontend::{Atom, Term, atom};

impl Value for Word {
    fn shape(self) -> Shape {
        match self.view() {
            View::Var(_) => Shape::Var,
            View::Int(value) => Shape::Integer(value.into()),
            View::Big => Shape::of_big(&self.deref().as_big().unwrap_or_default()),
            View::Float(_) => Shape::Float,
            View::Atom(name) => Shape::Atom(name),
            View::Compound(name, args) => Shape::Compound(name, args.count),
        }
    }

    fn argument(self, index: usize) -> Word {
        self.deref().as_compound().map_or(self, |(_, args)| args.get(index))
    }
}

/// `error(property_error(Name/Arity, Property, Culprit), context(_, Message))`.
#[cold]
pub fn false_declaration(
    m: &mut Machine,
    key: PredKey,
    of: &Declaration,
    violation: Violation,
    culprit: Word,
) -> Error {
    let property = match to_heap(m, &violation.property(of), &mut Vec::new()) {
        Ok(property) => property,
        Err(error) => return error,
    };
    let mut indicator = m.indicator(key.name, key.arity as usize);
    if key.module != Atom::USER {
        indicator = m.compound(Atom::COLON, &[key.module.into(), indicator]);
    }
    let formal = m.compound(atom!("property_error"), &[indicator, property, culprit]);
    let (raiser, message) = (m.new_var(), Atom::new(&violation.message(key, of)));
    let context = m.compound(atom!("context"), &[raiser, message.into()]);
    Error::ball(m.compound(Atom::ERROR, &[formal, context]))
}

/// A stored predicate's declaration.
pub struct Declared {
    pred: PredId,
    key: PredKey,
    pub declaration: Arc<Declaration>,
    /// The stored form of each known clause.
    known: Vec<&'static [u64]>,
    numbers: FxHashMap<&'static [u64], usize>,
}

impl Declared {
    pub fn new(pred: PredId, key: PredKey, declaration: Arc<Declaration>) -> Declared {
        let encoded =
            declaration.known_clauses.iter().map(|clause| &*keep_all(encode_clauses(std::slice::from_ref(clause))));
        let known: Vec<&'static [u64]> = encoded.collect();
        Declared { pred, key, declaration, numbers: known.iter().copied().zip(1..).collect(), known }
    }

    /// The known clauses count from 1.
    pub fn known_clause(&self, number: usize) -> &'static [u64] {
        self.known[number - 1]
    }

    pub fn number_of(&self, clause: Clause) -> Option<usize> {
        self.numbers.get(clause.words()).copied()
    }

    /// The number of the known fact with these arguments, if they are small integers and atoms.
    pub fn number_of_fact(&self, args: Args) -> Option<usize> {
        let words = args.iter().all(Word::is_immediate).then(|| encode_fact(args.iter()))?;
        self.numbers.get(&words[..]).copied()
    }

    /// The number of the known clause of which this one is a variant.
    fn number_of_variant(&self, m: &mut Machine, args: Args, body: Word) -> Result<Option<usize>> {
        let Some(model) = self.declaration.known_clauses.first() else { return Ok(None) };
        if body == Word::atom(Atom::TRUE) && args.iter().all(Word::is_immediate) {
            return Ok(self.number_of_fact(args));
        }
        let (module, body) = match body.matching(Atom::COLON) {
            Some([prefix, plain]) if let Some(module) = prefix.as_atom() => (module, plain),
            _ => (self.key.module, body),
        };
        let mut vars = Vec::new();
        let head = args.iter().map(|arg| from_heap(m, arg, &mut vars)).collect::<Result<_>>()?;
        let (head, body) = (Term::compound(self.key.name, head), from_heap(m, body, &mut vars)?);
        // What follows recurses, and a clause that is deeper than all the known ones is none of them.
        let depth = |clause: &SourceClause| clause.head.open_depth().max(clause.body.open_depth());
        let clause = SourceClause { head, body, module, ..model.clone() };
        if self.declaration.known_clauses.iter().all(|known| depth(known) + 1 < depth(&clause)) {
            return Ok(None);
        }
        Ok(self.numbers.get(&encode_clauses(&[canonical(&clause)])[..]).copied())
    }

    /// Refuses a clause that would make the declaration false. Gives the stored form of a known one.
    pub fn admit(&self, m: &mut Machine, args: Args, body: Word, at_front: bool) -> Result<Option<&'static [u64]>> {
        let declaration = &*self.declaration;
        let alone = declaration.admit_end(at_front);
        let alone = alone.and_then(|()| declaration.admit_clause(args.iter(), body == Word::atom(Atom::TRUE)));
        let number = if declaration.known { self.number_of_variant(m, args, body)? } else { None };
        let violation = match alone {
            Err(violation) => violation,
            _ if declaration.known && number.is_none() => Violation::Unlisted,
            _ if declaration.max.is_some_and(|most| m.table(self.pred).live as u64 >= most) => Violation::TooMany,
            _ if self.repeats_key(m, args)? => Violation::RepeatedKey,
            _ => return Ok(number.map(|number| self.known_clause(number))),
        };
        let head = m.compound(self.key.name, &args.iter().collect::<Vec<_>>());
        let clause = if body == Word::atom(Atom::TRUE) { head } else { m.compound(Atom::NECK, &[head, body]) };
        Err(false_declaration(m, self.key, declaration, violation, clause))
    }

    fn repeats_key(&self, m: &mut Machine, args: Args) -> Result<bool> {
        for key in &self.declaration.keys {
            let given: SmallVec<[_; 4]> = key.iter().map(|position| (*position, args.get(*position))).collect();
            if first_match(m, self.pred, &given)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Checks a call's `in` arguments.
    pub fn admit_call(&self, m: &mut Machine, args: Args) -> Result<()> {
        args.iter().enumerate().try_for_each(|(position, arg)| {
            let admitted = self.declaration.admit_input(position, arg, false);
            admitted.map_err(|violation| false_declaration(m, self.key, &self.declaration, violation, arg))
        })
    }
}

/// The built-ins that compiled code calls with a module, a name, an arity, a position and the argument there.
pub(crate) fn check_argument(m: &mut Machine, args: &[Word], is_result: bool) -> Result<bool> {
    let number = |word: Word| word.as_int().and_then(|value| u32::try_from(value).ok());
    let place = args[0].as_atom().zip(args[1].as_atom()).zip(number(args[2]).zip(number(args[3])));
    let Some(((module, name), (arity, position))) = place else { return Ok(false) };
    let (key, position, value) = (PredKey { module, name, arity }, position as usize, args[4]);
    let predicate = m.image.sources.declarations().get(key);
    let Some(declaration) = predicate.and_then(|predicate| predicate.declaration.clone()) else { return Ok(false) };
    let admitted = if is_result {
        declaration.admit_result(position, value)
    } else {
        declaration.admit_input(position, value, true)
    };
    admitted.map(|()| true).map_err(|violation| false_declaration(m, key, &declaration, violation, value))
}
