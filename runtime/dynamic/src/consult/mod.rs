//! The running machine's back end of the loader. Clauses go to the database, and directives run at once.
//!
//! The library drives a job by asking for one step after another, and runs the goal that a step ends with.

mod clauses;
mod context;
mod copies;
mod errors;
mod reading;
mod state;
mod steps;
mod target;

pub(crate) use context::set_load_context;
pub use errors::fault_to_error;
pub use reading::canonical_source;

use tllp_abi::Reach;
use tllp_machine::{builtins, det};

builtins! {
    "Loading files"
    begin_load_2: det("$begin_load(Request, Job)", steps::begin_load,
        "Job loads files, or declares or adds something. Fails if that needs a file and none is being loaded.")
        .reaching(Reach::Anything),
    load_context_1: det("$load_context(Context)", context::load_context, "`[]` outside a file."),
    set_load_context_1: det("$set_load_context(Context)", context::set, "For a directive that the compiler has read."),
    is_library_1: det("$is_library(Name)", context::is_library, "Name is library(Path), and the system has that."),
    begin_expansion_3: det("$begin_expansion(Goal, Variables, Job)", steps::begin_expansion,
        "Job expands the goal. Fails if no hook expands goals.").reaching(Reach::Anything),
    load_step_6: det("$load_step(Job, Answer, Before, After, Notes, Step)", steps::step,
        "Works until a goal must run.").reaching(Reach::Anything),
    end_job_1: det("$end_job(Job)", steps::end_job, "Closes what the job has left open.").reaching(Reach::Anything),
    declare_multifile_1: det("$declare_multifile(Indicator)", steps::declare_multifile,
        "multifile/1 for one predicate.").reaching(Reach::Anything),
}
