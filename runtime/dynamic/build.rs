//! Packs the library's text, and tells the build script of `tllp` where this crate's source is.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=library");
    println!("cargo::metadata=source={}", env::var("CARGO_MANIFEST_DIR")?);
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for file in fs::read_dir("library")? {
        let file = file?;
        fs::write(out.join(file.file_name()), packed(&fs::read_to_string(file.path())?))?;
    }
    Ok(())
}

/// Every executable carries the text, so it loses its comment lines and indentation. Line numbers stay, for its checks.
fn packed(text: &str) -> String {
    let code = text.lines().map(str::trim_start).map(|line| if line.starts_with('%') { "" } else { line });
    code.flat_map(|line| [line, "\n"]).collect()
}
