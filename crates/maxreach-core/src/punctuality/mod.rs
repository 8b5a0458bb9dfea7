//! Whether a timetable can be kept, how much delay it absorbs, and how a delay spreads, and where one
//! hurts most.
//!
//! The terms are those of Goverde, *Railway timetable stability analysis using max-plus system
//! theory* (2007).
//!
//! ```
//! use maxreach_core::punctuality::{Ending, KnockOn, Stability};
//! use maxreach_core::{Control, Dynamics, EventGraph, Place, Timetable};
//!
//! // A shuttle takes 25 minutes each way, every hour.
//! let graph = EventGraph::new(2, [Place::new(0, 1, 25, 0), Place::new(1, 0, 25, 1)])?;
//! let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 30);
//! let control = Control::default();
//! let stability = Stability::of(&graph, &timetable, &control)?;
//! assert_eq!((stability.shortest_period(), stability.margin()), (Some(50.into()), Some(5.into())));
//! assert_eq!(stability.recovery_times(0, &control)?[0].map(|it| it.time), Some(10.into()));
//!
//! // Its first departure is 12 minutes late, and each trip makes up 5 of them.
//! let system = Dynamics::of_graph(&graph)?.with_timetable(timetable.with_one_off(0, 12))?;
//! let start = system.scheduled_start()?.expect("it has a timetable");
//! let knock_on = KnockOn::of(&system, start, None, &control)?;
//! assert_eq!((knock_on.total(), knock_on.last_step()), ((12 + 7 + 2).into(), Some(2)));
//! assert_eq!(knock_on.ending(), Ending::OnTime);
//! # Ok::<(), maxreach_core::Error>(())
//! ```

mod choice;
mod deadlines;
mod held_up;
mod knock_on;
mod pace;
mod ranking;
mod recovery;
mod spread;
mod stability;
#[cfg(test)]
mod tests;

pub use held_up::HeldUp;
pub use knock_on::{Ending, KnockOn, LateEvent};
pub use ranking::{Impact, Ranker, Ranking, Victims};
pub use recovery::Recovery;
pub use stability::{Stability, Standing};
