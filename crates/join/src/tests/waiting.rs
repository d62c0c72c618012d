//! A thread that gets ahead must wait for the fate of the set that it matches, but not for a thread that has failed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use minwise_job::Job;

use super::{Case, default_tuning, rule};
use crate::tuning::Tuning;
use crate::{Error, Pair, Sets};

/// The first set is slow to read, which holds up the thread that decides about the second. Then it may fail.
struct SlowStart<'a>(&'a Case, AtomicBool);

impl Sets for SlowStart<'_> {
    fn keys(&self, position: usize, take: &mut dyn FnMut(&[u64])) -> Result<(), Error> {
        if position == 0 {
            std::thread::sleep(Duration::from_millis(100));
            if self.1.load(Ordering::Relaxed) {
                return Err(Error::Sets("the disk is gone".into()));
            }
        }
        self.0.keys(position, take)
    }
}

/// The removals in a chain of three, whose ends are no candidates.
fn run_chain(fails: bool) -> Result<Vec<Pair>, Error> {
    let chain = [0, 32, 64].map(|first| (first..first + 100).collect());
    let case = Case::new(chain.into(), rule(0.5, false, false), Some((128, 0.99)));
    let passes = |a: usize, b: usize| {
        case.join.passes_screen(
            case.signatures[a].slot_bytes(),
            case.signatures[b].slot_bytes(),
        )
    };
    assert!(passes(1, 2) && !passes(0, 2));
    let tuning = Tuning {
        worker_cost: 1,
        ..default_tuning()
    };
    let [_, removed] = case.run(&SlowStart(&case, fails.into()), &[], &Job::new(), tuning, 2)?;
    Ok(removed)
}

#[test]
fn a_set_that_is_about_to_be_removed_removes_no_other() {
    assert_eq!(run_chain(false).unwrap(), [Pair::new(0, 1, 68.0 / 132.0)]);
}

#[test]
fn a_failure_leaves_no_thread_waiting() {
    assert_eq!(run_chain(true).unwrap_err().to_string(), "the disk is gone");
}
