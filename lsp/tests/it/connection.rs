//! A server on a thread, and framed messages to and from it through pipes.

use std::io::{self, BufRead, BufReader, PipeWriter, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use express_lsp::{Ending, Server};
use serde_json::{Value, json};

pub struct Connection {
    pub input: PipeWriter,
    output: Receiver<Value>,
    server: JoinHandle<Ending>,
}

impl Connection {
    pub fn new() -> Self {
        let ((server_input, input), (output, server_output)) =
            (io::pipe().unwrap(), io::pipe().unwrap());
        // The server must not depend on the stack that it is started on.
        let serve = || Server::new().serve(server_input, server_output).unwrap();
        let server = thread::Builder::new().stack_size(512 << 10).spawn(serve).unwrap();
        let ((sender, receiver), mut output) = (mpsc::channel(), BufReader::new(output));
        thread::spawn(move || {
            let mut head = String::new();
            while output.read_line(&mut head).unwrap() > 0 && output.read_line(&mut head).is_ok() {
                let length = head.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let _ = sender.send(serde_json::from_reader((&mut output).take(length)).unwrap());
                head.clear();
            }
        });
        Self { input, output: receiver, server }
    }

    /// Writes messages all at once.
    pub fn send(&mut self, messages: impl IntoIterator<Item = Value>) {
        let framed = messages.into_iter().map(|mut message| {
            message["jsonrpc"] = "2.0".into();
            let body = message.to_string();
            format!("Content-Length: {}\r\n\r\n{body}", body.len())
        });
        self.input.write_all(framed.collect::<String>().as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send([json!({ "method": method, "params": params })]);
    }

    pub fn receive(&self) -> Value {
        self.output.recv_timeout(Duration::from_secs(60)).unwrap()
    }

    pub fn exit(mut self) -> Ending {
        self.notify("exit", Value::Null);
        self.server.join().unwrap()
    }
}
