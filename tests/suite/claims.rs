//! `TLLP_CHECK_TYPES=1` lets true claims of the analysis pass, and catches false ones, in both engines.

use crate::support::{Case, Mode, Outcome, Sandbox, TLLP, check_all, load, project_root};
use std::fs;
use tllp_codegen::{Form, Options, Product, Target};
use tllp_frontend::core::{Language, Program};
use tllp_runtime::library;
use tllp_wamir::ir::{self, Function, Instr, Kinds, Module, Operand, Part, Proc, Summary, Ty};
use tllp_wamir::{Analysed, Level};

const FALSE_CLAIM: i32 = 70;

/// Each predicate is recursive, so that none is put in line.
const PROGRAM: &str = "
main :-
    Owner = [z|Rest], List = [a, f(g(1, _))|Rest], fill(1, Rest),
    len(List, Length), pick(List, Item), hold(Own, f(g(Own)), 1), Length-Item \\== Own-Owner.
fill(0, []) :- !.
fill(N, [N|Rest]) :- M is N - 1, fill(M, Rest).
len([], 0).
len([_|Rest], N) :- len(Rest, M), N is M + 1.
pick([Item|_], Item).
pick([_|Rest], Item) :- pick(Rest, Item).
hold(_, _, 0) :- !.
hold(A, B, N) :- M is N - 1, hold(A, B, M).
";

/// A predicate, a change to what is claimed of it, and the report.
type Falsehood = (&'static str, fn(&mut Proc), &'static str);

const FALSEHOODS: &[Falsehood] = &[
    ("len", |proc| proc.signature.types[0] = Ty::of(Kinds::LIST), "argument 1 is list cell on entry"),
    ("len", |proc| proc.signature.types[0] = Ty::GROUND, "argument 1 is ground on entry"),
    ("len", |proc| proc.signature.types[0] = Ty::direct(Kinds::NONVAR), "argument 1 is direct on entry"),
    ("len", |proc| proc.signature.modes[0] = ir::Mode::Free, "argument 1 is unbound on entry"),
    ("hold", |proc| proc.signature.modes[0] = ir::Mode::Free, "argument 1 is in no other argument on entry"),
    ("len", |proc| summary(proc).args[0] = Ty::GROUND, "argument 1 is ground on success"),
    ("len", |proc| summary(proc).args[1] = Ty::of(Kinds::FLOAT), "argument 2 is float on success"),
    ("pick", |proc| summary(proc).deterministic = true, "it is deterministic"),
    ("len", claim_to_return_atoms, "is atom in `proceed"),
];

fn summary(proc: &mut Proc) -> &mut Summary {
    proc.signature.summary.as_mut().unwrap()
}

fn claim_to_return_atoms(proc: &mut Proc) {
    let instrs = proc.blocks.iter_mut().flat_map(|block| &mut block.instrs);
    for instr in instrs.filter(|instr| matches!(instr, Instr::Proceed { .. })) {
        instr.visit_mut(|part| {
            if let Part::Use(Operand::Reg(_, kinds)) = part {
                *kinds = Kinds::ATOM;
            }
        });
    }
}

/// The program, which sends its errors to the file `report`, and its checked code.
fn compile(sandbox: &Sandbox, &(name, falsify, _): &Falsehood) -> (Program, Module) {
    let report = sandbox.path("report");
    let redirect = format!(":- open('{}', write, Stream), set_stream(Stream, alias(user_error)).", report.display());
    sandbox.write("claims.pl", redirect + PROGRAM);
    let program = load(&sandbox.path("claims.pl"), Language::Prolog);
    let mut analysed = Analysed::program(library::source(&program), Level::Optimised);
    analysed.0.procs.iter_mut().filter(|proc| proc.pred.name.name() == name).for_each(falsify);
    analysed.add_checks(library::source(&program));
    (program, analysed.finish())
}

