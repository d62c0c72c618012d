//! The pipeline, from end to end.

use minwise_corpus::Documents;
use minwise_job::Job;
use minwise_join::{Join, Rule};
use minwise_kwise::{Family, HashFunction, ParameterError, PolynomialFunction};
use minwise_sketch::Banding;

use crate::text_sets::{TextSets, secret_fingerprinter};
use crate::{Error, Options, Outcome, SketchFile, TextSketcher};

/// Finds near-duplicates, with checked options and a hash family's functions at the ready.
#[derive(Clone, Debug)]
pub struct Deduplicator<H = PolynomialFunction> {
    options: Options,
    sketcher: TextSketcher<H>,
    pub(crate) join: Join,
    /// The same, unless the search is exact. A sketch file is searched with its bands.
    pub(crate) lsh: Join,
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// Checks the options, and chooses bands and rows from the threshold and the recall.
    pub fn new(
        family: &impl Family<Function = H>,
        options: Options,
    ) -> Result<Self, ParameterError> {
        let sketcher = TextSketcher::new(family, &options)?;
        let mut rule = Rule::new(options.threshold)?;
        rule.transitive = options.transitive;
        rule.list_pairs = options.list_pairs;
        let lsh = Join::lsh(rule, sketcher.identity(), options.recall)?;
        let join = if options.exact {
            Join::exact(rule)
        } else {
            lsh
        };
        Ok(Self {
            options,
            sketcher,
            join,
            lsh,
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
        self.lsh.banding().expect("a join by LSH has bands")
    }

    /// The chance of finding a pair that lies just at the threshold, under a truly random hash function
    /// and for the sizes of document that fare worst. It falls short of the recall asked for only if
    /// the slots are too few. It is 1 for an [exact](Options::exact) search.
    pub fn expected_recall(&self) -> f64 {
        self.join.expected_recall()
    }

    /// The same for the bands, which decide what is compared with a [`SketchFile`] even if the search is exact.
    pub fn expected_band_recall(&self) -> f64 {
        self.lsh.expected_recall()
    }

    /// Runs on the current rayon pool, as a default [`Job`]. The outcome is the same for any number of threads.
    ///
    /// Unless the search is exact, the seed decides which pairs are looked at. Their full sets are compared by
    /// fingerprints that are drawn from the operating system for each run, so no input can pass for another.
    pub fn run(&self, documents: &mut impl Documents) -> Result<Outcome, Error> {
        self.run_stages(None, documents, &Job::new())
    }

    /// Like [`run`](Self::run), within the limits of `job`, which is told of the progress and can cancel the run. The outcome
    /// is the same for any job. If its budget has no room for all the threads of the current pool, fewer are used.
    ///
    /// ```
    /// use minwise_dedup::job::Job;
    /// use minwise_dedup::{Deduplicator, Options};
    /// use minwise_kwise::Polynomial;
    ///
    /// let job = Job::new().with_memory(64 << 20).with_progress(|it| eprintln!("{it:?}"));
    /// let deduplicator = Deduplicator::new(&Polynomial::default(), Options::default())?;
    /// let outcome = deduplicator.run_with(&mut &["Red fox", "red fox!"][..], &job)?;
    /// assert_eq!(outcome.removed_count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_with(
        &self,
        documents: &mut (impl Documents + Send),
        job: &Job,
    ) -> Result<Outcome, Error> {
        on_few_enough_threads(job, || self.run_stages(None, documents, job))
    }

    /// `old` is the file of a run [against](Self::run_against) one.
    pub(crate) fn run_stages(
        &self,
        old: Option<&SketchFile>,
        documents: &mut impl Documents,
        job: &Job,
    ) -> Result<Outcome, Error> {
        let fingerprinter = secret_fingerprinter()?;
        let (batches, marks) = self.sign_all(documents, old.is_some(), job)?;
        let known = old.map_or(Ok(Vec::new()), |old| self.find_known(old, &marks, job))?;
        drop(marks);
        let sets = TextSets::new(
            documents,
            self.sketcher
                .inner
                .shingler()
                .with_fingerprinter(&fingerprinter),
        );
        let matches = self
            .join
            .run(batches, known.iter().map(|it| it.position), &sets, job)?;
        Ok(Outcome::new(matches, known, job))
    }
}

pub(crate) fn on_few_enough_threads<T: Send>(job: &Job, work: impl FnOnce() -> T + Send) -> T {
    let is_too_many = rayon::current_num_threads() > job.most_threads();
    let smaller = is_too_many.then(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(job.most_threads())
            .build()
    });
    match smaller {
        Some(Ok(pool)) => pool.install(work),
        // If no new thread can be started, those of the current pool must do.
        _ => work(),
    }
}
