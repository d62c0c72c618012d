//! Families and functions behind pointers, and inside wrappers.

use std::sync::Arc;

use crate::{Family, HashFunction};

/// Writes the methods of [`Family`] for a wrapper, each of which asks the family inside it.
///
/// To change some methods, list the others after `=>`. Forward only what stays true: a wrapper that
/// changes the values may well lose the inner `independence`, `guarantee` and `shift`.
///
/// ```
/// use minwise_kwise::{Family, Polynomial, PolynomialFunction, forward_family};
///
/// struct Shards(Polynomial);
///
/// impl Family for Shards {
///     type Function = PolynomialFunction;
///     forward_family!(|this| this.0);
/// }
///
/// struct Renamed(Polynomial);
///
/// impl Family for Renamed {
///     type Function = PolynomialFunction;
///     forward_family!(|this| this.0 => keys, values, seed_space, independence, read);
///
///     fn name(&self) -> String {
///         "mine".into()
///     }
/// }
///
/// assert_eq!(Shards(Polynomial::default()).independence(), 13);
/// ```
#[macro_export]
macro_rules! forward_family {
    (|$this:ident| $inner:expr) => {
        $crate::forward_family!(|$this| $inner =>
            name, keys, values, seed_space, independence, read, guarantee, shift, function_bytes);
    };
    (|$this:ident| $inner:expr => $($method:ident),+ $(,)?) => {
        $($crate::forward_family!(@$method $this $inner);)+
    };
    (@name $($rest:tt)+) => { $crate::forward_family!(@fn name() -> ::std::string::String; $($rest)+); };
    (@keys $($rest:tt)+) => { $crate::forward_family!(@fn keys() -> $crate::Universe; $($rest)+); };
    (@values $($rest:tt)+) => { $crate::forward_family!(@fn values() -> $crate::Universe; $($rest)+); };
    (@seed_space $($rest:tt)+) => { $crate::forward_family!(@fn seed_space() -> $crate::SeedSpace; $($rest)+); };
    (@independence $($rest:tt)+) => { $crate::forward_family!(@fn independence() -> u32; $($rest)+); };
    (@function_bytes $($rest:tt)+) => { $crate::forward_family!(@fn function_bytes() -> u64; $($rest)+); };
    (@shift $($rest:tt)+) => {
        $crate::forward_family!(@fn shift() -> ::std::option::Option<$crate::Shift>; $($rest)+);
    };
    (@read $($rest:tt)+) => {
        $crate::forward_family!(@fn read(seed: &mut $crate::SeedReader) -> Self::Function; $($rest)+);
    };
    (@guarantee $($rest:tt)+) => {
        $crate::forward_family!(@fn guarantee(property: $crate::Property) -> $crate::Guarantee; $($rest)+);
    };
    (@fn $method:ident($($argument:ident: $kind:ty)?) -> $output:ty; $this:ident $inner:expr) => {
        fn $method(&self $(, $argument: $kind)?) -> $output {
            let $this = self;
            $crate::Family::$method(&$inner $(, $argument)?)
        }
    };
}

/// Writes the methods of [`HashFunction`] for a wrapper, so that it keeps the tuned `hash_many` of the
/// function inside it. It is used as [`forward_family!`] is: `forward_function!(|this| this.inner);`.
#[macro_export]
macro_rules! forward_function {
    (|$this:ident| $inner:expr) => {
        #[inline]
        fn hash(&self, key: u64) -> u64 {
            let $this = self;
            $crate::HashFunction::hash(&$inner, key)
        }

        fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
            let $this = self;
            $crate::HashFunction::hash_many(&$inner, keys, values);
        }
    };
}

impl<F: Family> Family for Arc<F> {
    type Function = F::Function;
    forward_family!(|this| **this);
}

impl<F: Family> Family for Box<F> {
    type Function = F::Function;
    forward_family!(|this| **this);
}

impl<H: HashFunction + ?Sized> HashFunction for Arc<H> {
    forward_function!(|this| **this);
}

// A box of any `H` would overlap with closures, since a boxed closure is a closure.
impl HashFunction for Box<dyn HashFunction + '_> {
    forward_function!(|this| **this);
}

impl HashFunction for Box<dyn HashFunction + Send + '_> {
    forward_function!(|this| **this);
}

impl HashFunction for Box<dyn HashFunction + Send + Sync + '_> {
    forward_function!(|this| **this);
}
