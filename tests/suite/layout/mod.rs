//! The arrows between the workspace's crates, and between the modules of each, go one way.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{Sandbox, project_root};
use imports::{Crate, ModulePath};

/// Each crate, and the others that it may depend on.
const ARROWS: &[(&str, &[&str])] = &[
    ("syntax", &[]),
    ("abi", &["syntax"]),
    ("frontend", &["syntax"]),
    ("wamir", &["syntax", "abi", "frontend"]),
    ("codegen", &["syntax", "abi", "wamir"]),
    ("machine", &["syntax", "abi"]),
    ("builtins", &["syntax", "abi", "machine", "frontend"]),
    ("dynamic", &["syntax", "abi", "machine", "builtins", "frontend", "wamir"]),
    ("runtime", &["syntax", "abi", "machine", "builtins", "dynamic", "frontend", "wamir"]),
    ("tllp", &["syntax", "abi", "machine", "builtins", "dynamic", "runtime", "frontend", "wamir", "codegen"]),
];

struct Member {
    /// Without the prefix `tllp-`.
    name: String,
    dependencies: Vec<String>,
    root_file: PathBuf,
}

fn members() -> Vec<Member> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(project_root());
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).expect("cargo describes the crates");
    let items = |list: &Value| list.as_array().unwrap().clone();
    let short_name = |of: &Value| Some(of["name"].as_str()?.strip_prefix("tllp-")?.to_owned());
    let member = |package: &Value| {
        let is_product =
            |target: &&Value| !matches!(target["kind"][0].as_str(), Some("test" | "bench" | "custom-build"));
        let (dependencies, targets) = (items(&package["dependencies"]), items(&package["targets"]));
        Member {
            name: short_name(package).unwrap_or("tllp".into()),
            dependencies: dependencies.iter().filter(|on| on["kind"].is_null()).filter_map(short_name).collect(),
            root_file: targets.iter().find(is_product).unwrap()["src_path"].as_str().unwrap().into(),
        }
    };
    let all = items(&metadata["packages"]);
    all.iter().map(member).collect()
}

#[test]
fn crates_depend_on_each_other_as_designed() {
    for Member { name, dependencies, .. } in members() {
        let (_, allowed) = ARROWS.iter().find(|(known, _)| *known == name).expect("each crate has a row in ARROWS");
        let stray: Vec<_> = dependencies.iter().filter(|on| !allowed.contains(&on.as_str())).collect();
        assert!(stray.is_empty(), "{name} must not depend on {stray:?}");
    }
}

#[test]
fn sibling_modules_import_each_other_one_way() {
    let found: Vec<String> = members().iter().flat_map(|member| cycles(&member.name, &member.root_file)).collect();
    assert!(found.is_empty(), "modules import each other in a circle\n\n{}\n", found.join("\n\n"));
}

#[test]
fn a_cycle_is_found_through_reexports_but_not_through_tests() {
    let sandbox = Sandbox::with_file("lib.rs", "mod a; mod b; mod c; pub use c::{inner::Thing as Item};");
    sandbox.write("a.rs", "use crate::{Item, b};");
    sandbox.write("b.rs", "#[cfg(test)] mod tests { use crate::a; }");
    sandbox.write("c/mod.rs", "pub mod inner;");
    sandbox.write("c/inner.rs", "fn f() { super::super::a::g::<u8>() }");
    let expected = "in demo: a -> c -> a\n  a uses crate::Item\n  c::inner uses super::super::a::g";
    assert_eq!(cycles("demo", &sandbox.path("lib.rs")), [expected]);
}

/// From a module to each sibling that it imports from, with one such import.
type Graph = BTreeMap<ModulePath, BTreeMap<ModulePath, String>>;

/// Describes enough cycles to show every module that is in one.
fn cycles(name: &str, root_file: &Path) -> Vec<String> {
    let mut graph = Graph::new();
    for import in Crate::read(root_file).imports() {
        let shared = import.user.iter().zip(&import.owner).take_while(|(left, right)| left == right).count();
        if let (Some(from), Some(to)) = (import.user.get(..=shared), import.owner.get(..=shared)) {
            let example = format!("{} uses {}", import.user.join("::"), import.written.join("::"));
            graph.entry(from.to_vec()).or_default().entry(to.to_vec()).or_insert(example);
        }
    }
    let (mut shown, mut found) = (BTreeSet::new(), Vec::new());
    for start in graph.keys() {
        if !shown.contains(start)
            && let Some(cycle) = shortest_cycle(&graph, start)
        {
            let modules: Vec<String> = cycle.iter().map(|module| module.join("::")).collect();
            let examples: Vec<&str> = cycle.windows(2).map(|step| graph[step[0]][step[1]].as_str()).collect();
            found.push(format!("in {name}: {}\n  {}", modules.join(" -> "), examples.join("\n  ")));
            shown.extend(cycle);
        }
    }
    found
}

/// It begins and ends with `start`.
fn shortest_cycle<'a>(graph: &'a Graph, start: &'a ModulePath) -> Option<Vec<&'a ModulePath>> {
    let (mut walks, mut seen) = (std::collections::VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(walk) = walks.pop_front() {
        for next in graph.get(walk[walk.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&walk[..], &[next]].concat();
            if next == start {
                return Some(longer);
            } else if seen.insert(next) {
                walks.push_back(longer);
            }
        }
    }
    None
}
