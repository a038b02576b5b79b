//! What the solver reports when it cannot go on, and what it warns of when it can.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a run did not start or did not finish.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The problem or the method is unusable.
    #[error("{key}: {message}")]
    Invalid {
        /// The problem-file key at fault, such as `method.degree`.
        key: String,
        /// What is wrong.
        message: String,
        /// What to do about it.
        help: Option<String>,
    },
    /// The solution blew up, or an implicit step did not converge.
    #[error("{message}")]
    Failed {
        /// The last time that the run reached.
        time: f64,
        /// What happened, and when.
        message: String,
        /// The likely causes.
        help: Option<String>,
    },
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn invalid(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Invalid {
            key: key.into(),
            message: message.into(),
            help: None,
        }
    }

    pub(crate) fn with_help(mut self, text: impl Into<String>) -> Self {
        if let Self::Invalid { help, .. } | Self::Failed { help, .. } = &mut self {
            *help = Some(text.into());
        }
        self
    }
}

/// A reason to doubt a result, though the run goes on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    /// The problem-file key concerned, such as `boundary.left.u_x`.
    pub key: String,
    /// What is doubtful.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Warning {
    pub(crate) fn new(
        key: impl Into<String>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self {
            key: key.into(),
            message: message.into(),
            help: Some(help.into()),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.help {
            Some(help) => write!(formatter, "{}; {help}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

/// A number rounded to five significant digits, for a message.
pub(crate) fn brief(value: f64) -> String {
    rounded(value, 5)
}

/// A number without its rounding noise, for a message in which every other digit may matter.
pub(crate) fn in_full(value: f64) -> String {
    rounded(value, 14)
}

/// A number with at most so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let decimals = digits - 1;
    let rounded = format!("{value:.decimals$e}").parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
