//! How a command ends.

use std::{fmt::Display, io, process::ExitCode};

use anstyle::AnsiColor;
use maxreach_core::{Control, Error as CoreError};

use crate::messages;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// The exit codes, from the least grave. Of several, the gravest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Answered,
    Unknown,
    /// `--expect` is not met, or a proof is rejected.
    Unmet,
    BadInput,
    SolverFailed,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Answered => 0,
            Status::Unmet => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
            Status::SolverFailed => 4,
        })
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

    /// Names a model or a step, unless the message does so already.
    pub(crate) fn about(self, subject: &str) -> Self {
        if self.message.contains(&format!("{subject}:")) {
            return self;
        }
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Says why the work stopped early, if that was a timeout or a signal.
    pub(crate) fn or_stopped_by(self, control: &Control) -> Self {
        match control.interruption() {
            Some(why) if self.status == Status::Unknown => Self::new(self.status, why),
            _ => self,
        }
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

/// How a command ends that has `printed` its result: a failure to print is graver than an `unmet`
/// expectation, but a reader that has left is not.
pub(crate) fn conclude(printed: Result<Status>, unmet: Option<Failure>) -> Result<Status> {
    match printed {
        Err(failure) if !failure.message.is_empty() => Err(failure),
        _ => unmet.map_or(printed, Err),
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

impl From<CoreError> for Failure {
    fn from(error: CoreError) -> Self {
        Self::new(status_of(&error), error)
    }
}

impl From<maxreach::Error> for Failure {
    fn from(error: maxreach::Error) -> Self {
        Self::from(&error)
    }
}

impl From<&maxreach::Error> for Failure {
    fn from(error: &maxreach::Error) -> Self {
        let status = match error {
            maxreach::Error::Core(error) => status_of(error),
            maxreach::Error::SolverFailed { .. } => Status::SolverFailed,
            _ => Status::BadInput,
        };
        Self::new(status, error)
    }
}

fn status_of(error: &CoreError) -> Status {
    match error {
        CoreError::BadWitness(_) | CoreError::Internal(_) => Status::SolverFailed,
        CoreError::Interrupted | CoreError::ExplicitBudget(_) => Status::Unknown,
        _ => Status::BadInput,
    }
}
