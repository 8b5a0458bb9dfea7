//! The formats, and how they are told apart.

use std::{fmt, str::FromStr};

use crate::{Error, ErrorKind, error::shown};

/// A kind of file that holds a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The model file.
    Toml,
    /// A list of rows, or an object with the keys of the model file.
    Json,
    /// A matrix with commas, semicolons, tabs or spaces between its cells.
    Table,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[Self::Toml, Self::Json, Self::Table];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Toml => "toml",
            Self::Json => "json",
            Self::Table => "csv",
        }
    }

    pub(super) fn recognise(text: &str, name: &str) -> Self {
        if name.ends_with(".toml") || text.contains('=') {
            Self::Toml
        } else if text.trim_start().starts_with(['{', '[']) {
            Self::Json
        } else {
            Self::Table
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == name)
            .ok_or_else(|| Error::new(ErrorKind::Name, format!("unknown format {}", shown(name))))
    }
}
