//! A pairwise independent family that needs all the entropy that the theorems ask for.

use libm::{exp, exp2, expm1, log1p, sqrt};
use minwise_field::{BinaryField, Field};
use minwise_kwise::{Family, HashFunction, ParameterError, SeedReader, SeedSpace, Universe};

use crate::block_lower_bounds::{SHAVE, check_ratio};

/// A family, and with it a block source, that make Markov's inequality tight in
/// [Theorem 4.11](crate::BlockBounds::collision_ratio). The source is independent, uniform keys.
///
/// A key is an element x of GF(2^w), and above that the number i of one of s *domains*. Its value is the low
/// bits of (a + i·b)·x + i·d + c. Take s far below 2^w, and at least the number M of values. Nearly every member
/// then hashes a uniform key to an exactly uniform value. But a share ε of about s/2^w has a + i·b = 0 for one i,
/// and sends that whole domain to one value. This shows in about s²/M = εK/M blocks, where K = s·2^w is the number
/// of keys. So K must be of the order of MT/ε, where 4-wise independence needs far less.
///
/// **Guarantee.** Exactly pairwise independent. How badly it does is proved too: see
/// [`distance_from_ratio`](Self::distance_from_ratio).
///
/// **Seed.** a, b, d, then c: 3w bits and a value.
///
/// **Cost.** Three products a key.
///
/// **Source.** Chung, Mitzenmacher and Vadhan, *Why simple hash functions work*, Theorems 4.37 and 4.38.
/// Their family lacks the term i·d, and so is not universal: x = 0 has one value in all domains.
///
/// ```
/// use minwise_extractor::BadUniversal;
///
/// // Keys with 34 bits of entropy, hashed to one bit. One function in 64 fails on 2^35 of them.
/// let family = BadUniversal::new(20, 14, 1)?;
/// assert!(family.distance_from_ratio(1 << 35, 2.0, true)? > 0.015);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadUniversal {
    field: BinaryField,
    domain_bits: u32,
    value_bits: u32,
}

impl BadUniversal {
    /// The family with w = `element_bits`, up to 32, and s = 2^`domain_bits`. Neither a domain's number nor
    /// a value may be longer than an element.
    pub fn new(
        element_bits: u32,
        domain_bits: u32,
        value_bits: u32,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the element width", element_bits, 1..=32)?;
        Ok(Self {
            field: BinaryField::new(element_bits)?,
            domain_bits: ParameterError::check("the domain width", domain_bits, 1..=element_bits)?,
            value_bits: ParameterError::check("the value width", value_bits, 1..=element_bits)?,
        })
    }

    /// A proved lower bound on the distance of so many hashed `blocks` from every distribution whose collision
    /// probability is at most `ratio` times the uniform one's. It is 0 if nothing is proved.
    ///
    /// If the function `is_known` too, this is Theorem 4.37, and otherwise Theorem 4.38.
    pub fn distance_from_ratio(
        &self,
        blocks: u64,
        ratio: f64,
        is_known: bool,
    ) -> Result<f64, ParameterError> {
        check_ratio(ratio)?;
        let [elements, domains, values] =
            [self.field.bits(), self.domain_bits, self.value_bits].map(|it| exp2(it.into()));
        let bad_share = domains * (elements - 1.0) / (elements * elements);
        // The squared Hellinger distance of one block from uniform, under a bad member (Claim 4.39).
        let squared_gap = |excess: f64| (excess / (sqrt(1.0 + excess) + 1.0)).powi(2);
        let (heavy, light) = ((values - 1.0) / domains, -1.0 / domains);
        let hellinger = (squared_gap(heavy) + (values - 1.0) * squared_gap(light)) / (2.0 * values);
        // Some event has a chance above 1 − overlap under that member, and a uniform chance below overlap.
        let ln_overlap = blocks as f64 * log1p(-hellinger);
        // Without the function, there is one such event for each value that may be the heavy one.
        let events = if is_known { bad_share } else { values };
        let mimicked = sqrt(ratio * events) * exp(ln_overlap / 2.0);
        Ok((bad_share * -expm1(ln_overlap) * (1.0 - SHAVE) - mimicked * (1.0 + SHAVE)).max(0.0))
    }
}

impl Family for BadUniversal {
    type Function = BadUniversalFunction;

    fn name(&self) -> String {
        let (w, domains, bits) = (
            self.field.bits(),
            1_u64 << self.domain_bits,
            self.value_bits,
        );
        format!("bad-universal(w={w},s={domains},bits={bits})")
    }

    fn keys(&self) -> Universe {
        Universe::up_to(u64::MAX >> (64 - self.field.bits() - self.domain_bits))
    }

    fn values(&self) -> Universe {
        Universe::up_to((1 << self.value_bits) - 1)
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::with_bits((3 * self.field.bits() + self.value_bits).into())
    }

    fn independence(&self) -> u32 {
        2
    }

    fn read(&self, seed: &mut SeedReader) -> BadUniversalFunction {
        let mut element = || seed.word(self.field.bits());
        let (slopes, step) = ([element(), element()], element());
        BadUniversalFunction {
            family: *self,
            slopes,
            offsets: [seed.word(self.value_bits), step],
        }
    }
}

/// A member of [`BadUniversal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadUniversalFunction {
    family: BadUniversal,
    /// a + i·b and c + i·d, as polynomials in i.
    slopes: [u64; 2],
    offsets: [u64; 2],
}

impl HashFunction for BadUniversalFunction {
    fn hash(&self, key: u64) -> u64 {
        let field = self.family.field;
        let domain = self.family.keys().reduce(key) >> field.bits();
        let line = [self.offsets, self.slopes].map(|it| field.evaluate(&it, domain));
        self.family.values().reduce(field.evaluate(&line, key))
    }
}
