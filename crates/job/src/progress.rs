//! How far a job has come.

/// A stage of a job. A job leaves out those that it does not need. They come in this order, but that an exact search
/// loads before it finds prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading every document, and making its signature.
    Sign,
    /// Comparing the documents with a reference.
    Reference,
    /// Reading every document once more, for an exact search.
    Prefixes,
    /// Grouping the documents that may match.
    Group,
    /// Reading compressed inputs again, for the texts that will be compared.
    Load,
    /// Comparing full sets, and deciding what is kept.
    Decide,
    /// Writing the kept documents.
    Write,
}

impl Stage {
    /// What to call it beside a progress bar.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sign => "reading",
            Self::Reference => "comparing with the reference",
            Self::Prefixes => "finding prefixes",
            Self::Group => "grouping",
            Self::Load => "loading candidates",
            Self::Decide => "checking pairs",
            Self::Write => "writing",
        }
    }
}

/// How much of the current stage is done. Each stage has a unit of its own, so only the ratio has a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage.
    pub stage: Stage,
    /// The work done so far. It starts at 0, and never falls within a stage.
    pub done: u64,
    /// All of the stage's work. It is not known for a pipe.
    pub total: Option<u64>,
}
