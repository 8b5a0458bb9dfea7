//! Matrices as MATLAB, Scilab, Julia, NumPy, Sage and SDF3 write them, and the `.mpm` format.

mod brackets;
mod dialect;
mod entry;
pub(super) mod mpm;
mod printout;
mod recognise;
mod script;

use self::dialect::{Dialect, Source};
use crate::{Result, named::NamedModel, names::not_among};

pub(super) fn recognises(text: &str, file: &str) -> bool {
    recognise::is_script(text, file) || printout::recognises(text)
}

/// Reads the matrix named `picked`, or else the one that the text is about.
pub(super) fn read(text: &str, file: &str, picked: Option<&str>) -> Result<NamedModel> {
    match picked {
        _ if !printout::recognises(text) => {
            script::read(Source { text, dialect: Dialect::of(text, file) }, picked)
        }
        Some(name) if printout::name(text) != picked => {
            Err(not_among("matrix", name, printout::name(text).into_iter()))
        }
        _ => printout::read(text),
    }
}
