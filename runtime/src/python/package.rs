//! What the package's Python code, `src/build/python/_bridge.py` in `tllp`, gives the runtime.

use super::object::{Done, Object, Raised};
use crate::embed::Fault;

pub struct Package {
    pub term: Object,
    pub variable: Object,
    pub string: Object,
    /// The attributes of a `Term`.
    pub name: Object,
    pub args: Object,
    /// Gives a value of a class that converts directly.
    pub simplify: Object,
    pub write: Object,
    exception: Object,
}

/// Why a conversion or a query stopped.
pub enum Stop {
    Python(Raised),
    Prolog(tllp_machine::Error),
}

impl From<Raised> for Stop {
    fn from(raised: Raised) -> Stop {
        Stop::Python(raised)
    }
}

impl From<tllp_machine::Error> for Stop {
    fn from(error: tllp_machine::Error) -> Stop {
        Stop::Prolog(error)
    }
}

impl Package {
    pub fn of(bridge: &Object) -> Done<Package> {
        let get = |name| bridge.attribute(&Object::key(name)?);
        Ok(Package {
            term: get("Term")?,
            variable: get("Var")?,
            string: get("String")?,
            name: Object::key("name")?,
            args: Object::key("args")?,
            simplify: get("simplify")?,
            write: get("write")?,
            exception: get("exception")?,
        })
    }

    /// `kind` is a key of the bridge's table of exceptions.
    pub fn raise(&self, kind: &str, message: &str, detail: Done<Object>) -> Raised {
        let make = || self.exception.call([Object::str(kind)?, Object::str(message)?, detail?]);
        Raised::of(make())
    }

    pub fn bad_value(&self, message: &str) -> Raised {
        self.raise("value", message, Object::none())
    }

    pub fn raise_fault(&self, fault: &Fault, ball: Option<Object>) -> Raised {
        use crate::embed::Status;
        let ball = ball.map_or_else(Object::none, Ok);
        let (kind, detail) = match fault.status {
            Status::Halted if fault.halt_status == crate::interrupt::INTERRUPTED => {
                return self.raise("interrupted", "the query was interrupted", ball);
            }
            Status::Halted => ("halted", Object::int(fault.halt_status.into())),
            Status::NoMemory => ("memory", ball),
            Status::Exception => ("exception", ball),
            _ => ("other", ball),
        };
        self.raise(kind, &fault.message.to_string_lossy(), detail)
    }
}
