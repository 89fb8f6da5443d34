//! The features of other systems that a call of an undefined predicate may be asking for.

const SOCKETS: &str = "tcp_socket/1 tcp_connect/2 tcp_connect/3 tcp_connect/4 tcp_bind/2 tcp_listen/2 tcp_accept/3 \
                       tcp_open_socket/2 tcp_open_socket/3 tcp_close_socket/1 udp_socket/1 udp_send/4 udp_receive/4";

const FEATURES: &[(&str, &str)] = &[
    ("well-founded negation", "undefined/0 call_delays/2 call_residual_program/2 get_residual/2 not_exists/1"),
    ("incremental tabling", "incr_assert/1 incr_retract/1 incr_invalidate_call/1 incr_table_update/0"),
    ("abolishing only some tables", "abolish_table_subgoals/1 abolish_module_tables/1 untable/1"),
    (
        "threading",
        "thread_create/2 thread_create/3 thread_join/1 thread_join/2 thread_send_message/2 thread_get_message/1 \
         thread_get_message/2 message_queue_create/1 message_queue_create/2 first_solution/3",
    ),
    ("the use of sockets", SOCKETS),
    ("delimited continuation", "reset/3 shift/1"),
    (
        "the dict type",
        "get_dict/3 put_dict/4 dict_pairs/3 json_read_dict/2 json_read_dict/3 json_write_dict/2 json_write_dict/3 \
         atom_json_dict/3",
    ),
];

fn has(members: &str, name: &str, arity: usize) -> bool {
    let indicator = format!("{name}/{arity}");
    members.split(' ').any(|member| member == indicator)
}

/// Whether the predicate is one of `library(socket)`.
pub fn needs_sockets(name: &str, arity: usize) -> bool {
    has(SOCKETS, name, arity)
}

/// A sentence that names the feature, if the predicate belongs to one that is missing here.
pub fn unsupported_feature(name: &str, arity: usize) -> Option<String> {
    let (feature, _) = FEATURES.iter().find(|(_, members)| has(members, name, arity))?;
    Some(format!("{feature} is not supported"))
}
