//! The two theorems, one bit at a time, sharing no code with the library.

/// The moduli of the fields that the tests use.
fn modulus(bits: usize) -> u128 {
    match bits {
        2 => 0x7,
        3 => 0xB,
        6 => 0x43,
        64 => 1 << 64 | 0x1B,
        79 => 1 << 79 | 0x1D,
        _ => panic!("no modulus for {bits} bits"),
    }
}

pub(crate) fn mul(mut a: u128, b: u128, bits: usize) -> u128 {
    let mut product = 0;
    for i in 0..bits {
        if b >> i & 1 == 1 {
            product ^= a;
        }
        a <<= 1;
        if a >> bits == 1 {
            a ^= modulus(bits);
        }
    }
    product
}

/// Σ cⱼxʲ.
pub(crate) fn poly(coefficients: &[u128], x: u128, bits: usize) -> u128 {
    let (mut sum, mut power) = (0, 1);
    for &coefficient in coefficients {
        sum ^= mul(coefficient, power, bits);
        power = mul(power, x, bits);
    }
    sum
}

/// A string of bits, read from bit 0.
pub(crate) struct Bits(std::vec::IntoIter<bool>);

impl Bits {
    pub(crate) fn new(elements: &[u128], bits: usize) -> Self {
        let all = elements
            .iter()
            .flat_map(|element| (0..bits).map(move |i| element >> i & 1 == 1));
        Self(Vec::from_iter(all).into_iter())
    }

    pub(crate) fn take(&mut self, count: usize, bits: usize) -> Vec<u128> {
        let mut element = || {
            (0..bits)
                .map(|i| u128::from(self.0.next().unwrap()) << i)
                .sum()
        };
        (0..count).map(|_| element()).collect()
    }
}

/// A family with the block hash for its extractor, and copies of a polynomial for its seeds.
pub(crate) struct Shape {
    pub(crate) field_bits: usize,
    pub(crate) bucket_bits: usize,
    pub(crate) allocation: usize,
    pub(crate) seed_independence: usize,
    pub(crate) seed_elements: usize,
    pub(crate) blocks: usize,
    /// Zero for Theorem 3.1.
    pub(crate) common: usize,
}

impl Shape {
    /// `bucket` is the function that a block z stands for.
    pub(crate) fn hash(&self, mut seed: Bits, x: u128, bucket: impl Fn(Bits) -> u128) -> u64 {
        let u = self.field_bits;
        let g = seed.take(self.allocation, u);
        let copies =
            Vec::from_iter((0..self.seed_elements).map(|_| seed.take(self.seed_independence, u)));
        let w = Vec::from_iter((0..self.blocks).map(|_| seed.take(self.seed_elements + 1, u)));
        let h0 = seed.take(self.common, u);

        let i = poly(&g, x, u) % (1 << self.bucket_bits);
        let y = Vec::from_iter(copies.iter().map(|copy| poly(copy, i, u)));
        let extract = |block: &Vec<u128>| {
            (0..y.len()).fold(block[0], |sum, c| sum ^ mul(y[c], block[c + 1], u))
        };
        let z = Vec::from_iter(w.iter().map(extract));
        (poly(&h0, x, u) ^ bucket(Bits::new(&z, u))) as u64
    }
}
