//! Listings and messages, compared with the `.snap` file beside each program under `tests/snapshots`.
//!
//! After an intended change, run `INSTA_UPDATE=always cargo test --test suite snapshots` and read the diff.

use std::fs;

use crate::support::{Outcome, Sandbox, files_under, project_root};

fn compare_folder(name: &str, args: &[&str], render: fn(Outcome) -> String) {
    let folder = project_root().join("tests/snapshots").join(name);
    let mut sources = files_under(&folder);
    sources.retain(|path| path.extension().is_some_and(|extension| extension != "snap"));
    assert!(!sources.is_empty());
    for source in sources {
        // A copy in the working folder keeps this machine's paths out of the text.
        let file = source.file_name().unwrap().to_str().unwrap();
        let outcome = Sandbox::with_file(file, fs::read(&source).unwrap()).tllp(&[args, &[file]].concat());
        insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(source.file_stem().unwrap().to_str().unwrap(), render(outcome));
        });
    }
}

#[test]
fn wam_listings() {
    compare_folder("wam", &["build", "--emit", "wam"], |outcome| outcome.assert_status(0).stdout.clone());
}

#[test]
fn type_listings() {
    compare_folder("types", &["build", "--emit", "types"], |outcome| outcome.assert_status(0).stdout.clone());
}

#[test]
fn llp_translations() {
    compare_folder("llp", &["build", "--emit", "llp"], |outcome| outcome.stdout + &outcome.stderr);
}

#[test]
fn check_messages() {
    compare_folder("check", &["check"], |outcome| {
        let status = outcome.assert_stdout("").status.expect("the command was killed");
        format!("status {status}\n\n{}", outcome.stderr)
    });
}
