//! `:- table` declarations, and the clauses that a tabled predicate is made of.
//!
//! Its own clauses move to a new predicate. It keeps one that asks the runtime for its table, and a *generator* runs the
//! others to fill that.

use crate::core::{PredKey, declarations};
use crate::goals::{conjunction, if_then_else, unify};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var, atom};
use tllp_syntax::tabled;

const MOST_ARGUMENTS: usize = 1 << 10;

const CALL: &str = "$tabled";
const CALL_AMONG_RESOURCES: &str = "$tabled_among_resources";

/// How the values that an argument has in the answers with one key are combined.
#[derive(Clone, Debug)]
enum Mode {
    /// By the library's predicate of this name.
    Library(Atom),
    Lattice(Atom, Atom),
    PartialOrder(Atom, Atom),
}

#[derive(Clone, Debug)]
pub struct Table {
    pub key: PredKey,
    pub span: Span,
    /// None for each argument that is part of the key.
    modes: Vec<Option<Mode>>,
}

/// What a predicate's answers may depend on beside its arguments.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub resources: bool,
    pub clock: bool,
}

pub struct MadeClause {
    pub key: PredKey,
    pub head: Term,
    pub body: Term,
    pub var_count: u32,
}

/// The generator that a call of the system names, if it is a tabled predicate's.
pub fn generator_of(callee: PredKey, args: &[Term]) -> Option<PredKey> {
    let is_tabled = callee.name.is_internal() && [CALL, CALL_AMONG_RESOURCES].contains(&callee.name.name());
    let (name, keys) = args.first().filter(|_| is_tabled)?.callable()?;
    Some(PredKey { module: tabled::module(), name, arity: keys.len() as u32 + 1 })
}

/// The head of a tabled predicate's clause, as the predicate that holds them has it.
pub fn moved_head(key: PredKey, head: &Term) -> Term {
    Term::compound(tabled::clauses(key).name, head.callable().map_or_else(Vec::new, |(_, args)| args.to_vec()))
}

/// Reads the argument of `table/1`.
pub fn declared(argument: Located, module: Atom) -> impl Iterator<Item = Result<Table, Diagnostic>> {
    // These options choose how tables are kept, and leave the answers as they are.
    let is_harmless = |option: &Located| {
        option.atom().is_some_and(|name| matches!(name.name(), "variant" | "subsumptive" | "shared" | "private"))
    };
    let without_options = move |(module, item): (Atom, Located)| match item.is(atom!("as"), 2)
        && item.arg(1).declared_items().iter().all(is_harmless)
    {
        true => declarations::qualified_items(item.arg(0), module),
        false => vec![(module, item)],
    };
    let items = declarations::qualified_items(argument, module).into_iter().flat_map(without_options);
    items.map(|(module, item)| Table::read(item, module))
}

fn closure(written: Located, module: Atom, arity: usize) -> Option<(Atom, Atom)> {
    let (module, written) = written.unqualified(module);
    match declarations::indicator(written.clone(), module) {
        Ok(key) => (key.arity as usize == arity).then_some((key.module, key.name)),
        Err(_) => written.functor().filter(|(_, own)| [0, arity].contains(own)).map(|(name, _)| (module, name)),
    }
}

fn mode(written: Located, module: Atom) -> Result<Option<Mode>, Diagnostic> {
    let mode = match written.functor().map(|(name, arity)| (name.name(), arity)) {
        _ if written.is_variable() => return Ok(None),
        Some(("index" | "+", 0)) => return Ok(None),
        Some(("-", 0)) => Some(Mode::Library(atom!(system "$keep_first"))),
        Some((name @ ("min" | "max" | "first" | "last" | "sum"), 0)) => {
            Some(Mode::Library(Atom::system(&format!("$keep_{name}"))))
        }
        Some(("lattice", 1)) => closure(written.arg(0), module, 3).map(|(module, name)| Mode::Lattice(module, name)),
        Some(("po", 1)) => closure(written.arg(0), module, 2).map(|(module, name)| Mode::PartialOrder(module, name)),
        _ => None,
    };
    mode.map(Some).ok_or_else(|| {
        Diagnostic::error(written.span, "this is not a mode of a table")
            .hint("the modes are _, min, max, first, last, sum, lattice(name/3) and po(name/2)")
    })
}

fn goal<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::compound(Atom::system(name), args.into())
}

