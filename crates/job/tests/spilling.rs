//! What goes into a store or a sorter comes back, wherever the budget has put it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use minwise_job::{Error, Job, Sorter, Stage, Store};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn any_budget_sorts_alike(rows in vec([0..9_u32, 0..u32::MAX], 0..900), memory in select(vec![0, 3000, 1 << 30])) {
        let mut sorter = Sorter::new(&Job::new().with_memory(memory));
        rows.iter().for_each(|&row| sorter.push(row).unwrap());
        let sorted = sorter.finish().unwrap();
        prop_assert_eq!(sorted.count(), rows.len() as u64);
        prop_assert_eq!(Vec::from_iter(sorted.iter().map(Result::unwrap)), Vec::from_iter(rows.into_iter().sorted()));
    }

    #[test]
    fn blobs_come_back_in_any_part(all in vec(vec(any::<u8>(), 0..99), 0..30), memory in 0..8000_u64) {
        let store = Store::new(&Job::new().with_memory(memory));
        let blobs = Vec::from_iter(all.iter().map(|it| store.put(it).unwrap()));
        drop(store);
        for (blob, bytes) in blobs.iter().zip(&all).rev() {
            let middle = bytes.len() / 3..bytes.len() / 2;
            prop_assert_eq!(&*blob.read().unwrap(), bytes);
            prop_assert_eq!(&*blob.read_range(middle.clone()).unwrap(), &bytes[middle]);
        }
    }
}

/// A folder that does not exist shows just when a blob leaves memory.
#[test]
fn blobs_stay_in_memory_up_to_a_quarter_of_the_budget() {
    let job = Job::new().with_memory(400).with_temp_dir("no/such/folder");
    let (store, other) = (Store::new(&job), Store::new(&job.clone()));
    let (first, _second) = (store.put(&[1; 60]).unwrap(), other.put(&[2; 40]).unwrap());
    let message = store.put(&[3]).unwrap_err().to_string();
    assert!(
        message.contains("no/such/folder") && message.contains("--temp-dir"),
        "{message}"
    );
    drop(first);
    assert!(store.put(&[3; 60]).is_ok());
}

#[test]
fn progress_is_reported_until_the_job_is_cancelled() {
    let (seen, flag) = (
        Arc::new(Mutex::new(Vec::new())),
        Arc::new(AtomicBool::new(false)),
    );
    let log = Arc::clone(&seen);
    let job = Job::new()
        .with_progress(move |it| log.lock().unwrap().push((it.stage, it.done, it.total)))
        .with_cancellation(Arc::clone(&flag));
    job.begin(Stage::Sign, None).unwrap();
    job.advance(2).and_then(|()| job.advance(3)).unwrap();
    job.begin(Stage::Group, Some(7)).unwrap();
    let signing = [0, 2, 5].map(|done| (Stage::Sign, done, None));
    assert_eq!(
        *seen.lock().unwrap(),
        [&signing[..], &[(Stage::Group, 0, Some(7))]].concat()
    );
    flag.store(true, Ordering::Relaxed);
    assert!(matches!(job.advance(1), Err(Error::Cancelled)));
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_budget_is_at_most_half_of_the_machine() {
    let table = std::fs::read_to_string("/proc/meminfo").unwrap();
    let kibibytes: u64 = table.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!((Job::LEAST_MEMORY..=512 * kibibytes).contains(&Job::new().memory()));
}

/// Each of these runs takes several pages to merge.
#[test]
fn long_runs_are_merged_page_by_page() {
    let mut sorter = Sorter::new(&Job::new().with_memory(8 << 20));
    (0..300_000).for_each(|step| sorter.push([step * 7919 % 300_000, 1, 2]).unwrap());
    assert!(
        sorter
            .finish()
            .unwrap()
            .iter()
            .map(Result::unwrap)
            .eq((0..300_000).map(|it| [it, 1, 2]))
    );
}
