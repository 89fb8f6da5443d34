//! Prolog flags by name.

use super::options::{BOOLEANS, Names, name_of, named, settings};
use super::solutions::{arguments, enumerate_pairs};
use super::swi_flags;
use tllp_machine::flags::{OccursCheck, Unknown};
use tllp_machine::{Error, Machine, Next, Result, Word, builtins, control, convert, det, expect};
use tllp_syntax::Atom;
use tllp_syntax::reader::DoubleQuotes;

builtins! {
    "Flags"
    current_prolog_flag_2: control("current_prolog_flag(Flag:atom, Value)", current_flag,
        "Enumerates the flags and their values.").repeatable(),
    set_prolog_flag_2: det("set_prolog_flag(Flag:atom, Value)", set_flag, "Changes a flag."),
    command_line_1: det("$command_line(Words)", command_line, "The program's name and arguments."),
    create_prolog_flag_3: det("create_prolog_flag(Flag:atom, Value, Options)", create_flag,
        "Adds a flag; keep(true) keeps an old value."),
}

pub(super) const DOUBLE_QUOTES: &Names<DoubleQuotes> = &DoubleQuotes::NAMED;
const UNKNOWN: &Names<Unknown> = &[("error", Unknown::Error), ("fail", Unknown::Fail), ("warning", Unknown::Warning)];
const OCCURS_CHECK: &Names<OccursCheck> =
    &[("false", OccursCheck::Off), ("true", OccursCheck::Fail), ("error", OccursCheck::Error)];
const SWITCH: &Names<bool> = &[("on", true), ("off", false), ("true", true), ("false", false)];

const BUILT_IN: &str = "bounded max_integer min_integer integer_rounding_function char_conversion debug max_arity \
                        max_procedure_arity unknown double_quotes argv dialect version iso unix occurs_check";

/// Flags of other systems whose other values would change what a program means.
const ONE_VALUE_ONLY: &[(&str, &str)] = &[
    ("back_quotes", "codes"),
    ("character_escapes", "true"),
    ("encoding", "utf8"),
    ("prefer_rationals", "false"),
    ("float_overflow", "error"),
    ("float_zero_div", "error"),
    ("float_undefined", "error"),
];

/// Flags of other systems that only tune them, or that programs test for. They have no value until one is set.
const WITHOUT_EFFECT: &str = "agc_margin answer_write_options apple autoload clpfd_goal_expansion \
                              clpfd_monotonic color_term debug_on_error \
                              debugger_write_options gc generate_debug_info last_call_optimisation optimise \
                              report_error singleton_warning stack_limit strict_iso suspicious_warning \
                              table_space threads toplevel_print_anon toplevel_print_options tty_control verbose \
                              verbose_load version_data windows xref";

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

fn only_value(name: &str) -> Option<Word> {
    ONE_VALUE_ONLY.iter().find(|(flag, _)| *flag == name).map(|(_, value)| Atom::new(value).into())
}

fn version_number() -> i64 {
    env!("CARGO_PKG_VERSION").split(['.', '-']).take(3).fold(0, |sum, part| sum * 100 + part.parse().unwrap_or(0))
}

fn value(m: &mut Machine, flag: Atom) -> Result<Option<Word>> {
    if m.dialect().is_swi()
        && m.flags.created.iter().all(|(created, _)| *created != flag)
        && let Some(value) = swi_flags::value(m, flag.name())?
    {
        return Ok(Some(value));
    }
    Ok(Some(match flag.name() {
        "bounded" => Atom::FALSE.into(),
        "max_integer" => m.integer(i64::MAX),
        "min_integer" => m.integer(i64::MIN),
        "integer_rounding_function" => Atom::new("toward_zero").into(),
        "char_conversion" => name_of(SWITCH, !m.flags.ignores_conversions),
        "debug" => name_of(SWITCH, m.flags.debug),
        "max_arity" => Word::int(Word::MAX_ARITY as i64),
        "max_procedure_arity" => Word::int(tllp_abi::MAX_GOAL_ARITY as i64),
        "unknown" => name_of(UNKNOWN, m.flags.unknown),
        "double_quotes" => name_of(DOUBLE_QUOTES, m.flags.double_quotes),
        "argv" => argv(m)?,
        "dialect" => Atom::new("tllp").into(),
        "version" => Word::int(version_number()),
        "iso" => name_of(BOOLEANS, m.flags.iso),
        "unix" => Atom::TRUE.into(),
        "occurs_check" => name_of(OCCURS_CHECK, m.occurs_check()),
        name => match m.flags.created.iter().find(|(created, _)| *created == flag) {
            Some((_, value)) => convert::to_heap(m, &value.clone(), &mut Vec::new())?,
            None => return Ok(only_value(name)),
        },
    }))
}

