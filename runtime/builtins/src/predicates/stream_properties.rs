//! Inspecting and adjusting open streams.

use super::options::{BOOLEANS, Setting, name_of};
use super::solutions::{arguments, enumerate_pairs};
use super::streams::{BUFFERINGS, EOF_ACTIONS, HAS_DOS_LINES, IS_BINARY, MODES, encoding};
use crate::io::streams;
use crate::io::{self, Channel, Encoding, Mode, Position, StreamId};
use std::io::IsTerminal;
use tllp_machine::{Error, Machine, Next, Result, Word, builtins, control, det};
use tllp_syntax::Atom;

builtins! {
    "Stream properties"
    stream_property_2: control("stream_property(Stream, Property)", stream_property,
        "Enumerates file_name, mode, input, output, alias, position, end_of_stream, eof_action, reposition, \
         type, encoding, bom, buffer and tty."),
    set_stream_2: det("set_stream(Stream, Property)", set_stream,
        "Changes alias, type, encoding, eof_action or buffer."),
    set_stream_position_2: det("set_stream_position(Stream, Position)", set_position,
        "Goes back to a position that the stream had."),
    set_end_of_stream_1: det("set_end_of_stream(Stream)", set_end,
        "Cuts off a file that is being written at the present position."),
    line_count_2: det("line_count(Stream, Line:int)", |m, args| count(m, args, |at| at.line), "The line, from 1."),
    line_position_2: det("line_position(Stream, Column:int)", |m, args| count(m, args, |at| at.column),
        "The column, from 0."),
    character_count_2: det("character_count(Stream, Count:int)", |m, args| count(m, args, |at| at.chars),
        "The characters so far."),
}

/// The last four are not the standard's.
const PROPERTIES: [&str; 14] = [
    "file_name",
    "mode",
    "input",
    "output",
    "alias",
    "position",
    "end_of_stream",
    "eof_action",
    "reposition",
    "type",
    "encoding",
    "bom",
    "buffer",
    "tty",
];

fn property_arity(name: &str) -> usize {
    usize::from(name != "input" && name != "output")
}

/// As much as an answer takes on the heap, or on its way there.
const WORDS_PER_PROPERTY: usize = 8;

fn stream_property(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [stream, property] = arguments(args);
    let streams: Vec<StreamId> = match io::find_stream(m, stream) {
        Some(id) => vec![id],
        None if stream.is_var() => streams(m).iter().map(|open| open.id).collect(),
        None => return Err(Error::domain("stream", stream)),
    };
    let wanted = |name: &&str| {
        let given = property.as_callable().map(|(given, args)| (given.name(), args.len()));
        property.is_var() || given == Some((name, property_arity(name)))
    };
    let names: Vec<&str> = PROPERTIES.into_iter().filter(wanted).collect();
    if names.is_empty() {
        return Err(Error::domain("stream_property", property));
    }
    let mut pairs = Vec::new();
    for id in streams {
        m.ensure_room(WORDS_PER_PROPERTY * names.len())?;
        m.ensure_workspace(WORDS_PER_PROPERTY * pairs.len())?;
        let term = if stream.is_var() { id.to_term(m) } else { stream };
        for name in &names {
            for value in values(m, id, name)? {
                pairs.push([term, m.compound(Atom::new(name), &[value][..property_arity(name)])]);
            }
        }
    }
    enumerate_pairs(m, arguments(args), pairs)
}

