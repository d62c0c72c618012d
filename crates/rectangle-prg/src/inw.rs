//! The generator of Impagliazzo, Nisan and Wigderson.

use std::sync::Arc;

use minwise_extractor::{Extractor, SmallBiasXor};
use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, SmallBias, Universe};

use crate::{Generator, Symbols};

/// The INW generator, which doubles its output at each of J steps. A step splits its seed into
/// (x, s); the first half of the output comes from x, and the second from an extractor's output on
/// x and s.
///
/// **Guarantee.** For branching programs of width S that read in order, and so for rectangles, where
/// S = 2. Step j is taken 2^(J−j) times. Each time costs ε + S · 2^−D, if the extractor has error ε at
/// deficiency D: the state after the first half seldom tells more than D bits about x. If the step
/// adds a string of bias β, the expander mixing lemma gives the better β√S / 2.
///
/// **Seed.** The last step's source and seed.
///
/// **Cost.** One step for each set bit of the index.
///
/// **Source.** Impagliazzo, Nisan and Wigderson, *Pseudorandomness for network algorithms*.
///
/// ```
/// use minwise_kwise::Property;
/// use minwise_rectangle_prg::{Generator, Inw};
///
/// let generator = Inw::for_error(20, 64, 2, 1e-6)?; // 2^20 symbols of 64 bits
/// assert!(generator.seed_bits() < 1900);
/// assert!(generator.guarantee(Property::Rectangle).error().is_some_and(|error| error <= 1e-6));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inw<E = SmallBiasXor> {
    steps: Arc<[E]>,
    /// Each step's bias, if the steps add small-bias strings.
    biases: Option<Vec<f64>>,
}

impl Inw {
    /// The generator whose step j adds a small-bias string over GF(2^`field_bits[j]`).
    pub fn with_small_bias(
        symbol_bits: usize,
        field_bits: &[usize],
    ) -> Result<Self, ParameterError> {
        Self::grow(symbol_bits, field_bits.len(), |step, length| {
            SmallBias::new(field_bits[step], length)
        })
    }

    /// 2^`index_bits` symbols, with this `error` for programs of this `width`.
    pub fn for_error(
        index_bits: u32,
        symbol_bits: usize,
        width: u64,
        error: f64,
    ) -> Result<Self, ParameterError> {
        ParameterError::check_fraction("the error", error)?;
        ParameterError::check("the width", width, 2..=u64::MAX)?;
        let merges = Universe::with_bits(index_bits)?.largest() as f64;
        let bias = (2.0 * error / (merges * (width as f64).sqrt())).min(0.5);
        Self::grow(symbol_bits, index_bits as usize, |_, length| {
            SmallBias::for_bias(length, bias)
        })
    }

    fn grow(
        symbol_bits: usize,
        step_count: usize,
        masks: impl Fn(usize, u64) -> Result<SmallBias, ParameterError>,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the number of steps", step_count, 1..=64)?;
        let (mut steps, mut biases) = (Vec::new(), Vec::new());
        let mut length = symbol_bits as u64;
        for step in 0..step_count {
            let masks = masks(step, length)?;
            steps.push(SmallBiasXor::new(masks)?);
            biases.push(masks.bias());
            length += 2 * masks.field_bits() as u64;
        }
        Ok(Self {
            biases: Some(biases),
            ..Self::new(steps)?
        })
    }
}

impl<E: Extractor> Inw<E> {
    /// The generator with these 1 to 64 steps, innermost first. A symbol is as long as the first
    /// one's output, and each later output as long as the source and seed of the step before it.
    pub fn new(steps: Vec<E>) -> Result<Self, ParameterError> {
        ParameterError::check("the number of steps", steps.len(), 1..=64)?;
        for step in &steps {
            ParameterError::check(
                "a step's output length",
                step.output_bits(),
                1..=step.source_bits(),
            )?;
        }
        for pair in steps.windows(2) {
            let needed = pair[0].source_bits() + pair[0].seed_bits();
            ParameterError::check_matches(
                "a step's output length",
                pair[1].output_bits(),
                needed,
                "the source and seed lengths of the step before it, added up",
            )?;
        }
        Ok(Self {
            steps: steps.into(),
            biases: None,
        })
    }

    fn error(&self, width: u64) -> Guarantee {
        let cost = |step: usize| match &self.biases {
            Some(biases) if biases[step] == 0.0 => Guarantee::Exact,
            Some(biases) => Guarantee::proved(biases[step] * (width as f64).sqrt() / 2.0, ""),
            None => self.steps[step].guarantee_for_width(width),
        };
        let times = |step| 1_u64 << (self.steps.len() - 1 - step);
        let errors = (0..self.steps.len()).map(|step| cost(step).times(times(step)));
        Guarantee::sum(errors, format!("width {width}, read in order"))
    }
}

impl<E: Extractor> Generator for Inw<E> {
    type Output = InwSymbols<E>;

    fn name(&self) -> String {
        let steps: Vec<String> = self.steps.iter().map(Extractor::name).collect();
        format!("inw({})", steps.join(";"))
    }

    fn indexes(&self) -> Universe {
        Universe::up_to(u64::MAX >> (64 - self.steps.len()))
    }

    fn symbol_bits(&self) -> usize {
        self.steps[0].output_bits()
    }

    fn seed_bits(&self) -> u64 {
        let last = &self.steps[self.steps.len() - 1];
        (last.source_bits() + last.seed_bits()) as u64
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::Rectangle => self.error(2),
            Property::Program {
                width,
                any_order: false,
            } => self.error(width),
            _ => Guarantee::None,
        }
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Output {
        InwSymbols {
            steps: Arc::clone(&self.steps),
            seed: seed.bits(self.seed_bits() as usize),
        }
    }
}

/// The output of [`Inw`].
#[derive(Clone, Debug)]
pub struct InwSymbols<E> {
    steps: Arc<[E]>,
    seed: BitVec,
}

impl<E: Extractor> Symbols for InwSymbols<E> {
    fn symbol(&self, index: u64) -> BitVec {
        self.steps
            .iter()
            .enumerate()
            .rfold(self.seed.clone(), |seed, (bit, step)| {
                let (source, seed) = seed.split_at(step.source_bits());
                match index >> bit & 1 {
                    0 => bits::copy(&source[..step.output_bits()]),
                    _ => step.extract(source, seed),
                }
            })
    }
}
