//! `tllp build --lib`: a static library and its C header.
//!
//! The program and the runtime become one object that shows only the header's functions, under the library's own
//! prefix. So a host can link several libraries, and other Rust code beside them.

use super::link::Linker;
use super::output::{Output, default_library_path, is_written_by_hand};
use crate::Failure;
use crate::arguments::Build;
use crate::roots::with_roots;
use tllp_frontend::core::{PredKey, Program, StartupKind};
use tllp_frontend::{SourceMap, os_text};
use tllp_wamir::ir::Module;

const HEADER: &str = include_str!("library.h");
/// What the header has in place of a library's own prefix.
const PLACEHOLDER: &str = "prefix_";

pub struct Library {
    prefix: String,
    header: Output,
}

/// Compiles every predicate, since a query may call any. A library has no main goal.
pub fn compile(program: &mut Program, options: &Build) -> Module {
    program.startup.retain(|goal| goal.kind != StartupKind::Main);
    // A query may also have control constructs, which `$solve/3` runs, change terms in place, and wake goals.
    let for_queries = [PredKey::system("$solve", 3), PredKey::system("setarg", 3), PredKey::system("put_attr", 3)];
    let roots = program.predicates.iter().map(|predicate| predicate.key).chain(for_queries);
    with_roots(program, roots.collect(), |all| options.program.compile_for_queries(all))
}

/// The header's functions, without a prefix.
fn functions() -> impl Iterator<Item = &'static str> {
    HEADER.lines().filter_map(|line| Some(line.split_once('(')?.0.rsplit_once(PLACEHOLDER)?.1))
}

fn c_prefix(name: &str) -> String {
    let name: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { format!("{name}_") } else { format!("lib{name}_") }
}

impl Library {
    /// `libNAME.a` has the header `NAME.h` beside it, whose functions start with `NAME_`.
    pub fn of(options: &Build, sources: &SourceMap) -> Result<Library, Failure> {
        let path = options.output.clone().unwrap_or_else(|| default_library_path(options));
        let file = os_text::decode(path.file_name().unwrap_or_default());
        let name = file.strip_prefix("lib").and_then(|rest| rest.strip_suffix(".a")).filter(|name| !name.is_empty());
        let name = name.ok_or_else(|| {
            Failure::Usage(format!("a library's file must be called libNAME.a, which `{}` is not", path.display()))
        })?;
        let header = path.with_file_name(os_text::encode(&format!("{name}.h")));
        if header.is_file() && is_written_by_hand(&header, HEADER) {
            let header = header.display();
            return Err(Failure::Error(format!(
                "the header would overwrite `{header}`, which tllp did not write; name the library otherwise with -o"
            )));
        }
        Ok(Library { prefix: c_prefix(name), header: Output::file(header, false, sources)? })
    }

    pub fn write_header(&self) -> Result<(), Failure> {
        self.header.write(HEADER.replace(PLACEHOLDER, &self.prefix).as_bytes())
    }

    pub fn archive(&self, linker: &Linker, object: &[u8], options: &Build) -> Result<Vec<u8>, Failure> {
        let [whole, member, archive] = ["whole.o", "tllp.o", "library.a"].map(|name| linker.scratch(name));
        // Every linker takes these.
        let mut arguments = ["-r", "-nostdlib"].map(String::from).to_vec();
        arguments.extend(functions().map(|name| format!("-Wl,-u,tllp_{name}")));
        // The others refuse this here, or make a broken object. The library is only larger without it.
        arguments.extend(linker.is_gnu_ld().then(|| "-Wl,--gc-sections".into()));
        linker.link_runtime(object, &arguments, &whole)?;

        // An executable's start-up code is not for a host, and bitcode would invite its linker to compile it again.
        // A group of sections could be merged with one of the host's, and lose its symbols once they are local.
        let [start_up, unwanted @ ..] =
            [".init_array", ".llvmbc", ".llvmcmd", ".group"].map(|section| format!("--remove-section={section}"));
        let mut copy = linker.tool("objcopy")?;
        if linker.has_c_objects() {
            // The C code's own start-up stays.
            let trimmed = linker.scratch("trimmed.o");
            linker.run_tool(linker.tool("objcopy")?.arg(start_up).arg(&whole).arg(&trimmed))?;
            linker.add_c_objects(&trimmed, &whole)?;
        } else {
            copy.arg(start_up);
        }
        copy.args(unwanted);
        for (name, public) in functions().map(|name| (name, format!("{}{name}", self.prefix))) {
            copy.arg(format!("--redefine-sym=tllp_{name}={public}")).arg(format!("--keep-global-symbol={public}"));
        }
        copy.arg(if options.strip { "--strip-unneeded" } else { "--strip-debug" });
        linker.run_tool(copy.arg(whole).arg(&member))?;
        linker.run_tool(linker.tool("ar")?.arg("rcsD").arg(&archive).arg(member))?;
        linker.product("library", &archive)
    }
}
