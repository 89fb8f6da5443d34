//! TAO forms at the top level. Their goals print their own values.

use super::query::{Query, Reading};
use tllp_frontend::tao::{self, TypedForm};

pub const HELP: &str = "\
FORM             Evaluates a form, which may take several lines, and prints its value.
(:load \"file\")   Adds a file to the program.
:make            Loads the program again if a file has changed. Every form does that first.
(exit)           Leaves, as Ctrl-D does.
Tab completes a name, Up and Ctrl-R search the history, and Ctrl-C stops a form.
";

pub fn read(text: &str, at_end: bool) -> Reading {
    match tao::read_typed_form(text, at_end) {
        TypedForm::Blank => Reading::Blank,
        TypedForm::Unfinished => Reading::Unfinished,
        TypedForm::Finished { length, goal } => {
            let query = |goal| Query { goal, names: Vec::new(), show: None, text: String::new() };
            Reading::Finished { length, query: goal.map(query) }
        }
    }
}
