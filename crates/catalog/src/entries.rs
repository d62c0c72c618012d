//! The families that have names.

use minwise_balls_bins::Gradual;
use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{
    AlmostIndependent, AnyFamily, Family, Linear, MixedTabulation, Mixer, MultiplyShift, Name,
    ParameterError, Polynomial, PolynomialFunction, Tabulation, Truncated, Universe,
};
use minwise_minhash::permutations::{Exact, Restricted};
use minwise_minhash::{Constants, Recipe, RectangleFamily};

use crate::parameters::Parameters;
use crate::term::Term;
use crate::{Defaults, Error};

type Built = Result<Term, ParameterError>;

/// A base name, and what it takes.
#[derive(Debug)]
pub struct Entry {
    name: &'static str,
    summary: &'static str,
    parameters: &'static [(&'static str, &'static str)],
    pub(crate) build: fn(&Parameters<'_>, &Defaults) -> Built,
}

impl Entry {
    /// The base name. Alone, it means the family with every default.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the family is, in a few words.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Each parameter's key, and its meaning with any default.
    pub fn parameters(&self) -> &'static [(&'static str, &'static str)] {
        self.parameters
    }

    /// The parameters in `text`, which follows the colon of a name.
    pub(crate) fn read<'a>(&self, text: Option<&'a str>) -> Result<Parameters<'a>, Error> {
        let keys = Vec::from_iter(self.parameters.iter().map(|(key, _)| *key));
        Parameters::parse(text, self.name, &keys)
    }
}

const KEYS: (&str, &str) = ("keys", "bits in a key (64)");
const BITS: (&str, &str) = ("bits", "bits in a value (64)");
const CHAR: (&str, &str) = ("char", "bits in a character (8)");
const BUCKETS: (&str, &str) = ("buckets", "the number of buckets (2048 for 64-bit keys)");
const CG: (&str, &str) = (
    "cg",
    "the paper's construction, with this allocation constant (2)",
);
const CS: (&str, &str) = (
    "cs",
    "the paper's construction, with this error constant (3)",
);
const CE: (&str, &str) = (
    "ce",
    "the paper's construction, with this extractor constant (what fits)",
);
const DEPTH: (&str, &str) = (
    "depth",
    "the paper's construction, with this depth of recursion in its extractor (what is shortest)",
);

/// Every base name.
pub const ENTRIES: &[Entry] = &[
    Entry {
        name: "polynomial",
        summary: "a random polynomial: exactly t-wise independent",
        parameters: &[
            ("t", "the independence (13)"),
            ("bits", "the field is GF(2^bits) (64)"),
            ("p", "or else the integers modulo this prime"),
            KEYS,
        ],
        build: polynomial,
    },
    Entry {
        name: "linear",
        summary: "ax + b mod p with a ≠ 0: the usual MinHash function, and unfair",
        parameters: &[("p", "the prime (2^61-1)")],
        build: |given, _| {
            let prime = given
                .number("p")?
                .unwrap_or(PrimeField::MERSENNE_61.prime());
            Linear::new(prime).map(Term::new)
        },
    },
    Entry {
        name: "multiply-shift",
        summary: "the top bits of ax + b: pairwise independent",
        parameters: &[KEYS, BITS],
        build: |given, defaults| {
            MultiplyShift::new(key_bits(given, defaults)?, value_bits(given)?).map(Term::new)
        },
    },
    Entry {
        name: "mixer",
        summary: "a fast mixer of 64-bit words, with no guarantee",
        parameters: &[],
        build: |_, _| Ok(Term::new(Mixer::new())),
    },
    Entry {
        name: "tabulation",
        summary: "a random table for each character of the key",
        parameters: &[KEYS, BITS, CHAR],
        build: |given, defaults| tabulation(given, defaults).map(Term::new),
    },
    Entry {
        name: "mixed-tabulation",
        summary: "tabulation with further characters derived from the key",
        parameters: &[KEYS, BITS, CHAR, ("derived", "derived characters (4)")],
        build: |given, defaults| {
            let derived = given.number("derived")?.unwrap_or(4);
            MixedTabulation::new(tabulation(given, defaults)?, derived).map(Term::new)
        },
    },
    Entry {
        name: "almost-independent",
        summary: "a polynomial with small-bias coefficients",
        parameters: &[
            ("t", "the most keys in a parity (13)"),
            ("error", "the bias of such a parity (0.01)"),
            KEYS,
            BITS,
        ],
        build: almost_independent,
    },
    Entry {
        name: "rectangle",
        summary: "a generator for combinatorial rectangles (Lemma A.1)",
        parameters: &[
            ("error", "the min-wise error (0.01)"),
            ("k", "for subsets of up to k keys (1)"),
            ("sets", "of sets of up to this size (2^32)"),
            KEYS,
            BITS,
        ],
        build: rectangle,
    },
    Entry {
        name: "chen-huang-li",
        summary: "Chen, Huang and Li's min-wise family (Theorem 3.1)",
        parameters: &[KEYS, BUCKETS, CG, CS, CE, DEPTH],
        build: |given, defaults| chen_huang_li(given, Recipe::min_wise(key_bits(given, defaults)?)),
    },
    Entry {
        name: "chen-huang-li-k",
        summary: "Chen, Huang and Li's k-min-wise family (Theorem 4.1)",
        parameters: &[
            ("k", "the largest subset (4)"),
            KEYS,
            BUCKETS,
            CG,
            CS,
            CE,
            DEPTH,
        ],
        build: |given, defaults| {
            let k = given.number("k")?.unwrap_or(4);
            chen_huang_li(given, Recipe::k_min_wise(key_bits(given, defaults)?, k))
        },
    },
    Entry {
        name: "exact",
        summary: "exactly min-wise permutations of a few keys (Broder et al., Theorem 2)",
        parameters: &[("n", "the number of keys (8)")],
        build: |given, _| Exact::new(given.number("n")?.unwrap_or(8)).map(Term::new),
    },
    Entry {
        name: "restricted",
        summary: "permutations that are fair on small sets (Broder et al., Theorem 5)",
        parameters: &[
            ("n", "the number of keys (256)"),
            ("sets", "the largest set (4)"),
            ("error", "the min-wise error (0.01)"),
        ],
        build: |given, _| {
            let (keys, sets) = (
                given.number("n")?.unwrap_or(256),
                given.number("sets")?.unwrap_or(4),
            );
            Restricted::new(keys, sets, given.real("error")?.unwrap_or(0.01)).map(Term::new)
        },
    },
    Entry {
        name: "gradual",
        summary: "layers of gradually increasing independence, for load balancing",
        parameters: &[
            ("bins", "the number of bins (65536)"),
            (
                "c",
                "scale the layers for a failure probability of bins^-c (1)",
            ),
            ("t", "add a polynomial of this independence"),
        ],
        build: |given, defaults| {
            let bins = given.number("bins")?.unwrap_or(defaults.bins);
            let plain = Gradual::with_exponent(bins, given.number("c")?.unwrap_or(1))?;
            let family = given
                .number("t")?
                .into_iter()
                .try_fold(plain, Gradual::augmented);
            family.map(Term::new)
        },
    },
];

