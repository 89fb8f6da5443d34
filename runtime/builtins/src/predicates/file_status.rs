//! What the library's predicates about files need of the system: times, permissions and links.

use super::files::path;
use crate::io::file_error;
use crate::text;
use rustix::fs::Access;
use std::fs::{self, File, FileTimes, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, symlink};
use std::time::{Duration, SystemTime};
use tllp_frontend::os_text;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Files and directories"
    file_time_3: det("$file_time(File, Kind, Stamp:float)", file_time, "Kind is modified, access or changed."),
    set_file_time_3: det("$set_file_time(File, Kind, Stamp)", set_file_time, "Kind is modified or access."),
    may_access_2: det("$may_access(File, Mode)", may_access, "access_file/2 for a file that exists."),
    file_identity_2: det("$file_identity(File, Identity:nonvar)", file_identity, "Fails if there is no such file."),
    file_mode_2: det("$file_mode(File, Bits:int)", file_mode, "The permissions."),
    set_file_mode_2: det("$set_file_mode(File, Bits)", set_file_mode, "Sets them."),
    link_file_3: det("$link_file(Old, New, Kind)", link_file, "Kind is hard or symbolic."),
    read_link_2: det("$read_link(File, Link)", read_link, "Fails unless File is a symbolic link."),
    copy_file_2: det("$copy_file(From, To)", copy_file, "Copies the contents and the permissions."),
    create_private_file_1: det("$create_private_file(File)", create_private_file, "The file must be new."),
}

const PERMISSION_BITS: u32 = 0o7777;

fn metadata(file: Word) -> Result<Metadata> {
    fs::metadata(path(file)?).map_err(|error| file_error(&error, "access", "file", file))
}

fn outcome<T>(result: std::io::Result<T>, action: &str, file: Word) -> Result<bool> {
    result.map(|_| true).map_err(|error| file_error(&error, action, "file", file))
}

fn file_time(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let about = metadata(args[0])?;
    let (seconds, nanoseconds) = match expect::atom(args[1])?.name() {
        "modified" => (about.mtime(), about.mtime_nsec()),
        "access" => (about.atime(), about.atime_nsec()),
        "changed" => (about.ctime(), about.ctime_nsec()),
        _ => return Err(Error::domain("file_time", args[1])),
    };
    let stamp = m.float(seconds as f64 + nanoseconds as f64 / 1e9);
    Ok(m.unify(args[2], stamp))
}

fn set_file_time(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let since = args[2].as_float().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time = since.and_then(|since| SystemTime::UNIX_EPOCH.checked_add(since));
    let time = time.ok_or_else(|| Error::domain("time", args[2]))?;
    let times = match expect::atom(args[1])?.name() {
        "modified" => FileTimes::new().set_modified(time),
        "access" => FileTimes::new().set_accessed(time),
        _ => return Err(Error::permission("set", "file_time", args[1])),
    };
    outcome(File::open(path(args[0])?).and_then(|file| file.set_times(times)), "set_time", args[0])
}

fn may_access(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let access = match expect::atom(args[1])?.name() {
        "read" => Access::READ_OK,
        "write" | "append" => Access::WRITE_OK,
        "execute" | "search" => Access::EXEC_OK,
        _ => Access::EXISTS,
    };
    Ok(rustix::fs::access(path(args[0])?, access).is_ok())
}

fn file_identity(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Ok(about) = fs::metadata(path(args[0])?) else { return Ok(false) };
    let parts = [about.dev(), about.ino()].map(|number| m.integer(number as i64));
    let identity = m.compound(Atom::MINUS, &parts);
    Ok(m.unify(args[1], identity))
}

fn file_mode(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(m.unify(args[1], Word::int((metadata(args[0])?.mode() & PERMISSION_BITS).into())))
}

fn set_file_mode(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let bits = u32::try_from(expect::integer(args[1])?).ok().filter(|bits| *bits <= PERMISSION_BITS);
    let permissions = Permissions::from_mode(bits.ok_or_else(|| Error::domain("file_mode", args[1]))?);
    outcome(fs::set_permissions(path(args[0])?, permissions), "chmod", args[0])
}

fn link_file(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let (old, new) = (path(args[0])?, path(args[1])?);
    match expect::atom(args[2])?.name() {
        "hard" => metadata(args[0]).and_then(|_| outcome(fs::hard_link(old, new), "create", args[1])),
        _ => outcome(symlink(old, new), "create", args[1]),
    }
}

fn read_link(m: &mut Machine, args: &[Word]) -> Result<bool> {
    // With a final slash, the system would follow the link.
    let file: std::path::PathBuf = path(args[0])?.components().collect();
    fs::read_link(file).map_or(Ok(false), |link| text::unify_atom(m, args[1], &os_text::decode(link)))
}

fn copy_file(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let (from, to) = (path(args[0])?, path(args[1])?);
    outcome(File::open(&from), "open", args[0])?;
    outcome(fs::copy(from, to), "create", args[1])
}

fn create_private_file(_: &mut Machine, args: &[Word]) -> Result<bool> {
    outcome(File::options().write(true).create_new(true).mode(0o600).open(path(args[0])?), "create", args[0])
}
