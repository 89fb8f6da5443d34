//! The forms that define something, taken apart.

use super::forms::{binding, function_name, head, items, name_of, starts_with};
use super::support::support;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, atom};

pub const DEFINERS: [&str; 9] =
    ["defun", "define", "assert", "defvar", "defparameter", "defclass", "defmethod", "deflogic-method", "within-class"];

/// With the definers, these keep their meaning whatever a program defines.
const RESERVED: [&str; 15] = [
    "quote", "function", "if", "and", "or", "cond", "progn", "let", "let*", "lambda", "declare", "!", "&+", "&+dyn",
    "Hclauses",
];

#[derive(Clone)]
pub enum Definition {
    Function {
        name: Atom,
        lambda: LambdaForm,
    },
    /// `define` with a resolver that is written out.
    Resolver {
        name: Atom,
        clauses: Vec<ClauseForm>,
    },
    /// `define` with any other form.
    Computed {
        name: Atom,
        value: Located,
    },
    Clause {
        name: Atom,
        clause: ClauseForm,
    },
    Variable {
        name: Atom,
        value: Option<Located>,
        resets: bool,
    },
    Class(ClassForm),
    Method {
        class: Located,
        selector: Atom,
        lambda: LambdaForm,
    },
    LogicMethod {
        class: Located,
        selector: Atom,
        order: Order,
        clause: ClauseForm,
    },
}

#[derive(Clone)]
pub struct LambdaForm {
    pub parameters: Located,
    pub body: Vec<Located>,
    pub span: Span,
}

#[derive(Clone)]
pub struct ClauseForm {
    pub pattern: Located,
    pub body: Vec<Located>,
    /// It comes from `assert`, which declares all its logic variables.
    pub declares_all: bool,
    /// It comes from `&+dyn`.
    pub sees_caller: bool,
    pub span: Span,
}

#[derive(Clone)]
pub struct ClassForm {
    pub name: Atom,
    pub variables: Vec<(Atom, Option<Located>)>,
    pub slots: Vec<(Atom, Option<Located>)>,
    pub superclasses: Vec<Located>,
    pub is_structure: bool,
    pub span: Span,
}

/// Where a logic method stands among those that its class inherits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Before,
    Primary,
    /// Primary, and the superclasses' are left out.
    Cut,
    After,
}

impl Order {
    const ALL: [Order; 4] = [Order::Before, Order::Primary, Order::Cut, Order::After];

    pub fn name(self) -> &'static str {
        match self {
            Order::Before => ":before",
            Order::Primary => "logic",
            Order::Cut => ":cut",
            Order::After => ":after",
        }
    }
}

pub fn malformed(name: Atom, span: Span) -> Diagnostic {
    let usage = support().usage(name).unwrap_or_default();
    let shown = usage.trim_start_matches('(').split([' ', 'P']).next().unwrap_or_default();
    Diagnostic::error(span, format!("malformed `{shown}`")).hint(format!("write {usage}"))
}

pub fn part_of_language(name: Atom, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("cannot define `{}`: it is part of the language", name.name()))
        .hint("choose another name")
}

pub fn check_name(name: Atom, span: Span) -> Result<(), Diagnostic> {
    let is_reserved = RESERVED.iter().chain(&DEFINERS).any(|own| *own == name.name());
    if is_reserved { Err(part_of_language(name, span)) } else { Ok(()) }
}

/// What to say to one who takes `assert` for Common Lisp's.
pub const ASSERT_HINT: &str = "to check a condition, write (unless TEST (error \"...\")); to define a resolver, give it another name, such as one that starts with `&`";

fn check_assertion(name: Atom, span: Span) -> Result<(), Diagnostic> {
    if !support().is_system_function(name) && check_name(name, span).is_ok() {
        return Ok(());
    }
    let message =
        format!("`assert` adds a clause to a resolver, and cannot redefine the system function `{}`", name.name());
    Err(Diagnostic::error(span, message).hint(ASSERT_HINT))
}

impl LambdaForm {
    /// The parameters and the body.
    pub fn parse(parts: &[Located], span: Span) -> Option<LambdaForm> {
        let (parameters, body) = parts.split_first()?;
        items(parameters).map(|_| LambdaForm { parameters: parameters.clone(), body: body.to_vec(), span })
    }
}

impl ClauseForm {
    fn parse(parts: &[Located], span: Span) -> Option<ClauseForm> {
        let (pattern, body) = parts.split_first()?;
        Some(ClauseForm {
            pattern: pattern.clone(),
            body: body.to_vec(),
            declares_all: false,
            sees_caller: false,
            span,
        })
    }

    fn of_assert(form: &Located) -> Option<(Atom, ClauseForm)> {
        let clause = ClauseForm::parse(&items(form).filter(|_| starts_with(form, "assert"))?[1..], form.span)?;
        let name = head(&clause.pattern).and_then(|_| name_of(&clause.pattern.arg(0)))?;
        Some((name, ClauseForm { pattern: clause.pattern.arg(1), declares_all: true, ..clause }))
    }

    pub fn is_resolver(form: &Located) -> bool {
        head(form).is_some_and(|head| matches!(head.name(), "&+" | "&+dyn" | "Hclauses" | "hclauses"))
    }

