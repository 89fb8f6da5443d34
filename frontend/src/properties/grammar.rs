//! Reads `property/1,2` terms.

use super::{Argument, Declaration, Mode, Order, Shape, Type, Value};
use crate::located::Located;
use crate::syntax::chars::spell_atom;
use crate::{Atom, Diagnostic, Span, Term};
use tllp_syntax::PredKey;

/// How deep types may be nested. It bounds the recursion of reading and of testing them.
const DEEPEST_TYPE: usize = 64;

type Parsed<T> = Result<T, Diagnostic>;
type Properties = Vec<(Property, Span)>;

#[derive(Clone)]
enum Property {
    Dynamic(bool),
    Max(u64),
    Order(Order),
    UnitClause,
    Known,
    PrefersSpace,
    /// With the names of the arguments that are exclusive together.
    Exclusive(Vec<(Atom, Span)>),
    /// It changes nothing: the default, or something that the compiler finds out for itself.
    Remark,
}

/// The items of a list, or else the term itself.
pub fn one_or_many(term: &Located) -> Vec<Located> {
    match term.list_items() {
        (items, end) if end.is(Atom::NIL, 0) => items,
        _ => vec![term.clone()],
    }
}

fn functor(term: &Located) -> Option<(&'static str, usize)> {
    term.functor().map(|(name, arity)| (name.name(), arity))
}

/// The predicate that `name`, `name/2` or `name(in, out)` stands for.
pub fn named_predicate(subject: &Located, module: Atom) -> Option<PredKey> {
    let (module, subject) = subject.clone().unqualified(module);
    match subject.term.callable()? {
        (Atom::SLASH, [_, Term::Int(arity)]) => {
            let (module, name) = subject.arg(0).unqualified(module);
            Some(PredKey { module, name: name.atom()?, arity: u32::try_from(*arity).ok()? })
        }
        (name, args) => Some(PredKey { module, name, arity: args.len() as u32 }),
    }
}

pub fn not_a_predicate(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected a predicate").hint("write it as `name`, `name/2` or `name(in, out)`")
}

/// The arguments that a predicate or a structure is written with, each with its properties.
fn arguments(subject: &Located, depth: usize) -> Parsed<Vec<(Argument, Properties)>> {
    let subject = subject.clone().unqualified(Atom::USER).1;
    if matches!(subject.term.callable(), Some((Atom::SLASH, [_, Term::Int(_)]))) {
        return Ok(Vec::new());
    }
    subject.args().map(|arg| argument(&arg, depth)).collect()
}

fn argument(term: &Located, depth: usize) -> Parsed<(Argument, Properties)> {
    let mode = match functor(term) {
        Some(("in", 0..=3)) => Mode::In,
        Some(("out", 0..=3)) => Mode::Out,
        Some(("io", 0..=3)) => Mode::Io,
        _ => {
            return Err(Diagnostic::error(term.span, "expected an argument's mode")
                .hint("write `in`, `out` or `io`, perhaps with a name, a type and properties: `in(key, atom, excl)`"));
        }
    };
    let mut parts = term.args();
    let name = parts.next().map(|name| self::name(&name)).transpose()?;
    let alternatives = parts.next().map(|types| non_empty(&types, |ty| one_type(ty, depth))).transpose()?;
    let types = alternatives.and_then(|types| types.into_iter().collect()).unwrap_or_default();
    let properties = parts.next().map_or(Ok(Vec::new()), |list| properties(&list))?;
    Ok((Argument { mode, name, types, written: term.term.clone() }, properties))
}

fn non_empty<T>(term: &Located, read: impl Fn(&Located) -> Parsed<T>) -> Parsed<Vec<T>> {
    let items = one_or_many(term);
    if items.is_empty() {
        return Err(Diagnostic::error(term.span, "this list is empty").hint("it needs at least one item"));
    }
    items.iter().map(read).collect()
}

fn name(term: &Located) -> Parsed<Atom> {
    term.atom().ok_or_else(|| Diagnostic::error(term.span, "expected a name").hint("a name is an atom"))
}

fn integer(term: &Located) -> Parsed<i128> {
    match term.term.shape() {
        Shape::Integer(value) => Ok(value),
        _ => Err(Diagnostic::error(term.span, "expected an integer")),
    }
}

