//! Rarity over a sliding window.

use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction, SeedChoice,
};

use super::rarity::{estimate, sampling};
use super::timeline::{Arrival, Timeline};
use crate::hashers::{BATCH, Hashers};
use crate::min_hash::check_slot_count;
use crate::{Estimate, Identity, Mismatch, proved};

const KIND: &str = "window-rarity";

/// Estimates [rarity](super::RaritySketcher) among the keys of the last w ticks of a clock.
///
/// [`update`](Self::update) ticks once a key, so that the window is the last w keys.
/// [`update_at`](Self::update_at) takes your own times, such as seconds. Each of s slots remembers
/// the keys that may yet become its least, with their last c + 1 arrivals: enough to tell every count
/// up to c from all others.
///
/// **Guarantee.** The estimate is exactly that of a [`RaritySketcher`](super::RaritySketcher) with
/// the same seed that saw the window alone, so it has the same guarantee.
///
/// **Seed.** One from [`RaritySketcher::seed_space`](super::RaritySketcher::seed_space).
///
/// **Cost.** s hashes a key, and O(c) amortised steps for each. With n distinct keys in the window, a
/// slot expects to hold at most (1 + δ)(1 + ln n) of them, at 16 bytes an arrival. A family that is
/// not min-wise may make it hold them all.
///
/// **Source.** Datar and Muthukrishnan, *Estimating rarity and similarity over data stream windows*.
///
/// ```
/// use minwise_kwise::{Polynomial, SeedChoice};
/// use minwise_sketch::stream::WindowSketcher;
///
/// // 128 slots, the last 1,000 keys, and counts up to 2.
/// let sketcher = WindowSketcher::new(&Polynomial::default(), 128, 1000, 2, SeedChoice::default())?;
/// let mut recent = sketcher.sketch(&Vec::from_iter(0..5000));
/// assert_eq!(recent.rarity(1)?.value, 1.0);
/// sketcher.update(&mut recent, &Vec::from_iter(4500..5000))?;
/// assert_eq!(recent.rarity(2)?.value, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct WindowSketcher<H = PolynomialFunction> {
    hashers: Hashers<H>,
    shape: Shape,
}

impl<H: HashFunction> WindowSketcher<H> {
    /// A sketcher with 1 to 16,384 slots, for a `window` of at least 1 tick and for counts up to
    /// `max_count`, which is from 1 to 255.
    pub fn new(
        family: &impl Family<Function = H>,
        slot_count: usize,
        window: u64,
        max_count: u64,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        check_slot_count(slot_count)?;
        Ok(Self {
            shape: Shape::new(window, max_count)?,
            hashers: Hashers::new(KIND, family, slot_count, slot_count, seed)?,
        })
    }

    /// Stamps sketches with a `tag` for how their keys are made, such as a tokenizer's.
    #[must_use]
    pub fn with_tokenizer(mut self, tag: impl Into<String>) -> Self {
        self.hashers.set_tokenizer(tag.into());
        self
    }

    /// What its sketches are stamped with.
    pub fn identity(&self) -> &Identity {
        &self.hashers.identity
    }

    /// Turns strings into keys, independently of the hash functions.
    pub fn fingerprinter(&self) -> &Fingerprinter {
        &self.hashers.fingerprinter
    }

    /// The min-wise error of each slot, on windows of up to `max_distinct` of the family's keys.
    pub fn guarantee(&self, max_distinct: u64) -> Guarantee {
        sampling(self.identity()).guarantee(max_distinct)
    }

    /// The sketch of a stream whose keys come at the times 1, 2, 3, ….
    pub fn sketch(&self, keys: &[u64]) -> WindowRarity {
        let mut sketch = WindowRarity {
            identity: self.identity().clone(),
            shape: self.shape,
            now: 0,
            slots: vec![Timeline::default(); self.identity().size()],
        };
        self.offer(keys, 1, &mut sketch);
        sketch
    }

    /// Adds `keys`, each a tick after the last. The clock stops at `u64::MAX`.
    pub fn update(&self, sketch: &mut WindowRarity, keys: &[u64]) -> Result<(), Mismatch> {
        sketch.check(self.identity(), self.shape)?;
        self.offer(keys, 1, sketch);
        Ok(())
    }

    /// Adds `keys` that all came at `time`, and [advances](WindowRarity::advance_to) the clock to it.
    /// They may be late; that costs a [`merge`](WindowRarity::merge).
    pub fn update_at(
        &self,
        sketch: &mut WindowRarity,
        time: u64,
        keys: &[u64],
    ) -> Result<(), Mismatch> {
        sketch.check(self.identity(), self.shape)?;
        if time < sketch.now {
            let mut late = self.sketch(&[]);
            self.update_at(&mut late, time, keys)?;
            return sketch.merge(&late);
        }
        sketch.advance_to(time);
        self.offer(keys, 0, sketch);
        Ok(())
    }

