//! The example that reads its input from a file. The tutorial shows a good run.

use crate::support::{Outcome, Sandbox, project_root};

#[test]
fn bad_input_is_reported_with_its_line() {
    let sandbox = Sandbox::new();
    let source = project_root().join("examples/job_shop.tllp");
    let faults = [
        ("job(a, 0, [saw-1)].", "expected machines(Kind, Count) or job("),
        ("job(a, 0, saw).", "expected machines(Kind, Count) or job("),
        ("job(Name, 0, []).", "expected machines(Kind, Count) or job("),
        ("machines(drill, 0).", "0 is not a count of at least 1"),
        ("job(a, -1, []).", "-1 is not a whole number of seconds"),
        ("job(a, 0, [saw-1.5]).", "1.5 is not a whole number of seconds"),
        ("job(a, 0, [drill-1]).", "the shop has no drill"),
    ];
    for mut command in sandbox.both_engines(&[source.to_str().unwrap()]) {
        Outcome::of(&mut command).assert_status(1).assert_complains_of("usage: job_shop FILE");
        command.arg("shop.txt");
        Outcome::of(&mut command).assert_status(1).assert_complains_of("cannot open shop.txt");
        for (line, complaint) in faults {
            sandbox.write("shop.txt", format!("machines(saw, 1).\n{line}\n"));
            let outcome = Outcome::of(&mut command);
            outcome.assert_status(1).assert_stdout("").assert_complains_of(&format!("shop.txt:2: {complaint}"));
        }
        std::fs::remove_file(sandbox.path("shop.txt")).unwrap();
    }
}
