//! What an accepted proof claims must be what the solver finds. The input is a model file, a zero
//! byte and a proof, so that mutations try a proof on other questions too. For `bound`, another
//! zero byte and the expressions follow, one on each line.

use std::time::{Duration, Instant};

use maxreach_core::{
    Argument, Control, Difference, Dynamics, Extras, Problem, Proof, Runs, Set,
    bound::{BoundProof, Extreme, ranges},
    builtin,
    verify::{Status, VerifyProof},
};
use maxreach_format::{Format, Model, ReadOptions};

const PATIENCE: Duration = Duration::from_secs(2);
const MOST_STATES: usize = 100;

pub(crate) fn reach(input: &[u8]) -> Option<()> {
    let (model, proof, control) = parts(input)?;
    let proof: Proof = serde_json::from_slice(proof).ok()?;
    let problem = model.problem(1).ok()?;
    let proved = proof.check(&problem, &control).ok()?;
    assert_status(&Status::from(&proved), &problem, &control);
    Some(())
}

pub(crate) fn verify(input: &[u8]) -> Option<()> {
    let (model, proof, control) = parts(input)?;
    let proof: VerifyProof = serde_json::from_slice(proof).ok()?;
    let stated = model.requirements(&[], &[]).ok()?;
    let runs = runs(&model, stated.dynamics(), stated.initial())?;
    let requirements: Vec<_> = stated.iter().map(|it| it.in_core()).collect();
    let proved = proof.check(&runs, &requirements, &control).ok()?;
    for (status, requirement) in proved.iter().zip(&requirements) {
        let problem = requirement.problem(&runs).unwrap();
        let from = |step| problem.clone().with_steps(step, problem.horizon()).unwrap();
        match *status {
            Status::Settles { step, through, .. } => {
                let holds =
                    through.map_or(Status::Holds(Argument::EmptyTarget), Status::HoldsWithin);
                assert_status(&holds, &from(step), &control);
                if step > problem.first_step() {
                    assert_status(&Status::Fails(step - 1), &from(step - 1), &control);
                }
            }
            Status::Unsettled { step, .. } => {
                assert_status(&Status::Fails(step), &from(step), &control)
            }
            _ => assert_status(status, &problem, &control),
        }
    }
    Some(())
}

pub(crate) fn bound(input: &[u8]) -> Option<()> {
    let (model, rest, control) = parts(input)?;
    let (proof, expressions) = std::str::from_utf8(rest).ok()?.split_once('\0')?;
    let proof: BoundProof = serde_json::from_str(proof).ok()?;
    let asked = model.expressions(&expressions.lines().collect::<Vec<_>>()).ok()?;
    let runs = runs(&model, asked.dynamics(), asked.initial())?;
    let in_core = |it: &maxreach_format::Difference| {
        Difference::new(it.left, it.right).with_offset(it.offset)
    };
    let rows: Vec<Vec<_>> =
        asked.rows().iter().map(|row| row.differences.iter().map(in_core).collect()).collect();
    let proved = proof.check(&runs, &rows, &control).ok()?;
    let Ok(solved) = ranges(&runs, &rows, Extras::default(), &control) else { return Some(()) };
    for (proved, solved) in proved.iter().zip(&solved.ranges) {
        assert_extreme(&proved.min, &solved.min);
        assert_extreme(&proved.max, &solved.max);
    }
    Some(())
}

fn parts(input: &[u8]) -> Option<(Model, &[u8], Control)> {
    let (model, rest) = input.split_at(input.iter().position(|&byte| byte == 0)?);
    let options = ReadOptions::default().with_format(Some(Format::Toml));
    let model = Model::from_bytes(model, "", &options).ok()?;
    let control = Control::default().with_deadline(Instant::now() + PATIENCE);
    (model.states() <= MOST_STATES).then(|| (model, &rest[1..], control))
}

fn runs(model: &Model, system: &Dynamics, initial: Set) -> Option<Runs> {
    let system = (system.events() <= MOST_STATES).then(|| system.clone())?;
    Runs::new(system, initial).ok()?.with_steps(1, model.horizon()).ok()
}

fn assert_status(proved: &Status, problem: &Problem, control: &Control) {
    // A status that holds for ever says so of the steps past a horizon too.
    let horizon = problem.horizon().filter(|_| !matches!(proved, Status::Holds(_)));
    let problem = problem.clone().with_steps(problem.first_step(), horizon).unwrap();
    let Ok(solved) = builtin::solve(&problem, control) else { return };
    match (proved, &Status::from(solved.verdict())) {
        (Status::Unknown { .. }, _) | (_, Status::Unknown { .. }) => {}
        (Status::Holds(_) | Status::HoldsWithin(_), Status::Holds(_)) => {}
        (proved, solved) => assert_eq!(proved, solved),
    }
}

fn assert_extreme(proved: &Extreme, solved: &Extreme) {
    match (proved, solved) {
        (Extreme::Unknown { .. }, _) | (_, Extreme::Unknown { .. }) => {}
        // A difference can have more than one reason to have no bound.
        (Extreme::Unbounded(_), Extreme::Unbounded(_)) => {}
        _ => assert_eq!(proved, solved),
    }
}

/// libFuzzer needs many tries to change a number and leave the JSON whole.
#[test]
fn no_seed_proves_something_false_with_one_digit_changed() {
    let (mut accepted, mut refused) = (0, 0);
    for target in crate::TARGETS.iter().filter(|target| target.name.ends_with("proof")) {
        for seed in (target.seeds)() {
            for at in (0..seed.len()).filter(|&at| seed[at].is_ascii_digit()) {
                let mut changed = seed.clone();
                changed[at] = if seed[at] == b'0' { b'1' } else { seed[at] - 1 };
                *if (target.run)(&changed) { &mut accepted } else { &mut refused } += 1;
            }
        }
    }
    assert!(accepted > 100 && refused > 500, "{accepted} accepted, {refused} refused");
}
