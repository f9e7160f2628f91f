//! Spreads blocks over threads, and hands them to the assembler in order.
//!
//! The caller's thread reads and assembles, and parses a block itself whenever the others have
//! enough to do. A file of one block starts no thread.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use express_host::threads;

use super::ReadError;
use super::blocks::{Block, Blocks, RawBlock};
use super::records::{Batch, Parser};
use super::sections::Assembler;

/// How many blocks may wait for each helper: enough that none idles while the caller parses one.
const WAITING: usize = 3;

pub(super) fn run(
    mut blocks: Blocks<'_>,
    assembler: &mut Assembler,
    threads: usize,
) -> Result<(), ReadError> {
    // The first block starts with the header, so there is nothing to guess.
    while let Some(block) = blocks.next()? {
        let last = block.last;
        assembler.feed(block.decode(), None)?;
        if threads > 1 && !last {
            return in_parallel(blocks, assembler, threads - 1);
        }
    }
    Ok(())
}

/// The blocks between being read and being assembled, which are numbered in the file's order.
#[derive(Default)]
struct Queue {
    unparsed: VecDeque<(usize, RawBlock)>,
    /// A place for each block from number `assembled` on, which is empty until it is parsed.
    parsed: VecDeque<Option<(Block, Batch)>>,
    assembled: usize,
    /// No more blocks will come.
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    /// Signals a new block, or the closing.
    changed: Condvar,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a block. If more than `room` then wait, it gives the oldest for the caller to parse.
    fn add(&self, block: RawBlock, room: usize) -> Option<(usize, RawBlock)> {
        let mut queue = self.queue();
        let number = queue.assembled + queue.parsed.len();
        queue.parsed.push_back(None);
        queue.unparsed.push_back((number, block));
        self.changed.notify_one();
        if queue.unparsed.len() > room { queue.unparsed.pop_front() } else { None }
    }

    fn parse(&self, parser: &mut Parser, (number, block): (usize, RawBlock)) {
        let block = block.decode();
        let batch = parser.parse(&block.text, block.last);
        let mut queue = self.queue();
        let at = number - queue.assembled;
        queue.parsed[at] = Some((block, batch));
    }

    /// Parses blocks until the queue is closed and empty.
    fn help(&self, parser: &mut Parser) {
        loop {
            let is_idle = |queue: &mut Queue| queue.unparsed.is_empty() && !queue.is_closed;
            let waited = self.changed.wait_while(self.queue(), is_idle);
            let Some(job) = waited.unwrap_or_else(PoisonError::into_inner).unparsed.pop_front()
            else {
                return;
            };
            self.parse(parser, job);
        }
    }

    /// Feeds the assembler each block whose turn has come.
    fn assemble(&self, assembler: &mut Assembler) -> Result<(), ReadError> {
        loop {
            let mut queue = self.queue();
            let Some((block, batch)) = queue.parsed.front_mut().and_then(Option::take) else {
                return Ok(());
            };
            queue.parsed.pop_front();
            queue.assembled += 1;
            drop(queue);
            assembler.feed(block, Some(batch))?;
        }
    }
}

/// Closes the queue when it is dropped, so that the helpers end however the caller's work does.
struct Open<'a>(&'a Shared);

impl Drop for Open<'_> {
    fn drop(&mut self) {
        self.0.queue().is_closed = true;
        self.0.changed.notify_all();
    }
}

fn in_parallel(
    mut blocks: Blocks<'_>,
    assembler: &mut Assembler,
    helpers: usize,
) -> Result<(), ReadError> {
    let (shared, mut own) = (&Shared::default(), assembler.parser());
    thread::scope(|scope| -> Result<(), ReadError> {
        let open = Open(shared);
        for _ in 0..helpers {
            let mut parser = assembler.parser();
            threads::spawn(scope, Box::new(move || shared.help(&mut parser)));
        }
        while let Some(block) = blocks.next()? {
            if let Some(job) = shared.add(block, helpers * WAITING) {
                shared.parse(&mut own, job);
            }
            shared.assemble(assembler)?;
        }
        drop(open);
        shared.help(&mut own);
        Ok(())
    })?;
    shared.assemble(assembler)
}
