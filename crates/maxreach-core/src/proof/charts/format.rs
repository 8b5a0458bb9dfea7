//! The stored certificates that rest on charts.

use crate::{
    Rational,
    proof::{
        Certificate,
        separation::{Lateness, Walks},
    },
    set::Piece,
    stored::stored,
};

stored! {
    /// For a conjunction or a pattern. Each step that the charts leave open is in a part.
    pub(crate) struct Charted {
        /// `None` for that of the list of requirements that this is in.
        pub(crate) lateness: Option<Vec<Lateness>>,
        pub(crate) charts: Vec<Chart>,
        pub(crate) parts: Vec<Part>,
    }

    /// The walk that decides one subject at each step.
    pub(crate) struct Chart {
        pub(crate) initial: usize,
        pub(crate) subject: usize,
        /// `None` if it settles all steps.
        pub(crate) through: Option<u64>,
        pub(crate) walks: Walks,
    }

    /// Some steps of one stage, at which no run meets the expansion that has just these pieces.
    pub(crate) struct Part {
        pub(crate) from: u64,
        pub(crate) through: Option<u64>,
        pub(crate) pieces: Vec<Piece>,
        pub(crate) evidence: Certificate,
    }

    /// Some run is in a bad set at `step`, and again after every `period` steps.
    pub(crate) struct Recurrence {
        pub(crate) step: u64,
        pub(crate) period: u64,
        /// With one, the charts are those of the set's negation in that run, and rule the steps out.
        /// Otherwise there is one chart, of differences that are each enough, and it has the steps.
        pub(crate) run: Option<SteadyRun>,
        pub(crate) lateness: Vec<Lateness>,
        pub(crate) charts: Vec<Chart>,
    }

    /// The run from a start in which all delays are always at their longest, or at their shortest.
    pub(crate) struct SteadyRun {
        pub(crate) start: Vec<Rational>,
        pub(crate) is_longest: bool,
    }
}
