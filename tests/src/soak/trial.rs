//! Tries one case: reads its file, asks its command, and has the answer confirmed.

use std::panic::{AssertUnwindSafe, catch_unwind};

use maxreach_core::{
    Constraint, Control, Difference, Extras, Rational, Runs, Set,
    bound::{self, BoundProof, Extreme, Range},
    verify::{Status, VerifyProof, verify},
};
use maxreach_format::{Model, When};
use maxreach_logic::Solver;

use super::{
    Fault, Tally,
    claim::{Claim, outcome, unknown},
    panel::{Engine, FOLLOW_UP, Panel, STEPS_WITH_JUMPS, require_within_steps},
    settling::settles_alike,
    stored::checked,
};
use crate::random::{
    Case,
    case::{Ask, Quantity},
};

/// Up to this horizon the SMT solver finds a bound by itself, which takes dozens of questions.
const NEAR_HORIZON: u64 = 2;
/// The level, in units, that a quantity with no bound is seen to pass.
const HIGH_LEVEL: i64 = 150;

/// Puts the case to every engine that takes it and to `solver`, and counts the answers.
pub fn try_case(case: &Case, solver: &mut dyn Solver, tally: &mut Tally) -> Result<(), Fault> {
    let mut panel = Panel { case, solver, tally };
    catch_unwind(AssertUnwindSafe(|| panel.try_case())).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Fault::Panic(text.unwrap_or("with no message").into()))
    })
}

