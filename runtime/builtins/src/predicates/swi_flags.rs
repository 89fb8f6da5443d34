//! The flags that the swi dialect adds or gives another value.

use tllp_machine::{Machine, Result, Word, convert};
use tllp_syntax::reader::{ReadOptions, parse_term};
use tllp_syntax::{Atom, atom};

/// Each with its first value. A program may set them, to no effect.
const SETTINGS: &[(&str, &str)] = &[
    ("agc_margin", "10000"),
    ("answer_write_options", "[quoted(true),portray(true),max_depth(10),spacing(next_argument)]"),
    ("autoload", "true"),
    ("debug_on_error", "true"),
    ("debugger_write_options", "[quoted(true),portray(true),max_depth(10),spacing(next_argument)]"),
    ("float_rounding", "to_nearest"),
    ("gc", "true"),
    ("generate_debug_info", "true"),
    ("last_call_optimisation", "true"),
    ("on_error", "print"),
    ("on_warning", "print"),
    ("optimise", "false"),
    ("print_write_options", "[portray(true),quoted(true),numbervars(true)]"),
    ("report_error", "true"),
    ("table_space", "1073741824"),
    ("threads", "false"),
    ("tmp_dir", "'/tmp'"),
    ("toplevel_print_anon", "true"),
    ("tty_control", "false"),
    ("verbose", "normal"),
    ("verbose_load", "silent"),
    ("xref", "false"),
];

/// Those that a program cannot set.
const FACTS: &[(&str, &str)] = &[
    ("address_bits", "64"),
    ("dialect", "swi"),
    ("emulated_dialect", "swi"),
    ("float_max", "1.7976931348623157e308"),
    ("float_min", "2.2250738585072014e-308"),
    ("max_arity", "unbounded"),
    ("max_char_code", "1114111"),
    ("max_tagged_integer", "72057594037927935"),
    ("min_tagged_integer", "-72057594037927936"),
    ("version", "90004"),
    ("version_data", "swi(9,0,4,[])"),
];

const COMPUTED: [&str; 6] = ["arch", "cpu_count", "executable", "os_argv", "pid", "stack_limit"];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    SETTINGS.iter().chain(FACTS).map(|(name, _)| *name).chain(COMPUTED)
}

pub(super) fn is_fixed(name: &str) -> bool {
    FACTS.iter().any(|(fixed, _)| *fixed == name)
}

/// Nothing if the dialect makes no difference to the flag.
pub(super) fn value(m: &mut Machine, name: &str) -> Result<Option<Word>> {
    let arguments = |m: &Machine| Vec::from_iter(m.flags.argv.iter().map(|argument| Word::atom(Atom::new(argument))));
    Ok(Some(match name {
        "argv" => m.list(arguments(m).get(1..).unwrap_or_default())?,
        "os_argv" => m.list(&[vec![atom!("swipl").into()], arguments(m)].concat())?,
        "executable" => arguments(m).first().copied().unwrap_or(Atom::EMPTY.into()),
        "arch" => Atom::new(&[std::env::consts::ARCH, std::env::consts::OS].join("-")).into(),
        // Goals run in sequence.
        "cpu_count" => Word::int(1),
        "pid" => Word::int(std::process::id().into()),
        "stack_limit" => Word::int((m.limit() * tllp_abi::WORD_BYTES) as i64),
        "debug" => if m.flags.debug { Atom::TRUE } else { Atom::FALSE }.into(),
        _ => {
            let text = SETTINGS.iter().chain(FACTS).find(|(known, _)| *known == name).map(|(_, text)| text);
            let read = text.and_then(|text| parse_term(text, &ReadOptions::lenient(&m.operators)).ok());
            return read.map(|read| convert::to_heap(m, &read.term, &mut Vec::new())).transpose();
        }
    }))
}
