//! The machine to generate code for.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::Triple;

pub struct Target {
    pub(crate) isa: OwnedTargetIsa,
}

impl Target {
    /// This machine's architecture, with its baseline instructions only.
    pub fn host() -> Result<Target, String> {
        let triple = Triple::host();
        let builder = isa::lookup(triple.clone()).map_err(|error| format!("cannot compile for {triple}: {error}"))?;
        Target::finish(builder)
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
