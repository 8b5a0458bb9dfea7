//! Large graphs, within a budget of operations that is a multiple of arcs × steps.

use super::{known::all_between, random::of_arcs};
use crate::{
    Constraint, Control, Dynamics, Obstacle, Problem, Proof, Set, Term, Verdict, Wait,
    engines::{powers::tests::first_step, unrolled::solve_in},
};

fn arc(from: usize, to: usize, [lower, upper]: [i32; 2], tokens: u32) -> (usize, Wait) {
    (to, Wait { from, tokens, lower: lower.into(), upper: upper.into() })
}

/// The first step in the target from starts between 0 and 1, once its proof is accepted.
fn first_within(system: Dynamics, target: &[Constraint], horizon: u64) -> Option<u64> {
    let budget = 300 * (system.arc_count() as u64 * horizon + system.events() as u64);
    let (initial, target) = (all_between(system.events(), 0, 1), Set::all_of(target.to_vec()));
    let problem = Problem::with_dynamics(system, initial, target).unwrap();
    let (problem, control) = (problem.with_steps(1, Some(horizon)).unwrap(), Control::default());
    let finding = solve_in::<i64>(&problem, &control, Some(budget), true).unwrap();
    let verdict = &finding.verdict;
    assert!(!matches!(verdict, Verdict::Unknown { .. }), "{verdict:?}");
    let proof = Proof::new(verdict, finding.certificate.unwrap()).unwrap().unwrap();
    first_step(&proof.check(&problem, &control).unwrap())
}

fn between(event: usize, earliest: i32, latest: i32) -> [Constraint; 2] {
    [
        Constraint::at_least(event, Term::Zero, earliest),
        Constraint::at_most(event, Term::Zero, latest),
    ]
}

#[test]
fn a_long_chain_without_tokens_is_not_closed() {
    // The last event is at 3 × step + 19,999, and up to 1 later.
    let events = 20_000;
    let loops = (0..events).map(|event| arc(event, event, [3, 3], 1));
    let chain = (1..events).map(|to| arc(to - 1, to, [1, 1], 0));
    let system = of_arcs(events, &loops.chain(chain).collect::<Vec<_>>());
    assert_eq!(first_within(system.clone(), &between(events - 1, 20_023, 20_024), 10), Some(8));
    assert_eq!(first_within(system, &between(events - 1, 20_040, 20_050), 10), None);
}

#[test]
fn thousands_of_tokens_cost_a_step_no_more_than_one() {
    // The first event gains 10 to 13 in every 2,000 steps, and the second follows 5,000 behind.
    let system = of_arcs(2, &[arc(0, 0, [10, 13], 2000), arc(0, 1, [1, 2], 5000)]);
    let target = [between(0, 53, 53), between(1, 15, 16)].concat();
    assert_eq!(first_within(system, &target, 8000), Some(6001));
}

#[test]
fn a_spent_budget_is_no_interruption() {
    let system = of_arcs(1, &[arc(0, 0, [1, 2], 1)]);
    let far = Set::all_of(between(0, 1_000_000, 1_000_001));
    let problem = Problem::with_dynamics(system, all_between(1, 0, 0), far).unwrap();
    let finding = solve_in::<i64>(&problem, &Control::default(), Some(1000), false).unwrap();
    let Verdict::Unknown { obstacle: Obstacle::SizeBudget(why), .. } = &finding.verdict else {
        panic!("{:?}", finding.verdict)
    };
    assert!(why.contains("the budget of 1000 operations"), "{why}");
}
