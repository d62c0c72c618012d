//! The statements of Chung, Mitzenmacher and Vadhan.

use super::{Paper, entries};

pub(super) const PAPER: Paper = Paper {
    tag: "CMV",
    title: "Chung, Mitzenmacher and Vadhan, *Why simple hash functions work*",
    entries: entries! {
        "Definition 3.1", "the time of an insertion under linear probing", "a definition" => minwise_balls_bins::LinearProbing;
        "Theorem 3.2", "that time under a random function; the code has Knuth's exact form" => minwise_balls_bins::LinearProbing;
        "Definition 3.3", "the maximum load under chaining", "a definition" => minwise_balls_bins::ChainedTable;
        "Theorem 3.4", "that load under a random function; the code has its value at each size" => minwise_balls_bins::ideal_max_load;
        "Definition 3.5", "the maximum load with d choices", "a definition" => minwise_balls_bins::BalancedAllocation;
        "Theorem 3.6", "that load under random functions; the code has the fluid limit" => minwise_balls_bins::ideal_max_load;
        "Definition 3.7", "a Bloom filter's false positives", "a definition" => minwise_balls_bins::BloomFilter;
        "Theorem 3.8", "their rate under random functions" => minwise_balls_bins::BloomFilter;
        "Lemma 3.9", "inclusion–exclusion for one segment" => minwise_balls_bins::BloomShape;
        "Proposition 3.10", "the rate for any keys, under s-wise independence" => minwise_balls_bins::BloomShape;
        "Proposition 3.11", "polynomials come near that rate" => minwise_kwise::Polynomial;
        "Definition 4.1", "block sources", "a definition" => minwise_extractor::BlockSource;
        "Definition 4.2", "block K-sources", "a definition" => minwise_extractor::BlockSource;
        "Lemma 4.3", "a marginal's collision probability", "a step from Theorems 4.11 and 4.12 to section 5";
        "Definition 4.4", "conditional collision probability", "a definition for the proof of Theorem 4.11";
        "Lemma 4.5", "its chain rule", "a step in the proof of Lemma 4.7";
        "Lemma 4.6", "conditioning raises it", "a step in the proof of Lemma 4.13";
        "Lemma 4.7", "the leftover hash lemma: one block" => minwise_extractor::BlockBounds;
        "Lemma 4.8", "from collision probability to a mean", "a step in the proofs of section 5";
        "Theorem 4.9", "the distance of T hashed blocks, by adding" => minwise_extractor::BlockBounds;
        "Theorem 4.10", "the same, by Hellinger distance" => minwise_extractor::BlockBounds;
        "Theorem 4.11", "their collision probability, 2-universal" => minwise_extractor::BlockBounds;
        "Theorem 4.12", "the same, 4-wise independent" => minwise_extractor::BlockBounds;
        "Lemma 4.13", "each hashed block's collision probability", "a step in the proofs of Theorems 4.10 and 4.11";
        "Lemma 4.14", "mending the unlucky sequences", "a step in the proofs of Theorems 4.11 and 4.12";
        "Lemma 4.15", "from blocks to the whole sequence", "likewise";
        "Lemma 4.16", "the variance under 4-wise independence", "a step in the proof of Theorem 4.12";
        "Lemma 4.17", "Chebyshev's inequality on it", "likewise";
        "Definition 4.18", "Hellinger distance", "a definition for the proof of Theorem 4.10";
        "Lemma 4.19", "Hellinger and statistical distance", "a step in the proof of Theorem 4.10";
        "Definition 4.20", "the Bhattacharyya coefficient", "a definition for the proof of Theorem 4.10";
        "Lemma 4.21", "that coefficient, over blocks", "a step in the proof of Theorem 4.10";
        "Lemma 4.22", "Hölder's inequality", "likewise";
        "Lemma 4.23", "that coefficient, from collision probability", "likewise";
        "Theorem 4.24", "nearly uniform values need K of order MT/ε²" => minwise_extractor::BlockLowerBounds;
        "Lemma 4.25", "a flat source that most functions hash unevenly", "a step in the proof of Theorem 4.24, which `BlockLowerBounds` follows";
        "Claim 4.26", "a count is seldom near its mean", "likewise";
        "Lemma 4.27", "T copies are √T times as far from uniform", "likewise";
        "Claim 4.28", "from any distribution to a coin", "a step in the proof of Lemma 4.27";
        "Claim 4.29", "T tosses of a coin", "likewise";
        "Theorem 4.30", "a low collision probability needs K of order MT" => minwise_extractor::BlockLowerBounds;
        "Lemma 4.31", "T copies are nearly disjoint from uniform", "a step in the proof of Theorem 4.30";
        "Definition 4.32", "nonuniform distributions", "a definition for the proof of Theorem 4.30";
        "Lemma 4.33", "far from uniform is nonuniform", "a step in the proof of Theorem 4.30";
        "Lemma 4.34", "from most functions to the joint distribution", "likewise";
        "Theorem 4.35", "the same, for the values alone" => minwise_extractor::BlockLowerBounds;
        "Theorem 4.36", "the same, by counting sequences" => minwise_extractor::BlockLowerBounds;
        "Theorem 4.37", "a universal family that needs K of order MT/ε" => minwise_extractor::BadUniversal;
        "Theorem 4.38", "the same, for the values alone" => minwise_extractor::BadUniversal;
        "Claim 4.39", "a bad member's Bhattacharyya coefficient" => minwise_extractor::BadUniversal;
        "Theorem 5.1", "the entropy for linear probing" => minwise_balls_bins::entropy_needed;
        "Theorem 5.2", "the entropy for chaining" => minwise_balls_bins::entropy_needed;
        "Theorem 5.3", "the entropy for d choices, 2-universal" => minwise_balls_bins::entropy_needed;
        "Theorem 5.4", "the same, 4-wise independent" => minwise_balls_bins::entropy_needed;
        "Theorem 5.5", "double hashing in a Bloom filter; the code has the exact rate" => minwise_balls_bins::BloomShape;
        "Theorem 5.6", "the entropy for a Bloom filter" => minwise_balls_bins::entropy_needed;
        "Theorem 6.1", "hashed blocks are nearly a block source, 2-universal" => minwise_extractor::BlockBounds;
        "Theorem 6.2", "the same, 4-wise independent" => minwise_extractor::BlockBounds;
        "Claim A.1", "Claim 4.26, restated", "a step in the proof of Theorem 4.24";
        "Claim A.2", "an estimate of binomial coefficients", "a step in the proof of Claim A.1";
    },
};
