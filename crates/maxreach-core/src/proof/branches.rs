//! The certificates of conjunctions and patterns under modes, and their checker.
//!
//! Invariant: an order is ruled out only by a screen of each alternative, or by a refutation of its
//! last modes from any state, or of all its modes from the initial set.

use std::collections::HashMap;

use super::{
    Certificate, Checked, reject, require,
    separation::{Behind, Lateness, WalkChecker, Walks},
};
use crate::{
    Argument, Constraint, Control, ModeTest, Problem, Result, Set, Term,
    problem::{Lap, Steps},
    set::implied,
    stored::stored,
};

stored! {
    /// For one stage of a pattern. A set has one stage.
    pub(crate) enum Stage {
        /// Under an order with no choice: for each position of its lap that is in question.
        Laps(Vec<Option<Certificate>>),
        Tree { lateness: Vec<Lateness>, screens: Vec<ModeScreen>, branches: Vec<Branch> },
    }

    /// One of the [`subjects`] of an alternative keeps it false before a step, or at all in question.
    pub(crate) struct ModeScreen {
        pub(crate) subject: usize,
        pub(crate) open_from: Option<u64>,
        pub(crate) walks: Walks,
    }

    /// What rules out the runs that end in some modes.
    pub(crate) struct Branch {
        pub(crate) modes: Vec<usize>,
        pub(crate) from_anywhere: Option<Certificate>,
        pub(crate) from_start: Option<Certificate>,
    }
}

/// An alternative's tests of modes, and the single differences that must hold with them. Stored
/// proofs cite these by position.
pub(crate) fn subjects(alternative: &[Constraint]) -> (Vec<ModeTest>, Vec<Constraint>) {
    let mut all: Vec<_> =
        alternative.iter().copied().filter(|it| it.mode_test().is_none()).collect();
    all.extend(implied(&all));
    all.extend(all.is_empty().then(|| Constraint::at_least(Term::Zero, Term::Zero, 0)));
    (alternative.iter().filter_map(Constraint::mode_test).collect(), all)
}

/// The last modes of a run, and the states of the order that they can follow.
pub(crate) struct Ending {
    pub(crate) modes: Vec<usize>,
    pub(crate) states: Vec<usize>,
}

/// The questions that each ending stands for.
pub(crate) struct Tree<'a> {
    problem: &'a Problem,
    /// The alternatives that the screens leave open, each with its first step.
    open: Vec<(u64, &'a [Constraint])>,
    /// Empty unless it covers all runs.
    lateness: &'a [Lateness],
}

