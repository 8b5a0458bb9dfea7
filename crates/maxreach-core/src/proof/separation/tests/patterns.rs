//! Wrong proofs that rest on charts.

use fastrand::Rng;

use super::{
    Requirement, SMALL, Status, Tally, Written, is_met_at, mutate::nearby_runs, some_runs, verify,
};
use crate::{
    Constraint, Control, Dynamics, EventGraph, Extras, Pattern, Place, Problem, Runs, Set,
    Timetable,
};

/// As far as single steps of the unrolled form can tell.
fn is_true(status: &Status, problem: &Problem) -> bool {
    let (first, horizon) = (problem.first_step(), problem.horizon());
    let counts = |step| first <= step && horizon.is_none_or(|last| step <= last);
    let is_met = |step| counts(step) && (step > 60 || is_met_at(problem, step));
    let is_clear = |steps: std::ops::Range<u64>| {
        !steps.take(14).any(|step| step <= 60 && is_met_at(problem, step))
    };
    let until = |last: Option<u64>| last.map_or(u64::MAX, |last| last + 1);
    match *status {
        Status::Holds(_) => is_clear(first..u64::MAX),
        Status::HoldsWithin(last) => horizon == Some(last) && is_clear(first..last + 1),
        Status::Fails(step) => is_met(step) && is_clear(first..step),
        Status::Settles { step, through } => {
            counts(step) && (step == first || is_met(step - 1)) && is_clear(step..until(through))
        }
        Status::Unsettled { step, period: None } => horizon == Some(step) && is_met(step),
        Status::Unsettled { step, period: Some(period) } => {
            (0..14).all(|lap| is_met(step + lap * period))
        }
        Status::Unknown { .. } => true,
    }
}

/// An event that is late and then on time again, which only a lasso shows to recur.
fn jittering(rng: &mut Rng) -> (Runs, [Requirement; 1]) {
    let graph = EventGraph::new(1, [Place::new(0, 0, rng.i32(1..6), 1)]).unwrap();
    let timetable = Timetable::new(6).with_window(0, 0, rng.i32(2..4));
    let system = Dynamics::of_graph(&graph).unwrap().with_timetable(timetable).unwrap();
    let later_than = |late| Pattern::from(Set::all_of([Constraint::more_than(0, 1, late)]));
    let bad = Pattern::all_of([later_than(1).ago(rng.u32(2..5)), later_than(0).negated()]);
    (Runs::new(system, Set::everything()).unwrap(), [Requirement::never_matching(bad).eventually()])
}

#[test]
fn no_forgery_proves_a_wrong_status_of_a_pattern() {
    let (mut rng, control, mut tally) = (Rng::with_seed(54), Control::default(), Tally::default());
    for nth in 0..400 {
        // Most questions are settled by charts alone.
        let wanted = if nth % 4 == 1 { "Part {" } else { "" };
        let drawn = |rng: &mut Rng, runs: &Runs| {
            let it = Requirement::never_matching(
                Written::drawn(rng, runs, SMALL, (nth % 3) as u8).pattern(),
            );
            [if nth % 2 == 0 { it.eventually() } else { it }]
        };
        let proved = || {
            let (runs, budget) = (some_runs(&mut rng), Control::default().with_max_steps(100));
            let all = drawn(&mut rng, &runs);
            let (runs, all) = if nth % 8 == 2 { jittering(&mut rng) } else { (runs, all) };
            let found = verify(&runs, &all, Extras::default().with_proof(true), &budget);
            (found.unwrap().proof.unwrap(), (runs, all))
        };
        let has_wanted = |it: &(_, _)| format!("{:?}", it.0).contains(wanted);
        let (proof, own) = std::iter::repeat_with(proved).find(has_wanted).unwrap();
        let mut questions = vec![own.clone(), (own.0.clone(), drawn(&mut rng, &own.0))];
        questions
            .extend((0..2).filter_map(|_| Some((nearby_runs(&mut rng, &own.0)?, own.1.clone()))));
        for question @ (runs, all) in &questions {
            tally.try_mutants(
                &mut rng,
                (&proof, question, *question == own),
                |proof| proof.check(runs, all, &control),
                |statuses| is_true(&statuses[0], &all[0].problem(runs).unwrap()),
            );
        }
    }
    tally.assert_refused(
        "Charted.charts Charted.parts Chart.initial Chart.subject Chart.through Part.from Part.through \
         Recurrence.step Recurrence.period Recurrence.charts SteadyRun.start Settles.step \
         Lasso.start Lasso.step Lasso.from Lasso.period",
    );
}
