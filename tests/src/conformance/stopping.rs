//! Deadlines and interrupts.

use std::{
    thread,
    time::{Duration, Instant},
};

use maxreach_logic::{Formula, Interrupt, Limits, Outcome, Real, Reason, Solver};

use super::{Make, X, Y, check};

const PATIENCE: Duration = Duration::from_millis(200);
/// Far more than stopping takes on a busy machine, and far less than the hard query does.
const SOON: Duration = Duration::from_secs(10);

/// 14 points in [0, 12], pairwise at least 1 apart: unsatisfiable, and hard for clause learning.
fn pigeons() -> Formula {
    let zero = Real::new(14);
    let mut parts = Vec::new();
    for one in (0..14).map(Real::new) {
        parts.extend([Formula::at_least(one, zero, 0), Formula::at_most(one, zero, 12)]);
        for other in (0..one.index()).map(Real::new) {
            let apart = [Formula::at_least(one, other, 1), Formula::at_least(other, one, 1)];
            parts.push(Formula::or(apart));
        }
    }
    Formula::And(parts)
}

fn assert_stops(solver: &mut dyn Solver, limits: &Limits, reason: Reason) {
    solver.assert(&pigeons()).unwrap();
    let start = Instant::now();
    assert_eq!(solver.check(limits), Ok(Outcome::Unknown(reason)));
    assert!(start.elapsed() < SOON, "stopping took {:?}", start.elapsed());
}

fn shortly() -> Limits {
    Limits::default().with_deadline(Instant::now() + PATIENCE)
}

/// The next queries are answered rightly, from the assertions that are left.
pub fn a_deadline_stops_a_hard_query(make: Make) {
    let solver = &mut *make();
    assert_stops(solver, &shortly(), Reason::Timeout);
    solver.reset().unwrap();
    solver.assert(&Formula::greater(X, Y, 3)).unwrap();
    solver.push().unwrap();
    assert_stops(solver, &shortly(), Reason::Timeout);
    solver.pop().unwrap();
    assert_eq!(check(solver), Outcome::Sat);
    solver.assert(&Formula::less(X, Y, 3)).unwrap();
    assert_eq!(check(solver), Outcome::Unsat);
}

/// The interrupt comes from another thread, and stays in force.
pub fn an_interrupt_stops_a_hard_query(make: Make) {
    let interrupt = Interrupt::default();
    let limits = Limits::default().with_interrupt(interrupt.clone());
    let solver = &mut *make();
    thread::spawn(move || {
        thread::sleep(PATIENCE);
        interrupt.trigger();
    });
    assert_stops(solver, &limits, Reason::Interrupted);
    solver.reset().unwrap();
    assert_eq!(solver.check(&limits), Ok(Outcome::Unknown(Reason::Interrupted)));
    assert_eq!(check(solver), Outcome::Sat);
}

/// Neither a check nor a drop waits for a lock that another solver holds.
pub fn a_deadline_holds_beside_a_busy_solver(make: Make) {
    let mut solver = make();
    assert_eq!(check(&mut *solver), Outcome::Sat);
    let interrupt = Interrupt::default();
    let limits = Limits::default().with_interrupt(interrupt.clone());
    let busy = thread::spawn(move || {
        let other = &mut *make();
        other.assert(&pigeons()).unwrap();
        other.check(&limits.with_deadline(Instant::now() + 3 * SOON))
    });
    thread::sleep(PATIENCE);
    assert_stops(&mut *solver, &shortly(), Reason::Timeout);
    drop(solver);
    interrupt.trigger();
    assert_eq!(busy.join().unwrap(), Ok(Outcome::Unknown(Reason::Interrupted)));
}
