//! Directives: what they do while the program is loaded, and what is left for when it starts.

use super::{Loader, Unit};
use crate::core::{Language, PredKey, StartupKind, clause, declarations};
use crate::decode::Encoding;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term};

/// The directives that the loader alone carries out.
#[derive(Clone, Copy)]
enum Declaration {
    Dynamic,
    Discontiguous,
    Multifile,
    Resource,
    Public,
    MetaPredicate,
    Property,
    Initialization,
    Include,
    Module,
    Load,
    Reexport,
    Encoding,
    StyleCheck,
    Ignored,
    Unsupported { feature: &'static str, hint: &'static str },
}

fn declaration(goal: &Located, unit: &Unit) -> Option<Declaration> {
    let unsupported = |feature, hint| Declaration::Unsupported { feature, hint };
    let (name, arity) = goal.functor()?;
    Some(match (name.name(), arity) {
        ("dynamic", 1..) => Declaration::Dynamic,
        ("discontiguous", 1..) => Declaration::Discontiguous,
        ("multifile", 1..) => Declaration::Multifile,
        ("resource", 1..) if unit.language == Language::Tllp => Declaration::Resource,
        ("meta_predicate", 1..) => Declaration::MetaPredicate,
        ("property", 1 | 2) | ("preassert", 1) => Declaration::Property,
        ("initialization", 1 | 2) => Declaration::Initialization,
        ("include", 1) => Declaration::Include,
        ("module", 2) => Declaration::Module,
        ("use_module" | "autoload", 1 | 2) | ("ensure_loaded" | "consult", 1) | (".", 2) => Declaration::Load,
        ("reexport", 1 | 2) => Declaration::Reexport,
        ("encoding", 1) => Declaration::Encoding,
        ("style_check", 1) => Declaration::StyleCheck,
        ("public", 1..) => Declaration::Public,
        ("mode", 1..) | ("ensure_linked" | "license", 1) => Declaration::Ignored,
        // In `user` it changes nothing.
        ("module_transparent", 1) if unit.module == Atom::USER => Declaration::Ignored,
        ("module_transparent", 1) => unsupported("module_transparent/1", "declare the arguments with meta_predicate/1"),
        ("table", 1) => unsupported("tabling", "remove the directive, and keep results with assertz/1 where needed"),
        ("thread_local", 1) => unsupported("thread_local/1", "there are no threads; declare the predicate dynamic"),
        ("foreign", 1 | 2) | ("use_foreign_library", 1 | 2) => {
            unsupported("foreign code", "write the predicate in Prolog")
        }
        _ => return None,
    })
}