impl<'a> Tree<'a> {
    /// `initials` has the alternatives of the initial set that hold a state.
    pub(crate) fn new(
        problem: &'a Problem,
        screens: &[ModeScreen],
        (initials, lateness): (&[usize], &'a [Lateness]),
    ) -> Self {
        let first = problem.first_step();
        let both = screens.iter().zip(problem.target().alternatives());
        let open = both.filter_map(|(it, all)| Some((it.open_from?.max(first), all))).collect();
        let covers = initials.iter().all(|&own| lateness.iter().any(|it| it.initial == own));
        Self { problem, open, lateness: if covers { lateness } else { &[] } }
    }

    pub(crate) fn first_open(&self) -> Option<u64> {
        self.open.iter().map(|it| it.0).min()
    }

    pub(crate) fn root(&self) -> Ending {
        let states = self.problem.dynamics().order().map_or(0, |it| it.states());
        Ending { modes: Vec::new(), states: (0..states).collect() }
    }

    /// The endings with one more mode.
    pub(crate) fn longer(&self, Ending { modes, states }: &Ending) -> Vec<Ending> {
        let dynamics = self.problem.dynamics();
        let with = |mode| {
            let states =
                Some(dynamics.order()?.before(states, mode)).filter(|it| !it.is_empty())?;
            Some(Ending { modes: [&[mode], &modes[..]].concat(), states })
        };
        (0..dynamics.modes().len()).filter_map(with).collect()
    }

    /// `None` if the modes alone rule out every alternative.
    pub(crate) fn lap(&self, ending: &Ending) -> Result<Option<Lap>> {
        let passes =
            |it: ModeTest| ending.modes.iter().nth_back(it.back).is_none_or(|&mode| it.holds(mode));
        let can_hold = self
            .open
            .iter()
            .any(|(_, all)| all.iter().filter_map(Constraint::mode_test).all(passes));
        can_hold.then(|| Lap::of_steps(self.problem.dynamics(), &ending.modes)).transpose()
    }

    /// Whether the modes lead into the target from the initial set, if they can be all of a run's.
    pub(crate) fn question_from_start(
        &self,
        ending: &Ending,
        lap: &Lap,
    ) -> Result<Option<Problem>> {
        let step = ending.modes.len() as u64;
        let is_asked = ending.states.contains(&0) && self.first_open().is_some_and(|it| it <= step);
        is_asked
            .then(|| self.question(lap, self.problem.initial(), (step.min(1), step)))
            .transpose()
    }

    /// Whether they do from any state that a run can be in, if there are any modes.
    pub(crate) fn question_from_anywhere(
        &self,
        ending: &Ending,
        lap: &Lap,
    ) -> Result<Option<Problem>> {
        let question = || self.question(lap, &self.anywhere(&ending.states)?, (1, u64::MAX));
        (!ending.modes.is_empty()).then(question).transpose()
    }

    fn question(&self, lap: &Lap, initial: &Set, (laps, step): (u64, u64)) -> Result<Problem> {
        let open = self.open.iter().filter(|it| it.0 <= step).map(|it| it.1.iter().copied());
        let target = lap.set(&Set::any_of(open), lap.modes().len() - 1);
        lap.runs(initial)?.with_steps(laps, Some(laps))?.reaching(target)
    }

    /// A set that holds every run in these states of the order.
    fn anywhere(&self, states: &[usize]) -> Result<Set> {
        let dynamics = self.problem.dynamics();
        dynamics.no_later_than(|time| {
            let pairs = states.iter().map(|state| state * dynamics.states() + time);
            let mut claims =
                self.lateness.iter().flat_map(|it| pairs.clone().map(|at| it.nodes.get(at)));
            claims.try_fold(None, |worst, claim| match claim? {
                Behind::AtMost(most) => Some(worst.max(Some(*most))),
                Behind::Lost => Some(worst),
                Behind::Open | Behind::Overruns { .. } => None,
            })?
        })
    }
}

/// Verifies that no step that counts, up to `through` or without end, matches the goal.
pub(super) fn check(
    problem: &Problem,
    stages: &[Stage],
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let mut from = problem.first_step();
    for evidence in stages {
        let end = problem.pattern().and_then(|it| it.stage_end(from));
        let last = end.into_iter().chain(through).min();
        let stage = match problem.pattern().map(|it| it.expansion(from, |_| true)) {
            Some(expansion) => {
                require(
                    expansion.is_whole,
                    "the pattern can hold in more ways than a proof can cover",
                )?;
                problem.stage(&expansion, from, None)?
            }
            None => problem.clone(),
        };
        let argument = evidence.refutes(&stage, last, control)?;
        match last {
            None => return Ok(argument.map(|it| it.after(problem.checked_before(from)))),
            Some(_) if last == through => return Ok(None),
            Some(last) => from = last + 1,
        }
    }
    match WalkChecker::new(problem.runs(), problem.denominator(), &[], control)?.has_runs() {
        true => reject(&format!("nothing rules out step {from}")),
        false => Ok(Some(Argument::EmptyInitialSet)),
    }
}

impl Stage {
    fn refutes(
        &self,
        problem: &Problem,
        last: Option<u64>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let first = problem.first_step();
        let (lateness, screens, branches) = match self {
            Self::Tree { lateness, screens, branches } => (lateness, screens, branches),
            Self::Laps(evidence) => {
                let Some(lap) = Lap::of_only_order(problem.dynamics())? else {
                    return reject("the evidence is about an order with no choice");
                };
                let runs = lap.runs(problem.initial())?;
                return lap.refuted((first, last), |position, (first, last)| {
                    let own = runs.clone().with_steps(first, None)?;
                    let own = own.reaching(lap.set(problem.target(), position))?;
                    refutes(evidence.get(position).and_then(Option::as_ref), &own, last, control)
                });
            }
        };
        let walks = WalkChecker::new(problem.runs(), problem.denominator(), lateness, control)?;
        let (alternatives, mut argument) =
            (problem.target().alternatives(), Some(Argument::EmptyTarget));
        let is_tree = walks.has_choice() && screens.len() == alternatives.len();
        require(is_tree, "the proof is about another question")?;
        for (alternative, screen) in alternatives.zip(screens) {
            let (tests, subjects) = subjects(alternative);
            let Some(&subject) = subjects.get(screen.subject) else {
                return reject("the proof cites a constraint that the target does not have");
            };
            if screen.open_from.is_none_or(|step| step > first) {
                let last = last.into_iter().chain(screen.open_from.map(|step| step - 1)).min();
                let own = walks.refutes_with(&tests, &[subject], &screen.walks, (first, last))?;
                if screen.open_from.is_none() {
                    argument = argument.zip(own).map(|(all, own)| all.joined(own));
                }
            }
        }
        let tree = Tree::new(problem, screens, (&walks.initials().collect::<Vec<_>>(), lateness));
        match tree.first_open() {
            None => Ok(argument),
            Some(open) if last.is_some_and(|last| last < open) => Ok(None),
            Some(_) => {
                let own = tree.is_refuted_by(branches, last, control)?;
                Ok(argument.zip(own).map(|(all, own)| all.joined(own)))
            }
        }
    }
}

impl Tree<'_> {
    fn is_refuted_by(
        &self,
        branches: &[Branch],
        last: Option<u64>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let branches: HashMap<_, _> = branches.iter().map(|it| (&it.modes, it)).collect();
        let (mut endings, mut deepest) = (vec![self.root()], 0);
        while let Some(ending) = endings.pop() {
            control.proceed()?;
            let depth = ending.modes.len() as u64;
            deepest = depth.max(deepest);
            let Some(lap) = self.lap(&ending)? else { continue };
            let Some(Branch { from_anywhere, from_start, .. }) = branches.get(&ending.modes) else {
                return reject(&format!("nothing rules out some order at step {depth}"));
            };
            let is_refuted =
                |own: Problem, evidence| refutes(evidence, &own, own.horizon(), control);
            if from_anywhere.is_some()
                && let Some(own) = self.question_from_anywhere(&ending, &lap)?
            {
                is_refuted(own, from_anywhere.as_ref())?;
                continue;
            }
            if let Some(own) = self.question_from_start(&ending, &lap)? {
                is_refuted(own, from_start.as_ref())
                    .map_err(|it| it.at(|| format!("step {depth}")))?;
            }
            if last.is_none_or(|last| depth < last) {
                endings.extend(self.longer(&ending));
            }
        }
        Ok(last.is_none().then_some(Argument::Covered { step: deepest + 1 }))
    }
}

fn refutes(
    evidence: Option<&Certificate>,
    problem: &Problem,
    last: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    super::derived::order_and_lifetimes(problem.dynamics())?;
    evidence.map_or_else(
        || reject("an order is not ruled out"),
        |it| it.refutes(problem, last, None, control),
    )
}

impl Lap {
    /// Verifies some steps, by the laps of each position. It returns the argument if they settle all.
    pub(super) fn refuted(
        &self,
        steps: Steps,
        mut refutes: impl FnMut(usize, Steps) -> Checked<Option<Argument>>,
    ) -> Checked<Option<Argument>> {
        let (mut argument, period) = (Some(Argument::EmptyTarget), self.modes().len());
        for position in 0..period {
            let own = self.laps(steps, position).map(|laps| refutes(position, laps)).transpose()?;
            argument =
                argument.zip(own.flatten()).map(|(all, own)| all.joined(own.in_steps(period)));
        }
        Ok(argument)
    }
}
