//! Holding the running program to its property declarations.

use smallvec::SmallVec;
use std::sync::Arc;
use tllp_abi::stored::Clauses;
use tllp_frontend::core::{Program, SourceClause};
use tllp_frontend::properties::{Declaration, Shape, Value, Violation, canonical};
use tllp_machine::convert::{from_heap_briefly, to_heap};
use tllp_machine::{Args, Error, Hooks, Machine, PredId, Result, View, Word, database, extension};
use tllp_syntax::{Atom, PredKey, Term, atom};

#[derive(Clone, Copy)]
struct OnHeap(Word);

impl Value for OnHeap {
    #[inline(always)]
    fn shape(self) -> Shape {
        match self.0.view() {
            View::Var => Shape::Var,
            View::Int(value) => Shape::Integer(value.into()),
            View::Big => Shape::of_big(&self.0.deref().as_big().unwrap_or_default()),
            View::Float(_) => Shape::Float,
            View::String => Shape::String,
            View::Atom(name) => Shape::Atom(name),
            View::Compound(name, args) => Shape::Compound(name, args.len()),
        }
    }

    fn argument(self, index: usize) -> OnHeap {
        self.0.deref().as_compound().map_or(self, |(_, args)| OnHeap(args.get(index)))
    }
}

/// `error(property_error(Name/Arity, Property, Culprit), context(_, Message))`.
#[cold]
fn false_declaration(m: &mut Machine, key: PredKey, of: &Declaration, violation: Violation, culprit: Word) -> Error {
    let property = match to_heap(m, &violation.property(of), &mut Vec::new()) {
        Ok(property) => property,
        Err(error) => return error,
    };
    let mut indicator = m.indicator(key.name, key.arity as usize);
    if key.module != Atom::USER {
        indicator = m.compound(Atom::COLON, &[key.module.into(), indicator]);
    }
    let formal = m.compound(atom!("property_error"), &[indicator, property, culprit]);
    let (raiser, message) = (m.new_var(), m.new_atom_regardless(&violation.message(key, of)));
    let context = m.compound(atom!("context"), &[raiser, message.into()]);
    Error::ball(m.compound(Atom::ERROR, &[formal, context]))
}

/// By predicate.
#[derive(Default)]
struct Declarations(Vec<Option<Arc<Declaration>>>);

extension!(Declarations);

/// Holds the machine to the program's declarations. It must come before the tables are installed.
pub fn install(m: &mut Machine, program: &Program) {
    for predicate in &program.predicates {
        let Some(declaration) = &predicate.declaration else { continue };
        let pred = m.declare(predicate.key);
        let limits_clauses = declaration.known || declaration.max.is_some() || !declaration.keys.is_empty();
        let known = declaration.known_clauses.iter().map(stored).collect();
        database::declare_properties(m, pred, declaration.inputs().collect(), limits_clauses, known);
        let all = &mut m.extension_mut::<Declarations>().0;
        all.resize(all.len().max(pred.index() + 1), None);
        all[pred.index()] = Some(Arc::clone(declaration));
    }
    let checks = tllp_machine::Declarations {
        allows_fact: |m, pred, args, at_front| {
            declaration_of(m, pred).is_none_or(|own| admit_alone(own, args, true, at_front).is_ok())
        },
        admit_clause: |m, pred, args, body, at_front| {
            Declared::of(m, pred).map_or(Ok(None), |own| own.admit(m, args, body, at_front))
        },
        admit_call,
    };
    m.set_hooks(Hooks { declarations: Some(checks), ..Hooks::default() });
}

fn stored(clause: &SourceClause) -> Clauses {
    let mut words = Clauses::default();
    words.push(&clause.head, &clause.body, clause.module, clause.has_connectives());
    words
}

/// A predicate and its declaration.
struct Declared {
    pred: PredId,
    key: PredKey,
    declaration: Arc<Declaration>,
}

impl Declared {
    #[inline(always)]
    fn of(m: &Machine, pred: PredId) -> Option<Declared> {
        let declaration = Arc::clone(declaration_of(m, pred)?);
        Some(Declared { pred, key: m.predicates()[pred].key, declaration })
    }

