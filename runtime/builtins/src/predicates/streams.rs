//! Opening, choosing and closing streams.

use super::options::{Names, Setting, named, settings, settings_in};
use crate::io::{self, Buffering, Content, Encoding, EofAction, Mode, OpenOptions, StreamId, streams};
use crate::text::{self, Target};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Streams"
    open_3: det("open(File, Mode:atom, Stream:ground)", open, "Opens a file to read, write, append or update."),
    open_4: det("open(File, Mode:atom, Stream:ground, Options)", open,
        "As open/3. Options: type, alias, reposition, eof_action, encoding, bom, buffer."),
    open_string_2: det("open_string(Text, Stream)", open_string, "Opens a stream that reads a text."),
    close_1: det("close(Stream)", close, "Closes a stream. The standard streams stay open."),
    close_2: det("close(Stream, Options)", close, "As close/1. With force(true), a failed write raises no error."),
    current_input_1: det("current_input(Stream)", current_input, "The stream that reading uses when none is named."),
    current_output_1: det("current_output(Stream)", current_output, "The stream that writing uses when none is named."),
    set_input_1: det("set_input(Stream)", set_input, "Changes the current input."),
    set_output_1: det("set_output(Stream)", set_output, "Changes the current output."),
    flush_output_0: det("flush_output", flush_output, "Writes out what the current output has buffered."),
    flush_output_1: det("flush_output(Stream)", flush_output, "As flush_output/0, on a stream."),
    at_end_of_stream_0: det("at_end_of_stream", at_end_of_stream, "The current input has nothing more to read."),
    at_end_of_stream_1: det("at_end_of_stream(Stream)", at_end_of_stream, "As at_end_of_stream/0, on a stream."),
    is_stream_1: det("is_stream(Term)", is_stream, "The term names an open stream."),
    see_1: det("see(Source)", see, "Makes a stream or a file the current input, opening the file if need be."),
    seeing_1: det("seeing(Source)", seeing, "The current input, which is user for standard input."),
    seen_0: det("seen", seen, "Closes the current input."),
    tell_1: det("tell(Sink)", tell, "Makes a stream or a file the current output, opening the file if need be."),
    append_1: det("append(Sink)", append, "As tell/1, but adds to the end of a file."),
    telling_1: det("telling(Sink)", telling, "The current output, which is user for standard output."),
    told_0: det("told", told, "Closes the current output."),
    begin_capture_2: det("$begin_capture(Target, Stream)", begin_capture, "Starts to collect the current output."),
    end_capture_2: det("$end_capture(Stream, Target)", end_capture, "Stops collecting, and gives the text."),
    end_capture_1: det("$end_capture(Stream)", end_capture, "Stops collecting, and drops the text."),
}

pub(super) const MODES: &Names<Mode> =
    &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
pub(super) const EOF_ACTIONS: &Names<EofAction> =
    &[("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
pub(super) const IS_BINARY: &Names<bool> = &[("text", false), ("binary", true)];
pub(super) const HAS_DOS_LINES: &Names<bool> = &[("posix", false), ("dos", true), ("detect", true)];
pub(super) const BUFFERINGS: &Names<Buffering> =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::Unbuffered)];

pub(super) fn encoding(setting: Setting) -> Result<Encoding> {
    setting.parse(|value| Encoding::from_name(value.as_atom()?.name()))
}

fn open(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (file, mode, stream) = (args[0], args[1], args[2]);
    if file.is_var() || mode.is_var() {
        return Err(Error::instantiation());
    }
    let settings = settings_in(m.dialect(), args.get(3).copied().unwrap_or(Word::NIL), "stream_option")?;
    expect::atom(mode)?;
    if !stream.is_var() {
        return Err(Error::uninstantiation(stream));
    }
    crate::io::file_name(file)?;
    let mode = named(MODES, mode).ok_or_else(|| Error::domain("io_mode", mode))?;
    let mut options = OpenOptions { eof_action: m.flags.iso.then_some(EofAction::Error), ..OpenOptions::default() };
    for setting in settings {
        let setting = setting?;
        match setting.name {
            "type" => options.binary = setting.one_of(IS_BINARY)?,
            "alias" => options.aliases.push(setting.parse(Word::as_atom)?),
            "reposition" => options.reposition = Some(setting.boolean()?),
            "eof_action" => options.eof_action = Some(setting.one_of(EOF_ACTIONS)?),
            "encoding" => options.encoding = Some(encoding(setting)?),
            "bom" => options.byte_order_mark = Some(setting.boolean()?),
            "buffer" => options.buffering = Some(setting.one_of(BUFFERINGS)?),
            "newline" if m.dialect().is_swi() => options.has_dos_lines = setting.one_of(HAS_DOS_LINES)?,
            _ if m.dialect().is_swi() => {}
            _ => return Err(setting.unknown()),
        }
    }
    let opened = io::open_file(m, file, mode, &options)?.to_term(m);
    Ok(m.unify(stream, opened))
}

