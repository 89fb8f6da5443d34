//! Each float function gives the very bits that the C library does, on every path that evaluates it.

use std::fmt::Write;

use tllp_abi::{Function, Yields};

use crate::support::{Outcome, Sandbox};

/// Each function in Prolog and in C. Where the standard leaves a result undefined that C does not, C says `NAN`.
const FUNCTIONS: &[(&str, &str)] = &[
    ("sqrt(X)", "sqrt(x)"),
    ("exp(X)", "exp(x)"),
    ("log(X)", "log(x)"),
    ("log2(X)", "log2(x)"),
    ("log10(X)", "log10(x)"),
    ("sin(X)", "sin(x)"),
    ("cos(X)", "cos(x)"),
    ("tan(X)", "tan(x)"),
    ("cot(X)", "1 / tan(x)"),
    ("asin(X)", "asin(x)"),
    ("acos(X)", "acos(x)"),
    ("atan(X)", "atan(x)"),
    ("acot(X)", "atan(1 / x)"),
    ("sinh(X)", "sinh(x)"),
    ("cosh(X)", "cosh(x)"),
    ("tanh(X)", "tanh(x)"),
    ("asinh(X)", "asinh(x)"),
    ("acosh(X)", "acosh(x)"),
    ("atanh(X)", "atanh(x)"),
    ("erf(X)", "erf(x)"),
    ("erfc(X)", "erfc(x)"),
    ("lgamma(X)", "lgamma(x)"),
    ("float(X)", "x"),
    ("float_integer_part(X)", "trunc(x)"),
    ("float_fractional_part(X)", "x - trunc(x)"),
    ("float(integer(X))", "round(x) + 0.0"),
    ("float(truncate(X))", "trunc(x) + 0.0"),
    ("float(floor(X))", "floor(x) + 0.0"),
    ("float(ceiling(X))", "ceil(x) + 0.0"),
    ("log(Y, X)", "x > 0 && y > 0 ? log(x) / log(y) : NAN"),
    ("/(X, float(Y))", "x / y"),
    ("**(X, float(Y))", "pow(x, y)"),
    ("^(float(X), Y)", "pow(x, y)"),
    ("atan2(X, Y)", "x == 0 && y == 0 ? NAN : atan2(x, y)"),
    ("atan(X, Y)", "x == 0 && y == 0 ? NAN : atan2(x, y)"),
    ("copysign(X, Y)", "copysign(x, y)"),
    ("nexttoward(X, Y)", "nextafter(x, y)"),
];

/// The ends of the domains and of the floats, and integers of each size.
const EDGES: &str = "0.0 5.0e-324 1.0e-300 1.0e-9 0.5 0.999999999999999 1.0 1.000000000000001 1.5707963267948966 2.5 \
    709.9 710.4 745.0 1.0e22 1.0e155 1.0e308 1 3 1000 9007199254740993 1152921504606846977 \
    340282366920938500000000000000000000001";
const SECOND_OPERANDS: [&str; 6] = ["0.0", "0.5", "-3.0", "2", "10", "1.0e300"];

fn operands() -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(1);
    let spread = (0..40).map(|_| format!("{:.17e}", random.f64() * 10f64.powi(random.i32(-3..4))));
    let sizes = EDGES.split(' ').map(str::to_owned).chain([format!("1{:0>306}", "")]).chain(spread);
    sizes.flat_map(|size| [format!("-{size}"), size]).collect()
}

/// A line for each function and pair of operands, which is `error` for what is not finite.
fn results_of_c(sandbox: &Sandbox, operands: &[String]) -> String {
    let mut source = "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n".to_owned();
    let quoted = |texts: Vec<&str>| format!("{{ \"{}\", 0 }}", texts.join("\", \""));
    writeln!(source, "const char *xs[] = {};", quoted(operands.iter().map(String::as_str).collect())).unwrap();
    writeln!(source, "const char *ys[] = {};\nint main(void) {{", quoted(SECOND_OPERANDS.into())).unwrap();
    for (_, expression) in FUNCTIONS {
        source += &format!(
            r#"for (int i = 0; xs[i]; i++) for (int j = 0; ys[j]; j++) {{
                double x = strtod(xs[i], 0), y = strtod(ys[j], 0), result = {expression};
                isfinite(result) ? printf("%.17e\n", result) : puts("error");
            }}"#
        );
    }
    sandbox.write("reference.c", source + "}\n");
    Outcome::of(sandbox.command("cc").args(["reference.c", "-o", "reference", "-lm"])).assert_status(0);
    sandbox.execute("reference").stdout
}

#[test]
fn agree_with_the_c_library() {
    let operands = operands();
    let mut program = format!("x(X) :- member(X, [{}]).\n", operands.join(", "));
    writeln!(program, "y(Y) :- member(Y, [{}]).", SECOND_OPERANDS.join(", ")).unwrap();
    for (number, (expression, _)) in FUNCTIONS.iter().enumerate() {
        writeln!(program, "value(written, {number}, X, Y, Value) :- Value is {expression}.").unwrap();
        writeln!(program, "value(built, {number}, X, Y, Value) :- duplicate_term({expression}, E), Value is E.")
            .unwrap();
    }
    program += &format!(
        "main :- getenv('WAY', Way), between(0, {}, Number), x(X), y(Y),
            catch(( value(Way, Number, X, Y, Value), format('~17e~n', [Value]) ), error(evaluation_error(_), _), writeln(error)),
            fail ; true.\n",
        FUNCTIONS.len() - 1
    );
    let sandbox = Sandbox::with_file("p.pl", program);
    let expected = results_of_c(&sandbox, &operands);
    let pairs = || operands.iter().flat_map(|x| SECOND_OPERANDS.map(|y| (x, y)));
    for mut command in sandbox.both_engines(&["p.pl"]) {
        for way in ["written", "built"] {
            let found = Outcome::of(command.env("WAY", way)).stdout;
            assert_eq!(found.lines().count(), FUNCTIONS.len() * pairs().count());
            let calls = FUNCTIONS.iter().flat_map(|(name, _)| pairs().map(move |pair| (name, pair)));
            let results = calls.zip(found.lines().zip(expected.lines()));
            let wrong: Vec<_> = results.filter(|(_, (found, expected))| found != expected).take(10).collect();
            assert!(wrong.is_empty(), "{way}: {wrong:?}");
        }
    }
}

/// The ratios lie just beside the midpoints between 0 and the three least floats, or on them.
#[test]
fn a_ratio_of_big_integers_is_rounded_once() {
    let program = "main :- forall(( member(N, [1, 3, 5]), member(D, [-1, 0, 1]) ),
        ( X is (N * 2^100 + D) / 2^1175, Units is integer(X / 5.0e-324), write(Units) )).\n";
    Sandbox::with_file("p.pl", program).tllp(&["run", "p.pl"]).assert_stdout("001122223");
}

#[test]
fn none_is_left_out() {
    for function in Function::all().filter(|function| function.yields() == Yields::AlwaysFloat && function.arity() > 0)
    {
        let start = format!("{}(", function.name());
        assert!(FUNCTIONS.iter().any(|(expression, _)| expression.starts_with(&start)), "{start} is not compared");
    }
}
