//! The stored certificates of the separation engine.
//!
//! The checker repeats each walk, so a certificate holds only what takes a search to find.

use crate::{Rational, proof::Certificate, stored::stored};

stored! {
    /// For a target that is a union of single differences.
    pub(crate) struct Separated {
        pub(crate) lateness: Vec<Lateness>,
        pub(crate) walks: Walks,
    }

    /// For a target whose alternatives are each kept false by one constraint, for a while or for
    /// all the steps in question.
    pub(crate) struct Screened {
        pub(crate) lateness: Vec<Lateness>,
        /// One for each alternative of the target.
        pub(crate) screens: Vec<Screen>,
        /// The step from which `rest` speaks of the alternatives that are open.
        pub(crate) from: u64,
        pub(crate) rest: Option<Box<Certificate>>,
    }

    pub(crate) struct Screen {
        pub(crate) constraint: Option<usize>,
        pub(crate) is_open: bool,
        pub(crate) walks: Walks,
    }

    /// Under a timetable, for one alternative of the initial set and each node: how far it can be
    /// behind the clock from step 1 on. Under an order with a choice it is for each state of the order
    /// and each of the system, from step 0 on. Under a limit on incidents all that may come once for
    /// each count of them, and is then about the paths that have no more than that count leaves.
    pub(crate) struct Lateness {
        pub(crate) initial: usize,
        pub(crate) nodes: Vec<Behind>,
    }

    #[derive(Copy)]
    pub(crate) enum Behind {
        AtMost(Rational),
        /// This arc comes from a cycle that is slower than the period.
        Overruns {
            from: usize,
            tokens: u32,
            /// It takes its shortest, to spare an incident.
            #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "is_default"))]
            shortest: bool,
        },
        Open,
        /// It has no time in that state of the order.
        Lost,
    }

    /// The walks for one union of differences: one for each alternative of the initial set and
    /// each earlier time.
    #[derive(Default)]
    pub(crate) struct Walks {
        /// No walk takes more steps than this, one at a time.
        pub(crate) single_steps: u64,
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
        pub(crate) jumps: Vec<Jump>,
        /// Boxed, since every query passes walks along and few have modes.
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
        pub(crate) order: Option<Box<ThroughOrder>>,
    }

    pub(crate) enum ThroughOrder {
        /// Under an order with no choice, the walks for each position of its lap.
        Laps(Vec<Walks>),
        /// Under any other, what rules steps out, or else the modes up to a step that is sat.
        Explored(Vec<Explored>),
        Modes(Vec<usize>),
    }

    /// The nodes that one walk through an order has kept.
    pub(crate) struct Explored {
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) needs: Vec<Vec<PathLength>>,
        pub(crate) nodes: Vec<KeptNode>,
        /// The nodes that cover the paths of layer 0.
        pub(crate) roots: Vec<usize>,
    }

    pub(crate) struct KeptNode {
        pub(crate) state: usize,
        pub(crate) layer: u64,
        /// The position of its needs among those of the walk.
        pub(crate) needs: usize,
        pub(crate) gains: Vec<PathLength>,
        /// The nodes that cover all that it leads to.
        pub(crate) next: Vec<usize>,
    }

    /// A node or the constant, the steps back, a length, whether a gain may tie with a need, and the
    /// incidents that it has used.
    pub(crate) struct PathLength(
        pub(crate) Option<usize>,
        pub(crate) u32,
        pub(crate) Rational,
        pub(crate) bool,
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "is_default"))]
        pub(crate) u32,
    );

    /// Modes of which the first `period` repeat any number of times, before the others follow.
    pub(crate) struct Cycle {
        pub(crate) modes: Vec<usize>,
        pub(crate) period: usize,
    }

    /// A linear phase of one walk, which starts after `at` layers.
    #[derive(Copy)]
    pub(crate) struct Jump {
        pub(crate) initial: usize,
        /// The first difference that has the walk's earlier time.
        pub(crate) target: usize,
        pub(crate) at: u128,
        pub(crate) period: u64,
        /// `None` if it has no end.
        pub(crate) laps: Option<u128>,
    }
}

#[cfg(feature = "serde")]
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
