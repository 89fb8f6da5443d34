//! TAO forms at the top level.

pub const HELP: &str = "\
FORM             Evaluates a form, which may take several lines, and prints its value.
(:time FORM)     Does that, and says how long it took.
(:load \"file\")   Adds a file to the program.
:make            Loads the program again if a file has changed. Every form does that first.
(exit)           Leaves, as Ctrl-D does.
Tab completes a name, Up and Ctrl-R search the history, and Ctrl-C stops a form.
";
