//! From checking a design to finding one.
//!
//! | Question | Ask |
//! | --- | --- |
//! | How little buffer space gives each cycle time? | [`Sizer`] |
//! | How much longer may some delays get? | [`slack`], [`slack_with`], [`cycle_time_slack`] |
//! | How late can the inputs come, and still meet their due dates? | [`latest`] |

mod latest;
mod sizing;
mod slack;

pub use latest::{Miss, Release, Releases, latest};
pub use sizing::{Buffer, Point, Sizer};
pub use slack::{Breach, Room, Slack, Stretch, cycle_time_slack, slack, slack_with};
