//! Clauses to IR, by abstract interpretation: each goal is lowered against what is known where it stands.

mod budget;
mod call;
mod care;
mod choice;
mod comparisons;
mod constraints;
mod context;
mod control;
mod copies;
mod counters;
mod counting;
mod emit;
mod families;
mod goals;
mod imperative;
mod integer_constraints;
mod link;
mod lookups;
mod merge;
mod openings;
mod plans;
mod primitives;
mod probes;
mod resources;
mod restrictions;
mod rows;
mod select;
mod state;
mod tables;
mod unify;
mod versions;
mod waking;

use crate::ir::{Block, ConstId, Instr, Label, Line, Mode, Module, Operand, PredRef, ProcId, Reg, Summary, Ty};
use crate::survey::Survey;
use crate::survey::goal::{DefId, Target};
use budget::Budget;
use care::Care;
use choice::Alternative;
use context::{Env, Follow};
use control::{Control, Scope};
use families::Family;
use rustc_hash::FxHashMap;
use state::{Binding, Fact, State, Value};
use std::rc::Rc;
use std::sync::Arc;
use tllp_frontend::Term;
use versions::{Code, Version};

/// What all procedures share.
struct Compiler<'a> {
    survey: Survey<'a>,
    budget: Budget,
    versions: Vec<Version>,
    by_family: FxHashMap<(Target, Family), Vec<ProcId>>,
    numeric_families: FxHashMap<Target, Vec<Family>>,
    queue: Vec<ProcId>,
    nesting: usize,
    returnable: FxHashMap<DefId, Rc<[bool]>>,
    lookups: FxHashMap<PredRef, plans::Lookups>,
    constants: Vec<Term>,
    constant_ids: FxHashMap<(u8, u64), ConstId>,
}

/// Any register of the result may still live across a call.
pub fn lower(mut survey: Survey) -> Module {
    survey.find_volatile_terms();
    let weight = survey.definitions.iter().map(|definition| definition.weight).sum();
    let mut compiler = Compiler {
        budget: Budget::new(survey.optimise, weight),
        survey,
        versions: Vec::new(),
        by_family: FxHashMap::default(),
        numeric_families: FxHashMap::default(),
        queue: Vec::new(),
        nesting: 0,
        returnable: FxHashMap::default(),
        lookups: FxHashMap::default(),
        constants: Vec::new(),
        constant_ids: FxHashMap::default(),
    };
    let roots = compiler.survey.roots.clone();
    let entries = roots.into_iter().map(|(key, target)| (key, compiler.general_version(target))).collect();
    compiler.reach_fixed_point();
    compiler.link(entries)
}

impl Compiler<'_> {
    fn constant(&mut self, term: &Term) -> ConstId {
        let identity = match term {
            Term::Compound(compound) => (0, Arc::as_ptr(compound).addr() as u64),
            Term::Big(value) => (0, Arc::as_ptr(value).addr() as u64),
            Term::String(text) => (0, Arc::as_ptr(text).addr() as u64),
            Term::Float(value) => (1, value.to_bits()),
            Term::Int(value) => (2, *value as u64),
            Term::Atom(name) => (3, name.index().into()),
            Term::Var(var) => (4, var.0.into()),
        };
        *self.constant_ids.entry(identity).or_insert_with(|| {
            self.constants.push(term.clone());
            ConstId(self.constants.len() as u32 - 1)
        })
    }
}

/// Lowers one version. Its arguments are the first variables of every state.
struct Lowerer<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    version: ProcId,
    target: Target,
    arity: usize,
    /// The arguments that go back in registers.
    returned: Vec<usize>,
    blocks: Vec<Block>,
    reg_count: u32,
    steps: Vec<Reg>,
    alternatives: Vec<Alternative>,
    /// The weight of what has been put in line.
    inlined: usize,
    unrolled: usize,
    cold_copies: usize,
    tried_goals: usize,
    /// How many calls of resources there have been.
    probes: usize,
    /// How many paths have branched off to call woken goals or the solver.
    wakes: usize,
    /// Of the scopes around the goal that is being lowered, from the outermost.
    scope_ends: Vec<resources::ScopeEnd>,
    summary: Option<Summary>,
    /// Of the goal that is being lowered.
    line: Line,
    /// Whether an else branch is taken if that goal fails.
    in_condition: bool,
    care: Care,
}

