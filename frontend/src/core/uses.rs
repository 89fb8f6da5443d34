//! Finds the goals that name a predicate.

use super::{Goal, PredKey, Program};
use crate::located::Located;
use crate::properties::{Access, Use};
use crate::{Atom, Span, Term, Var};
use rustc_hash::FxHashSet;

impl Program {
    /// The predicate that a clause with this head goes to.
    pub(crate) fn changed_predicate(&self, key: PredKey) -> PredKey {
        let found = self.resolve_own(key.module, key.name, key.arity);
        found.filter(|found| key.module == Atom::USER || found.module != Atom::USER).unwrap_or(key)
    }

    /// What a call of `pred` does to a predicate of the program, if its arguments show that.
    pub fn use_of(&self, pred: PredKey, args: &[Term]) -> Option<Use> {
        let access = match (pred.name.name(), pred.arity) {
            _ if pred.module != Atom::SYSTEM => {
                let (head, body) = (Term::compound(pred.name, args.to_vec()), Term::Atom(Atom::TRUE));
                return Some(Use { key: pred, access: Access::Call, head, body, module: pred.module });
            }
            ("asserta", 1) => Access::Assert { at_front: true },
            ("assertz" | "assert", 1) => Access::Assert { at_front: false },
            ("retract", 1) => Access::Retract,
            ("retractall", 1) => Access::RetractAll,
            _ => return None,
        };
        let (module, clause) = Located::new(args.first()?.clone(), Span::default()).unqualified(Atom::USER);
        let is_rule = clause.is(Atom::NECK, 2) && access != Access::RetractAll;
        let (head, body) = if is_rule { (clause.arg(0), clause.arg(1).term) } else { (clause, Term::Atom(Atom::TRUE)) };
        let (head_module, head) = head.unqualified(module);
        let (name, arity) = head.functor().filter(|_| !head.is(Atom::COLON, 2))?;
        let key = self.changed_predicate(PredKey { module: head_module, name, arity: arity as u32 });
        Some(Use { key, access, head: head.term, body, module })
    }

    /// Visits each use in a clause's body with its place, and the variables that may have a value by then.
    pub(crate) fn for_each_use(&self, head: &[Term], body: &Goal, visit: &mut impl FnMut(Use, Span, &FxHashSet<Var>)) {
        let mut seen: FxHashSet<Var> = head.iter().flat_map(Term::variables).collect();
        body.visit(&mut |goal| match goal {
            Goal::Call { pred, args, span, .. } => {
                self.use_of(*pred, args).into_iter().for_each(|found| visit(found, *span, &seen));
                seen.extend(args.iter().flat_map(Term::variables));
            }
            Goal::Catch { catcher: term, .. } | Goal::AssumeBuilt { formula: term, .. } => {
                seen.extend(term.variables());
            }
            // A rule's body runs after goals that are written later.
            Goal::Assume { .. } => body.visit_terms(&mut |term| seen.extend(term.variables())),
            _ => {}
        });
    }
}
