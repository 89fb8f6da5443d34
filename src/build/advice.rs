//! What to do about a link that has failed.

use super::choices::LinkChoices;
use tllp_codegen::Target;

const VERSION: &str = env!("CARGO_PKG_VERSION");

const NAME_ANOTHER: &str = "Name another C compiler with --linker or the CC variable. `tllp run` needs no linker.";
pub const INSTALL_BINUTILS: &str = "--lib needs objcopy and ar (on Debian or Ubuntu: `apt-get install binutils`).";

#[derive(Clone, Copy)]
enum Cause {
    Space,
    Memory,
    NoLinker,
    RefusedOption,
    OtherTarget,
    NoLibrary,
}

/// How gcc, clang and their linkers word each cause. The first that fits is taken.
const SIGNS: &[(Cause, &[&str])] = &[
    (Cause::Space, &["no space left", "disk quota", "file size limit", "file too large", "disk full"]),
    (Cause::Memory, &["memory exhausted", "out of memory", "cannot allocate memory", "bad_alloc", "[killed]"]),
    (Cause::NoLinker, &["cannot find 'ld'", "invalid linker name", "option '-fuse-ld", "\"ld\" doesn't exist"]),
    (Cause::RefusedOption, &["unknown option", "unknown argument", "command line option", "unrecognized"]),
    (
        Cause::OtherTarget,
        &["wrong format", "incompatible", "not recognized", "unknown file type", "unknown architecture"],
    ),
    (Cause::NoLibrary, &["crt1.o", "crti.o", "find -l", "find library", "library not found"]),
];

pub fn how_to_make_runtime(target: &Target) -> String {
    format!(
        "Make one in the source of tllp {VERSION}, with\n  cargo rustc -p tllp-runtime --profile archive --features archive \
         --crate-type staticlib --target {}",
        target.rust_name()
    )
}

#[derive(Clone, Copy)]
pub struct Adviser<'a> {
    pub options: &'a LinkChoices,
    pub target: &'a Target,
}

impl Adviser<'_> {
    pub fn without_compiler(self) -> String {
        if !self.target.is_host() {
            return self.for_target();
        }
        "Install a C compiler with the C library's development files (on Debian or Ubuntu: `apt-get install gcc \
         libc6-dev`), or name one with --linker or the CC variable.\n`tllp run` needs no linker."
            .into()
    }

    fn for_target(self) -> String {
        let advice = format!("Name a C compiler for {} with --linker.", self.target.rust_name());
        match self.options.runtime {
            Some(_) => {
                format!("{advice}\nThe runtime archive must be for it too. {}", how_to_make_runtime(self.target))
            }
            None => advice,
        }
    }

    /// `said` is what the compiler or a tool of its has printed.
    pub fn after(self, said: &str) -> String {
        let said = said.to_ascii_lowercase();
        let cause = SIGNS.iter().find(|(_, signs)| signs.iter().any(|sign| said.contains(sign)));
        match cause.map(|(cause, _)| cause) {
            Some(Cause::Space) => "Make room in the folder for temporary files, or set TMPDIR to another.",
            Some(Cause::Memory) => "The link needs more memory than the system or `ulimit` allows.",
            Some(Cause::NoLinker) => {
                "Install the linker that the C compiler is set to use, or choose another: --linker 'cc -fuse-ld=bfd'."
            }
            Some(Cause::RefusedOption) => {
                "Check the options in --linker or the CC variable. tllp's own suit GNU ld, gold, lld and mold."
            }
            Some(Cause::OtherTarget) => return self.for_target(),
            Some(Cause::NoLibrary) if self.options.link_statically => {
                "--static needs the static C library, libc.a (on Fedora: `dnf install glibc-static`)."
            }
            Some(Cause::NoLibrary) => {
                "Install the C library's development files (on Debian or Ubuntu: `apt-get install libc6-dev`)."
            }
            None if self.options.runtime.is_some() || !self.target.is_host() => return self.for_target(),
            None => NAME_ANOTHER,
        }
        .into()
    }
}
