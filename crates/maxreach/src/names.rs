//! The words that flags, Python's keyword arguments and reports share.

use maxreach_core::{Direction, Unroll, punctuality::Standing};
use maxreach_symbolic::Encoding;

pub const DIRECTIONS: [(&str, Direction); 2] =
    [("forward", Direction::Forward), ("backward", Direction::Backward)];
pub const UNROLLINGS: [(&str, Unroll); 2] =
    [("one-shot", Unroll::OneShot), ("sequential", Unroll::Sequential)];
pub const ENCODINGS: [(&str, Encoding); 2] = [("lean", Encoding::Lean), ("paper", Encoding::Paper)];

pub(crate) fn of<T: PartialEq>(table: [(&'static str, T); 2], value: T) -> &'static str {
    table.into_iter().find(|(_, it)| *it == value).map_or("", |(name, _)| name)
}

pub fn stability(standing: Standing) -> &'static str {
    match standing {
        Standing::Stable => "stable",
        Standing::Critical => "critical",
        Standing::Unstable => "unstable",
    }
}
