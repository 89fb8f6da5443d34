//! `foreign/1,2`. The predicate gets one clause, which has the runtime call the function of that number.

use super::collector::Collector;
use crate::core::clause::SplitClause;
use crate::core::foreign::{CSignature, CType, Foreign, MAX_FOREIGN_ARITY, Passing, TypeName};
use crate::core::{Language, PredKey};
use crate::load::target::Unit;
use crate::located::Located;
use crate::{Atom, Diagnostic, Term, Var, atom};

const OPTIONS: &str =
    "the options are fct_name(Name), return(boolean), return(bool), return(none), free(Name) and silent";

fn argument(written: &Located) -> Result<(Passing, TypeName), Diagnostic> {
    let (items, end) = written.list_items();
    let (passing, kind) = match &items[..] {
        [] if written.is(Atom::PLUS, 1) => (Passing::In, written.arg(0)),
        [] if written.is(Atom::MINUS, 1) => (Passing::Out, written.arg(0)),
        [only] if end.is(Atom::NIL, 0) && only.is(Atom::MINUS, 1) => (Passing::Returned, only.arg(0)),
        _ => {
            return Err(Diagnostic::error(written.span, "expected a mode and a type").hint(
                "write +Type for a value that goes in, [-Type] for the function's value, or -Type for a pointer",
            ));
        }
    };
    let name = kind.atom().and_then(|name| TypeName::named(name.name()));
    name.map(|name| (passing, name)).ok_or_else(|| {
        let known = Vec::from_iter(TypeName::all().map(TypeName::name)).join(", ");
        Diagnostic::error(kind.span, "this is not a type that a C function can have")
            .hint(format!("the types are {known}"))
    })
}

