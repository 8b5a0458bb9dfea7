//! Puts one question of reachability to the engines that take it.

use maxreach_core::{
    Control, Obstacle, Problem, Verdict,
    builtin::{self, Method, Outcome},
    explicit,
    verify::Status,
};
use maxreach_logic::Solver;

use super::{
    Fault, Tally,
    claim::{Claim, outcome, require_agreement},
    orders::by_each_order,
    stored::checked,
};
use crate::random::Case;

/// The single steps of an engine that jumps, of the unrolled form, and of those that only step.
/// They keep a question cheap, and unlike a deadline they give the same answer on any machine.
pub(super) const STEPS_WITH_JUMPS: u64 = 3_000;
const UNROLLED_STEPS: u64 = 24;
const STEPPED_STEPS: u64 = 6;
/// The explicit method is exponential in these.
const MOST_EXPLICIT_STATES: usize = 6;

/// The heading of the questions that confirm an answer of `bound` or `verify`.
pub(super) const FOLLOW_UP: &str = "follow-up";
/// From an engine that does not take a part of a question.
pub(super) const NO_ANSWER: Verdict =
    Verdict::Unknown { obstacle: Obstacle::Cancelled, checked_through: 0 };

/// A member of the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    Builtin,
    /// The engines take other paths when they keep no evidence.
    BuiltinWithoutProof,
    Alone(Method),
    Explicit,
    Smt,
    /// Each order of the modes in turn, and each set of incidents.
    Orders,
}

impl Engine {
    pub(super) const ALL: &[Self] = &[
        Self::Builtin,
        Self::BuiltinWithoutProof,
        Self::Alone(Method::Powers),
        Self::Alone(Method::Separation),
        Self::Alone(Method::Unrolled),
        Self::Explicit,
        Self::Smt,
        Self::Orders,
    ];
    /// Those that share no code with the separation engine, on which `bound` and `verify` rest.
    pub(super) const INDEPENDENT: &[Self] = &[
        Self::Alone(Method::Powers),
        Self::Alone(Method::Unrolled),
        Self::Explicit,
        Self::Smt,
        Self::Orders,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Builtin => "builtin",
            Self::BuiltinWithoutProof => "builtin, no proof",
            Self::Alone(Method::Powers) => "powers",
            Self::Alone(Method::Separation) => "separation",
            Self::Alone(Method::Unrolled) => "unrolled",
            Self::Explicit => "explicit",
            Self::Smt => "smt",
            Self::Orders => "brute force",
        }
    }
}

/// The engines, at work on one case.
pub(super) struct Panel<'a> {
    pub(super) case: &'a Case,
    pub(super) solver: &'a mut dyn Solver,
    pub(super) tally: &'a mut Tally,
}

