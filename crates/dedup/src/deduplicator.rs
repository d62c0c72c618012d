//! The pipeline, from end to end.

use minwise_corpus::Documents;
use minwise_kwise::{Family, HashFunction, ParameterError, PolynomialFunction};
use minwise_sketch::Banding;

use crate::roster::Roster;
use crate::settle::settle;
use crate::shingle::{Scratch, Shingler, secret_fingerprinter};
use crate::signatures::{Screen, Signatures};
use crate::tuning::Tuning;
use crate::{Error, Options, Outcome, TextSketcher};

/// The most that the screen may use of the misses that the recall allows.
const SCREEN_SHARE: f64 = 0.01;

/// Finds near-duplicates, with checked options and a hash family's functions at the ready.
#[derive(Clone, Debug)]
pub struct Deduplicator<H = PolynomialFunction> {
    options: Options,
    sketcher: TextSketcher<H>,
    banding: Banding,
    pub(crate) screen: Screen,
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// Checks the options, and chooses bands and rows from the threshold and the recall.
    pub fn new(
        family: &impl Family<Function = H>,
        options: Options,
    ) -> Result<Self, ParameterError> {
        let Options {
            threshold,
            recall,
            slot_count,
            ..
        } = options;
        let sketcher = TextSketcher::new(family, &options)?;
        let banding = Banding::for_sketches(sketcher.identity(), threshold, recall)?;
        let spare = banding.least_recall(sketcher.identity(), threshold) - recall;
        let screen = Screen::new(
            slot_count,
            threshold,
            spare.min(SCREEN_SHARE * (1.0 - recall)),
        );
        Ok(Self {
            options,
            sketcher,
            banding,
            screen,
        })
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The sketcher.
    pub fn sketcher(&self) -> &TextSketcher<H> {
        &self.sketcher
    }

    /// The bands and rows.
    pub fn banding(&self) -> Banding {
        self.banding
    }

    /// The chance of finding a pair that lies just at the threshold, under a truly random hash function
    /// and for the sizes of document that fare worst. It falls short of the recall asked for only if
    /// the slots are too few. It is 1 for an [exact](Options::exact) search.
    pub fn expected_recall(&self) -> f64 {
        if self.options.exact {
            return 1.0;
        }
        let (identity, threshold) = (self.sketcher.identity(), self.options.threshold);
        self.banding.least_recall(identity, threshold) - self.screen.miss_probability
    }

    /// Runs on the current rayon pool. The outcome is the same for any number of threads.
    ///
    /// Unless the search is exact, the seed decides which pairs are looked at. Their full sets are compared by
    /// fingerprints that are drawn from the operating system for each run, so no input can pass for another.
    pub fn run(&self, documents: &mut impl Documents) -> Result<Outcome, Error> {
        let shingler = Shingler {
            fingerprinter: &secret_fingerprinter()?,
            ..self.sketcher.shingler()
        };
        let roster = self.scan(documents)?;
        settle(
            documents,
            roster,
            shingler,
            &self.options,
            Tuning::default(),
        )
    }

    pub(crate) fn scan(&self, documents: &mut impl Documents) -> Result<Roster, Error> {
        let sign = |text: &str, scratch: &mut _, to: &mut Signatures| match self.options.exact {
            true => to.push_count(self.rough_key_count(text, scratch)),
            false => self.sign(text, scratch, to),
        };
        Roster::scan(documents, self.banding.band_count(), self.screen, sign)
    }

    /// A text has hardly more keys than bytes, so only one that may need to be handled in parts is tokenised.
    fn rough_key_count(&self, text: &str, scratch: &mut Scratch) -> usize {
        if text.len() <= Tuning::default().most_keys {
            return text.len();
        }
        let mut count = 0;
        self.sketcher
            .shingler()
            .keys(text, scratch, |keys| count += keys.len());
        count
    }

    pub(crate) fn sign(&self, text: &str, scratch: &mut Scratch, signatures: &mut Signatures) {
        let (sketch, key_count) = self.sketcher.sketch_and_count(text, scratch);
        signatures.push(key_count, sketch.slots(), &self.banding);
    }
}
