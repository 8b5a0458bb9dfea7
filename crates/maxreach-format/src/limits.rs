//! The most that a model or a set may hold. Later releases may raise these.
//!
//! Only the limits that a program needs when it writes a model are public.

use crate::{Error, ErrorKind, Result};

/// Bytes in a file, or in an unpacked workbook.
pub(crate) const FILE_BYTES: usize = 750_000_000;
/// Events of a matrix that is written out in full, or initial tokens of a dataflow graph as a matrix.
pub const DENSE_EVENTS: usize = 8_000;
/// Events of a graph or a sparse matrix; for a question, together with their history.
pub const EVENTS: usize = 2_000_000;
/// Arcs of a graph, or entries of a sparse matrix.
pub const ARCS: usize = 8_000_000;
/// Modes of a model.
pub(crate) const MODES: usize = 100_000;
/// Events and arcs, each counted once for every mode that has it.
pub(crate) const IN_ALL_MODES: usize = 20_000_000;
/// Tokens on one arc.
pub(crate) const TOKENS: usize = 1_000_000;
/// Due dates or releases in a table, with those that it leaves empty.
pub(crate) const DATES: usize = 16_000_000;
/// Delays that the matrix of a dataflow iteration holds at once.
pub(crate) const DERIVED_ENTRIES: usize = 25_000_000;
/// Additions in one iteration of a dataflow graph.
pub(crate) const ADDITIONS: usize = 500_000_000;
/// Initial tokens of a dataflow graph that is a matrix unless a question needs its firings.
pub(crate) const FEW_TOKENS: usize = 256;
/// Initial tokens of a dataflow graph in which each is an event.
pub(crate) const SINGLE_TOKENS: usize = 100_000;
/// Firings in one iteration of a dataflow graph.
pub(crate) const FIRINGS: usize = 5_000_000;
/// Tags and attributes in an XML file, or values in its lists of rates and times.
pub(crate) const XML_PARTS: usize = 5_000_000;
/// Statements in a script.
pub(crate) const STATEMENTS: usize = 2_000;
/// Words and signs in a script, apart from the entries of its large matrices.
pub(crate) const SCRIPT_TOKENS: usize = 200_000;
/// Places, transitions and arcs of a Petri net.
pub(crate) const NET_PARTS: usize = 1_000_000;
/// Values in a Netzgrafik file, apart from its drawing.
pub(crate) const JSON_VALUES: usize = 20_000_000;
/// Bytes in a feed's `stop_times.txt`, which is not held in memory.
pub(crate) const STOP_TIMES_BYTES: usize = 4_000_000_000;
/// Bytes in one row of a feed.
pub(crate) const ROW_BYTES: usize = 1_000_000;
/// Trips, stops, routes or services of a feed.
pub(crate) const FEED_IDS: usize = 10_000_000;
/// Stop times of the chosen routes on one day. Those outside the chosen hours count too.
pub(crate) const STOP_TIMES: usize = 20_000_000;
/// Files that a LinTim configuration includes.
pub(crate) const INCLUDES: usize = 64;
/// Bytes of a workbook's shared texts and styles, unpacked.
pub(crate) const WORKBOOK_TEXT_BYTES: usize = 50_000_000;
/// Cells in the filled rectangles of an xls workbook, which is held in memory.
pub(crate) const XLS_CELLS: usize = 5_000_000;
/// Alternatives of a set, once it is multiplied out.
pub(crate) const ALTERNATIVES: usize = 100_000;
/// Constraints in all alternatives of a set.
pub(crate) const CONSTRAINTS: usize = 5_000_000;
/// Sets in a pattern. One that is counted between two bounds, or with `=`, is there twice.
pub(crate) const PARTS: usize = 10_000;
/// Times and numbers in the text of a set.
pub(crate) const OPERANDS: usize = 4 * CONSTRAINTS;
/// Depth of parentheses and `not` in a set or an order, and of brackets and blocks in a script.
pub(crate) const NESTING: usize = 100;
/// The power of ten in a number such as `1e30`, in either direction.
pub(crate) const EXPONENT: usize = 38;

/// Refuses a `count` of `what` that is past `limit`.
pub(crate) fn check(count: usize, limit: usize, what: &str) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(passed(limit, what)) }
}

pub(crate) fn passed(limit: usize, what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("too many {what}: the limit is {}", grouped(limit)))
}

fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
