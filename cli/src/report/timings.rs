//! The table of `validate --timings`.

use express_project::FileName;
use express_runtime::Timing;

/// How many constraints are listed.
const LISTED: usize = 20;

pub fn table(file: &FileName, timings: &[Timing]) -> String {
    let total: f64 = timings.iter().map(|it| it.time.as_secs_f64()).sum();
    let mut table = format!("the constraints on {file} took {total:.3} s, over all threads\n");
    table += "  seconds  share       runs  constraint\n";
    for Timing { constraint, time, runs, .. } in timings.iter().take(LISTED) {
        let seconds = time.as_secs_f64();
        let share = 100.0 * seconds / total.max(f64::MIN_POSITIVE);
        table += &format!("{seconds:9.3} {share:5.1}% {runs:10}  {constraint}\n");
    }
    table
}
