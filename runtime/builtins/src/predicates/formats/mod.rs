//! What the library's predicates for CSV, JSON, digests and dates leave to Rust.

mod csv;
mod json_input;
mod json_output;

use crate::text;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Formats of data"
    csv_read_row_5: det("$csv_read_row(Stream, Fields, Blanks, Row:nonvar, Line:int)", csv::read_row,
        "The next row or end_of_file, and the line where it starts. Blank lines are to keep, skip or guess about."),
    csv_skip_comments_2: det("$csv_skip_comments(Stream, Start)", csv::skip_comments,
        "Skips the lines that start so, and then blank ones."),
    csv_write_row_3: det("$csv_write_row(Stream, Separator, Row)", csv::write_row, "Writes the arguments of Row."),
    json_read_5: det("$json_read(Stream, Constants, Text, End, Term)", json_input::read,
        "Reads a value whose texts are each an atom or a string."),
    json_write_string_2: det("$json_write_string(Stream, Text)", json_output::write_string, "Writes it in quotes."),
    digest_3: det("$digest(Algorithm, Text, Hexadecimal:atom)", digest, "The md5 or sha1 of the text in UTF-8."),
    local_zone_4: det("$local_zone(Seconds, West:int, Name:atom, IsSummer:atom)", local_zone,
        "The time zone at that time."),
}

fn digest(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let text = text::of_any(args[1])?;
    let hexadecimal = match expect::atom(args[0])?.name() {
        "md5" => format!("{:x}", md5::compute(text.as_bytes())),
        "sha1" => sha1_smol::Sha1::from(text.as_bytes()).digest().to_string(),
        _ => return Err(Error::domain("algorithm", args[0])),
    };
    text::unify_atom(m, args[2], &hexadecimal)
}

fn local_zone(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let zone = tllp_machine::os::zone::at(expect::integer(args[0])?).ok_or_else(|| Error::representation("time"))?;
    let is_summer = if zone.is_summer { Atom::TRUE } else { Atom::FALSE };
    Ok(m.unify(args[1], Word::int(-zone.seconds_east))
        && text::unify_atom(m, args[2], &zone.name)?
        && m.unify(args[3], is_summer.into()))
}
