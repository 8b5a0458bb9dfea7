//! What release a745d4d added to `maxreach-core`.

use std::{fmt::Debug, hash::Hash};

use maxreach_core::{
    Argument, Constraint, Control, CriticalPath, Delay, Difference, Dynamics, Error, EventGraph,
    Extras, Leg, Obstacle, Place, Problem, Proof, ProofError, Rational, Result, Runs, Set, Term,
    Timetable, Verdict, Wait, Witness,
    bound::{BoundProof, Escape, Extreme, Range, Ranges},
    explicit::Region,
    punctuality::{Ending, KnockOn, LateEvent, Recovery, Stability, Standing},
    verify::{Requirement, Ruling, Status, Verification, VerifyProof},
};
use serde::{Serialize, de::DeserializeOwned};

use crate::signatures::{Plain, implements, is};

fn critical_path() {
    implements!(CriticalPath: Plain + Clone + Debug + Eq);
    let _ = |it: CriticalPath| {
        is::<Term>(it.start);
        is::<Vec<Leg>>(it.legs);
    };
}

fn difference() {
    implements!(Difference: Plain + Copy + Debug + Eq + Hash);
    fn new(left: impl Into<Term>, right: impl Into<Term>) -> Difference {
        Difference::new(left, right)
    }
    fn with_offset(it: Difference, offset: impl Into<Rational>) -> Difference {
        Difference::with_offset(it, offset)
    }
    let _: fn(&Constraint) -> Difference = Difference::of_constraint;
    let _: fn(Difference) -> Difference = Difference::negated;
    let _: fn(&Difference) -> Term = Difference::left;
    let _: fn(&Difference) -> Term = Difference::right;
    let _: fn(&Difference) -> Rational = Difference::offset;
    let _: fn(&Difference, &[Rational], Option<&[Rational]>) -> Result<Rational> =
        Difference::value;
}

fn dynamics() {
    let _: fn(&Dynamics, u64, usize, &[Rational], &[Rational]) -> Result<Vec<(Delay, Rational)>> =
        Dynamics::chosen_delays_at;
    fn sources(it: &Dynamics) -> impl Iterator<Item = usize> + '_ {
        Dynamics::sources(it)
    }
    let _: fn(&Dynamics) -> bool = Dynamics::loses_times;
    let _: fn(&Dynamics, usize) -> Option<u64> = Dynamics::last_step;
    let _: fn(&Dynamics, usize, u64) -> bool = Dynamics::has_time;
    let _: fn(&Dynamics, Term, u64) -> bool = Dynamics::term_has_time;
    let _: fn(&Dynamics, Term) -> Result<()> = Dynamics::require_lasting;
    let _: fn(&Dynamics, Timetable) -> Result<Dynamics> = Dynamics::with_timetable;
    let _: fn(&Dynamics) -> Option<&Timetable> = Dynamics::timetable;
    let _: fn(&Dynamics) -> Option<usize> = Dynamics::clock;
    let _: fn(&Dynamics) -> Result<Option<Vec<Rational>>> = Dynamics::scheduled_start;
    let _: fn(&EventGraph) -> Result<Dynamics> = Dynamics::of_graph;
    let _: fn(&EventGraph, &EventGraph) -> Result<Dynamics> = Dynamics::of_uncertain_graph;
    fn with_history(
        it: &Dynamics,
        depths: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Dynamics> {
        Dynamics::with_history(it, depths)
    }
    let _: fn(&Dynamics) -> usize = Dynamics::own_events;
    let _: fn(&Dynamics) -> usize = Dynamics::nodes;
    let _: fn(&Dynamics, usize) -> usize = Dynamics::depth;
    let _: fn(&Dynamics, usize, usize) -> Option<usize> = Dynamics::state;
    let _: fn(&Dynamics, usize) -> Option<(usize, usize)> = Dynamics::origin;
    let _: fn(&Dynamics, usize, usize) -> Option<Term> = Dynamics::term;
    let _: fn(&Dynamics, Term) -> Option<(usize, usize)> = Dynamics::term_origin;
    let _: fn(&Dynamics) -> bool = Dynamics::is_fixed;
    fn arcs_into(it: &Dynamics, node: usize) -> impl Iterator<Item = Wait> + '_ {
        Dynamics::arcs_into(it, node)
    }
    let _: fn(&Dynamics) -> usize = Dynamics::arc_count;
}

