//! What the object file holds, and where: its functions, and the data that they point to.

use crate::Options;
use crate::convention::{direct_signature, signature};
use crate::direct::{self, Convention, Direct, Exit};
use crate::glue::Glue;
use crate::regions::{self, Growth};
use crate::unboxed::{self, Unboxed};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module as _, ModuleError};
use cranelift_object::ObjectModule;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use tllp_abi::RawWord;
use tllp_abi::WORD_BYTES;
use tllp_abi::Yields;
use tllp_abi::direct::Step;
use tllp_abi::site::Stub;
use tllp_abi::site::{self, code, field};
use tllp_abi::{resource, stored::Constants};
use tllp_syntax::Term;
use tllp_wamir::Linking;
use tllp_wamir::ir::{ExprItem, Instr, Label, Module, PredRef, Proc, ProcId, Reg, ResourcePlan};
use tllp_wamir::passes::Liveness;

/// Symbol names are cut to this many characters.
const LONGEST_NAME: usize = 200;

/// A region of a procedure, as a function.
pub struct Routine {
    pub proc: ProcId,
    pub root: Label,
    pub name: String,
    pub id: FuncId,
    pub params: Vec<Reg>,
    /// Where its site is in the data, in words.
    pub site: usize,
    pub growth: Growth,
}

pub struct DirectRoutine {
    pub direct: Direct,
    pub name: String,
    pub id: FuncId,
    pub door: Option<(FuncId, String)>,
}

pub struct Layout<'m> {
    pub module: &'m Module,
    pub routines: Vec<Routine>,
    by_root: FxHashMap<(ProcId, Label), usize>,
    pub directs: BTreeMap<ProcId, DirectRoutine>,
    /// By procedure: how direct code would call it, and the floats that its general code need not box.
    pub conventions: Vec<Convention>,
    pub temporaries: Vec<Unboxed>,
    pub glue: FxHashMap<Glue, FuncId>,
    /// The links, then the constants, the sites, the expressions and the recipes.
    pub data: DataId,
    pub image: DataId,
    words: Vec<u64>,
    /// The built-ins and the features, which end the links.
    imports: Vec<DataId>,
    /// Where the link of the built-in with each number is, in words.
    builtins: FxHashMap<u32, usize>,
    constants: Constants,
    constants_at: usize,
    expressions: FxHashMap<Vec<u64>, usize>,
    recipes: FxHashMap<Vec<Step>, usize>,
    plans: FxHashMap<PredRef, (&'m ResourcePlan, usize)>,
    /// Whether the program has a float or makes one, so that floats are worth handling in line.
    pub has_floats: bool,
    /// By procedure.
    pub awaits_alarm: Vec<bool>,
    pub binds_in_line: Vec<bool>,
}

/// Whether each can afford code of its own for the case that a term is a variable.
fn has_few_unifications(proc: &Proc) -> bool {
    const MOST: usize = 12;
    proc.instrs().filter(|instr| matches!(instr, Instr::Unify { .. })).count() <= MOST
}

/// Gives out names that are unique and that mean nothing to a linker.
#[derive(Default)]
struct Names(FxHashMap<String, usize>);

impl Names {
    fn unique(&mut self, wanted: &str) -> String {
        let harmless = |c: char| if c.is_control() || c == '@' || c == '#' { '_' } else { c };
        let name: String = wanted.chars().take(LONGEST_NAME).map(harmless).collect();
        let count = self.0.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name} #{count}") }
    }
}

