//! The parts of the runtime that are linked only if an image names them. `tllp_abi::image::Feature` has the symbols.
//!
//! Each is a static of the type that the machine reads it as, and nothing else in the runtime refers to it.

#![allow(unsafe_code, reason = "they are exported by name")]

use tllp_builtins::{arith, declared};
use tllp_frontend::core::Program;
use tllp_machine::Hooks;
use tllp_machine::native::Install;

#[unsafe(export_name = "tllp_feature_arithmetic")]
static ARITHMETIC: Install = |m, _| m.set_hooks(Hooks { arithmetic: Some(arith::ARITHMETIC), ..Hooks::default() });

#[unsafe(export_name = "tllp_feature_declarations")]
static DECLARATIONS: Install = |m, source| declared::install(m, &Program::decode(&source));

#[unsafe(export_name = "tllp_feature_tables")]
static TABLES: Install = |m, _| tllp_machine::database::link_tables(m);

#[unsafe(export_name = "tllp_feature_emulator")]
static EMULATOR: Install = |m, _| tllp_dynamic::install_for_facts(m);

#[unsafe(export_name = "tllp_feature_solver")]
static SOLVER: Install = |_, _| tllp_dynamic::solver::link();

#[unsafe(export_name = "tllp_feature_library")]
static LIBRARY: Install = tllp_dynamic::program::install_encoded;

#[unsafe(export_name = "tllp_feature_foreign")]
static FOREIGN: Install = crate::foreign::install;
