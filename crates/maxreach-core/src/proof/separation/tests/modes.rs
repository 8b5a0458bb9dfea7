//! Wrong proofs under modes, against a list of all orders and all their runs.

use fastrand::Rng;

use super::{Tally, mutate::nearby_set};
use crate::{
    Constraint, Control, Difference, Dynamics, Extras, Order, Runs, Set,
    bound::{Extreme, ranges},
    builtin::prove,
    engines::separation::tests::{
        modes::{is_greatest, is_true, listed, some_goal, some_runs},
        random::{Recipe, term},
    },
    verify::Status,
};

/// The same runs in any order, and with their modes exchanged.
fn other_orders(runs: &Runs) -> Vec<Runs> {
    let (old, count) = (runs.dynamics(), runs.dynamics().modes().len());
    let exchanged =
        old.order().unwrap().transitions().map(|(from, mode, to)| (from, (mode + 1) % count, to));
    let with = |order| {
        let mut system = Dynamics::switching(old.modes().to_vec(), order).ok()?;
        if let Some(timetable) = old.timetable() {
            system = system.with_timetable(timetable.clone()).ok()?;
        }
        let system =
            system.with_history((0..old.nodes()).map(|node| (node, old.depth(node)))).ok()?;
        let is_same = (0..old.states()).all(|state| system.origin(state) == old.origin(state));
        let runs = Runs::new(system, runs.initial().clone())
            .ok()?
            .with_steps(runs.first_step(), runs.horizon());
        runs.ok().filter(|_| is_same)
    };
    [Order::any(count), Order::automaton(0, exchanged)]
        .into_iter()
        .filter_map(|it| with(it.unwrap()))
        .collect()
}

#[test]
fn no_forgery_proves_a_wrong_verdict_under_modes() {
    let (mut rng, control, mut tally) = (Rng::with_seed(64), Control::default(), Tally::default());
    for _ in 0..600 {
        let runs = some_runs(&mut rng, Recipe::LISTABLE);
        let problem = runs.matching(some_goal(&mut rng, &runs)).unwrap();
        let outcome = prove(&problem, &Control::default().with_max_steps(40)).unwrap();
        let Some(proof) = outcome.proof() else { continue };
        let mut questions = vec![Ok(problem.clone())];
        questions.extend(other_orders(&runs).iter().map(|it| it.matching(problem.goal())));
        let other_test = |it: &Constraint| it.mode_test().map_or(*it, |_| it.negated());
        let target = problem.target();
        questions.push(runs.reaching(nearby_set(&mut rng, target)));
        questions.push(
            runs.reaching(Set::any_of(target.alternatives().map(|all| all.iter().map(other_test)))),
        );
        questions.push(problem.clone().with_steps(1, None));
        for question in questions.iter().flatten() {
            let steps = listed(question.runs(), 4);
            tally.try_mutants(
                &mut rng,
                (proof, question, *question == problem),
                |proof| proof.check(question, &control).map(|verdict| Status::from(&verdict)),
                |status| is_true(status, question, &steps),
            );
        }
    }
    tally.assert_refused(
        "Claim.modes Walks.laps Walks.explored Explored.initial Explored.target Explored.needs \
         Explored.nodes Explored.roots KeptNode.state KeptNode.layer KeptNode.needs KeptNode.gains \
         KeptNode.next PathLength.node PathLength.back PathLength.length Behind.at_most Stage.laps \
         Certificate.stages Tree.screens Tree.branches ModeScreen.subject ModeScreen.open_from \
         Branch.modes Branch.from_anywhere",
    );
}

#[test]
fn no_forgery_proves_a_wrong_range_under_modes() {
    let (mut rng, control, mut tally) = (Rng::with_seed(65), Control::default(), Tally::default());
    for nth in 0..650 {
        let runs = some_runs(&mut rng, Recipe::LISTABLE);
        let gap = Difference::new(term(&mut rng, &runs), term(&mut rng, &runs));
        let (rows, extras) =
            (&[vec![gap]], Extras::default().with_proof(true).with_witnesses(nth % 2 == 0));
        let budget = Control::default().with_max_steps(100);
        let proof = ranges(&runs, rows, extras, &budget).unwrap().proof.unwrap();
        for question in other_orders(&runs).iter().chain([&runs]) {
            let (steps, truth) =
                (listed(question, 4), ranges(question, rows, Extras::default(), &budget));
            let truth = &truth.unwrap().ranges[0];
            // No list shows a drift, but a bound that was found refutes it.
            let agrees = |claim: &Extreme, truth: &Extreme, gap| {
                let is_false_drift =
                    matches!(claim, Extreme::Unbounded(_)) && truth.value().is_some();
                !is_false_drift && is_greatest(claim, gap, question, &steps)
            };
            tally.try_mutants(
                &mut rng,
                (&proof, question, *question == runs),
                |proof| proof.check(question, rows, &control),
                |it| {
                    agrees(&it[0].max, &truth.max, gap)
                        && agrees(&it[0].min.clone().negated(), &truth.min, gap.negated())
                },
            );
        }
    }
    tally.assert_refused(
        "KeptRun.modes Walks.modes Cycle.modes Cycle.period Finite.value Walked.value",
    );
}
