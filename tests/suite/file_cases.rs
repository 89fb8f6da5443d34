//! Every source file under `tests/cases` and `examples` with a `.out` file beside it must print that, in every mode.
//!
//! The comment lines that open a source file may say more:
//!
//! | Line | Meaning |
//! |---|---|
//! | `% status: N` | The exit status, if it is not 0 |
//! | `% env: NAME=VALUE` | An environment variable for the run |
//! | `% stdin: TEXT` | One line of standard input |
//! | `% no-gc-stress` | The program does too much to collect garbage at every opportunity |
//! | `% compiled-only: WHY` | Consulting the file has another effect, so `consulting` leaves it out |

use std::path::Path;
use std::{env, fs};

use crate::support::{Case, Mode, check_all, files_under, project_root};

const SOURCE_EXTENSIONS: [&str; 7] = ["tllp", "llp", "pl", "pro", "prolog", "tokio", "tao"];

#[test]
fn print_their_expected_output() {
    check_all(&all_cases(), Case::check);
}

/// Those that `CASE` chooses.
pub fn all_cases() -> Vec<Case> {
    let filter = env::var("CASE").unwrap_or_default();
    ["tests/cases", "examples"]
        .iter()
        .flat_map(|folder| files_under(&project_root().join(folder)))
        .filter(|path| path.extension().is_some_and(|extension| extension == "out"))
        .filter(|path| path.strip_prefix(project_root()).unwrap().to_string_lossy().contains(&filter))
        .flat_map(|expected| cases_for(&expected))
        .collect()
}

fn cases_for(expected: &Path) -> Vec<Case> {
    let stdout = fs::read_to_string(expected).unwrap();
    let sources = SOURCE_EXTENSIONS.iter().map(|extension| expected.with_extension(extension));
    let cases: Vec<_> = sources.filter(|source| source.exists()).map(|source| read_case(&source, &stdout)).collect();
    assert!(!cases.is_empty(), "{} has no source file", expected.display());
    cases
}

/// Without their comment signs.
pub fn opening_comments(source: &Path) -> Vec<String> {
    let bytes = fs::read(source).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    text.lines().map_while(|line| Some(line.strip_prefix(['%', ';'])?.trim_start().to_owned())).collect()
}

fn read_case(source: &Path, stdout: &str) -> Case {
    let mut case = Case::new(source, stdout.into());
    for line in opening_comments(source) {
        match line.split_once(": ") {
            Some(("status", status)) => case.status = status.parse().expect("a status is a number"),
            Some(("stdin", text)) => case.stdin += &format!("{text}\n"),
            Some(("env", setting)) => {
                let (name, value) = setting.split_once('=').expect("a setting is NAME=VALUE");
                case.env.push((name.into(), value.into()));
            }
            _ if line.starts_with("no-gc-stress") => case.modes = Mode::UNSTRESSED,
            _ => {}
        }
    }
    case
}
