//! The open streams and their names.

use super::{Buffering, Encoding, Input, Output, Reader, Sink, Source};
use std::io::IsTerminal;
use tllp_machine::{Machine, Word, extension};
use tllp_syntax::{Atom, atom};

/// Never used twice, so the term of a closed stream cannot come to name another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub usize);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERROR: StreamId = StreamId(2);

    #[inline(always)]
    pub fn is_standard(self) -> bool {
        self.0 <= StreamId::ERROR.0
    }

    pub fn to_term(self, m: &mut Machine) -> Word {
        m.compound(atom!("$stream"), &[Word::int(self.0 as i64)])
    }

    #[inline(always)]
    pub fn from_term(term: Word) -> Option<StreamId> {
        let [number] = term.matching(atom!("$stream"))?;
        usize::try_from(number.as_int()?).ok().map(StreamId)
    }
}

const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writes over a file without emptying it first.
    Update,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

pub enum Channel {
    Input(Input),
    Output(Output),
}

pub struct Stream {
    pub id: StreamId,
    pub channel: Channel,
    pub mode: Mode,
    pub binary: bool,
    pub reposition: bool,
    pub eof_action: EofAction,
    /// The absolute path.
    pub file: Option<Atom>,
    /// The name by which `see/1` or `tell/1` opened it.
    pub edinburgh_name: Option<Atom>,
    /// For a stream that captures output, the stream that was current before.
    pub(super) replaced: Option<StreamId>,
    /// The bytes that count against the memory limit.
    pub(super) charged: usize,
}

pub struct Streams {
    /// In order of id, so the standard streams stay first.
    open: Vec<Stream>,
    next_id: usize,
    /// These override the standard aliases.
    aliases: Vec<(Atom, StreamId)>,
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// The first failure to write a stream that is now closed.
    lost: Option<std::io::Error>,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: Vec::new(),
            next_id: 0,
            aliases: Vec::new(),
            current_input: StreamId::INPUT,
            current_output: StreamId::OUTPUT,
            lost: None,
        };
        let mut input = Input::new("standard input", Source::standard(), Encoding::Utf8);
        input.detects_mark = true;
        let buffering = if std::io::stdout().is_terminal() { Buffering::Line } else { Buffering::Full };
        let output = Output::new("standard output", Sink::StandardOutput, Encoding::Utf8, buffering);
        let errors = Output::new("standard error", Sink::StandardError, Encoding::Utf8, Buffering::Unbuffered);
        streams.add(Channel::Input(input), Mode::Read).eof_action = EofAction::Reset;
        streams.add(Channel::Output(output), Mode::Append).eof_action = EofAction::Reset;
        streams.add(Channel::Output(errors), Mode::Append).eof_action = EofAction::Reset;
        streams
    }
}

impl Streams {
    pub fn add(&mut self, channel: Channel, mode: Mode) -> &mut Stream {
        self.next_id += 1;
        self.open.push_mut(Stream {
            id: StreamId(self.next_id - 1),
            channel,
            mode,
            binary: false,
            reposition: false,
            eof_action: EofAction::EofCode,
            file: None,
            edinburgh_name: None,
            replaced: None,
            charged: 0,
        })
    }

    /// Takes out a stream that is not standard. The caller has flushed it.
    pub(super) fn remove(&mut self, id: StreamId) -> Option<Stream> {
        let mut stream = self.open.remove(self.index(id)?);
        self.aliases.retain(|(_, named)| *named != id);
        if self.current_input == id {
            self.current_input = StreamId::INPUT;
        }
        if self.current_output == id {
            self.current_output = StreamId::OUTPUT;
        }
        if let Channel::Output(output) = &mut stream.channel {
            self.lost = self.lost.take().or(output.lost.take());
        }
        Some(stream)
    }

    #[inline(always)]
    fn index(&self, id: StreamId) -> Option<usize> {
        match self.open.last() {
            _ if id.is_standard() => Some(id.0),
            Some(newest) if newest.id == id => Some(self.open.len() - 1),
            _ => self.search(id),
        }
    }

    #[inline(never)]
    fn search(&self, id: StreamId) -> Option<usize> {
        self.open.binary_search_by_key(&id, |stream| stream.id).ok()
    }

