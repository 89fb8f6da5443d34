//! The features of other systems that a call of an undefined predicate may be asking for.

const FEATURES: &[(&str, &str)] = &[
    ("coroutining", "freeze/2 frozen/2 when/2 put_attr/3 get_attr/3 del_attr/2 attvar/1 copy_term/3"),
    ("constraint solving", "fd_domain/2 fd_domain/3 fd_labeling/1 fd_labeling/2 fd_all_different/1 labeling/2"),
    ("well-founded negation", "undefined/0 call_delays/2 call_residual_program/2 get_residual/2 not_exists/1"),
    ("incremental tabling", "incr_assert/1 incr_retract/1 incr_invalidate_call/1 incr_table_update/0"),
    ("abolishing only some tables", "abolish_table_subgoals/1 abolish_module_tables/1 untable/1"),
    ("threading", "thread_create/2 thread_create/3 thread_join/1 thread_join/2 thread_send_message/2"),
    ("delimited continuation", "reset/3 shift/1"),
    (
        "the dict type",
        "get_dict/3 put_dict/4 dict_pairs/3 json_read_dict/2 json_read_dict/3 json_write_dict/2 json_write_dict/3 \
         atom_json_dict/3",
    ),
];

/// A sentence that names the feature, if the predicate belongs to one that is missing here.
pub fn unsupported_feature(name: &str, arity: usize) -> Option<String> {
    let indicator = format!("{name}/{arity}");
    let (feature, _) = FEATURES.iter().find(|(_, members)| members.split(' ').any(|member| member == indicator))?;
    Some(format!("{feature} is not supported"))
}
