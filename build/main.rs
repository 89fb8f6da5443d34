//! Builds the runtime, which the `tllp` binary carries.
//!
//! If `TLLP_RUNTIME_ARCHIVE` names a file, nothing is built or carried, and `tllp build` links with that file.

mod archive;
mod prelink;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let (out, package) = (PathBuf::from(env::var("OUT_DIR")?), PathBuf::from(env::var("CARGO_MANIFEST_DIR")?));
    let carried = out.join("libtllp_runtime.a");
    println!("cargo::rerun-if-env-changed=TLLP_RUNTIME_ARCHIVE");
    match env::var_os("TLLP_RUNTIME_ARCHIVE") {
        Some(path) => {
            println!("cargo::rustc-env=TLLP_OUTSIDE_ARCHIVE={}", package.join(path).display());
            fs::write(carried, [])?;
        }
        None => {
            let archive = archive::build(&out.join("archive"), &package.join("Cargo.lock"))?;
            fs::copy(prelink::prepare(&archive, &out)?, carried)?;
        }
    }
    Ok(())
}
