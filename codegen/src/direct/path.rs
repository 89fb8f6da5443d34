//! What is known at a point of direct code, and the frames that general code would have there.

use super::context::Context;
use super::homes::{self, Environment, Homes};
use super::ops::{Choice, Exit, Passing};
use crate::unboxed::{self, Unboxed};
use rustc_hash::FxHashMap;
use tllp_abi::direct::{MOST_FRAME_WORDS, Step};
use tllp_abi::{choice, environment};
use tllp_wamir::ir::{Kinds, Label, Operand, ProcId, Reg};
use tllp_wamir::passes::RegSet;

/// Something that direct code cannot do.
pub struct Obstacle;

#[derive(Clone, Default)]
pub struct Path {
    /// The alternative of each choice point that the procedure has pushed, oldest first.
    pub choices: Vec<Label>,
    /// The direct block of the last site, unless something has been changed since.
    pub checkpoint: Option<Label>,
    /// These hold small integers.
    pub small: RegSet,
    /// These hold the level at which there were so many choice points.
    pub levels: Vec<(Reg, usize)>,
}

impl Path {
    pub fn level(&self, wanted: Reg) -> Option<usize> {
        self.levels.iter().find(|(reg, _)| *reg == wanted).map(|(_, depth)| *depth)
    }

    pub fn cut(&mut self, depth: usize) {
        self.choices.truncate(depth);
        self.levels.retain(|(_, own)| *own <= depth);
    }

    /// Whether that changed anything. A level that only one of them has is dead.
    pub fn join(&mut self, other: &Path) -> Result<bool, Obstacle> {
        let before = (self.small.iter().len(), self.levels.len());
        self.small = self.small.iter().filter(|reg| other.small.contains(*reg)).collect();
        for (reg, depth) in &other.levels {
            match self.level(*reg) {
                None => self.levels.push((*reg, *depth)),
                Some(own) if own != *depth => return Err(Obstacle),
                Some(_) => {}
            }
        }
        Ok(before != (self.small.iter().len(), self.levels.len()))
    }
}

/// What holds for all the paths of a procedure.
pub struct Frames<'a> {
    pub context: &'a Context<'a>,
    pub id: ProcId,
    pub homes: FxHashMap<Label, Homes>,
    pub unboxed: Unboxed,
}

/// An exit that is being put together.
pub struct Recipe<'a> {
    frames: &'a Frames<'a>,
    path: &'a Path,
    exit: Exit,
    words: usize,
}

impl<'a> Frames<'a> {
    pub fn of(context: &'a Context<'a>, id: ProcId, likely_floats: &Unboxed) -> Frames<'a> {
        let proc = &context.module.procs[id.index()];
        Frames {
            context,
            id,
            homes: homes::at_sites(proc),
            unboxed: unboxed::floats(context.module, proc, likely_floats),
        }
    }

    pub fn choice(&self, depth: usize) -> Choice {
        let first = self.context.module.procs[self.id.index()].reg_count + 3 * depth as u32;
        Choice { mark: Reg(first), heap: Reg(first + 1), boundary: Reg(first + 2) }
    }

    /// A register for a result of a last call.
    pub fn spare(&mut self, index: u32, passing: Passing) -> Reg {
        let is_float = passing == Passing::Float;
        let reg = Reg(self.choice(MOST_FRAME_WORDS).mark.0 + 2 * index + u32::from(is_float));
        self.unboxed.extend(is_float.then_some(reg));
        reg
    }

    /// Starts with the path's choice points. Each gets an environment of its own, since slots are written only once.
    pub fn recipe(&'a self, path: &'a Path) -> Recipe<'a> {
        let mut recipe = Recipe { frames: self, path, exit: Exit::default(), words: 0 };
        for (depth, alternative) in path.choices.iter().enumerate() {
            let Homes { environment, saved } = &self.homes[alternative];
            environment.iter().for_each(|own| recipe.allocate(own));
            recipe.put(Operand::raw(self.choice(depth).mark), Step::Try(self.context.site(self.id, *alternative)));
            saved.iter().zip(0..).for_each(|(operand, index)| recipe.put(*operand, Step::Keep(index)));
            recipe.exit.steps.extend(environment.as_ref().map(|_| Step::Deallocate));
            recipe.words += choice::FIRST_SAVED + saved.len();
        }
        recipe
    }
}

impl Recipe<'_> {
    fn put(&mut self, operand: Operand, place: Step) {
        let Exit { values, steps } = &mut self.exit;
        let reg = if let Operand::Reg(reg, _) = operand { Some(reg) } else { None };
        if let Some(depth) = reg.and_then(|reg| self.path.level(reg)) {
            return steps.extend([Step::Level(depth as u32), place]);
        }
        let is_unboxed = reg.is_some_and(|reg| self.frames.unboxed.contains(&reg));
        let operand = reg.map_or(operand, |reg| Operand::Reg(reg, if is_unboxed { Kinds::FLOAT } else { Kinds::ALL }));
        let index = values.iter().position(|known| *known == operand).unwrap_or_else(|| {
            values.push(operand);
            values.len() - 1
        }) as u32;
        steps.extend([if is_unboxed { Step::Float(index) } else { Step::Word(index) }, place]);
    }

    fn allocate(&mut self, own: &Environment) {
        self.exit.steps.push(Step::Allocate(own.size));
        own.slots.iter().for_each(|(slot, reg)| self.put(Operand::raw(*reg), Step::Save(*slot)));
        self.words += environment::FIRST_SLOT + own.size as usize;
    }

    /// Adds the environment of a call that returns to this site.
    pub fn returning_to(mut self, next: Label) -> Self {
        let frames = self.frames;
        frames.homes[&next].environment.iter().for_each(|own| self.allocate(own));
        self.step(Step::Continue(frames.context.site(frames.id, next)))
    }

    pub fn step(mut self, step: Step) -> Self {
        self.exit.steps.push(step);
        self
    }

    pub fn passing(mut self, args: impl IntoIterator<Item = Operand>) -> Self {
        args.into_iter().zip(0..).for_each(|(operand, index)| self.put(operand, Step::Argument(index)));
        self
    }

    pub fn going_to(self, proc: ProcId, label: Label) -> Self {
        let site = self.frames.context.site(proc, label);
        self.step(Step::GoTo(site))
    }

    pub fn finish(self) -> Result<Exit, Obstacle> {
        if self.words.max(self.exit.values.len() + 1) > MOST_FRAME_WORDS { Err(Obstacle) } else { Ok(self.exit) }
    }
}
