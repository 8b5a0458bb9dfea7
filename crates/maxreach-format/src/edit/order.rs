//! Another order of the modes.

use crate::{Error, ErrorKind, Result, named::NamedModel};

/// Replaces a pattern or an automaton.
pub(crate) fn order(model: NamedModel, pattern: &str) -> Result<NamedModel> {
    let Some(modes) = model.modes.as_deref().cloned() else {
        let error = Error::new(ErrorKind::Model, "an order needs modes, and the model has none");
        return Err(error.in_file(&model.file));
    };
    Ok(model.with_modes(modes.with_pattern(pattern.into())?))
}
