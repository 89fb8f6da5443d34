//! Opening files.

use super::{
    Buffering, Channel, Encoding, EofAction, Input, Mode, Output, Sink, Source, StreamId, reason, streams, system_error,
};
use crate::text;
use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use tllp_frontend::os_text;
use tllp_machine::{Error, Machine, Result, Word};
use tllp_syntax::{Atom, atom};

/// About what a file's buffer grows to. That of the first few is not counted, so that a full program can still write a report.
const BUFFER_COST: usize = 80 << 10;
const UNCHARGED_STREAMS: usize = 32;

/// What is left out is chosen to suit the file.
#[derive(Default)]
pub struct OpenOptions {
    pub binary: bool,
    pub aliases: Vec<Atom>,
    pub reposition: Option<bool>,
    pub eof_action: Option<EofAction>,
    pub encoding: Option<Encoding>,
    pub byte_order_mark: Option<bool>,
    pub buffering: Option<Buffering>,
    pub has_dos_lines: bool,
}

/// The path that an atom or a text in double quotes names.
pub fn file_name(term: Word) -> Result<Cow<'static, str>> {
    match term.as_atom() {
        Some(name) => Ok(name.name().into()),
        None if term.is_var() => Err(Error::instantiation()),
        None => text::of_sequence(term)
            .map(|name| name.into_owned().into())
            .ok_or_else(|| Error::domain("source_sink", term)),
    }
}

/// The standard's error for a failure to do something to a file.
pub fn file_error(error: &io::Error, action: &str, kind: &str, file: Word) -> Error {
    let too_many_files = matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE));
    let formal = match error.kind() {
        _ if too_many_files => Error::formal("resource_error", &["open_files"], None),
        ErrorKind::NotFound | ErrorKind::NotADirectory => Error::existence(kind, file),
        ErrorKind::InvalidInput | ErrorKind::InvalidFilename => Error::domain("source_sink", file),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            return system_error(format!("cannot {action} {}: {}", file_name(file).unwrap_or_default(), reason(error)));
        }
        _ => Error::permission(action, kind, file),
    };
    formal.with_message(reason(error))
}

pub fn open_file(m: &mut Machine, file: Word, mode: Mode, options: &OpenOptions) -> Result<StreamId> {
    let name = file_name(file)?;
    let path = os_text::encode(&name);
    // Both refusals come before the file is opened, which may empty it.
    if let Some(alias) = options.aliases.iter().find(|alias| streams(m).with_alias(**alias).is_some()) {
        return Err(refused_option(m, atom!("alias"), *alias));
    }
    let about = fs::metadata(&path).ok();
    let can_reposition = mode != Mode::Append && about.as_ref().is_none_or(|about| about.is_file());
    if options.reposition == Some(true) && !can_reposition {
        return Err(refused_option(m, atom!("reposition"), Atom::TRUE));
    }
    let absolute = std::path::absolute(&path).map_or(Ok(Atom::EMPTY), |at| text::new_atom(m, &os_text::decode(at)))?;
    let charged = if streams(m).iter().nth(UNCHARGED_STREAMS).is_some() { BUFFER_COST } else { 0 };
    if charged > 0 {
        m.ensure_room_to_keep(charged)?;
    }
    let opened = match &about {
        Some(about) if about.is_dir() => Err(ErrorKind::IsADirectory.into()),
        _ => (File::options().read(mode == Mode::Read).write(mode != Mode::Read).create(mode != Mode::Read))
            .truncate(mode == Mode::Write)
            .append(mode == Mode::Append)
            .open(&path),
    };
    let handle = opened.map_err(|error| file_error(&error, "open", "source_sink", file))?;
    let encoding = if options.binary { Encoding::Octet } else { options.encoding.unwrap_or(Encoding::Utf8) };
    let channel = if mode == Mode::Read {
        let mut input = Input::new(&name, Source::File(handle), encoding);
        let may_have_mark = !encoding.byte_order_mark().is_empty();
        input.detects_mark = !options.binary && options.byte_order_mark.unwrap_or(may_have_mark);
        input.has_dos_lines = options.has_dos_lines;
        Channel::Input(input)
    } else {
        let usual = if handle.is_terminal() { Buffering::Line } else { Buffering::Full };
        let mut output = Output::new(&name, Sink::File(handle), encoding, options.buffering.unwrap_or(usual));
        let at_start = mode != Mode::Append || about.as_ref().is_none_or(|about| about.len() == 0);
        if at_start && options.byte_order_mark.unwrap_or(encoding.unit() == 2) {
            output.put_mark();
        }
        Channel::Output(output)
    };
    m.charge_regardless(charged);
    let stream = streams(m).add(channel, mode);
    stream.charged = charged;
    stream.binary = options.binary;
    stream.reposition = options.reposition.unwrap_or(can_reposition);
    stream.eof_action = options.eof_action.unwrap_or(EofAction::EofCode);
    stream.file = Some(absolute);
    let id = stream.id;
    options.aliases.iter().for_each(|alias| streams(m).set_alias(*alias, id));
    Ok(id)
}

fn refused_option(m: &mut Machine, name: Atom, value: Atom) -> Error {
    Error::permission("open", "source_sink", m.compound(name, &[value.into()]))
}
