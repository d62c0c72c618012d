//! The composed families whose constructors take parts of particular types.

use minwise_balls_bins::{Gradual, Layer};
use minwise_field::BinaryField;
use minwise_kwise::{Family, ParameterError, Polynomial, Truncated};
use minwise_minhash::ChenHuangLi;

use super::extractors::extractor;
use super::{Parser, logarithm};
use crate::Error;
use crate::parameters::Parameters;
use crate::syntax::{Call, number, split, universe};
use crate::term::Term;

impl Parser<'_> {
    /// `chen-huang-li(per-bucket(ALLOCATION;BUCKET);nz(EXTRACTOR;SEEDS;BUCKETS))`. Unless the bucket is one of
    /// Theorem 3.1's, the `later` terms of the sum begin with the common polynomial of Theorem 4.1.
    pub(super) fn chen_huang_li<'t>(
        &self,
        call: &Call<'_>,
        later: &mut impl Iterator<Item = &'t str>,
    ) -> Result<Term, Error> {
        let [buckets, blocks] = call.exactly(["per-bucket(…)", "nz(…)"])?;
        let [allocation, bucket] = Call::expect(buckets, "per-bucket", ["ALLOCATION", "FAMILY"])?;
        let [blocks, seeds, count] =
            Call::expect(blocks, "nz", ["EXTRACTOR", "GENERATOR", "BLOCKS"])?;
        let (allocation, blocks, seeds) = (
            cut_polynomial(allocation)?.1,
            extractor(blocks)?,
            self.generator(seeds)?,
        );
        let what = "the number of blocks";
        ParameterError::check_matches(
            what,
            number(what, count)?,
            allocation.values().size(),
            "the number of buckets",
        )?;

        let terms = split(bucket, '+');
        let second = terms.get(1).and_then(|it| self.generator(it).ok());
        Ok(match (polynomial(terms[0]), terms.len(), second) {
            (Ok(only), 1, _) => {
                Term::with_table(ChenHuangLi::min_wise(allocation, blocks, seeds, only)?)
            }
            (Ok(first), 2, Some(second)) => Term::with_table(ChenHuangLi::min_wise_with_generator(
                allocation, blocks, seeds, first, second,
            )?),
            _ => {
                let (common, cut) = cut_polynomial(later.next().unwrap_or_default())?;
                let family = ChenHuangLi::k_min_wise(
                    allocation,
                    blocks,
                    seeds,
                    self.family(bucket)?,
                    common,
                )?;
                let given = format!("{} keys to {} values", cut.keys(), cut.values());
                let needed = format!("{} keys to {} values", family.keys(), family.values());
                ParameterError::check_matches(
                    "the common polynomial's range",
                    given,
                    needed,
                    "that of the family",
                )?;
                Term::with_table(family)
            }
        })
    }
}

/// A polynomial over a binary field.
fn polynomial(name: &str) -> Result<Polynomial, Error> {
    let Some(("polynomial", given)) = name.split_once(':') else {
        return Err(Error::Syntax(format!(
            "expected polynomial:t=…, but found {name:?}"
        )));
    };
    let given = Parameters::parse(Some(given), "polynomial", &["t", "bits"])?;
    let field = BinaryField::new(given.number("bits")?.unwrap_or(64))?;
    Ok(Polynomial::over(field, given.required("t")?)?)
}

/// `truncated(POLYNOMIAL;KEYS;VALUES)`, before and after it is cut.
fn cut_polynomial(name: &str) -> Result<(Polynomial, Truncated<Polynomial>), Error> {
    let [whole, keys, values] = Call::expect(name, "truncated", ["POLYNOMIAL", "KEYS", "VALUES"])?;
    let (keys, values) = (
        universe("the number of keys", keys)?,
        universe("the number of values", values)?,
    );
    let whole = polynomial(whole)?;
    Ok((whole, Truncated::new(whole, keys, values)?))
}

/// Such a name repeats a parameter, which the entry `gradual` does not allow.
pub(super) fn is_augmented_twice(name: &str) -> bool {
    name.starts_with("gradual:bins=") && name.matches(",t=").count() > 1
}

/// A gradual family, and then `,t=…` for each polynomial that augments it.
pub(super) fn gradual(name: &str) -> Result<Term, Error> {
    let parts = split(name, ',');
    let (plain, polynomials) =
        parts.split_at(parts.iter().take_while(|it| !it.starts_with("t=")).count());
    let plain = plain.join(",");
    let mut family = match plain.strip_prefix("gradual:") {
        Some(given) => {
            let given = Parameters::parse(Some(given), "gradual", &["bins", "c"])?;
            Gradual::with_exponent(given.required("bins")?, given.number("c")?.unwrap_or(1))?
        }
        None => layered(&plain)?,
    };
    for given in polynomials {
        family =
            family.augmented(Parameters::parse(Some(given), "gradual", &["t"])?.required("t")?)?;
    }
    Ok(Term::new(family))
}

/// `gradual(LAYERS;BINS)`.
fn layered(name: &str) -> Result<Gradual, Error> {
    let [mut joined, bins] = Call::expect(name, "gradual", ["LAYERS", "BINS"])?;
    let bins: u64 = number("the number of bins", bins)?;
    // The last layer is the outermost.
    let mut names = Vec::new();
    while let Ok([last, earlier]) = Call::expect(joined, "concatenation", ["LOW", "HIGH"]) {
        names.push(last);
        joined = earlier;
    }
    names.extend((joined != "zero").then_some(joined));

    let (mut layers, mut bits_left) = (Vec::new(), bins.max(1).ilog2());
    while let Some(name) = names.pop() {
        let [family, _, values] = Call::expect(name, "truncated", ["FAMILY", "KEYS", "VALUES"])?;
        let [order, key_bits, field_bits] =
            Call::of(family, "a layer")?.numbers(["t", "bits", "f"])?;
        // The last layer may have spare bits, for scaling.
        let bits =
            logarithm("a layer's values", number("a layer's values", values)?)?.min(bits_left);
        layers.push(Layer::new(key_bits, bits, order, field_bits as usize)?);
        bits_left -= bits;
    }
    Ok(Gradual::from_layers(bins, &layers)?)
}
