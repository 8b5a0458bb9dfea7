//! From checking a design to finding one.
//!
//! | Question | Ask |
//! | --- | --- |
//! | How little buffer space gives each cycle time? | [`Sizer`] |

mod sizing;

pub use sizing::{Buffer, Point, Sizer};
