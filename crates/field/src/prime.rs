//! The integers modulo a prime.

use crate::{Field, ParameterError};

const MERSENNE_61: u64 = (1 << 61) - 1;

/// GF(p) for a prime p below 2^64.
///
/// ```
/// use minwise_field::{Field, PrimeField};
///
/// assert_eq!(PrimeField::new(101)?.mul(50, 3), 49);
/// assert_eq!(PrimeField::MERSENNE_61.mul(1 << 60, 16), 8);
/// # Ok::<(), minwise_field::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    prime: u64,
}

impl PrimeField {
    /// The field of 2^61 − 1 elements, which multiplies without dividing.
    pub const MERSENNE_61: Self = Self { prime: MERSENNE_61 };

    /// The field of `prime` elements.
    pub fn new(prime: u64) -> Result<Self, ParameterError> {
        if is_prime(prime) {
            return Ok(Self { prime });
        }
        Err(ParameterError::new("p", prime, "a prime"))
    }

    /// The number of elements.
    pub fn prime(&self) -> u64 {
        self.prime
    }
}

impl Field for PrimeField {
    #[inline]
    fn max_element(&self) -> u64 {
        self.prime - 1
    }

    #[inline]
    fn element(&self, word: u64) -> u64 {
        match self.prime {
            MERSENNE_61 => self.add(word >> 61, word & MERSENNE_61),
            prime => word % prime,
        }
    }

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.prime - b)
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(if borrow { self.prime } else { 0 })
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        match self.prime {
            // 2^61 ≡ 1. The high part is below p and the low part at most p, which `add` allows.
            MERSENNE_61 => self.add((product >> 61) as u64, product as u64 & MERSENNE_61),
            prime => (product % u128::from(prime)) as u64,
        }
    }
}

/// Miller–Rabin. No composite below 2^64 passes for all of the first twelve primes as bases
/// (Sorenson and Webster).
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n <= 37 {
        return BASES.contains(&n);
    }
    let ring = PrimeField { prime: n };
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let first = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(ring.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}
