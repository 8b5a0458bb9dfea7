//! The stored certificates of the unrolled form.

use crate::{Rational, stored::stored};

stored! {
    /// Refutations of runs of some steps that end in the target.
    pub(crate) struct Unrolled {
        /// Whether zones bound all differences, or only each time's earliest and latest.
        pub(crate) differences: bool,
        pub(crate) empty: Vec<EmptyStart>,
        pub(crate) backward: Vec<EmptyBackward>,
        pub(crate) steps: Vec<RefutedStep>,
        pub(crate) closed: Vec<InductiveInvariant>,
    }

    /// An alternative of the initial set that holds no state.
    pub(crate) struct EmptyStart {
        pub(crate) initial: usize,
        pub(crate) atoms: Vec<TimeAtom>,
    }

    /// No `depth` steps, from any state, end in this alternative of the target.
    pub(crate) struct EmptyBackward {
        pub(crate) target: usize,
        pub(crate) depth: u64,
        pub(crate) atoms: Vec<TimeAtom>,
    }

    /// One step of one pair of alternatives, refuted by its last `depth` steps. They start in the
    /// initial set if they are all the steps, and otherwise in the zone of the step before them.
    pub(crate) struct RefutedStep {
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) step: u64,
        pub(crate) depth: u64,
        pub(crate) atoms: Vec<TimeAtom>,
    }

    /// A zone that holds the runs at step `from`, and that `period` steps map into itself.
    pub(crate) struct InductiveInvariant {
        pub(crate) initial: usize,
        pub(crate) from: u64,
        pub(crate) period: u64,
        pub(crate) limits: Vec<ZoneLimit>,
        pub(crate) targets: Vec<RefutedLaps>,
    }

    /// `left − right ≤ most`, or `<` if strict, for two states. `None` is the constant 0.
    pub(crate) struct ZoneLimit {
        pub(crate) left: Option<usize>,
        pub(crate) right: Option<usize>,
        pub(crate) most: Rational,
        pub(crate) strict: bool,
    }

    /// For each step of an invariant's period, a refutation of `depth` steps from there.
    pub(crate) struct RefutedLaps {
        pub(crate) target: usize,
        pub(crate) depth: u64,
        pub(crate) residues: Vec<Vec<TimeAtom>>,
    }

    /// An upper bound on one time, and that time's potential.
    pub(crate) struct TimeAtom {
        pub(crate) time: Moment,
        pub(crate) by: Cause,
        pub(crate) potential: Rational,
    }

    #[derive(Copy, Hash)]
    pub(crate) enum Moment {
        Zero,
        /// A node of the system, so many steps before the one in question.
        At { back: u64, event: usize },
    }

    #[derive(Copy)]
    pub(crate) enum Cause {
        /// This constraint of the initial set's alternative.
        Initial(usize),
        /// This constraint of the target's alternative.
        Target(usize),
        /// The zone's bound against this time.
        Zone(Moment),
        /// This time waits for it, for the shortest delay at least.
        Feeds(Moment),
        /// It is no later than the last of its sources with their longest delays.
        Attains,
    }
}
