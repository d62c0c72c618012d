//! How much memory this process may have.

use std::sync::LazyLock;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// What is assumed where the system does not tell.
const UNKNOWN_BYTES: u64 = 2 << 30;

/// The machine's memory, or the limit of this process's cgroup if that is less.
pub(crate) static MEMORY_BYTES: LazyLock<u64> = LazyLock::new(|| {
    let limits = System::new().ok().map(|mut system| {
        system.refresh_memory();
        [Some(system.total_memory()), cgroup_bytes(&mut system)]
    });
    let known = limits.into_iter().flatten().flatten();
    known
        .filter(|&bytes| bytes > 0)
        .min()
        .unwrap_or(UNKNOWN_BYTES)
});

/// A scheduler such as Slurm or systemd limits a group deep in the tree, so the root's limit is not enough.
fn cgroup_bytes(system: &mut System) -> Option<u64> {
    let own = sysinfo::get_current_pid().ok()?;
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, nothing);
    let limits = system.process(own).and_then(|it| it.cgroup_limits());
    Some(limits.or_else(|| system.cgroup_limits())?.total_memory)
}
