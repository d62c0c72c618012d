//! A component, or some pieces of one, in memory.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::candidates::{Postings, Prefixes};
use crate::join::Context;
use crate::load::{SetCache, SetRef};
use crate::sign::Row;
use crate::tuning::Tuning;
use crate::{Error, Pair};

/// Each worker keeps notes on every member, so one component gets no more than this many.
pub(crate) const MAX_WORKERS: usize = 16;

/// Sets that are searched together. These *members* are numbered from 0, in order of their positions.
pub(crate) struct Component<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) sets: &'a SetCache<'a>,
    pub(crate) threshold: f64,
    pub(crate) tuning: Tuning,
    pub(crate) task: Task,
    /// The index of an exact search, unless the members are few.
    pub(crate) prefixes: Option<Prefixes>,
    positions: Vec<u32>,
    /// The members' signatures.
    rows: Vec<u8>,
    key_count: usize,
    /// The units of progress that have been reported.
    reported: AtomicU64,
}

/// What is to be found out about a [`Component`].
#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// So many of the first members are a *reference*: they count as kept, and their matches with each other are not sought.
    pub(crate) reference_count: usize,
    /// Whether the matches of the other members with each other are sought.
    pub(crate) is_self_join: bool,
    /// Its share, from 0 to 1, of the buffers that all components in progress divide among them, such as [`Tuning::list_bytes`].
    pub(crate) share: f64,
    /// The units of progress that it stands for.
    pub(crate) units: u64,
}

impl Context<'_> {
    /// The most memory that a component of so many members, with so many keys in all, should take.
    pub(crate) fn component_bytes(&self, member_count: usize, key_count: usize) -> usize {
        /// For each member: a sweep's bitmaps and the decisions; and each worker's notes.
        const OTHER_BYTES: (usize, usize) = (450, 40);
        let workers = rayon::current_num_threads().min(MAX_WORKERS);
        let index_bytes = self
            .tuning
            .member_bytes
            .max(self.signatures.layout.row_bytes);
        let posting_bytes = match self.join.lsh {
            Some(_) => 0,
            None => Postings::list_bytes(key_count, self.join.rule.threshold),
        };
        member_count * (index_bytes + OTHER_BYTES.0 + workers * OTHER_BYTES.1) + posting_bytes
    }
}

impl<'a> Component<'a> {
    /// Loads the signatures at the ascending `positions`. For an exact search, it also reads and indexes their sets.
    pub(crate) fn new(
        context: &'a Context<'a>,
        positions: Vec<u32>,
        task: Task,
    ) -> Result<Self, Error> {
        let layout = context.signatures.layout;
        let mut rows = Vec::with_capacity(positions.len() * layout.row_bytes);
        for &position in &positions {
            rows.extend_from_slice(&context.signatures.read(position)?);
        }
        let mut component = Self {
            context,
            sets: &context.sets,
            threshold: context.join.rule.threshold,
            tuning: context.tuning,
            task,
            prefixes: None,
            key_count: (0..positions.len())
                .map(|member| layout.row(&rows, member).key_count())
                .sum(),
            positions,
            rows,
            reported: AtomicU64::new(0),
        };
        if context.join.lsh.is_none() && component.len() > context.tuning.few {
            component.prefixes = Prefixes::new(&component)?;
        }
        Ok(component)
    }

    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub(crate) fn set(&self, member: u32) -> SetRef {
        SetRef {
            position: self.positions[member as usize],
            key_count: self.row(member).key_count(),
        }
    }

    #[inline]
    pub(crate) fn row(&self, member: u32) -> Row<'_> {
        self.context
            .signatures
            .layout
            .row(&self.rows, member as usize)
    }

    /// Roughly the number of keys in all the sets, repeats included.
    pub(crate) fn key_count(&self) -> usize {
        self.key_count
    }

    /// Whether the task is about matches that have `earlier` as their earlier member.
    #[inline]
    pub(crate) fn seeks_matches_with(&self, earlier: u32) -> bool {
        self.task.is_self_join || (earlier as usize) < self.task.reference_count
    }

    /// Whether two members meet all the conditions of a match but the similarity of their full sets.
    #[inline]
    pub(crate) fn are_candidates(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.row(a), self.row(b));
        let lsh = self.context.join.lsh.as_ref();
        lsh.is_none_or(|it| it.screen.passes(a.slot_bytes, b.slot_bytes) && a.shares_a_band(b))
    }

    /// Whether two members seem more likely than not to match. It is only a hint of what to try first.
    pub(crate) fn is_promising(&self, a: u32, b: u32) -> bool {
        match (&self.context.join.lsh, &self.prefixes) {
            (Some(lsh), _) => lsh
                .screen
                .is_promising(self.row(a).slot_bytes, self.row(b).slot_bytes),
            (None, Some(prefixes)) => prefixes.is_promising(a, b),
            (None, None) => false,
        }
    }

    /// The memory that it may use for lists of candidates.
    pub(crate) fn room_bytes(&self) -> usize {
        let each = self
            .tuning
            .member_bytes
            .saturating_sub(self.context.signatures.layout.row_bytes);
        each * self.len() + (self.task.share * self.tuning.list_bytes as f64) as usize
    }

    /// The same `pair` of members, by their positions.
    pub(crate) fn locate(&self, pair: Pair) -> Pair {
        Pair::new(
            self.positions[pair.earlier],
            self.positions[pair.later],
            pair.jaccard,
        )
    }

    /// Reports that this `fraction` of the task is done, and fails if the job is cancelled.
    pub(crate) fn report(&self, fraction: f64) -> Result<(), Error> {
        let done = (fraction * self.task.units as f64) as u64;
        let news = done.saturating_sub(self.reported.fetch_max(done, Relaxed));
        Ok(self.context.job.advance(news)?)
    }
}
