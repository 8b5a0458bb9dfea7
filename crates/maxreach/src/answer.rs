//! What a back end makes of one question.

use std::{fmt, time::Duration};

use maxreach_core::{Constraint, Proof, Verdict, Witness, builtin};

/// The kind of a verdict. It prints as in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Some run gets into the target.
    Reachable,
    /// No run does, however late.
    Unreachable,
    /// No run does up to the horizon.
    UnreachableWithin,
    /// The solver stopped without an answer.
    Unknown,
}

impl Outcome {
    /// Its name in JSON and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reachable => "reachable",
            Self::Unreachable => "unreachable",
            Self::UnreachableWithin => "unreachable-within",
            Self::Unknown => "unknown",
        }
    }

    /// Whether a run is in the target at a step that counts, if that is known.
    pub fn is_reachable(self) -> Option<bool> {
        match self {
            Self::Reachable => Some(true),
            Self::Unreachable | Self::UnreachableWithin => Some(false),
            Self::Unknown => None,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A verdict, and what it took.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) found: builtin::Outcome,
    pub(crate) elapsed: Duration,
}

impl Answer {
    /// The verdict that a proof gives, with no solving.
    pub(crate) fn proved(verdict: Verdict) -> Self {
        Self { found: builtin::Outcome::bare(verdict), elapsed: Duration::ZERO }
    }

    /// The verdict.
    pub fn verdict(&self) -> &Verdict {
        self.found.verdict()
    }

    /// The time spent solving, with starting and stopping the solver and replaying the witness.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The constraints of the target that alone keep runs out of it at the refuted steps. Only the
    /// built-in solver names any.
    pub fn conflict(&self) -> &[Constraint] {
        self.found.conflict()
    }

    /// The proof, if [`prove`](crate::Verifier::prove) was called and the verdict is not unknown.
    pub fn proof(&self) -> Option<&Proof> {
        self.found.proof()
    }

    // Clippy rejects the last arm as soon as it covers a variant that exists.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub(crate) fn outcome(&self) -> Outcome {
        match self.verdict() {
            Verdict::Reachable(_) => Outcome::Reachable,
            Verdict::Unreachable(_) => Outcome::Unreachable,
            Verdict::UnreachableWithin { .. } => Outcome::UnreachableWithin,
            Verdict::Unknown { .. } => Outcome::Unknown,
            _ => Outcome::Unknown,
        }
    }

    pub(crate) fn witness(&self) -> Option<&Witness> {
        let Verdict::Reachable(witness) = self.verdict() else { return None };
        Some(witness)
    }

    pub(crate) fn reason(&self) -> Option<String> {
        match self.verdict() {
            Verdict::Unreachable(argument) => Some(argument.to_string()),
            Verdict::Unknown { obstacle, .. } => Some(obstacle.to_string()),
            _ => None,
        }
    }

    pub(crate) fn checked_through(&self) -> Option<u64> {
        match *self.verdict() {
            Verdict::UnreachableWithin { checked_through }
            | Verdict::Unknown { checked_through, .. } => Some(checked_through),
            _ => None,
        }
    }
}
