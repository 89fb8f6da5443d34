//! Tests of the `tllp` command and the executables it builds. They form one binary, so that they link once.
//!
//! - `CASE=text cargo test --test suite file_cases` runs the file cases whose path contains `text`.
//! - `SEEDS=100..200 cargo test --test suite random` runs the random programs of other seeds, and `SEEDS=100` of fresh ones.

mod bad_arguments;
mod building;
mod byte_names;
mod claims;
mod command;
mod consulting;
mod differential;
mod direct_code;
mod documents;
mod editor;
mod embedding;
mod environment;
mod error_contexts;
mod explain;
mod file_cases;
mod float_functions;
mod foreign;
mod help;
mod imports;
mod internal_names;
mod job_shop;
mod layout;
mod linkers;
mod linking;
mod lints;
mod llp;
mod manual;
mod memory;
mod model;
mod profile;
mod properties;
mod provers;
mod python;
mod random;
mod repl;
mod repl_tools;
mod resources;
mod scripts;
mod search;
mod shipping;
mod signals;
mod snapshots;
mod source_text;
mod support;
mod tao;
mod timeline;
mod tokio;
mod trace;
mod uncaught;
mod unit_tests;