/// Nothing for `term`.
fn one_type(term: &Located, depth: usize) -> Parsed<Option<Type>> {
    if depth == DEEPEST_TYPE {
        return Err(Diagnostic::error(term.span, format!("this type is nested more than {DEEPEST_TYPE} levels deep")));
    }
    let inner = |term: &Located| argument(term, depth + 1).map(|(argument, _)| argument);
    Ok(Some(match functor(term) {
        Some(("term", 0)) => return Ok(None),
        Some(("integer", 0)) => Type::Integer,
        Some(("integer", 1)) => {
            let mut values = non_empty(&term.arg(0), integer)?;
            values.sort_unstable();
            Type::Integers(values)
        }
        Some(("integer", 2)) => match (integer(&term.arg(0))?, integer(&term.arg(1))?) {
            (low, high) if low <= high => Type::Range(low, high),
            _ => return Err(Diagnostic::error(term.span, "this range is empty").hint("the lower bound comes first")),
        },
        Some(("atom", 0)) => Type::Atom,
        Some(("atom", 1)) => Type::Atoms(non_empty(&term.arg(0), name)?),
        Some(("float", 0)) => Type::Float,
        Some(("struct", 0)) => Type::Struct,
        Some(("struct", 1)) => {
            let key = named_predicate(&term.arg(0), Atom::USER).ok_or_else(|| not_a_predicate(term.arg(0).span))?;
            let args = arguments(&term.arg(0), depth + 1)?.into_iter().map(|(argument, _)| argument);
            Type::Functor(key.name, key.arity as usize, args.collect())
        }
        Some(("list", 0)) => Type::List,
        Some(("list", 1)) => {
            let (items, end) = term.arg(0).list_items();
            let tail = match end.term {
                Term::Atom(Atom::NIL) => None,
                Term::Var(_) | Term::Atom(Atom::MINUS) => {
                    Some(Argument { mode: Mode::Io, name: None, types: Vec::new(), written: end.term })
                }
                _ => Some(inner(&end)?),
            };
            Type::Items(items.iter().map(inner).collect::<Parsed<_>>()?, tail.map(Box::new))
        }
        _ => {
            return Err(Diagnostic::error(term.span, "expected a type").hint(
                "the types are integer, integer(Low, High), integer([...]), atom, atom([...]), float, struct, \
                 struct(name(...)), list, list([...]) and term",
            ));
        }
    }))
}

fn properties(list: &Located) -> Parsed<Properties> {
    one_or_many(list).iter().map(|term| Ok((property(term)?, term.span))).collect()
}

fn property(term: &Located) -> Parsed<Property> {
    let word = |index| term.arg(index).atom().map_or("", Atom::name);
    Ok(match functor(term) {
        Some(("static", 0)) => Property::Dynamic(false),
        Some(("dynamic", 0)) => Property::Dynamic(true),
        Some(("known", 0)) => Property::Known,
        Some(("unknown", 0)) => Property::Remark,
        Some(("excl", 0)) => Property::Exclusive(Vec::new()),
        Some(("unit_clause", 0)) => Property::UnitClause,
        Some(("-", 2)) if (word(0), word(1)) == ("unit", "clause") => Property::UnitClause,
        Some(("+", 1)) if matches!(word(0), "excl" | "unit_clause") => property(&term.arg(0))?,
        Some(("-", 1)) if matches!(word(0), "excl" | "unit_clause") => Property::Remark,
        Some(("=", 2)) => setting(word(0), &term.arg(1)).ok_or_else(|| not_a_property(term.span))??,
        _ => return Err(not_a_property(term.span)),
    })
}

fn not_a_property(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected a property").hint(
        "the properties are static, dynamic, known, unknown, unit_clause, excl, max=, order=, call=, modify=, \
         priority= and interval=",
    )
}

/// Nothing if there is no such setting.
fn setting(setting: &str, value: &Located) -> Option<Parsed<Property>> {
    let wrong = |allowed| Err(Diagnostic::error(value.span, format!("`{setting}` must be {allowed}")));
    Some(match (setting, value.atom().map_or("", Atom::name)) {
        ("max", _) => match value.term {
            Term::Int(most @ 0..) => Ok(Property::Max(most as u64)),
            _ => wrong("a number of clauses"),
        },
        ("excl", _) => non_empty(value, |item| Ok((name(item)?, item.span))).map(Property::Exclusive),
        ("order", "bag") => Ok(Property::Order(Order::Bag)),
        ("order", "stack") => Ok(Property::Order(Order::Stack)),
        ("order", "queue") => Ok(Property::Order(Order::Queue)),
        ("order", _) => wrong("bag, stack or queue"),
        ("priority", "space") => Ok(Property::PrefersSpace),
        ("priority", "time") | ("call" | "modify", "explicit" | "implicit") => Ok(Property::Remark),
        ("priority", _) => wrong("space or time"),
        ("call" | "modify", _) => wrong("explicit or implicit"),
        ("interval", "normal" | "short" | "long") => Ok(Property::Remark),
        ("interval", _) => wrong("normal, short or long"),
        _ => return None,
    })
}

/// What one declaration says of one predicate.
pub struct Statement {
    args: Vec<Argument>,
    /// Each with the argument that it was written in, if any.
    properties: Vec<(Property, Span, Option<usize>)>,
    written: (Located, Term),
}

