//! Packs and indexes the library's text, and tells the build script of `tllp` where this crate's source is.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=library");
    println!("cargo::metadata=source={}", env::var("CARGO_MANIFEST_DIR")?);
    let (out, mut reference) = (PathBuf::from(env::var("OUT_DIR")?), BTreeSet::new());
    pack_folder(Path::new("library"), &out, &mut reference)?;
    Ok(fs::write(out.join("reference.rs"), format!("&[{}]", String::from_iter(reference)))?)
}

/// Also adds each file's row of the reference.
fn pack_folder(folder: &Path, out: &Path, reference: &mut BTreeSet<String>) -> Result<(), Box<dyn Error>> {
    fs::create_dir_all(out)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, target) = (entry.path(), out.join(entry.file_name()));
        if path.is_dir() {
            pack_folder(&path, &target, reference)?;
            continue;
        }
        let text = fs::read_to_string(&path)?;
        reference.insert(reference_row(path.strip_prefix("library")?, &text));
        let names = names(&text).map_err(|line| format!("{}: write the head as name(...): {line}", path.display()))?;
        fs::write(target.with_added_extension("names"), String::from_iter(names.into_iter().flat_map(|n| [n, "\n"])))?;
        fs::write(target, miniz_oxide::deflate::compress_to_vec(stripped(&text).as_bytes(), 9))?;
    }
    Ok(())
}

/// In Rust's syntax: the file's name, its first line and its `%!` lines.
fn reference_row(name: &Path, text: &str) -> String {
    let entries = Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix("%! ")));
    format!("({name:?}, {:?}, &{entries:?}),\n", text.lines().next().unwrap_or_default())
}

/// Executables carry the text, so it loses its comment lines and indentation. Line numbers stay, for its checks.
fn stripped(text: &str) -> String {
    let code = text.lines().map(str::trim_start).map(|line| if line.starts_with('%') { "" } else { line });
    code.flat_map(|line| [line, "\n"]).collect()
}

/// The names that the text defines or declares. Only a clause or a directive starts in the first column, and a clause
/// starts with its name. `Library::problems` holds the result to what the reader finds.
fn names(text: &str) -> Result<BTreeSet<&str>, &str> {
    let (mut names, mut is_directive) = (BTreeSet::new(), false);
    for line in text.lines().filter(|line| !line.is_empty() && !line.trim_start().starts_with('%')) {
        let is_first = !line.starts_with(' ');
        is_directive = if is_first { line.starts_with(":-") } else { is_directive };
        if is_directive {
            let mut rest = line.trim_start_matches(":-");
            while !rest.is_empty() {
                let (name, after) = leading_name(rest).unwrap_or(("", &rest[rest.ceil_char_boundary(1)..]));
                names.extend(after.starts_with(['(', '/']).then_some(name).filter(|name| !name.is_empty()));
                rest = after;
            }
        } else if is_first {
            names.insert(leading_name(line.trim_start_matches('(')).ok_or(line)?.0);
        }
    }
    Ok(names)
}

/// The atom that the text starts with, and what follows it.
fn leading_name(text: &str) -> Option<(&str, &str)> {
    let run = |is_part: fn(char) -> bool| text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    match text.chars().next()? {
        '\'' => text[1..].split_once('\''),
        'a'..='z' => Some(run(|c| c.is_ascii_alphanumeric() || c == '_')),
        _ => Some(run(|c| "+-*/\\^<>=~:.?@#&$".contains(c))).filter(|(name, _)| !name.is_empty()),
    }
}
