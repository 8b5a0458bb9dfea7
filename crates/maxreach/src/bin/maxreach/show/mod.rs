//! Results for a person to read.

pub(crate) mod analysis;
mod axis;
pub(crate) mod dot;
pub(crate) mod excerpt;
pub(crate) mod plot;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod verdict;
mod witness;

use anstyle::{AnsiColor, Style};

pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const QUIET: Style = Style::new().dimmed();
/// The events that a result is about.
pub(crate) const MARKED: Style = AnsiColor::Cyan.on_default();