    /// The number of the known clause of which this one is a variant.
    fn number_of_variant(&self, m: &mut Machine, args: Args, body: Word) -> Result<Option<usize>> {
        let Some(model) = self.declaration.known_clauses.first() else { return Ok(None) };
        if body == Word::atom(Atom::TRUE) && args.iter().all(Word::is_immediate) {
            return Ok(database::number_of_fact(m, self.pred, args));
        }
        let (module, body) = match body.matching(Atom::COLON) {
            Some([prefix, plain]) if let Some(module) = prefix.as_atom() => (module, plain),
            _ => (self.key.module, body),
        };
        let mut vars = Vec::new();
        let head = args.iter().map(|arg| from_heap_briefly(m, arg, &mut vars)).collect::<Result<_>>()?;
        let (head, body) = (Term::compound(self.key.name, head), from_heap_briefly(m, body, &mut vars)?);
        // What follows recurses, and a clause that is deeper than all the known ones is none of them.
        let depth = |clause: &SourceClause| clause.head.open_depth().max(clause.body.open_depth());
        let clause = SourceClause { head, body, module, ..model.clone() };
        if self.declaration.known_clauses.iter().all(|known| depth(known) + 1 < depth(&clause)) {
            return Ok(None);
        }
        Ok(database::number_of_clause(m, self.pred, stored(&canonical(&clause))))
    }

    /// Refuses a clause that would make the declaration false. Gives the number of a known one.
    fn admit(&self, m: &mut Machine, args: Args, body: Word, at_front: bool) -> Result<Option<usize>> {
        let declaration = &*self.declaration;
        let alone = admit_alone(declaration, args, body == Word::atom(Atom::TRUE), at_front);
        let number = if declaration.known { self.number_of_variant(m, args, body)? } else { None };
        let violation = match alone {
            Err(violation) => violation,
            _ if declaration.known && number.is_none() => Violation::Unlisted,
            _ if declaration.max.is_some_and(|most| database::clause_count(m, self.pred) as u64 >= most) => {
                Violation::TooMany
            }
            _ if self.repeats_key(m, args)? => Violation::RepeatedKey,
            _ => return Ok(number),
        };
        let head = m.compound(self.key.name, &args.iter().collect::<Vec<_>>());
        let clause = if body == Word::atom(Atom::TRUE) { head } else { m.compound(Atom::NECK, &[head, body]) };
        Err(false_declaration(m, self.key, declaration, violation, clause))
    }

    fn repeats_key(&self, m: &mut Machine, args: Args) -> Result<bool> {
        for key in &self.declaration.keys {
            let given: SmallVec<[_; 4]> = key.iter().map(|position| (*position, args.get(*position))).collect();
            if database::has_clause_with(m, self.pred, &given)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Checks what can be told without the other clauses.
#[inline(always)]
fn admit_alone(of: &Declaration, args: Args, is_fact: bool, at_front: bool) -> std::result::Result<(), Violation> {
    of.admit_end(at_front)?;
    of.admit_clause(args.iter().map(OnHeap), is_fact)
}

#[inline(always)]
pub fn declaration_of(m: &Machine, pred: PredId) -> Option<&Arc<Declaration>> {
    m.extension::<Declarations>().0.get(pred.index())?.as_ref()
}

/// Checks a call's `in` arguments.
fn admit_call(m: &mut Machine, pred: PredId, args: Args) -> Result<()> {
    let Some(declaration) = declaration_of(m, pred) else { return Ok(()) };
    for (position, arg) in args.iter().enumerate() {
        if let Err(violation) = declaration.admit_input(position, OnHeap(arg), false) {
            return Err(false_declaration(m, m.predicates()[pred].key, &Arc::clone(declaration), violation, arg));
        }
    }
    Ok(())
}

/// The built-ins that compiled code calls with a module, a name, an arity, a position and the argument there.
pub(crate) fn check_argument(m: &mut Machine, args: &[Word], is_result: bool) -> Result<bool> {
    let number = |word: Word| word.as_int().and_then(|value| u32::try_from(value).ok());
    let place = args[0].as_atom().zip(args[1].as_atom()).zip(number(args[2]).zip(number(args[3])));
    let Some(((module, name), (arity, position))) = place else { return Ok(false) };
    let (key, position, value) = (PredKey { module, name, arity }, position as usize, args[4]);
    let Some(declaration) = m.predicates().defined(key).and_then(|pred| declaration_of(m, pred)) else {
        return Ok(false);
    };
    let admitted = if is_result {
        declaration.admit_result(position, OnHeap(value))
    } else {
        declaration.admit_input(position, OnHeap(value), true)
    };
    match admitted {
        Ok(()) => Ok(true),
        Err(violation) => Err(false_declaration(m, key, &Arc::clone(declaration), violation, value)),
    }
}
