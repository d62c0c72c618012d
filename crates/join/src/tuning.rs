//! Sizes that affect time and memory, and never the result. Tests shrink them, so that a few small
//! sets take the paths meant for millions.

use minwise_job::Job;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Among this many sets, trying every pair is cheaper than organising them.
    pub(crate) few: usize,
    /// It takes this much work, in nanoseconds, to be worth another thread.
    pub(crate) worker_cost: usize,
    /// The time that the first source of candidates may waste, in multiples of what an index takes to build.
    pub(crate) first_patience: f64,
    /// The same for the first turn of the best source.
    pub(crate) best_patience: f64,
    /// Another source is tried if the best is on course to cost this many times what the other must.
    pub(crate) least_gain: f64,
    /// Memory for grouping.
    pub(crate) working_bytes: usize,
    /// Memory for all that grows with the members of the components in progress.
    pub(crate) component_bytes: usize,
    /// Memory for lists of candidates beyond that, shared by the components in progress.
    pub(crate) list_bytes: usize,
    /// Memory for each member's signature and its share of an index.
    pub(crate) member_bytes: usize,
    /// Memory for the words that wait to go to a temporary file.
    pub(crate) spill_bytes: usize,
    /// Memory for recently used sets.
    pub(crate) cache_bytes: u64,
    /// A set with more keys than this is handled a part at a time.
    pub(crate) most_keys: usize,
    /// In posting lists, keys are told apart by this many bits, 1 to 32.
    pub(crate) tag_bits: u32,
    /// A profile counts in at most this many bins, 1 to 128.
    pub(crate) bin_count: usize,
    /// The highest count in a bin.
    pub(crate) bin_limit: u8,
    /// The most members in a leaf of the tree, at least 4.
    pub(crate) leaf_size: usize,
}

impl Tuning {
    /// Half of the job's working memory goes to components, and an eighth to each of the other uses.
    pub(crate) fn new(job: &Job, set_count: usize) -> Self {
        /// What a thread's buffers take for each key of the set in hand.
        const KEY_BYTES: usize = 40;
        let (working_bytes, threads) = (job.working_bytes(), rayon::current_num_threads());
        let eighth = working_bytes / 8;
        Self {
            few: 64,
            worker_cost: 1_000_000,
            first_patience: 1.0,
            best_patience: 2.0,
            least_gain: 1.0,
            working_bytes,
            component_bytes: working_bytes / 2,
            list_bytes: eighth.min(32 << 20),
            member_bytes: 700,
            spill_bytes: eighth.min(16 << 20),
            cache_bytes: eighth.min(set_count.saturating_mul(300).clamp(32 << 20, 256 << 20))
                as u64,
            most_keys: ((eighth / KEY_BYTES).min(1 << 21) / threads).clamp(1 << 14, 1 << 19),
            tag_bits: 32,
            bin_count: 128,
            bin_limit: u8::MAX,
            leaf_size: 32,
        }
    }
}
