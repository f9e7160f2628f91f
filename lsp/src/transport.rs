//! Messages from the client, read ahead on a thread so that the server can see what is waiting.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::json;

use crate::surrogates::Mended;

pub(crate) enum Event {
    Message(Message),
    /// Bytes that are no message, and why.
    Garbled(String),
    /// Nothing came in the time allowed.
    Quiet,
    Closed(io::Result<()>),
}

pub(crate) struct Inbox {
    receiver: Receiver<Event>,
    waiting: VecDeque<Event>,
}

impl Inbox {
    pub(crate) fn new(input: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let mut input = BufReader::new(Mended::new(input));
        thread::Builder::new().spawn(move || {
            loop {
                let event = match Message::read(&mut input) {
                    Ok(Some(message)) => Event::Message(message),
                    Ok(None) => return,
                    Err(error) => match error.kind() {
                        io::ErrorKind::InvalidData => Event::Garbled(error.to_string()),
                        io::ErrorKind::UnexpectedEof => return,
                        _ => Event::Closed(Err(error)),
                    },
                };
                let is_last = matches!(&event, Event::Closed(_))
                    || matches!(&event, Event::Message(Message::Notification(note)) if note.method == "exit");
                if sender.send(event).is_err() || is_last {
                    return;
                }
            }
        })?;
        Ok(Self { receiver, waiting: VecDeque::new() })
    }

    /// The next event, waiting no longer than `patience`.
    pub(crate) fn next(&mut self, patience: Option<Duration>) -> Event {
        self.waiting.pop_front().unwrap_or_else(|| {
            match self.receiver.recv_timeout(patience.unwrap_or(Duration::MAX)) {
                Ok(event) => event,
                Err(RecvTimeoutError::Timeout) => Event::Quiet,
                Err(RecvTimeoutError::Disconnected) => Event::Closed(Ok(())),
            }
        })
    }

    /// Whether the client has already taken a request back.
    pub(crate) fn is_cancelled(&mut self, id: &RequestId) -> bool {
        self.waiting.extend(self.receiver.try_iter());
        let id = json!(id);
        self.waiting.iter().any(|event| {
            matches!(event, Event::Message(Message::Notification(note))
                if note.method == "$/cancelRequest" && note.params["id"] == id)
        })
    }
}

/// Answers bytes that are no message. The answer has a null id, which a [`Message`] cannot hold.
pub(crate) fn reject(output: &mut impl Write, why: &str) -> io::Result<()> {
    let message: String = why.chars().take(200).collect();
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": message });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
