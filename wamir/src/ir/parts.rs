//! What each instruction reads, writes and jumps to.

use super::{Cell, ExprItem, Instr, Label, Operand, Reg, Sum};

pub enum Part<O, R, L> {
    Use(O),
    Def(R),
    Target(L),
}

macro_rules! visit_parts {
    ($instr:ident, $visit:ident, $iter:ident) => {{
        use Instr::*;
        use Part::{Def, Target, Use};
        macro_rules! expr {
            ($items:ident) => {
                for item in $items {
                    if let ExprItem::Operand(operand) = item {
                        $visit(Use(operand));
                    }
                }
            };
        }
        match $instr {
            Enter { params: regs } | Receive { results: regs, .. } => regs.$iter().for_each(|reg| $visit(Def(reg))),
            Resume { loads, .. } => loads.$iter().for_each(|(_, reg)| $visit(Def(reg))),
            Move { dst, src }
            | Deref { dst, src }
            | GetArgument { dst, src, .. }
            | GetClosure { dst, entry: src }
            | GetResourceArgument { dst, entry: src, .. } => [Use(src), Def(dst)].into_iter().for_each($visit),
            PutVariable { dst }
            | GetLevel { dst }
            | Mark { dst }
            | Load { dst, .. }
            | BeginScope { dst }
            | Get { dst, .. }
            | GetHeapTop { dst } => $visit(Def(dst)),
            PutStructure { dst, cells, .. } => {
                for cell in cells {
                    $visit(match cell {
                        Cell::Value(operand) => Use(operand),
                        Cell::Fresh(reg) => Def(reg),
                    });
                }
                $visit(Def(dst));
            }
            Order { dst, left, right } | GetCell { dst, column: left, number: right } => {
                [Use(left), Use(right), Def(dst)].into_iter().for_each($visit)
            }
            Bind { var, value } => [Use(var), Use(value)].into_iter().for_each($visit),
            GetConstant { src: left, value: right, fail }
            | Unify { left, right, fail }
            | SameWord { left, right, fail }
            | Identical { left, right, fail, .. } => [Use(left), Use(right), Target(fail)].into_iter().for_each($visit),
            Test { src, fail, .. } | RemoveResource { entry: src, fail, .. } => {
                [Use(src), Target(fail)].into_iter().for_each($visit)
            }
            GetFunctor { name, arity, src } => [Use(src), Def(name), Def(arity)].into_iter().for_each($visit),
            GetLength { dst, string } => [Use(string), Def(dst)].into_iter().for_each($visit),
            SetItem { mutable, index, value } => [Use(mutable), Use(index), Use(value)].into_iter().for_each($visit),
            Arg { dst, index, term, fail }
            | GetItem { dst, index, mutable: term, fail, .. }
            | GetAscii { dst, index, string: term, fail } => {
                [Use(index), Use(term), Target(fail), Def(dst)].into_iter().for_each($visit)
            }
            Eval { dst, expr } => {
                expr!(expr);
                $visit(Def(dst));
            }
            Compare { exprs, fail, .. } => {
                expr!(exprs);
                $visit(Target(fail));
            }
            Builtin { args, fail: target, .. } | Call { args, next: target, .. } => {
                args.$iter().map(Use).chain([Target(target)]).for_each($visit)
            }
            Service { args, results, fail, .. } | Table { args, results, fail, .. } => {
                args.$iter().map(Use).chain([Target(fail)]).chain(results.$iter().map(Def)).for_each($visit)
            }
            Cut { level: src }
            | Undo { mark: src }
            | Resave { src, .. }
            | Save { src, .. }
            | EndScope { slack: src }
            | RaiseSlack { slack: src }
            | BeginNext { ticks: src }
            | EndNext { ticks: src }
            | Set { src, .. }
            | Reclaim { top: src }
            | Consume { entry: src, .. } => $visit(Use(src)),
            Try { alts, mark, saved } => {
                mark.$iter().chain(saved).map(Use).chain(alts.$iter().map(Target)).for_each($visit)
            }
            AddResource { dst, delay, args, closure, sibling, .. } => {
                args.$iter().chain([delay]).chain(closure).chain(sibling).map(Use).chain([Def(dst)]).for_each($visit)
            }
            Pickup { dst, terms, keys, after, none, .. } => {
                terms.$iter().chain(keys).chain(after).map(Use).chain([Target(none), Def(dst)]).for_each($visit)
            }
            PickupAtSums { dst, keys, otherwise, none, .. } => {
                let mut results = Vec::new();
                for Sum { dst, left, right, .. } in keys {
                    [Use(left), Use(right)].into_iter().for_each(&mut $visit);
                    results.extend(dst);
                }
                [Target(otherwise), Target(none)]
                    .into_iter()
                    .chain(results.into_iter().chain([dst]).map(Def))
                    .for_each($visit)
            }
            KeyOf { dst, src, fail } => [Use(src), Target(fail), Def(dst)].into_iter().for_each($visit),
            CheckPlain { otherwise: target, .. }
            | TestShallow { otherwise: target }
            | TestWoken { otherwise: target }
            | Jump { target } => $visit(Target(target)),
            Switch { dst, src, var, cases, default } => {
                let targets = var.$iter().chain(cases.$iter().map(|(_, label)| label)).chain([default]);
                [Use(src), Def(dst)].into_iter().chain(targets.map(Target)).for_each($visit)
            }
            Execute { args, .. } | Proceed { results: args } => args.$iter().map(Use).for_each($visit),
            At { .. } | Retry { .. } | Trust | Allocate { .. } | Deallocate | Top => {}
        }
    }};
}

impl Instr {
    /// Visits the parts in the order they take effect: a target sees the definitions that come before it.
    /// The label of a `Retry` is no target, as its block starts from the state at the `Try`.
    pub fn visit<'a>(&'a self, mut visit: impl FnMut(Part<&'a Operand, &'a Reg, &'a Label>)) {
        visit_parts!(self, visit, iter)
    }

    pub fn visit_mut<'a>(&'a mut self, mut visit: impl FnMut(Part<&'a mut Operand, &'a mut Reg, &'a mut Label>)) {
        visit_parts!(self, visit, iter_mut)
    }

    pub fn for_each_use(&self, mut visit: impl FnMut(Reg)) {
        self.visit(|part| {
            if let Part::Use(Operand::Reg(reg, _)) = part {
                visit(*reg);
            }
        });
    }

    pub fn for_each_def(&self, mut visit: impl FnMut(Reg)) {
        self.visit(|part| {
            if let Part::Def(reg) = part {
                visit(*reg);
            }
        });
    }

    /// Visits the blocks that it may lead to.
    pub fn for_each_target(&self, mut visit: impl FnMut(Label)) {
        self.visit(|part| match part {
            Part::Target(label) if *label != Label::FAIL => visit(*label),
            _ => {}
        });
    }

    /// Replaces every label of a block.
    pub fn relabel(&mut self, mut replace: impl FnMut(Label) -> Label) {
        if let Instr::Retry { alt } | Instr::Resave { alt, .. } = self {
            *alt = replace(*alt);
        }
        self.visit_mut(|part| match part {
            Part::Target(label) if *label != Label::FAIL => *label = replace(*label),
            _ => {}
        });
    }
}
