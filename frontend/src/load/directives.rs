//! The table of directives, and the order in which the parts of one are carried out.

use super::target::{Property, Stage, Target, Unit};
use crate::core::{Language, PredKey, clause, declarations};
use crate::located::Located;
use crate::properties::grammar::{named_predicate, not_a_predicate};
use crate::{Atom, Diagnostic, Term, atom};

/// What becomes of a file that has been loaded before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reload {
    Never,
    /// If directives run where they stand. Otherwise a program has each file once.
    Always,
}

/// The directives that the loader carries out. Any other is a goal.
#[derive(Clone, Copy)]
pub enum Declaration {
    Property(Property),
    MetaPredicate,
    Contract,
    Table,
    Foreign,
    Initialization,
    Include,
    Module,
    Load(Reload),
    /// `load_files/2`.
    LoadWithOptions,
    Reexport,
    Export,
    Import,
    Encoding,
    Dialect,
    StyleCheck,
    Ignored,
    Unsupported {
        feature: &'static str,
        hint: &'static str,
    },
}

/// What else a declaration's name may be to a running program.
#[derive(Clone, Copy, PartialEq)]
enum Also {
    Nothing,
    /// A predicate with which the program stands in for the declaration.
    Definable,
    /// A predicate of the library, which the program may replace too.
    Predicate,
}

fn look_up(name: Atom, arity: usize) -> Option<(Declaration, Also)> {
    use Declaration as D;
    let unsupported = |feature, hint| (D::Unsupported { feature, hint }, Also::Definable);
    let property = |property| (D::Property(property), if arity == 1 { Also::Predicate } else { Also::Definable });
    Some(match (name.name(), arity) {
        ("dynamic", 1..) => property(Property::Dynamic),
        ("discontiguous", 1..) => property(Property::Discontiguous),
        ("multifile", 1..) => property(Property::Multifile),
        ("resource", 1) => (D::Property(Property::Resource), Also::Nothing),
        ("resource", 2..) => (D::Property(Property::Resource), Also::Definable),
        ("public", 1..) => (D::Property(Property::Public), Also::Nothing),
        ("meta_predicate", 1..) => (D::MetaPredicate, Also::Nothing),
        ("property", 1 | 2) | ("preassert", 1) => (D::Contract, Also::Nothing),
        ("initialization", 1 | 2) => (D::Initialization, Also::Nothing),
        ("include", 1) => (D::Include, Also::Nothing),
        ("reconsult" | "load_files", 1) => (D::Load(Reload::Always), Also::Predicate),
        ("load_files", 2) => (D::LoadWithOptions, Also::Predicate),
        ("export", 1) => (D::Export, Also::Predicate),
        ("import", 1) => (D::Import, Also::Predicate),
        ("module", 3) => (D::Module, Also::Definable),
        ("module", 2) => (D::Module, Also::Nothing),
        ("consult", 1) | (".", 2) => (D::Load(Reload::Always), Also::Predicate),
        ("use_module", 1 | 2) | ("ensure_loaded", 1) => (D::Load(Reload::Never), Also::Predicate),
        ("autoload", 1 | 2) => (D::Load(Reload::Never), Also::Definable),
        ("reexport", 1 | 2) => (D::Reexport, Also::Definable),
        ("encoding", 1) => (D::Encoding, Also::Nothing),
        ("expects_dialect", 1) => (D::Dialect, Also::Definable),
        ("style_check", 1) => (D::StyleCheck, Also::Nothing),
        ("mode", 1) => (D::Ignored, Also::Nothing),
        ("mode", 2..) | ("ensure_linked" | "license", 1) => (D::Ignored, Also::Definable),
        ("module_transparent", 1) => (D::Property(Property::Transparent), Also::Definable),
        ("table", 1) => (D::Table, Also::Definable),
        ("thread_local", 1) => property(Property::Dynamic),
        ("foreign", 1 | 2) => (D::Foreign, Also::Definable),
        ("use_foreign_library", 1 | 2) => {
            unsupported("SWI-Prolog's foreign code", "declare C functions with foreign/1")
        }
        _ => return None,
    })
}

pub fn declaration_named(goal: &Located) -> Option<Declaration> {
    goal.functor().and_then(|(name, arity)| look_up(name, arity)).map(|(declaration, _)| declaration)
}

impl Declaration {
    fn reads_a_file(self) -> bool {
        use Declaration as D;
        matches!(self, D::Include | D::Load(_) | D::LoadWithOptions | D::Reexport)
    }
}

