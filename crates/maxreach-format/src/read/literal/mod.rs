//! Matrices as MATLAB, Scilab, Julia, NumPy and SDF3 write them, and the `.mpm` format.

mod brackets;
pub(super) mod mpm;
mod printout;
mod script;

use crate::{Model, Result};

pub(super) fn recognises(text: &str) -> bool {
    script::recognises(text) || printout::recognises(text)
}

pub(super) fn read(text: &str) -> Result<Model> {
    if printout::recognises(text) { printout::read(text) } else { script::read(text) }
}
