//! Has cargo build the runtime as an optimised static library, in a target folder of its own.

use crate::Result;
use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const CRATES: [&str; 8] = ["runtime", "abi", "machine", "builtins", "dynamic", "frontend", "syntax", "wamir"];

fn source_of(name: &str) -> Result<String> {
    Ok(env::var(format!("DEP_TLLP_{}_SOURCE", name.to_uppercase()))?)
}

fn manifest() -> Result<String> {
    let dependency = |name: &&str| Ok(format!("tllp-{name} = {{ path = {:?} }}\n", source_of(name)?));
    let runtime = format!("tllp-runtime = {{ path = {:?}, features = [\"archive\"] }}", source_of(CRATES[0])?);
    let patches = CRATES[1..].iter().map(dependency).collect::<Result<String>>()?;
    Ok(format!(
        r#"
        [workspace]
        [package]
        name = "archive"
        version = "0.0.0"
        edition = "2024"
        [lib]
        path = "lib.rs"
        crate-type = ["staticlib"]
        [dependencies]
        {runtime}
        [patch.crates-io]
        {patches}
        [profile.release]
        lto = true
        codegen-units = 1
        panic = "abort"
        # The hot paths ask for inlining themselves, so level 3 makes executables a fifth larger and no faster.
        opt-level = "s"
        [profile.release.package.tllp-wamir]
        opt-level = "z"
        "#
    ))
}

/// What stands for each folder in panic messages, of which every executable has all the paths. The last that fits counts.
fn short_names() -> Vec<(PathBuf, &'static str)> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let registries = home.iter().flat_map(|home| fs::read_dir(home.join("registry/src"))).flatten().flatten();
    let cargo = home.iter().cloned().chain(registries.map(|registry| registry.path())).map(|path| (path, "cargo"));
    let own = CRATES.into_iter().filter_map(|name| Some((PathBuf::from(source_of(name).ok()?), name)));
    cargo.chain(own.flat_map(|(path, name)| [(path.clone(), name), (path.join("src"), name)])).collect()
}

/// A cargo that takes nothing from the outer build's settings, since the archive is the same in every profile.
fn cargo(folder: &Path, action: &str) -> Result<Command> {
    let mut command = Command::new(env::var("CARGO")?);
    for (name, _) in env::vars_os() {
        let prefixes = ["CARGO_PROFILE_", "CARGO_BUILD_", "CARGO_INCREMENTAL", "RUSTC_WORKSPACE_WRAPPER"];
        if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    let flags = short_names().into_iter().map(|(path, name)| format!("--remap-path-prefix={}={name}", path.display()));
    command
        .env("CARGO_ENCODED_RUSTFLAGS", Vec::from_iter(flags).join("\x1f"))
        .env("CARGO_TARGET_DIR", folder.join("target"));
    command.args([action, "--target", &env::var("TARGET")?, "--manifest-path"]).arg(folder.join("Cargo.toml"));
    Ok(command)
}

pub fn build(folder: &Path, lock_file: &Path) -> Result<PathBuf> {
    for name in CRATES {
        println!("cargo::rerun-if-changed={}", source_of(name)?);
    }
    fs::create_dir_all(folder)?;
    fs::write(folder.join("Cargo.toml"), manifest()?)?;
    fs::write(folder.join("lib.rs"), "pub use tllp_runtime::*;")?;
    // The outer build has fetched every dependency. Those are the locked ones unless it ignored the lock file.
    let own_lock_file = folder.join("Cargo.lock");
    if fs::copy(lock_file, &own_lock_file).is_ok() && !cargo(folder, "fetch")?.arg("--offline").status()?.success() {
        fs::remove_file(own_lock_file)?;
    }
    if !cargo(folder, "build")?.args(["--release", "--offline"]).status()?.success() {
        return Err("cannot build the runtime's archive; see above".into());
    }
    Ok(folder.join("target").join(env::var("TARGET")?).join("release/libarchive.a"))
}
