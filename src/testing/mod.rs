//! `tllp test`.
//!
//! The program runs its own tests and prints a line for each. It also keeps a journal, so the command knows which test was
//! running if it halts or crashes, and starts it again for the rest.

mod explaining;
mod journal;
mod startup;

use crate::arguments::Test;
use crate::report::{file_and_line, printable};
use crate::{Failure, complain, load, output};
use journal::{Problem, Record, Verdict};
use std::collections::BTreeSet;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tllp_frontend::core::Program;
use tllp_frontend::{Atom, Loaded, Request, Term, os_text};
use tllp_wamir::ir::Module;

enum Engine {
    Emulator(Box<Module>),
    Executable(PathBuf),
}

fn cannot(what: &'static str) -> impl Fn(std::io::Error) -> Failure {
    move |error| Failure::Error(format!("cannot {what}: {}", tllp_runtime::io::reason(&error)))
}

/// Prints nothing. It is `observed` for an explanation.
fn load(options: &Test, observed: bool) -> Result<Loaded, Failure> {
    let (files, dialect) =
        (load::with_languages(&options.input.files, options.input.lang)?, options.input.dialect.into());
    // With a goal, a program that has no `main/0` draws no warning.
    let (goal, is_plain) = (Some("true".into()), !options.program().optimises());
    Ok(load::read(Request { files, dialect, goal, is_plain, observed, has_tests: true, ..Request::default() }))
}

fn chosen(options: &Test, loaded: &Loaded) -> Result<Vec<usize>, Failure> {
    let is_wanted = |title: &str| options.filter.is_empty() || options.filter.iter().any(|text| title.contains(text));
    let tests = Vec::from_iter((0..loaded.tests.len()).filter(|test| is_wanted(&loaded.tests[*test].title)));
    match (tests.len(), loaded.tests.len()) {
        (_, 0) => Err(Failure::Error(
            "there are no tests; write them between `:- begin_tests(name).` and `:- end_tests(name).`".into(),
        )),
        (0, all) => Err(Failure::Error(format!("none of the {all} tests has a name that the filter matches"))),
        _ => Ok(tests),
    }
}

impl Engine {
    fn new(options: &Test, program: &Program, folder: &Path) -> Result<Engine, Failure> {
        if !options.native {
            return Ok(Engine::Emulator(Box::new(options.program().compile(program))));
        }
        let (path, bytes) = (folder.join("tests"), crate::build::executable(program, &options.program())?);
        let written = std::fs::write(&path, bytes)
            .and_then(|()| std::fs::set_permissions(&path, PermissionsExt::from_mode(0o700)));
        written.map(|()| Engine::Executable(path)).map_err(cannot("write the executable"))
    }

    /// Says how the run has ended.
    fn run(&self, program: &Program, argv: &[String]) -> Result<String, Failure> {
        let status = match self {
            Engine::Emulator(module) => {
                // A test may have changed it.
                let folder = std::env::current_dir();
                let status = tllp_runtime::emulate(program.clone(), module, argv.to_vec());
                _ = folder.and_then(std::env::set_current_dir);
                status
            }
            Engine::Executable(path) => {
                let status = Command::new(path).status().map_err(cannot("run the executable"))?;
                let Some(code) = status.code() else { return Ok(format!("was ended by {status}")) };
                code
            }
        };
        Ok(format!("halted with status {status}"))
    }
}

/// One record for each test.
fn run_all(options: &Test, loaded: &Loaded, tests: &[usize], argv: &[String]) -> Result<Vec<Record>, Failure> {
    let folder = tempfile::tempdir().map_err(cannot("make a temporary folder"))?;
    let folder_path = std::path::absolute(folder.path()).map_err(cannot("find the temporary folder"))?;
    let [plan, journal] = ["plan", "journal"].map(|name| folder_path.join(name));
    let paths = [&plan, &journal].map(|path| Term::Atom(Atom::new(&os_text::decode(path))));
    startup::halting(&loaded.program)
        .for_each(|goal| complain(&format!("note: {} is left out, since it halts\n", goal.description)));
    let program = startup::with_main(&loaded.program, "run_planned", paths.into());
    let (engine, mut records) = (Engine::new(options, &program, &folder_path)?, Vec::new());
    let mut left = BTreeSet::from_iter(tests.iter().copied());
    while !left.is_empty() {
        let written = std::fs::write(&plan, format!("{:?}.\n", Vec::from_iter(&left)));
        written.and_then(|()| std::fs::write(&journal, "")).map_err(cannot("write a temporary file"))?;
        let ending = engine.run(&program, argv)?;
        let mut new =
            journal::parse(&String::from_utf8_lossy(&std::fs::read(&journal).map_err(cannot("read the results"))?));
        match new.last_mut() {
            None => return Err(Failure::Error(format!("the program {ending} before it came to a test"))),
            Some(last) if last.verdict == Verdict::Unfinished => {
                let place = file_and_line(&loaded.sources, loaded.tests[last.test].span).unwrap_or_default();
                let text = format!(" --> {place}\n   problem: the program {ending}\n");
                last.problems.push(Problem { text, can_be_explained: false });
                last.verdict = Verdict::Failed;
                // Without a reader of the output, every test would end so.
                std::io::stdout().write_all(b"FAILED\n").map_err(|_| Failure::Reported)?;
            }
            Some(_) => {}
        }
        new.iter().for_each(|record| _ = left.remove(&record.test));
        records.append(&mut new);
    }
    Ok(records)
}

/// Gives the exit status.
pub fn run(options: &Test) -> Result<i32, Failure> {
    let loaded = load(options, false)?;
    complain(&load::rendered(&loaded.diagnostics, &loaded.sources));
    if loaded.has_errors() {
        return Err(Failure::Reported);
    }
    let (tests, argv) = (chosen(options, &loaded)?, crate::argv(options.input.files[0].as_os_str(), &[]));
    let records = run_all(options, &loaded, &tests, &argv)?;
    let count = |verdict| records.iter().filter(|record| record.verdict == verdict).count();
    let (passed, skipped) = (count(Verdict::Passed), count(Verdict::Skipped));
    let first = records.first().map(|record| record.test);
    let mut failed = Vec::from_iter(records.into_iter().filter(|record| record.verdict == Verdict::Failed));
    if (options.explain || loaded.program.has_tllp) && failed.iter().any(Record::can_be_explained) {
        let again = load(options, true)?;
        let texts = |loaded: &Loaded| Vec::from_iter(loaded.sources.files().iter().map(|file| file.text.clone()));
        // A file may have been changed since.
        let program =
            if again.has_errors() || texts(&again) != texts(&loaded) { &loaded.program } else { &again.program };
        explaining::explain(program, &mut failed, first, &argv)?;
    }
    let mut text = String::new();
    for Record { test, problems, .. } in &failed {
        text += &format!("\nFAILED {}\n", printable(&loaded.tests[*test].title));
        text.extend(problems.iter().map(|problem| problem.text.as_str()));
    }
    text += &format!("\n{passed} passed, {} failed, {skipped} skipped\n", failed.len());
    output(text.as_bytes())?;
    if loaded.has_forgiven_errors {
        return Err(Failure::Error(
            "some of the source could not be loaded, so tests may be missing; see the warnings".into(),
        ));
    }
    Ok(i32::from(!failed.is_empty()))
}