impl Statement {
    pub fn parse(subject: &Located, list: &Located) -> Parsed<Statement> {
        let (mut args, mut all) = (Vec::new(), Vec::new());
        for (position, (argument, own)) in arguments(subject, 0)?.into_iter().enumerate() {
            args.push(argument);
            all.extend(own.into_iter().map(|(property, span)| (property, span, Some(position))));
        }
        all.extend(properties(list)?.into_iter().map(|(property, span)| (property, span, None)));
        Ok(Statement { args, properties: all, written: (subject.clone(), list.term.clone()) })
    }

    /// Whether it makes a predicate dynamic that has no clause in the source.
    pub fn implies_dynamic(&self) -> bool {
        self.properties.iter().any(|(property, ..)| {
            matches!(property, Property::Dynamic(true) | Property::Max(_) | Property::Order(_) | Property::Known)
        })
    }
}

fn contradiction(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this contradicts what is already declared of the predicate")
}

fn settle<T: PartialEq>(place: &mut Option<T>, value: T, span: Span) -> Parsed<()> {
    if place.as_ref().is_some_and(|known| *known != value) {
        return Err(contradiction(span));
    }
    *place = Some(value);
    Ok(())
}

impl Declaration {
    /// Joins the declarations of one predicate.
    pub(crate) fn of(arity: u32, statements: &[Statement]) -> Parsed<Declaration> {
        let mut declaration = Declaration::default();
        for Statement { args, written: (subject, list), .. } in statements {
            declaration.written.push((subject.term.clone(), list.clone()));
            if declaration.args.is_empty() {
                declaration.args = args.clone();
            } else if declaration.args.iter().zip(args).any(|(known, arg)| known.written != arg.written) {
                return Err(contradiction(subject.span).hint("describe the arguments once, and write `name/2` here"));
            }
        }
        for (property, span, position) in statements.iter().flat_map(|statement| &statement.properties) {
            match property {
                Property::Dynamic(dynamic) => settle(&mut declaration.dynamic, *dynamic, *span)?,
                Property::Max(most) => settle(&mut declaration.max, *most, *span)?,
                Property::Order(order) => settle(&mut declaration.order, *order, *span)?,
                Property::UnitClause => declaration.unit_clause = true,
                Property::Known => declaration.known = true,
                Property::PrefersSpace => declaration.prefers_space = true,
                Property::Exclusive(names) => declaration.add_key(arity as usize, *position, names)?,
                Property::Remark => {}
            }
        }
        Ok(declaration)
    }

    /// The inverse of keeping only `written`.
    pub(crate) fn reread(arity: u32, written: Vec<(Term, Term)>) -> Option<Declaration> {
        let nowhere = |term| Located::new(term, Span::default());
        let statements = written.into_iter().map(|(subject, list)| Statement::parse(&nowhere(subject), &nowhere(list)));
        Declaration::of(arity, &statements.collect::<Parsed<Vec<_>>>().ok()?).ok()
    }

    /// `excl` on the predicate itself means its `in` arguments together, or all if it has none.
    fn add_key(&mut self, arity: usize, position: Option<usize>, names: &[(Atom, Span)]) -> Parsed<()> {
        let position_of = |(name, _): &(Atom, Span)| self.args.iter().position(|arg| arg.name == Some(*name));
        // An argument may list the values for which it is exclusive, and that is no key.
        let is_value = |own: usize, item: &(Atom, Span)| {
            position_of(item).is_none() && self.args[own].admits(&Term::Atom(item.0), false)
        };
        if position.is_some_and(|own| !names.is_empty() && names.iter().all(|item| is_value(own, item))) {
            return Ok(());
        }
        let named = names.iter().map(|item| position_of(item).ok_or_else(|| self.no_such_argument(*item)));
        let mut key = named.chain(position.map(Ok)).collect::<Parsed<Vec<usize>>>()?;
        if key.is_empty() {
            key.extend(self.inputs());
        }
        if key.is_empty() {
            key.extend(0..arity);
        }
        key.sort_unstable();
        key.dedup();
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
        Ok(())
    }

    fn no_such_argument(&self, (name, span): (Atom, Span)) -> Diagnostic {
        let spelled = |name: Atom| format!("`{}`", spell_atom(name.name()));
        let names: Vec<String> = self.args.iter().filter_map(|arg| arg.name).map(spelled).collect();
        let hint = match &names[..] {
            [] => "name the arguments, as in `p(in(x), in(y))`".to_owned(),
            _ => format!("the arguments' names are {}", names.join(", ")),
        };
        Diagnostic::error(span, format!("the predicate has no argument named {}", spelled(name))).hint(hint)
    }
}
