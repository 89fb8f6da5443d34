//! The C code that has a program's foreign functions.

use crate::Failure;
use crate::arguments::{Build, Emit, Input};
use tllp_frontend::SourceMap;
use tllp_frontend::core::Program;
use tllp_frontend::core::foreign::Foreign;
use tllp_runtime::foreign::{CInputs, WHERE_TO_NAME_FUNCTIONS};

pub struct CCode {
    pub inputs: CInputs,
    declared: Vec<Foreign>,
    sources: SourceMap,
}

impl CCode {
    pub fn of(input: &Input, program: &Program) -> Result<CCode, Failure> {
        input.c.check().map_err(Failure::Error)?;
        Ok(CCode { inputs: input.c.clone(), declared: program.foreign.clone(), sources: program.sources.clone() })
    }

    pub fn check_against(&self, options: &Build) -> Result<(), Failure> {
        if let Some(first) = self.declared.first().filter(|_| options.emit == Some(Emit::Llp)) {
            return Err(Failure::Error(format!("LLP cannot call C, as `{}` does", first.key)));
        }
        match self.inputs.shared().next().filter(|_| options.link_statically) {
            Some(file) => Err(Failure::Usage(format!("--static cannot use `{}`; name a .a file", file.display()))),
            None => Ok(()),
        }
    }

    /// A static library cannot hold these.
    pub fn tell_host(&self) {
        let arguments = Vec::from_iter(self.inputs.library_arguments().iter().map(|word| word.display().to_string()));
        if !arguments.is_empty() {
            crate::complain(&format!("note: link the host with {} after the library\n", arguments.join(" ")));
        }
    }

    /// Why a link has failed with these words, if the C code is the cause.
    pub fn explain(&self, said: &str) -> Option<String> {
        let complaints = || said.lines().filter(|line| line.contains("undefined"));
        let is_missing = |name: &str| {
            complaints().any(|line| line.trim_end_matches('\'').rsplit([' ', '`', '\'']).next() == Some(name))
        };
        Foreign::describe_missing(&self.declared, &self.sources, is_missing)
            .map(|lines| lines + WHERE_TO_NAME_FUNCTIONS)
    }

    /// What to do about another failure that it may have caused.
    pub fn advice(&self, said: &str) -> Option<&'static str> {
        let mentions = |name: &std::ffi::OsString| said.contains(&format!("-l{}", name.display()));
        let lacks = |name: &std::ffi::OsString| said.contains(&format!("not found: {}", name.display()));
        Some(match () {
            () if self.inputs.libraries.iter().any(|name| mentions(name) || lacks(name)) => {
                "Install that library's development files, or name its folder with -L."
            }
            () if self.inputs.files.is_empty() && self.inputs.libraries.is_empty() => return None,
            () if said.contains("-fPIC") => "Compile the C code with -fPIC.",
            () if said.contains("undefined") => WHERE_TO_NAME_FUNCTIONS,
            () if said.contains("multiple definition") || said.contains("duplicate symbol") => {
                "Each C name can be defined only once, and `main` is the program's."
            }
            () => return None,
        })
    }
}
