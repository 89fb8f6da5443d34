//! What `consult/1` needs from outside Prolog.

use std::path::{Path, PathBuf};
use tllp_abi::Reach;
use tllp_builtins::messages::describe_ball;
use tllp_builtins::predicates::clauses::{Head, indicated};
use tllp_builtins::{io, text};
use tllp_frontend::core::{Language, is_library_name};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::{Atom, MetaArg, atom};

builtins! {
    "Loading files"
    find_source_3: det("$find_source(Name, Neighbour, Path:atom)", find_source,
        "Looks beside the file Neighbour, then here.").reaching(Reach::Anything),
    adopt_syntax_1: det("$adopt_syntax(Path)", adopt_syntax, "Adds TLLP's operators if the file is in that language.")
        .reaching(Reach::Anything),
    check_library_1: det("$check_library(Name)", check_library, "Raises an error unless the library exists.")
        .reaching(Reach::Anything),
    import_2: det("$import(Module, Indicator)", import, "Makes a predicate visible in Module.")
        .reaching(Reach::Anything),
    declare_meta_predicate_1: det("$declare_meta_predicate(Spec)", declare_meta_predicate,
        "meta_predicate/1 for one predicate.").reaching(Reach::Anything),
    report_load_error_2: det("$report_load_error(Place, Ball)", report_error, "Reports an exception at File:Line.")
        .reaching(Reach::Anything),
    report_load_problem_2: det("$report_load_problem(Place, Text)", report_problem,
        "Prints a warning about File:Line.").reaching(Reach::Anything),
}

/// More folders than a path can have. It ends a cyclic name.
const MAX_SEGMENTS: usize = 4096;

/// The text of a file name, which may be written `dir/name` without quotes.
fn file_name(whole: Word) -> Result<String> {
    let (mut name, mut segments) = (whole, Vec::new());
    while let Some([folder, last]) = name.matching(Atom::SLASH).filter(|_| segments.len() < MAX_SEGMENTS) {
        segments.push(last);
        name = folder;
    }
    let text = |segment: Word| match text::of_any(segment) {
        Ok(text) => Ok(String::from(text)),
        Err(_) if segment.is_var() => Err(Error::instantiation()),
        Err(_) => Err(Error::domain("source_sink", whole)),
    };
    Ok([name].into_iter().chain(segments.into_iter().rev()).map(text).collect::<Result<Vec<_>>>()?.join("/"))
}

/// The paths that a name may stand for. `util` means `util.pl` even beside an executable called `util`.
fn spellings(base: PathBuf) -> impl Iterator<Item = PathBuf> {
    let extensions = [Language::Prolog, Language::Tllp].into_iter().flat_map(Language::extensions);
    let extended: Vec<_> = extensions.map(|extension| base.with_added_extension(extension)).collect();
    base.extension().map(|_| base.clone()).into_iter().chain(extended).chain([base])
}

fn find_source(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = file_name(args[0])?;
    let beside = Path::new(expect::atom(args[1])?.name()).parent().map(|folder| folder.join(&name));
    let mut paths = beside.into_iter().chain([PathBuf::from(name)]).flat_map(spellings);
    let found = paths.find(|path| path.exists() && !path.is_dir());
    let found = found.ok_or_else(|| Error::existence("source_sink", args[0]))?;
    // A pipe has no canonical path.
    let path = found.canonicalize().unwrap_or(found);
    Ok(m.unify(args[2], Word::atom(Atom::new(&path.to_string_lossy()))))
}

fn adopt_syntax(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let extension = Path::new(expect::atom(args[0])?.name()).extension().and_then(|extension| extension.to_str());
    if extension.and_then(Language::from_extension) == Some(Language::Tllp) && !m.operators.is_tllp() {
        m.operators = m.operators.clone().into_tllp();
    }
    Ok(true)
}

fn check_library(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if is_library_name(&file_name(args[0])?) {
        return Ok(true);
    }
    Err(Error::existence("source_sink", m.compound(atom!("library"), &[args[0]])))
}

fn import(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (module, key) = (expect::atom(args[0])?, indicated(args[1])?);
    if module != key.module {
        m.add_import(module, key);
    }
    Ok(true)
}

fn declare_meta_predicate(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let head = Head::parse(args[0], Atom::USER)?;
    let kind = |arg: Word| match (arg.as_int(), arg.as_atom().map(Atom::name)) {
        (Some(extra @ 0..=9), _) => Ok(MetaArg::Goal(extra as u8)),
        (_, Some(":")) => Ok(MetaArg::Qualified),
        (_, Some("^")) => Ok(MetaArg::Existential),
        (_, Some("//")) => Ok(MetaArg::Grammar),
        (_, Some("?" | "+" | "-" | "*" | "@" | "++" | "--")) => Ok(MetaArg::Plain),
        _ => Err(Error::domain("meta_argument_specifier", arg)),
    };
    m.set_meta_spec(head.key, head.args.iter().map(kind).collect::<Result<_>>()?);
    Ok(true)
}

fn report(m: &mut Machine, severity: &str, place: Word, message: &str) -> Result<bool> {
    let [file, line] = place.matching(Atom::COLON).unwrap_or([place, Word::NIL]);
    let line = line.as_int().map_or_else(String::new, |line| format!(":{line}"));
    io::report(m, &format!("{severity}: {}{line}: {message}", expect::atom(file)?.name()));
    Ok(true)
}

fn report_error(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let message = describe_ball(m, args[1]);
    report(m, "error", args[0], &message)
}

fn report_problem(m: &mut Machine, args: &[Word]) -> Result<bool> {
    report(m, "warning", args[0], expect::atom(args[1])?.name())
}
