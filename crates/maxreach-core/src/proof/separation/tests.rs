//! Wrong proofs of separation, `bound` and `verify`: each must be refused, or prove something true.

mod incidents;
mod modes;
mod mutate;
mod oracle;
mod patterns;
mod screens;

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
};

use fastrand::Rng;

use crate::{
    Constraint, Control, Difference, Extras, Problem, ProofError, Runs, Set, Term,
    bound::{Escape, Extreme, ranges},
    builtin::{Method, prove_by},
    engines::conjunctions::tests::{Written, is_met_at},
    engines::separation::tests::{
        brute_force,
        random::{Recipe, term},
    },
    verify::{Requirement, Status, verify},
};
use mutate::{Mutate, nearby_runs, nearby_set, nudged};
use oracle::{FAR_APART, Oracle, UNIT, units};

/// Small numbers, so that a change by 1 often changes the answer.
const SMALL: Recipe = Recipe { events: 4, delay: 6, tokens: 2, width: 3, boxed: false };

fn some_runs(rng: &mut Rng) -> Runs {
    let horizon = [None, None, None, Some(rng.u64(3..9)), Some(300)][rng.usize(..5)];
    SMALL.runs(rng).with_steps([0, 1, 1, 3][rng.usize(..4)], horizon).unwrap()
}

/// Some of the bounds are so far that a walk jumps to them.
fn some_target(rng: &mut Rng, runs: &Runs, longest: usize) -> Set {
    let delay = if longest == 1 && rng.u8(..3) == 0 { 60 } else { 3 };
    Recipe { delay, ..SMALL }.target(rng, runs, longest)
}

/// The first and the last of the steps before `end`.
fn some_steps(first: u64, end: Option<u64>) -> impl Iterator<Item = u64> {
    let end = end.unwrap_or(400);
    (first..end.min(first + 40)).chain(end.saturating_sub(6).max(first)..end)
}

/// Whether a status is true of a problem whose runs the oracle has.
fn is_true(status: &Status, problem: &Problem, oracle: &Oracle) -> bool {
    let (first, horizon, target) = (problem.first_step(), problem.horizon(), problem.target());
    let (end, hit) = match *status {
        Status::Holds(_) => (None, None),
        Status::HoldsWithin(last) if horizon == Some(last) => (Some(last + 1), None),
        Status::Fails(step) if first <= step && horizon.is_none_or(|last| step <= last) => {
            (Some(step), Some(step))
        }
        Status::Unknown { .. } => return true,
        _ => return false,
    };
    if target.is_union_of_differences() {
        let is_hit = |step| {
            let holds = |all: &[Constraint]| all.iter().all(|it| oracle.can_hold(it, step));
            target.alternatives().any(holds) && oracle.has_runs()
        };
        return hit.is_none_or(is_hit) && !some_steps(first, end).any(is_hit);
    }
    // Conjunctions are left to the unrolled form, which has no part in a screen.
    let last = end.map_or(9, |end| hit.unwrap_or(end - end.min(1))).min(9);
    let near = problem.clone().with_steps(first, Some(last)).unwrap();
    let solved = prove_by(Method::Unrolled, &near, &Control::default()).unwrap().unwrap();
    match Status::from(solved.verdict()) {
        Status::Fails(step) => hit == Some(step),
        _ => hit.is_none_or(|step| step > last),
    }
}

/// Whether an extreme is the greatest value of a row.
fn is_greatest(extreme: &Extreme, row: &[Difference], runs: &Runs, oracle: &Oracle) -> bool {
    let at = |step| row.iter().filter_map(|&it| oracle.greatest(it, step)).max();
    let (first, end) = (runs.first_step(), runs.horizon().map(|last| last + 1));
    let most = || some_steps(first, end).map(at).max().flatten();
    match *extreme {
        Extreme::Finite { value, step: Some(step), .. } => {
            let (value, counts) =
                (Some(units(value)), first <= step && end.is_none_or(|it| step < it));
            let is_first = some_steps(first, Some(step)).all(|step| at(step) < value);
            counts && at(step) == value && is_first && most() <= value
        }
        Extreme::Finite { value, step: None, .. } => {
            most().is_some_and(|most| (1..UNIT).contains(&(units(value) - most)))
        }
        Extreme::Unbounded(Escape::FreeStart { .. }) => most() > Some(FAR_APART / 2),
        // Every cycle's tokens divide 840. Starts are kept together, so that none hides a drift.
        Extreme::Unbounded(Escape::Drift { .. }) => {
            let near = Oracle::new(runs, 60 * UNIT);
            let grows = |it, step| near.greatest(it, step + 840) > near.greatest(it, step);
            end.is_none() && (840..848).any(|step| row.iter().any(|&it| grows(it, step)))
        }
        Extreme::NoValue => most().is_none(),
        Extreme::Unknown { .. } => true,
    }
}

/// How many changed proofs were refused, by the field that was changed.
#[derive(Debug, Default)]
struct Tally {
    refused: BTreeMap<&'static str, u32>,
    reasons: BTreeSet<String>,
    accepted: u32,
}

