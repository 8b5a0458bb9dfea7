//! The formats, and how they are told apart.

use std::{fmt, path::Path, str::FromStr};

use super::{dimacs, document, literal, market, petri};
use crate::{Error, ErrorKind, error::shown};

/// A kind of file that holds a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The model file.
    Toml,
    /// A list of rows, a list of arcs, an object with the keys of the model file, or a net of
    /// TimedPetriNetEditor.
    Json,
    /// Cells parted by commas, semicolons, tabs or spaces: a matrix, or arcs if it says so.
    Table,
    /// A table or a sheet whose rows are `from, to, delay[, tokens]`.
    Arcs,
    /// An Excel or OpenDocument workbook that holds a table.
    Xlsx,
    /// A literal or a printout of MATLAB, Scilab, Julia, NumPy or SDF3.
    Literal,
    /// Matrix Market.
    MatrixMarket,
    /// A max-plus model of the TU/e Computational Modeling Workbench.
    Mpm,
    /// A DIMACS graph with delays and tokens.
    Dimacs,
    /// A synchronous, cyclo-static or FSM-SADF dataflow graph in SDF3's XML.
    Sdf3,
    /// A timed event graph in TimedPetriNetEditor's `.teg`.
    Teg,
    /// A periodic timetable of LinTim or TimPassLib: a folder, or any one of its files.
    LinTim,
    /// A periodic timetable in Netzgrafik-Editor's JSON.
    Netzgrafik,
    /// One [service day](crate::ReadOptions::with_date) of a GTFS feed: a zip archive or a folder.
    Gtfs,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Toml,
        Self::Json,
        Self::Table,
        Self::Arcs,
        Self::Xlsx,
        Self::Literal,
        Self::MatrixMarket,
        Self::Mpm,
        Self::Dimacs,
        Self::Sdf3,
        Self::Teg,
        Self::LinTim,
        Self::Netzgrafik,
        Self::Gtfs,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// Other names that [`FromStr`] reads, such as `tsv` and `matlab`.
    pub fn aliases(self) -> &'static [&'static str] {
        &self.names()[1..]
    }

    /// Its name, then its other names and extensions.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Toml => &["toml"],
            Self::Json => &["json"],
            Self::Table => &["csv", "tsv", "txt", "table", "matrix"],
            Self::Arcs => &["arcs"],
            Self::Xlsx => &["xlsx", "xlsm", "xls", "ods"],
            Self::Literal => {
                &["literal", "matlab", "octave", "scilab", "julia", "numpy", "m", "sce", "jl", "py"]
            }
            Self::MatrixMarket => &["mtx", "matrix-market", "mm"],
            Self::Mpm => &["mpm"],
            Self::Dimacs => &["dimacs", "d"],
            Self::Sdf3 => &["sdf3", "xml"],
            Self::Teg => &["teg"],
            Self::LinTim => &["lintim", "timpasslib"],
            Self::Netzgrafik => &["netzgrafik"],
            Self::Gtfs => &["gtfs"],
        }
    }

    /// The content decides where it is plain, and else the extension.
    pub(super) fn recognise(text: &str, name: &str) -> Self {
        let extension =
            Path::new(name).extension().and_then(|extension| extension.to_str()?.parse().ok());
        let start = document::skip_comments(text);
        let in_list = start.strip_prefix('[').map(str::trim_start);
        if market::recognises(text) {
            Self::MatrixMarket
        } else if ["<?xml", "<sdf3", "<!"].iter().any(|opening| start.starts_with(opening)) {
            Self::Sdf3
        } else if in_list.unwrap_or(start).starts_with('{')
            || (in_list.is_some() && extension == Some(Self::Json))
        {
            Self::Json
        } else if literal::mpm::recognises(text) {
            Self::Mpm
        } else if petri::teg::recognises(text) {
            Self::Teg
        } else if dimacs::recognises(text) {
            Self::Dimacs
        } else if (extension == Some(Self::Toml) && text.contains('='))
            || (extension != Some(Self::Literal) && has_model_key(text))
        {
            Self::Toml
        } else if literal::recognises(text, name) {
            Self::Literal
        } else {
            match extension {
                Some(Self::Dimacs) if text.contains("\na ") => Self::Dimacs,
                Some(Self::Sdf3) if start.starts_with('<') => Self::Sdf3,
                // Without their first line these would pass for tables, and be misread.
                Some(format @ (Self::MatrixMarket | Self::Mpm | Self::Arcs | Self::Teg)) => format,
                _ => Self::Table,
            }
        }
    }
}

fn has_model_key(text: &str) -> bool {
    text.lines().take(1_000).any(|line| match line.split_once('=') {
        Some((key, value)) => match key.trim().trim_matches(['"', '\'']) {
            "matrix" => value.trim().strip_prefix('[').is_some_and(|rows| {
                rows.trim_start().starts_with(['[', '#'])
                    || (rows.is_empty() && !text.contains(';'))
            }),
            key => document::TELLING_KEYS.contains(&key),
        },
        None => matches!(line.trim(), "[[arcs]]" | "[matrices]"),
    })
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let is_named =
            |format: &Self| format.names().iter().any(|known| known.eq_ignore_ascii_case(name));
        Self::ALL.iter().copied().find(is_named).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            let message =
                format!("unknown format {}; the formats are {}", shown(name), known.join(", "));
            Error::new(ErrorKind::Name, message)
        })
    }
}