impl Lowerer<'_, '_> {
    fn lower(compiler: &mut Compiler, version: ProcId) -> (Code, Option<Summary>) {
        let Version { target, signature, volatile, .. } = &compiler.versions[version.index()];
        let (target, signature, care) = (*target, signature.clone(), Care::of_call(*volatile));
        let mut lowerer = Lowerer {
            compiler,
            version,
            target,
            arity: signature.modes.len(),
            returned: signature.returned().collect(),
            blocks: Vec::new(),
            reg_count: 0,
            steps: Vec::new(),
            alternatives: Vec::new(),
            inlined: 0,
            unrolled: 0,
            cold_copies: 0,
            tried_goals: 0,
            probes: 0,
            wakes: 0,
            scope_ends: Vec::new(),
            summary: None,
            line: Line::NONE,
            in_condition: false,
            care,
        };
        let s = lowerer.enter(&signature.modes, &signature.types);
        for s in lowerer.procedure(s) {
            lowerer.proceed(s);
        }
        (Code { blocks: lowerer.blocks, reg_count: lowerer.reg_count, steps: lowerer.steps }, lowerer.summary)
    }

    fn enter(&mut self, modes: &[Mode], types: &[Ty]) -> State {
        let mut s = State::new(self.new_block(false));
        let mut params = Vec::new();
        for (mode, ty) in modes.iter().zip(types) {
            if *mode == Mode::Out {
                s.new_var(Binding::Unborn);
                continue;
            }
            let reg = self.define_lasting(&mut s, *ty);
            if *mode == Mode::Free {
                s.facts.insert(reg, Fact { free: true, ..Fact::of(Ty::ANY) });
            }
            s.new_var(Binding::Value(Value::Reg(reg)));
            params.push(reg);
        }
        self.emit(&mut s, Instr::Enter { params });
        s
    }

    fn procedure(&mut self, mut s: State) -> Vec<State> {
        let args: Vec<usize> = (0..self.arity).collect();
        let mut cut = self.open_scope(&mut s);
        match self.target {
            Target::Static(id) => {
                let definition = Rc::clone(&self.compiler.survey.definitions[id.0]);
                if definition.is_rule {
                    // Its cut reaches the other resources and the clauses of the call that uses it.
                    cut = Scope(Reg(1));
                    s.control = vec![Control::Scope { scope: cut, has_level: true, dirty: true }];
                }
                self.clauses(s, &definition, &args, Env { base: self.arity, cut }, Follow::RETURN)
            }
            Target::Resources(pred, view) => self.resources_then_clauses(s, &self.wanted(pred, view, args), cut),
            Target::ResourceSearch(pred) => {
                self.search_resources(s, pred, &args, cut.0);
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    fn proceed(&mut self, mut s: State) {
        let values: Vec<Value> =
            self.returned.clone().into_iter().map(|var| self.value_of_variable(&mut s, var)).collect();
        let results: Vec<Operand> = values.into_iter().map(|value| s.operand(value)).collect();
        self.emit(&mut s, Instr::Proceed { results });
        self.note_success(&s);
    }

    fn note_success(&mut self, s: &State) {
        let ty = |var| match s.value_of(var) {
            Some(value) if self.returned.contains(&var) => s.ty(value),
            value => value.map_or(Ty::ANY, |value| s.ty(value).indirect()),
        };
        // A rule's cut also removes choice points that are older than its call.
        let is_rule = matches!(self.target, Target::Static(id) if self.compiler.survey.definitions[id.0].is_rule);
        let deterministic =
            !is_rule && !s.control.iter().any(|item| matches!(item, Control::Scope { dirty: true, .. }));
        let summary = Summary { args: (0..self.arity).map(ty).collect(), deterministic, may_wake: s.may_wake };
        self.summary = Summary::join(self.summary.take(), Some(summary));
    }

    fn new_reg(&mut self) -> Reg {
        self.reg_count += 1;
        Reg(self.reg_count - 1)
    }

    fn new_block(&mut self, cold: bool) -> Label {
        self.blocks.push(Block { instrs: Vec::new(), cold });
        Label(self.blocks.len() as u32 - 1)
    }

    /// A goal without a line, such as the library's when it is put in line, has that of the call around it.
    fn at<T>(&mut self, line: Line, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.line;
        self.line = line.within(outer);
        let lowered = lower(self);
        self.line = outer;
        lowered
    }
}
