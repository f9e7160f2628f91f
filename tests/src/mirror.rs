//! A server on loopback, to stand in for GitHub where `expressc fetch` is tested.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

/// What a [`Mirror`] answers.
pub enum Reply {
    /// Status 200, with these bytes.
    Content(Vec<u8>),
    /// A status such as `404 Not Found`, and any headers after it, without content.
    Status(&'static str),
    /// The first half of these bytes, with the length of all.
    Cut(Vec<u8>),
    /// The same, but the server then waits until the client hangs up.
    Stalled(Vec<u8>),
    /// Nothing, until the client hangs up.
    Silence,
}

/// It serves until the process ends.
pub struct Mirror {
    address: SocketAddr,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mirror {
    /// `answer` is given the path of each request.
    pub fn new(answer: impl Fn(&str) -> Reply + Send + Sync + 'static) -> Mirror {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let address = listener.local_addr().expect("an address");
        let requests = Arc::new(Mutex::new(Vec::new()));
        let (log, answer) = (Arc::clone(&requests), Arc::new(answer));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (log, answer) = (Arc::clone(&log), Arc::clone(&answer));
                thread::spawn(move || {
                    let path = requested_path(&stream);
                    log.lock().expect("no panic").push(path.clone());
                    // A client that has had enough hangs up.
                    let _ = send(stream, answer(&path));
                });
            }
        });
        Mirror { address, requests }
    }

    /// The value for `EXPRESSC_MIRROR`.
    pub fn address(&self) -> String {
        format!("http://{}", self.address)
    }

    /// The path of each request so far.
    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().expect("no panic").clone()
    }
}

fn requested_path(stream: &TcpStream) -> String {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default().to_owned()
}

fn send(mut stream: TcpStream, reply: Reply) -> std::io::Result<()> {
    let head = |status: &str, length: usize| {
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n")
    };
    match &reply {
        Reply::Status(status) => stream.write_all(head(status, 0).as_bytes())?,
        Reply::Content(bytes) | Reply::Cut(bytes) | Reply::Stalled(bytes) => {
            let is_whole = matches!(reply, Reply::Content(_));
            stream.write_all(head("200 OK", bytes.len()).as_bytes())?;
            stream.write_all(&bytes[..if is_whole { bytes.len() } else { bytes.len() / 2 }])?;
        }
        Reply::Silence => {}
    }
    if let Reply::Stalled(_) | Reply::Silence = reply {
        stream.read_to_end(&mut Vec::new())?;
    }
    Ok(())
}

/// A ZIP archive of these names and contents. The names are taken as they are, even bad ones.
pub fn zip<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, content) in members {
        let name = rawzip::path::EntryPath::verbatim(name.as_bytes());
        let (mut entry, config) = archive.new_file(name).start().expect("room");
        let mut writer = config.wrap(&mut entry);
        writer.write_all(content).expect("room");
        let (_, descriptor) = writer.finish().expect("room");
        entry.finish(descriptor).expect("room");
    }
    archive.finish().expect("room")
}
