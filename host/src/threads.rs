//! Runs work on stacks of a known size, alone or shared between threads.
//!
//! A job never runs on a stack that this module did not make, since the caller's may be small. The
//! one exception is a platform that has no thread to give. Results do not depend on the number of
//! threads.
//!
//! The generic functions are thin over ones that take `dyn`, so that the code which starts and
//! joins threads is compiled once.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Room for a walk over the deepest tree that any reader accepts, in unoptimised code. Only the
/// pages that are touched take memory.
const STACK_BYTES: usize = 64 << 20;

/// No job here gains from more threads than this, so no more are started unasked.
const USEFUL_THREADS: usize = 16;

/// The most threads, whatever is asked for.
const MOST_THREADS: usize = 256;

/// The levels of a recursion that any stack has room for, and that published schemas stay within.
const SHALLOW: u32 = 32;

thread_local! {
    /// Whether [`spawn`] started this thread.
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
    /// How many [`Level`]s this thread is in.
    static LEVELS: Cell<u32> = const { Cell::new(0) };
}

/// How many threads may work at once: `EXPRESSC_THREADS`, or one a core.
pub fn count() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let asked = std::env::var("EXPRESSC_THREADS").ok().and_then(|text| text.trim().parse().ok());
    match asked {
        Some(count @ 1..) => MOST_THREADS.min(count),
        // Asking reads files, which would be most of the time to validate a small model.
        _ => *CORES.get_or_init(|| {
            thread::available_parallelism().map_or(1, usize::from).min(USEFUL_THREADS)
        }),
    }
}

/// Starts a thread with a large stack, unless the system has none to give. The caller must be able
/// to do without it.
pub fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: Box<dyn FnOnce() + Send + 'scope>,
) -> Option<ScopedJoinHandle<'scope, ()>> {
    let start = move || {
        HAS_LARGE_STACK.set(true);
        widen_heap();
        work();
    };
    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, start).ok()
}

/// glibc grows a thread's heap by the page, with a system call for each, which is a tenth of the
/// time to check a large schema. It keeps the room of a freed block, which takes no memory until it
/// is used. The first block of a size is mapped apart from the heap, so it takes two.
fn widen_heap() {
    const ROOM: usize = 12 << 20;
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        for _ in 0..2 {
            let mut block = Vec::<u8>::new();
            // Without the room, the work is only slower.
            let _ = block.try_reserve_exact(ROOM);
            std::hint::black_box(block);
        }
    }
}

/// Runs `job` on a large stack: the present one if that is large, and else a new thread's.
pub fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let (mut job, mut result) = (Some(job), None);
    run_once(&mut || result = job.take().map(|job| job()));
    match result {
        Some(result) => result,
        None => unreachable!("the job ran, or its panic went on"),
    }
}

fn run_once(job: &mut (dyn FnMut() + Send)) {
    let job = Mutex::new(job);
    run_on_each(1, &|| lock(&job)());
}

/// Does each job on one of at most `threads` threads, and gives the results in the jobs' order.
/// Each thread gets one `state`, which may cache but must not change results.
pub fn map<J, S, R: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, J) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = Vec::new();
    results.resize_with(jobs.len(), || None);
    let threads = threads.min(jobs.len()).min(MOST_THREADS);
    let queue = Mutex::new(jobs.zip(&mut results));
    run_on_each(threads, &|| {
        let mut state = state();
        loop {
            // A statement of its own, so that the lock is not held while the job runs.
            let Some((job, result)) = lock(&queue).next() else { return };
            *result = Some(work(&mut state, job));
        }
    });
    drop(queue);
    results.into_iter().flatten().collect()
}

/// Runs `work` once on each of up to `threads` threads, and waits for all. A panic in one goes on
/// in the caller.
fn run_on_each(threads: usize, work: &(dyn Fn() + Sync)) {
    if threads == 0 {
        return;
    }
    let takes_part = HAS_LARGE_STACK.get();
    if threads == 1 && takes_part {
        return work();
    }
    thread::scope(|scope| {
        let mut others = Vec::new();
        for _ in usize::from(takes_part)..threads {
            others.extend(spawn(scope, Box::new(work)));
        }
        if takes_part || others.is_empty() {
            work();
        }
        for other in others {
            if let Err(panic) = other.join() {
                std::panic::resume_unwind(panic);
            }
        }
    });
}

/// A panic on another thread is passed on when that is joined, so it need not be seen here.
fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One level of a recursion that is nearly always shallow, and so should not pay for a thread.
pub struct Level(());

impl Level {
    /// `None` where the recursion has gone as deep as a stack of unknown size is trusted to go. It
    /// must then go on [`on_large_stack`].
    pub fn enter() -> Option<Level> {
        if LEVELS.get() >= SHALLOW && !HAS_LARGE_STACK.get() {
            return None;
        }
        LEVELS.set(LEVELS.get() + 1);
        Some(Level(()))
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        LEVELS.set(LEVELS.get() - 1);
    }
}

/// Runs one [`Level`] of a recursion, and moves to a large stack if it has become deep.
pub fn deeper<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    match Level::enter() {
        Some(_level) => job(),
        None => on_large_stack(job),
    }
}
