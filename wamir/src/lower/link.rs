//! Gathers the versions and constants that are still reachable into a module.

use super::Compiler;
use super::versions::{Code, Version};
use crate::ir::{Callee, ConstId, Instr, Mode, Module, Operand, Part, Proc, ProcId};
use crate::passes;
use crate::survey::goal::{Target, View};
use rustc_hash::FxHashMap;
use tllp_frontend::core::PredKey;
use tllp_frontend::names;

/// New numbers for old ones, in the order they are first met.
#[derive(Default)]
struct Renumbering {
    new: FxHashMap<u32, u32>,
    old: Vec<usize>,
}

impl Renumbering {
    fn number(&mut self, old: u32) -> u32 {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old as usize);
            self.old.len() as u32 - 1
        })
    }
}

impl Compiler<'_> {
    /// The predicate that a version belongs to, and what tells it from the others.
    fn describe(&self, target: Target, modes: &[Mode]) -> (PredKey, String) {
        let (key, variant) = match target {
            Target::Static(id) => (self.survey.definitions[id.0].key, self.survey.definitions[id.0].variant.as_str()),
            Target::ResourceSearch(pred) => (self.survey.predicates[pred.index()], "search"),
            Target::Resources(pred, view) if view != View::WHOLE => {
                (self.survey.predicates[pred.index()], &*format!("resources, view {}", view.0))
            }
            Target::Resources(pred, _) | Target::Late(pred) | Target::Stored(pred) => {
                (self.survey.predicates[pred.index()], "resources")
            }
            Target::Primitive(_) | Target::Builtin(_) | Target::Rule => unreachable!("only predicates have versions"),
        };
        let letter = |mode: &Mode| match mode {
            Mode::In => 'i',
            Mode::Free => 'f',
            Mode::Out => 'o',
        };
        let letters: String = modes.iter().map(letter).collect();
        let letters = if letters.contains(['f', 'o']) { letters.as_str() } else { "" };
        (key, format!("{variant} {letters}").trim().to_owned())
    }

    fn take_proc(&mut self, version: usize) -> Option<Proc> {
        let Code { blocks, reg_count, steps } = self.versions[version].code.take()?;
        let Version { target, signature, .. } = &self.versions[version];
        let (pred, variant) = self.describe(*target, &signature.modes);
        Some(Proc {
            pred,
            name: names::display_name(pred),
            variant,
            signature: signature.clone(),
            blocks,
            reg_count,
            steps,
        })
    }

    pub fn link(mut self, mut entries: Vec<(PredKey, ProcId)>) -> Module {
        let (mut proc_ids, mut constant_ids) = (Renumbering::default(), Renumbering::default());
        entries.iter_mut().for_each(|(_, id)| *id = ProcId(proc_ids.number(id.0)));
        let (mut procs, mut namesakes) = (Vec::new(), FxHashMap::<_, usize>::default());
        while let Some(mut proc) = proc_ids.old.get(procs.len()).and_then(|old| self.take_proc(*old)) {
            passes::tidy(&mut proc);
            for instr in proc.blocks.iter_mut().flat_map(|block| &mut block.instrs) {
                if let Instr::Call { callee: Callee::Proc(id), .. } | Instr::Execute { callee: Callee::Proc(id), .. } =
                    instr
                {
                    *id = ProcId(proc_ids.number(id.0));
                }
                instr.visit_mut(|part| match part {
                    Part::Use(Operand::Proc(id)) => *id = ProcId(proc_ids.number(id.0)),
                    Part::Use(Operand::Constant(id)) => *id = ConstId(constant_ids.number(id.0)),
                    _ => {}
                });
            }
            let count = namesakes.entry((proc.pred, proc.variant.clone())).and_modify(|count| *count += 1).or_insert(1);
            if *count > 1 {
                proc.variant = format!("{} v{count}", proc.variant).trim_start().to_owned();
            }
            procs.push(proc);
        }
        Module {
            procs,
            constants: constant_ids.old.iter().map(|old| self.constants[*old].clone()).collect(),
            entries,
            resources: self.resource_plans(),
            counted: self.survey.counted(),
            predicates: self.survey.predicates,
            tables: self.survey.tables.plans,
            representations: self.survey.tables.choices,
            stored: self.survey.stored,
            lines: self.survey.lines.table,
            assumptions: self.survey.assumptions,
        }
    }
}