impl<'m> Layout<'m> {
    pub fn declare(
        module: &'m Module,
        linking: &Linking,
        options: &Options,
        object: &mut ObjectModule,
    ) -> Result<Layout<'m>, Box<ModuleError>> {
        let constants = Constants::of(&module.constants);
        let symbols = linking.builtins.iter().map(|(_, builtin)| builtin.symbol.text());
        let symbols = symbols.chain(linking.features.iter().map(|feature| feature.symbol()));
        let import = |symbol| object.declare_data(symbol, Linkage::Import, false, false).map_err(Box::new);
        let imports: Vec<DataId> = symbols.map(import).collect::<Result<_, _>>()?;
        let imports_at = Stub::ALL.len() + module.entries.len();
        let mut words = vec![0; imports_at + imports.len()];
        let constants_at = words.len();
        words.extend(&constants.words);
        let mut layout = Layout {
            module,
            routines: Vec::new(),
            by_root: FxHashMap::default(),
            directs: BTreeMap::new(),
            conventions: Vec::new(),
            temporaries: module.procs.iter().map(|proc| unboxed::temporaries(module, proc)).collect(),
            recipes: FxHashMap::default(),
            glue: FxHashMap::default(),
            data: object.declare_data("tllp_links", Linkage::Local, false, false)?,
            image: object.declare_data("tllp_image", Linkage::Local, false, false)?,
            words,
            has_floats: constants.words.contains(&RawWord::FLOAT_HEADER.0) || !module.stored.is_empty(),
            awaits_alarm: crate::alarms::awaiting_alarms(module, &linking.image, options.product),
            binds_in_line: module.procs.iter().map(|proc| options.optimise && has_few_unifications(proc)).collect(),
            constants,
            imports,
            builtins: linking.builtins.iter().map(|(number, _)| *number).zip(imports_at..).collect(),
            constants_at,
            expressions: FxHashMap::default(),
            plans: resource::with_cells(&module.resources).map(|(plan, cells)| (plan.pred, (plan, cells))).collect(),
        };
        for glue in Glue::all(options.product) {
            let id = object.declare_function(&glue.name(), glue.linkage(), &glue.signature(object.isa()))?;
            layout.glue.insert(glue, id);
        }
        let mut names = Names::default();
        for id in (0..module.procs.len() as u32).map(ProcId) {
            layout.declare_routines(id, object, &mut names)?;
        }
        for instr in module.procs.iter().flat_map(|proc| proc.instrs()) {
            if let Instr::Eval { expr, .. } | Instr::Compare { exprs: expr, .. } = instr {
                layout.place_expression(expr);
            }
        }
        if options.optimise {
            layout.declare_direct_code(linking, object, &mut names)?;
        }
        Ok(layout)
    }

    fn declare_direct_code(
        &mut self,
        linking: &Linking,
        object: &mut ObjectModule,
        names: &mut Names,
    ) -> Result<(), Box<ModuleError>> {
        self.conventions =
            self.module.procs.iter().map(|proc| Convention::of(&proc.signature, self.has_floats)).collect();
        let planned = direct::plan(&direct::Context {
            module: self.module,
            has_floats: self.has_floats,
            roots: self.routines.iter().map(|routine| ((routine.proc, routine.root), routine.site)).collect(),
            builtins: &linking.builtins,
            conventions: &self.conventions,
        });
        for (proc, direct) in (0..).map(ProcId).zip(planned) {
            let Some(direct) = direct else { continue };
            direct.body.exits().for_each(|exit| self.place_recipe(exit));
            let entry = self.site(proc, Label::ENTRY);
            let mut declare = |kind, signature| {
                let name = names.unique(&format!("{} {kind}", entry.name));
                object.declare_function(&name, Linkage::Local, &signature).map(|id| (id, name)).map_err(Box::new)
            };
            let (id, name) = declare("direct", direct_signature(&self.conventions[proc.index()]))?;
            let door = direct.has_door.then(|| declare("door", signature(entry.params.len()))).transpose()?;
            self.directs.insert(proc, DirectRoutine { direct, name, id, door });
        }
        Ok(())
    }

    fn place_recipe(&mut self, exit: &Exit) {
        let start = self.words.len();
        if *self.recipes.entry(exit.steps.clone()).or_insert(start) == start {
            let relative = |step: &Step| match *step {
                Step::Try(site) => Step::Try(site - start as i32),
                Step::Continue(site) => Step::Continue(site - start as i32),
                Step::GoTo(site) => Step::GoTo(site - start as i32),
                other => other,
            };
            self.words.extend([exit.values.len() as u64, exit.steps.len() as u64]);
            self.words.extend(exit.steps.iter().map(|step| relative(step).encode()));
        }
    }

    /// In bytes from the start of the data.
    pub fn recipe(&self, exit: &Exit) -> usize {
        self.recipes[&exit.steps] * WORD_BYTES
    }

    pub fn door(&self, proc: ProcId) -> Option<FuncId> {
        self.directs.get(&proc)?.door.as_ref().map(|(id, _)| *id)
    }

    fn declare_routines(
        &mut self,
        id: ProcId,
        object: &mut ObjectModule,
        names: &mut Names,
    ) -> Result<(), Box<ModuleError>> {
        let proc = &self.module.procs[id.index()];
        let (liveness, growth) = (Liveness::of(proc), Growth::of_blocks(proc));
        let (proc_name, lines) = (tllp_wamir::print::proc_name(proc), self.module.site_lines(proc));
        for root in regions::roots(proc) {
            let site = |count: usize, slots| {
                let mut words = site::layout(0, code::NATIVE, count as u64, slots);
                words[field::LINE] = lines.get(&root).map_or(0, |line| line.0.into());
                words
            };
            let (params, site) = match &proc[root].instrs[0] {
                Instr::Enter { params } => (params.clone(), site(params.len(), None)),
                Instr::Receive { results, slots, in_condition } => {
                    let mut words = site(results.len(), Some(slots));
                    words[field::LINE] |= if *in_condition { site::IN_CONDITION } else { 0 };
                    (results.clone(), words)
                }
                Instr::Resume { saved, slots, .. } => (Vec::new(), site(*saved as usize, slots.as_deref())),
                _ => (liveness.at_start(root).iter().collect(), Vec::new()),
            };
            let name = match root {
                Label::ENTRY => names.unique(&proc_name),
                _ => names.unique(&format!("{proc_name} L{}", root.0)),
            };
            let function = object.declare_function(&name, Linkage::Local, &signature(params.len()))?;
            self.by_root.insert((id, root), self.routines.len());
            let growth = growth[root.index()];
            self.routines.push(Routine { proc: id, root, name, id: function, params, site: self.words.len(), growth });
            self.words.extend(site);
        }
        Ok(())
    }

    fn place_expression(&mut self, items: &[ExprItem]) {
        let makes_float =
            |item: &ExprItem| matches!(item, ExprItem::Apply(function) if function.yields() == Yields::AlwaysFloat);
        self.has_floats |= items.iter().any(makes_float);
        self.expressions.entry(ExprItem::encode(items)).or_insert_with_key(|code| {
            self.words.extend(code);
            self.words.len() - code.len()
        });
    }

    pub fn routine(&self, proc: ProcId, root: Label) -> Option<&Routine> {
        self.by_root.get(&(proc, root)).map(|index| &self.routines[*index])
    }

    /// The routine of a block that is known to start one.
    pub fn site(&self, proc: ProcId, root: Label) -> &Routine {
        &self.routines[self.by_root[&(proc, root)]]
    }

    /// In bytes from the start of the data.
    pub fn expression(&self, items: &[ExprItem]) -> usize {
        self.expressions[&ExprItem::encode(items)] * WORD_BYTES
    }

    /// Where a built-in's link is, in bytes from the start of the data.
    pub fn builtin(&self, number: u32) -> usize {
        self.builtins[&number] * WORD_BYTES
    }

    /// A constant's word: as it is, or if it is a pointer, in bytes from the start of the data.
    pub fn constant(&self, index: usize) -> RawWord {
        let root = RawWord(self.constants.words[index]);
        if root.is_pointer() { RawWord(root.0 + (self.constants_at * WORD_BYTES) as u64) } else { root }
    }

    pub fn float_constant(&self, index: usize) -> Option<f64> {
        match self.module.constants[index] {
            Term::Float(value) => Some(value),
            _ => None,
        }
    }

    /// A predicate's plan, and its first global cell.
    pub fn plan(&self, pred: PredRef) -> (&'m ResourcePlan, usize) {
        self.plans[&pred]
    }

    pub fn describe_data(&self, object: &mut ObjectModule) -> DataDescription {
        let mut words = self.words.clone();
        let mut data = DataDescription::new();
        let itself = object.declare_data_in_data(self.data, &mut data);
        let bytes = |position: usize| (position * WORD_BYTES) as u32;
        let stubs = Stub::ALL.iter().map(|stub| self.glue[&Glue::Stub(*stub)]).enumerate();
        let sites = self
            .routines
            .iter()
            .filter(|routine| self.module.procs[routine.proc.index()][routine.root].instrs[0].starts_site());
        for (position, function) in stubs.chain(sites.map(|routine| (routine.site, routine.id))) {
            let function = object.declare_func_in_data(function, &mut data);
            data.write_function_addr(bytes(position), function);
        }
        for ((_, proc), position) in self.module.entries.iter().zip(Stub::ALL.len()..) {
            data.write_data_addr(bytes(position), itself, bytes(self.site(*proc, Label::ENTRY).site).into());
        }
        for (import, position) in self.imports.iter().zip(self.constants_at - self.imports.len()..) {
            let import = object.declare_data_in_data(*import, &mut data);
            data.write_data_addr(bytes(position), import, 0);
        }
        for position in self.constants.pointers.iter().map(|position| self.constants_at + position) {
            let offset = std::mem::take(&mut words[position]) as i64 + i64::from(bytes(self.constants_at));
            data.write_data_addr(bytes(position), itself, offset);
        }
        fill(&mut data, &words);
        data
    }
}

pub fn fill(data: &mut DataDescription, words: &[u64]) {
    data.define(words.iter().flat_map(|word| word.to_le_bytes()).collect());
    data.set_align(WORD_BYTES as u64);
}