/// One item for each way in which the stream has the property.
fn values(m: &mut Machine, id: StreamId, property: &str) -> Result<Vec<Word>> {
    let reads = streams(m).get(id).mode == Mode::Read;
    if reads && matches!(property, "end_of_stream" | "encoding" | "bom") {
        let mut reader = streams(m).reader(id);
        if !reader.input.may_wait() {
            reader.is_at_end()?;
        }
    }
    let stream = streams(m).get(id);
    let value = match (property, &stream.channel) {
        ("alias", _) => return Ok(streams(m).aliases_of(id).into_iter().map(Word::atom).collect()),
        ("file_name", _) => return Ok(stream.file.into_iter().map(Word::atom).collect()),
        ("mode", _) => name_of(MODES, stream.mode),
        ("input", Channel::Input(_)) | ("output", Channel::Output(_)) => Word::NIL,
        ("position", channel) => position(channel).to_term(m),
        ("end_of_stream", Channel::Input(input)) if input.past_end => Atom::new("past").into(),
        ("end_of_stream", Channel::Input(input)) => {
            Atom::new(if input.is_known_at_end() { "at" } else { "not" }).into()
        }
        ("eof_action", _) => name_of(EOF_ACTIONS, stream.eof_action),
        ("reposition", _) => name_of(BOOLEANS, stream.reposition),
        ("type", _) => name_of(IS_BINARY, stream.binary),
        ("encoding", Channel::Input(input)) => Atom::new(input.encoding.name()).into(),
        ("encoding", Channel::Output(output)) => Atom::new(output.encoding.name()).into(),
        ("bom", Channel::Input(input)) if input.has_mark => Atom::TRUE.into(),
        ("bom", Channel::Output(output)) if output.has_mark => Atom::TRUE.into(),
        ("buffer", Channel::Output(output)) => name_of(BUFFERINGS, output.buffering),
        ("tty", _) if is_terminal(id) => Atom::TRUE.into(),
        _ => return Ok(Vec::new()),
    };
    Ok(vec![value])
}

fn is_terminal(id: StreamId) -> bool {
    match id {
        StreamId::INPUT => std::io::stdin().is_terminal(),
        StreamId::OUTPUT => std::io::stdout().is_terminal(),
        _ => id == StreamId::ERROR && std::io::stderr().is_terminal(),
    }
}

fn position(channel: &Channel) -> Position {
    match channel {
        Channel::Input(input) => input.position,
        Channel::Output(output) => output.position,
    }
}

fn count(m: &mut Machine, args: &[Word], field: fn(Position) -> usize) -> Result<bool> {
    let id = io::expect_stream(m, args[0])?;
    let count = field(position(&streams(m).get(id).channel));
    Ok(m.unify(args[1], Word::int(count as i64)))
}

fn set_stream(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (id, setting) = (io::expect_stream(m, args[0])?, Setting::new(args[1], "stream_property")?);
    let (is_swi, stream) = (m.dialect().is_swi(), streams(m).get(id));
    match (setting.name, &mut stream.channel) {
        ("alias", _) => streams(m).set_alias(setting.parse(Word::as_atom)?, id),
        ("eof_action", _) => stream.eof_action = setting.one_of(EOF_ACTIONS)?,
        ("buffer", Channel::Output(output)) => output.buffering = setting.one_of(BUFFERINGS)?,
        ("buffer", _) => _ = setting.one_of(BUFFERINGS)?,
        ("encoding", channel) => set_encoding(channel, encoding(setting)?),
        ("type", channel) => {
            stream.binary = setting.one_of(IS_BINARY)?;
            set_encoding(channel, if stream.binary { Encoding::Octet } else { Encoding::Utf8 });
        }
        ("newline", Channel::Input(input)) if is_swi => input.has_dos_lines = setting.one_of(HAS_DOS_LINES)?,
        ("buffer_size" | "close_on_abort" | "close_on_exec" | "record_position" | "tty", _) if is_swi => {}
        _ => return Err(setting.unknown()),
    }
    Ok(true)
}

fn set_encoding(channel: &mut Channel, encoding: Encoding) {
    match channel {
        Channel::Output(output) => output.encoding = encoding,
        Channel::Input(input) => {
            input.encoding = encoding;
            input.detects_mark = !encoding.byte_order_mark().is_empty();
        }
    }
}

fn set_end(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let id = io::expect_stream(m, args[0])?;
    let stream = streams(m).get(id);
    match &mut stream.channel {
        Channel::Output(output) if stream.reposition => output.truncate().map(|()| true),
        _ => Err(Error::permission("truncate", "stream", args[0])),
    }
}

fn set_position(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[1].is_var() {
        return Err(Error::instantiation());
    }
    let id = io::expect_stream(m, args[0])?;
    let position = Position::from_term(args[1]).ok_or_else(|| Error::domain("stream_position", args[1]))?;
    let stream = streams(m).get(id);
    match &mut stream.channel {
        _ if !stream.reposition => Err(Error::permission("reposition", "stream", args[0])),
        Channel::Input(input) => input.seek(position).map(|()| true),
        Channel::Output(output) => output.seek(position).map(|()| true),
    }
}
