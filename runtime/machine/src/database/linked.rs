//! The ways into the code for tables, which an executable holds only if its program has one.

use super::compact::install;
use super::instructions::run_table_op;
use crate::store::side::Compact;
use crate::{Hooks, Machine, Tables};

static TABLES: Tables = Tables {
    install,
    run: run_table_op,
    answer: Compact::answer,
    add_fact: Compact::add_fact,
    synchronise: Compact::synchronise,
    note_added: Compact::note_added,
    note_erased: Compact::note_erased,
    clear: Compact::clear,
    release_if_empty: Compact::release_if_empty,
    mark_atoms: Compact::mark_atoms,
};

/// Lets the machine take an image with tables.
pub fn link_tables(m: &mut Machine) {
    m.set_hooks(Hooks { tables: Some(&TABLES), ..Hooks::default() });
}
