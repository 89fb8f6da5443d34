//! Finds what a program can reach, and what holds for all of it.

mod closure_uses;
mod counters;
mod dialect;
mod exposure;
mod foreseen;
pub mod goal;
mod graph;
mod lines;
mod membership;
mod occurs;
mod openings;
mod patterns;
pub mod primitive;
mod resources;
mod specialise;
mod stored;
mod successors;
mod tables;
mod translate;
mod unroll;
pub mod volatile;

pub use exposure::{is_plain_format, is_portray};

use crate::ir::{Assumptions, PredRef, Waking};
use crate::{Level, Source, Tries};
use exposure::{Exposure, Mutation};
use goal::{DefId, Definition, Target, View};
pub use primitive::Primitive;
use resources::ResourceUse;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::rc::Rc;
use tllp_frontend::Atom;
use tllp_frontend::core::{PredKey, Predicate, SourceClause, metering, single_sided};

/// Past these sizes code is slower to build than it is worth, and the clauses go in the database.
const MOST_FACTS: usize = 300;
const MOST_CLAUSES: usize = 1500;
const MOST_CLAUSE_WEIGHT: usize = 2500;

fn is_huge(clause: &SourceClause) -> bool {
    [&clause.head, &clause.body].into_iter().any(|term| term.open_depth() as usize > MOST_CLAUSE_WEIGHT)
        || exposure::body_weight(&clause.head) + exposure::body_weight(&clause.body) > MOST_CLAUSE_WEIGHT
}

/// Whether a predicate's clauses are kept as data and not compiled.
pub fn is_stored(predicate: &Predicate) -> bool {
    let clauses = &predicate.clauses;
    predicate.dynamic
        || clauses.len() > MOST_CLAUSES
        || clauses.len() > MOST_FACTS && clauses.iter().all(exposure::is_fact)
        || !predicate.is_unfolded && clauses.iter().any(is_huge)
}

#[derive(Clone, Copy)]
enum Extent {
    WholeProgram(Level),
    /// Of a program that is running.
    OnePredicate(Assumptions),
}

pub struct Survey<'a> {
    pub source: Source<'a>,
    pub optimise: bool,
    whole_program: bool,
    /// Whether every addition and every call of a resource is among the definitions.
    pub is_closed: bool,
    pub definitions: Vec<Rc<Definition>>,
    /// Definitions that call each other have the same number.
    pub components: Vec<usize>,
    pub recursive: Vec<bool>,
    pub predicates: Vec<PredKey>,
    pub resources: FxHashMap<PredRef, ResourceUse>,
    /// What needs a general entry.
    pub roots: Vec<(PredKey, Target)>,
    pub stored: Vec<(PredKey, bool)>,
    pub tables: tables::Tables,
    pub lines: lines::Lines,
    /// Found by the survey of a whole program, and otherwise those of the program that is running.
    pub assumptions: Assumptions,
    /// What calls the woken goals, in a program that may have some.
    pub waker: Option<Target>,
    pub volatility: volatile::Volatility,
    mutation: Mutation,
    builtins: FxHashMap<(&'static str, u32), u32>,
    targets: FxHashMap<PredKey, Target>,
    pred_refs: FxHashMap<PredKey, PredRef>,
    written: FxHashMap<PredKey, DefId>,
    demanded: FxHashSet<DefId>,
    untranslated: VecDeque<DefId>,
    specialised: FxHashMap<specialise::Request, DefId>,
    origins: FxHashMap<DefId, Rc<specialise::Origin>>,
    unrolled: Vec<unroll::Unrolled>,
    patterned: Vec<patterns::Patterned>,
    /// By their addresses in the definitions.
    calls_for_any_copy: FxHashSet<*const goal::Goal>,
    translating: Option<DefId>,
    exposure: Exposure,
}

