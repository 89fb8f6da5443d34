//! The names under which programs know parts of the library.

use crate::reader::OperatorKind::{self, Fx, Fy, Xfx, Xfy, Yfx};
use crate::{Atom, PredKey};

const PURE_INPUT: &str = "lazy_list_character_count/3 lazy_list_location/3 phrase_from_file/2,3 phrase_from_stream/2 \
                          stream_to_lazy_list/2 syntax_error/3";

/// Each name that `use_module(library(Name))` accepts, with two lists of predicates and their arities.
///
/// A clause that replaces an import of the first list draws a warning. The names of the second are so *generic* that a
/// program in the default dialect sees them only if it imports them. All else is visible anyway.
const LIBRARIES: &[(&str, &str, &str)] = &[
    ("aggregate", "aggregate/3,4 aggregate_all/3,4 foreach/2", "free_variables/4"),
    ("ansi_term", "ansi_format/3", ""),
    ("apply", "convlist/3 exclude/3 foldl/4,5,6,7 include/3 maplist/2,3,4,5,6,7 partition/4,5 scanl/4,5,6", ""),
    ("apply_macros", "", ""),
    ("arithmetic", "", ""),
    (
        "assoc",
        "assoc_to_keys/2 assoc_to_list/2 assoc_to_values/2 del_assoc/4 del_max_assoc/4 del_min_assoc/4 empty_assoc/1 \
         gen_assoc/3 get_assoc/3,5 is_assoc/1 list_to_assoc/2 map_assoc/2,3 max_assoc/3 min_assoc/3 \
         ord_list_to_assoc/2 put_assoc/4",
        "",
    ),
    (
        "backcomp",
        "",
        "checklist/2 concat/3 feature/2 flush/0 free_variables/2 gc/0 hash/1 index/1 merge/3 merge_set/3 proper_list/1 sublist/3 \
         substring/4 write_ln/1",
    ),
    ("base64", "", ""),
    ("between", "between/3", ""),
    ("broadcast", "", "broadcast/1 listen/2,3"),
    ("charsio", "", ""),
    (
        "clpfd",
        "",
        "all_different/1 all_distinct/1 automaton/3,8 chain/2 circuit/1 cumulative/1,2 disjoint2/1 element/3 \
         empty_interval/2 global_cardinality/2,3 in/2 in_set/2 indomain/1 ins/2 label/1 labeling/2 lex_chain/1 \
         scalar_product/4 serialized/2 sum/3 transpose/2 tuples_in/2 zcompare/3",
    ),
    ("codesio", "", ""),
    ("crypto", "", ""),
    ("csv", "", "csv/3,4"),
    (
        "ctypes",
        "",
        "is_alnum/1 is_alpha/1 is_ascii/1 is_cntrl/1 is_csym/1 is_csymf/1 is_digit/1,3 is_endfile/1 is_endline/1 \
         is_graph/1 is_lower/1 is_newline/1 is_newpage/1 is_paren/2 is_period/1 is_print/1 is_punct/1 is_quote/1 \
         is_space/1 is_upper/1 is_white/1 to_lower/2 to_upper/2 upper_lower/2",
    ),
    ("date", "", ""),
    (
        "dcg/basics",
        "alpha_to_lower/3 atom/3 blank/2 blanks/2 blanks_to_nl/2 csym/3 csymf/3 digit/3 digits/3 eol/2 eos/2 float/3 \
         integer/3 nonblank/3 nonblanks/3 number/3 prolog_var_name/3 remainder/3 string/3 string_without/4 white/2 \
         whites/2 xdigit/3 xdigits/3 xinteger/3",
        "",
    ),
    ("dcg/high_order", "optional/4 sequence/4,5,7", "foreach/4,5"),
    ("debug", "assertion/1 debug/1,3 debugging/1 nodebug/1", ""),
    ("dialect", "", ""),
    ("dif", "dif/2", ""),
    ("edinburgh", "", "debug/0 debugging/0 nospy/1 spy/1 trace/0 tracing/0 unknown/2"),
    (
        "error",
        "domain_error/2 existence_error/2,3 instantiation_error/1 is_of_type/2 must_be/2 permission_error/3 \
         representation_error/1 resource_error/1 syntax_error/1 type_error/2 uninstantiation_error/1",
        "",
    ),
    ("filesex", "", ""),
    ("gensym", "gensym/2 reset_gensym/1", ""),
    ("hashtable", "", ""),
    (
        "heaps",
        "add_to_heap/4 empty_heap/1 get_from_heap/4 heap_size/2 heap_to_list/2 list_to_heap/2 merge_heaps/3 \
         min_of_heap/3 singleton_heap/3",
        "",
    ),
    ("http/html_write", "", "html/3 page/3,4"),
    ("http/json", "", ""),
    ("json", "", ""),
    ("listing", "listing/0,1 portray_clause/1,2", ""),
    (
        "lists",
        "append/2,3 clumped/2 delete/3 flatten/2 intersection/3 is_set/1 last/2 list_to_set/2 max_list/2 \
         max_member/2,3 member/2 memberchk/2 min_list/2 min_member/2,3 nextto/3 nth0/3,4 nth1/3,4 numlist/3 \
         permutation/2 prefix/2 proper_length/2 reverse/2 same_length/2 select/3,4 selectchk/3,4 subset/2 subtract/3 \
         sum_list/2 sumlist/2 union/3",
        "transpose/2",
    ),
    ("main", "argv_options/3", ""),
    ("make", "", "make/0"),
    ("md5", "", ""),
    ("nb_rbtrees", "", ""),
    ("nb_set", "", ""),
    (
        "occurs",
        "contains_term/2 contains_var/2 free_of_term/2 free_of_var/2 occurrences_of_term/3 occurrences_of_var/3 \
         sub_term/2 sub_var/2",
        "",
    ),
    ("operators", "", ""),
    ("option", "merge_options/3 option/2,3 select_option/3,4", ""),
    ("optparse", "", ""),
    (
        "ordsets",
        "is_ordset/1 list_to_ord_set/2 ord_add_element/3 ord_del_element/3 ord_disjoint/2 ord_empty/1 ord_insert/3 \
         ord_intersect/2,3 ord_intersection/2,3,4 ord_memberchk/2 ord_selectchk/3 ord_seteq/2 ord_subset/2 \
         ord_subtract/3 ord_symdiff/3 ord_union/2,3,4",
        "",
    ),
    ("oset", "", ""),
    (
        "pairs",
        "group_pairs_by_key/2 map_list_to_pairs/3 pairs_keys/2 pairs_keys_values/3 pairs_values/2 transpose_pairs/2",
        "",
    ),
    ("pio", PURE_INPUT, ""),
    ("porter_stem", "", ""),
    ("portray_text", "", ""),
    ("pprint", "", ""),
    ("prolog_code", "", ""),
    ("pure_input", PURE_INPUT, ""),
    (
        "quintus",
        "",
        "abs/2 acos/2 asin/2 atan/2 atan2/3 ceiling/2 compile/1 cos/2 date/1 floor/2 log/2 log10/2 otherwise/0 pow/3 round/2 \
         sign/2 simple/1 sin/2 sqrt/2 tan/2 unix/1",
    ),
    (
        "random",
        "maybe/0,1 random/1,3 random_between/3 random_member/2 random_permutation/2 random_select/3 randseq/3 \
         randset/3",
        "maybe/2",
    ),
    ("rbtrees", "", ""),
    ("readln", "", ""),
    (
        "readutil",
        "read_file_to_codes/3 read_file_to_string/3 read_file_to_terms/3 read_line_to_codes/2,3 \
         read_line_to_string/2 read_stream_to_codes/2,3",
        "",
    ),
    ("record", "", "record/1"),
    ("shell", "", "cd/1 ls/0,1 mv/2 pwd/0 rm/1"),
    ("solution_sequences", "call_nth/2 distinct/1,2 limit/2 offset/2 order_by/2", "group_by/4 reduced/1,3"),
    ("sort", "", ""),
    ("statistics", "statistics/0 time/1", ""),
    ("strings", "", ""),
    ("system", "", ""),
    ("tables", "", ""),
    ("tabling", "abolish_all_tables/0 tnot/1", ""),
    ("terms", "mapargs/3 mapsubterms/3 subsumes/2 subsumes_chk/2 variant/2", ""),
    ("thread", "", ""),
    ("time", "", ""),
    ("tty", "", ""),
    (
        "ugraphs",
        "",
        "add_edges/3 add_vertices/3 complement/2 compose/3 del_edges/3 del_vertices/3 edges/2 neighbors/3 \
         neighbours/3 reachable/3 top_sort/2,3 transitive_closure/2 vertices/2",
    ),
    ("url", "", ""),
    ("utf8", "", ""),
    ("varnumbers", "", ""),
    ("when", "when/2", ""),
    ("writef", "writef/1,2", ""),
    ("yall", ">>/2,3,4,5,6,7,8,9", "//2,3,4,5,6"),
];

