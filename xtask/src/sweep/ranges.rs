//! What the command line can set.

use std::ops::RangeInclusive;

use clap::{Args, value_parser};

type Span = RangeInclusive<u32>;

#[derive(Args)]
#[command(next_help_heading = "Ranges (LOW..HIGH with both ends included, or one number)")]
pub(super) struct Ranges {
    /// independence: the polynomials' independence
    #[arg(long, value_name = "RANGE", default_value = "2..14", value_parser = span::<2, 64>)]
    pub(super) independence: Span,
    /// linear-bias: log₂ k, for the set 0..=k
    #[arg(long, value_name = "RANGE", default_value = "1..10", value_parser = span::<1, 13>)]
    pub(super) log_set_size: Span,
    /// families: the bits of a hash value, which the seeds grow with
    #[arg(long, value_name = "RANGE", default_value = "4..10", value_parser = span::<4, 12>)]
    pub(super) value_bits: Span,
    /// seed-length: log₂ of the key width log N
    #[arg(long, value_name = "RANGE", default_value = "4..20", value_parser = span::<3, 20>)]
    pub(super) log_key_bits: Span,
    /// generators: the order or the field width, which the seeds grow with
    #[arg(long, value_name = "RANGE", default_value = "1..7", value_parser = span::<1, 16>)]
    pub(super) generator_size: Span,
    /// max-load: log₂ of the number of bins
    #[arg(long, value_name = "RANGE", default_value = "4..16", value_parser = span::<2, 20>)]
    pub(super) log_bins: Span,
    /// entropy: the random bits in a key
    #[arg(long, value_name = "RANGE", default_value = "0..40", value_parser = span::<0, 40>)]
    pub(super) entropy_bits: Span,
    /// sketches: log₁₀ of the number of keys
    #[arg(long, value_name = "RANGE", default_value = "0..6", value_parser = span::<0, 7>)]
    pub(super) log_keys: Span,
    /// Seeds sampled for a point [default: 400000 for independence, 100000 for families,
    /// 40000 for generators, 2000 for sketches]
    #[arg(long, help_heading = "Sampling")]
    #[arg(value_parser = value_parser!(u64).range(100..=1 << 40))]
    pub(super) trials: Option<u64>,
    /// Tables filled for a point of max-load and entropy
    #[arg(long, help_heading = "Sampling", default_value_t = 200)]
    #[arg(value_parser = value_parser!(u64).range(30..=1 << 24))]
    pub(super) tables: u64,
}

fn span<const LEAST: u32, const MOST: u32>(text: &str) -> Result<Span, String> {
    let end = |end: &str| {
        let number = end.parse().ok().filter(|it| (LEAST..=MOST).contains(it));
        number.ok_or_else(|| format!("'{end}' is not a whole number from {LEAST} to {MOST}"))
    };
    let (low, high) = text
        .split_once("..=")
        .or_else(|| text.split_once(".."))
        .unwrap_or((text, text));
    let (low, high) = (end(low)?, end(high)?);
    if low > high {
        return Err(format!("the range is empty, since {low} exceeds {high}"));
    }
    Ok(low..=high)
}
