//! The pipe against solvers that misbehave: none may cause a hang, a wrong answer or a leftover
//! process.
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use maxreach_logic::{Error, Formula, Limits, Number, Outcome, Real, Reason, Result, Solver};
use maxreach_smtlib::{PipeSolver, Program};
use tempfile::TempDir;

const X: Real = Real::new(0);
const Y: Real = Real::new(1);

/// One fault of `fakes/solver.sh`. Dropping it tests that all its processes are gone.
struct Fake {
    fault: &'static str,
    folder: TempDir,
}

impl Fake {
    fn new(fault: &'static str) -> Self {
        Self { fault, folder: TempDir::new().unwrap() }
    }

    fn start(&self) -> PipeSolver {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/fakes/solver.sh");
        let folder = self.folder.path().to_str().unwrap();
        PipeSolver::start(Program::new("sh", [script, self.fault, folder])).unwrap()
    }

    /// The solver, with the formula whose model the script knows.
    fn asked(&self) -> PipeSolver {
        let mut solver = self.start();
        solver.assert(&Formula::equal(X, Y, Number::new(-7, 3).unwrap())).unwrap();
        solver
    }
}

impl Drop for Fake {
    fn drop(&mut self) {
        let pids = fs::read_to_string(self.folder.path().join("pids")).unwrap_or_default();
        // A killed grandchild takes a moment to go, and is a zombie until init reaps it.
        let runs = |pid: &str| {
            fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
        };
        let patience = Instant::now() + Duration::from_secs(10);
        while pids.lines().any(runs) && !thread::panicking() {
            assert!(Instant::now() < patience, "{} left a process among {pids}", self.fault);
            thread::sleep(Duration::from_millis(10));
        }
    }
}

fn within(milliseconds: u64) -> Limits {
    Limits::default().with_deadline(Instant::now() + Duration::from_millis(milliseconds))
}

/// Limits that only a hang exceeds.
fn ample() -> Limits {
    within(60_000)
}

fn value_of_x(solver: &mut PipeSolver) -> Result<Number> {
    assert_eq!(solver.check(&ample())?, Outcome::Sat);
    solver.values(&[X, Y], &[])?.real(X)
}

/// The fault ends in a failure that says `cause`, and the solver answers nothing after it.
fn assert_fails(fault: &'static str, cause: &str) {
    let fake = Fake::new(fault);
    let mut solver = fake.asked();
    let error = value_of_x(&mut solver).unwrap_err();
    assert!(matches!(error, Error::Failed { .. }) && error.to_string().contains(cause), "{error}");
    assert_eq!(solver.reset(), Err(error.clone()));
    assert_eq!(solver.check(&ample()), Err(error));
}

#[test]
fn a_solver_that_exits_is_a_failure_with_its_last_words() {
    assert_fails("exits", "(exit status: 3): out of memory");
    assert_fails("exits-mid-reply", "`uns`");
}

#[test]
fn no_answer_counts_after_an_error() {
    assert_fails("rejects", "unknown constant");
    assert_fails("unmatched-parenthesis", "expected ) after");
}

#[test]
fn a_miscounted_success_is_a_failure() {
    assert_fails("adds-success", "`success` in place of `sat`");
    assert_fails("omits-success", "`sat` in place of `success`");
    assert_fails("floods-stdout", "`success` in place of `sat`");
}

#[test]
fn wrong_or_missing_values_are_a_failure() {
    assert_fails("zeros", "does not satisfy");
    assert_fails("omits-value", "no value for r1");
}

#[test]
fn odd_but_right_output_is_understood() {
    for fault in ["none", "trickles", "floods-stderr"] {
        let fake = Fake::new(fault);
        assert_eq!(value_of_x(&mut fake.asked()), Number::new(-7, 3), "{fault}");
    }
}

#[test]
fn a_deadline_ends_a_solver_that_sleeps_or_never_reads() {
    for fault in ["sleeps", "never-reads"] {
        let fake = Fake::new(fault);
        let mut solver = fake.asked();
        if fault == "never-reads" {
            // More than a pipe holds.
            solver.assert(&Formula::and((0..20_000).map(|c| Formula::less(X, Y, c)))).unwrap();
        }
        assert_eq!(solver.check(&within(300)), Ok(Outcome::Unknown(Reason::Timeout)));
        // The processes go at the deadline, while the solver is still there.
        drop(fake);
    }
}

#[test]
fn the_deadline_also_holds_for_values() {
    let fake = Fake::new("sleeps-on-values");
    let mut solver = fake.asked();
    assert_eq!(solver.check(&within(3000)), Ok(Outcome::Sat));
    assert_eq!(solver.values(&[X], &[]), Err(Error::Stopped(Reason::Timeout)));
}

#[test]
fn unknown_is_passed_on_with_its_reason() {
    let fake = Fake::new("unknown-once");
    let mut solver = fake.asked();
    let outcomes = [(); 3].map(|()| solver.check(&ample()).unwrap());
    let unknown = Outcome::Unknown(Reason::GaveUp("incomplete".into()));
    assert_eq!(outcomes, [Outcome::Unsat, unknown, Outcome::Unsat]);
}

#[test]
fn a_solver_outlives_the_thread_that_started_it() {
    let fake = Fake::new("none");
    let mut solver = thread::scope(|scope| scope.spawn(|| fake.asked()).join().unwrap());
    assert_eq!(value_of_x(&mut solver), Number::new(-7, 3));
}

#[test]
fn a_missing_executable_is_unavailable() {
    let program = Program::new("maxreach-no-such-solver", ["--flag"]);
    assert!(!program.is_available());
    assert_eq!(program.version(), None);
    assert!(matches!(PipeSolver::start(program), Err(Error::Unavailable { .. })));
}
