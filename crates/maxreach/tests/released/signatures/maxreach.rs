//! The signatures of `maxreach` in release 9849f47.

use std::{fmt::Debug, fmt::Display, time::Duration};

use maxreach::{Answer, Backend, Comparison, Error, Family, Result, Verifier, Via};

use super::{Plain, implements, is};

fn backend() {
    implements!(Backend: Send + Sync + Unpin + Clone + Debug);
    let _: fn() -> Backend = Backend::builtin;
    let _: fn() -> Backend = Backend::explicit;
    let _: fn(&str) -> Result<Backend> = Backend::named;
    fn custom<S: maxreach_logic::Solver + 'static>(
        name: impl Into<String>,
        start: impl Fn() -> maxreach_logic::Result<S> + Send + Sync + 'static,
    ) -> Backend {
        Backend::custom(name, start)
    }
    fn all() -> impl Iterator<Item = Backend> {
        Backend::all()
    }
    let _: fn(&Backend) -> &str = Backend::name;
    let _: fn(&Backend) -> Via = Backend::via;
    let _: fn(&Backend) -> bool = Backend::is_builtin;
    let _: fn(&Backend) -> bool = Backend::is_smt;
    let _: fn(&Backend) -> Option<&str> = Backend::executable;
    let _: fn(&Backend) -> Option<&'static str> = Backend::install_command;
    let _: fn(&Backend) -> Result<()> = Backend::check_available;
    let _: fn(&Backend) -> Option<String> = Backend::version;
}

fn via() {
    implements!(Via: Plain + Copy + Debug + Eq + Display);
    let _ = |it: Via| match it {
        Via::Builtin => (),
        Via::Linked => (),
        Via::Pipe => (),
        _ => (),
    };
}

fn comparison() {
    implements!(Comparison: Send + Sync + Unpin + Debug);
    fn run(
        problem: &maxreach_core::Problem,
        verifiers: &[Verifier],
        control: impl FnMut(&Verifier) -> maxreach_core::Control,
    ) -> Comparison {
        Comparison::run(problem, verifiers, control)
    }
    let _: fn(&Comparison) -> &[Result<Answer>] = Comparison::results;
    let _: fn(&Comparison) -> Option<(usize, usize)> = Comparison::contradiction;
}

fn error() {
    implements!(Error: Send + Sync + Unpin + std::error::Error + From<maxreach_core::Error>);
    let _ = |it: Error| match it {
        Error::Core(a) => is::<maxreach_core::Error>(a),
        Error::UnknownSolver(a) => is::<String>(a),
        Error::BadCommand(a) => is::<String>(a),
        Error::Unavailable { solver, executable, remedy, .. } => {
            is::<(String, String, String)>((solver, executable, remedy))
        }
        Error::SolverFailed { solver, cause, .. } => {
            is::<(String, Box<dyn std::error::Error + Send + Sync>)>((solver, cause))
        }
        Error::NoProofs(a) => is::<String>(a),
        Error::BadFamily { setting, value, most, .. } => {
            is::<(&'static str, u64, u64)>((setting, value, most))
        }
        _ => (),
    };
}

fn family() {
    implements!(Family: Plain + Copy + Debug + Eq);
    let _: fn(usize, usize) -> Family = Family::new;
    let _: fn(Family, u64) -> Family = Family::with_max_weight;
    let _: fn(Family, usize) -> Family = Family::with_chain;
    let _: fn(&Family) -> usize = Family::chain;
    let _: fn(&Family, u64) -> Result<maxreach_core::Problem> = Family::problem;
}

fn answer() {
    implements!(Answer: Plain + Clone + Debug);
    let _: fn(&Answer) -> &maxreach_core::Verdict = Answer::verdict;
    let _: fn(&Answer) -> Duration = Answer::elapsed;
    let _: fn(&Answer) -> &[maxreach_core::Constraint] = Answer::conflict;
    let _: fn(&Answer) -> Option<&maxreach_core::Proof> = Answer::proof;
}

fn verifier() {
    implements!(Verifier: Send + Sync + Unpin + Clone + Debug);
    let _: fn(Backend) -> Verifier = Verifier::new;
    let _: fn(Verifier, maxreach_core::Direction) -> Verifier = Verifier::with_direction;
    let _: fn(Verifier, maxreach_core::Unroll) -> Verifier = Verifier::with_unroll;
    let _: fn(Verifier, maxreach_symbolic::Encoding) -> Verifier = Verifier::with_encoding;
    let _: fn(&Verifier) -> &Backend = Verifier::backend;
    let _: fn(&Verifier) -> maxreach_symbolic::Encoding = Verifier::encoding;
    let _: fn(&Verifier, &maxreach_core::Problem) -> Option<maxreach_core::Algorithm> =
        Verifier::algorithm;
    let _: fn(&Verifier, &maxreach_core::Problem, &maxreach_core::Control) -> Result<Answer> =
        Verifier::solve;
    let _: fn(&Verifier, &maxreach_core::Problem, &maxreach_core::Control) -> Result<Answer> =
        Verifier::prove;
}

fn free_items() {
    let _: fn(Result<u8>, Result<u8, u8>) = |_: std::result::Result<u8, Error>, _| ();
}

fn re_exports() {
    let _: maxreach::Encoding = maxreach_symbolic::Encoding::Lean;
    let _: Option<maxreach::maxreach_core::Set> = None::<maxreach_core::Set>;
    let _: Option<maxreach::maxreach_logic::Real> = None::<maxreach_logic::Real>;
}
