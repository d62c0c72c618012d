//! The first two conditions of a match, for the Python package's Spark tasks. They are no part of
//! the crate's interface, so that signatures may change.

use minwise_kwise::HashFunction;
use minwise_text::KeyBuffer;

use crate::Deduplicator;

/// All that decides whether a text is compared in full with another.
///
/// Two texts match exactly when their [`digests`](Self::digests) agree in some band, their
/// [`slot_bytes`](Self::slot_bytes) [pass the screen](Deduplicator::passes_screen), and their sets
/// reach the threshold. So [`run`](Deduplicator::run) decides about any group of documents that no
/// match leaves just as it would in the whole collection.
///
/// ```
/// use minwise_dedup::{Deduplicator, Options};
/// use minwise_kwise::Polynomial;
///
/// let deduplicator = Deduplicator::new(&Polynomial::default(), Options::default())?;
/// let [a, b] = ["Red fox", "red fox!"].map(|text| deduplicator.signature(text).unwrap());
/// assert!(a.digests().iter().zip(b.digests()).any(|(a, b)| a == b));
/// assert!(deduplicator.passes_screen(a.slot_bytes(), b.slot_bytes()));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature(minwise_join::Signature);

impl Signature {
    /// A digest for each band.
    pub fn digests(&self) -> &[u32] {
        self.0.digests()
    }

    /// A byte for each slot.
    pub fn slot_bytes(&self) -> &[u8] {
        self.0.slot_bytes()
    }
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// The signature of `text`. The empty text matches nothing, and has none.
    #[doc(hidden)]
    pub fn signature(&self, text: &str) -> Option<Signature> {
        let (sketch, key_count) = self
            .sketcher()
            .inner
            .sketch_and_count(text, &mut KeyBuffer::default());
        let mut signature = minwise_join::Signature::default();
        self.lsh.sign(key_count, sketch.slots(), &mut signature);
        (!text.is_empty()).then_some(Signature(signature))
    }

    /// Whether two signatures' [`slot_bytes`](Signature::slot_bytes) agree in enough places.
    #[doc(hidden)]
    pub fn passes_screen(&self, a: &[u8], b: &[u8]) -> bool {
        self.lsh.passes_screen(a, b)
    }
}
