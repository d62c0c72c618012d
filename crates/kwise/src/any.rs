//! Families chosen at run time.

use std::fmt;
use std::sync::Arc;

use crate::{Family, Guarantee, HashFunction, Property, SeedReader, SeedSpace, Shift, Universe};

/// Any family, behind one type. `hash_many` loses no speed by it.
///
/// ```
/// use minwise_kwise::{AnyFamily, Family, Linear, Polynomial};
///
/// let families = [AnyFamily::new(Polynomial::default()), AnyFamily::new(Linear::new(101)?)];
/// assert_eq!(families.map(|family| family.independence()), [13, 1]);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone)]
pub struct AnyFamily {
    name: String,
    keys: Universe,
    values: Universe,
    seed_space: SeedSpace,
    independence: u32,
    shift: Option<Shift>,
    function_bytes: u64,
    family: Arc<dyn Erased>,
}

/// The methods of [`Family`] that take arguments.
trait Erased: Send + Sync {
    fn guarantee(&self, property: Property) -> Guarantee;

    fn read(&self, seed: &mut SeedReader) -> AnyFunction;
}

impl<F: Family<Function: Send + Sync + 'static> + Send + Sync> Erased for F {
    fn guarantee(&self, property: Property) -> Guarantee {
        Family::guarantee(self, property)
    }

    fn read(&self, seed: &mut SeedReader) -> AnyFunction {
        AnyFunction(Arc::new(Family::read(self, seed)))
    }
}

impl AnyFamily {
    /// Hides the type of `family`.
    pub fn new<F>(family: F) -> Self
    where
        F: Family<Function: Send + Sync + 'static> + Send + Sync + 'static,
    {
        Self {
            name: family.name(),
            keys: family.keys(),
            values: family.values(),
            seed_space: family.seed_space(),
            independence: family.independence(),
            shift: family.shift(),
            function_bytes: family.function_bytes(),
            family: Arc::new(family),
        }
    }

    /// The same family under another [`name`](Family::name).
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, ..self }
    }
}

impl Family for AnyFamily {
    type Function = AnyFunction;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn keys(&self) -> Universe {
        self.keys
    }

    fn values(&self) -> Universe {
        self.values
    }

    fn seed_space(&self) -> SeedSpace {
        self.seed_space.clone()
    }

    fn independence(&self) -> u32 {
        self.independence
    }

    fn function_bytes(&self) -> u64 {
        self.function_bytes
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        self.family.guarantee(property)
    }

    fn shift(&self) -> Option<Shift> {
        self.shift
    }

    fn read(&self, seed: &mut SeedReader) -> AnyFunction {
        self.family.read(seed)
    }
}

impl fmt::Debug for AnyFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyFamily").field(&self.name).finish()
    }
}

/// A member of an [`AnyFamily`].
#[derive(Clone)]
pub struct AnyFunction(Arc<dyn HashFunction + Send + Sync>);

impl HashFunction for AnyFunction {
    crate::forward_function!(|this| this.0);
}

impl fmt::Debug for AnyFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyFunction").finish_non_exhaustive()
    }
}
