//! Names and arguments that are not UTF-8 keep their bytes.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::support::{Outcome, Sandbox, TLLP};

fn name(bytes: &[u8]) -> &OsStr {
    OsStr::from_bytes(bytes)
}

fn names_in(folder: &Path) -> Vec<Vec<u8>> {
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_vec()).collect();
    names.sort();
    names
}

/// Runs the goal on both engines, in a new folder whose own name is not UTF-8. `A` is an argument, and `$V` a variable,
/// with these bytes. Checks what it prints, with `@` for the folder, and the files that it leaves.
#[track_caller]
fn assert_run(bytes: &[u8], goal: &str, printed: &[u8], files: &[&[u8]]) {
    let sandbox = Sandbox::with_file("p.pl", format!("main :- current_prolog_flag(argv, [_, A]), atom(A), {goal}.\n"));
    let folder = sandbox.path("").canonicalize().unwrap().join(name(b"d\xff"));
    let printed = printed.split(|byte| *byte == b'@').collect::<Vec<_>>().join(folder.as_os_str().as_bytes());
    for mut command in sandbox.both_engines(&[sandbox.path("p.pl").to_str().unwrap()]) {
        fs::create_dir(&folder).unwrap();
        command.current_dir(&folder).arg(name(bytes)).env("V", name(bytes)).env("TMPDIR", &folder);
        let output = command.output().unwrap();
        assert!(output.status.success() && output.stdout == printed, "{goal}: {output:?}");
        assert_eq!(names_in(&folder), files, "{goal}");
        fs::remove_dir_all(&folder).unwrap();
    }
}

#[test]
fn the_file_that_is_named_is_the_one_that_is_written() {
    for bytes in [&b"caf\xe9"[..], b"\xed\xb3\xa9\xc3", "\u{fffd}\u{10dce9}".as_bytes()] {
        let goal = "open(A, write, S), stream_property(S, file_name(F)), close(S), exists_file(F), \
                    directory_files('.', [_, _, A]), write(F)";
        assert_run(bytes, goal, &[b"@/", bytes].concat(), &[bytes]);
    }
}

#[test]
fn the_predicates_on_files_keep_the_bytes() {
    let goal = "make_directory(A), working_directory(Old, A), absolute_file_name(x, X), working_directory(_, Old), \
                tell(X), told, file_name_extension(A, txt, New), rename_file(X, New), size_file(New, 0), \
                delete_directory(A), tmp_file(A, T), tell(T), told, delete_file(T), format('~a ~a', [Old, X])";
    assert_run(b"a\x80", goal, b"@/ @/a\x80/x", &[b"a\x80.txt"]);
}

#[test]
fn the_environment_and_the_shell_keep_the_bytes() {
    let goal = "getenv('V', A), setenv('W', A), format(atom(C), 'printf $V$W; touch ~a', [A]), shell(C)";
    assert_run(b"\xe9", goal, b"\xe9\xe9", &[b"\xe9"]);
}

#[test]
fn such_a_file_can_be_consulted_and_its_quoted_name_reads_back() {
    let goal = "tell(A), portray_clause((:- include(part))), told, tell('part.pl'), portray_clause(named(A)), told, \
                consult(A), G = named(B), call(G), B == A, writeq(A)";
    assert_run(b"f\xe9.pl", goal, b"'f\\4156351\\.pl'", &[b"f\xe9.pl", b"part.pl"]);
}

#[test]
fn the_characters_that_stand_for_bytes_are_ordinary_in_other_runs() {
    let sandbox = Sandbox::with_file("p.pl", "main :- put_char('\\x10DCE9\\').\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(&mut command).assert_status(0).assert_stdout("\u{10dce9}");
    }
}

#[test]
fn the_command_keeps_the_bytes_of_its_own_files() {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("").join(name(b"d\xff"));
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join(name(b"p\xe9.pl")), ":- include(q).\n").unwrap();
    fs::write(folder.join("q.pl"), "main :- write(ran).\n").unwrap();
    let tllp = |words: &[u8]| {
        let words: Vec<OsString> = words.split(|byte| *byte == b' ').map(|word| name(word).into()).collect();
        Outcome::of(
            sandbox.command(TLLP).args(words).current_dir(&folder).env("TMPDIR", &folder).write_stdin("[q]. main."),
        )
    };
    tllp(b"run p\xe9.pl --timeline t\xe9.html").assert_status(0).assert_stdout("ran");
    tllp(b"repl").assert_status(0).assert_stdout("true.\nran\ntrue.\n");
    for build in [&b"build p\xe9.pl"[..], b"build p\xe9.pl -o o\xe9", b"build p\xe9.pl --lib"] {
        tllp(build).assert_status(0);
    }
    tllp(b"run p\xe9.pl -g \xe9").assert_status(2).assert_complains_of("UTF-8");
    let expected: [&[u8]; 7] = [b"libp\xe9.a", b"o\xe9", b"p\xe9", b"p\xe9.h", b"p\xe9.pl", b"q.pl", b"t\xe9.html"];
    assert_eq!(names_in(&folder), expected);
    Outcome::of(&mut sandbox.command(folder.join(name(b"o\xe9")))).assert_status(0).assert_stdout("ran");
}
