//! What the clause of a foreign predicate calls. Only a program that has one holds it.

use tllp_machine::{Args, Error, Machine, Result, Word, builtins, det, extension};

/// A program's C functions, by their numbers.
pub trait CFunctions: Sync {
    fn call(&self, m: &mut Machine, number: usize, args: Args) -> Result<bool>;
}

/// A machine that a build runs goals on has none.
#[derive(Default)]
pub struct Linked(pub Option<&'static dyn CFunctions>);

extension!(Linked);

builtins! {
    "C"
    foreign_2: det("$foreign(Number, Arguments)", call, ""),
}

fn call(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some((functions, (_, arguments))) = m.extension::<Linked>().0.zip(args[1].as_callable()) else {
        return Err(
            Error::formal("system_error", &[], None).with_message("C is not called while a program is compiled")
        );
    };
    functions.call(m, args[0].as_int().unwrap_or(-1) as usize, arguments)
}
