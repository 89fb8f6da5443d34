//! Streams that live in memory.

use super::{Buffering, Channel, Encoding, Input, Mode, Output, Sink, Stream, StreamId, streams};
use tllp_machine::os::Outlet;
use tllp_machine::{Machine, Result};

/// Makes the current output a new stream that collects text.
pub(crate) fn begin_capture(m: &mut Machine) -> StreamId {
    let output = Output::new("captured output", Sink::Memory, Encoding::Utf8, Buffering::Full);
    let replaced = streams(m).current_output;
    let stream = streams(m).add(Channel::Output(output), Mode::Write);
    (stream.replaced, stream.charged) = (Some(replaced), size_of::<Stream>());
    streams(m).current_output = stream.id;
    m.charge_regardless(size_of::<Stream>());
    streams(m).current_output
}

/// Gives what the stream collected, and makes the output that it replaced current again.
pub(crate) fn end_capture(m: &mut Machine, id: StreamId) -> Option<String> {
    let replaced = streams(m).is_open(id).then(|| streams(m).get(id).replaced)??;
    let stream = streams(m).remove(id)?;
    m.refund(stream.charged);
    streams(m).current_output = if streams(m).is_open(replaced) { replaced } else { StreamId::OUTPUT };
    let Channel::Output(mut output) = stream.channel else { return None };
    let bytes = output.outlet.edit(std::mem::take);
    Some(String::from_utf8(bytes).unwrap_or_else(|bytes| String::from_utf8_lossy(bytes.as_bytes()).into()))
}

/// Drops what has been written to standard output, and keeps what comes from reaching it.
pub fn silence_output(m: &mut Machine) {
    let output = streams(m).output(StreamId::OUTPUT);
    (output.outlet, output.buffering) = (Outlet::new(Sink::Memory), Buffering::Full);
}

/// Keeps what comes from reaching standard output and standard error, and gives what an earlier call has kept.
pub fn divert_output(m: &mut Machine) -> [String; 2] {
    [StreamId::OUTPUT, StreamId::ERROR].map(|id| {
        let output = streams(m).output(id);
        output.buffering = Buffering::Full;
        let bytes = std::mem::replace(&mut output.outlet, Outlet::new(Sink::Memory)).edit(std::mem::take);
        String::from_utf8_lossy(&bytes).into()
    })
}

pub fn has_diverted_output(m: &mut Machine) -> bool {
    [StreamId::OUTPUT, StreamId::ERROR].into_iter().any(|id| streams(m).output(id).outlet.buffered() > 0)
}

/// Opens a stream that reads the text.
pub fn open_text(m: &mut Machine, text: String) -> Result<StreamId> {
    let input = Input::of_text(text);
    let charged = input.memory_held() + size_of::<Stream>();
    m.charge_lasting(charged)?;
    let stream = streams(m).add(Channel::Input(input), Mode::Read);
    (stream.charged, stream.reposition) = (charged, true);
    Ok(stream.id)
}
