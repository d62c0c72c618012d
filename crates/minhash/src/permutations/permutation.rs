//! A permutation, as a table.

use std::sync::Arc;

use minwise_kwise::{HashFunction, ParameterError, Universe};

/// A permutation of 0..n that hashes each key to its rank. Clones share one table of 4n bytes.
///
/// ```
/// use minwise_kwise::HashFunction;
/// use minwise_minhash::permutations::Permutation;
///
/// let permutation = Permutation::new(&[2, 0, 1])?;
/// assert_eq!(permutation.hash(1), 0); // key 1 comes first
/// assert!(Permutation::new(&[2, 0, 0]).is_err());
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Permutation {
    ranks: Arc<[u32]>,
}

impl Permutation {
    /// The permutation in which key i has rank `ranks[i]`.
    pub fn new(ranks: &[u32]) -> Result<Self, ParameterError> {
        let key_count = ranks.len() as u64;
        ParameterError::check("the number of keys n", key_count, 1..=u32::MAX.into())?;
        let mut is_taken = vec![false; ranks.len()];
        for &rank in ranks {
            ParameterError::check("a rank", rank.into(), 0..=key_count - 1)?;
            if std::mem::replace(&mut is_taken[rank as usize], true) {
                return Err(ParameterError::new("a rank", rank, "unlike the others"));
            }
        }
        let ranks = ranks.into();
        Ok(Self { ranks })
    }

    /// The permutation that ranks the keys as `order` lists them, which must be once each.
    pub(super) fn from_order(order: &[u32]) -> Self {
        let mut ranks = vec![0; order.len()];
        for (rank, &key) in (0..).zip(order) {
            ranks[key as usize] = rank;
        }
        let ranks = ranks.into();
        Self { ranks }
    }

    /// The keys, which are also the values.
    pub fn keys(&self) -> Universe {
        Universe::up_to(self.ranks.len() as u64 - 1)
    }

    /// The rank of each key.
    pub fn ranks(&self) -> &[u32] {
        &self.ranks
    }
}

impl HashFunction for Permutation {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        self.ranks[self.keys().reduce(key) as usize].into()
    }
}

/// The FNV-1a digest of a list of members, to name a family that its parameters do not determine.
pub(super) fn digest(members: &[Permutation]) -> u64 {
    let ranks = members.iter().flat_map(Permutation::ranks);
    let bytes = ranks.flat_map(|rank| rank.to_le_bytes());
    bytes.fold(0xCBF2_9CE4_8422_2325, |digest, byte| {
        (digest ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    })
}
