//! Carrying out the parts of a directive.

use super::agenda::{Loader, Outcome, Task, Then, Wanted};
use super::dialect;
use super::directives::{Declaration, Part, Reload, style_check};
use super::expansion::{Purpose, outside_system};
use super::fault::Fault;
use super::modules::Import;
use super::target::{Declared, Moment, Property, SourceTerm, Stage, Target, Unit};
use crate::core::{Language, declarations};
use crate::decode::Encoding;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, atom, tabling};

/// The arguments of `dynamic/1,2` and its kin that name predicates, without the options that tune SWI-Prolog.
fn without_options(goal: &Located, module: Atom) -> Vec<(Atom, Located)> {
    let is_option = |item: &Located| matches!(item.functor(), Some((_, 1)));
    let has_options = goal.is(atom!("dynamic"), 2) && goal.arg(1).list_items().1.is(Atom::NIL, 0);
    let count = if has_options && goal.arg(1).list_items().0.iter().all(is_option) { 1 } else { usize::MAX };
    let items = goal.args().take(count).flat_map(|argument| declarations::qualified_items(argument, module));
    items.map(|(module, item)| (module, if item.is(atom!("as"), 2) { item.arg(0) } else { item })).collect()
}

impl Loader {
    pub(super) fn carry_out<T: Target>(&mut self, part: Part, var_count: u32, target: &mut T) -> Outcome<T::Error> {
        let unit = *self.unit();
        match part {
            Part::Declare(declaration, conjunct) => {
                let (module, term) = conjunct.unqualified(unit.module);
                self.declare(declaration, SourceTerm { module, ..unit.source_term(term, var_count) }, target)?;
            }
            Part::Run(mut goals) => {
                target.anticipate(&mut goals, &unit);
                let (Some(first), Some(last)) = (goals.first(), goals.last()) else { return Ok(None) };
                let span = Span { end: last.span.end, ..first.span };
                let goal = unit.source_term(Located::conjunction(goals, span), var_count);
                match T::STAGE {
                    // The whole directive has been expanded.
                    Stage::Running => return Ok(Some(self.run(goal, Purpose::Directive))),
                    Stage::Compiling => self.expand(goal, Then::Run, target),
                }
            }
        }
        Ok(None)
    }

    fn declare<T: Target>(&mut self, what: Declaration, whole: SourceTerm, target: &mut T) -> Result<(), T::Error> {
        let SourceTerm { term: goal, module, language, .. } = whole.clone();
        let unsupported = |feature: &str, hint: &str| {
            Err(Fault::from(Diagnostic::error(goal.span, format!("{feature} is not supported")).hint(hint)).into())
        };
        match what {
            Declaration::Property(property) => {
                for item in without_options(&goal, module)
                    .into_iter()
                    .flat_map(|(module, it)| declarations::indicators(it, module))
                {
                    match item {
                        Ok((key, span)) if target.dialect().is_swi() => {
                            target.declare(Declared::Property(property, outside_system(key), language), span)?;
                        }
                        Ok((key, span)) => target.declare(Declared::Property(property, key, language), span)?,
                        // Other systems' forms of it mean nothing here.
                        Err(_) if property == Property::Public => {}
                        Err(error) => target.report(error),
                    }
                }
            }
            Declaration::MetaPredicate => {
                for (module, item) in goal.args().flat_map(|argument| declarations::qualified_items(argument, module)) {
                    let (key, kinds) = declarations::meta_declaration(item, module).map_err(Fault::from)?;
                    target.declare(Declared::Meta(key, kinds), goal.span)?;
                }
            }
            Declaration::Contract => target.declare(Declared::Contract(whole), goal.span)?,
            Declaration::Table if language == Language::Tokio => {
                return unsupported("tabling in Tokio", "define the predicate in a Prolog file");
            }
            Declaration::Table => {
                for table in tabling::declared(goal.arg(0), module) {
                    match table {
                        Ok(table) => target.declare(Declared::Table(table, language), goal.span)?,
                        Err(error) => target.report(error),
                    }
                }
            }
            Declaration::Foreign => target.declare_foreign(&goal, &Unit { module, ..*self.unit() })?,
            Declaration::Initialization => self.initialization(whole, target),
            Declaration::Include => self.tasks.push(Task::Find(goal.arg(0), Wanted::Included)),
            Declaration::Module => self.start_module(&goal, target)?,
            Declaration::Load(reload) => self.load_directive(&whole, reload, false),
            Declaration::LoadWithOptions => self.load_with_options(&whole),
            Declaration::Export => self.export_listed(&whole, target)?,
            Declaration::Import => self.import_listed(&whole, target)?,
            Declaration::Reexport => self.load_directive(&whole, Reload::Never, true),
            Declaration::Encoding => {
                let name = goal.arg(0).atom().filter(|name| Encoding::from_name(name.name()).is_some());
                let unknown = Diagnostic::error(goal.arg(0).span, "this encoding is not supported")
                    .hint("save the file as UTF-8; utf8, ascii, iso_latin_1 and cp1252 can be declared");
                target.declare(Declared::Encoding(name.ok_or(Fault::from(unknown))?), goal.span)?;
            }
            Declaration::Dialect => dialect::check(&goal.arg(0), target.dialect()).map_err(Fault::from)?,
            Declaration::StyleCheck => goal.arg(0).declared_items().iter().for_each(|it| style_check(it, self.unit())),
            Declaration::Ignored => {}
            Declaration::Unsupported { feature, hint } => return unsupported(feature, hint),
        }
        Ok(())
    }

    fn initialization(&mut self, directive: SourceTerm, target: &mut impl Target) {
        let then = match directive.term.args().nth(1).map(|when| (when.atom().map_or("", Atom::name), when.span)) {
            None | Some(("after_load" | "program" | "restore" | "restore_state", _)) => Then::Defer(Moment::AfterLoad),
            Some(("now", _)) => Then::Run,
            // It is for saved states.
            Some(("prepare_state", _)) => return,
            Some(("main", _)) => Then::Defer(Moment::Main),
            Some((_, span)) => {
                let error = Diagnostic::error(span, "unknown time for an initialization goal");
                target.report(error.hint("it may be `main`, `after_load` or `now`"));
                Then::Defer(Moment::AfterLoad)
            }
        };
        self.expand(directive.with(directive.term.arg(0)), then, target);
    }

    fn load_with_options(&mut self, directive: &SourceTerm) {
        let SourceTerm { term: ref goal, module: importer, language, .. } = *directive;
        let options = goal.arg(1).declared_items();
        let option = |name| options.iter().find(|option| option.is(name, 1)).map(|option| option.arg(0));
        let is_conditional = option(atom!("if")).is_some_and(|when| !when.is(Atom::TRUE, 0));
        let is_reexport = option(atom!("reexport")).is_some_and(|value| value.is(Atom::TRUE, 0));
        let import = Import { importer, language, selection: option(atom!("imports")), is_reexport, span: goal.span };
        self.request(goal.arg(0), if is_conditional { Reload::Never } else { Reload::Always }, import);
    }

    /// Carries out `use_module/1,2`, `ensure_loaded/1`, `[File]` and their kin.
    fn load_directive(&mut self, directive: &SourceTerm, reload: Reload, is_reexport: bool) {
        let SourceTerm { term: ref goal, module: importer, language, .. } = *directive;
        let (names, selection) =
            if goal.is(Atom::DOT, 2) { (goal.clone(), None) } else { (goal.arg(0), goal.args().nth(1)) };
        self.request(names, reload, Import { importer, language, selection, is_reexport, span: goal.span });
    }
}
