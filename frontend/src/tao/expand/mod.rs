//! Expanding derived forms and the program's macros.
//!
//! Those at the top level are expanded first, since they may make definitions. The others are expanded as they are
//! analysed, and the program is then outlined and analysed again with what they have shown.

mod macros;
mod relocation;
mod rules;
mod top_level;

pub use macros::{Interpreter, Macro, Macros, NoMacros};
pub use top_level::TopForm;

use super::forms::{head, is_implied, shown};
use super::support::support;
use crate::located::Located;
use crate::{Atom, Diagnostic, SourceMap};
use rustc_hash::FxHashMap;

pub struct Expander<'a> {
    pub macros: Macros<'a>,
    sources: &'a SourceMap,
    /// What each name has been, from the position of a top-level form on: a macro, or else a function.
    meanings: FxHashMap<Atom, Vec<(usize, Option<Macro>)>>,
    /// Each expansion of a macro, with the position of its top-level form.
    pub expansions: Vec<(usize, Located)>,
    notes: FxHashMap<Atom, Located>,
    temporaries: usize,
}

/// Where a form stands.
pub struct Site<'s> {
    /// That of its top-level form.
    pub position: usize,
    /// The local functions and macros, innermost last.
    pub locals: &'s [(Atom, Local)],
    pub is_defined: &'s dyn Fn(Atom) -> bool,
}

#[derive(Clone, Copy)]
pub enum Local {
    /// With its name among the fixed functions.
    Function(Atom),
    Macro(Macro),
}

pub fn local_meaning(locals: &[(Atom, Local)], name: Atom) -> Option<Local> {
    locals.iter().rfind(|(own, _)| *own == name).map(|(_, local)| *local)
}

impl<'a> Expander<'a> {
    pub fn new(macros: Macros<'a>, sources: &'a SourceMap) -> Self {
        let (meanings, notes) = Default::default();
        Expander { macros, sources, meanings, expansions: Vec::new(), notes, temporaries: 0 }
    }

    /// Comes before each analysis, so that it meets the same forms as the last.
    pub fn rewind(&mut self) {
        self.temporaries = 0;
        self.macros.rewind();
    }

    pub fn is_macro(&self, name: Atom) -> bool {
        self.meanings.get(&name).is_some_and(|all| all.iter().any(|(_, own)| own.is_some()))
    }

    /// A macro that is used before its definition has that one.
    fn macro_of(&self, form: &Located, site: &Site) -> Option<Macro> {
        let name = head(form).filter(|_| !is_implied(&form.arg(0)))?;
        match local_meaning(site.locals, name) {
            Some(Local::Macro(own)) => Some(own),
            Some(Local::Function(_)) => None,
            None => {
                let all = self.meanings.get(&name)?;
                all.iter().rfind(|(from, _)| *from <= site.position).or(all.first())?.1
            }
        }
    }

    /// Nothing unless the form calls one of the program's macros.
    pub fn macro_call(&mut self, form: &Located, site: &Site) -> Result<Option<Located>, Diagnostic> {
        let Some(own) = self.macro_of(form, site) else { return Ok(None) };
        let (expansion, is_new) = self.macros.expand(site.position, own, form);
        self.expansions.extend(expansion.iter().filter(|_| is_new).map(|made| (site.position, made.clone())));
        expansion.map(Some)
    }

    /// Nothing if it is no derived form, or a malformed one.
    pub fn derived_form(&mut self, name: Atom, form: &Located, site: &Site) -> Result<Option<Located>, Diagnostic> {
        match support().rewrite(name, form) {
            None => rules::derive(form, &mut Deriving { expander: self, site }),
            rewritten => Ok(rewritten),
        }
    }
}

struct Deriving<'e, 'a> {
    expander: &'e mut Expander<'a>,
    site: &'e Site<'e>,
}

impl rules::Context for Deriving<'_, '_> {
    fn temporary(&mut self) -> Atom {
        self.expander.temporaries += 1;
        Atom::new(&format!("$ t{}", self.expander.temporaries))
    }

    fn remember(&mut self, name: Atom, note: Located) {
        self.expander.notes.insert(name, note);
    }

    fn recall(&self, name: Atom) -> Option<Located> {
        self.expander.notes.get(&name).cloned()
    }

    fn expanded(&mut self, form: &Located) -> Result<Option<Located>, Diagnostic> {
        self.expander.macro_call(form, self.site)
    }

    fn is_defined(&self, name: Atom) -> bool {
        local_meaning(self.site.locals, name).is_some() || (self.site.is_defined)(name)
    }

    fn shown(&self, part: &Located) -> String {
        match (part.atom(), head(part)) {
            (Some(Atom::NIL), _) => "nil".into(),
            (Some(name), _) => name.name().into(),
            (_, Some(name)) => format!("({} ...)", name.name()),
            _ => shown(self.expander.sources, part.span),
        }
    }
}