impl Tally {
    /// Checks a proof and its mutants against one question, which may not be the proof's own.
    fn try_mutants<P: Mutate + Clone + Debug + PartialEq, A: Debug + PartialEq>(
        &mut self,
        rng: &mut Rng,
        (proof, question, is_own): (&P, &dyn Debug, bool),
        check: impl Fn(&P) -> Result<A, ProofError>,
        is_true: impl Fn(&A) -> bool,
    ) {
        let mut confirmed = Vec::new();
        for nth in 0..if is_own { 40 } else { 8 } {
            let (mut mutant, changes) = (proof.clone(), [0, 2, 3].get(nth).copied().unwrap_or(1));
            let fields: Vec<_> = (0..changes).map(|_| mutant.mutate(rng)).collect();
            let checked = check(&mutant);
            if let Err(ProofError::Rejected(why)) = &checked {
                self.reasons.extend(why.rsplit(": ").next().map(str::to_owned));
            }
            match (checked, is_own, &fields[..]) {
                (Ok(claim), ..) => {
                    self.accepted += u32::from(!is_own || mutant != *proof);
                    if !confirmed.contains(&claim) {
                        assert!(is_true(&claim), "{claim:?}\n{question:?}\n{mutant:?}");
                        confirmed.push(claim);
                    }
                }
                (Err(error), true, []) => panic!("{error}\n{question:?}\n{proof:?}"),
                (Err(_), true, &[field]) => *self.refused.entry(field).or_default() += 1,
                (Err(_), false, []) => *self.refused.entry("question").or_default() += 1,
                (Err(_), ..) => {}
            }
        }
    }

    #[track_caller]
    fn assert_refused(&self, fields: &str) {
        let count = |field: &str| self.refused.get(field).copied().unwrap_or(0);
        let rare: Vec<_> = fields.split_whitespace().filter(|field| count(field) < 2).collect();
        let in_all: u32 = self.refused.values().sum();
        let are_many = in_all > 4_000 && count("question") > 200 && self.accepted > 4_000;
        assert!(rare.is_empty() && are_many, "{rare:?} of {in_all} in {self:?}");
    }

    /// Some checks are rarely all that stands between a mutant and a false claim.
    #[track_caller]
    fn assert_reasons(&self, reasons: &[&str]) {
        let is_missing = |reason: &&&str| !self.reasons.iter().any(|it| it.contains(**reason));
        assert_eq!(reasons.iter().find(is_missing), None, "{:?}", self.reasons);
    }
}

const OF_WALKS: &str = "Walks.single_steps Walks.jumps Jump.at Jump.period Jump.laps \
    Lateness.initial Lateness.nodes Behind.at_most Raised.step Raised.node Raised.time";

#[test]
fn the_oracle_agrees_with_brute_force() {
    let (mut rng, mut compared) = (Rng::with_seed(50), 0);
    for _ in 0..300 {
        let runs = Recipe::LISTABLE.runs(&mut rng);
        let (oracle, gap) = (Oracle::new(&runs, FAR_APART), some_difference(&mut rng, &runs));
        for (step, pairs) in (0..).zip(brute_force::steps(&runs, 5)).skip(1) {
            let values = pairs.iter().map(|[now, before]| gap.value(now, Some(before)).unwrap());
            assert_eq!(oracle.greatest(gap, step), values.max().map(units), "{runs:?} {gap:?}");
            compared += 1;
        }
    }
    assert!(compared > 400, "{compared}");
}

#[test]
fn no_forgery_proves_a_wrong_verdict() {
    let (mut rng, control, mut tally) = (Rng::with_seed(51), Control::default(), Tally::default());
    for nth in 0..900 {
        let runs = some_runs(&mut rng);
        let problem = runs.reaching(some_target(&mut rng, &runs, 1 + nth % 3 / 2)).unwrap();
        let budget = Control::default().with_max_steps(100);
        let outcome = prove_by(Method::Separation, &problem, &budget);
        let proof = outcome
            .map_or_else(|| screens::proof(&problem, &budget), |it| it.unwrap().proof().cloned());
        let Some(proof) = &proof else { continue };
        let mut questions = vec![Some(problem.clone())];
        for _ in 0..2 {
            let other = nearby_runs(&mut rng, &runs);
            questions.push(other.and_then(|runs| runs.reaching(problem.target().clone()).ok()));
            questions.push(runs.reaching(nearby_set(&mut rng, problem.target())).ok());
        }
        for question in questions.iter().flatten() {
            let oracle = Oracle::new(question.runs(), FAR_APART);
            tally.try_mutants(
                &mut rng,
                (proof, question, *question == problem),
                |proof| proof.check(question, &control).map(|verdict| Status::from(&verdict)),
                |status| is_true(status, question, &oracle),
            );
        }
    }
    tally.assert_refused(OF_WALKS);
    tally.assert_refused(
        "Proof.claim Claim.step Claim.states Claim.raised Claim.through Separated.lateness \
         Screened.screens Screened.from Screened.rest Screen.constraint Screen.is_open \
         Jump.initial Jump.target",
    );
    tally.assert_reasons(&["overtakes another", "a comparison turns", "does not lead to the next"]);
}

