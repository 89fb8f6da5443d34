//! Forms to the tree, with the errors and warnings that can be found before the program runs.
//!
//! A mistake that running the form would reveal is a warning here and an error then, so that what comes before it
//! still runs. A form that means nothing is an error.

mod blocks;
mod builtins;
mod calls;
mod clauses;
mod defining;
mod foreign;
mod functions;
mod instances;
mod lambda_list;
mod messages;
mod scope;
mod special;

use super::classes::Classes;
use super::definitions::Key;
use super::expand::{self, Expander, Site, TopForm};
use super::forms::{describe, symbols};
use super::outline::Outline;
use super::tree::{Expr, Local, Signature, Tree};
use crate::core::{Library, Program};
use crate::located::Located;
use crate::{Atom, Diagnostic, SourceMap, Span, Term, atom};
use blocks::OpenBlock;
use instances::Field;
use messages::OpenMethod;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Meaning;

/// Each step of a derived form is a level, so a long `cond` is deep. The compiler recurses this far and no further.
fn deepest_form() -> usize {
    crate::core::max_depth() as usize / 10
}

/// All that is known of the program before its forms are looked into.
#[derive(Clone, Copy)]
pub struct World<'a> {
    pub forms: &'a [TopForm],
    pub outline: &'a Outline,
    pub classes: &'a Classes,
    pub program: &'a Program,
    pub library: &'a Library,
    pub sources: &'a SourceMap,
}

struct Analyser<'a, 'h> {
    world: World<'a>,
    expander: &'a mut Expander<'h>,
    tree: Tree,
    diagnostics: Vec<Diagnostic>,
    /// Of the fixed functions.
    signatures: FxHashMap<Atom, Signature>,
    method_signatures: FxHashMap<Atom, Vec<Signature>>,
    /// The fixed names whose last definition is a resolver.
    resolvers: FxHashSet<Atom>,
    /// Innermost last.
    scope: Vec<(Atom, Meaning)>,
    /// The fixed functions that only read or write a slot of a structure.
    fields: FxHashMap<Atom, Field>,
    /// The local functions and macros, innermost last.
    locals: Vec<(Atom, expand::Local)>,
    blocks: Vec<OpenBlock>,
    /// The blocks from this one on belong to the current function or clause.
    first_own_block: usize,
    /// How many exits have been met.
    exit_count: usize,
    method: Option<OpenMethod>,
    /// The innermost special form that the program itself has, which a message about its expansion names.
    written: Atom,
    /// The variables from this one on belong to the current function or clause.
    first_own: Local,
    /// The variable `self` and its class.
    receiver: Option<(Local, Atom)>,
    /// The position of the top-level form.
    position: usize,
    /// The innermost form that is a list.
    form: Span,
    depth: usize,
    /// The forms being analysed may turn out to be patterns.
    is_tentative: bool,
    global_reads: Vec<(Atom, Span)>,
    global_writes: FxHashSet<Atom>,
}

pub fn analyse(world: World, expander: &mut Expander, diagnostics: &mut Vec<Diagnostic>) -> Tree {
    expander.rewind();
    let mut analyser = Analyser {
        world,
        expander,
        tree: Tree::default(),
        diagnostics: Vec::new(),
        signatures: FxHashMap::default(),
        method_signatures: FxHashMap::default(),
        resolvers: FxHashSet::default(),
        scope: Vec::new(),
        blocks: Vec::new(),
        fields: FxHashMap::default(),
        locals: Vec::new(),
        first_own_block: 0,
        exit_count: 0,
        method: None,
        written: Atom::NIL,
        first_own: Local(0),
        receiver: None,
        position: 0,
        form: Span::default(),
        depth: 0,
        is_tentative: false,
        global_reads: Vec::new(),
        global_writes: FxHashSet::default(),
    };
    analyser.top_level();
    for names in [&mut analyser.tree.globals, &mut analyser.tree.data] {
        names.sort_by_key(|name| name.name());
        names.dedup();
    }
    analyser.warn_of_unbound_variables();
    // A form may be analysed more than once.
    let mut seen = FxHashSet::default();
    diagnostics
        .extend(analyser.diagnostics.into_iter().filter(|found| seen.insert((found.span(), found.message.clone()))));
    analyser.tree
}

impl Analyser<'_, '_> {
    fn expr(&mut self, form: &Located) -> Expr {
        self.form_in(form, false)
    }

    fn exprs(&mut self, forms: &[Located]) -> Vec<Expr> {
        forms.iter().map(|form| self.expr(form)).collect()
    }

    /// With `is_in_body`, the form is a step of a resolver's body.
    fn form_in(&mut self, form: &Located, is_in_body: bool) -> Expr {
        if let Some(name) = form.atom() {
            return self.variable(name, form.span);
        } else if form.is(atom!("$comma"), 1) {
            return self.expr(&form.arg(0));
        } else if !form.is(Atom::DOT, 2) && !form.is(atom!("$send"), 1) {
            return Expr::constant(form.term.clone());
        } else if self.depth == deepest_form() {
            let error = Diagnostic::error(form.span, format!("this form expands to more than {} levels", self.depth));
            let error = error.hint("each macro and each clause of `cond` or `case` is a level; split the form");
            self.expander.macros.fatal.get_or_insert(error);
            return Expr::nil();
        }
        let outer = std::mem::replace(&mut self.form, form.span);
        self.depth += 1;
        let expr = if form.is(Atom::DOT, 2) { self.call(form, is_in_body) } else { self.message(form, is_in_body) };
        self.depth -= 1;
        self.form = outer;
        expr
    }

    /// What the expander makes of a form where the analysis stands.
    fn expanded<T>(&mut self, expand: impl FnOnce(&mut Expander, &Site) -> T) -> T {
        let outline = self.world.outline;
        let is_defined = |name| outline.kinds.contains_key(&Key::Name(name));
        expand(self.expander, &Site { position: self.position, locals: &self.locals, is_defined: &is_defined })
    }

    fn quoted(&mut self, data: &Term) -> Expr {
        self.tree.data.extend(symbols(data));
        Expr::constant(data.clone())
    }

    /// What an error at run time says of the current form.
    fn at(&self) -> Atom {
        describe(self.world.sources, self.form, self.form)
    }

    fn builtin(&self, name: &str, arguments: Vec<Expr>) -> Expr {
        Expr::builtin(name, arguments, self.at())
    }

    fn refuse(&mut self, error: Diagnostic) -> Expr {
        if self.is_tentative {
            return self.builtin("$ complaint", vec![Expr::symbol(Atom::new(&error.message))]);
        }
        self.diagnostics.push(error);
        Expr::nil()
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.is_tentative {
            self.diagnostics.push(warning);
        }
    }

    /// Warns now, and gives the expression that raises the error after evaluating the operands.
    fn mistake(&mut self, message: String, hint: Option<String>, mut operands: Vec<Expr>) -> Expr {
        operands.push(self.builtin("$ complaint", vec![Expr::symbol(Atom::new(&message))]));
        self.warn(Diagnostic { hint, ..Diagnostic::warning(self.form, message) });
        Expr::sequence(operands)
    }

    fn tentatively(&mut self, analyse: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = std::mem::replace(&mut self.is_tentative, true);
        let expr = analyse(self);
        self.is_tentative = outer;
        expr
    }
}

fn did_you_mean(name: Atom, candidates: impl Iterator<Item = Atom>) -> Option<String> {
    let similar = crate::spelling::nearest(name.name(), candidates.map(|candidate| (candidate.name(), candidate)));
    similar.map(|similar| format!("did you mean `{}`?", similar.name()))
}

fn counted(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
