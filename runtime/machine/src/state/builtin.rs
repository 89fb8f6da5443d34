//! A built-in, and the table row that declares it to the compiler, to the linker, to `call/N` and to the manual.

use super::Machine;
use crate::{Result, Site, Word};
use tllp_abi::{Descriptor, Reach, ToolText, Waking};

/// Succeeds at most once, and leaves no choice point. The arguments are dereferenced.
pub type Deterministic = fn(&mut Machine, &[Word]) -> Result<bool>;
/// May push choice points and pass control on. The arguments are dereferenced.
pub type Control = fn(&mut Machine, &[Word]) -> Result<Next>;

pub enum Next {
    Proceed,
    Fail,
    Jump(Site),
}

impl From<bool> for Next {
    #[inline(always)]
    fn from(succeeded: bool) -> Next {
        if succeeded { Next::Proceed } else { Next::Fail }
    }
}

/// A function that may pass control on.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Checked(Control),
    /// One of the machine's own, which takes its arguments from the registers.
    Raw(fn(&mut Machine) -> Result<Next>),
}

#[derive(Clone, Copy)]
pub(crate) enum Function {
    Deterministic(Deterministic),
    Control(Step),
}

pub struct Builtin {
    descriptor: Descriptor,
    pub(crate) function: Function,
}

/// The most arguments that a built-in may take, and the most words that its choice point may save.
pub(crate) const MAX_ARITY: usize = 8;

pub const fn det(template: &'static str, function: Deterministic, summary: &'static str) -> Builtin {
    Builtin::new(template, Function::Deterministic(function), summary)
}

pub const fn control(template: &'static str, function: Control, summary: &'static str) -> Builtin {
    Builtin::new(template, Function::Control(Step::Checked(function)), summary)
}

pub(crate) const fn raw(
    template: &'static str,
    function: fn(&mut Machine) -> Result<Next>,
    summary: &'static str,
) -> Builtin {
    Builtin::new(template, Function::Control(Step::Raw(function)), summary)
}

impl Builtin {
    const fn new(template: &'static str, function: Function, summary: &'static str) -> Builtin {
        let descriptor = Descriptor::new(template, matches!(function, Function::Deterministic(_)), summary);
        assert!(descriptor.arity as usize <= MAX_ARITY || matches!(function, Function::Control(Step::Raw(_))));
        Builtin { descriptor, function }
    }

    pub fn descriptor(&self) -> &Descriptor {
        &self.descriptor
    }

    pub const fn reaching(mut self, reach: Reach) -> Builtin {
        self.descriptor.reach = reach;
        self
    }

    pub(crate) const fn seeing_choices(mut self) -> Builtin {
        self.descriptor.sees_choices = true;
        self
    }

    /// It may give a variable a constraint that the runtime checks.
    pub const fn constraining(mut self) -> Builtin {
        self.descriptor.waking = Waking::Constraints;
        self
    }

    /// It may give a variable a goal to call.
    pub const fn waking_goals(mut self) -> Builtin {
        self.descriptor.waking = Waking::Goals;
        self.reaching(Reach::Anything)
    }

    #[doc(hidden)]
    pub const fn exported_as(mut self, symbol: &'static str) -> Builtin {
        self.descriptor.symbol = ToolText::new(symbol);
        self
    }
}

impl std::ops::Deref for Builtin {
    type Target = Descriptor;

    #[inline(always)]
    fn deref(&self) -> &Descriptor {
        &self.descriptor
    }
}

/// A section of the manual and its rows.
pub struct Group {
    pub title: &'static str,
    pub rows: &'static [&'static Builtin],
}

/// Defines `GROUP`. Each row gets a symbol from its label, so that an executable holds only those that it names.
#[macro_export]
macro_rules! builtins {
    ($title:literal $($label:ident: $row:expr,)*) => {
        pub static GROUP: $crate::Group = $crate::Group {
            title: $title,
            rows: &[$({
                #[unsafe(export_name = concat!("tllp_builtin_", stringify!($label)))]
                static ROW: $crate::Builtin = $row.exported_as(concat!("tllp_builtin_", stringify!($label)));
                &ROW
            }),*],
        };
    };
}
