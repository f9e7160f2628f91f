//! Spreads blocks over threads, and hands them to the assembler in order.
//!
//! The caller's thread reads and assembles, and parses a block itself whenever the others have
//! enough to do. A file of one block starts no thread.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, TrySendError};
use std::sync::{Mutex, PoisonError};
use std::thread;

use express_host::threads;

use super::ReadError;
use super::blocks::{Block, Blocks, RawBlock};
use super::records::{Batch, Parser};
use super::sections::Assembler;

type Parsed = (usize, Block, Batch);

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

fn in_parallel(
    mut blocks: Blocks<'_>,
    assembler: &mut Assembler,
    helpers: usize,
) -> Result<(), ReadError> {
    let (jobs, queue) = mpsc::sync_channel::<(usize, RawBlock)>(helpers * 3);
    let (done, results) = mpsc::channel::<Parsed>();
    let queue = Mutex::new(queue);
    let mut own = assembler.parser();
    thread::scope(|scope| {
        let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        for _ in 0..helpers {
            let (mut parser, done) = (assembler.parser(), done.clone());
            let help = move || {
                while let Some(job) = next_job() {
                    if done.send(parse(&mut parser, job)).is_err() {
                        break;
                    }
                }
            };
            threads::spawn(scope, Box::new(help));
        }
        drop(done);
        let mut order = InOrder { assembler, next: 0, waiting: BTreeMap::new() };
        for number in 0.. {
            let Some(block) = blocks.next()? else { break };
            if let Err(TrySendError::Full(job) | TrySendError::Disconnected(job)) =
                jobs.try_send((number, block))
            {
                order.add(parse(&mut own, job))?;
            }
            results.try_iter().try_for_each(|parsed| order.add(parsed))?;
        }
        drop(jobs);
        std::iter::from_fn(next_job).try_for_each(|job| order.add(parse(&mut own, job)))?;
        results.iter().try_for_each(|parsed| order.add(parsed))
    })
}

fn parse(parser: &mut Parser, (number, block): (usize, RawBlock)) -> Parsed {
    let block = block.decode();
    let batch = parser.parse(&block.text, block.last);
    (number, block, batch)
}

struct InOrder<'a> {
    assembler: &'a mut Assembler,
    next: usize,
    waiting: BTreeMap<usize, (Block, Batch)>,
}

impl InOrder<'_> {
    fn add(&mut self, (number, block, batch): Parsed) -> Result<(), ReadError> {
        self.waiting.insert(number, (block, batch));
        while let Some((block, batch)) = self.waiting.remove(&self.next) {
            self.assembler.feed(block, Some(batch))?;
            self.next += 1;
        }
        Ok(())
    }
}
