//! Three ways to compose extractors that keep them regular.
//!
//! In each, an inner extractor works on one part of the source when another part is already fixed.
//! Fixing it adds more than D′ to the deficiency with probability at most 2^−D′. So for a *slack*
//! D′, the inner extractor must handle a deficiency of D + D′, and 2^−D′ joins the error.

mod chain;
mod repeat;
mod wrap;

use minwise_kwise::Guarantee;

pub use chain::Chain;
pub use repeat::Repeat;
pub use wrap::Wrap;

use crate::Extractor;
use crate::extractor::at_deficiency;

/// The error that `inner` adds, for a whole source of this `deficiency`.
fn conditioned(inner: &impl Extractor, deficiency: usize, slack: u32) -> Guarantee {
    let error = at_deficiency(inner, deficiency.saturating_add(slack as usize));
    let unlucky = Guarantee::proved(libm::exp2(-f64::from(slack)), "");
    Guarantee::sum([error, unlucky], "")
}
