//! Checks the certificates of the separation engine, with a walk of its own in plain code.
//!
//! Invariant: a step is ruled out only once it is unsat in the walk of every earlier time, from
//! every alternative of the initial set that holds a state.

mod envelope;
mod format;
mod graph;
mod laps;
mod order_envelope;
mod orders;
#[cfg(test)]
mod tests;
mod unbounded;
mod walk;

use std::collections::{BTreeMap, HashMap};

pub(crate) use format::{
    Behind, Cycle, Explored, Jump, KeptNode, Lateness, PathLength, Screened, Separated,
    ThroughOrder, Walks,
};

use super::{
    Certificate, Checked,
    affine::Affine,
    charts::{Chart, LAST_CHARTED, StepSet},
    reject, require,
};
use crate::{Argument, Constraint, Control, ModeTest, Problem, Runs, Set, Term, problem::Steps};
use envelope::PlainEnvelope;
use graph::{PlainGraph, StartBounds};
use laps::LastLap;
use orders::Orders;
pub(super) use walk::Decision;
use walk::PlainWalk;

/// What the checks of all walks over the same runs share.
pub(super) struct WalkChecker<'a> {
    /// Under modes it is that of the first, and only names times.
    graph: PlainGraph,
    orders: Option<Orders<'a>>,
    /// The alternatives of the initial set that hold a state, by their position.
    starts: BTreeMap<usize, (StartBounds, Option<PlainEnvelope>)>,
    control: &'a Control,
}

impl<'a> WalkChecker<'a> {
    pub(super) fn new(
        runs: &Runs,
        denominator: i128,
        lateness: &[Lateness],
        control: &'a Control,
    ) -> Checked<Self> {
        let (whole, mut starts) = (runs.dynamics(), BTreeMap::new());
        let graph = PlainGraph::new(whole.modes().first().unwrap_or(whole), runs, denominator)?;
        let claims = lateness.iter().filter(|_| whole.order().is_none());
        let claims: HashMap<_, _> = claims.map(|it| (it.initial, &it.nodes)).collect();
        for (position, constraints) in runs.initial().alternatives().enumerate() {
            if let Some(start) = StartBounds::new(&graph, constraints, control)? {
                let envelope = claims
                    .get(&position)
                    .map(|nodes| PlainEnvelope::new(&graph, &start, nodes, control));
                starts.insert(position, (start, envelope.transpose()?));
            }
        }
        let orders = |order| Orders::new((runs, order), denominator, (&starts, lateness), control);
        let orders = whole.order().map(orders).transpose()?;
        Ok(Self { graph, orders, starts, control })
    }

    /// Whether there are modes, and no lap stands for their order.
    pub(super) fn has_choice(&self) -> bool {
        matches!(self.orders, Some(Orders::Any(_)))
    }

    pub(super) fn has_runs(&self) -> bool {
        !self.starts.is_empty()
    }

    /// The positions of the alternatives of the initial set that hold a state.
    pub(super) fn initials(&self) -> impl Iterator<Item = usize> {
        self.starts.keys().copied()
    }

    /// For differences with one earlier time: the steps from `first` on that are not `sure` to be
    /// unsat, or not sure to be sat.
    pub(super) fn chart(
        &self,
        differences: &[Constraint],
        Chart { initial, through, walks, .. }: &Chart,
        first: u64,
        sure: Decision,
    ) -> Checked<StepSet> {
        let mut walk = self.begin(*initial, differences[0].right(), differences)?;
        walk.chart = Some((StepSet::default(), sure));
        let steps = (first.into(), through.map(u128::from));
        let argument = walk.follow(walks.single_steps, &walks.jumps, steps)?;
        require(walk.layer < LAST_CHARTED.into(), "a chart goes past every step that can count")?;
        let mut chart = walk.chart.take().map(|(chart, _)| chart).unwrap_or_default();
        argument.into_iter().for_each(|it| chart.finish(it, sure != Decision::Unsat));
        Ok(chart)
    }

    /// Verifies that no difference is past its bound at any step from `first` to `through`, or
    /// without end. It returns the argument if the walks settle all steps.
    pub(super) fn refutes(
        &self,
        differences: &[Constraint],
        walks: &Walks,
        steps: Steps,
    ) -> Checked<Option<Argument>> {
        self.refutes_with(&[], differences, walks, steps)
    }

    /// [`Self::refutes`], where it may leave out the orders that fail a test. No test looks back as
    /// far as the first step.
    pub(super) fn refutes_with(
        &self,
        tests: &[ModeTest],
        differences: &[Constraint],
        walks: &Walks,
        steps @ (first, through): Steps,
    ) -> Checked<Option<Argument>> {
        if let Some(orders) = self.orders.as_ref().filter(|_| self.has_runs()) {
            return orders.refutes(self, (tests, differences), walks, steps);
        }
        let empty = if self.has_runs() { Argument::EmptyTarget } else { Argument::EmptyInitialSet };
        let (mut argument, jumps, groups) = (Some(empty), by_walk(walks), self.groups(differences));
        for &initial in self.starts.keys() {
            for (target, group) in &groups {
                let mut walk = self.begin(initial, group[0].right(), group)?;
                let jumps = jumps.get(&(initial, *target)).map_or(&[][..], Vec::as_slice);
                let own =
                    walk.follow(walks.single_steps, jumps, (first.into(), through.map(u128::from)));
                let own = own.map_err(|error| error.at(|| format!("step {}", walk.layer)))?;
                argument = argument.zip(own).map(|(all, own)| all.joined(own));
            }
        }
        Ok(argument)
    }