fn error() {
    let _ = |it: Error| match it {
        Error::LosesItsTime { event, origin, .. } => is::<(usize, usize)>((event, origin)),
        Error::BadPeriod => (),
        Error::BadWindow(a) => is::<usize>(a),
        Error::NoEntry(a) => is::<usize>(a),
        Error::NeedsHorizon => (),
        Error::WorkBudget(a) => is::<u64>(a),
        Error::StepBudget(a) => is::<u64>(a),
        Error::MemoryBudget(a) => is::<&'static str>(a),
        _ => (),
    };
}

fn event_graph() {
    let _: fn(&EventGraph) -> Result<()> = EventGraph::require_live;
}

fn extras() {
    implements!(Extras: Plain + Copy + Debug + Default + Eq);
    let _: fn(Extras, bool) -> Extras = Extras::with_witnesses;
    let _: fn(Extras, bool) -> Extras = Extras::with_proof;
}

fn leg() {
    implements!(Leg: Plain + Copy + Debug + Eq);
    let _ = |it: Leg| {
        is::<Wait>(it.wait);
        is::<usize>(it.to);
        is::<u64>(it.step);
        is::<Rational>(it.delay);
        is::<Rational>(it.time);
    };
}

fn obstacle() {
    let _ = |it: Obstacle| match it {
        Obstacle::Unproved => (),
        _ => (),
    };
}

fn problem() {
    let _: fn(&Problem) -> &Runs = Problem::runs;
}

fn proof() {
    let _: fn(&Proof) -> u64 = Proof::version;
}

fn runs() {
    implements!(Runs: Plain + Clone + Debug + Eq);
    let _: fn(Dynamics, Set) -> Result<Runs> = Runs::new;
    let _: fn(Runs, u64, Option<u64>) -> Result<Runs> = Runs::with_steps;
    let _: fn(&Runs) -> &Dynamics = Runs::dynamics;
    let _: fn(&Runs) -> &Set = Runs::initial;
    let _: fn(&Runs) -> u64 = Runs::first_step;
    let _: fn(&Runs) -> Option<u64> = Runs::horizon;
    let _: fn(&Runs, Set) -> Result<Problem> = Runs::reaching;
}

fn timetable() {
    implements!(Timetable: Plain + Clone + Debug + Eq);
    fn new(period: impl Into<Rational>) -> Timetable {
        Timetable::new(period)
    }
    fn with_period(it: Timetable, period: impl Into<Rational>) -> Timetable {
        Timetable::with_period(it, period)
    }
    fn with_entry(it: Timetable, event: usize, time: impl Into<Rational>) -> Timetable {
        Timetable::with_entry(it, event, time)
    }
    fn with_window(
        it: Timetable,
        event: usize,
        earliest: impl Into<Rational>,
        latest: impl Into<Rational>,
    ) -> Timetable {
        Timetable::with_window(it, event, earliest, latest)
    }
    fn with_one_off(it: Timetable, event: usize, late: impl Into<Rational>) -> Timetable {
        Timetable::with_one_off(it, event, late)
    }
    let _: fn(&Timetable) -> Rational = Timetable::period;
    let _: fn(&Timetable, usize) -> Option<Rational> = Timetable::entry;
    fn windows(it: &Timetable) -> impl ExactSizeIterator<Item = (usize, Rational, Rational)> + '_ {
        Timetable::windows(it)
    }
    fn one_offs(it: &Timetable) -> impl ExactSizeIterator<Item = (usize, Rational)> + '_ {
        Timetable::one_offs(it)
    }
    let _: fn(&Timetable, usize, i64) -> Result<Rational> = Timetable::schedule;
}