fn argv(m: &mut Machine) -> Result<Word> {
    let arguments: Vec<Word> = m.flags.argv.iter().map(|argument| Atom::new(argument).into()).collect();
    m.list(&arguments)
}

fn command_line(m: &mut Machine, args: &[Word]) -> Result<bool> {
    argv(m).map(|words| m.unify(args[0], words))
}

fn current_flag(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [flag, given] = arguments(args);
    if let Some(name) = expect::optional(flag, expect::atom)? {
        return match value(m, name)? {
            Some(value) => Ok(m.unify(given, value).into()),
            None if m.dialect().is_swi() || lists(WITHOUT_EFFECT, name.name()) => Ok(Next::Fail),
            None => Err(Error::domain("prolog_flag", flag)),
        };
    }
    let fixed = BUILT_IN.split(' ').chain(ONE_VALUE_ONLY.iter().map(|(name, _)| *name)).map(Atom::new);
    let mut names: Vec<Atom> = fixed.chain(m.flags.created.iter().map(|(name, _)| *name)).collect();
    if m.dialect().is_swi() {
        let added: Vec<Atom> = swi_flags::names().map(Atom::new).filter(|name| !names.contains(name)).collect();
        names.extend(added);
    }
    let mut pairs = Vec::new();
    for name in names {
        pairs.extend(value(m, name)?.map(|value| [name.into(), value]));
    }
    enumerate_pairs(m, arguments(args), pairs)
}

fn set_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (flag, new) = (args[0], args[1]);
    if new.is_var() {
        return Err(Error::instantiation());
    }
    let name = expect::atom(flag)?;
    let is_swi = m.dialect().is_swi();
    let flags = &mut m.flags;
    let accepted = match name.name() {
        "occurs_check" => named(OCCURS_CHECK, new).map(|setting| m.set_occurs_check(setting)),
        other if is_swi && swi_flags::is_fixed(other) => return Err(Error::permission("modify", "flag", flag)),
        "char_conversion" => named(SWITCH, new).map(|on| flags.ignores_conversions = !on),
        "debug" => named(SWITCH, new).map(|on| flags.debug = on),
        "unknown" => named(UNKNOWN, new).map(|action| flags.unknown = action),
        "double_quotes" => named(DOUBLE_QUOTES, new).map(|meaning| flags.double_quotes = meaning),
        "iso" => named(BOOLEANS, new).map(|on| flags.iso = on),
        "argv" => {
            let arguments = expect::list(new)?.into_iter().map(|item| Some(crate::text::of_atomic(item)?.into()));
            // The swi dialect's flag leaves out the program's name.
            let name = flags.argv.first().filter(|_| is_swi).cloned().map(Some);
            name.into_iter().chain(arguments).collect::<Option<_>>().map(|arguments| flags.argv = arguments)
        }
        "bounded" if named(BOOLEANS, new).is_none() => None,
        "integer_rounding_function" if named(&[("down", ()), ("toward_zero", ())], new).is_none() => None,
        "max_integer" | "min_integer" | "max_arity" if expect::integer(new).is_err() => None,
        other if lists(BUILT_IN, other) => return Err(Error::permission("modify", "flag", flag)),
        other if let Some(only) = only_value(other) => (new == only).then_some(()),
        other
            if is_swi || lists(WITHOUT_EFFECT, other) || flags.created.iter().any(|(created, _)| *created == name) =>
        {
            return store(m, name, new);
        }
        _ => return Err(Error::domain("prolog_flag", flag)),
    };
    accepted.map(|()| true).ok_or_else(|| {
        let error = Error::domain("flag_value", m.compound(Atom::PLUS, &[flag, new]));
        let value = crate::write::abridged(m, new);
        error.with_message(format!("the value {value} of the flag {} is not supported", name.name()))
    })
}

fn store(m: &mut Machine, name: Atom, value: Word) -> Result<bool> {
    m.ensure_room_to_keep(0)?;
    let value = convert::from_heap(m, value, &mut Vec::new())?;
    match m.flags.created.iter_mut().find(|(created, _)| *created == name) {
        Some((_, old)) => *old = value,
        None => m.flags.created.push((name.pin(), value)),
    }
    Ok(true)
}

fn create_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, mut keep) = (expect::atom(args[0])?, false);
    for setting in settings(args[2], "prolog_flag_option")? {
        let setting = setting?;
        match setting.name {
            "keep" => keep = setting.boolean()?,
            "type" | "access" => _ = setting.parse(Some)?,
            _ => return Err(setting.unknown()),
        }
    }
    match value(m, name)? {
        Some(_) if keep => Ok(true),
        Some(_) => set_flag(m, args),
        None if args[1].is_var() => Err(Error::instantiation()),
        None => store(m, name, args[1]),
    }
}
