//! Messages over standard input and output.
//!
//! `lsp_server`'s own reader stops at the first malformed message. This one finds the next.

use std::io::{BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

const LONGEST_MESSAGE: u64 = 1 << 30;

pub enum Incoming {
    Message(Message),
    Malformed(String),
    Closed,
}

pub fn receive(input: &mut impl BufRead) -> Incoming {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line).unwrap_or(0) == 0 {
            return Incoming::Closed;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // What is left of a broken message may stand before the header.
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse().ok().filter(|length| *length <= LONGEST_MESSAGE);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            if input.take(length).read_to_end(&mut body).is_err() {
                return Incoming::Closed;
            }
            let message = serde_json::from_slice(&body);
            return message
                .map_or_else(|why| Incoming::Malformed(why.to_string()), Incoming::Message);
        }
    }
}

/// A failure to write means that the editor has gone, which the reader is about to learn.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut std::io::stdout().lock());
}

pub fn notify(method: &str, parameters: Value) {
    send(Notification::new(method.to_owned(), parameters));
}

/// The reply to a message whose id is unknown, which `lsp_server` has no type for.
pub fn refuse_unreadable(why: &str) {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": why });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut out = std::io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}
