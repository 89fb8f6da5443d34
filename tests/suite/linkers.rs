//! Linking with each of the usual linkers, what the results need of the system, and the advice after a failure.

use std::collections::BTreeSet;

use crate::support::{Outcome, Sandbox, TLLP, has_tool};

const SMALL: &str = "main :- write(1), nl.";
const WHOLE: &str = "main :- atom_to_term('X is truncate(asinh(2)), shell(true), write(X), nl', G, _), call(G).";
const HOST: &str = "\
#include \"p.h\"
int main(void) {
    p_engine *engine;
    tllp_query query;
    return p_engine_new(0, &engine) || p_query_open(engine, \"main\", &query) || p_query_next(engine, query);
}
";

fn printed(sandbox: &Sandbox, words: &[&str]) -> String {
    Outcome::of(sandbox.command(words[0]).args(&words[1..]).env("LC_ALL", "C")).assert_status(0).stdout.clone()
}

/// The newest version of glibc that the executable names, and its shared libraries beside the C library's own.
fn needs(sandbox: &Sandbox, name: &str) -> (Option<u32>, BTreeSet<String>) {
    let text = printed(sandbox, &["objdump", "-p", name]);
    let versions =
        text.split_whitespace().filter_map(|word| word.strip_prefix("GLIBC_2.")?.split('.').next()?.parse().ok());
    let libraries = text.lines().filter_map(|line| Some(line.trim().strip_prefix("NEEDED")?.trim().to_owned()));
    let is_own = |library: &String| {
        ["libc.", "libm.", "libdl.", "libpthread.", "ld-"].iter().any(|own| library.starts_with(own))
    };
    (versions.max(), libraries.filter(|library| !is_own(library)).collect())
}

#[test]
fn every_linker_makes_programs_that_need_no_more_than_c_does() {
    for linker in ["bfd", "gold", "lld", "mold"].into_iter().filter(|linker| has_tool(&format!("ld.{linker}"))) {
        let (sandbox, choice) = (Sandbox::with_file("host.c", HOST), format!("-fuse-ld={linker}"));
        sandbox.write("plain.c", "int main(void) { return 0; }\n");
        printed(&sandbox, &["cc", &choice, "plain.c", "-o", "plain"]);
        let (newest, libraries) = needs(&sandbox, "plain");
        let check = |name: &str| {
            sandbox.execute(name).assert_status(0).assert_stdout("1\n");
            // An archive from outside the build may unwind. Before 2.34, a C program names only what it calls.
            if option_env!("TLLP_OUTSIDE_ARCHIVE").is_none() && newest >= Some(34) {
                let own = needs(&sandbox, name);
                assert!(own.0 <= newest && own.1.is_subset(&libraries), "{linker}: {name} needs {own:?}");
            }
        };
        let build = |program: &str, options: &[&str]| {
            sandbox.write("p.pl", program);
            let outcome = sandbox.tllp(&[&["build", "p.pl", "--linker", &format!("cc {choice}")], options].concat());
            assert_eq!(outcome.assert_status(0).stderr, "");
        };
        for (program, options) in [(SMALL, &[][..]), (WHOLE, &[]), (SMALL, &["--static"]), (WHOLE, &["--strip"])] {
            build(program, options);
            check("p");
            let has_symbols = printed(&sandbox, &["objdump", "-t", "p"]).contains("'/0");
            assert_eq!(has_symbols, !options.contains(&"--strip"), "{linker} {options:?}");
        }
        for options in [&["--lib"][..], &["--lib", "--strip"]] {
            build(WHOLE, options);
            printed(&sandbox, &["cc", &choice, "host.c", "libp.a", "-lm", "-lpthread", "-ldl", "-o", "host"]);
            check("host");
        }
        // These would take their versions from a glibc that is newer than the one here.
        assert!(
            !printed(&sandbox, &["nm", "-u", "libp.a"]).contains("pidfd_")
                || option_env!("TLLP_OUTSIDE_ARCHIVE").is_some()
        );
    }
}

#[test]
fn the_advice_fits_the_cause() {
    let sandbox = Sandbox::with_file("p.pl", SMALL);
    sandbox.write("full", "echo 'ld: final link failed: No space left on device' >&2; exit 1");
    sandbox.write("bare", "case $1 in -print-prog-name=*) echo /absent/objcopy ;; *) cc \"$@\" ;; esac");
    for (linker, options, advice) in [
        ("no-such-cc", &[][..], "Install a C compiler"),
        ("cc -fuse-ld=absent", &["--lib"], "Install the linker"),
        ("cc -Wl,--absent", &["--lib"], "Check the options"),
        ("cc --sysroot=/absent -nostartfiles -labsent", &[], "libc6-dev"),
        ("cc -labsent", &["--static"], "libc.a"),
        ("sh full", &[], "TMPDIR"),
        ("sh bare", &["--lib"], "binutils"),
        ("false", &[], "Name another"),
    ] {
        let outcome = Outcome::of(sandbox.command(TLLP).args(["build", "p.pl", "--linker", linker]).args(options));
        outcome.assert_status(1).assert_complains_of(advice);
        assert_eq!(outcome.stderr.contains("Install a C compiler"), linker == "no-such-cc", "{outcome:#?}");
    }
}
