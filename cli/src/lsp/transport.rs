//! Messages over standard input and output.
//!
//! `lsp_server`'s own reader stops at the first malformed message. This one finds the next.

use std::io::{BufRead, Read, Write};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, ResponseError};
use serde::Serialize;
use serde_json::Value;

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

pub fn notify<N: lsp::Notification>(parameters: N::Params) {
    send(Notification::new(N::METHOD.into(), parameters));
}

/// The parameters of a notification about a document. Simple clients leave out its language or its
/// version, which gillie can do without.
pub fn parameters<N: lsp::Notification>(mut sent: Value) -> Option<N::Params> {
    let document = sent.get_mut("textDocument")?.as_object_mut()?;
    for (name, default) in [("languageId", Value::from("")), ("version", Value::from(0))] {
        if document.get(name).is_none_or(Value::is_null) {
            document.insert(name.into(), default);
        }
    }
    serde_json::from_value(sent).ok()
}

/// The reply to a message whose id is unknown, which `lsp_server` has no type for.
#[derive(Serialize)]
struct Unaddressed {
    jsonrpc: &'static str,
    id: (),
    error: ResponseError,
}

pub fn refuse_unreadable(why: &str) {
    let error =
        ResponseError { code: ErrorCode::ParseError as i32, message: why.into(), data: None };
    let body =
        serde_json::to_string(&Unaddressed { jsonrpc: "2.0", id: (), error }).unwrap_or_default();
    let mut out = std::io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}
