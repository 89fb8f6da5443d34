//! Messages on the standard streams, and the one queue of all that the server waits for.

use lsp_server::{ErrorCode, Message, Notification, RequestId};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

/// No header is this long, so a stream without line breaks need not be kept.
const LONGEST_HEADER: u64 = 4096;

pub enum Event {
    Message(Message),
    /// With the request's id, if it has one.
    Malformed(ErrorCode, Value),
    InputEnded,
    /// The worker with this number has ended, and has written these bytes.
    WorkerEnded(u64, Vec<u8>),
}

/// Passes on the client's messages until they end. The protocol crate's own reader gives up at the first bad one, and
/// trusts its length.
pub fn listen(events: Sender<Event>) -> io::Result<()> {
    let relay = move || {
        let mut input = io::stdin().lock();
        while let Some(body) = next_body(&mut input) {
            _ = events.send(event_of(&String::from_utf8_lossy(&body)));
        }
        _ = events.send(Event::InputEnded);
    };
    std::thread::Builder::new().spawn(relay).map(drop)
}

fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the header follows the rest of the body before it.
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, digits)), _) => length = digits.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                return (input.take(length).read_to_end(&mut body).ok()? as u64 == length).then_some(body);
            }
            _ => {}
        }
    }
}

fn event_of(body: &str) -> Event {
    let Ok(value) = serde_json::from_str::<Value>(body) else {
        return Event::Malformed(ErrorCode::ParseError, Value::Null);
    };
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => Event::Malformed(ErrorCode::InvalidRequest, id),
        Ok(message) => Event::Message(message),
        Err(_) => Event::Malformed(ErrorCode::InvalidRequest, id),
    }
}

/// A client that has stopped reading also ends the input, which ends the server.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify<N: gen_lsp_types::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.into(), params));
}

pub fn refuse(id: RequestId, code: ErrorCode, reason: impl Into<String>) {
    send(lsp_server::Response::new_err(id, code as i32, reason.into()));
}

/// The protocol crate has no response without a proper id.
pub fn refuse_malformed(code: ErrorCode, id: Value) {
    let error = json!({"code": code as i32, "message": "this is no message of the protocol"});
    let (body, mut out) = (json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string(), io::stdout().lock());
    _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}
