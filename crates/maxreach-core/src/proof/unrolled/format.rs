//! The stored evidence of the unrolled form.

use crate::{Rational, proof::format::stored};

stored! {
    /// Refutations of runs of some steps that end in the target.
    pub(crate) struct Unrolled {
        /// Whether zones bound all differences, or only each time's earliest and latest.
        pub(crate) differences: bool,
        pub(crate) empty: Vec<EmptyStart>,
        pub(crate) backward: Vec<Backward>,
        pub(crate) steps: Vec<Step>,
        pub(crate) closed: Vec<ClosedZone>,
    }

    /// An alternative of the initial set that holds no state.
    pub(crate) struct EmptyStart {
        pub(crate) initial: usize,
        pub(crate) atoms: Vec<Atom>,
    }

    /// No `depth` steps, from any state, end in this alternative of the target.
    pub(crate) struct Backward {
        pub(crate) target: usize,
        pub(crate) depth: u64,
        pub(crate) atoms: Vec<Atom>,
    }

    /// One step of one pair of alternatives, refuted by its last `depth` steps. They start in the
    /// initial set if they are all the steps, and otherwise in the zone of the step before them.
    pub(crate) struct Step {
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) step: u64,
        pub(crate) depth: u64,
        pub(crate) atoms: Vec<Atom>,
    }

    /// A zone that holds the runs at step `from`, and that `period` steps map into itself.
    pub(crate) struct ClosedZone {
        pub(crate) initial: usize,
        pub(crate) from: u64,
        pub(crate) period: u64,
        pub(crate) limits: Vec<Limit>,
        pub(crate) targets: Vec<Laps>,
    }

    /// `left − right ≤ most`, or `<` if strict, for two events. `None` is the constant 0.
    pub(crate) struct Limit {
        pub(crate) left: Option<usize>,
        pub(crate) right: Option<usize>,
        pub(crate) most: Rational,
        pub(crate) strict: bool,
    }

    /// For each step of a closed zone's period, a refutation of `depth` steps from there.
    pub(crate) struct Laps {
        pub(crate) target: usize,
        pub(crate) depth: u64,
        pub(crate) residues: Vec<Vec<Atom>>,
    }

    /// An upper bound on one time, and that time's potential.
    pub(crate) struct Atom {
        pub(crate) time: Moment,
        pub(crate) by: Cause,
        pub(crate) potential: Rational,
    }

    #[derive(Copy, Hash)]
    pub(crate) enum Moment {
        Zero,
        /// An event, so many steps before the one in question.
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
