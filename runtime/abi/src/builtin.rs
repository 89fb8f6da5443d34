//! What the compiler, the linker and the manual know of a built-in.

use crate::promise::Promise;

/// What a built-in may need beside its own code. An executable holds the library only if something may need it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Nothing,
    /// Nothing, but it looks at the resources.
    Resources,
    /// Whatever its first argument names, which is a head or a clause.
    Clause,
    /// Any goal, if the format at this position has a directive that calls one.
    Format(usize),
    /// It calls a goal that is a term, or looks at the system's predicates.
    Anything,
}

/// What binding a variable may have to set going.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Waking {
    #[default]
    Nothing,
    /// Checks that the runtime makes without a call: `dif/2`, finite domains and `forall` goals.
    Constraints,
    /// Any goal.
    Goals,
}

impl Waking {
    pub const ALL: [Waking; 3] = [Waking::Nothing, Waking::Constraints, Waking::Goals];
}

#[derive(Clone, Copy, Debug)]
pub struct Descriptor {
    /// Such as `atom_length(Atom:atomic, Length:int)`. A type after a colon is a promise to the optimiser about that
    /// argument on success: `int`, `float`, `number`, `atom`, `name`, `string`, `atomic`, `nonvar` or `ground`. A name
    /// that starts with `$` is internal and stays out of the manual.
    pub template: &'static str,
    pub name: &'static str,
    pub arity: u32,
    /// The others may leave choice points or call goals, and are called like predicates.
    pub is_deterministic: bool,
    pub reach: Reach,
    /// It relies on the choice points of its callers being on the machine's stack.
    pub sees_choices: bool,
    /// What it may make a later binding wake.
    pub waking: Waking,
    /// The name by which an object file asks the linker for it.
    pub symbol: ToolText,
    pub summary: ToolText,
}

/// A text that only the compiler or the manual reads. In executables it is empty, and takes no room.
#[derive(Clone, Copy, Debug)]
pub struct ToolText([&'static str; !cfg!(feature = "archive") as usize]);

impl ToolText {
    pub const fn new(text: &'static str) -> ToolText {
        ToolText([text; _])
    }

    pub fn text(self) -> &'static str {
        self.0.first().unwrap_or(&"")
    }
}

impl Descriptor {
    pub const fn new(template: &'static str, is_deterministic: bool, summary: &'static str) -> Descriptor {
        let bytes = template.as_bytes();
        let (mut name_end, mut arity, mut index) = (bytes.len(), 0, 1);
        while index < bytes.len() {
            if arity == 0 && bytes[index] == b'(' {
                (name_end, arity) = (index, 1);
            } else if arity > 0 && bytes[index] == b',' {
                arity += 1;
            }
            index += 1;
        }
        Descriptor {
            template,
            name: template.split_at(name_end).0,
            arity,
            is_deterministic,
            reach: Reach::Nothing,
            sees_choices: false,
            waking: Waking::Nothing,
            symbol: ToolText::new(""),
            summary: ToolText::new(summary),
        }
    }

    /// What it promises about each argument on success.
    pub fn promises(&self) -> impl Iterator<Item = Option<Promise>> + use<> {
        self.parameters().map(|(_, word)| word.and_then(Promise::named))
    }

    /// Each argument's name and, if it has one, its type on success.
    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, Option<&'static str>)> + use<> {
        let list = self.template[self.name.len()..].trim_start_matches('(').trim_end_matches(')');
        list.split(',').take(self.arity as usize).map(|parameter| match parameter.split_once(':') {
            Some((name, kind)) => (name.trim(), Some(kind)),
            None => (parameter.trim(), None),
        })
    }
}
