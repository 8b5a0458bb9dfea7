//! Periodic railway timetables: events with times, and activities between them.

pub(super) mod lintim;
mod network;
pub(super) mod netzgrafik;
