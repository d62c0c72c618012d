//! `minwise._native`, the compiled half of the Python package.
//!
//! The public API, with its defaults and docstrings, is Python code in `python/minwise`. That code
//! checks the types of arguments and passes on plain values; this crate hands them to the libraries
//! and returns tuples. `_native.pyi` is the contract between the two.

#![cfg(feature = "extension")]

mod arch;
mod arguments;
mod audit;
mod background;
mod cells;
mod dedup;
mod family;
mod index;
mod plan;
mod rarity;
mod set_sketcher;
mod sketch;
mod text_sketcher;
mod texts;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::audit::{audit_family, audit_function};
    #[pymodule_export]
    use crate::dedup::Deduplicator;
    #[pymodule_export]
    use crate::family::{Family, HashFunction, family_names};
    #[pymodule_export]
    use crate::index::LshIndex;
    #[pymodule_export]
    use crate::plan::plan;
    #[pymodule_export]
    use crate::rarity::Rarity;
    #[pymodule_export]
    use crate::set_sketcher::SetSketcher;
    #[pymodule_export]
    use crate::sketch::{BBitSignature, Sketch};
    #[pymodule_export]
    use crate::text_sketcher::TextSketcher;
    #[pymodule_export]
    use crate::texts::Texts;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
