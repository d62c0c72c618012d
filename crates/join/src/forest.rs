//! Union–find for many threads, with the least member of each set as its root.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// A member's parent is always in its set and no greater than itself, so a stale read is harmless.
pub(crate) struct Forest {
    parents: Vec<AtomicU32>,
}

impl Forest {
    pub(crate) fn new(size: usize) -> Self {
        let parents = (0..size as u32).map(AtomicU32::new).collect();
        Self { parents }
    }

    #[inline]
    pub(crate) fn root(&self, mut member: u32) -> u32 {
        loop {
            let parent = self.parents[member as usize].load(Relaxed);
            let grandparent = self.parents[parent as usize].load(Relaxed);
            if grandparent == parent {
                return parent;
            }
            self.parents[member as usize].store(grandparent, Relaxed);
            member = grandparent;
        }
    }

    /// May overlook a [`join`](Self::join) that is under way.
    #[inline]
    pub(crate) fn connects(&self, a: u32, b: u32) -> bool {
        self.root(a) == self.root(b)
    }

    pub(crate) fn join(&self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.root(a), self.root(b));
            let (low, high) = (a.min(b), a.max(b));
            let parent = &self.parents[high as usize];
            if a == b || parent.compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }
}
