//! Files, directories and their names.

use crate::io::{file_error, file_name, reason, system_error};
use crate::text;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use tllp_frontend::os_text;
use tllp_machine::{Machine, Result, Word, builtins, det};

builtins! {
    "Files and directories"
    exists_file_1: det("exists_file(File)", |_, args| Ok(path(args[0])?.is_file()), "A regular file has this name."),
    exists_directory_1: det("exists_directory(Path)", |_, args| Ok(path(args[0])?.is_dir()),
        "A directory has this name."),
    file_exists_1: det("file_exists(Path)", |_, args| Ok(path(args[0])?.exists()), "A file of any kind has this name."),
    delete_file_1: det("delete_file(File)", |_, args| act(args[0], "delete", "file", fs::remove_file),
        "Deletes a file."),
    rename_file_2: det("rename_file(Old, New)", rename_file,
        "Gives a file another name, replacing any file that has it."),
    make_directory_1: det("make_directory(Path)", |_, args| act(args[0], "create", "directory", fs::create_dir),
        "Creates a directory."),
    delete_directory_1: det("delete_directory(Path)", |_, args| act(args[0], "delete", "directory", fs::remove_dir),
        "Deletes an empty directory."),
    directory_files_2: det("directory_files(Path, Names)", directory_files,
        "The names in a directory, sorted, with . and .. first."),
    size_file_2: det("size_file(File, Bytes:int)", size_file, "The size of a file."),
    absolute_file_name_2: det("absolute_file_name(Path, Absolute)", absolute_file_name,
        "A path from the root, without . or .. in it."),
    file_directory_name_2: det("file_directory_name(Path, Directory)", directory_name, "A path without its last part."),
    file_base_name_2: det("file_base_name(Path, Name)", base_name, "The last part of a path."),
    file_name_extension_3: det("file_name_extension(Base, Extension, Name)", name_extension,
        "Adds an extension, or splits one off."),
    working_directory_2: det("working_directory(Old, New)", working_directory,
        "Gives the working directory, then changes it."),
    tmp_file_2: det("tmp_file(Label, Path:atom)", tmp_file, "An unused name in the directory for temporary files."),
}

pub(super) fn path(term: Word) -> Result<PathBuf> {
    Ok(os_text::encode(&file_name(term)?).into())
}

fn act(term: Word, action: &str, kind: &str, operation: fn(PathBuf) -> std::io::Result<()>) -> Result<bool> {
    operation(path(term)?).map(|()| true).map_err(|error| file_error(&error, action, kind, term))
}

fn rename_file(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let (old, new) = (path(args[0])?, path(args[1])?);
    let culprit = if old.exists() { args[1] } else { args[0] };
    fs::rename(old, new).map(|()| true).map_err(|error| file_error(&error, "rename", "file", culprit))
}

fn directory_files(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let failed = |error| file_error(&error, "read", "directory", args[0]);
    let mut names = std::collections::BinaryHeap::new();
    for entry in fs::read_dir(path(args[0])?).map_err(failed)? {
        names.push(os_text::decode(entry.map_err(failed)?.file_name()));
    }
    let names = names.into_sorted_vec();
    let names = [".", ".."].into_iter().chain(names.iter().map(String::as_str));
    let atoms = names.map(|name| text::new_atom(m, name).map(Word::atom)).collect::<Result<Vec<Word>>>()?;
    let list = m.list(&atoms)?;
    Ok(m.unify(args[1], list))
}

fn size_file(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let about = fs::metadata(path(args[0])?).map_err(|error| file_error(&error, "access", "file", args[0]))?;
    let size = m.integer(about.len() as i64);
    Ok(m.unify(args[1], size))
}

fn current_directory() -> Result<PathBuf> {
    std::env::current_dir().map_err(|error| system_error(format!("no working directory: {}", reason(&error))))
}

fn absolute_file_name(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let given = path(args[0])?;
    let mut absolute = if given.is_absolute() { PathBuf::new() } else { current_directory()? };
    for component in given.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = absolute.pop(),
            other => absolute.push(other),
        }
    }
    text::unify_text(m, args[1], &os_text::decode(absolute))
}

fn directory_name(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let path = text::of_any(args[0])?;
    let directory = path.trim_end_matches('/').rsplit_once('/').map_or("", |(front, _)| front.trim_end_matches('/'));
    let top = if path.starts_with('/') { "/" } else { "." };
    text::unify_text(m, args[1], if directory.is_empty() { top } else { directory })
}

fn base_name(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let path = text::of_any(args[0])?;
    let root = if path.is_empty() { "" } else { "/" };
    text::unify_text(m, args[1], path.rsplit('/').find(|part| !part.is_empty()).unwrap_or(root))
}

fn split_extension(name: &str) -> (&str, &str) {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).unwrap_or((name, ""))
}

fn name_extension(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if !args[2].is_var() && (args[0].is_var() || args[1].is_var()) {
        let name = text::of_any(args[2])?;
        let (base, extension) = split_extension(&name);
        let same_extension =
            text::unify_text(m, args[1], extension)? || text::unify_text(m, args[1], &format!(".{extension}"))?;
        return Ok(same_extension && text::unify_text(m, args[0], base)?);
    }
    let (base, extension) = (text::of_any(args[0])?, text::of_any(args[1])?);
    match extension.strip_prefix('.').unwrap_or(&extension) {
        extension if extension.is_empty() || split_extension(&base).1 == extension => {
            text::unify_text(m, args[2], &base)
        }
        extension => text::unify_text(m, args[2], &format!("{base}.{extension}")),
    }
}

fn working_directory(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if !text::unify_text(m, args[0], &os_text::decode(current_directory()?.join("")))? {
        return Ok(false);
    }
    let new = args[1].deref();
    Ok(file_name(new)?.is_empty() || act(new, "enter", "directory", std::env::set_current_dir)?)
}

fn tmp_file(m: &mut Machine, args: &[Word]) -> Result<bool> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let label = text::of_any(args[0])?;
    loop {
        let name = format!("tllp_{label}_{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = std::env::temp_dir().join(os_text::encode(&name));
        if !Path::is_symlink(&path) && !path.exists() {
            return text::unify_atom(m, args[1], &os_text::decode(path));
        }
    }
}