/// All that the start-up goals reach, with copies of callees that suit a program whose terms are mutable or not.
fn reached(source: Source, level: Level, mutation: Mutation, (least, most): (Waking, Waking)) -> Survey {
    let mut survey = Survey::new(source, Extent::WholeProgram(level));
    (survey.mutation, survey.assumptions.mutable_terms) = (mutation, mutation != Mutation::None);
    foreseen::foresee(source.program, &mut survey.assumptions);
    for predicate in source.program.predicates.iter().filter(|predicate| is_stored(predicate)) {
        survey.stored.push((predicate.key, predicate.dynamic));
        predicate.clauses.iter().for_each(|clause| survey.exposure.note_stored(clause));
    }
    survey.plan_known_tables();
    let mut roots: Vec<PredKey> = source.program.startup.iter().map(|startup| startup.pred).collect();
    // The library calls a limited goal's twin by name.
    roots.extend(source.program.predicates.iter().map(|predicate| predicate.key).filter(|key| metering::is_twin(*key)));
    while !roots.is_empty() {
        roots.into_iter().for_each(|key| survey.add_root(key));
        survey.translate_all();
        survey.assumptions.waking = survey.exposure.waking(source).clamp(least, most);
        survey.find_waker();
        roots = survey.exposure.newly_exposed(source);
    }
    survey
}

/// What may wake if every name in the bodies of the program's clauses is called.
pub fn named_waking(source: Source) -> Waking {
    let mut survey = Survey::new(source, Extent::WholeProgram(Level::Plain));
    for clause in source.program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        survey.exposure.note_data(&clause.body);
    }
    survey.exposure.named_library(source).into_iter().for_each(|key| survey.add_root(key));
    survey.translate_all();
    survey.exposure.waking_among(source, true)
}

/// Its waking is what it finds, kept within the limits.
pub fn whole_program(source: Source, level: Level, waking: RangeInclusive<Waking>) -> Survey {
    let waking = waking.into_inner();
    let mut survey = reached(source, level, Mutation::None, waking);
    let mutation = survey.exposure.mutation();
    if mutation != Mutation::None {
        survey.assumptions.mutable_terms = true;
        if !survey.specialised.is_empty() || !survey.unrolled.is_empty() || !survey.patterned.is_empty() {
            survey = reached(source, level, mutation, waking);
        }
    }
    survey.assumptions.timed |= survey.exposure.names_ticks();
    survey.assumptions.agenda = survey.exposure.may_ask_next_delay();
    survey.assumptions.searches = survey.exposure.searches();
    survey.assumptions.guards_tables = survey.exposure.has_tables_among_resources();
    survey.assumptions.restricts |= survey.exposure.names_restriction();
    survey.complete_resources();
    survey.choose_openings();
    survey.apply_properties();
    survey.find_components();
    if survey.assumptions.searches {
        survey.find_calls_for_any_copy();
    }
    survey
}

pub fn one_predicate(source: Source, key: PredKey, tries: Tries, assumptions: Assumptions) -> Survey {
    let mut survey = Survey::new(source, Extent::OnePredicate(assumptions));
    let takes_resources = tries == Tries::ResourcesThenClauses;
    let compiled = source.program.predicate(source.library, key).filter(|predicate| !is_stored(predicate));
    let compiled = compiled.filter(|predicate| !(takes_resources && predicate.clauses.is_empty()));
    let pred = survey.pred_ref(key);
    let mut target = compiled.map_or(Target::Stored(pred), |predicate| survey.define(predicate));
    if takes_resources {
        survey.resources.entry(pred).or_default().clauses = Some(target);
        target = Target::ResourceSearch(pred);
    }
    survey.targets.insert(key, target);
    survey.with_only_root(key, target)
}

