//! The statements of Ni and Zhang's account of Celis, Reingold, Segev and Wieder.

use super::{Paper, entries};

pub(super) const PAPER: Paper = Paper {
    tag: "Celis et al.",
    title: "Celis, Reingold, Segev and Wieder, *Balls and bins*, in the numbering of Ni and Zhang",
    entries: entries! {
        "Definition 2.2.1", "k-wise δ-dependent functions", "a definition" => minwise_kwise::distance_guarantee;
        "Definition 2.2.2", "ε-biased distributions", "a definition" => minwise_kwise::bias_guarantee;
        "Corollary 2.3.1", "short k-wise δ-dependent functions exist" => minwise_kwise::AlmostIndependent;
        "Fact 2.3.1", "small bias gives almost k-wise independence" => minwise_kwise::distance_guarantee;
        "Lemma 2.3.1.1", "the same, for tests of up to k bits" => minwise_kwise::distance_guarantee;
        "Corollary 2.3.1.1", "the same, for every k" => minwise_kwise::distance_guarantee;
        "Lemma 2.3.1", "a small-bias space (Alon et al.)" => minwise_kwise::SmallBias;
        "Lemma 2.3.2", "a tail bound under almost independence; the code has the exact moment" => minwise_balls_bins::Gradual;
        "Lemma 2.3.3", "a tail bound under exact independence (Bellare and Rompel)", "a step in the proof of Lemma 2.3.2";
        "Theorem 3.1", "a maximum load of O(log n / log log n), except with probability n^−c" => minwise_balls_bins::Gradual;
        "Lemma 3.2", "one layer keeps the loads even" => minwise_balls_bins::Gradual;
    },
};
