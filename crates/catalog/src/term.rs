//! One term of a name, in the forms that it can take.

use minwise_extractor::Regular;
use minwise_kwise::{AnyFamily, DirectSum, Family, ParameterError};
use minwise_minhash::ChenHuangLi;
use minwise_rectangle_prg::Generator;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    family: AnyFamily,
    /// A form with the same values, and the number of keys below which it is the cheaper.
    for_few_keys: Option<(AnyFamily, u128)>,
}

impl Term {
    pub(crate) fn new<F>(family: F) -> Self
    where
        F: Family<Function: Send + Sync + 'static> + Send + Sync + 'static,
    {
        AnyFamily::new(family).into()
    }

    /// A table costs an extraction for each bucket, and doing without costs one for each key.
    pub(crate) fn with_table<E, G, B>(family: ChenHuangLi<E, G, B>) -> Self
    where
        E: Regular + Clone + Send + Sync + 'static,
        G: Generator<Output: Send + Sync> + Clone + Send + Sync + 'static,
        B: Family<Function: Send + Sync> + Clone + Send + Sync + 'static,
    {
        let seed_only = AnyFamily::new(family.clone().seed_only());
        Self {
            for_few_keys: Some((seed_only, family.buckets().size())),
            family: AnyFamily::new(family),
        }
    }

    /// The form in which a member hashes so many keys most cheaply.
    fn form(&self, key_count: u64) -> AnyFamily {
        match &self.for_few_keys {
            Some((form, limit)) if u128::from(key_count) < *limit => form.clone(),
            _ => self.family.clone(),
        }
    }
}

impl From<AnyFamily> for Term {
    fn from(family: AnyFamily) -> Self {
        Self {
            family,
            for_few_keys: None,
        }
    }
}

/// The direct sum of `terms`, each in the form in which a member hashes so many keys most cheaply.
pub(crate) fn sum(terms: &[Term], key_count: u64) -> Result<AnyFamily, ParameterError> {
    let mut forms = terms.iter().map(|term| term.form(key_count));
    let first = forms.next().expect("a name has a term");
    forms.try_fold(first, |sum, form| {
        DirectSum::new(sum, form).map(AnyFamily::new)
    })
}
