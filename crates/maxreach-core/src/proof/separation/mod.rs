//! Checks the evidence of the separation engine, with a walk of its own in plain code.

mod format;
mod graph;
mod lateness;
mod line;
mod walk;

use std::collections::{BTreeMap, HashMap};

pub(crate) use format::{Behind, Jump, Lateness, Screen, Screened, Separated, Walks};

use super::{Checked, reject, require};
use crate::{Argument, Constraint, Control, Problem, Runs, Set, Term};
use graph::{PlainGraph, StartBounds};
use lateness::Ceilings;
use line::{LastLap, Line};
use walk::{Door, Retracing};

/// What the checks of all walks over the same runs share.
pub(super) struct WalkChecker<'a> {
    graph: PlainGraph,
    /// The alternatives of the initial set that hold a state, by their position.
    starts: BTreeMap<usize, (StartBounds, Option<Ceilings>)>,
    control: &'a Control,
}

impl<'a> WalkChecker<'a> {
    pub(super) fn new(
        runs: &Runs,
        denominator: i128,
        lateness: &[Lateness],
        control: &'a Control,
    ) -> Checked<Self> {
        let (graph, mut starts) = (PlainGraph::new(runs, denominator)?, BTreeMap::new());
        let claims: HashMap<_, _> = lateness.iter().map(|it| (it.initial, &it.nodes)).collect();
        for (position, constraints) in runs.initial().alternatives().enumerate() {
            if let Some(start) = StartBounds::new(&graph, constraints, control)? {
                let ceilings = claims
                    .get(&position)
                    .map(|nodes| Ceilings::new(&graph, &start, nodes, control));
                starts.insert(position, (start, ceilings.transpose()?));
            }
        }
        Ok(Self { graph, starts, control })
    }

    pub(super) fn has_runs(&self) -> bool {
        !self.starts.is_empty()
    }

    /// Verifies that no difference is past its bound at any step from `first` to `through`, or
    /// without end. It returns the argument if the walks settle all steps.
    pub(super) fn refutes(
        &self,
        differences: &[Constraint],
        walks: &Walks,
        (first, through): (u64, Option<u64>),
    ) -> Checked<Option<Argument>> {
        let empty = if self.has_runs() { Argument::EmptyTarget } else { Argument::EmptyInitialSet };
        let (mut argument, jumps, groups) = (Some(empty), by_walk(walks), self.groups(differences));
        if through.is_some_and(|through| through < first) {
            return Ok(None);
        }
        for &initial in self.starts.keys() {
            for group in &groups {
                let mut walk = self.begin(initial, differences, group)?;
                let jumps = jumps.get(&(initial, group[0])).map_or(&[][..], Vec::as_slice);
                let steps = (first.into(), through.map(u128::from));
                let own = follow(&mut walk, walks.single_steps, jumps, steps, true);
                let own = own.map_err(|error| error.at(|| format!("step {}", walk.layer)))?;
                argument = argument.zip(own).map(|(all, own)| all.joined(own));
            }
        }
        Ok(argument)
    }

    /// Verifies that a difference with the earlier time of `target` is past its bound at a step.
    /// If that is so for any bound, it returns the free start time and one that is needed.
    pub(super) fn opens(
        &self,
        differences: &[Constraint],
        walks: &Walks,
        (initial, target): (usize, usize),
        step: u128,
    ) -> Checked<Option<(Term, Term)>> {
        let groups = self.groups(differences);
        let Some(group) = groups.iter().find(|group| group[0] == target) else {
            return reject("the proof cites a difference that the question does not have");
        };
        let mut walk = self.begin(initial, differences, group)?;
        let jumps = by_walk(walks).remove(&(initial, target)).unwrap_or_default();
        follow(&mut walk, walks.single_steps, &jumps, (u128::MAX, Some(step)), true)?;
        let door = if walk.layer == step { walk.door(LastLap::SINGLE_STEP)? } else { Door::Shut };
        require(door != Door::Shut, "no run is shown to get that far")?;
        let term = |(node, back)| self.graph.dynamics.term(node, back).unwrap_or(Term::Zero);
        Ok(match door {
            Door::Free { ahead, behind } => Some((term(ahead), term(behind))),
            Door::Open | Door::Shut => None,
        })
    }

    /// Verifies that the bounds are too high for a bounded difference with the earlier time of
    /// `target` to be past them, in a run from `initial`. `needs` is the walk of that time's needs.
    ///
    /// A path to the later time is a skeleton and closed walks. The skeleton meets each pair of a
    /// node and a place in the needs' last phase once, so its margin over the needs has a bound.
    /// If the whole path has more, repeating its closed walks takes the difference past any
    /// level. `docs/separation.md` has the proof, under "Why the level is high enough".
    pub(super) fn are_beyond_any_bound(
        &self,
        differences: &[Constraint],
        needs: &Walks,
        (initial, target): (usize, usize),
    ) -> Checked {
        let (graph, earlier) = (&self.graph, differences[target].right());
        let no_gain = [Constraint::more_than(earlier, earlier, 0)];
        let mut walk = Retracing { ceilings: None, ..self.begin(initial, &no_gain, &[0])? };
        walk.pending.values_mut().for_each(|(_, [_, gain])| *gain = None);
        follow(&mut walk, needs.single_steps, &needs.jumps, (0, None), false)?;
        let Some(phase) = needs.jumps.iter().find(|jump| jump.laps.is_none()) else {
            return reject("the needs have no last phase");
        };
        let nodes = graph.arcs.len() as u128;
        for difference in differences {
            let stride = graph.past(difference.left()).1.max(graph.most_tokens as usize) as u128;
            let skeleton = (nodes * u128::from(phase.period) + 1) * stride;
            let arcs = phase.at.saturating_add(skeleton).saturating_mul(2 * nodes);
            let margin = arcs.saturating_mul(graph.longest_delay).saturating_add(walk.start.total);
            let is_high =
                u128::try_from(graph.units(difference.bound())?).is_ok_and(|it| it >= margin);
            require(is_high, "a bounded difference could exceed that level too")?;
        }
        Ok(())
    }