    /// The open stream that a stream term or an alias names, if any.
    #[inline(always)]
    pub(super) fn named(&self, term: Word) -> Option<StreamId> {
        match term.as_atom() {
            Some(alias) => self.with_alias(alias),
            None => StreamId::from_term(term).filter(|id| self.is_open(*id)),
        }
    }

    /// The named output or else the current one, if writing text to it takes no more than that.
    #[inline(always)]
    pub(super) fn ready_output(&mut self, named: Option<Word>) -> Option<&mut Output> {
        let id = if let Some(term) = named { self.named(term)? } else { self.current_output };
        match self.get(id) {
            Stream { channel: Channel::Output(output), binary: false, replaced: None, .. } if id != StreamId::ERROR => {
                Some(output)
            }
            _ => None,
        }
    }

    /// The named input or else the current one, if it has text and nothing stands in the way of reading it.
    #[inline(always)]
    pub fn ready_text(&mut self, named: Option<Word>) -> Option<&mut Input> {
        let id = if let Some(term) = named { self.named(term)? } else { self.current_input };
        match self.get(id) {
            Stream { channel: Channel::Input(input), binary: false, .. } if !input.past_end => Some(input),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_open(&self, id: StreamId) -> bool {
        self.index(id).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Stream> {
        self.open.iter()
    }

    /// The stream must be open.
    #[inline(always)]
    pub fn get(&mut self, id: StreamId) -> &mut Stream {
        let index = self.index(id).expect("an open stream");
        &mut self.open[index]
    }

    /// The stream must be open for output.
    #[inline(always)]
    pub fn output(&mut self, id: StreamId) -> &mut Output {
        match &mut self.get(id).channel {
            Channel::Output(output) => output,
            Channel::Input(_) => unreachable!("an output stream"),
        }
    }

    /// The stream must be open for input.
    #[inline]
    pub fn reader(&mut self, id: StreamId) -> Reader<'_> {
        let index = self.index(id).expect("an open stream");
        match self.open.get_disjoint_mut([index, StreamId::OUTPUT.0]) {
            Ok([Stream { channel: Channel::Input(input), .. }, Stream { channel: Channel::Output(output), .. }]) => {
                Reader { input, tied: (id == StreamId::INPUT).then_some(output) }
            }
            _ => unreachable!("an input stream"),
        }
    }

    pub fn with_alias(&self, alias: Atom) -> Option<StreamId> {
        let given = self.aliases.iter().find(|(name, _)| *name == alias).map(|(_, id)| *id);
        given.or_else(|| STANDARD_ALIASES.iter().position(|name| *name == alias.name()).map(StreamId)).or_else(|| {
            match alias.name() {
                "current_input" => Some(self.current_input),
                "current_output" => Some(self.current_output),
                _ => None,
            }
        })
    }

    pub fn aliases_of(&self, id: StreamId) -> Vec<Atom> {
        let standard = STANDARD_ALIASES.get(id.0).map(|name| Atom::new(name));
        let given = self.aliases.iter().map(|(name, _)| *name).filter(|name| Some(*name) != standard);
        standard.into_iter().chain(given).filter(|name| self.with_alias(*name) == Some(id)).collect()
    }

    /// Takes the alias from any stream that has it.
    pub fn set_alias(&mut self, alias: Atom, id: StreamId) {
        self.aliases.retain(|(name, _)| *name != alias);
        self.aliases.push((alias, id));
    }

    /// Writes out every buffer. Failures are kept for [`Streams::take_loss`].
    pub fn flush_all(&mut self) {
        for stream in &mut self.open {
            if let Channel::Output(output) = &mut stream.channel {
                _ = output.write_out();
            }
        }
    }

    /// Why some output was not written. A closed pipe, which goes unreported, does not hide another cause.
    pub(super) fn take_loss(&mut self) -> Option<std::io::Error> {
        let losses = self.open.iter_mut().filter_map(|stream| match &mut stream.channel {
            Channel::Output(output) => output.lost.take(),
            Channel::Input(_) => None,
        });
        self.lost.take().into_iter().chain(losses).min_by_key(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
    }
}

extension!(Streams, |streams, marks| {
    let files = streams.open.iter().flat_map(|stream| [stream.file, stream.edinburgh_name]).flatten();
    files.chain(streams.aliases.iter().map(|(alias, _)| *alias)).for_each(|name| marks.atom(name));
});

#[inline(always)]
pub fn streams(m: &mut Machine) -> &mut Streams {
    m.extension_mut()
}
