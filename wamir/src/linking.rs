//! Which parts of the runtime an executable needs.
//!
//! Leaving out a part that the program reaches would change an answer, so nothing here is a guess. It looks at the
//! finished code, and whatever that does not show to be harmless brings in the whole system.

use crate::Source;
use crate::image::image;
use crate::ir::{Callee, Cell, Instr, Key, Module, Operand, Proc, Reg};
use crate::survey::{is_plain_format, is_portray, is_stored};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_abi::image::{Feature, Image};
use tllp_abi::{Descriptor, Reach, Waking};
use tllp_frontend::core::foreign::Foreign;
use tllp_frontend::core::single_sided::is_neck;
use tllp_frontend::core::{PredKey, Program};
use tllp_frontend::{Atom, Term};

/// An image, and what its links lead to.
pub struct Linking {
    pub image: Image,
    /// The built-ins that the code names, in the order of their numbers, each with its descriptor.
    pub builtins: Vec<(u32, Descriptor)>,
    pub features: Vec<Feature>,
    pub c_functions: Vec<&'static str>,
    /// Why the whole system is linked, if it is.
    pub reason_for_all: Option<String>,
}

/// `takes_queries` is for a library, whose host may name any goal.
pub fn linking(source: Source, module: &Module, takes_queries: bool) -> Linking {
    let (program, descriptors) = (source.program, source.builtins);
    let needs = Needs::of(source, module, takes_queries);
    let features = needs.features();
    let source_for = |feature: &Feature| match feature {
        Feature::Arithmetic | Feature::Tables | Feature::Emulator | Feature::Solver => Vec::new(),
        Feature::Declarations => declarations_of(program).encode(|_| false),
        Feature::Foreign => program.foreign.iter().flat_map(|foreign| foreign.signature.encode()).collect(),
        Feature::Library => program.encode(|predicate| !is_stored(predicate)),
    };
    let image = Image {
        builtins: needs.builtins.len(),
        features: features.iter().map(|feature| source_for(feature).into()).collect(),
        ..image(program, module)
    };
    let builtins = needs.builtins.iter().map(|number| (*number, *descriptors[*number as usize])).collect();
    Linking {
        image,
        builtins,
        features,
        c_functions: Foreign::all_symbols(&program.foreign),
        reason_for_all: needs.reason_for_all,
    }
}

/// Otherwise no goal and no formula can turn up while the program runs.
pub fn needs_whole_system(source: Source, module: &Module) -> bool {
    Needs::of(source, module, false).reason_for_all.is_some()
}

/// Whether the finished code can make a variable that wakes anything.
pub fn may_wake(source: Source, module: &Module) -> bool {
    let needs = Needs::of(source, module, false);
    let wakes = |builtin: &Descriptor| builtin.waking != Waking::Nothing || builtin.name == "$enter_forall";
    needs.reason_for_all.is_some() || needs.builtins.iter().any(|number| wakes(source.builtins[*number as usize]))
}

fn declarations_of(program: &Program) -> Program {
    let mut declared = Program::default();
    for predicate in program.predicates.iter().filter(|predicate| predicate.declaration.is_some()) {
        let own = declared.define(predicate.key, predicate.span);
        (own.dynamic, own.declaration) = (predicate.dynamic, predicate.declaration.clone());
    }
    declared
}

struct Needs<'a> {
    source: Source<'a>,
    module: &'a Module,

    numbers: FxHashMap<(&'static str, u32), u32>,
    builtins: BTreeSet<u32>,
    /// The program's own predicates that are called by name.
    called: FxHashSet<PredKey>,
    evaluates: bool,
    reason_for_all: Option<String>,
}

/// The instructions that set each register of a procedure.
type Origins<'p> = FxHashMap<Reg, Vec<&'p Instr>>;

