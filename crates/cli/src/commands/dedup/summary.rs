//! What `minwise dedup` says when it is done.

use indicatif::{DecimalBytes, HumanCount};
use minwise_dedup::{Deduplicator, Outcome};
use minwise_field::Backend;
use minwise_kwise::{Guarantee, HashFunction, SeedChoice};
use serde_json::{Value, json};

use super::Dedup;
use crate::report::{counted, guarantee_json};
use crate::seed::describe_expanded;

pub(super) struct Summary<'a, H> {
    pub(super) arguments: &'a Dedup,
    pub(super) deduplicator: &'a Deduplicator<H>,
    pub(super) guarantee: Guarantee,
    pub(super) outcome: &'a Outcome,
    pub(super) bytes: u64,
    pub(super) skipped: usize,
    pub(super) seconds: f64,
}

impl<H: HashFunction + Sync> Summary<'_, H> {
    fn removed(&self) -> usize {
        self.outcome.document_count() - self.outcome.kept_count()
    }

    fn pair_count(&self) -> u64 {
        self.outcome.pair_count() + self.outcome.known().len() as u64
    }

    /// The number that the seed was expanded from, unless it is real bits.
    fn seed_number(&self) -> Option<u64> {
        match self.deduplicator.options().seed {
            SeedChoice::Expanded(number) => Some(number),
            _ => None,
        }
    }

    fn seed(&self) -> String {
        match (&self.arguments.against, self.seed_number()) {
            (Some(path), Some(number)) => {
                format!("that of {}, {}", path.display(), describe_expanded(number))
            }
            (Some(path), None) => format!("that of {}", path.display()),
            (None, _) => self.arguments.sketching.seed.describe(),
        }
    }

    /// The chance of a match with an old document, for similarities below, at and above the threshold.
    fn match_rates(&self) -> impl Iterator<Item = (f64, f64)> {
        let threshold = self.arguments.threshold;
        [-0.1, 0.0, 0.1]
            .into_iter()
            .filter(move |&step| step <= 0.0 || threshold < 1.0)
            .map(move |step| {
                let jaccard = ((threshold + step).clamp(0.0, 1.0) * 1e6).round() / 1e6;
                (jaccard, self.deduplicator.match_probability(jaccard))
            })
    }

    fn against(&self) -> Vec<String> {
        let Some(path) = &self.arguments.against else {
            return Vec::new();
        };
        let known = HumanCount(self.outcome.known().len() as u64);
        let rates = self
            .match_rates()
            .map(|(jaccard, chance)| format!("{:.2}% at {jaccard}", 100.0 * chance));
        vec![
            format!(
                "         {known} more by estimate alone, as the texts of {} are not at hand",
                path.display()
            ),
            format!(
                "errors   by estimate, a pair's chance to match is about {}",
                Vec::from_iter(rates).join(", ")
            ),
        ]
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let Self {
            arguments,
            outcome,
            seconds,
            ..
        } = self;
        let threshold = arguments.threshold;
        let documents = counted(outcome.document_count(), "document");
        let without_text = match outcome.empty_count() {
            0 => String::new(),
            count => format!(", {} of them without text", HumanCount(count as u64)),
        };
        let rule = if arguments.transitive {
            format!("transitive: chained by similarity ≥ {threshold}, so some may lie below it")
        } else {
            format!("similarity ≥ {threshold} to a kept document, checked on the full sets")
        };
        let pairs = format!("pairs    {}", HumanCount(self.pair_count()));
        let mut lines = vec![
            format!(
                "read     {documents}, {}, in {seconds:.2} s",
                DecimalBytes(self.bytes)
            ),
            format!(
                "kept     {}{without_text}",
                HumanCount(outcome.kept_count() as u64)
            ),
            format!(
                "removed  {} ({rule})",
                HumanCount(outcome.removed_count() as u64)
            ),
        ];
        lines.extend(self.against());
        let skipped = format!("skipped  {}", counted(self.skipped, "broken record"));
        lines.extend((self.skipped > 0).then_some(skipped));
        lines.extend(arguments.pairs.is_some().then_some(pairs));
        lines.extend(outcome.wanted_memory().map(|bytes| {
            let mebibytes = bytes.div_ceil(1 << 20);
            format!(
                "memory   a large group was compared in pieces; it would fit --memory {mebibytes}M"
            )
        }));
        lines.extend(self.search());
        lines
    }

    fn search(&self) -> Vec<String> {
        let (deduplicator, banding) = (self.deduplicator, self.deduplicator.banding());
        let search = match (self.arguments.exact, &self.arguments.against) {
            (true, None) => return vec!["search   exact: no pair is missed".into()],
            (true, Some(_)) => "search   exact among the new documents".into(),
            (false, _) => format!(
                "search   {} of {}; expected recall {} at the threshold",
                counted(banding.band_count(), "band"),
                counted(banding.row_count(), "slot"),
                percent(deduplicator.expected_recall()),
            ),
        };
        vec![
            search,
            format!("family   {}", deduplicator.sketcher().identity().family()),
            format!("min-wise {}", self.guarantee),
            format!("seed     {}", self.seed()),
        ]
    }

    pub(super) fn json(&self) -> Value {
        let Self {
            arguments,
            deduplicator,
            outcome,
            ..
        } = self;
        let rate = |(jaccard, probability)| json!({"jaccard": jaccard, "probability": probability});
        json!({
            "documents": outcome.document_count(),
            "kept": outcome.kept_count(),
            "removed": self.removed(),
            "against": arguments.against.as_ref().map(|_| json!({
                "removed_by_estimate": outcome.known().len(),
                "match_probability": Vec::from_iter(self.match_rates().map(rate)),
            })),
            "empty": outcome.empty_count(),
            "skipped": self.skipped,
            "pairs": arguments.pairs.as_ref().map(|_| self.pair_count()),
            "bytes": self.bytes,
            "threshold": arguments.threshold,
            "exact": arguments.exact,
            "transitive": arguments.transitive,
            "slots": deduplicator.options().slot_count,
            "bands": deduplicator.banding().band_count(),
            "rows": deduplicator.banding().row_count(),
            "expected_recall": arguments.expected_recall(deduplicator),
            "family": deduplicator.sketcher().identity().family(),
            "guarantee": guarantee_json(&self.guarantee),
            "seed": self.seed(),
            "random_seed": self.seed_number().is_none() && !self.arguments.sketching.seed.is_patterned(),
            "backend": Backend::active().name(),
        })
    }
}

/// Rounded down, so that a shortfall shows.
pub(super) fn percent(fraction: f64) -> String {
    format!("{:.2}%", (1e4 * fraction).floor() / 100.0)
}
