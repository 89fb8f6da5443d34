//! The control flow of a function. A block that several others lead to becomes a predicate, which they call last:
//! that is how loops and exits are made. Its arguments are its parameters and the variables that it needs.

use super::Emitter;
use crate::goals::{conjunction, if_then_else, unify};
use crate::tao::tree::Local;
use crate::{Atom, Term, Var};
use std::collections::BTreeSet;

/// A predicate takes in no more blocks once it has this many goals.
const MOST_GOALS: usize = 60;

/// How much of a value is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Want {
    /// Each of its values.
    All,
    Value,
    /// Only whether it is nil.
    Truth,
    Nothing,
}

/// Where control goes with a value.
#[derive(Clone)]
pub struct Destination {
    pub target: Continuation,
    pub want: Want,
    /// How many special bindings are in force there.
    pub bindings: usize,
}

#[derive(Clone)]
pub enum Continuation {
    /// The procedure's last argument.
    Return(Term),
    /// A block that takes these variables, and then the value if it is wanted.
    Join(usize, Vec<Local>),
}

#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Term>,
    pub goals: Vec<Term>,
    pub end: End,
}

#[derive(Default)]
pub enum End {
    #[default]
    Return,
    Branch(Term, [usize; 2]),
    Jump(usize, Vec<Term>),
}

impl Block {
    fn successors(&self) -> &[usize] {
        match &self.end {
            End::Return => &[],
            End::Branch(_, targets) => targets,
            End::Jump(target, _) => std::slice::from_ref(target),
        }
    }

    fn variables(&self) -> impl Iterator<Item = Var> {
        let last: &[Term] = match &self.end {
            End::Return => &[],
            End::Branch(test, _) => std::slice::from_ref(test),
            End::Jump(_, arguments) => arguments,
        };
        self.goals.iter().chain(last).flat_map(Term::variables)
    }
}

/// The finished blocks of one procedure. Positions count from its entry.
struct Graph {
    name: Atom,
    entry: usize,
    blocks: Vec<Block>,
    /// How many blocks lead to each.
    uses: Vec<usize>,
    /// The variables that each needs from the blocks before it.
    needs: Vec<BTreeSet<Var>>,
    predicates: Vec<usize>,
}

impl Graph {
    fn new(name: Atom, entry: usize, blocks: Vec<Block>, births: &[usize]) -> Graph {
        let (mut uses, mut reached, mut next) = (vec![0; blocks.len()], vec![0], 0);
        while let Some(&block) = reached.get(next) {
            for successor in blocks[block].successors().iter().map(|target| target - entry) {
                uses[successor] += 1;
                reached.extend((uses[successor] == 1).then_some(successor));
            }
            next += 1;
        }
        let mut needs = vec![BTreeSet::new(); blocks.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &block in reached.iter().rev() {
                let later = blocks[block].successors().iter().flat_map(|target| &needs[target - entry]).copied();
                let all = blocks[block].variables().chain(later);
                let own: BTreeSet<Var> = all.filter(|var| births[var.0 as usize] != entry + block).collect();
                has_grown |= own.len() > needs[block].len();
                needs[block] = own;
            }
        }
        Graph { name, entry, blocks, uses, needs, predicates: vec![0] }
    }

    fn call(&self, block: usize, arguments: &[Term]) -> Term {
        let needed = self.needs[block].iter().map(|var| Term::Var(*var));
        match block {
            0 => Term::compound(self.name, needed.chain(arguments.iter().cloned()).collect()),
            // The procedure's value is the oldest variable of its own, and so it tends to come last.
            _ => {
                let name = Atom::new(&format!("{} @{block}", self.name.name()));
                Term::compound(name, arguments.iter().cloned().chain(needed.rev()).collect())
            }
        }
    }

    fn body(&mut self, block: usize, size: &mut usize) -> Term {
        let mut goals = std::mem::take(&mut self.blocks[block].goals);
        *size += goals.len() + 1;
        match std::mem::take(&mut self.blocks[block].end) {
            End::Return => {}
            End::Branch(test, [then, otherwise]) => {
                goals.push(if_then_else(test, self.enter(then, &[], size), self.enter(otherwise, &[], size)));
            }
            End::Jump(target, arguments) => goals.push(self.enter(target, &arguments, size)),
        }
        conjunction(goals)
    }

