//! Timetables of railways and other public transport: events with times, and activities between them.

pub(super) mod gtfs;
pub(super) mod lintim;
mod network;
pub(super) mod netzgrafik;
