//! What a proof holds. With the `serde` feature these types are the stored format, so a change
//! here needs a new version and a way to read the old one.
//!
//! Events, alternatives and constraints count from 0, in the order in which the problem has them.

use crate::{Rational, replay::Raised, stored::stored};

stored! {
    /// A certificate for a verdict that [`Proof::check`] verifies without any search.
    ///
    /// [`builtin::prove`](crate::builtin::prove) makes one. The `serde` feature lets it be stored.
    pub struct Proof {
        pub(super) version: Version,
        pub(super) claim: Claim,
        pub(super) evidence: Certificate,
    }

    pub(super) enum Claim {
        Reachable {
            step: u64,
            /// The whole run, or the start of one that is as early as `raised` lets it be.
            states: Vec<Vec<Rational>>,
            #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
            raised: Vec<Raised>,
            #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
            modes: Vec<usize>,
        },
        Unreachable,
        UnreachableWithin { through: u64 },
    }

    /// Why the steps that the claim rules out are not in the target.
    pub(crate) enum Certificate {
        /// A cycle in each alternative, with the set in the target's part.
        EmptyInitialSet(Vec<Cover>),
        EmptyTarget(Vec<Cover>),
        /// Stretches that follow each other from `first_step`, which is 0 or 1.
        Phases {
            first_step: u64,
            stretches: Vec<Stretch>,
            /// If not empty, a refutation of each alternative of the target at the step after the
            /// stretches, with no initial constraint. That settles all later steps.
            #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
            any_start: Vec<Cover>,
        },
        Unrolled(super::unrolled::Unrolled),
        Separation(super::separation::Separated),
        /// Only proofs of format 2 have it.
        #[cfg_attr(not(feature = "serde"), allow(dead_code))]
        Screened(super::separation::Screened),
        Charted(super::charts::Charted),
        /// For a conjunction or a pattern under modes.
        Stages(Vec<super::branches::Stage>),
        /// For a conjunction under a limit on incidents.
        Placed(super::placements::Placed),
    }

    /// A linear phase. A single step is a phase of one lap with one residue.
    pub(crate) struct Stretch {
        /// `None` if it has no end.
        pub(crate) laps: Option<u64>,
        /// The refutations for each step of a lap.
        pub(crate) residues: Vec<Vec<Cover>>,
    }

    /// A refutation of one pair of alternatives on an interval of laps.
    pub(crate) struct Cover {
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) first_lap: u64,
        /// `None` if it holds for ever.
        pub(crate) last_lap: Option<u64>,
        pub(crate) choices: Vec<Choice>,
    }

    /// An upper bound on one time, and that time's potential.
    pub(crate) struct Choice {
        pub(crate) time: Time,
        pub(crate) by: Reason,
        /// The potential at the first lap.
        pub(crate) first: Rational,
        /// The potential at the last lap if that is another; with no last lap, its gain per lap.
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
        pub(crate) last: Option<Rational>,
    }

    #[derive(Copy, Hash)]
    pub(crate) enum Time {
        Zero,
        /// An event at step 0.
        Start(usize),
        /// An event at the step in question.
        Event(usize),
        Previous(usize),
    }

    #[derive(Copy)]
    pub(crate) enum Reason {
        /// This constraint of the initial set's alternative.
        Initial(usize),
        /// This constraint of the target's alternative.
        Target(usize),
        /// A start time cannot be later than this time allows.
        Feeds(Time),
        /// A time is no later than the latest of its terms.
        Attains,
    }
}

/// The format's version. It comes first, so that a later format is refused by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "u64", into = "u64")
)]
pub(super) struct Version(u64);

impl Version {
    /// Its evidence cites history as events of its own, and fixed delays by the system's matrix.
    pub(super) const FIRST: Self = Self(1);
    pub(super) const CURRENT: Self = Self(3);
}

impl From<Version> for u64 {
    fn from(version: Version) -> Self {
        version.0
    }
}

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        let (first, last) = (Self::FIRST.0, Self::CURRENT.0);
        let refusal = || {
            format!(
                "this is proof format {version}, but this release reads formats {first} to {last}"
            )
        };
        (first..=last).contains(&version).then_some(Self(version)).ok_or_else(refusal)
    }
}

/// A string, because many readers of JSON turn numbers into floats.
#[cfg(feature = "serde")]
impl serde::Serialize for Rational {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Rational {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