fn wait() {
    implements!(Wait: Plain + Copy + Debug + Eq);
    let _ = |it: Wait| {
        is::<usize>(it.from);
        is::<u32>(it.tokens);
        is::<Rational>(it.lower);
        is::<Rational>(it.upper);
    };
}

fn witness() {
    let _: fn(&Witness, Term, &Control) -> Result<CriticalPath> = Witness::critical_path;
    let _: fn(&Witness) -> &Dynamics = Witness::dynamics;
}

fn bound_bound_proof() {
    implements!(BoundProof: Plain + Serialize + DeserializeOwned + Clone + Debug + Eq);
    let _: fn(&BoundProof, &Runs, &[Vec<Difference>], &Control) -> Result<Vec<Range>, ProofError> =
        BoundProof::check;
}

fn bound_escape() {
    implements!(Escape: Plain + Copy + Debug + Eq);
    let _ = |it: Escape| match it {
        Escape::FreeStart { ahead, behind, .. } => is::<(Term, Term)>((ahead, behind)),
        Escape::Drift { rate, .. } => is::<Option<Rational>>(rate),
        _ => (),
    };
}

fn bound_extreme() {
    implements!(Extreme: Plain + Clone + Debug + Eq);
    let _: fn(&Extreme) -> Option<Rational> = Extreme::value;
    let _ = |it: Extreme| match it {
        Extreme::Finite { value, step, witness, .. } => {
            is::<(Rational, Option<u64>, Option<Witness>)>((value, step, witness))
        }
        Extreme::Unbounded(a) => is::<Escape>(a),
        Extreme::Unknown { obstacle, checked_through, seen, .. } => {
            is::<(Obstacle, u64, Option<Rational>)>((obstacle, checked_through, seen))
        }
        Extreme::NoValue => (),
        _ => (),
    };
}

fn bound_range() {
    implements!(Range: Plain + Clone + Debug + Eq);
    let _ = |it: Range| {
        is::<Extreme>(it.min);
        is::<Extreme>(it.max);
    };
}

fn bound_ranges() {
    implements!(Ranges: Plain + Clone + Debug);
    let _ = |it: Ranges| {
        is::<Vec<Range>>(it.ranges);
        is::<Option<BoundProof>>(it.proof);
    };
}

fn explicit_region() {
    let _: fn(&Region, usize) -> Option<(usize, Rational)> = Region::next_time;
}

fn punctuality_ending() {
    implements!(Ending: Plain + Copy + Debug + Eq);
    let _ = |it: Ending| match it {
        Ending::OnTime => (),
        Ending::Unrealisable => (),
        Ending::Circulates(a) => is::<usize>(a),
        Ending::Open => (),
        _ => (),
    };
}

fn punctuality_knock_on() {
    implements!(KnockOn: Plain + Clone + Debug);
    let _: fn(&Dynamics, Vec<Rational>, Option<u64>, &Control) -> Result<KnockOn> = KnockOn::of;
    let _: fn(&Dynamics, Vec<Rational>, Option<u64>, &Control) -> Result<KnockOn> =
        KnockOn::at_longest;
    let _: fn(&KnockOn) -> &[LateEvent] = KnockOn::late_events;
    let _: fn(&KnockOn) -> u64 = KnockOn::late_times;
    let _: fn(&KnockOn) -> Rational = KnockOn::total;
    let _: fn(&KnockOn) -> Option<u64> = KnockOn::last_step;
    let _: fn(&KnockOn) -> u64 = KnockOn::steps;
    let _: fn(&KnockOn) -> Ending = KnockOn::ending;
}

fn punctuality_late_event() {
    implements!(LateEvent: Plain + Copy + Debug + Eq);
    let _ = |it: LateEvent| {
        is::<usize>(it.event);
        is::<u64>(it.first_step);
        is::<u64>(it.last_step);
        is::<Rational>(it.total);
        is::<Rational>(it.worst);
        is::<u64>(it.worst_step);
        is::<Option<Place>>(it.through);
    };
}

