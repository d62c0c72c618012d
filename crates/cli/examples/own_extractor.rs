//! Chen, Huang and Li's Theorem 3.1, assembled by hand around an extractor of one's own.

use std::error::Error;

use minwise::audit::{Method, contract, fairness, regular_contract};
use minwise::extractor::{Extractor, Regular};
use minwise::field::bits::{self, BitSlice, BitVec};
use minwise::field::{BinaryField, Field};
use minwise::kwise::{Family, Guarantee, Polynomial, Truncated, Universe};
use minwise::minhash::{ChenHuangLi, guarantee};
use minwise::rectangle_prg::KWise;

/// The source is pairs of words (u, v), and the seed is one word y. Each pair gives the word u + v·y of GF(2^64).
struct Lines {
    output_words: usize,
}

impl Extractor for Lines {
    fn name(&self) -> String {
        format!("lines({})", self.output_words)
    }

    fn source_bits(&self) -> usize {
        2 * self.output_bits()
    }

    fn seed_bits(&self) -> usize {
        64
    }

    fn output_bits(&self) -> usize {
        64 * self.output_words
    }

    /// Two different pairs give one word for at most one y. So the leftover hash lemma bounds each word's error by
    /// √(2^(deficiency − 64)) / 2, and the words' errors add.
    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let deficiency = self.source_bits().saturating_sub(min_entropy) as f64;
        let each = ((deficiency - 64.0) / 2.0).exp2() / 2.0;
        Guarantee::proved(
            self.output_words as f64 * each,
            format!("min-entropy {min_entropy}"),
        )
    }

    fn is_strong(&self) -> bool {
        true
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        let (field, y) = (BinaryField::gf64(), bits::low_word(seed));
        let words = Vec::from_iter(
            bits::to_words(source)
                .chunks(2)
                .map(|pair| field.evaluate(pair, y)),
        );
        bits::from_words(&words, self.output_bits())
    }
}

/// Whatever v and y are, a uniform u gives a uniform word.
impl Regular for Lines {
    fn is_systematic(&self) -> bool {
        true
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // Each bucket's polynomial has 13 coefficients, so the extractor must give 13 words.
    let bucket = Polynomial::new(13)?;
    let extractor = Lines { output_words: 13 };

    // The family takes the extractor's word that it is regular and systematic. Check that first.
    println!("{}", regular_contract(&extractor)?);

    let allocation = Truncated::with_values(Polynomial::new(8)?, Universe::with_bits(4)?)?;
    // One 64-bit seed of the extractor for each of the 16 buckets.
    let seeds = KWise::new(Polynomial::new(16)?, 1)?;
    let family = ChenHuangLi::min_wise(allocation, extractor, seeds, bucket)?;
    println!("{}", contract(&family)?);

    let proved = guarantee(&family, 1, 1 << 32);
    println!("{} of seed: {proved}", family.seed_space());
    assert!(proved.error().is_some_and(|error| error < 0.01));

    let measured = fairness(&family, &Vec::from_iter(0..10), 1, Method::sampled(2000))?;
    println!("measured error on 10 keys: {}", measured.error());
    assert!(!measured.is_biased());
    Ok(())
}
