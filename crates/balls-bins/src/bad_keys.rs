//! Keys on which a 2-universal family always does badly, until they are given entropy.

use minwise_field::{BinaryField, Field};
use minwise_kwise::ParameterError;
use rand_core::Rng;

use crate::InnerProduct;

/// n = 2^b keys of which *every* member of an [`InnerProduct`] family puts √n in one of its n bins.
///
/// Let K be the subfield of GF(n) with √n elements, and α lie outside it. The keys have the two
/// digits 1/(x + α) and y/(x + α), for x and y in K. A map with slopes a and 1, where a = r + sα
/// with r and s in K, is constant on the keys with y = r + sx. Any other map is a multiple of such
/// a one, or ignores the second digit and is constant for each x.
///
/// Entropy goes into the higher digits. Each key gets fresh random bits there, so the keys are a
/// block source with just that entropy a block, and stay distinct.
///
/// **Source.** Alon, Dietzfelbinger, Miltersen, Petrank and Tardos, *Linear hash functions*.
///
/// ```
/// use minwise_balls_bins::{BadKeys, Binned, Loads};
/// use minwise_kwise::Family;
/// use rand_core::SeedableRng;
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
/// let bad = BadKeys::new(10)?;
/// let function = [Binned::new(bad.family(), 1024)?.sample(&mut rng)];
/// assert!(Loads::new(&function, &bad.keys(0, &mut rng)?)?.max() >= 32);
/// assert!(Loads::new(&function, &bad.keys(20, &mut rng)?)?.max() < 10);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BadKeys {
    bits: u32,
    family: InnerProduct,
    keys: Vec<u64>,
}

impl BadKeys {
    /// The set for 2^`bits` bins, where `bits` is even and from 2 to 20.
    pub fn new(bits: u32) -> Result<Self, ParameterError> {
        if !(2..=20).contains(&bits) || !bits.is_multiple_of(2) {
            let valid = "even, and from 2 to 20";
            return Err(ParameterError::new("the bits of a bin", bits, valid));
        }
        let field = BinaryField::new(bits)?;
        let is_in_subfield = |&x: &u64| field.pow(x, 1 << (bits / 2)) == x;
        let subfield: Vec<u64> = (0..1 << bits).filter(is_in_subfield).collect();
        // The element 2 is a root of the modulus, and so generates the whole field.
        let alpha = 2;
        let mut keys = Vec::with_capacity(1 << bits);
        for x in &subfield {
            let inverse = field.inverse(x ^ alpha).expect("α is not in K");
            keys.extend(
                subfield
                    .iter()
                    .map(|&y| inverse | field.mul(y, inverse) << bits),
            );
        }
        Ok(Self {
            bits,
            family: InnerProduct::new(bits, 64 / bits)?,
            keys,
        })
    }

    /// The family that the keys defeat.
    pub fn family(&self) -> InnerProduct {
        self.family
    }

    /// The most entropy that a key has room for.
    pub fn max_entropy_bits(&self) -> u32 {
        (64 / self.bits - 2) * self.bits
    }

    /// The keys, each with `entropy_bits` random bits of its own.
    pub fn keys<R: Rng + ?Sized>(
        &self,
        entropy_bits: u32,
        rng: &mut R,
    ) -> Result<Vec<u64>, ParameterError> {
        ParameterError::check("the entropy", entropy_bits, 0..=self.max_entropy_bits())?;
        let mask = (1 << entropy_bits) - 1;
        let with_noise = |key| key | (rng.next_u64() & mask) << (2 * self.bits);
        Ok(self.keys.iter().map(with_noise).collect())
    }
}
