use std::hint::black_box;
use std::thread;

use express_host::threads::{map, on_large_stack};

/// Takes more than `kibibytes` of stack.
fn descend(kibibytes: usize) -> usize {
    let frame = black_box([1u8; 1024]);
    if kibibytes == 0 { 0 } else { descend(kibibytes - 1) + usize::from(black_box(&frame)[0]) }
}

#[test]
fn no_job_runs_on_the_stack_of_the_caller() {
    let caller = thread::Builder::new().stack_size(128 << 10).spawn(|| {
        assert_eq!(on_large_stack(|| descend(4096)), 4096);
        for threads in [1, 2, 7] {
            let results = map(threads, 0..5, || (), |(), job| descend(4096 + job));
            assert_eq!(results, [4096, 4097, 4098, 4099, 4100]);
        }
    });
    caller.unwrap().join().unwrap();
}

#[test]
fn a_large_stack_is_used_again() {
    let here = || thread::current().id();
    let (outer, inner) =
        on_large_stack(|| (here(), map(1, 0..1, || (), |(), _| on_large_stack(here))));
    assert_eq!(inner, [outer]);
}

#[test]
#[should_panic = "job 3"]
fn a_panic_reaches_the_caller() {
    map(2, 0..9, || (), |(), job| assert!(job != 3, "job 3"));
}
