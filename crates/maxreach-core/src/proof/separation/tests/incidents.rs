//! Wrong proofs under a limit on incidents, against a list of all choices of delays.

use std::iter::repeat_with;

use fastrand::Rng;

use super::Tally;
use crate::{
    Control, Difference, Extras, Incidents, Runs,
    bound::{Extreme, ranges},
    builtin::prove,
    engines::separation::tests::{
        incidents::{limited, listed, some_goal, some_limit, some_runs},
        modes::{is_greatest, is_true},
        random::{Recipe, term},
    },
    verify::Status,
};

/// A limit, and those that a proof for it must not be taken for.
fn around(limit: Incidents) -> [Incidents; 4] {
    let most = limit.most();
    let other = if limit.is_per_step() { Incidents::at_most } else { Incidents::at_most_per_step };
    [limit, other(most), Incidents::at_most(most + 1), Incidents::at_most(most.saturating_sub(1))]
}

#[test]
fn no_forgery_proves_a_wrong_verdict_under_a_limit() {
    let (mut rng, control, mut tally) = (Rng::with_seed(74), Control::default(), Tally::default());
    for _ in 0..500 {
        let own = some_limit(&mut rng);
        let free = some_runs(&mut rng, Recipe::LISTABLE, own);
        let goal = some_goal(&mut rng, &free, own);
        let problem = |limit| limited(&free, limit).matching(goal.clone()).unwrap();
        let outcome = prove(&problem(own), &Control::default().with_max_steps(40)).unwrap();
        let Some(proof) = outcome.proof() else { continue };
        for limit in around(own) {
            let (question, steps) = (problem(limit), listed(&free, limit, 4));
            tally.try_mutants(
                &mut rng,
                (proof, &question, limit == own),
                |proof| proof.check(&question, &control).map(|verdict| Status::from(&verdict)),
                |status| is_true(status, &question, &steps),
            );
        }
    }
    tally.assert_refused("Fork.node Fork.leaf Placed.forks Behind.at_most Raised.time");
}

#[test]
fn no_forgery_proves_a_wrong_range_under_a_limit() {
    let (mut rng, control, mut tally) = (Rng::with_seed(75), Control::default(), Tally::default());
    for nth in 0..800 {
        let own = some_limit(&mut rng);
        let can_overrun = |it: &Runs| {
            it.dynamics().clock().is_some()
                && it.dynamics().order().is_none()
                && it.horizon().is_none()
        };
        let mut drawn = repeat_with(|| some_runs(&mut rng, Recipe::LISTABLE, own));
        let free = drawn.find(|it| nth < 600 || can_overrun(it)).unwrap();
        let clock = free.dynamics().clock().filter(|_| rng.bool()).map(Into::into);
        let gap =
            Difference::new(term(&mut rng, &free), clock.unwrap_or_else(|| term(&mut rng, &free)));
        let (rows, extras) =
            (&[vec![gap]], Extras::default().with_proof(true).with_witnesses(nth % 2 == 0));
        let budget = Control::default().with_max_steps(100);
        let proof = ranges(&limited(&free, own), rows, extras, &budget).unwrap().proof.unwrap();
        for limit in around(own) {
            let (question, steps) = (&limited(&free, limit), listed(&free, limit, 4));
            let truth = &ranges(question, rows, Extras::default(), &budget).unwrap().ranges[0].max;
            // No list shows a drift, but a bound that was found refutes it.
            let is_false_drift =
                |claim: &_| matches!(claim, Extreme::Unbounded(_)) && truth.value().is_some();
            tally.try_mutants(
                &mut rng,
                (&proof, question, limit == own),
                |proof| proof.check(question, rows, &control),
                |it| !is_false_drift(&it[0].max) && is_greatest(&it[0].max, gap, question, &steps),
            );
        }
    }
    tally.assert_refused(
        "Behind.at_most Behind.from PathLength.used Finite.value Walked.value Lateness.nodes",
    );
}