impl Panel<'_> {
    fn try_case(&mut self) -> Result<(), Fault> {
        let model = self.case.model().map_err(Fault::refused)?;
        match self.case.ask {
            Ask::Reach(_) => {
                let problem = model.problem(self.case.from).map_err(Fault::refused)?;
                let heading = if problem.pattern().is_some() { "pattern" } else { "reach" };
                let claims = Vec::from_iter(self.without_limit(&problem)?);
                self.compare(self.heading(heading, &problem), &problem, Engine::ALL, claims)
            }
            Ask::Bound(quantity) => self.try_bound(&model, quantity),
            Ask::Verify { .. } => self.try_verify(&model),
        }
    }

    fn counting(&self, runs: maxreach_core::Result<Runs>) -> Result<Runs, Fault> {
        runs.and_then(|it| it.with_steps(self.case.from, self.case.horizon)).map_err(Fault::refused)
    }

    fn try_bound(&mut self, model: &Model, quantity: Quantity) -> Result<(), Fault> {
        let asked = model.expressions(&[&quantity.text()]).map_err(Fault::refused)?;
        let runs = self.counting(Runs::new(asked.dynamics().clone(), asked.initial()))?;
        let row = asked.rows().iter().flat_map(|row| &row.differences);
        let row = row.map(|it| Difference::new(it.left, it.right).with_offset(it.offset));
        let (rows, control) = ([row.collect::<Vec<_>>()], limited());
        let found = bound::ranges(&runs, &rows, all_extras(), &control);
        let found = found.map_err(Fault::error_of("bound"))?;
        let (row, range) = (&rows[0], &found.ranges[0]);
        self.count_range(Engine::Builtin, range);

        if runs.horizon().is_some_and(|last| last <= NEAR_HORIZON) && self.case.unit <= 1.into() {
            let other = bound::range_with(&runs, row, |it| self.ask_solver(it, &control))?;
            self.count_range(Engine::Smt, &other);
            if conflict(range, &other) {
                let (ours, theirs) = (outline(range), outline(&other));
                return Err(Fault::Disagreement(format!("bound says {ours:?}; smt {theirs:?}")));
            }
        } else {
            let negated: Vec<_> = row.iter().map(|it| it.negated()).collect();
            self.confirm_greatest(&runs, row, End::of(&range.max))?;
            self.confirm_greatest(&runs, &negated, End::of(&range.min).negated())?;
        }

        let check = |proof: BoundProof| proof.check(&runs, &rows, &Control::default());
        let proved = outline(&checked("bound", found.proof.as_ref(), self.tally, check)?[0]);
        let fault =
            || Fault::Proof(format!("bound says {:?}, its proof {proved:?}", outline(range)));
        (outline(range) == proved).then_some(()).ok_or_else(fault)
    }

    fn count_range(&mut self, engine: Engine, range: &Range) {
        let word = match [&range.min, &range.max] {
            [Extreme::Unknown { obstacle, .. }, _] | [_, Extreme::Unknown { obstacle, .. }] => {
                unknown(obstacle)
            }
            [Extreme::Unbounded(_), _] | [_, Extreme::Unbounded(_)] => "unbounded",
            [Extreme::NoValue, _] => "no value",
            _ => "finite",
        };
        self.count("bound", engine, word);
    }

    /// Asks the other engines about the levels on either side of a greatest value.
    fn confirm_greatest(&mut self, runs: &Runs, row: &[Difference], end: End) -> Result<(), Fault> {
        const BY: &str = "the bound";
        let above = |level: Rational, strict| {
            let compare = if strict { Constraint::more_than } else { Constraint::at_least };
            let each = |it: &Difference| {
                Ok([compare(it.left(), it.right(), level.checked_sub(it.offset())?)])
            };
            runs.reaching(Set::any_of(row.iter().map(each).collect::<Result<Vec<_>, _>>()?))
        };
        let no_step = |problem| (Claim::no_step(BY, &problem), problem);
        let some_step = |problem| (Claim::some_step(BY, &problem), problem);
        let questions = match end {
            End::Attained(value, step) => {
                let at_step = |problem| (Claim::of(BY, &Status::Fails(step)), problem);
                vec![above(value, true).map(no_step), above(value, false).map(at_step)]
            }
            End::Approached(value) => {
                let below = value.checked_sub(self.case.unit).and_then(|level| above(level, true));
                vec![above(value, false).map(no_step), below.map(some_step)]
            }
            End::Unbounded => vec![above(self.case.value(HIGH_LEVEL), true).map(some_step)],
            End::NoValue => vec![runs.reaching(Set::everything()).map(no_step)],
            End::Unknown => Vec::new(),
        };
        for question in questions {
            let (claim, problem) = match question {
                // A value may be larger than any number that a question can hold.
                Err(maxreach_core::Error::OutOfRange) => continue,
                other => other.map_err(Fault::refused)?,
            };
            self.compare(FOLLOW_UP, &problem, Engine::INDEPENDENT, vec![claim])?;
        }
        Ok(())
    }

    fn try_verify(&mut self, model: &Model) -> Result<(), Fault> {
        let asked = model.requirements(&[], &[]).map_err(Fault::refused)?;
        let runs = self.counting(Runs::new(asked.dynamics().clone(), asked.initial()))?;
        let requirements: Vec<_> = asked.iter().map(|it| it.in_core()).collect();
        let found = verify(&runs, &requirements, all_extras(), &limited());
        let found = found.map_err(Fault::error_of("verify"))?;
        for (nth, (requirement, ruling)) in requirements.iter().zip(&found.rulings).enumerate() {
            if asked.get(nth).is_some_and(|it| it.when() == When::EventuallyAlways) {
                self.confirm_settling(&runs, requirement, ruling)?;
                continue;
            }
            let problem = requirement.problem(&runs).map_err(Fault::refused)?;
            require_within_steps("verify", &ruling.status, &problem)?;
            self.count(
                self.heading("requirement", &problem),
                Engine::Builtin,
                outcome(&ruling.status),
            );
            let claims = vec![Claim::of("verify", &ruling.status)];
            self.compare(FOLLOW_UP, &problem, Engine::INDEPENDENT, claims)?;
            // No proof covers the margin. One for each case keeps the cost down.
            let has_margin = nth == 0 && problem.target().alternatives().len() > 0;
            if let Some(excess) = ruling.excess.as_ref().filter(|_| has_margin) {
                let row = problem.target().constraints().map(Difference::of_constraint);
                self.confirm_greatest(problem.runs(), &row.collect::<Vec<_>>(), End::of(excess))?;
            }
        }
        let check = |proof: VerifyProof| proof.check(&runs, &requirements, &Control::default());
        let proved = checked("verify", found.proof.as_ref(), self.tally, check)?;
        for (ruling, proved) in found.rulings.iter().zip(&proved) {
            let status = &ruling.status;
            let agrees = match status {
                Status::Unknown { .. } => true,
                Status::Fails(_) => status == proved,
                Status::Settles { .. } | Status::Unsettled { .. } => settles_alike(status, proved),
                _ => matches!(proved, Status::Holds(_) | Status::HoldsWithin(_)),
            };
            if !agrees {
                return Err(Fault::Proof(format!("verify says {status:?}, its proof {proved:?}")));
            }
        }
        Ok(())
    }
}

/// What all solvers must agree on about one end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Attained(Rational, u64),
    Approached(Rational),
    Unbounded,
    NoValue,
    Unknown,
}

impl End {
    fn of(extreme: &Extreme) -> Self {
        match *extreme {
            Extreme::Finite { value, step: Some(step), .. } => Self::Attained(value, step),
            Extreme::Finite { value, step: None, .. } => Self::Approached(value),
            Extreme::Unbounded(_) => Self::Unbounded,
            Extreme::NoValue => Self::NoValue,
            _ => Self::Unknown,
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Attained(value, step) => Self::Attained(-value, step),
            Self::Approached(value) => Self::Approached(-value),
            other => other,
        }
    }
}

fn outline(range: &Range) -> [End; 2] {
    [&range.min, &range.max].map(End::of)
}

fn conflict(one: &Range, other: &Range) -> bool {
    let mut ends = outline(one).into_iter().zip(outline(other));
    ends.any(|(a, b)| a != b && a != End::Unknown && b != End::Unknown)
}

fn limited() -> Control {
    Control::default().with_max_steps(STEPS_WITH_JUMPS / 10)
}

fn all_extras() -> Extras {
    Extras::default().with_witnesses(true).with_proof(true)
}
