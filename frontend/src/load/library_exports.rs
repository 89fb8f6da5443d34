//! What `use_module(library(Name))` imports. All of the library is visible anyway, so this serves only warnings.

use super::modules::Module;
use crate::core::PredKey;
use crate::{Atom, Span};

const PURE_INPUT: &str = "lazy_list_character_count/3 lazy_list_location/3 phrase_from_file/2,3 phrase_from_stream/2 \
                          stream_to_lazy_list/2 syntax_error/3";

/// Each library with the predicates that programs for other systems expect it to export, and their arities.
const EXPORTS: &[(&str, &str)] = &[
    ("aggregate", "aggregate/3,4 aggregate_all/3,4 foreach/2"),
    ("ansi_term", "ansi_format/3"),
    ("apply", "convlist/3 exclude/3 foldl/4,5,6,7 include/3 maplist/2,3,4,5,6,7 partition/4,5 scanl/4,5,6"),
    (
        "assoc",
        "assoc_to_keys/2 assoc_to_list/2 assoc_to_values/2 del_assoc/4 del_max_assoc/4 del_min_assoc/4 empty_assoc/1 \
         gen_assoc/3 get_assoc/3,5 is_assoc/1 list_to_assoc/2 map_assoc/2,3 max_assoc/3 min_assoc/3 \
         ord_list_to_assoc/2 put_assoc/4",
    ),
    ("between", "between/3"),
    (
        "dcg/basics",
        "alpha_to_lower/3 atom/3 blank/2 blanks/2 blanks_to_nl/2 csym/3 csymf/3 digit/3 digits/3 eol/2 eos/2 float/3 \
         integer/3 nonblank/3 nonblanks/3 number/3 prolog_var_name/3 remainder/3 string/3 string_without/4 white/2 \
         whites/2 xdigit/3 xdigits/3 xinteger/3",
    ),
    ("dcg/high_order", "optional/4 sequence/4,5,7"),
    ("debug", "assertion/1 debug/1,3 debugging/1 nodebug/1"),
    ("dif", "dif/2"),
    (
        "error",
        "domain_error/2 existence_error/2,3 instantiation_error/1 is_of_type/2 must_be/2 permission_error/3 \
         representation_error/1 resource_error/1 syntax_error/1 type_error/2 uninstantiation_error/1",
    ),
    ("gensym", "gensym/2 reset_gensym/1"),
    (
        "heaps",
        "add_to_heap/4 empty_heap/1 get_from_heap/4 heap_size/2 heap_to_list/2 list_to_heap/2 merge_heaps/3 \
         min_of_heap/3 singleton_heap/3",
    ),
    ("listing", "listing/0,1 portray_clause/1,2"),
    (
        "lists",
        "append/2,3 clumped/2 delete/3 flatten/2 intersection/3 is_set/1 last/2 list_to_set/2 max_list/2 \
         max_member/2,3 member/2 memberchk/2 min_list/2 min_member/2,3 nextto/3 nth0/3,4 nth1/3,4 numlist/3 \
         permutation/2 prefix/2 proper_length/2 reverse/2 same_length/2 select/3,4 selectchk/3,4 subset/2 subtract/3 \
         sum_list/2 sumlist/2 union/3",
    ),
    ("main", "argv_options/3"),
    (
        "occurs",
        "contains_term/2 contains_var/2 free_of_term/2 free_of_var/2 occurrences_of_term/3 occurrences_of_var/3 \
         sub_term/2 sub_var/2",
    ),
    ("option", "merge_options/3 option/2,3 select_option/3,4"),
    (
        "ordsets",
        "is_ordset/1 list_to_ord_set/2 ord_add_element/3 ord_del_element/3 ord_disjoint/2 ord_empty/1 ord_insert/3 \
         ord_intersect/2,3 ord_intersection/2,3,4 ord_memberchk/2 ord_selectchk/3 ord_seteq/2 ord_subset/2 \
         ord_subtract/3 ord_symdiff/3 ord_union/2,3,4",
    ),
    (
        "pairs",
        "group_pairs_by_key/2 map_list_to_pairs/3 pairs_keys/2 pairs_keys_values/3 pairs_values/2 transpose_pairs/2",
    ),
    ("pio", PURE_INPUT),
    ("pure_input", PURE_INPUT),
    (
        "random",
        "maybe/0,1 random/1,3 random_between/3 random_member/2 random_permutation/2 random_select/3 randseq/3 \
         randset/3",
    ),
    (
        "readutil",
        "read_file_to_codes/3 read_file_to_string/3 read_file_to_terms/3 read_line_to_codes/2,3 \
         read_line_to_string/2 read_stream_to_codes/2,3",
    ),
    ("solution_sequences", "call_nth/2 distinct/1,2 limit/2 offset/2 order_by/2"),
    ("statistics", "statistics/0 time/1"),
    ("tabling", "abolish_all_tables/0 tnot/1"),
    ("terms", "mapargs/3 mapsubterms/3 subsumes/2 subsumes_chk/2 variant/2"),
    ("writef", "writef/1,2"),
    ("yall", ">>/2,3,4,5,6,7,8,9"),
];

/// The library as a module of its name.
pub fn library_module(name: &str) -> Module {
    let module = Atom::new(name);
    let lists = EXPORTS.iter().filter(|(library, _)| *library == name);
    let items = lists.flat_map(|(_, exports)| exports.split(' ')).filter_map(|item| item.split_once('/'));
    let keys = items.flat_map(|(name, arities)| {
        let arities = arities.split(',').filter_map(|arity| arity.parse().ok());
        arities.map(move |arity| (PredKey { module, name: Atom::new(name), arity }, Span::default()))
    });
    Module { name: module, predicates: keys.collect(), operators: Vec::new() }
}