    fn enter(&mut self, target: usize, arguments: &[Term], size: &mut usize) -> Term {
        let block = target - self.entry;
        let is_small = self.blocks[block].goals.len() <= 2 && self.blocks[block].successors().is_empty();
        if self.uses[block] == 1 && (is_small || *size + self.blocks[block].goals.len() <= MOST_GOALS) {
            let passed = self.blocks[block].parameters.iter().zip(arguments);
            let mut goals: Vec<Term> =
                passed.map(|(parameter, argument)| unify(parameter.clone(), argument.clone())).collect();
            goals.push(self.body(block, size));
            return conjunction(goals);
        }
        if !self.predicates.contains(&block) {
            self.predicates.push(block);
        }
        self.call(block, arguments)
    }
}

impl Emitter<'_> {
    pub(super) fn new_block(&mut self) -> usize {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    /// Goes on in a block that nothing leads to, until another is entered.
    pub(super) fn end_block(&mut self, end: End) {
        self.blocks[self.current].end = end;
        self.current = self.new_block();
    }

    /// Starts a new block if this one is long.
    pub(super) fn limit_block(&mut self) {
        if self.blocks[self.current].goals.len() > MOST_GOALS / 2 {
            self.end_block(End::Jump(self.blocks.len(), Vec::new()));
        }
    }

    /// Writes a predicate whose arguments are the variables that it captures, its parameters and its value. Gives the
    /// captured ones.
    pub(super) fn procedure(
        &mut self,
        name: Atom,
        (count, want): (usize, Want),
        emit: impl FnOnce(&mut Self, &[Term], &Destination),
    ) -> Vec<Term> {
        let entry = self.new_block();
        let outer = (std::mem::replace(&mut self.current, entry), std::mem::replace(&mut self.may_jump, true));
        let (value, mut parameters) = (self.fresh(), self.fresh_terms(count));
        let (bindings, exits) = (self.unbinders.len(), std::mem::take(&mut self.exits));
        emit(self, &parameters, &Destination { target: Continuation::Return(value.clone()), want, bindings });
        self.exits = exits;
        parameters.push(value);
        self.blocks[entry].parameters = parameters;
        (self.current, self.may_jump) = outer;
        let (mut graph, mut next) = (Graph::new(name, entry, self.blocks.split_off(entry), &self.births), 0);
        while let Some(&block) = graph.predicates.get(next) {
            self.add_rule(graph.call(block, &graph.blocks[block].parameters), graph.body(block, &mut 0));
            next += 1;
        }
        graph.needs[0].iter().map(|var| Term::Var(*var)).collect()
    }

    /// A block to which control comes with new values of these variables.
    pub(super) fn new_join(&mut self, assigned: &[Local], want: Want) -> Destination {
        let target = Continuation::Join(self.new_block(), self.plain_variables(assigned));
        Destination { target, want, bindings: self.unbinders.len() }
    }

    /// Goes on in the join's block, and gives the value that it is passed.
    pub(super) fn enter_join(&mut self, join: &Destination) -> Term {
        let Continuation::Join(block, variables) = &join.target else { return Term::NIL };
        self.current = *block;
        let parameters = self.fresh_terms(variables.len() + usize::from(join.want != Want::Nothing));
        self.values.extend(variables.iter().copied().zip(parameters.iter().cloned()));
        let value = parameters.get(variables.len()).cloned().unwrap_or(Term::NIL);
        self.blocks[*block].parameters = parameters;
        value
    }

    pub(super) fn plain_variables(&self, locals: &[Local]) -> Vec<Local> {
        locals.iter().copied().filter(|local| !self.tree.variables[local.0].needs_place()).collect()
    }

    pub(super) fn go_to(&mut self, destination: &Destination, value: Term) {
        let unbinders: Vec<Term> = self.unbinders[destination.bindings..].iter().rev().cloned().collect();
        unbinders.into_iter().for_each(|goal| self.push(goal));
        match &destination.target {
            Continuation::Return(result) => {
                self.push(unify(result.clone(), value));
                self.end_block(End::Return);
            }
            Continuation::Join(block, variables) => {
                let passed = variables.iter().map(|local| self.values[local].clone());
                self.end_block(End::Jump(
                    *block,
                    passed.chain((destination.want != Want::Nothing).then_some(value)).collect(),
                ));
            }
        }
    }
}
