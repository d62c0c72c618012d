//! The shape of a name: sums of terms, some of which have other names as their arguments.

use minwise_kwise::{ParameterError, Universe};

use crate::parameters::Parameters;
use crate::{Error, parse_number};

/// Brackets may be nested this deep.
const MAX_DEPTH: usize = 64;

/// Fails unless the brackets of `name` pair up.
pub(crate) fn check_brackets(name: &str) -> Result<(), Error> {
    let mut open = Vec::new();
    for (at, character) in name.char_indices() {
        match character {
            '(' if open.len() == MAX_DEPTH => {
                return Err(Error::Syntax(format!(
                    "a family's name may nest {MAX_DEPTH} brackets"
                )));
            }
            '(' => open.push(at),
            ')' if open.pop().is_none() => {
                return Err(Error::Syntax(format!(
                    "the bracket at byte {at} closes nothing"
                )));
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |at| {
        Err(Error::Syntax(format!(
            "the bracket at byte {at} is never closed"
        )))
    })
}

/// The pieces of `text` between those `separator`s that are outside all brackets.
pub(crate) fn split(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let is_cut = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == separator && depth == 0
    };
    text.split(is_cut).map(str::trim).collect()
}

/// A term of the form `base(argument;…)`.
pub(crate) struct Call<'a> {
    pub(crate) base: &'a str,
    pub(crate) arguments: Vec<&'a str>,
}

impl<'a> Call<'a> {
    pub(crate) fn parse(term: &'a str) -> Option<Self> {
        let (base, rest) = term.split_once('(')?;
        let inside = rest.strip_suffix(')')?;
        // In `a(…)b(…)`, the first bracket is not the one that the last closes.
        check_brackets(inside).ok()?;
        Some(Self {
            base: base.trim(),
            arguments: split(inside, ';'),
        })
    }

    /// The call that `term` must be, since it stands for a part of this `kind`.
    pub(crate) fn of(term: &'a str, kind: &str) -> Result<Self, Error> {
        Self::parse(term)
            .ok_or_else(|| Error::Syntax(format!("expected {kind}, but found {term:?}")))
    }

    /// The arguments of `term`, which must be a call of `base` with as many as have these `meanings`.
    pub(crate) fn expect<const N: usize>(
        term: &'a str,
        base: &str,
        meanings: [&str; N],
    ) -> Result<[&'a str; N], Error> {
        let call = Self::parse(term).filter(|call| call.base == base);
        call.ok_or_else(|| Error::Syntax(format!("expected {base}(…), but found {term:?}")))?
            .exactly(meanings)
    }

    /// The arguments, if there are as many as have these `meanings`.
    pub(crate) fn exactly<const N: usize>(
        &self,
        meanings: [&str; N],
    ) -> Result<[&'a str; N], Error> {
        let (base, count) = (self.base, self.arguments.len());
        let wrong = |_| {
            Error::Syntax(format!(
                "expected {base}({}), but found {count} arguments",
                meanings.join(";")
            ))
        };
        self.arguments[..].try_into().map_err(wrong)
    }

    /// The numbers of the only argument, which is `key=value,…` with all these `keys`.
    pub(crate) fn numbers<T: TryFrom<u128> + Copy + Default, const N: usize>(
        &self,
        keys: [&'static str; N],
    ) -> Result<[T; N], Error> {
        let [text] = self.exactly([&format!("{}=…", keys.join("=…,"))])?;
        let given = Parameters::parse(Some(text), self.base, &keys)?;
        let mut numbers = [T::default(); N];
        for (number, key) in numbers.iter_mut().zip(keys) {
            *number = given.required(key)?;
        }
        Ok(numbers)
    }
}

/// An argument that is a whole number.
pub(crate) fn number<T: TryFrom<u128>>(
    meaning: &'static str,
    text: &str,
) -> Result<T, ParameterError> {
    let number = parse_number(text).and_then(|it| it.try_into().ok());
    let valid = || format!("a whole number below 2^{}", 8 * size_of::<T>());
    number.ok_or_else(|| ParameterError::new(meaning, format!("{text:?}"), valid()))
}

/// An argument that is the size of a [`Universe`].
pub(crate) fn universe(meaning: &'static str, text: &str) -> Result<Universe, ParameterError> {
    let size = ParameterError::check(meaning, number(meaning, text)?, 1..=1_u128 << 64)?;
    Ok(Universe::up_to((size - 1) as u64))
}
