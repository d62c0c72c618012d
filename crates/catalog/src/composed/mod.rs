//! From a name to its terms. A term is one of the [`ENTRIES`], or else is composed of other names, just as the
//! family that was composed of those parts prints it.

mod extractors;
mod generators;
mod typed;

use std::cell::Cell;

use minwise_balls_bins::{Binned, InnerProduct};
use minwise_extractor::BadUniversal;
use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, AnyFamily, Concatenation, Family, ParameterError, PerBucket, SmallBias,
    Truncated,
};
use minwise_minhash::RectangleFamily;

use crate::syntax::{Call, number, split, universe};
use crate::term::{Term, sum};
use crate::{Defaults, ENTRIES, Error};

/// The most [`ENTRIES`] in one name. Some take a search to build.
pub(crate) const MAX_ENTRIES: usize = 16;
/// A seed that is no bit string takes quadratic time to read.
const MAX_ODD_SEED_BITS: f64 = (1 << 20) as f64;

pub(crate) struct Parser<'a> {
    defaults: &'a Defaults,
    entries_left: Cell<usize>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(defaults: &'a Defaults) -> Self {
        Self {
            defaults,
            entries_left: Cell::new(MAX_ENTRIES),
        }
    }

    /// The terms of a sum. Its brackets must pair up.
    pub(crate) fn terms(&self, name: &str) -> Result<Vec<Term>, Error> {
        let (mut texts, mut terms) = (split(name, '+').into_iter(), Vec::new());
        while let Some(text) = texts.next() {
            terms.push(match Call::parse(text) {
                Some(call) if call.base == "chen-huang-li" => {
                    self.chen_huang_li(&call, &mut texts)?
                }
                _ if text.starts_with("gradual(") || typed::is_augmented_twice(text) => {
                    typed::gradual(text)?
                }
                Some(call) => self.composed(&call, text)?,
                None => self.entry(text)?,
            });
        }
        Ok(terms)
    }

    fn family(&self, name: &str) -> Result<AnyFamily, Error> {
        Ok(sum(&self.terms(name)?, u64::MAX)?)
    }

    fn entry(&self, term: &str) -> Result<Term, Error> {
        let Some(left) = self.entries_left.get().checked_sub(1) else {
            return Err(Error::Syntax(format!(
                "a family's name may have {MAX_ENTRIES} terms"
            )));
        };
        self.entries_left.set(left);
        let mut parts = term.splitn(2, ':');
        let base = parts.next().unwrap_or_default().trim();
        let Some(entry) = ENTRIES.iter().find(|entry| entry.name() == base) else {
            return Err(no_family(base));
        };
        let built = (entry.build)(&entry.read(parts.next())?, self.defaults);
        built.map_err(|cause| Error::Parameter {
            family: entry.name(),
            cause,
        })
    }

    fn composed(&self, call: &Call<'_>, text: &str) -> Result<Term, Error> {
        Ok(match call.base {
            "binned" => {
                let [family, bins] = call.exactly(["FAMILY", "BINS"])?;
                Term::new(Binned::new(
                    self.family(family)?,
                    number("the number of bins", bins)?,
                )?)
            }
            "truncated" => {
                let [family, keys, values] = call.exactly(["FAMILY", "KEYS", "VALUES"])?;
                let (keys, values) = (
                    universe("the number of keys", keys)?,
                    universe("the number of values", values)?,
                );
                Term::new(Truncated::new(self.family(family)?, keys, values)?)
            }
            "concatenation" => {
                let [low, high] = call.exactly(["LOW", "HIGH"])?;
                Term::new(Concatenation::new(self.family(low)?, self.family(high)?)?)
            }
            "per-bucket" => {
                let [allocation, family] = call.exactly(["ALLOCATION", "FAMILY"])?;
                let (allocation, family) = (self.family(allocation)?, self.family(family)?);
                check_copies(&family, allocation.values().size())?;
                Term::new(PerBucket::new(allocation, family)?)
            }
            "small-bias" => Term::new(small_bias(call)?),
            "almost-independent" => {
                let [order, bits, field_bits] = call.numbers(["t", "bits", "f"])?;
                Term::new(AlmostIndependent::new(
                    BinaryField::new(bits)?,
                    order,
                    field_bits as usize,
                )?)
            }
            "inner-product" => {
                let [bits, digits] = call.numbers(["bits", "digits"])?;
                Term::new(InnerProduct::new(bits, digits)?)
            }
            "bad-universal" => Term::new(bad_universal(call)?),
            "sampled" | "vertex" => {
                let fault = format!(
                    "{}(…) is a list of permutations, which its name cannot rebuild",
                    call.base
                );
                return Err(Error::Syntax(fault));
            }
            base if generators::BASES.contains(&base) => {
                Term::new(RectangleFamily::new(self.generator(text)?)?)
            }
            base => return Err(no_family(base)),
        })
    }
}

fn no_family(base: &str) -> Error {
    let names = Vec::from_iter(ENTRIES.iter().map(|entry| entry.name())).join(", ");
    let combinators = "binned(…), truncated(…), concatenation(…) and per-bucket(…) combine them";
    Error::Syntax(format!(
        "there is no family {base:?}; the names are {names}; {combinators}"
    ))
}

/// Fails if so many `copies` of the family's seed would take too long even to count.
fn check_copies(family: &AnyFamily, copies: u128) -> Result<(), ParameterError> {
    let seeds = family.seed_space();
    let bits = seeds.bits() * copies as f64;
    if seeds.string_bits().is_some() || bits <= MAX_ODD_SEED_BITS {
        return Ok(());
    }
    let valid = "at most 2^20 bits if the number of seeds is no power of two";
    Err(ParameterError::new(
        "the seed length",
        format!("{bits:.0} bits"),
        valid,
    ))
}

fn small_bias(call: &Call<'_>) -> Result<SmallBias, Error> {
    let [field_bits, length] = call.numbers::<u64, _>(["f", "length"])?;
    Ok(SmallBias::new(
        field_bits.try_into().unwrap_or(usize::MAX),
        length,
    )?)
}

fn bad_universal(call: &Call<'_>) -> Result<BadUniversal, Error> {
    let [element_bits, domains, value_bits] = call.numbers::<u64, _>(["w", "s", "bits"])?;
    let narrow = |bits: u64| bits.try_into().unwrap_or(u32::MAX);
    Ok(BadUniversal::new(
        narrow(element_bits),
        logarithm("s", domains.into())?,
        narrow(value_bits),
    )?)
}

/// The bits of a `count` that must be a power of two.
fn logarithm(meaning: &'static str, count: u128) -> Result<u32, ParameterError> {
    match count.is_power_of_two() {
        true => Ok(count.ilog2()),
        false => Err(ParameterError::new(meaning, count, "a power of two")),
    }
}
