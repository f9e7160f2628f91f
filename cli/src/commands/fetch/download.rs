//! The one place in the product that uses the network.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;
use std::{env, thread};

use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body, http};

use crate::catalogue::Entry;
use crate::data::progress::Progress;

const MIRROR: &str = "EXPRESSC_MIRROR";

/// GitHub serves single files from one host. It serves archives from another, by way of a redirect.
const FILES: &str = "https://raw.githubusercontent.com";
const ARCHIVES: &str = "https://github.com";

/// An archive has no fixed size. The library's is about 9 MB.
const LARGEST_ARCHIVE: u64 = 48 << 20;

const PIECE_BYTES: usize = 1 << 16;

pub struct Source {
    /// A base address in place of GitHub's.
    pub mirror: Option<String>,
    /// How long a server may stay silent.
    pub patience: Duration,
}

impl Source {
    pub fn from_environment(patience: Duration) -> Source {
        let mirror = env::var_os(MIRROR).filter(|base| !base.is_empty());
        Source { mirror: mirror.map(|base| base.to_string_lossy().into_owned()), patience }
    }

    pub fn address(&self, entry: &Entry) -> String {
        let mirror = self.mirror.as_deref().map(|base| base.trim_end_matches('/'));
        let (repository, commit) = (entry.repository.name, entry.repository.commit);
        match entry.is_library() {
            true => format!("{}/{repository}/archive/{commit}.zip", mirror.unwrap_or(ARCHIVES)),
            false => format!("{}/{repository}/{commit}/{}", mirror.unwrap_or(FILES), entry.path),
        }
    }

    /// The reply for an entry, not yet checked; or why there is none.
    pub fn get(&self, entry: &Entry) -> Result<Vec<u8>, String> {
        let size = if entry.is_library() { None } else { Some(entry.bytes) };
        let most = size.unwrap_or(LARGEST_ARCHIVE);
        let progress = Progress::start(format!("fetching {}", entry.name), size);
        // The client's timeouts are for a whole reply, and would end a slow one that is still
        // coming. So it runs on a thread of its own, and this one waits for each piece.
        let (sender, pieces) = mpsc::sync_channel(1);
        let address = self.address(entry);
        let receive = move || {
            if let Err(why) = receive(&address, &sender) {
                let _ = sender.send(Err(why));
            }
        };
        thread::Builder::new().spawn(receive).map_err(|error| error.to_string())?;
        let mut reply = Vec::new();
        loop {
            match pieces.recv_timeout(self.patience) {
                Ok(piece) => reply.extend(piece?),
                Err(RecvTimeoutError::Disconnected) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) => {
                    let seconds = self.patience.as_secs_f64();
                    return Err(format!("timed out: nothing came for {seconds} s; see --timeout"));
                }
            }
            if reply.len() as u64 > most {
                return Err(format!("the reply is too large: it has more than {most} bytes"));
            }
            progress.reach(reply.len() as u64);
        }
    }
}

/// Hands on each piece of the reply, for as long as somebody takes them.
fn receive(address: &str, pieces: &SyncSender<Result<Vec<u8>, String>>) -> Result<(), String> {
    let reply = agent().get(address).call().map_err(unanswered)?;
    if reply.status() != http::StatusCode::OK {
        return Err(refused(&reply));
    }
    let mut body = reply.into_body().into_reader();
    let mut buffer = vec![0; PIECE_BYTES];
    loop {
        let count = match body.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            read => read.map_err(|error| format!("the reply is cut short: {error}"))?,
        };
        if count == 0 || pieces.send(Ok(buffer[..count].to_vec())).is_err() {
            return Ok(());
        }
    }
}

/// It trusts the system's certificates. Like any of its kind, it follows redirects and takes its
/// proxy from `HTTPS_PROXY`, `HTTP_PROXY`, `ALL_PROXY` and `NO_PROXY`.
fn agent() -> Agent {
    // It lacks post-quantum key exchange, which guards secrets. These files are public, and checked.
    #[allow(deprecated)]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(provider));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .http_status_as_error(false)
        .user_agent(concat!("expressc/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

fn unanswered(error: ureq::Error) -> String {
    match error {
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
            format!("that is no address; {MIRROR} must start with http:// or https://")
        }
        _ => format!("{error}; behind a proxy set HTTPS_PROXY, or name a mirror in {MIRROR}"),
    }
}

fn refused(reply: &http::Response<Body>) -> String {
    let wait = reply.headers().get("retry-after").and_then(|it| it.to_str().ok()?.parse().ok());
    let advice = match (reply.status().as_u16(), wait) {
        (404 | 410, _) => "; the file is not there, so get it from its publisher".to_owned(),
        (_, Some::<u64>(seconds)) => format!("; try again in {seconds} s"),
        (429 | 500.., None) => "; try again later".to_owned(),
        _ => String::new(),
    };
    format!("the server answers {}{advice}", reply.status())
}
