//! Source files as editors save them.

use crate::support::{Case, Mode, Sandbox, check_all};

const CLEAN: &str = "% A comment.\nword('żó\\\nłw').\nmain :-\n    word(W), atom_length(W, N), write(W-N), nl.\n";
pub const PRINTED: &str = "żółw-4\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

/// Each file's name and bytes.
pub fn variants() -> Vec<(&'static str, Vec<u8>)> {
    let crlf = CLEAN.replace('\n', "\r\n");
    vec![
        ("clean.pl", CLEAN.into()),
        ("byte_order_mark.pl", format!("\u{feff}{CLEAN}").into()),
        ("crlf.pl", crlf.clone().into()),
        ("utf16_little_endian.pl", utf16(&crlf, u16::to_le_bytes)),
        ("utf16_big_endian.pl", utf16(CLEAN, u16::to_be_bytes)),
        ("script.pl", format!("#!/usr/bin/env tllp\n{CLEAN}").into()),
        ("script.tllp", format!("#!/usr/bin/env tllp\n{CLEAN}").into()),
        ("no_final_newline.pl", CLEAN.trim_end().into()),
        ("comment_at_the_end.pl", format!("{CLEAN}% no newline").into()),
        ("declared.pl", format!(":- encoding(utf8).\n{CLEAN}").into()),
        ("my prögrams/日本 語.pl", CLEAN.into()),
        ("cr.pl", CLEAN.replace('\n', "\r").into()),
        ("ctrl_z.pl", format!("{CLEAN}\x1a").into()),
        ("utf16_unmarked.pl", utf16(CLEAN, u16::to_le_bytes)[2..].into()),
        ("utf16_declared.pl", utf16(&format!(":- encoding(utf16).\n{CLEAN}"), u16::to_be_bytes)),
        ("switching.pl", [b":- encoding('Latin-1').\n% \xe9\n:- encoding(utf8).\n", CLEAN.as_bytes()].concat()),
        ("author_first.pl", [b"% Ren\xe9\n:- encoding(cp1252).\n:- encoding(utf8).\n", CLEAN.as_bytes()].concat()),
    ]
}

#[test]
fn every_variant_runs_like_the_clean_file() {
    check_all(&variants(), |(name, bytes)| {
        let sandbox = Sandbox::with_file(name, bytes);
        Case { modes: &[Mode::Native, Mode::Emulated], ..Case::new(&sandbox.path(name), PRINTED.into()) }.check()
    });
}

#[test]
fn an_output_path_may_have_spaces_and_any_letters() {
    let sandbox = Sandbox::with_file("mój program.pl", CLEAN);
    sandbox.tllp(&["build", "mój program.pl"]).assert_status(0);
    sandbox.execute("mój program").assert_stdout(PRINTED);
}

#[test]
fn a_declared_encoding_is_used() {
    let sandbox = Sandbox::with_file("p.pl", b":- encoding(iso_latin_1).\nmain :- write('caf\xe9').\n");
    sandbox.tllp(&["run", "p.pl"]).assert_status(0).assert_stdout("café");
}

#[test]
fn bytes_that_are_not_utf8_are_located() {
    let sandbox = Sandbox::with_file("p.pl", b"fact(1).\nmain :- write('caf\xe9').\n");
    sandbox.tllp(&["run", "p.pl"]).assert_status(1).assert_complains_of("p.pl:2").assert_complains_of("UTF-8");
}

#[test]
fn typographic_quotes_are_named() {
    for quoted in ["‘hello’", "“hello”"] {
        let sandbox = Sandbox::with_file("p.pl", format!("fact(1).\nmain :- write({quoted}).\n"));
        sandbox.tllp(&["run", "p.pl"]).assert_status(1).assert_complains_of("p.pl:2:15").assert_complains_of("quot");
    }
}

#[test]
fn an_empty_file_is_a_program() {
    Sandbox::with_file("p.pl", "").tllp(&["run", "p.pl"]).assert_status(0).assert_stdout("");
}