    /// The clauses of a form for which [`ClauseForm::is_resolver`] holds.
    pub fn of_resolver(form: &Located) -> Result<Vec<ClauseForm>, Diagnostic> {
        let single = |form: &Located| match head(form) {
            Some(name) if matches!(name.name(), "&+" | "&+dyn") => {
                let clause = items(form).and_then(|parts| ClauseForm::parse(&parts[1..], form.span));
                let sees_caller = name == atom!("&+dyn");
                clause.map(|clause| ClauseForm { sees_caller, ..clause }).ok_or_else(|| malformed(name, form.span))
            }
            _ => Err(malformed(atom!("Hclauses"), form.span)),
        };
        match items(form) {
            Some(parts) if starts_with(form, "Hclauses") || starts_with(form, "hclauses") => {
                parts[1..].iter().map(single).collect()
            }
            _ => Ok(vec![single(form)?]),
        }
    }
}

impl ClassForm {
    fn parse(parts: &[Located], span: Span) -> Option<ClassForm> {
        let [name, variables, slots, rest @ ..] = parts else { return None };
        let bindings = |form| items(form)?.iter().map(binding).collect::<Option<Vec<_>>>();
        let superclasses = rest.first().and_then(items);
        let options = &rest[usize::from(superclasses.is_some())..];
        let is_option = |form: &Located| form.atom().or(head(form)).is_some_and(|name| name.name().starts_with(':'));
        let superclasses = superclasses.unwrap_or_default();
        let is_valid = options.iter().all(is_option) && superclasses.iter().all(|class| name_of(class).is_some());
        let name = name_of(name).filter(|_| is_valid)?;
        let is_structure = options.iter().any(|option| option.atom() == Some(atom!(":structure")));
        Some(ClassForm {
            name,
            variables: bindings(variables)?,
            slots: bindings(slots)?,
            superclasses,
            is_structure,
            span,
        })
    }
}

impl Definition {
    /// Nothing if the form is no definition. `within-class` holds any number.
    pub fn parse(form: &Located) -> Option<Result<Vec<Definition>, Diagnostic>> {
        let definer = head(form).filter(|head| DEFINERS.contains(&head.name()))?;
        let malformed = || malformed(definer, form.span);
        let Some(parts) = items(form) else { return Some(Err(malformed())) };
        Some(match (definer.name(), &parts[1..]) {
            ("within-class", [class, clauses @ ..]) if class.atom().is_some() => {
                let method = |form: &Located| {
                    let (selector, clause) =
                        ClauseForm::of_assert(form).ok_or_else(|| self::malformed(definer, form.span))?;
                    Ok(Definition::LogicMethod { class: class.clone(), selector, order: Order::Primary, clause })
                };
                clauses.iter().map(method).collect()
            }
            ("define", [name, value]) if ClauseForm::is_resolver(value) => name_of(name)
                .ok_or_else(malformed)
                .and_then(|name| Ok(vec![Definition::Resolver { name, clauses: ClauseForm::of_resolver(value)? }])),
            ("assert", [call, ..])
                if let Some(Err(error)) = head(call).map(|name| check_assertion(name, form.span)) =>
            {
                Err(error)
            }
            (definer, parts) => Definition::single(definer, parts, form).map(|one| vec![one]).ok_or_else(malformed),
        })
    }

    fn single(definer: &str, parts: &[Located], form: &Located) -> Option<Definition> {
        let (span, (first, rest)) = (form.span, parts.split_first()?);
        Some(match (definer, rest) {
            ("defun", _) => {
                Definition::Function { name: function_name(first)?, lambda: LambdaForm::parse(rest, span)? }
            }
            ("define", [value]) if starts_with(value, "lambda") => {
                Definition::Function { name: name_of(first)?, lambda: LambdaForm::parse(&items(value)?[1..], span)? }
            }
            ("define", [value]) => Definition::Computed { name: name_of(first)?, value: value.clone() },
            ("assert", _) => ClauseForm::of_assert(form).map(|(name, clause)| Definition::Clause { name, clause })?,
            ("defvar", [] | [_] | [_, _]) | ("defparameter", [_] | [_, _]) => Definition::Variable {
                name: name_of(first)?,
                value: rest.first().cloned(),
                resets: definer != "defvar",
            },
            ("defclass", _) => Definition::Class(ClassForm::parse(parts, span)?),
            ("defmethod" | "deflogic-method", _) => {
                let names = items(first).filter(|names| names.iter().all(|name| name.atom().is_some()))?;
                let (class, selector) = (names.first()?.clone(), names.last()?.atom()?);
                let order = match &names[1..] {
                    [_] if definer == "defmethod" => {
                        return Some(Definition::Method { class, selector, lambda: LambdaForm::parse(rest, span)? });
                    }
                    [_] => Order::Primary,
                    [order, _] if definer != "defmethod" => {
                        Order::ALL.into_iter().find(|known| order.atom() == Some(Atom::new(known.name())))?
                    }
                    _ => return None,
                };
                Definition::LogicMethod { class, selector, order, clause: ClauseForm::parse(rest, span)? }
            }
            _ => return None,
        })
    }

    pub fn clauses(&self) -> &[ClauseForm] {
        match self {
            Definition::Resolver { clauses, .. } => clauses,
            Definition::Clause { clause, .. } | Definition::LogicMethod { clause, .. } => std::slice::from_ref(clause),
            _ => &[],
        }
    }

    /// The name that calls of it use, unless it is a variable or a class.
    pub fn key(&self) -> Option<Key> {
        match self {
            Definition::Function { name, .. }
            | Definition::Resolver { name, .. }
            | Definition::Computed { name, .. }
            | Definition::Clause { name, .. } => Some(Key::Name(*name)),
            Definition::Method { selector, .. } | Definition::LogicMethod { selector, .. } => {
                Some(Key::Selector(*selector))
            }
            Definition::Variable { .. } | Definition::Class(_) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Name(Atom),
    Selector(Atom),
}
