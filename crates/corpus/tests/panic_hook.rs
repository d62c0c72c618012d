//! The panic hook belongs to the program. This test has a process to itself, since it sets one.

use std::panic::{PanicHookInfo, set_hook, take_hook};

use minwise_corpus::{Collection, ReadOptions};

#[test]
fn reading_parquet_leaves_the_hook_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, b"PAR1\x15").unwrap();
    // A closure that holds something has an address of its own.
    let print = take_hook();
    let ours: Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync> = Box::new(move |panic| print(panic));
    let address = &raw const *ours;
    set_hook(ours);
    let error = Collection::open(&[&file], ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("cannot be read as Parquet"));
    assert!(std::ptr::addr_eq(address, &raw const *take_hook()));
}
