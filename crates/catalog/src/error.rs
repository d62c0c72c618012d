//! Why a name is refused.

use minwise_kwise::ParameterError;

/// A name means no family. The message says which part is wrong, and what would be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name is malformed, or has a base or a parameter that does not exist.
    #[error("{0}")]
    Syntax(String),
    /// A parameter has a value that it may not have.
    #[error("{family}: {cause}")]
    #[non_exhaustive]
    Parameter {
        /// The base name, `the sum`, or `a part` of a composed name.
        family: &'static str,
        /// What is wrong.
        cause: ParameterError,
    },
}

/// What the constructor of a part refuses, in a name that is composed of others.
impl From<ParameterError> for Error {
    fn from(cause: ParameterError) -> Self {
        Self::Parameter {
            family: "a part",
            cause,
        }
    }
}