impl Mode {
    fn combine(&self, [old, new, kept]: [Term; 3]) -> Term {
        let call = |module, name, args| goal(":", [Term::Atom(module), Term::compound(name, args)]);
        match *self {
            Mode::Library(name) => Term::compound(name, vec![old, new, kept]),
            Mode::Lattice(module, name) => goal("once", [call(module, name, vec![old, new, kept])]),
            Mode::PartialOrder(module, name) => {
                let is_kept = call(module, name, vec![old.clone(), new.clone()]);
                if_then_else(is_kept, unify(kept.clone(), old), unify(kept, new))
            }
        }
    }
}

impl Table {
    fn read(item: Located, module: Atom) -> Result<Table, Diagnostic> {
        let (span, (inner, plain)) = (item.span, item.clone().unqualified(module));
        match plain.functor().map(|(name, arity)| (name, name.name(), arity)) {
            Some((_, "as", 2)) => {
                let message = format!("tabling as {} is not supported", plain.arg(1).term.functional_notation());
                Err(Diagnostic::error(span, message).hint("remove it, and call abolish_all_tables/0 after a change"))
            }
            None | Some((_, "/" | "//", 2)) => {
                let key = declarations::indicator(item, module)?;
                let is_small = key.arity as usize <= MOST_ARGUMENTS;
                let table = is_small.then(|| Table { key, span, modes: vec![None; key.arity as usize] });
                table.ok_or_else(|| {
                    Diagnostic::error(span, format!("a tabled predicate may have at most {MOST_ARGUMENTS} arguments"))
                })
            }
            Some((name, _, arity)) => {
                let modes = plain.args().map(|arg| mode(arg, inner)).collect::<Result<_, _>>()?;
                Ok(Table { key: PredKey { module: inner, name, arity: arity as u32 }, span, modes })
            }
        }
    }

    /// The predicate's one clause, and its generator's.
    pub fn clauses(&self, context: Context) -> [MadeClause; 2] {
        let arity = self.key.arity;
        let variable = |set: u32, position: u32| Term::Var(Var(set * arity + position));
        let positions = |is_moded| (0..arity).filter(move |at| self.modes[*at as usize].is_some() == is_moded);
        let values = |set| Term::compound(atom!("v"), positions(true).map(|at| variable(set, at)).collect());
        let (args, keys): (Vec<_>, Vec<_>) =
            ((0..arity).map(|at| variable(0, at)).collect(), positions(false).map(|at| variable(0, at)).collect());
        let (generator, variables) = (tabled::generator(self.key, keys.len()), variable(3, 0));

        let call = Term::compound(generator.name, keys.clone());
        let ask = match context {
            Context { resources: false, clock: false } => goal(CALL, [call, values(0)]),
            Context { clock, .. } => {
                goal(CALL_AMONG_RESOURCES, [call, values(0), Term::Atom(if clock { Atom::TRUE } else { Atom::NIL })])
            }
        };
        let head = Term::compound(self.key.name, args);
        let solve = goal(":", [Term::Atom(tabled::module()), moved_head(self.key, &head)]);
        let record = if keys.len() == self.modes.len() {
            [goal("$table_add", [variables.clone()]), Term::Atom(Atom::CUT)]
        } else {
            let [new, old, kept] = [0, 1, 2];
            let modes = self.modes.iter().zip(0..arity).filter_map(|(mode, at)| Some((mode.as_ref()?, at)));
            let combined = modes.map(|(mode, at)| mode.combine([old, new, kept].map(|set| variable(set, at))));
            let differs = positions(true).map(|at| goal("\\==", [variable(kept, at), variable(old, at)]));
            let differs = differs.reduce(|first, second| if_then_else(first, Term::Atom(Atom::TRUE), second));
            let improved = conjunction(combined.chain(differs).collect());
            let best = goal("$table_best", [variables.clone(), values(old)]);
            let first = unify(values(kept), values(new));
            [if_then_else(best, improved, first), goal("$table_put", [variables.clone(), values(kept)])]
        };
        let fill = conjunction([solve].into_iter().chain(record).chain([goal("fail", [])]).collect());
        let generator_head = Term::compound(generator.name, keys.into_iter().chain([variables]).collect());
        [(self.key, head, ask), (generator, generator_head, fill)].map(|(key, head, body)| MadeClause {
            key,
            head,
            body,
            var_count: 3 * arity + 1,
        })
    }
}