fn some_difference(rng: &mut Rng, runs: &Runs) -> Difference {
    let clock = runs.dynamics().clock().filter(|_| rng.bool()).map(Term::Event);
    let (later, earlier) = (term(rng, runs), term(rng, runs));
    Difference::new(later, clock.unwrap_or(earlier)).with_offset(rng.i32(-2..=2))
}

#[test]
fn no_forgery_proves_a_wrong_range() {
    let (mut rng, control, mut tally) = (Rng::with_seed(52), Control::default(), Tally::default());
    for nth in 0..1_000 {
        let can_overrun = |it: &Runs| it.dynamics().timetable().is_some() && it.horizon().is_none();
        let mut drawn = std::iter::repeat_with(|| some_runs(&mut rng));
        let runs = drawn.find(|runs| nth % 2 == 0 || can_overrun(runs)).unwrap();
        let row: Vec<_> =
            (0..=rng.usize(..4) / 3).map(|_| some_difference(&mut rng, &runs)).collect();
        let own = (runs.clone(), [row.clone()]);
        let extras = Extras::default().with_proof(true).with_witnesses(nth % 3 > 0);
        let found = ranges(&runs, &own.1, extras, &control);
        let (proof, mut questions) = (found.unwrap().proof.unwrap(), vec![own.clone()]);
        for _ in 0..3 {
            questions.extend(nearby_runs(&mut rng, &runs).map(|runs| (runs, own.1.clone())));
        }
        let (moved, other) = (nudged(&mut rng, row[0].offset()), some_difference(&mut rng, &runs));
        for changed in [vec![row[0].with_offset(moved)], vec![other], vec![row[0], other]] {
            questions.push((runs.clone(), [changed]));
        }
        for question @ (runs, rows) in &questions {
            let (oracle, negated) =
                (Oracle::new(runs, FAR_APART), rows[0].iter().map(|it| it.negated()));
            let negated: Vec<_> = negated.collect();
            tally.try_mutants(
                &mut rng,
                (&proof, question, *question == own),
                |proof| proof.check(runs, rows, &control),
                |ranges| {
                    is_greatest(&ranges[0].max, &rows[0], runs, &oracle)
                        && is_greatest(&ranges[0].min.clone().negated(), &negated, runs, &oracle)
                },
            );
        }
    }
    tally.assert_refused(OF_WALKS);
    tally.assert_refused(
        "BoundProof.bounds BoundProof.lateness BoundProof.starts Finite.value Finite.attained \
         KeptRun.start KeptRun.step KeptRun.raised Exceeded.level Exceeded.initial Exceeded.target \
         Exceeded.step Overruns.target Behind.from Behind.tokens Walked.value Walked.attained \
         SatStep.initial SatStep.target SatStep.step",
    );
    tally.assert_reasons(&["keeps up with the period", "step cited does not count", "is no drift"]);
}

#[test]
fn no_forgery_proves_a_wrong_status() {
    let (mut rng, control, mut tally) = (Rng::with_seed(53), Control::default(), Tally::default());
    for _ in 0..900 {
        let runs = some_runs(&mut rng);
        let bad = [1, 1 + rng.usize(..4) / 3].map(|longest| some_target(&mut rng, &runs, longest));
        let own_runs = |rng: &mut Rng, it: Requirement| match rng.u8(..3) {
            0 => it.with_first_step(runs.first_step() + 1).with_horizon(8),
            1 => it.with_initial(nearby_set(rng, runs.initial())),
            _ => it,
        };
        let [first, plain] = bad.clone().map(Requirement::never);
        let second = own_runs(&mut rng, plain.clone());
        let own = (runs.clone(), [first.clone(), second.clone()]);
        let budget = Control::default().with_max_steps(100);
        let found = verify(&runs, &own.1, Extras::default().with_proof(true), &budget);
        let (proof, mut questions) = (found.unwrap().proof.unwrap(), vec![own.clone()]);
        questions.extend(nearby_runs(&mut rng, &runs).map(|runs| (runs, own.1.clone())));
        let others = [
            [Requirement::never(nearby_set(&mut rng, &bad[0])), second.clone()],
            [own_runs(&mut rng, first.clone()), plain],
            [second, first],
        ];
        questions.extend(others.map(|all| (runs.clone(), all)));
        for question @ (runs, all) in &questions {
            let holds_of = |(status, requirement): (&Status, &Requirement)| {
                let problem = requirement.problem(runs).unwrap();
                is_true(status, &problem, &Oracle::new(problem.runs(), FAR_APART))
            };
            tally.try_mutants(
                &mut rng,
                (&proof, question, *question == own),
                |proof| proof.check(runs, all, &control),
                |statuses| statuses.iter().zip(all).all(holds_of),
            );
        }
    }
    tally.assert_refused(OF_WALKS);
    tally.assert_refused(
        "VerifyProof.requirements VerifyProof.lateness VerifyProof.starts KeptRun.start \
         KeptRun.step KeptRun.raised Proof.claim",
    );
}