/// The operators that importing a library defines: a priority, a kind and some names.
pub fn library_operators(library: &str) -> &'static [(u16, OperatorKind, &'static str)] {
    match library {
        "clpfd" => &[
            (760, Yfx, "#<==>"),
            (750, Xfy, "#==>"),
            (750, Yfx, "#<=="),
            (740, Yfx, "#\\/"),
            (730, Yfx, "#\\"),
            (720, Yfx, "#/\\"),
            (710, Fy, "#\\"),
            (700, Xfx, "#= #\\= #< #> #=< #>= in ins in_set"),
            (450, Xfx, ".."),
        ],
        "record" => &[(1150, Fx, "record")],
        "http/html_write" => &[(1150, Fx, "html_meta")],
        _ => &[],
    }
}

pub fn library_names() -> impl Iterator<Item = &'static str> {
    LIBRARIES.iter().map(|(name, ..)| *name)
}

/// Whether `use_module(library(Name))` is accepted.
pub fn is_library_name(name: &str) -> bool {
    library_names().any(|known| known == name)
}

fn indicators(list: &'static str) -> impl Iterator<Item = (&'static str, u32)> {
    let items = list.split(' ').filter_map(|item| item.rsplit_once('/'));
    items.flat_map(|(name, arities)| arities.split(',').filter_map(move |arity| Some((name, arity.parse().ok()?))))
}

/// The predicates of both lists, in a module of the library's name.
pub fn library_exports(library: Atom) -> impl Iterator<Item = PredKey> {
    let lists = LIBRARIES.iter().filter(move |(name, ..)| *name == library.name());
    let listed = lists.flat_map(|(_, warned, generic)| indicators(warned).chain(indicators(generic)));
    listed.map(move |(name, arity)| PredKey { module: library, name: Atom::new(name), arity })
}

/// Whether a program in the default dialect must import the library's predicate of this name and arity to see it.
pub fn is_generic(key: PredKey) -> bool {
    library_with(key).is_some()
}

/// The library to import for a generic name.
pub fn library_with(key: PredKey) -> Option<&'static str> {
    let name = key.name.name();
    let has = |list: &'static str| list.contains(name) && indicators(list).any(|listed| listed == (name, key.arity));
    LIBRARIES.iter().rfind(|(.., generic)| has(generic)).map(|(library, ..)| *library)
}
