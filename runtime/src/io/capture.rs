//! Streams that live in memory.

use super::{Buffering, Channel, Encoding, Input, Mode, Output, Sink, StreamId};
use crate::{Machine, Result};

impl Machine {
    /// Makes the current output a new stream that collects text.
    pub fn begin_capture(&mut self) -> StreamId {
        let output = Output::new("captured output", Sink::Memory, Encoding::Utf8, Buffering::Full);
        let replaced = self.streams.current_output;
        let stream = self.streams.add(Channel::Output(output), Mode::Write);
        stream.replaced = Some(replaced);
        self.streams.current_output = stream.id;
        self.streams.current_output
    }

    /// Gives what the stream collected, and makes the output that it replaced current again.
    pub fn end_capture(&mut self, id: StreamId) -> Option<String> {
        let replaced = self.streams.is_open(id).then(|| self.streams.get(id).replaced)??;
        let stream = self.streams.remove(id)?;
        self.refund(stream.charged);
        self.streams.current_output = if self.streams.is_open(replaced) { replaced } else { StreamId::OUTPUT };
        let Channel::Output(output) = stream.channel else { return None };
        Some(String::from_utf8(output.buffer).unwrap_or_else(|bytes| String::from_utf8_lossy(bytes.as_bytes()).into()))
    }

    /// Drops what has been written to standard output, and keeps what comes from reaching it.
    pub fn silence_output(&mut self) {
        let output = self.streams.output(StreamId::OUTPUT);
        (output.sink, output.buffering) = (Sink::Memory, Buffering::Full);
        output.buffer.clear();
    }

    /// Opens a stream that reads the text.
    pub fn open_text(&mut self, text: String) -> Result<StreamId> {
        let input = Input::of_text(text);
        let charged = input.memory_held();
        self.charge(charged)?;
        let stream = self.streams.add(Channel::Input(input), Mode::Read);
        (stream.charged, stream.reposition) = (charged, true);
        Ok(stream.id)
    }
}
