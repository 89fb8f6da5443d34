//! What the command line says about linking.

use crate::arguments::Build;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Default)]
pub struct LinkChoices {
    pub strip: bool,
    pub link_statically: bool,
    pub linker: Option<OsString>,
    pub runtime: Option<PathBuf>,
}

impl LinkChoices {
    pub fn of(options: &Build) -> LinkChoices {
        let (linker, runtime) = (options.linker.clone(), options.runtime.clone());
        LinkChoices { strip: options.strip, link_statically: options.link_statically, linker, runtime }
    }
}
