//! The certificates of conjunctions under a limit on incidents, and their checker.
//!
//! Some steps are written out as one, so that a node stands for an event at a step. A tree then
//! splits the runs by whether one node after another has an incident. A leaf is a system with no
//! limit, in which the nodes that are known to have none have fixed delays.
//!
//! Invariant: each run within the limit follows one branch, and is a run of its leaf's system.

use std::collections::HashMap;

use super::{
    Certificate, Checked, derived, reject, require,
    separation::{Behind, Lateness, WalkChecker},
};
use crate::{
    Argument, Control, Error, Problem, Rational, Result, Runs, Set, problem::Lap, stored::stored,
    system::Limit,
};

stored! {
    pub(crate) enum Placed {
        /// For the one step in question.
        FromStart(Vec<Fork>),
        /// No run is in the target after any `depth` steps, wherever the lateness lets those start.
        FromAnywhere { depth: u64, lateness: Vec<Lateness>, forks: Vec<Fork> },
    }

    /// A tree is listed depth first.
    pub(crate) enum Fork {
        /// The runs with an incident at this node come first, and then the others.
        At(usize),
        Leaf(Certificate),
    }
}

/// A question about some steps as one, and a branch of its tree.
pub(crate) struct Placement {
    pub(crate) lap: Lap,
    /// About the lap's copies.
    problem: Problem,
    pub(crate) limit: Limit,
    /// Each node that the branch has passed, and whether it has an incident.
    path: Vec<(usize, bool)>,
}

impl Placement {
    /// For the problem's first step.
    pub(crate) fn from_start(problem: &Problem) -> Result<Self> {
        Self::new(problem, problem.initial(), problem.first_step())
    }

    /// For all its steps. `initials` has the alternatives of the initial set that hold a state.
    pub(crate) fn from_anywhere(
        problem: &Problem,
        depth: u64,
        (initials, lateness): (&[usize], &[Lateness]),
    ) -> Result<Self> {
        if !(1..=Self::deepest(problem)).contains(&depth) {
            return Err(Error::BadWitness("its last steps reach back to the start"));
        }
        let dynamics = problem.dynamics();
        let denominator = dynamics.denominator()?;
        // A time that is lost is as low as one likes, and this is too low to hold anything up.
        let lost = Rational::new(dynamics.magnitude(denominator)?.saturating_mul(-4), denominator)?;
        let period = dynamics.timetable().map_or(Rational::ZERO, |it| it.period());
        let worst = |state| {
            let (node, back) = dynamics.origin(state)?;
            let own = |&initial| match lateness
                .iter()
                .find(|it| it.initial == initial)?
                .nodes
                .get(node)?
            {
                Behind::AtMost(most) => Some(*most),
                _ => (!dynamics.has_time(node, 1)).then_some(lost),
            };
            let most = initials.iter().map(own).collect::<Option<Vec<_>>>()?.into_iter().max()?;
            most.checked_sub(period.checked_mul((back as i64).into()).ok()?).ok()
        };
        Self::new(problem, &dynamics.no_later_than(worst)?, depth)
    }

    /// The most last steps of a run that start after step 0, with all their history.
    pub(crate) fn deepest(problem: &Problem) -> u64 {
        let dynamics = problem.dynamics();
        let history = (0..dynamics.nodes()).map(|node| dynamics.depth(node)).max().unwrap_or(0);
        problem.first_step().saturating_sub(history as u64 + 1)
    }

    fn new(problem: &Problem, initial: &Set, steps: u64) -> Result<Self> {
        let (lap, laps) = (Lap::of_alike_steps(problem.dynamics(), steps)?, steps.min(1));
        let target = lap.set(problem.target(), lap.modes().len() - 1);
        let problem = lap.runs(initial)?.with_steps(laps, Some(laps))?.reaching(target)?;
        let limit = lap.system.limit().cloned().unwrap_or_else(|| Limit::none(&lap.system));
        Ok(Self { lap, problem, limit, path: Vec::new() })
    }

    /// The arcs and states of a branch's system, and the constraints of its target.
    pub(crate) fn size(&self) -> usize {
        let system = self.problem.dynamics();
        system.arc_count() + system.states() + self.problem.target().constraints().count()
    }

    pub(crate) fn has_passed(&self, node: usize) -> bool {
        self.path.iter().any(|it| it.0 == node)
    }

    /// Goes on with the runs that have an incident at a node which it has not passed.
    pub(crate) fn fork(&mut self, node: usize) {
        self.path.push((node, true));
    }

    /// Goes from a leaf to the next branch, and tells whether there is one.
    pub(crate) fn next_branch(&mut self) -> bool {
        while self.path.pop_if(|it| !it.1).is_some() {}
        self.path.last_mut().map(|it| it.1 = false).is_some()
    }

    /// The question with no limit that holds all runs of the branch.
    pub(crate) fn question(&self) -> Result<Problem> {
        let (mut used, known) = (HashMap::new(), HashMap::<_, _>::from_iter(self.path.clone()));
        for &(node, _) in self.path.iter().filter(|it| it.1) {
            *used.entry(self.limit.tally(node, 1)).or_insert(0) += 1;
        }
        let has_room =
            |node| *used.get(&self.limit.tally(node, 1)).unwrap_or(&0) < self.limit.most();
        let is_exposed = |node| known.get(&node).copied().unwrap_or_else(|| has_room(node));
        let system = self.problem.dynamics().with_incidents_at(&self.limit, is_exposed)?;
        let runs = Runs::new(system, self.problem.initial().clone())?;
        let runs = runs.with_steps(self.problem.first_step(), self.problem.horizon())?;
        runs.reaching(self.problem.target().clone())
    }

    fn refuted_by(mut self, forks: &[Fork], control: &Control) -> Checked {
        for fork in forks {
            control.proceed()?;
            match fork {
                &Fork::At(node) => {
                    require(!self.has_passed(node), "an incident is counted twice")?;
                    self.fork(node);
                }
                Fork::Leaf(evidence) => {
                    let own = self.question()?;
                    derived::order_and_lifetimes(own.dynamics())?;
                    evidence.refutes(&own, own.horizon(), None, control)?;
                    if !self.next_branch() {
                        return Ok(());
                    }
                }
            }
        }
        reject("some choice of incidents is not ruled out")
    }
}

impl Placed {
    /// Verifies that no step that counts, up to `through` or without end, is in the target.
    pub(super) fn refutes(
        &self,
        problem: &Problem,
        through: Option<u64>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let first = problem.first_step();
        match self {
            Self::FromStart(forks) => {
                require(through == Some(first), "the evidence is about one step")?;
                let checked = Placement::from_start(problem)?.refuted_by(forks, control);
                checked.map(|()| None).map_err(|error| error.at(|| format!("step {first}")))
            }
            Self::FromAnywhere { depth, lateness, forks } => {
                let walks =
                    WalkChecker::new(problem.runs(), problem.denominator(), lateness, control)?;
                let starts = (&walks.initials().collect::<Vec<_>>()[..], &lateness[..]);
                require(
                    lateness.is_sorted_by(|a, b| a.initial < b.initial),
                    "a start is listed twice",
                )?;
                Placement::from_anywhere(problem, *depth, starts)?.refuted_by(forks, control)?;
                Ok(Some(Argument::ClosedSet { from: first }))
            }
        }
    }
}
