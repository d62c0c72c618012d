//! The `key=value` part of a name.

use minwise_kwise::ParameterError;

use crate::Error;

/// Reads a whole number written as `1009`, `0xFF`, `2^32` or `2^61-1`.
///
/// ```
/// assert_eq!(minwise_catalog::parse_number("2^61-1"), Some((1 << 61) - 1));
/// ```
pub fn parse_number(text: &str) -> Option<u128> {
    let digits = |text: &str, radix| {
        let is_plain = text.chars().all(|digit| digit.is_digit(radix));
        u128::from_str_radix(text, radix).ok().filter(|_| is_plain)
    };
    if let Some(hexadecimal) = text.strip_prefix("0x") {
        return digits(hexadecimal, 16);
    }
    let Some(power) = text.strip_prefix("2^") else {
        return digits(text, 10);
    };
    let (exponent, less) = power.split_once('-').unwrap_or((power, "0"));
    1_u128
        .checked_shl(digits(exponent, 10)?.try_into().ok()?)?
        .checked_sub(digits(less, 10)?)
}

/// The parameters that were given.
pub(crate) struct Parameters<'a> {
    given: Vec<(&'a str, &'a str)>,
}

impl<'a> Parameters<'a> {
    pub(crate) fn parse(text: Option<&'a str>, base: &str, keys: &[&str]) -> Result<Self, Error> {
        let mut given: Vec<(&str, &str)> = Vec::new();
        let refuse = |fault: String| Err(Error::Syntax(format!("{base}: {fault}")));
        for pair in text.into_iter().flat_map(|text| text.split(',')) {
            let Some((key, value)) = pair.split_once('=') else {
                return refuse(format!("expected key=value, but found {pair:?}"));
            };
            let key = key.trim();
            if !keys.contains(&key) {
                let keys = keys.join(", ");
                let keys = if keys.is_empty() { "none" } else { &keys };
                return refuse(format!("there is no parameter {key:?}; it takes {keys}"));
            }
            if given.iter().any(|(earlier, _)| *earlier == key) {
                return refuse(format!("{key} is given twice"));
            }
            given.push((key, value.trim()));
        }
        Ok(Self { given })
    }

    /// The whole number given for `key`, if any.
    pub(crate) fn number<T: TryFrom<u128>>(
        &self,
        key: &'static str,
    ) -> Result<Option<T>, ParameterError> {
        let valid = format!("a whole number below 2^{}", 8 * size_of::<T>());
        self.value(key, &valid, |text| parse_number(text)?.try_into().ok())
    }

    /// The whole number that must be given for `key`.
    pub(crate) fn required<T: TryFrom<u128>>(
        &self,
        key: &'static str,
    ) -> Result<T, ParameterError> {
        self.number(key)?
            .ok_or_else(|| ParameterError::new(key, "missing", "given"))
    }

    /// The number given for `key` as `0.01`, `1e-6` or `2^-16`, if any.
    pub(crate) fn real(&self, key: &'static str) -> Result<Option<f64>, ParameterError> {
        self.value(key, "a number such as 0.01 or 2^-16", |text| {
            match text.strip_prefix("2^-") {
                Some(exponent) => {
                    Some((0..exponent.parse::<u16>().ok()?).fold(1.0, |x, _| x / 2.0))
                }
                None => text.parse().ok(),
            }
        })
    }

    fn value<T>(
        &self,
        key: &'static str,
        valid: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, ParameterError> {
        let text = self.given.iter().find(|(given, _)| *given == key);
        let parse = |(_, text): &(_, &str)| {
            parse(text).ok_or_else(|| ParameterError::new(key, format!("{text:?}"), valid))
        };
        text.map(parse).transpose()
    }
}