fn symbol(written: &Located, name: Option<Atom>) -> Result<Atom, Diagnostic> {
    let is_identifier = |name: &str| {
        name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    match name.filter(|name| is_identifier(name.name())) {
        None => Err(Diagnostic::error(written.span, "this cannot be the name of a C function")
            .hint("that has letters, digits and `_`; the option fct_name(Name) gives one apart from the predicate's")),
        Some(name) if matches!(name.name(), "main" | "PyInit__native") || name.name().starts_with("tllp_") => {
            Err(Diagnostic::error(written.span, format!("the C name `{}` is the runtime's", name.name()))
                .hint("give the function another name"))
        }
        Some(name) => Ok(name),
    }
}

fn declaration(goal: &Located, module: Atom) -> Result<Foreign, Diagnostic> {
    let (module, template) = goal.arg(0).unqualified(module);
    let Some((name, arity)) = template.functor().filter(|functor| *functor != (Atom::SLASH, 2)) else {
        return Err(Diagnostic::error(template.span, "expected a predicate's name with the types of its arguments")
            .hint("as in `:- foreign(hypot(+float, +float, [-float])).`"));
    };
    if arity > MAX_FOREIGN_ARITY {
        return Err(Diagnostic::error(
            template.span,
            format!("a foreign predicate has at most {MAX_FOREIGN_ARITY} arguments"),
        ));
    }
    let arguments = template.args().map(|written| argument(&written)).collect::<Result<Vec<_>, _>>()?;
    let mut values = template.args().zip(&arguments).filter(|(_, (passing, _))| *passing == Passing::Returned);
    let has_value = values.next().is_some();
    if let Some((second, _)) = values.next() {
        return Err(Diagnostic::error(second.span, "a C function has only one value").hint("write -Type for a pointer"));
    }
    drop(values);
    let gives_text =
        arguments.iter().any(|(passing, kind)| *passing != Passing::In && matches!(kind.c_type(), CType::Text(_)));
    let (mut function, mut release, mut success_bits, mut is_silent) =
        (None, None, if has_value { 0 } else { 32 }, false);
    for option in goal.args().skip(1).flat_map(|options| options.declared_items()) {
        let refused = |message: &str| Diagnostic::error(option.span, message);
        let value = option.args().next().and_then(|value| value.atom());
        match (option.functor().map(|(name, arity)| (name.name(), arity)), value.map(Atom::name)) {
            (Some(("fct_name", 1)), _) => function = Some(symbol(&option.arg(0), value)?),
            (Some(("free", 1)), _) if gives_text => release = Some(symbol(&option.arg(0), value)?),
            (Some(("free", 1)), _) => return Err(refused("the function gives no text to free")),
            (Some(("return", 1)), _) if has_value => {
                return Err(refused("the function's value is already an argument"));
            }
            (Some(("return", 1)), Some("boolean")) => success_bits = 32,
            (Some(("return", 1)), Some("bool")) => success_bits = 8,
            (Some(("return", 1)), Some("none")) => success_bits = 0,
            (Some(("silent", 0)), _) => is_silent = true,
            _ => return Err(refused("this option of a foreign declaration is not supported").hint(OPTIONS)),
        }
    }
    let function = function.map_or_else(|| symbol(&template, Some(name)), Ok)?;
    Ok(Foreign {
        key: PredKey { module, name, arity: arity as u32 },
        span: template.span,
        signature: CSignature { name, arguments, success_bits, frees: release.is_some(), is_silent },
        symbols: [function].into_iter().chain(release).collect(),
    })
}

fn clause(foreign: &Foreign, number: usize) -> SplitClause {
    let variables = Vec::from_iter((0..foreign.key.arity).map(|index| Term::Var(Var(index))));
    let call = vec![Term::Int(number as i64), Term::compound(atom!("arguments"), variables.clone())];
    // These hold. Without them, direct code would take the results for small integers.
    let floats = foreign.signature.arguments.iter().zip(&variables);
    let floats = floats.filter(|((passing, kind), _)| *passing != Passing::In && kind.c_type().is_float());
    let tests = floats.map(|(_, variable)| Term::compound(atom!("float"), vec![variable.clone()]));
    let goals = [Term::compound(atom!(system "$foreign"), call)].into_iter().chain(tests);
    let body = Located::conjunction(goals.map(|goal| Located::new(goal, foreign.span)).collect(), foreign.span);
    let head = Located::new(Term::compound(foreign.key.name, variables), foreign.span);
    SplitClause { key: foreign.key, head, body, module: foreign.key.module }
}

impl Collector<'_> {
    pub(super) fn collect_foreign(&mut self, goal: &Located, unit: &Unit) -> Result<(), Diagnostic> {
        let foreign = declaration(goal, unit.module)?;
        match self.program.foreign.iter().find(|earlier| earlier.key == foreign.key) {
            // The running program will refuse it.
            _ if self.is_survey => Ok(()),
            Some(earlier) if (&earlier.signature, &earlier.symbols) == (&foreign.signature, &foreign.symbols) => Ok(()),
            Some(earlier) => Err(Diagnostic::error(foreign.span, format!("`{}` is declared in two ways", foreign.key))
                .label(earlier.span, "the first")),
            None => {
                let (clause, unit) =
                    (clause(&foreign, self.program.foreign.len()), Unit { language: Language::Prolog, ..*unit });
                self.collect_clause(clause, foreign.key.arity, foreign.span, &unit)?;
                self.program.foreign.push(foreign);
                Ok(())
            }
        }
    }

    pub(super) fn check_foreign(&mut self) {
        for Foreign { key, span, .. } in &self.program.foreign {
            let Some(predicate) = self.program.get(*key) else { continue };
            let error = match predicate.clauses.iter().find(|clause| clause.span != *span) {
                Some(other) => Diagnostic::error(other.span, format!("`{key}` is foreign, so it cannot have clauses"))
                    .label(*span, "the declaration"),
                None if predicate.dynamic => {
                    Diagnostic::error(*span, format!("`{key}` cannot be both foreign and dynamic"))
                }
                None => continue,
            };
            self.diagnostics
                .push(error.hint("give the foreign predicate another name, with the option fct_name(Name)"));
        }
    }
}
