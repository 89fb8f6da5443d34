//! The machine to generate code for.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Aarch64Architecture, Architecture, BinaryFormat, Environment, OperatingSystem, Triple};

const SUPPORTED: &str =
    "tllp compiles for x86_64-unknown-linux-gnu and aarch64-unknown-linux-gnu, and their musl forms";

pub struct Target {
    pub(crate) isa: OwnedTargetIsa,
}

/// Code shares layouts with the runtime, so it must have 64-bit little-endian words, as this compiler has.
fn is_supported(triple: &Triple) -> bool {
    matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(Aarch64Architecture::Aarch64))
        && (triple.operating_system, triple.binary_format) == (OperatingSystem::Linux, BinaryFormat::Elf)
        && matches!(triple.environment, Environment::Gnu | Environment::Musl)
}

impl Target {
    /// The platform of the triple, or else this one. It has only its architecture's baseline instructions, unless
    /// those of this machine's processor are asked for.
    pub fn new(triple: Option<&str>, native_cpu: bool) -> Result<Target, String> {
        let name = triple.map_or_else(|| Triple::host().to_string(), str::to_owned);
        let refusal = |reason: &dyn std::fmt::Display| format!("cannot compile for `{name}`: {reason}.\n{SUPPORTED}");
        let triple: Triple = name.parse().map_err(|error| refusal(&error))?;
        if !is_supported(&triple) {
            return Err(refusal(&"the platform is not supported"));
        }
        if native_cpu && triple.architecture != Triple::host().architecture {
            return Err(format!("--cpu native means this machine's processor, which cannot run code for `{name}`"));
        }
        let mut builder = isa::lookup(triple).map_err(|_| refusal(&"this tllp was built without that architecture"))?;
        if native_cpu {
            cranelift_native::infer_native_flags(&mut builder)
                .map_err(|error| format!("cannot find out what this processor has: {error}"))?;
        }
        Target::finish(builder)
    }

    /// Whether this machine's C compiler and runtime serve the target.
    pub fn is_host(&self) -> bool {
        let (own, host) = (self.isa.triple(), Triple::host());
        (own.architecture, own.environment) == (host.architecture, host.environment)
    }

    pub fn rust_name(&self) -> String {
        format!("{}-unknown-linux-{}", self.isa.triple().architecture, self.isa.triple().environment)
    }

    /// What the names of the target's cross tools start with.
    pub fn tool_prefix(&self) -> String {
        format!("{}-linux-{}", self.isa.triple().architecture, self.isa.triple().environment)
    }

    fn finish(builder: isa::Builder) -> Result<Target, String> {
        let mut flags = settings::builder();
        for (name, value) in [
            // Its optimiser takes a third of the time and gains nothing here: it keeps slow paths' values in registers.
            ("opt_level", "none"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            // Tail calls need them.
            ("preserve_frame_pointers", "true"),
            // Every symbol is near, so the code is position-independent without going through a table.
            ("is_pic", "false"),
            ("unwind_info", "false"),
            ("enable_table_access_spectre_mitigation", "false"),
        ] {
            flags.set(name, value).map_err(|error| format!("cannot set {name}: {error}"))?;
        }
        let isa = builder.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())?;
        Ok(Target { isa })
    }
}
