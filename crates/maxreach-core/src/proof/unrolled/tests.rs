//! Mostly wrong proofs: each must be rejected, or else prove something true.

use fastrand::Rng;

use super::{Cause, Moment, TimeAtom, Unrolled, check};
use crate::{
    Constraint, Control, Dynamics, Problem, ProofError, Rational, Set, Term, Verdict, Wait,
    builtin::prove,
    engines::{
        powers::tests::first_step,
        unrolled::{
            self,
            tests::random::{self, intervals},
        },
    },
    proof::Certificate,
};

fn evidence(problem: &Problem) -> Option<Unrolled> {
    let finding = unrolled::solve(problem, &Control::default().with_max_steps(60), true).unwrap();
    match finding.certificate? {
        Certificate::Unrolled(evidence) => Some(evidence),
        _ => None,
    }
}

fn rejection(problem: &Problem, evidence: &Unrolled) -> Option<String> {
    match check(problem, evidence, None, &Control::default()) {
        Ok(_) => None,
        Err(ProofError::Rejected(why)) => Some(why),
        Err(other) => panic!("{other}"),
    }
}

/// From 0, the first event is at 10 to 11, 11 to 13, 21 to 24, and so on.
fn ring(longest: i64, earliest: i32, latest: i32) -> Problem {
    let (lower, upper) = intervals(2, &[(0, 1, 10, longest), (1, 0, 1, 2)]);
    let between = |event: usize, earliest, latest| {
        let late = Constraint::at_least(event, Term::Zero, earliest);
        [late, Constraint::at_most(event, Term::Zero, latest)]
    };
    let initial = Set::all_of([between(0, 0, 0), between(1, 0, 0)].concat());
    let target = Set::any_of([between(0, earliest, latest), between(1, 3, 10)]);
    Problem::with_dynamics(Dynamics::uncertain(lower, upper).unwrap(), initial, target).unwrap()
}

