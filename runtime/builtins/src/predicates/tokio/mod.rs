//! What compiled Tokio code calls. No goal that is made at run time can, so other executables hold none of it.

mod memories;
mod waveforms;

use tllp_machine::{Word, builtins, det};

builtins! {
    "Tokio"
    note_tick_1: det("$note_tick(Tick)", |m, args| m.note_tick(args[0]).map(|()| true), ""),
    noted_tick_1: det("$noted_tick(Tick:int)", |m, args| Ok(m.unify(args[0], Word::int(m.noted_tick().unwrap_or(-1)))), ""),
    element_3: det("$element(Memory, Key, Value)", memories::element, "Fails if nothing has been stored under the key."),
    put_element_3: det("$put_element(Memory, Key, Value)", memories::put_element,
        "Stores a value until backtracking undoes it. Fails if the key is not ground."),
    write_changes_7: det("$write_changes(Stream, Size, Tick, Signals, Old, New, NewSize:int)", waveforms::write_changes,
        "Writes a tick of a value change dump. Fails, and writes nothing, unless all is as usual."),
}
