//! Blocks and their exits. An exit is a jump, unless it comes from another function: then it throws the block's tag.

use super::Analyser;
use crate::located::Located;
use crate::tao::tree::{Binder, Expr, Kind, Local};
use crate::{Atom, Diagnostic};

pub struct OpenBlock {
    label: Atom,
    tag: Local,
    /// The number of the last exit from it, or 0.
    last_exit: usize,
    is_caught: bool,
}

impl Analyser<'_, '_> {
    pub fn block(&mut self, label: Atom, body: &[Located]) -> Expr {
        let (tag, exits_before) = (self.new_local(), self.exit_count);
        let first_own = self.next_local();
        self.blocks.push(OpenBlock { label, tag, last_exit: 0, is_caught: false });
        let body = self.body(body);
        let Some(own) = self.blocks.pop().filter(|own| own.last_exit > 0) else { return body };
        let block = Kind::Block(tag, Box::new(body)).into();
        if !own.is_caught {
            return block;
        }
        // Its body becomes a function, which the exits to outer blocks must now leave too.
        self.blocks.iter_mut().for_each(|outer| outer.is_caught |= outer.last_exit > exits_before);
        let function = self.passing(self.without_parameters(block, first_own, self.form));
        let caught = self.builtin("$ block", vec![Kind::Local(tag).into(), function]);
        Expr::within(vec![(Binder::Local(tag), self.builtin("$ tag", Vec::new()))], caught)
    }

    pub fn exit(&mut self, label: Atom, value: &Located) -> Expr {
        let (value, at) = (self.expr(value), self.at());
        let Some(position) = self.blocks.iter().rposition(|own| own.label == label) else {
            let is_loop = label == Atom::NIL || label.name().starts_with("$ ");
            let what = if is_loop { "loop".into() } else { format!("block `{}`", label.name()) };
            let error = Diagnostic::error(self.form, format!("there is no {what} around this form to return from"));
            return self
                .refuse(error.hint("to leave the functions that have called this one, use `catch` and `throw`"));
        };
        self.exit_count += 1;
        let block = &mut self.blocks[position];
        block.last_exit = self.exit_count;
        block.is_caught |= position < self.first_own_block;
        Kind::Exit(block.tag, Box::new(value), at).into()
    }

    /// For code that cannot jump to the blocks around it.
    pub fn beyond_blocks<T>(&mut self, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.first_own_block, self.blocks.len());
        let result = self.scoped(analyse);
        self.first_own_block = outer;
        result
    }
}