impl Panel<'_> {
    pub(super) fn count(&mut self, heading: &'static str, by: Engine, what: &'static str) {
        self.tally.count(self.case, [heading, by.name(), what]);
    }

    /// The `usual` heading, or with modes or a limit the kind of target, on which it depends what is
    /// decided.
    pub(super) fn heading(&self, usual: &'static str, problem: &Problem) -> &'static str {
        match problem.horizon() {
            _ if !self.case.has_modes() && !self.case.has_limit() => usual,
            _ if is_single(problem) => "single difference",
            Some(_) => "conjunction with a horizon",
            None => "conjunction without one",
        }
    }

    /// Holds the engines to each other and to the `claims` made so far, and counts their answers
    /// under `heading`.
    pub(super) fn compare(
        &mut self,
        heading: &'static str,
        problem: &Problem,
        engines: &[Engine],
        mut claims: Vec<Claim>,
    ) -> Result<(), Fault> {
        let mut outcomes = Vec::new();
        for &engine in engines {
            let Some((verdict, outcome_with_proof)) = self.ask(engine, problem)? else { continue };
            let status = Status::from(&verdict);
            require_within_steps(engine.name(), &status, problem)?;
            self.count(heading, engine, outcome(&status));
            claims.push(Claim::of(engine.name(), &status));
            outcomes.extend(outcome_with_proof.map(|it| (engine.name(), it)));
        }
        // "Never" speaks of the steps past the horizon too.
        if problem.horizon().is_some() && claims.iter().any(Claim::is_never) {
            let endless = problem.clone().with_steps(problem.first_step(), None);
            let answer =
                self.ask(Engine::BuiltinWithoutProof, &endless.map_err(Fault::refused)?)?;
            let claim = |(it, _)| Claim::of("builtin, with no horizon,", &Status::from(&it));
            claims.extend(answer.map(claim));
        }
        require_agreement(&claims)?;
        outcomes.iter().try_for_each(|(name, outcome)| self.check_proof(name, outcome, problem))
    }

    /// What the same question with no limit says of this one. It counts whether the two differ.
    pub(super) fn without_limit(&mut self, problem: &Problem) -> Result<Option<Claim>, Fault> {
        if !self.case.has_limit() {
            return Ok(None);
        }
        let free = self.case.without_limit().problem().map_err(Fault::refused)?;
        let mut status = |problem| {
            let answer = self.ask(Engine::BuiltinWithoutProof, problem)?;
            Ok::<_, Fault>(Status::from(&answer.map_or(NO_ANSWER, |it| it.0)))
        };
        let (limited, free) = (status(problem)?, status(&free)?);
        let effect = match (&limited, &free) {
            (Status::Unknown { .. }, _) | (_, Status::Unknown { .. }) => "unknown",
            (Status::Fails(_), _) if limited != free => "puts the target off",
            (Status::Holds(_) | Status::HoldsWithin(_), Status::Fails(_)) => "rules the target out",
            _ => "changes nothing",
        };
        self.count("the limit", Engine::Builtin, effect);
        Ok(Some(Claim::of("builtin, with no limit,", &free).or_later()))
    }

    /// The verdict, and the whole outcome if it should hold a proof. `None` if the engine does not
    /// take the question.
    pub(super) fn ask(
        &mut self,
        engine: Engine,
        problem: &Problem,
    ) -> Result<Option<(Verdict, Option<Outcome>)>, Fault> {
        let is_fixed = problem.dynamics().is_fixed();
        let control = Control::default().with_max_steps(match engine {
            Engine::Explicit | Engine::Smt => STEPPED_STEPS,
            Engine::Alone(Method::Unrolled) => UNROLLED_STEPS,
            _ if is_fixed || is_single(problem) || self.case.has_modes() => self.steps_with_jumps(),
            _ => UNROLLED_STEPS,
        });
        let proved = |outcome: Outcome| (outcome.verdict().clone(), Some(outcome));
        let answer = match engine {
            Engine::Builtin => Some(builtin::prove(problem, &control).map(proved)),
            Engine::BuiltinWithoutProof => {
                Some(builtin::solve(problem, &control).map(|it| (it.into_verdict(), None)))
            }
            Engine::Alone(Method::Unrolled) if problem.first_step() > UNROLLED_STEPS => None,
            Engine::Alone(method) if problem.pattern().is_some() => {
                let mut takes_all = true;
                let verdict = problem.solve_by_stages(&control, |stage| {
                    let outcome = builtin::prove_by(method, stage, &control);
                    takes_all &= outcome.is_some();
                    outcome.map_or(Ok(NO_ANSWER), |it| it.map(Outcome::into_verdict))
                });
                takes_all.then(|| verdict.map(|it| (it, None)))
            }
            Engine::Alone(method) => {
                builtin::prove_by(method, problem, &control).map(|outcome| outcome.map(proved))
            }
            Engine::Explicit => (is_fixed && problem.events() <= MOST_EXPLICIT_STATES)
                .then(|| Ok((explicit::solve(problem, self.case.algorithm, &control)?, None))),
            Engine::Orders => {
                let has_choices = self.case.has_modes() || self.case.has_limit();
                has_choices.then(|| Ok((by_each_order(self.case, problem)?, None)))
            }
            Engine::Smt => return Ok(Some((self.ask_solver(problem, &control)?, None))),
        };
        answer.transpose().map_err(Fault::error_of(engine.name()))
    }

    /// Under modes, a step is a node or a branch of the search.
    fn steps_with_jumps(&self) -> u64 {
        if self.case.has_modes() { STEPS_WITH_JUMPS / 10 } else { STEPS_WITH_JUMPS }
    }

    pub(super) fn ask_solver(
        &mut self,
        problem: &Problem,
        control: &Control,
    ) -> Result<Verdict, Fault> {
        let Case { algorithm, encoding, .. } = *self.case;
        maxreach_symbolic::solve(problem, algorithm, encoding, self.solver, control)
            .map_err(Fault::error_of(Engine::Smt.name()))
    }

    fn check_proof(&mut self, by: &str, outcome: &Outcome, problem: &Problem) -> Result<(), Fault> {
        let status = Status::from(outcome.verdict());
        if matches!(status, Status::Unknown { .. }) {
            return Ok(());
        }
        let check = |proof: maxreach_core::Proof| proof.check(problem, &Control::default());
        let proved = Status::from(&checked(by, outcome.proof(), self.tally, check)?);
        match (&status, &proved) {
            (Status::Holds(_), Status::Holds(_)) => Ok(()),
            _ if status == proved => Ok(()),
            _ => Err(Fault::Proof(format!("{by} says {status:?}, and its proof {proved:?}"))),
        }
    }
}

/// Whether no alternative of the target has more than one constraint.
fn is_single(problem: &Problem) -> bool {
    problem.pattern().is_none() && problem.target().alternatives().all(|all| all.len() <= 1)
}

/// A fault if an answer names a step that does not count, or stops short of the horizon.
pub(super) fn require_within_steps(
    by: &str,
    status: &Status,
    problem: &Problem,
) -> Result<(), Fault> {
    let fits = match *status {
        Status::Fails(step) => {
            (problem.first_step()..=problem.horizon().unwrap_or(u64::MAX)).contains(&step)
        }
        Status::HoldsWithin(last) => problem.horizon() == Some(last),
        _ => true,
    };
    let fault = || Fault::Disagreement(format!("{by} says {status:?}, but other steps count"));
    fits.then_some(()).ok_or_else(fault)
}
