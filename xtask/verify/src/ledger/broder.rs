//! The statements of Broder, Charikar, Frieze and Mitzenmacher.

use super::{Paper, entries};

pub(super) const PAPER: Paper = Paper {
    tag: "Broder et al.",
    title: "Broder, Charikar, Frieze and Mitzenmacher, *Min-wise independent permutations*",
    entries: entries! {
        "Theorem 1", "an exact family has lcm(1, …, n) members or more" => minwise_minhash::permutations::lower_bound::exact_uniform;
        "Remark 1", "the same, for sets of up to k keys" => minwise_minhash::permutations::lower_bound::exact_uniform;
        "Theorem 2", "an exact family of fewer than 4^n members" => minwise_minhash::permutations::Exact;
        "Remark 2", "it is k-min-wise too" => minwise_minhash::permutations::Exact;
        "Theorem 3", "an exact weighted family" => minwise_minhash::permutations::Vertex;
        "Remark 3", "the weighted k-restricted family" => minwise_minhash::permutations::Vertex;
        "Theorem 4", "small approximate families exist" => minwise_minhash::permutations::Sampled;
        "Remark 4", "a random choice finds one" => minwise_minhash::permutations::Sampled;
        "Theorem 5", "an explicit k-restricted family" => minwise_minhash::permutations::Restricted;
        "Proposition 1", "almost k-wise independent strings (Alon et al.)" => minwise_kwise::AlmostIndependent;
        "Theorem 6", "an approximate family has about n² members or more" => minwise_minhash::permutations::lower_bound::approximate_uniform;
        "Theorem 7", "the least size of a weighted family" => minwise_minhash::permutations::lower_bound::approximate_weighted;
        "Corollary 1", "the same, with no error" => minwise_minhash::permutations::lower_bound::approximate_weighted;
        "Remark 5", "the same, with a tiny error" => minwise_minhash::permutations::lower_bound::approximate_weighted;
        "Definition 1", "entropy", "a definition for the proof of Theorem 8";
        "Definition 2", "mutual information", "likewise";
        "Definition 3", "graph entropy", "likewise";
        "Lemma 1", "graph entropy is subadditive", "a step in the proof of Theorem 8";
        "Lemma 2", "it adds over components", "likewise";
        "Lemma 3", "that of a complete bipartite graph", "likewise";
        "Lemma 4", "that of the graph of all symmetric triples", "likewise";
        "Lemma 5", "that of the triples of one permutation", "likewise";
        "Theorem 8", "the least size of a k-restricted family" => minwise_minhash::permutations::lower_bound::restricted_weighted;
        "Theorem 9", "the same, with an error" => minwise_minhash::permutations::lower_bound::restricted_weighted;
        "Theorem 10", "pairwise independence starves no key" => minwise_minhash::permutations::pairwise::least_chance;
        "Theorem 11", "ax + b favours the start of a run" => minwise_minhash::permutations::pairwise::chance_at_start_of_run;
        "Definition 4", "Farey sequences", "a definition for the proof of Theorem 11";
        "Theorem 12", "ax + b slights the middle of a run" => minwise_minhash::permutations::pairwise::chance_in_middle_of_run;
        "Theorem 13", "ax + b is nearly fair on most sets" => minwise_minhash::permutations::pairwise::mean_greatest_chance;
        "Lemma 6", "the mean of a maximum", "a step in the proof of Theorem 13";
        "Lemma 7", "a count of pairs of maps", "likewise";
    },
};