impl<'a> Needs<'a> {
    fn of(source: Source<'a>, module: &'a Module, takes_queries: bool) -> Needs<'a> {
        let mut needs = Needs {
            source,
            module,
            numbers: source.builtins.iter().map(|builtin| (builtin.name, builtin.arity)).zip(0..).collect(),
            builtins: BTreeSet::new(),
            called: FxHashSet::default(),
            evaluates: false,
            reason_for_all: None,
        };
        if takes_queries {
            needs.all(|| "a host may ask any query".into());
        }
        needs.look_at_program();
        // The program's own code goes first, since a reason found there says more to its author.
        let (library, own): (Vec<_>, Vec<_>) = module.procs.iter().partition(|proc| proc.pred.module == Atom::SYSTEM);
        own.into_iter().chain(library).for_each(|proc| needs.look_at(proc));
        needs
    }

    fn all(&mut self, reason: impl FnOnce() -> String) {
        self.reason_for_all.get_or_insert_with(reason);
    }

    fn look_at_program(&mut self) {
        for predicate in &self.source.program.predicates {
            let key = predicate.key;
            if is_portray(key.name, key.arity as usize) {
                self.all(|| format!("the system calls {key}"));
            } else if is_stored(predicate) && predicate.clauses.iter().any(|clause| clause.has_body()) {
                self.all(|| format!("{key} has rules that are kept as data"));
            }
        }
    }

    fn look_at(&mut self, proc: &Proc) {
        let mut origins = None;
        for instr in proc.instrs() {
            let (number, args) = match instr {
                Instr::Eval { .. } | Instr::Compare { .. } => {
                    self.evaluates = true;
                    continue;
                }
                Instr::Builtin { index, args, .. } => (*index, args),
                Instr::Call { callee: Callee::Late(pred) | Callee::Stored(pred), args, .. }
                | Instr::Execute { callee: Callee::Late(pred) | Callee::Stored(pred), args } => {
                    let Some(number) = self.call_by_name(self.module.predicates[pred.index()]) else { continue };
                    (number, args)
                }
                _ => continue,
            };
            self.builtins.insert(number);
            let builtin = self.source.builtins[number as usize];
            let is_harmless = match builtin.reach {
                _ if self.reason_for_all.is_some() => continue,
                Reach::Nothing | Reach::Resources => true,
                Reach::Clause => self.is_own_fact(args[0], origins.get_or_insert_with(|| origins_in(proc)), true),
                Reach::Format(position) => self.is_plain_format(args[position]),
                Reach::Anything => false,
            };
            if !is_harmless {
                let callee = PredKey::system(builtin.name, builtin.arity);
                self.all(|| format!("what {callee} runs or names in {} is known only at run time", proc.pred));
            }
        }
    }

    /// Gives the number of a built-in.
    fn call_by_name(&mut self, key: PredKey) -> Option<u32> {
        if key.module != Atom::SYSTEM {
            self.called.insert(key);
            if let Some(system) = self.source.program.stand_in(key) {
                self.all(|| format!("the program may replace {system} by asserting"));
            }
            return None;
        }
        let number = self.numbers.get(&(key.name.name(), key.arity)).copied();
        if number.is_none() {
            self.all(|| format!("{key} is looked up at run time"));
        }
        number
    }

    /// Whether the operand is surely a head, perhaps with a module, that names nothing of the system.
    fn is_own_fact(&self, operand: Operand, origins: &Origins, may_be_qualified: bool) -> bool {
        let is_built_here = |instr: &&Instr| match (instr, may_be_qualified) {
            (Instr::PutStructure { dst, .. }, _) if !matches!(operand, Operand::Reg(reg, _) if reg == *dst) => false,
            (Instr::PutStructure { key: Key::Struct(Atom::COLON, 2), cells, .. }, true) => match cells[..] {
                [Cell::Value(Operand::Atom(module)), Cell::Value(head)] => {
                    // An assignment could put another clause under the module.
                    module != Atom::SYSTEM
                        && !self.module.assumptions.mutable_terms
                        && self.is_own_fact(head, origins, false)
                }
                _ => false,
            },
            (Instr::PutStructure { key: Key::Struct(name, arity), .. }, _) => self.is_own_head(*name, *arity as usize),
            _ => false,
        };
        match operand {
            Operand::Reg(reg, _) => origins.get(&reg).is_some_and(|instrs| instrs.iter().all(is_built_here)),
            Operand::Atom(name) => self.is_own_head(name, 0),
            Operand::Constant(id) => {
                let head = match self.module.constants[id.index()].callable() {
                    Some((Atom::COLON, [Term::Atom(module), head])) if *module != Atom::SYSTEM => head.callable(),
                    unqualified => unqualified,
                };
                head.is_some_and(|(name, args)| self.is_own_head(name, args.len()))
            }
            Operand::Int(_) | Operand::Proc(_) | Operand::Pred(_) => false,
        }
    }

    fn is_own_head(&self, name: Atom, arity: usize) -> bool {
        let in_system = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
        let program = self.source.program;
        let mut namesakes =
            program.predicates.iter().filter(|own| (own.key.name, own.key.arity) == (name, arity as u32));
        let may_be_rule =
            arity == 2 && is_neck(name) && (program.dialect.is_swi() || namesakes.clone().next().is_none());
        // In this dialect, clause/2 reads the source of compiled code.
        let may_need_source = program.dialect.is_swi() && namesakes.any(|own| !is_stored(own));
        !matches!((name, arity), (Atom::COLON | Atom::NECK, 2))
            && !may_be_rule
            && !may_need_source
            && !is_portray(name, arity)
            && !self.source.program.sees(self.source.library, in_system)
    }

    fn is_plain_format(&self, operand: Operand) -> bool {
        match operand {
            Operand::Atom(name) => is_plain_format(&Term::Atom(name)),
            Operand::Constant(id) => is_plain_format(&self.module.constants[id.index()]),
            _ => false,
        }
    }

    fn features(&self) -> Vec<Feature> {
        let program = self.source.program;
        let has_declarations = program.predicates.iter().any(|predicate| predicate.declaration.is_some());
        let mut features = Vec::from_iter(has_declarations.then_some(Feature::Declarations));
        features.extend((!self.module.tables.is_empty()).then_some(Feature::Tables));
        features.extend((!program.foreign.is_empty()).then_some(Feature::Foreign));
        if self.reason_for_all.is_some() {
            features.extend((self.module.assumptions.waking != Waking::Nothing).then_some(Feature::Solver));
            features.push(Feature::Library);
            return features;
        }
        features.extend(self.evaluates.then_some(Feature::Arithmetic));
        // Only speed depends on this one.
        let changes_clauses =
            self.builtins.iter().any(|number| self.source.builtins[*number as usize].reach == Reach::Clause);
        let served = || self.module.tables.iter().filter(|plan| !plan.leaves_calls);
        let is_served = |key: &PredKey| served().any(|plan| self.module.predicates[plan.pred.index()] == *key);
        let may_get_hot =
            |key: &PredKey| !is_served(key) && program.get(*key).map_or(changes_clauses, |own| own.dynamic);
        features.extend(self.called.iter().any(may_get_hot).then_some(Feature::Emulator));
        features
    }
}

fn origins_in(proc: &Proc) -> Origins<'_> {
    let mut origins = Origins::default();
    for instr in proc.instrs() {
        instr.for_each_def(|reg| origins.entry(reg).or_default().push(instr));
    }
    origins
}