fn judge(sandbox: &Sandbox, status: Option<i32>, (name, _, claim): &Falsehood) -> Result<(), String> {
    let report = String::from_utf8(sandbox.read("report")).unwrap();
    let is_named = report.starts_with(&format!("error: the analysis made a false claim of {name}/"));
    let is_caught = status == Some(FALSE_CLAIM) && is_named && report.contains(claim);
    if is_caught { Ok(()) } else { Err(format!("{name}: {claim}: ended with {status:?} and {report:?}")) }
}

#[test]
fn false_claims_are_caught_on_the_emulator() {
    check_all(FALSEHOODS, |falsehood| {
        let sandbox = Sandbox::new();
        let (program, module) = compile(&sandbox, falsehood);
        judge(&sandbox, Some(tllp_runtime::emulate(program, &module, Vec::new())), falsehood)
    });
}

#[test]
fn false_claims_are_caught_in_native_code() {
    let target = Target::new(None, false).unwrap();
    check_all(FALSEHOODS, |falsehood| {
        let sandbox = Sandbox::new();
        let (program, module) = compile(&sandbox, falsehood);
        let options = Options {
            target: &target,
            form: Form::Object,
            product: Product::Executable,
            optimise: true,
            progress: &|_, _| {},
        };
        let linking = tllp_wamir::linking(tllp_runtime::library::source(&program), &module, false);
        sandbox.write("false.o", tllp_codegen::generate(&module, &linking, &options).unwrap());
        // The command links it, in place of the object file that it has made itself.
        sandbox.write("link.sh", "cp false.o \"$1\" && exec cc \"$@\"");
        let build = ["build", "claims.pl", "--linker", "sh link.sh"];
        Outcome::of(sandbox.command(TLLP).args(build).env("TLLP_CHECK_TYPES", "1")).assert_status(0);
        judge(&sandbox, sandbox.execute("claims").status, falsehood)
    });
}

#[test]
fn true_claims_pass_in_native_code() {
    let sources = ["tests/cases/tllp/control.tllp", "tests/cases/tokio/intervals.tokio"];
    check_all(&sources.map(|source| project_root().join(source)), |source| {
        let expected = fs::read_to_string(source.with_extension("out")).unwrap();
        Case { modes: &[Mode::NativeChecked], ..Case::new(source, expected) }.check()
    });
}

#[test]
fn every_function_gives_what_its_row_says() {
    const OPERANDS: [&str; 6] =
        ["3", "(-1152921504606846976)", "1152921504606846975", "100000000000000000000", "0.5", "(-2.0)"];
    // The result's kinds are claimed where it is passed to `keep/1`.
    let mut program = String::from(":- dynamic(keep/1).\n");
    for function in Function::all() {
        let mut calls = vec![Vec::new()];
        for _ in 0..function.arity() {
            calls = calls.iter().flat_map(|front| OPERANDS.map(|operand| [front, &[operand][..]].concat())).collect();
        }
        let name = format!("'{}'", function.name().replace('\\', "\\\\"));
        for operands in calls {
            let call =
                if operands.is_empty() { format!("({name})") } else { format!("{name}({})", operands.join(", ")) };
            program += &format!(":- catch((X is {call}, keep(X)), error(_, _), true) -> true ; true.\n");
        }
    }
    let sandbox = Sandbox::with_file("functions.pl", program + "main :- write(done).\n");
    let case = Case::new(&sandbox.path("functions.pl"), "done".into());
    assert_eq!(Case { modes: &[Mode::EmulatedChecked], ..case }.check(), Ok(()));
}

#[test]
fn checks_come_only_with_the_variable_and_change_no_inference() {
    let sandbox = Sandbox::with_file("claims.pl", PROGRAM);
    let emit = |stage: &str, setting: &str| {
        let args = ["build", "claims.pl", "--emit", stage];
        Outcome::of(sandbox.command(TLLP).args(args).env("TLLP_CHECK_TYPES", setting)).assert_status(0).stdout.clone()
    };
    assert!(emit("wam", "1").contains("false claim") && !emit("wam", "0").contains("false claim"));
    assert!(emit("types", "1").starts_with(&emit("types", "0")));
}