#[test]
fn names_what_is_wrong() {
    let problem = ring(11, 14, 20);
    let right = evidence(&problem).unwrap();
    assert_eq!(rejection(&problem, &right), None);
    type Fault = (fn(&mut Unrolled), &'static str);
    let faults: [Fault; 13] = [
        (|it| it.steps.retain(|part| part.step != 2), "nothing rules out step 2"),
        (|it| it.steps.retain(|part| part.target != 1), "and 2 of the target"),
        (|it| it.closed.clear(), "nothing rules out step"),
        (|it| it.steps[0].depth += 5, "looks back past the start"),
        (|it| it.steps[0].atoms.clear(), "no atoms"),
        (|it| it.steps[0].atoms.truncate(1), "has no atom"),
        (|it| it.steps[0].atoms[0].potential = 1000.into(), "negative slack"),
        (|it| it.steps[0].atoms[0].potential = "1/7".parse().unwrap(), "finer"),
        (|it| it.closed[0].period += 1, "a step of its period is missing"),
        (|it| it.closed[0].from = 0, "not shown to enter it"),
        (|it| it.closed[0].limits.clear(), "a bound that the zone does not have"),
        (|it| it.closed[0].limits[0].left = Some(usize::MAX), "cannot hold"),
        (
            |it| {
                let far = super::InductiveInvariant { from: 99_999_999, ..it.closed[0].clone() };
                it.closed.insert(0, far);
            },
            "later than the steps need",
        ),
    ];
    for (spoil, expected) in faults {
        let mut wrong = right.clone();
        spoil(&mut wrong);
        let why = rejection(&problem, &wrong).unwrap_or_default();
        assert!(why.contains(expected), "expected `{expected}`, got `{why}`");
    }
    for other in [ring(12, 14, 20), ring(11, 13, 20), ring(11, 14, 21)] {
        assert!(matches!(other.solve().unwrap(), Verdict::Reachable(_)));
        assert!(rejection(&other, &right).is_some());
    }
}

#[test]
fn a_zone_that_runs_leave_is_not_closed() {
    let problem = ring(11, 14, 20);
    let mut wrong = evidence(&problem).unwrap();
    let limit = super::ZoneLimit { left: Some(0), right: None, most: 1000.into(), strict: false };
    wrong.closed[0].limits.push(limit);
    assert!(rejection(&problem, &wrong).unwrap().contains("not shown to stay in it"));
}

#[test]
fn no_zone_is_closed_while_a_time_is_yet_to_be_lost() {
    let ring = ring(11, 14, 20);
    let (right, mut arcs) = (evidence(&ring).unwrap(), random::arcs_of(ring.dynamics()));
    arcs.push((3, Wait { from: 2, tokens: 50, lower: 0.into(), upper: 0.into() }));
    let why = rejection(&random::on_arcs(&ring, 4, &arcs), &right).unwrap();
    assert!(why.contains("before the last time is lost"), "{why}");
}

fn nudged(rng: &mut Rng, value: Rational) -> Rational {
    value.checked_add(rng.i32(-2..=2).into()).unwrap()
}

/// The problem with looser sets or wider delays, for which the old proof is often wrong.
fn loosened(rng: &mut Rng, problem: &Problem) -> Problem {
    let mut loosen = |set: &Set| {
        let mut looser = |c: &Constraint| match rng.u8(..4) {
            0 => Constraint::at_least(c.left(), c.right(), nudged(rng, c.bound()).min(c.bound())),
            _ => *c,
        };
        Set::any_of(set.alternatives().map(|all| all.iter().map(&mut looser).collect::<Vec<_>>()))
    };
    let (initial, target) = (loosen(problem.initial()), loosen(problem.target()));
    let looser = Problem::with_dynamics(problem.dynamics().clone(), initial, target).unwrap();
    let mut arcs = random::arcs_of(problem.dynamics());
    for (_, arc) in &mut arcs {
        if rng.u8(..4) == 0 {
            arc.lower = nudged(rng, arc.lower).min(arc.lower);
            arc.upper = nudged(rng, arc.upper).max(arc.upper);
        }
    }
    // A source that gets an arc keeps its time, so evidence that ignores it is wrong.
    if let Some(from) = problem.dynamics().sources().next().filter(|_| rng.bool()) {
        arcs.push((from, Wait { from, tokens: 1, lower: 5.into(), upper: 9.into() }));
    }
    let looser = random::on_arcs(&looser, problem.dynamics().nodes(), &arcs);
    looser.with_steps(rng.u64(1..=problem.first_step()), None).unwrap()
}

fn mutate_atoms(rng: &mut Rng, atoms: &mut Vec<TimeAtom>) {
    let Some(at) = rng.choice(0..atoms.len()) else { return };
    let moment = match rng.u8(..8) {
        0 => Moment::At { back: u64::MAX, event: usize::MAX },
        _ => atoms[rng.usize(..atoms.len())].time,
    };
    let nth = rng.usize(..4);
    match rng.u8(..8) {
        0 => _ = atoms.remove(at),
        1 => atoms[at].time = moment,
        2 => atoms[at].by = [Cause::Attains, Cause::Feeds(moment), Cause::Zone(moment)][nth % 3],
        3 => atoms[at].by = [Cause::Initial(nth), Cause::Target(nth)][rng.usize(..2)],
        4 => atoms[at].potential = Rational::new(i128::MAX, 1).unwrap(),
        _ => atoms[at].potential = atoms[at].potential.checked_add(rng.i32(-2..=2).into()).unwrap(),
    }
}

fn mutate(rng: &mut Rng, evidence: &mut Unrolled) {
    let number = [0, 1, 2, 3, u64::MAX][rng.usize(..5)];
    match rng.u8(..3) {
        0 => match (rng.choice(&mut evidence.steps), rng.u8(..4)) {
            (Some(step), 0) => step.depth = number,
            (Some(step), 1) => step.step = number,
            (Some(step), _) => mutate_atoms(rng, &mut step.atoms),
            (None, _) => {}
        },
        1 => match (rng.choice(&mut evidence.backward), rng.bool()) {
            (Some(backward), true) => backward.depth = number,
            (Some(backward), false) => mutate_atoms(rng, &mut backward.atoms),
            (None, _) => {}
        },
        _ => match (rng.choice(&mut evidence.closed), rng.u8(..5)) {
            (Some(closed), 0) => closed.from = number,
            (Some(closed), 1) => closed.targets[0].depth = number,
            (Some(closed), 2) => mutate_atoms(rng, &mut closed.targets[0].residues[0]),
            (Some(closed), _) => {
                closed.limits.iter_mut().for_each(|it| it.most = nudged(rng, it.most))
            }
            (None, _) => evidence.differences ^= true,
        },
    }
}

#[test]
fn no_evidence_rules_out_a_step_that_a_run_reaches() {
    let (mut rng, control) = (Rng::with_seed(40), Control::default().with_max_steps(60));
    let (mut wrong, mut still_right) = (0, 0);
    for nth in 0..4000 {
        let problem = match nth % 2 {
            0 => random::problem(&mut rng, 4, false),
            _ => random::graph_problem(&mut rng, 9, false),
        };
        let problem = problem.with_steps(rng.u64(1..5), None).unwrap();
        let Some(right) = evidence(&problem).filter(|it| rejection(&problem, it).is_none()) else {
            continue;
        };
        for _ in 0..8 {
            let looser = loosened(&mut rng, &problem);
            let verdict = prove(&looser, &control).unwrap().into_verdict();
            if !matches!(verdict, Verdict::Reachable(_)) {
                still_right += u32::from(rejection(&looser, &right).is_none());
                continue;
            }
            for mutations in [0, 1, 1, 1, 1, 1] {
                let mut evidence = right.clone();
                (0..mutations).for_each(|_| mutate(&mut rng, &mut evidence));
                let through = first_step(&verdict);
                assert!(check(&looser, &evidence, through, &control).is_err(), "{looser:?}");
                wrong += 1;
            }
        }
    }
    assert!(wrong > 3000 && still_right > 300, "{wrong} wrong, {still_right} still right");
}