fn key_bits(given: &Parameters<'_>, defaults: &Defaults) -> Result<u32, ParameterError> {
    ParameterError::check(
        "keys",
        given.number("keys")?.unwrap_or(defaults.key_bits),
        1..=64,
    )
}

fn value_bits(given: &Parameters<'_>) -> Result<u32, ParameterError> {
    ParameterError::check("bits", given.number("bits")?.unwrap_or(64), 1..=64)
}

fn polynomial(given: &Parameters<'_>, defaults: &Defaults) -> Built {
    let t = given.number("t")?.unwrap_or(13);
    if let Some(prime) = given.number("p")? {
        if given
            .number::<u32>("bits")?
            .or(given.number("keys")?)
            .is_some()
        {
            return Err(ParameterError::new(
                "p",
                prime,
                "left out if bits or keys is given",
            ));
        }
        return Polynomial::over(PrimeField::new(prime)?, t).map(Term::new);
    }
    let bits = value_bits(given)?;
    let keys = given.number("keys")?.unwrap_or(defaults.key_bits.min(bits));
    let family = Polynomial::over(BinaryField::new(bits)?, t)?;
    if ParameterError::check("keys", keys, 1..=bits)? == bits {
        return Ok(Term::new(family));
    }
    let name = Name::new("polynomial")
        .with("t", t)
        .unless("bits", bits, 64)
        .with("keys", keys);
    truncated(family, keys, bits, name)
}

fn truncated<F>(family: F, key_bits: u32, value_bits: u32, name: Name) -> Built
where
    F: Family<Function = PolynomialFunction> + Send + Sync + 'static,
{
    let (keys, values) = (
        Universe::with_bits(key_bits)?,
        Universe::with_bits(value_bits)?,
    );
    Ok(AnyFamily::new(Truncated::new(family, keys, values)?)
        .named(name)
        .into())
}

fn tabulation(given: &Parameters<'_>, defaults: &Defaults) -> Result<Tabulation, ParameterError> {
    let character_bits = given.number("char")?.unwrap_or(8);
    Tabulation::new(
        key_bits(given, defaults)?,
        value_bits(given)?,
        character_bits,
    )
}

fn almost_independent(given: &Parameters<'_>, defaults: &Defaults) -> Built {
    let t = given.number("t")?.unwrap_or(13);
    let bias = given.real("error")?.unwrap_or(0.01);
    let (keys, bits) = (key_bits(given, defaults)?, value_bits(given)?);
    let family = AlmostIndependent::for_bias(BinaryField::new(keys.max(bits))?, t, bias)?;
    let name = Name::new("almost-independent")
        .with("t", t)
        .with_error(bias);
    truncated(
        family,
        keys,
        bits,
        name.unless("keys", keys, 64).unless("bits", bits, 64),
    )
}

fn rectangle(given: &Parameters<'_>, defaults: &Defaults) -> Built {
    let error = given.real("error")?.unwrap_or(0.01);
    let k = given.number("k")?.unwrap_or(1);
    let sets = given.number("sets")?.unwrap_or(defaults.max_set_size);
    let (keys, bits) = (key_bits(given, defaults)?, value_bits(given)?);
    RectangleFamily::for_error(keys, bits, k, sets, error).map(Term::new)
}

fn chen_huang_li(given: &Parameters<'_>, mut recipe: Recipe) -> Built {
    if let Some(buckets) = given.number::<u64>("buckets")? {
        ParameterError::check("buckets", buckets, 2..=u64::MAX)?;
        recipe = recipe.with_buckets(Universe::up_to(buckets - 1));
    }
    let [allocation, error, extractor, depth] = [
        given.number("cg")?,
        given.number("cs")?,
        given.number("ce")?,
        given.number("depth")?,
    ];
    if allocation.or(error).or(extractor).or(depth).is_none() {
        return recipe.preset().map(Term::with_table);
    }
    let constants = Constants::new(allocation.unwrap_or(2), error.unwrap_or(3));
    let constants = extractor.map_or(constants, |extractor| constants.with_extractor(extractor));
    let constants = depth.map_or(constants, |depth| constants.with_depth(depth));
    recipe.as_in_paper(constants).map(Term::with_table)
}