pub fn stored_clauses<'a>(
    source: Source<'a>,
    predicate: &Predicate,
    bound: &[usize],
    assumptions: Assumptions,
) -> Option<Survey<'a>> {
    let clauses = single_sided::without_rules(predicate.key, &predicate.clauses).into_owned();
    let declaration = predicate.declaration.clone();
    let predicate = Predicate { clauses, declaration, ..Predicate::new(predicate.key, predicate.span) };
    let predicate =
        stored::with_cuts(&predicate, bound, assumptions.waking).filter(|predicate| !is_stored(predicate))?;
    let mut survey = Survey::new(source, Extent::OnePredicate(assumptions));
    let pred = survey.pred_ref(predicate.key);
    survey.targets.insert(stored::database_call(predicate.key.arity), Target::Stored(pred));
    let target = survey.define(&predicate);
    Some(survey.with_only_root(predicate.key, target))
}

impl<'a> Survey<'a> {
    fn with_only_root(mut self, key: PredKey, target: Target) -> Survey<'a> {
        self.roots.push((key, target));
        self.translate_all();
        self.find_waker();
        self.check_declarations();
        self.find_components();
        self
    }

    fn new(source: Source<'a>, extent: Extent) -> Survey<'a> {
        let (level, assumptions) = match extent {
            Extent::WholeProgram(level) => {
                (level, Assumptions { dialect: source.program.dialect, ..Assumptions::default() })
            }
            Extent::OnePredicate(assumptions) => (Level::Optimised, assumptions),
        };
        Survey {
            source,
            optimise: level == Level::Optimised,
            whole_program: matches!(extent, Extent::WholeProgram(_)),
            is_closed: false,
            definitions: Vec::new(),
            components: Vec::new(),
            recursive: Vec::new(),
            predicates: Vec::new(),
            resources: FxHashMap::default(),
            roots: Vec::new(),
            stored: Vec::new(),
            tables: tables::Tables::default(),
            lines: lines::Lines::default(),
            assumptions,
            waker: None,
            volatility: volatile::Volatility::default(),
            mutation: Mutation::None,
            builtins: source.builtins.iter().map(|builtin| (builtin.name, builtin.arity)).zip(0..).collect(),
            targets: FxHashMap::default(),
            pred_refs: FxHashMap::default(),
            written: FxHashMap::default(),
            demanded: FxHashSet::default(),
            untranslated: VecDeque::new(),
            specialised: FxHashMap::default(),
            origins: FxHashMap::default(),
            unrolled: Vec::new(),
            patterned: Vec::new(),
            calls_for_any_copy: FxHashSet::default(),
            translating: None,
            exposure: Exposure::default(),
        }
    }

    fn find_waker(&mut self) {
        if self.assumptions.waking == Waking::Goals && self.waker.is_none() {
            self.waker = Some(self.target(PredKey::system("$wake", 0)));
            if self.whole_program {
                self.add_root(PredKey::system("$solve_after_hooks", 4));
            }
            self.translate_all();
        }
    }

    /// Whether the layout of resource tables is this compilation's to decide.
    pub fn plans_resources(&self) -> bool {
        self.whole_program
    }

    /// Whether the types of a predicate's arguments are those of the calls that are compiled with it.
    pub fn sees_all_calls(&self) -> bool {
        self.whole_program && self.optimise
    }

    fn pred_ref(&mut self, key: PredKey) -> PredRef {
        *self.pred_refs.entry(key).or_insert_with(|| {
            self.predicates.push(key);
            PredRef(self.predicates.len() as u32 - 1)
        })
    }

    fn add_root(&mut self, key: PredKey) {
        let target = self.target(key);
        if let Target::Resources(pred, _) = target {
            self.resources.entry(pred).or_default().exposed = true;
        }
        if matches!(target, Target::Static(_) | Target::Resources(..)) && self.exposure.claim_root(key) {
            self.roots.push((key, target));
        }
    }

    fn target(&mut self, key: PredKey) -> Target {
        if let Some(target) = self.targets.get(&key) {
            return *target;
        }
        let target = self.classify(key);
        self.targets.insert(key, target);
        target
    }

    fn classify(&mut self, key: PredKey) -> Target {
        if key.module == Atom::SYSTEM {
            self.exposure.note_system_call(key);
            if let Some(primitive) = Primitive::named(key.name.name(), key.arity) {
                return Target::Primitive(primitive);
            }
            let builtin = self.builtins.get(&(key.name.name(), key.arity));
            if let Some(index) = builtin.filter(|index| self.source.builtins[**index as usize].is_deterministic) {
                return Target::Builtin(*index);
            }
        }
        if let Some(system) = self.source.program.stand_in(key).filter(|_| self.whole_program) {
            self.add_root(system);
        }
        match self.source.program.predicate(self.source.library, key).filter(|_| self.whole_program) {
            Some(predicate) if predicate.takes_resources => {
                let pred = self.pred_ref(key);
                let clauses = if is_stored(predicate) {
                    Some(Target::Stored(pred))
                } else {
                    (!predicate.clauses.is_empty()).then(|| self.define(predicate))
                };
                self.resources.entry(pred).or_default().clauses = clauses;
                Target::Resources(pred, View::WHOLE)
            }
            // One without clauses may be given resources while the program runs.
            Some(predicate) if !is_stored(predicate) && !predicate.clauses.is_empty() => self.define(predicate),
            _ => Target::Late(self.pred_ref(key)),
        }
    }

    fn define(&mut self, predicate: &Predicate) -> Target {
        let id = self.origin_of(predicate);
        self.demand(id)
    }

    /// The definition of a predicate as it is written. It stays empty unless it is demanded.
    fn origin_of(&mut self, predicate: &Predicate) -> DefId {
        if let Some(id) = self.written.get(&predicate.key) {
            return *id;
        }
        let id = self.reserve(predicate.key, String::new(), predicate.key.arity as usize, false);
        self.origins.insert(id, Rc::new(specialise::Origin::of(self.source, predicate)));
        self.written.insert(predicate.key, id);
        id
    }

    fn demand(&mut self, id: DefId) -> Target {
        if self.demanded.insert(id) {
            self.untranslated.push_back(id);
        }
        Target::Static(id)
    }

    /// A definition whose clauses come later.
    fn reserve(&mut self, key: PredKey, variant: String, arity: usize, is_rule: bool) -> DefId {
        self.definitions.push(Rc::new(Definition { key, variant, arity, clauses: Vec::new(), is_rule, weight: 0 }));
        DefId(self.definitions.len() - 1)
    }

    /// A copy of a definition, with other clauses.
    fn derive(&mut self, original: DefId, variant: &str, arity: usize, clauses: Vec<SourceClause>) -> DefId {
        let original = Rc::clone(&self.definitions[original.0]);
        let id =
            self.reserve(original.key, format!("{} {variant}", original.variant).trim_start().into(), arity, false);
        let origin = specialise::Origin { clauses, closures: vec![false; arity], may_be_step: false };
        self.origins.insert(id, Rc::new(origin));
        id
    }

    fn complete(&mut self, id: DefId, clauses: Vec<goal::Clause>) {
        if let Some(definition) = Rc::get_mut(&mut self.definitions[id.0]) {
            definition.weight = clauses.iter().map(goal::Clause::weight).sum();
            definition.clauses = clauses;
        }
    }

    fn translate_all(&mut self) {
        while let Some(id) = self.untranslated.pop_front() {
            let clauses = &Rc::clone(&self.origins[&id]).clauses;
            let (Source { program, library, instrument, .. }, key) = (self.source, self.definitions[id.0].key);
            self.translating = Some(id);
            self.exposure.in_library = key.module == Atom::SYSTEM;
            let clauses = clauses.iter().map(|clause| program.core_clause(library, clause));
            let clauses = clauses.map(|clause| instrument.into_iter().fold(clause, |clause, add| add(key, clause)));
            let checks_occurs = self.assumptions.occurs_check;
            let clauses = clauses.map(|clause| if checks_occurs { occurs::with_checks(clause) } else { clause });
            let clauses = clauses.map(|clause| self.translate(clause)).collect();
            self.complete(id, clauses);
        }
    }
}