/// Whether the goal only shows a text, so that what follows cannot depend on it.
fn only_announces(goal: &Located) -> bool {
    const OUTPUT: &[&str] = &["write", "writeln", "nl", "format", "print_message", "flush_output", "ttyflush", "tab"];
    goal.term.is_ground() && goal.functor().is_some_and(|(name, _)| OUTPUT.contains(&name.name()))
}

/// The declaration that a conjunct is, unless it is to run as a goal.
fn declaration<T: Target>(conjunct: &Located, before: &[Located], unit: &Unit, target: &mut T) -> Option<Declaration> {
    let follows_goal = !before.is_empty();
    let (module, goal) = conjunct.clone().unqualified(unit.module);
    let (name, arity) = goal.functor()?;
    let (declaration, also) = look_up(name, arity)?;
    // Its arguments may be computed by the goals before it, and then only the running program can carry it out.
    let is_computed = follows_goal && !goal.term.is_ground() && !matches!(declaration, Declaration::Initialization);
    let is_replaced = |target: &mut T| {
        also != Also::Nothing && target.resolve_own(PredKey { module, name, arity: arity as u32 }).is_some()
    };
    let is_goal = match (T::STAGE, declaration) {
        (_, Declaration::Property(Property::Resource))
            if unit.language != Language::Tllp && (T::STAGE == Stage::Compiling || arity > 1) =>
        {
            true
        }
        // The program may define these further on, and then the goal means its own.
        (Stage::Compiling, _) if !target.runs_directives() => match name.name() {
            "export" | "import" => {
                is_replaced(target) || declarations::indicators(goal.arg(0), module).iter().any(Result::is_err)
            }
            "foreign" => is_replaced(target),
            other => matches!((other, arity), ("load_files" | "reconsult", _) | ("module", 3)),
        },
        // A build would leave the whole goal for start-up, and the file with it.
        (Stage::Compiling, _) if declaration.reads_a_file() && before.iter().all(only_announces) => is_replaced(target),
        // It stays in the goal, which may backtrack through it.
        _ if follows_goal && also == Also::Predicate => true,
        _ => is_replaced(target),
    };
    (!is_computed && !is_goal).then_some(declaration)
}

pub enum Part {
    /// Goals that run as one conjunction.
    Run(Vec<Located>),
    Declare(Declaration, Located),
}

/// The parts of a directive, in order. Its goals run together, so that they share their variables, and the declarations
/// among them come after. Only one that reads a file divides them.
pub fn plan(whole: &Located, unit: &Unit, target: &mut impl Target) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut open_run = None;
    for conjunct in whole.conjuncts() {
        let before = match open_run.map(|index: usize| &parts[index]) {
            Some(Part::Run(goals)) => &goals[..],
            _ => &[],
        };
        match declaration(&conjunct, before, unit, target) {
            Some(declaration) => {
                if declaration.reads_a_file() {
                    open_run = None;
                }
                parts.push(Part::Declare(declaration, conjunct));
            }
            None => match open_run.map(|index| &mut parts[index]) {
                Some(Part::Run(goals)) => goals.push(conjunct),
                _ => {
                    open_run = Some(parts.len());
                    parts.push(Part::Run(vec![conjunct]));
                }
            },
        }
    }
    parts
}

/// Carries out `+singleton`, `-discontiguous` and the like. Checks that other systems have are ignored.
pub fn style_check(item: &Located, unit: &mut Unit) {
    if let Some((sign @ (Atom::PLUS | Atom::MINUS), [Term::Atom(check)])) = item.term.callable() {
        match check.name() {
            "singleton" => unit.warns_of_singletons = sign == Atom::PLUS,
            "discontiguous" => unit.warns_of_scattered_clauses = sign == Atom::PLUS,
            _ => {}
        }
    }
}

/// The predicates that a `property/1,2` or `preassert/1` directive makes dynamic, which is all that it can do once the
/// program runs.
pub fn made_dynamic(goal: &Located, module: Atom, mut var_count: u32) -> Result<Vec<PredKey>, Diagnostic> {
    if goal.is(atom!("preassert"), 1) {
        return Ok(vec![clause::split(goal.arg(0), module, &mut var_count)?.key]);
    }
    let mut properties = goal.args().skip(1).flat_map(|list| list.declared_items());
    if !properties.any(|property| property.is(atom!("dynamic"), 0)) {
        return Ok(Vec::new());
    }
    let key = |(module, subject)| named_predicate(&subject, module).ok_or_else(|| not_a_predicate(subject.span));
    declarations::qualified_items(goal.arg(0), module).into_iter().map(key).collect()
}
