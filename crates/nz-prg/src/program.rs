//! Read-once branching programs.

use minwise_kwise::{ParameterError, Property};
use minwise_rectangle_prg::Symbols;
use num_bigint::BigUint;
use num_rational::Ratio;

/// The most transitions that a program may have.
const MAX_TRANSITIONS: usize = 1 << 26;

/// A read-once branching program. It starts in state 0, and each symbol that it reads takes it to one
/// of `width` states.
///
/// ```
/// use minwise_nz_prg::Program;
///
/// // Do four symbols of two bits add up to a multiple of three?
/// let program = Program::new(3, 2, 4, |_, sum, symbol| (sum + symbol) % 3, |sum| sum == 0)?;
/// assert_eq!(program.acceptance_probability().to_string(), "43/128");
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    symbol_bits: u32,
    /// For each step, each state and each symbol: the next state.
    transitions: Vec<u32>,
    accepting: Vec<bool>,
    /// The index that each step reads.
    order: Vec<u64>,
}

impl Program {
    /// The program of `length` steps that goes to `next(step, state, symbol)` and, at the end, asks
    /// `accepts(state)`. It looks at the low `symbol_bits` bits of each symbol, in order, and may
    /// have 2^26 transitions.
    pub fn new(
        width: usize,
        symbol_bits: u32,
        length: usize,
        mut next: impl FnMut(usize, usize, usize) -> usize,
        accepts: impl FnMut(usize) -> bool,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the symbol width", symbol_bits, 1..=MAX_TRANSITIONS.ilog2())?;
        let rows = MAX_TRANSITIONS >> symbol_bits;
        ParameterError::check("the width", width, 1..=rows)?;
        ParameterError::check("the length", length, 1..=rows / width)?;
        let transition = |at: usize| {
            let (row, symbol) = (at >> symbol_bits, at % (1 << symbol_bits));
            let state = next(row / width, row % width, symbol);
            ParameterError::check("a next state", state, 0..=width - 1).map(|state| state as u32)
        };
        Ok(Self {
            symbol_bits,
            transitions: (0..(length * width) << symbol_bits)
                .map(transition)
                .collect::<Result<_, _>>()?,
            accepting: (0..width).map(accepts).collect(),
            order: (0..length as u64).collect(),
        })
    }

    /// The same program, reading the symbol at `order[step]` at each step. No index may repeat.
    pub fn reading(self, order: Vec<u64>) -> Result<Self, ParameterError> {
        ParameterError::check_matches(
            "the number of indexes",
            order.len(),
            self.order.len(),
            "the program's length",
        )?;
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            let twice = format!("one with {} twice", pair[0]);
            return Err(ParameterError::new("the order", twice, "free of repeats"));
        }
        Ok(Self { order, ..self })
    }

    /// The class of programs that this one belongs to, as a generator's guarantee names it.
    pub fn property(&self) -> Property {
        Property::Program {
            width: self.accepting.len() as u64,
            any_order: !self.order.is_sorted(),
        }
    }

    /// Runs the program on a generator's output.
    pub fn accepts(&self, symbols: &impl Symbols) -> bool {
        let mut words = vec![0; self.order.len()];
        symbols.low_words(&self.order, &mut words);
        let step = |state: usize, (layer, word): (&[u32], u64)| {
            layer[state << self.symbol_bits | (word % (1 << self.symbol_bits)) as usize] as usize
        };
        self.accepting[self.layers().zip(words).fold(0, step)]
    }

    /// The exact chance that the program accepts truly random symbols.
    pub fn acceptance_probability(&self) -> Ratio<BigUint> {
        // From the last step back: the number of ways to be accepted from each state.
        let at_end: Vec<BigUint> = self
            .accepting
            .iter()
            .map(|&accepts| accepts.into())
            .collect();
        let mut ways = self.layers().rfold(at_end, |ways, layer| {
            let from = |row: &[u32]| row.iter().map(|&next| &ways[next as usize]).sum();
            layer.chunks(1 << self.symbol_bits).map(from).collect()
        });
        let inputs = BigUint::from(1_u8) << (self.order.len() * self.symbol_bits as usize);
        Ratio::new(ways.swap_remove(0), inputs)
    }

    fn layers(&self) -> std::slice::Chunks<'_, u32> {
        self.transitions
            .chunks(self.accepting.len() << self.symbol_bits)
    }
}
