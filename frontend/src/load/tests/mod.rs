use crate::core::{DcgError, Goal, Language, Library, PredKey, Program, StartupKind, max_depth, translate_dcg};
use crate::syntax::{Operators, ReadOptions, parse_term};
use crate::testing::{canonical, show_goal};
use crate::{Atom, Host, Loaded, Request, Term, load};
use std::path::{Path, PathBuf};

const LIBRARY: &str = "
:- meta_predicate maplist(1, ?), gather(?, ^, -), assertz(:), forall(0, 0).
:- dynamic '$seed'/1.
append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).
gather(_, G, _) :- G.
forall(C, A) :- \\+ (C, \\+ A).
each(G, L) :- maplist(append([], _), L), maplist(G, L), gather(X, V^(forall(G, true), V = X), _).
";

/// Every word of the text is in its index.
fn library_file(name: &'static str, text: &'static str) -> crate::core::LibraryFile {
    let words: std::collections::BTreeSet<_> =
        text.split(|c: char| !c.is_alphanumeric() && !"$_".contains(c)).collect();
    let names = Vec::from_iter(words).join("\n").leak();
    crate::core::LibraryFile {
        name,
        names,
        packed: text.as_bytes(),
        unpack: String::from_utf8_lossy,
        is_optional: false,
    }
}

fn library() -> Library {
    let builtins = [("write", 1), ("=", 2), ("op", 3), ("assertz", 1), ("succ", 2), ("set_prolog_flag", 2)];
    let findall = [("$findall_start", 2), ("$findall_add", 2), ("$findall_collect", 2)];
    Library::new(&[library_file("library.pl", LIBRARY)], builtins.into_iter().chain(findall))
}

/// Files in memory, and a Prolog that answers from a script of goals and their instances.
#[derive(Default)]
struct Scripted<'a> {
    files: &'a [(&'a str, &'a str)],
    answers: &'a [(&'a str, &'a str)],
    goal: Option<&'a str>,
    asked: Vec<String>,
}

impl Host for Scripted<'_> {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        let file = self.files.iter().find(|(name, _)| Path::new(name) == path);
        Ok(file.ok_or(std::io::ErrorKind::NotFound)?.1.into())
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        self.read(path).ok().map(|_| path.to_owned())
    }

    fn solve(&mut self, _: &Program, _: &Library, goal: &Term) -> Result<Option<Term>, String> {
        self.asked.push(canonical(goal));
        match self.answers.iter().find(|(asked, _)| *asked == canonical(goal)) {
            Some((_, "throw")) => Err("oops".to_owned()),
            answer => Ok(answer.map(|(_, instance)| term(instance))),
        }
    }
}

impl Scripted<'_> {
    /// Loads the first file.
    fn load(&mut self) -> Loaded {
        let path = PathBuf::from(self.files[0].0);
        let language = Language::from_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
        load(
            &Request { files: vec![(path, language)], goal: self.goal.map(str::to_owned), ..Request::default() },
            &library(),
            self,
        )
    }
}

fn term(text: &str) -> Term {
    parse_term(text, &ReadOptions::lenient(&Operators::tllp())).unwrap().term
}

fn load_files(files: &[(&str, &str)]) -> Loaded {
    Scripted { files, ..Scripted::default() }.load()
}

fn key(module: &str, name: &str, arity: u32) -> PredKey {
    PredKey { module: Atom::new(module), name: Atom::new(name), arity }
}

fn bodies(loaded: &Loaded, key: PredKey) -> Vec<String> {
    let library = library();
    let clauses = &loaded.program.predicate(&library, key).unwrap().clauses;
    clauses.iter().map(|clause| show_goal(&loaded.program.core_clause(&library, clause).body)).collect()
}

#[track_caller]
fn lowers(file: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let loaded = load_files(&[(file, &format!("main :- {body} ."))]);
        assert!(!loaded.has_errors(), "{body}: {:?}", loaded.diagnostics);
        assert_eq!(bodies(&loaded, key("user", "main", 0)), [*expected], "{body}");
    }
}

/// Each diagnostic as `line:column message`.
fn messages(loaded: &Loaded) -> Vec<String> {
    let place = |span| loaded.sources.location(span).map(|at| format!("{}:{} ", at.line, at.column));
    loaded.diagnostics.iter().map(|one| one.span().and_then(place).unwrap_or_default() + &one.message).collect()
}

fn startup(loaded: &Loaded) -> Vec<&str> {
    loaded.program.startup.iter().map(|startup| startup.description.as_str()).collect()
}

mod bodies;
mod diagnostics;
mod directives;
