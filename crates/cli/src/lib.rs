//! Hash families with proved guarantees, and the sketches and near-duplicate removal that are built on them.
//!
//! This library re-exports the `minwise-*` crates, each as a module, behind a feature of the module's name. The
//! default feature builds the `minwise` command and every crate. Without it, no command is compiled:
//!
//! ```toml
//! minwise = { version = "0.1.1", default-features = false, features = ["minhash"] }
//! ```
//!
//! | feature | has |
//! |---|---|
//! | none | `field`, and `kwise`: the `Family` trait, k-wise independent families, and hashing for `HashMap` |
//! | `extractor`, `rectangle-prg`, `nz-prg` | the parts of Chen, Huang and Li's construction |
//! | `minhash` | min-wise families, and what is proved about any family's min-wise error |
//! | `balls-bins` | load balancing, hash tables, Bloom filters, consistent placement |
//! | `audit` | checks and measures any family, yours included |
//! | `catalog` | families by name; stored families and functions |
//! | `sketch` | similarity, weighted and stream sketches, and an index |
//! | `text` | a text's tokens, keys and sketch, with no files and no threads |
//! | `job`, `join` | memory budgets, progress and cancellation; similarity joins of any sets |
//! | `corpus`, `dedup` | reading collections, and removing their near-duplicates |
//! | `serde`, `solver` | the features of those names in the crates above |
//!
//! A feature brings in those that it builds on.
//!
//! ```
//! use minwise::kwise::{Family, HashFunction, Keyed, Polynomial};
//!
//! let family = Polynomial::new(5)?;
//! assert_ne!(family.seeded(7).hash(1), family.seeded(7).hash(2));
//!
//! let mut seen = std::collections::HashSet::with_hasher(Keyed::seeded(&family, 7));
//! assert!(seen.insert("fox"));
//! # Ok::<(), minwise::kwise::ParameterError>(())
//! ```

#[cfg(feature = "audit")]
pub use minwise_audit as audit;
#[cfg(feature = "balls-bins")]
pub use minwise_balls_bins as balls_bins;
#[cfg(feature = "catalog")]
pub use minwise_catalog as catalog;
#[cfg(feature = "corpus")]
pub use minwise_corpus as corpus;
#[cfg(feature = "dedup")]
pub use minwise_dedup as dedup;
#[cfg(feature = "extractor")]
pub use minwise_extractor as extractor;
pub use minwise_field as field;
#[cfg(feature = "job")]
pub use minwise_job as job;
#[cfg(feature = "join")]
pub use minwise_join as join;
pub use minwise_kwise as kwise;
#[cfg(feature = "minhash")]
pub use minwise_minhash as minhash;
#[cfg(feature = "nz-prg")]
pub use minwise_nz_prg as nz_prg;
#[cfg(feature = "rectangle-prg")]
pub use minwise_rectangle_prg as rectangle_prg;
#[cfg(feature = "sketch")]
pub use minwise_sketch as sketch;
#[cfg(feature = "text")]
pub use minwise_text as text;
