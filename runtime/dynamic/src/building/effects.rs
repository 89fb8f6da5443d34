//! What each built-in does beside giving answers. One that is not listed here is taken to reach for the outside world.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// None, or output, which the guard notices.
    None,
    /// It changes what the build can make part of the program.
    Changes,
    /// It reads a stream, which has no effect unless that is standard input.
    Reads,
    /// It learns what files there are, as a directive may before it loads some.
    Searches,
    /// It learns something else from outside, and changes nothing there.
    Looks,
    /// It stays inside the machine, but the build cannot pass on what it does there.
    Stirs,
    Acts,
}

/// The sections of the manual that have only built-ins without effects.
const PLAIN_GROUPS: &[&str] = &[
    "All solutions",
    "Arithmetic",
    "Atoms, numbers and their characters",
    "Attributed variables",
    "Building and inspecting terms",
    "Classes of characters",
    "Control",
    "Finite domains",
    "Grammar rules",
    "Identity of terms",
    "Parts of atoms and strings",
    "Sorting and searching lists",
    "TAO",
    "Tabling",
    "Text",
    "Type tests",
    "Unifying and comparing terms",
    "Writing terms",
];

const PLAIN: &str = "clause $stored_clause $rule $no_matching_rule $check_input $check_result $indicated $own_predicates \
    $predicate_properties $name_variables $compiled_clauses $connective $is_swi b_setval b_getval nb_getval get_flag \
    $global_variables $flag_names setarg copy_term copy_term_nat duplicate_term current_op current_char_conversion \
    current_prolog_flag read_term_from_atom atom_to_term term_to_atom term_string format nl put_char put_code put tab flush_output \
    current_output $begin_capture $end_capture file_directory_name file_base_name file_name_extension $describe_ball \
    $print_message $report_error $begin_expansion $load_step $end_job $load_context $set_load_context $is_library $digest \
    open_string close current_input set_input seeing seen is_stream";

const CHANGING: &str = "asserta/1 assertz/1 assert/1 retract/1 retractall/1 abolish/1 \
    redefine_system_predicate/1 nb_setval/2 nb_delete/1 set_flag/2 \
    nb_setarg/3 set_prolog_flag/2 create_prolog_flag/3 char_conversion/2";

const READING: &str = "read read_term get_char peek_char get_code peek_code get0 get skip at_end_of_stream \
    read_line_to_codes read_line_to_string read_stream_to_codes read_string peek_string";

const SEARCHING: &str = "exists_file exists_directory file_exists directory_files absolute_file_name \
    $may_access $file_identity";

const LOOKING: &str = "size_file getenv get_time $elapsed $file_time statistics stream_property";

const STIRRING_GROUPS: &[&str] = &["Limits on a goal", "Resources", "Search", "The database"];

const STIRRING: &str = "op format_predicate $begin_load $declare_multifile $command_line $local_zone set_output telling told \
    set_stream set_stream_position line_count line_position character_count get_byte peek_byte put_byte \
    $csv_read_row $csv_skip_comments $csv_write_row $json_read $json_write_string";

pub fn effect_of(group: &str, name: &str, arity: u32) -> Effect {
    let lists = |list: &str, item: &str| list.split(' ').any(|listed| listed == item);
    if lists(CHANGING, &format!("{name}/{arity}")) {
        Effect::Changes
    } else if name == "$lazy_list" {
        // It reads a stream.
        Effect::Stirs
    } else if PLAIN_GROUPS.contains(&group) || lists(PLAIN, name) {
        Effect::None
    } else if lists(READING, name) {
        Effect::Reads
    } else if lists(SEARCHING, name) {
        Effect::Searches
    } else if lists(LOOKING, name) {
        Effect::Looks
    } else if STIRRING_GROUPS.contains(&group) || lists(STIRRING, name) {
        Effect::Stirs
    } else {
        Effect::Acts
    }
}

#[cfg(test)]
mod tests {
    use crate::builtins::{all_builtins, groups};

    #[test]
    fn the_lists_name_what_there_is() {
        for title in [super::PLAIN_GROUPS, super::STIRRING_GROUPS].concat() {
            assert!(groups().any(|group| group.title == title), "{title}");
        }
        for item in [super::PLAIN, super::CHANGING, super::READING, super::SEARCHING, super::LOOKING, super::STIRRING]
            .iter()
            .flat_map(|list| list.split(' '))
        {
            assert!(all_builtins().iter().any(|builtin| item.split('/').next() == Some(builtin.name)), "{item}");
        }
    }
}