    /// The differences that share each earlier time, with the position of the first.
    fn groups(&self, differences: &[Constraint]) -> Vec<(usize, Vec<Constraint>)> {
        let mut groups = BTreeMap::new();
        for (position, &difference) in differences.iter().enumerate() {
            let earlier = self.graph.past(difference.right());
            groups.entry(earlier).or_insert((position, Vec::new())).1.push(difference);
        }
        groups.into_values().collect()
    }

    /// [`Self::seeded`], to go on through steps that are all alike.
    fn begin(&self, initial: usize, earlier: Term, group: &[Constraint]) -> Checked<PlainWalk<'_>> {
        require(self.orders.is_none(), "the evidence takes no modes into account")?;
        self.seeded(initial, earlier, group)
    }

    /// The walk at layer 0 for some differences with this earlier time.
    fn seeded(
        &self,
        initial: usize,
        earlier: Term,
        group: &[Constraint],
    ) -> Checked<PlainWalk<'_>> {
        let Some((start, envelope)) = self.starts.get(&initial) else {
            return reject("the proof cites an alternative that holds no state");
        };
        let (graph, earlier, needs_only) =
            (&self.graph, self.graph.past(earlier), group.is_empty());
        let mut walk = PlainWalk {
            graph,
            start,
            envelope: envelope.as_ref().filter(|_| !needs_only),
            control: self.control,
            earlier: earlier.0,
            needs_only,
            layer: 0,
            pending: BTreeMap::new(),
            chart: None,
        };
        walk.add((earlier, 0), [Some(Affine::flat(0)), None], LastLap::SINGLE_STEP)?;
        for difference in group {
            let gain = i128::from(!difference.is_strict()) - graph.units(difference.bound())?;
            let lengths = [None, Some(Affine::flat(gain))];
            walk.add((graph.past(difference.left()), 0), lengths, LastLap::SINGLE_STEP)?;
        }
        Ok(walk)
    }
}

/// The one constraint of each alternative.
pub(super) fn differences(target: &Set) -> Checked<Vec<Constraint>> {
    let each = |constraints: &[Constraint]| match *constraints {
        [] => Ok(Constraint::at_least(Term::Zero, Term::Zero, 0)),
        [only] if only.mode_test().is_none() => Ok(only),
        _ => reject("the proof is about single differences, but the target has a conjunction"),
    };
    target.alternatives().map(each).collect()
}

fn by_walk(walks: &Walks) -> HashMap<(usize, usize), Vec<Jump>> {
    let mut jumps = HashMap::<_, Vec<_>>::new();
    for jump in &walks.jumps {
        jumps.entry((jump.initial, jump.target)).or_default().push(*jump);
    }
    jumps
}

/// Verifies that no step that counts, up to `through` or without end, is in the target.
pub(super) fn check(
    problem: &Problem,
    Separated { lateness, walks }: &Separated,
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let differences = differences(problem.target())?;
    let checker = WalkChecker::new(problem.runs(), problem.denominator(), lateness, control)?;
    checker.refutes(&differences, walks, (problem.first_step(), through))
}

/// The same where single constraints rule steps out, and `rest` checks what they leave.
pub(super) fn check_screens(
    problem: &Problem,
    screened: &Screened,
    through: Option<u64>,
    control: &Control,
    rest: impl FnOnce(&Problem, &Certificate) -> Checked<Option<Argument>>,
) -> Checked<Option<Argument>> {
    let Screened { lateness, screens, from, .. } = screened;
    require(
        screens.len() == problem.target().alternatives().len(),
        "the proof is about another target",
    )?;
    let checker = WalkChecker::new(problem.runs(), problem.denominator(), lateness, control)?;
    let (first, mut argument) = (problem.first_step(), Some(Argument::EmptyTarget));
    let mut open = Vec::new();
    for (constraints, screen) in problem.target().alternatives().zip(screens) {
        open.extend(screen.is_open.then(|| constraints.iter().copied()));
        if screen.is_open && *from <= first {
            continue;
        }
        let Some(constraint) = screen.constraint.and_then(|position| constraints.get(position))
        else {
            return reject("the proof cites a constraint that the target does not have");
        };
        let last = through.into_iter().chain(screen.is_open.then(|| from - 1)).min();
        let own = checker.refutes(&[*constraint], &screen.walks, (first, last))?;
        if !screen.is_open {
            argument = argument.zip(own).map(|(all, own)| all.joined(own));
        }
    }
    if open.is_empty() {
        return Ok(argument);
    }
    match &screened.rest {
        _ if through.is_some_and(|through| through < *from) => Ok(None),
        Some(certificate) => {
            let runs = problem.runs().clone().with_steps(*from, problem.horizon())?;
            let own = rest(&runs.reaching(Set::any_of(open))?, certificate)?;
            Ok(argument.zip(own).map(|(all, own)| all.joined(own)))
        }
        None => reject("nothing rules out the steps that single constraints leave open"),
    }
}