impl Loader<'_> {
    pub(super) fn directive(&mut self, whole: Located, var_count: u32, unit: &mut Unit) -> Result<(), Diagnostic> {
        clause::check_depth(&whole)?;
        let mut at_start: Vec<Located> = Vec::new();
        for conjunct in whole.conjuncts() {
            let (module, goal) = conjunct.clone().unqualified(unit.module);
            // Its arguments may be computed by the goals before it, and then only the running program can carry it out.
            let computed = !at_start.is_empty() && !goal.term.is_ground();
            match declaration(&goal, unit) {
                Some(declaration) if !computed || matches!(declaration, Declaration::Initialization) => {
                    if matches!(declaration, Declaration::Include | Declaration::Load | Declaration::Reexport) {
                        self.run_at_start(std::mem::take(&mut at_start), var_count, unit);
                    }
                    let declared = self.declare(declaration, &goal, module, var_count, unit);
                    self.report(declared);
                }
                _ => {
                    let changed = if computed { Ok(()) } else { self.change_syntax(&goal, unit) };
                    at_start.extend(self.report(changed).map(|()| conjunct));
                }
            }
        }
        self.run_at_start(at_start, var_count, unit);
        Ok(())
    }

    pub(super) fn run_at_start(&mut self, goals: Vec<Located>, var_count: u32, unit: &Unit) {
        if let (Some(first), Some(last)) = (goals.first(), goals.last()) {
            let span = Span { end: last.span.end, ..first.span };
            let goal = self.pending_goal(Located::conjunction(goals, span), var_count, unit.module, unit.language);
            self.add_startup(goal, StartupKind::Directive);
        }
    }

    fn declare(
        &mut self,
        declaration: Declaration,
        goal: &Located,
        module: Atom,
        var_count: u32,
        unit: &mut Unit,
    ) -> Result<(), Diagnostic> {
        match declaration {
            Declaration::Dynamic | Declaration::Discontiguous | Declaration::Multifile | Declaration::Resource => {
                for item in goal.args().flat_map(|argument| declarations::indicators(argument, module)) {
                    let declared = item.and_then(|(key, span)| self.declare_property(declaration, key, span, unit));
                    self.report(declared);
                }
            }
            Declaration::Public => {
                let named = goal.args().flat_map(|argument| declarations::indicators(argument, module));
                self.public.extend(named.flatten().map(|(key, _)| key));
            }
            Declaration::MetaPredicate => {
                for item in goal.args().flat_map(|argument| argument.declared_items()) {
                    let (key, meta) = declarations::meta_declaration(item, module)?;
                    if self.program.get(key).is_some() {
                        self.program.define(key, goal.span).meta = Some(meta);
                    } else {
                        self.metas.insert(key, meta);
                    }
                }
            }
            Declaration::Property => self.property_directive(goal, module, var_count, unit),
            Declaration::Initialization => self.initialization(goal, var_count, module, unit.language)?,
            Declaration::Include => self.include(&goal.arg(0), unit)?,
            Declaration::Module => self.start_module(goal, unit)?,
            Declaration::Load => self.load_directive(goal, false, module, unit),
            Declaration::Reexport => self.load_directive(goal, true, module, unit),
            // The decoder has acted on it already.
            Declaration::Encoding if goal.arg(0).atom().and_then(|name| Encoding::from_name(name.name())).is_some() => {
            }
            Declaration::Encoding => {
                return Err(Diagnostic::error(goal.arg(0).span, "this encoding is not supported")
                    .hint("save the file as UTF-8; utf8, ascii, iso_latin_1 and cp1252 can be declared"));
            }
            Declaration::StyleCheck => goal.arg(0).declared_items().iter().for_each(|item| style_check(item, unit)),
            Declaration::Ignored => {}
            Declaration::Unsupported { feature, hint } => {
                return Err(Diagnostic::error(goal.span, format!("{feature} is not supported")).hint(hint));
            }
        }
        Ok(())
    }

    fn declare_property(
        &mut self,
        declaration: Declaration,
        mut key: PredKey,
        span: Span,
        unit: &Unit,
    ) -> Result<(), Diagnostic> {
        if matches!(declaration, Declaration::Resource) {
            key = self.program.resource_key(key.module, key.name, key.arity);
        }
        let predicate = self.define(key, span, unit.language)?;
        match declaration {
            Declaration::Dynamic => predicate.dynamic = true,
            Declaration::Resource => predicate.takes_resources = true,
            Declaration::Multifile => self.layouts.entry(key).or_default().multifile = true,
            _ => self.layouts.entry(key).or_default().scattered = true,
        }
        Ok(())
    }

    /// Applies to the rest of the source what the goal will do to `read/1` when the program starts.
    fn change_syntax(&mut self, goal: &Located, unit: &Unit) -> Result<(), Diagnostic> {
        let name_of = |index| goal.arg(index).atom().map_or("", Atom::name);
        match goal.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("op", 3)) => self.syntax.define_operators(goal, unit.language)?,
            Some(("set_prolog_flag", 2)) => match name_of(0) {
                "double_quotes" => self.syntax.double_quotes = declarations::double_quotes(&goal.arg(1))?,
                "char_conversion" => self.syntax.converts = matches!(name_of(1), "on" | "true"),
                _ => {}
            },
            Some(("char_conversion", 2)) => {
                let [from, to] = [0, 1].map(|index| name_of(index).parse::<char>().ok());
                let (from, to) = from.zip(to).ok_or_else(|| {
                    Diagnostic::error(goal.span, "char_conversion/2 needs two characters").hint("write each in quotes")
                })?;
                self.syntax.conversions.insert(from, to);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Carries out `+singleton`, `-discontiguous` and the like. Checks that other systems have are ignored.
fn style_check(item: &Located, unit: &mut Unit) {
    if let Some((sign @ (Atom::PLUS | Atom::MINUS), [Term::Atom(check)])) = item.term.callable() {
        match check.name() {
            "singleton" => unit.warns_of_singletons = sign == Atom::PLUS,
            "discontiguous" => unit.warns_of_scattered_clauses = sign == Atom::PLUS,
            _ => {}
        }
    }
}
