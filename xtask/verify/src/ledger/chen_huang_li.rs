//! The statements of Chen, Huang and Li.

use super::{Paper, entries};

pub(super) const PAPER: Paper = Paper {
    tag: "CHL",
    title: "Chen, Huang and Li, *Explicit min-wise hash families with optimal size*",
    entries: entries! {
        "Definition 1.1", "min-wise and k-min-wise error", "a definition" => minwise_kwise::Property;
        "Theorem 1.2", "a min-wise family of O(log N) bits" => minwise_minhash::analysis::Blueprint;
        "Theorem 1.3", "a k-min-wise family of O(k log N) bits" => minwise_minhash::analysis::Blueprint;
        "Definition 2.1", "read-once branching programs", "a definition" => minwise_nz_prg::Program;
        "Definition 2.2", "pseudorandom generators", "a definition" => minwise_rectangle_prg::Generator;
        "Definition 2.3", "t-wise independence", "a definition" => minwise_kwise::Family;
        "Lemma 2.4", "the least value under t-wise independence" => minwise_minhash::analysis::none_below;
        "Definition 2.5", "extractors", "a definition" => minwise_extractor::Extractor;
        "Lemma 2.6", "an extractor that keeps a uniform source uniform" => minwise_extractor::Regular;
        "Theorem 2.7", "Gopalan and Yehudayoff's generator" => minwise_rectangle_prg::Level;
        "Corollary 2.8", "that generator, after a dimension reduction" => minwise_rectangle_prg::DimensionReduction;
        "Theorem 3.1", "the min-wise construction" => minwise_minhash::ChenHuangLi;
        "Lemma 3.2", "the buckets' loads" => minwise_minhash::analysis::Allocation;
        "Lemma 3.3", "the error with independent seeds", "a step in the proof of Theorem 3.1, which `Blueprint` follows";
        "Claim 3.4", "the error that the first generator adds", "likewise";
        "Theorem 3.5", "t-wise independence is min-wise (Indyk)" => minwise_minhash::Certificate;
        "Fact 3.6", "a generator, given one of its symbols", "a step in the proof of Claim 3.4";
        "Theorem 4.1", "the k-min-wise construction" => minwise_minhash::ChenHuangLi;
        "Lemma 4.2", "the buckets' loads, for k keys" => minwise_minhash::analysis::Allocation;
        "Claim 4.3", "the chance of winning, bucket by bucket", "a step in the proof of Theorem 4.1, which `Blueprint` follows";
        "Claim 4.4", "the error that the first generator adds", "likewise";
        "Claim 4.5", "the error with independent seeds", "likewise";
        "Theorem 4.6", "t-wise independence is k-min-wise (Feigenblat et al.)" => minwise_minhash::Certificate;
        "Lemma 5.1", "the recursive extractor" => minwise_extractor::Recursive;
        "Definition 5.2", "lossless condensers", "a definition" => minwise_extractor::Condenser;
        "Lemma 5.3", "a linear condenser that is onto" => minwise_extractor::Condenser;
        "Claim 5.4", "a leftover hash that is onto" => minwise_extractor::LeftoverHash;
        "Lemma A.1", "fooling rectangles is min-wise" => minwise_minhash::RectangleFamily;
        "Theorem A.2", "the family from Theorem 2.7 and Lemma A.1" => minwise_minhash::RectangleFamily;
        "Lemma C.1", "Lemma 4.2, restated" => minwise_minhash::analysis::Allocation;
    },
};
