//! A progress line on a terminal, for work that turns out to be long.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// The line goes when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// Dropping the sender stops the thread that draws.
    drawing: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar over `bytes` if their number is known, else a spinner.
    pub fn start(doing: String, bytes: Option<u64>) -> Self {
        let template = match bytes {
            Some(_) => "{msg} [{bar:30}] {bytes}/{total_bytes}",
            None => "{spinner} {msg} ({elapsed})",
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_spinner());
        let bar = ProgressBar::with_draw_target(bytes, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "))
            .with_message(doing);
        let drawing = io::stderr().is_terminal().then(|| draw(bar.clone())).flatten();
        Self { bar, drawing }
    }

    pub fn reach(&self, bytes: u64) {
        self.bar.set_position(bytes);
    }

    /// `reader`, moving the bar as it is read.
    pub fn counting(&self, reader: impl Read) -> impl Read {
        self.bar.wrap_read(reader)
    }
}

fn draw(bar: ProgressBar) -> Option<(mpsc::Sender<()>, JoinHandle<()>)> {
    let (stop, stopped) = mpsc::channel();
    let goes_on = move |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let thread = thread::Builder::new().spawn(move || {
        if goes_on(DELAY) {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while goes_on(TICK) {
                bar.tick();
            }
        }
    });
    Some((stop, thread.ok()?))
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.drawing.take() {
            drop(stop);
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