    /// Verifies that `later − earlier` is a lateness that a slow cycle makes grow without end.
    pub(super) fn overruns(&self, later: Term, earlier: Term) -> Checked {
        let [(later, _), (earlier, _)] = [later, earlier].map(|term| self.graph.past(term));
        require(self.graph.dynamics.clock() == Some(earlier), "the difference is no lateness")?;
        let shown = self.starts.values().filter_map(|(_, ceilings)| ceilings.as_ref());
        let checks = shown.map(|ceilings| ceilings.overruns(&self.graph, later));
        checks.reduce(Checked::or).unwrap_or_else(|| reject("the proof names no slow cycle"))
    }

    /// The positions of the differences, grouped by their earlier time.
    fn groups(&self, differences: &[Constraint]) -> Vec<Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (position, difference) in differences.iter().enumerate() {
            groups.entry(self.graph.past(difference.right())).or_default().push(position);
        }
        groups.into_values().collect()
    }

    fn begin(
        &self,
        initial: usize,
        differences: &[Constraint],
        group: &[usize],
    ) -> Checked<Retracing<'_>> {
        let Some((start, ceilings)) = self.starts.get(&initial) else {
            return reject("the proof cites an alternative that holds no state");
        };
        let (graph, control, ceilings) = (&self.graph, self.control, ceilings.as_ref());
        let earlier = graph.past(differences[group[0]].right());
        let pending = BTreeMap::new();
        let mut walk =
            Retracing { graph, start, ceilings, control, earlier: earlier.0, layer: 0, pending };
        walk.add(earlier, [Some(Line::flat(0)), None], LastLap::SINGLE_STEP)?;
        for difference in group.iter().map(|&position| differences[position]) {
            let gain = i128::from(!difference.is_strict()) - graph.units(difference.bound())?;
            let lengths = [None, Some(Line::flat(gain))];
            walk.add(graph.past(difference.left()), lengths, LastLap::SINGLE_STEP)?;
        }
        Ok(walk)
    }
}

/// The one constraint of each alternative.
pub(super) fn differences(target: &Set) -> Checked<Vec<Constraint>> {
    let each = |constraints: &[Constraint]| match *constraints {
        [] => Ok(Constraint::at_least(Term::Zero, Term::Zero, 0)),
        [only] => Ok(only),
        _ => reject("the proof is about single differences, but the target has a conjunction"),
    };
    target.alternatives().map(each).collect()
}

fn by_walk(walks: &Walks) -> HashMap<(usize, usize), Vec<Jump>> {
    let mut jumps = HashMap::<_, Vec<_>>::new();
    walks
        .jumps
        .iter()
        .for_each(|jump| jumps.entry((jump.initial, jump.target)).or_default().push(*jump));
    jumps
}

/// Takes a walk to `through`, with every step from `first` on shut. It returns an argument if the
/// walk settles all later steps before that.
fn follow(
    walk: &mut Retracing,
    mut single_steps: u64,
    mut jumps: &[Jump],
    (first, through): (u128, Option<u128>),
    ends_with_gains: bool,
) -> Checked<Option<Argument>> {
    loop {
        let step = u64::try_from(walk.layer).unwrap_or(u64::MAX);
        if ends_with_gains && !walk.has_gain() {
            return Ok(Some(match walk.ceilings {
                Some(_) => Argument::ClosedSet { from: step },
                None => Argument::EmptyBackwardSet { step },
            }));
        }
        if walk.layer >= first && through.is_none_or(|through| walk.layer <= through) {
            require(walk.door(LastLap::SINGLE_STEP)? == Door::Shut, "it is not ruled out")?;
        }
        if through.is_some_and(|through| walk.layer >= through) {
            return Ok(None);
        }
        match jumps.split_first().filter(|(jump, _)| jump.at == walk.layer) {
            Some((jump, rest)) => {
                // A period shows in single steps first. This keeps a small proof quick to check.
                require(
                    u128::from(jump.period) <= walk.layer,
                    "a phase is longer than the walk to it",
                )?;
                walk.jump(jump, first)?;
                if jump.laps.is_none() {
                    return Ok(Some(Argument::LinearPhase { from: step, period: jump.period }));
                }
                jumps = rest;
            }
            None => {
                require(single_steps > 0, "the evidence does not go this far")?;
                single_steps -= 1;
                walk.advance(LastLap::SINGLE_STEP)?;
            }
        }
    }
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
    rest: impl FnOnce(&Problem, &super::Certificate) -> Checked<Option<Argument>>,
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
        Some(evidence) => {
            let runs = problem.runs().clone().with_steps(*from, problem.horizon())?;
            let own = rest(&runs.reaching(Set::any_of(open))?, evidence)?;
            Ok(argument.zip(own).map(|(all, own)| all.joined(own)))
        }
        None => reject("nothing rules out the steps that single constraints leave open"),
    }
}
