//! `tllp build --python`, through Python itself. Most of the checks are in `tests/python`.

use crate::support::{Outcome, Sandbox, has_tool, project_root};

fn python(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    let mut python = sandbox.command("python3");
    python.env("PYTHONPATH", project_root().join("tests/python")).env("PYTHONDONTWRITEBYTECODE", "1");
    Outcome::of(python.env_remove("PYTHONUNBUFFERED").args(arguments))
}

fn with_subjects() -> Sandbox {
    let sandbox = Sandbox::with_file("strings.pl", "");
    let subject = project_root().join("tests/python/subject.tllp");
    sandbox.tllp(&["build", "--python", subject.to_str().unwrap()]).assert_status(0);
    sandbox.tllp(&["build", "--python", "--strip", "--dialect", "swi", "strings.pl"]).assert_status(0);
    sandbox
}

#[test]
fn python_imports_and_runs_a_package() {
    if has_tool("python3") {
        let tests = ["test_values", "test_queries", "test_functions", "test_stopping"];
        // In this mode Python notices an object that is freed without its lock.
        python(&with_subjects(), &[&["-X", "dev", "-W", "error", "-m", "unittest"], &tests[..]].concat())
            .assert_status(0);
    }
}

#[test]
fn a_package_and_its_users_pass_a_strict_type_check() {
    if has_tool("mypy") {
        let sandbox = with_subjects();
        let mut mypy = sandbox.command("mypy");
        mypy.args(["--strict", "--python-version=3.10", "subject"]).arg(project_root().join("tests/python"));
        Outcome::of(&mut mypy).assert_status(0);
    }
}

#[test]
fn the_manual_is_true() {
    if has_tool("python3") {
        crate::documents::replay("docs/python.md");
    }
}

#[test]
fn a_package_gets_a_name_that_can_be_imported() {
    let sandbox = Sandbox::with_file("2-way rules.pl", "p(1).");
    sandbox.tllp(&["build", "--python", "2-way rules.pl"]).assert_status(0).assert_complains_of("`_2_way_rules`");
    for (name, better) in [("out/my-rules", "out/my_rules"), ("class", "class_"), ("types", "types_")] {
        let refused = sandbox.tllp(&["build", "--python", "2-way rules.pl", "-o", name]);
        refused.assert_status(2).assert_complains_of(&format!("-o {better}`"));
    }
    sandbox.tllp(&["build", "--python", "2-way rules.pl", "-o", "outer/inner"]).assert_status(0);
    if has_tool("python3") {
        let script = "import _2_way_rules as a, outer.inner as b; print(a.once('p(X)'), b.once('p(2)'))";
        python(&sandbox, &["-c", script]).assert_stdout("{'X': 1} None\n");
    }
}

#[test]
fn a_package_replaces_only_an_earlier_one() {
    let sandbox = Sandbox::with_file("p.pl", "p(1).");
    for (own, name) in [("a/__init__.py", "a"), ("b/notes.txt", "b"), ("c.py", "c"), ("d", "d")] {
        sandbox.write(own, "mine");
        sandbox.tllp(&["build", "--python", "p.pl", "-o", name]).assert_status(1).assert_complains_of("did not write");
        assert_eq!(sandbox.read(own), b"mine");
    }
    let build = || {
        sandbox.tllp(&["build", "--python", "p.pl"]).assert_status(0);
        sandbox.read("p/_native.abi3.so")
    };
    assert!(build() == build(), "two builds differ");
}

#[test]
fn every_linker_makes_a_package() {
    let sandbox = Sandbox::with_file("p.pl", "p(1).");
    for linker in
        ["gold", "lld", "mold"].into_iter().filter(|name| has_tool(&format!("ld.{name}")) && has_tool("python3"))
    {
        sandbox.tllp(&["build", "--python", "p.pl", "--linker", &format!("cc -fuse-ld={linker}")]).assert_status(0);
        python(&sandbox, &["-c", "import p; print(p.once('p(X)'))"]).assert_stdout("{'X': 1}\n");
    }
}

#[test]
fn a_directive_that_goes_wrong_is_an_exception() {
    let sandbox = Sandbox::with_file("p.pl", "\n:- atom_length(_, _).");
    sandbox.tllp(&["build", "--python", "p.pl"]).assert_status(0);
    if has_tool("python3") {
        python(&sandbox, &["-c", "import p; p.once('true')"]).assert_complains_of("PrologError: p.pl:2: directive");
    }
}