    /// Moves the clock on by `ticks` before each key.
    fn offer(&self, keys: &[u64], ticks: u64, sketch: &mut WindowRarity) {
        let mut ranks = [0; BATCH];
        for keys in keys.chunks(BATCH) {
            let (ranks, before) = (&mut ranks[..keys.len()], sketch.now);
            let time_of = |number: u64| before.saturating_add(number * ticks);
            for (function, slot) in sketch.slots.iter_mut().enumerate() {
                self.hashers.hash(function, keys, ranks);
                for (time, &rank) in (1..).map(time_of).zip(ranks.iter()) {
                    slot.push(Arrival { time, rank }, self.shape.kept());
                }
            }
            sketch.advance_to(time_of(keys.len() as u64));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Shape {
    window: u64,
    max_count: u64,
}

impl Shape {
    fn new(window: u64, max_count: u64) -> Result<Self, ParameterError> {
        Ok(Self {
            window: ParameterError::check("the window", window, 1..=u64::MAX)?,
            max_count: ParameterError::check("the largest count", max_count, 1..=255)?,
        })
    }

    /// The arrivals kept of a key.
    fn kept(self) -> usize {
        self.max_count as usize + 1
    }
}

/// The recent part of a stream, summarised by a [`WindowSketcher`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WindowRarity {
    identity: Identity,
    shape: Shape,
    now: u64,
    slots: Vec<Timeline>,
}

impl WindowRarity {
    /// What made this sketch.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The ticks in the window.
    pub fn window(&self) -> u64 {
        self.shape.window
    }

    /// The largest count that [`rarity`](Self::rarity) can be asked for.
    pub fn max_count(&self) -> u64 {
        self.shape.max_count
    }

    /// The last time in the window.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// Whether the window is empty. This is exact.
    pub fn is_empty(&self) -> bool {
        self.slots[0].count_of_least() == 0
    }

    /// The share of the window's distinct keys that occur in it exactly `count` times; exactly 0 if
    /// it is empty. The `count` is from 1 to the sketcher's `max_count`.
    pub fn rarity(&self, count: u64) -> Result<Estimate, ParameterError> {
        ParameterError::check("the count", count, 1..=self.shape.max_count)?;
        if self.is_empty() {
            return Ok(Estimate::exact(0.0));
        }
        let counts = self.slots.iter().map(Timeline::count_of_least);
        let hits = counts.filter(|&it| it as u64 == count).count();
        Ok(estimate(&self.identity, hits))
    }

    /// As [`rarity`](Self::rarity), with the interval of [`Rarity::proved_rarity`](super::Rarity::proved_rarity).
    pub fn proved_rarity(&self, count: u64) -> Result<Option<Estimate>, ParameterError> {
        Ok(proved::of_slots(
            sampling(&self.identity),
            self.rarity(count)?,
        ))
    }

    /// Slides the window until it ends at `time`. It never slides back.
    pub fn advance_to(&mut self, time: u64) {
        self.now = self.now.max(time);
        let start = self.now.saturating_sub(self.shape.window - 1);
        self.slots.iter_mut().for_each(|slot| slot.expire(start));
    }

    /// Makes this the sketch of both streams on one clock: each key keeps its time, and the window
    /// ends at the later of the two ends. The order of merging makes no difference.
    ///
    /// So two streams that were counted from 1 lie side by side. To put one after the other,
    /// [advance](Self::advance_to) the second's empty sketch to the length of the first.
    pub fn merge(&mut self, other: &Self) -> Result<(), Mismatch> {
        other.check(&self.identity, self.shape)?;
        for (ours, theirs) in self.slots.iter_mut().zip(&other.slots) {
            *ours = Timeline::replay(ours.arrivals().chain(theirs.arrivals()), self.shape.kept());
        }
        self.advance_to(other.now);
        Ok(())
    }

    /// Fails unless this sketch has the `identity` and the `shape` that are wanted.
    fn check(&self, identity: &Identity, shape: Shape) -> Result<(), Mismatch> {
        identity.check(&self.identity)?;
        Mismatch::check("window", shape.window, self.shape.window)?;
        Mismatch::check("largest count", shape.max_count, self.shape.max_count)
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{KIND, ParameterError, Shape, Timeline, WindowRarity, check_slot_count};
    use crate::stored::{load, store};

    #[derive(Serialize, Deserialize)]
    struct Window<S> {
        window: u64,
        max_count: u64,
        now: u64,
        slots: S,
    }

    impl Serialize for WindowRarity {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let window = Window {
                window: self.shape.window,
                max_count: self.shape.max_count,
                now: self.now,
                slots: &self.slots,
            };
            store(&self.identity, window, serializer)
        }
    }

    impl<'de> Deserialize<'de> for WindowRarity {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, stored: Window<Vec<Timeline>>| {
                identity.check_kind(&[KIND])?;
                let sketch = Self {
                    identity,
                    shape: Shape::new(stored.window, stored.max_count)?,
                    now: stored.now,
                    slots: stored.slots,
                };
                check_slots(&sketch).map(|()| sketch)
            })
        }
    }

    fn check_slots(sketch: &WindowRarity) -> Result<(), ParameterError> {
        let (slots, size) = (&sketch.slots, sketch.identity.size());
        check_slot_count(size)?;
        ParameterError::check_equal("the number of slots given", slots.len(), size)?;
        let times = sketch.now.saturating_sub(sketch.shape.window - 1)..=sketch.now;
        // Nothing can push out the last arrival, so every slot has one of that time.
        let last_time = |slot: &Timeline| slot.arrivals().last().map(|it| it.time);
        let last = last_time(&slots[0]);
        for (index, slot) in slots.iter().enumerate() {
            for arrival in slot.arrivals() {
                ParameterError::check("an arrival's time", arrival.time, times.clone())?;
            }
            let replayed = Timeline::replay(slot.arrivals(), sketch.shape.kept());
            if *slot != replayed || last_time(slot) != last {
                let (value, valid) = (format!("slot {index}"), "one that the stream could leave");
                return Err(ParameterError::new("a list of arrivals", value, valid));
            }
        }
        Ok(())
    }
}