fn punctuality_recovery() {
    implements!(Recovery: Plain + Copy + Debug + Eq);
    let _ = |it: Recovery| {
        is::<Rational>(it.time);
        is::<usize>(it.arc);
    };
}

fn punctuality_stability() {
    implements!(Stability: Plain + Clone + Debug);
    let _: fn(&Stability, usize, &Control) -> Result<Vec<Option<Recovery>>> =
        Stability::recovery_times;
    let _: fn(&EventGraph, &Timetable, &Control) -> Result<Stability> = Stability::of;
    let _: fn(&Stability) -> &EventGraph = Stability::graph;
    let _: fn(&Stability) -> Rational = Stability::period;
    let _: fn(&Stability) -> Option<Rational> = Stability::shortest_period;
    let _: fn(&Stability) -> Standing = Stability::standing;
    let _: fn(&Stability) -> Option<Rational> = Stability::margin;
    let _: fn(&Stability) -> bool = Stability::is_realisable;
    let _: fn(&Stability, usize) -> Option<Rational> = Stability::steady_time;
    let _: fn(&Stability, &Place) -> Result<Option<Rational>> = Stability::slack;
    let _: fn(&Stability) -> Result<Vec<(usize, Rational)>> = Stability::tightest_arcs;
}

fn punctuality_standing() {
    implements!(Standing: Plain + Copy + Debug + Eq);
    let _ = |it: Standing| match it {
        Standing::Stable => (),
        Standing::Critical => (),
        Standing::Unstable => (),
    };
}

fn verify_requirement() {
    implements!(Requirement: Plain + Clone + Debug + Eq);
    let _: fn(Set) -> Requirement = Requirement::never;
    let _: fn(Requirement, Set) -> Requirement = Requirement::with_initial;
    let _: fn(Requirement, u64) -> Requirement = Requirement::with_first_step;
    let _: fn(Requirement, u64) -> Requirement = Requirement::with_horizon;
    let _: fn(&Requirement, &Runs) -> Result<Problem> = Requirement::problem;
}

fn verify_ruling() {
    implements!(Ruling: Plain + Clone + Debug + Eq);
    let _ = |it: Ruling| {
        is::<Status>(it.status);
        is::<Option<Witness>>(it.witness);
        is::<Option<Extreme>>(it.excess);
    };
}

fn verify_status() {
    implements!(Status: Plain + Clone + Debug + Eq + for<'a> From<&'a Verdict>);
    let _ = |it: Status| match it {
        Status::Holds(a) => is::<Argument>(a),
        Status::HoldsWithin(a) => is::<u64>(a),
        Status::Fails(a) => is::<u64>(a),
        Status::Unknown { obstacle, checked_through, .. } => {
            is::<(Obstacle, u64)>((obstacle, checked_through))
        }
        _ => (),
    };
}

fn verify_verification() {
    implements!(Verification: Plain + Clone + Debug);
    let _ = |it: Verification| {
        is::<Vec<Ruling>>(it.rulings);
        is::<Option<VerifyProof>>(it.proof);
    };
}

fn verify_verify_proof() {
    implements!(VerifyProof: Plain + Serialize + DeserializeOwned + Clone + Debug + Eq);
    let _: fn(&VerifyProof, &Runs, &[Requirement], &Control) -> Result<Vec<Status>, ProofError> =
        VerifyProof::check;
}

fn free_items() {
    let _: fn(&Runs, &[Vec<Difference>], Extras, &Control) -> Result<Ranges> =
        maxreach_core::bound::ranges;
    fn range_with<E: From<Error>>(
        runs: &Runs,
        quantity: &[Difference],
        solve: impl FnMut(&Problem) -> Result<Verdict, E>,
    ) -> Result<Range, E> {
        maxreach_core::bound::range_with(runs, quantity, solve)
    }
    let _: fn(&Runs, &[Requirement], Extras, &Control) -> Result<Verification> =
        maxreach_core::verify::verify;
}
