//! How a command ends.

use std::{fmt::Display, io};

use anstyle::AnsiColor;

use super::messages;
use crate::{Error, ErrorKind};

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// The exit codes, from the least grave. Of several, the gravest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Answered,
    Unknown,
    /// `--expect` is not met, a requirement fails, or a proof is rejected.
    Unmet,
    BadInput,
    SolverFailed,
}

impl Status {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Answered => 0,
            Self::Unmet => 1,
            Self::BadInput => 2,
            Self::Unknown => 3,
            Self::SolverFailed => 4,
        }
    }
}

/// Why a command stops before its result is out.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: Status,
    /// Empty where there is nothing to say, as when the reader of a pipe has left.
    pub(crate) message: String,
    help: Option<String>,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string(), help: None }
    }

    /// Bad input or usage.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(Status::BadInput, message)
    }

    /// Adds the remedy.
    pub(crate) fn with_help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    /// Names a model, unless the message does so already.
    pub(crate) fn about(self, subject: &str) -> Self {
        if self.message.contains(&format!("{subject}:")) {
            return self;
        }
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Keeps the exit code of an answer that nobody stayed to read.
    pub(crate) fn at_least(self, status: Status) -> Self {
        Self { status: self.status.max(status), ..self }
    }

    /// Says on standard error what went wrong.
    pub(crate) fn report(&self) {
        if !self.message.is_empty() {
            messages::say(&messages::labelled("error", AnsiColor::Red, &self.message));
        }
        if let Some(help) = &self.help {
            messages::say(&messages::labelled("help", AnsiColor::Green, help));
        }
    }
}

/// Files name themselves in their errors, so a bare I/O error is one of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::new(Status::Answered, ""),
            _ => Self::usage(format!("cannot write to standard output: {error}")),
        }
    }
}

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::BadInput => Self::BadInput,
            ErrorKind::GaveUp => Self::Unknown,
            ErrorKind::SolverFailed => Self::SolverFailed,
        }
    }
}

/// Puts the library's error in terms of flags, and adds the advice.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let mut message = messages::with_flag(&error, error.setting());
        let status = error.kind().into();
        let help = match error {
            Error::Write(error) => return error.into(),
            Error::NoTarget(_) => {
                message += ": give one with --target, or as `target` in a model file";
                None
            }
            _ if error.lacks_period() => Some(
                "--period T gives the period; in a model with no timetable, it also makes each \
                 source an input that comes every T",
            ),
            Error::NothingToVerify(_) => Some(
                "give a set with --always, --never or --eventually-always, or a [[require]] in a model file",
            ),
            Error::NoTargetToStartFrom => {
                Some("give one with --target, or as `target` in a model file")
            }
            Error::NotForSolver { setting, .. } => Some(match setting {
                "proof" => "only the builtin solver writes proofs: drop --solver",
                "encoding" => "drop it, or choose --solver z3, yices or cvc5",
                _ => "drop it, or choose --solver explicit, z3, yices or cvc5",
            }),
            Error::NotForDirection { .. } => {
                Some("forward sets start from --initial, and backward sets from --target")
            }
            Error::EndlessFront => {
                Some("end it with --max-size, or ask for one point with --cycle-time")
            }
            Error::NotAProof { .. } => {
                Some("a proof is the file that --proof writes for `reach`, `bound` or `verify`")
            }
            Error::TooManyRegions(_) => {
                Some("their number grows exponentially with the events: drop --regions")
            }
            Error::Export(_) if status == Status::Unknown => {
                Some("the smallest script comes from --unroll one-shot --encoding lean")
            }
            _ => None,
        };
        Self { status, message, help: help.map(String::from) }
    }
}