fn open_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if !args[1].is_var() {
        return Err(Error::uninstantiation(args[1]));
    }
    let opened = io::open_text(m, text::of_any(args[0])?.into_owned())?.to_term(m);
    Ok(m.unify(args[1], opened))
}

fn close(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_var() {
        return Err(Error::instantiation());
    }
    let mut force = false;
    for setting in settings(args.get(1).copied().unwrap_or(Word::NIL), "close_option")? {
        let setting = setting?;
        force = if setting.name == "force" { setting.boolean()? } else { return Err(setting.unknown()) };
    }
    match io::close_stream(m, io::expect_stream(m, args[0])?) {
        Err(error) if !force => Err(error),
        _ => Ok(true),
    }
}

fn unify_stream(m: &mut Machine, term: Word, id: StreamId) -> Result<bool> {
    if term.is_var() {
        let stream = id.to_term(m);
        return Ok(m.unify(term, stream));
    }
    io::find_stream(m, term).map(|named| named == id).ok_or_else(|| Error::domain("stream", term))
}

fn current_input(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let current = streams(m).current_input;
    unify_stream(m, args[0], current)
}

fn current_output(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let current = streams(m).current_output;
    unify_stream(m, args[0], current)
}

fn set_input(m: &mut Machine, args: &[Word]) -> Result<bool> {
    streams(m).current_input = io::input_stream(m, Some(args[0]), Content::Either)?;
    Ok(true)
}

fn set_output(m: &mut Machine, args: &[Word]) -> Result<bool> {
    streams(m).current_output = io::output_stream(m, Some(args[0]), Content::Either)?;
    Ok(true)
}

fn flush_output(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = io::output_stream(m, args.first().copied(), Content::Either)?;
    streams(m).output(stream).flush().map(|()| true)
}

fn at_end_of_stream(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = args.first().map_or(Ok(streams(m).current_input), |term| io::expect_stream(m, *term))?;
    Ok(streams(m).get(stream).mode == Mode::Read && streams(m).reader(stream).is_at_end()?)
}

fn is_stream(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(io::find_stream(m, args[0]).is_some())
}

/// The stream that `see/1` or `tell/1` means. A file that one of them opened stays open under its name.
fn edinburgh_stream(m: &mut Machine, term: Word, mode: Mode) -> Result<Word> {
    if io::find_stream(m, term).is_some() || StreamId::from_term(term).is_some() {
        return Ok(term);
    }
    let (name, reads) = (text::new_atom(m, &crate::io::file_name(term)?)?, mode == Mode::Read);
    let earlier =
        streams(m).iter().find(|open| open.edinburgh_name == Some(name) && (open.mode == Mode::Read) == reads);
    let id = match earlier {
        _ if name == Atom::USER && reads => StreamId::INPUT,
        _ if name == Atom::USER => StreamId::OUTPUT,
        Some(stream) => stream.id,
        None => {
            let id = io::open_file(m, term, mode, &OpenOptions::default())?;
            streams(m).get(id).edinburgh_name = Some(name);
            id
        }
    };
    Ok(id.to_term(m))
}

fn see(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = edinburgh_stream(m, args[0], Mode::Read)?;
    set_input(m, &[stream])
}

fn tell(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = edinburgh_stream(m, args[0], Mode::Write)?;
    set_output(m, &[stream])
}

fn append(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = edinburgh_stream(m, args[0], Mode::Append)?;
    set_output(m, &[stream])
}

fn unify_edinburgh(m: &mut Machine, term: Word, id: StreamId) -> Result<bool> {
    let name = match id {
        _ if id <= StreamId::OUTPUT => Some(Atom::USER),
        _ if term.is_var() && m.dialect().is_swi() => None,
        _ => streams(m).get(id).edinburgh_name,
    };
    let found = name.map_or_else(|| id.to_term(m), Word::atom);
    Ok(io::find_stream(m, term) == Some(id) || m.unify(term, found))
}

fn seeing(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let current = streams(m).current_input;
    unify_edinburgh(m, args[0], current)
}

fn telling(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let current = streams(m).current_output;
    unify_edinburgh(m, args[0], current)
}

fn seen(m: &mut Machine, _: &[Word]) -> Result<bool> {
    let current = streams(m).current_input;
    io::close_stream(m, current).map(|()| true)
}

fn told(m: &mut Machine, _: &[Word]) -> Result<bool> {
    let stream = std::mem::replace(&mut streams(m).current_output, StreamId::OUTPUT);
    io::close_stream(m, stream).map(|()| true)
}

fn target(term: Word) -> Result<Target> {
    Target::from_term(term)
        .ok_or_else(|| if term.is_var() { Error::instantiation() } else { Error::domain("output_sink", term) })
}

fn begin_capture(m: &mut Machine, args: &[Word]) -> Result<bool> {
    target(args[0])?;
    let stream = io::begin_capture(m).to_term(m);
    Ok(m.unify(args[1], stream))
}

fn end_capture(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let text = io::end_capture(m, io::expect_stream(m, args[0])?).unwrap_or_default();
    args.get(1).map_or(Ok(true), |term| target(*term)?.unify(m, &text))
}
