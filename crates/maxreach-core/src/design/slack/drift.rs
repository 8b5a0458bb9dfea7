//! The least amount above which a closed walk on the path of a run can be repeated until it breaks
//! the requirement. No single run shows such a limit: the nearer to it, the longer they get.
//!
//! **One difference.** Say that `left − right > c` alone breaks it. Counted back from the end, each time
//! has a *need*, its longest path to `right` at the shortest delays. The path to `left` gives a run that
//! breaks it if each of its times has a *margin* above `c`: the way from there on, less the need. Let
//! the path come back to a node in the same state of the order, and let no need grow by more than `σ`
//! over those steps. Needs are max-plus linear, so none grows by more over any repetition of them. If the
//! walk takes longer than `σ`, each repetition therefore raises all margins before it, and only those
//! from the walk on must hold by themselves. If it takes just `σ`, the run recurs at ever later steps.
//! A walk starts with an arc that holds a token, so its steps have only its own incidents. Under a limit
//! for the whole run, it must have none.
//!
//! **Several.** With no modes and no limit, the walk can be long at every step. All that it leads to
//! then gains without bound on each time that it does not lead to and that is faster.

use std::collections::HashMap;

use super::{
    stretch::{Affine, followers, reached},
    trace::{Cause, Spot, Trace},
};
use crate::{Constraint, Control, Rational, Result, Term, spectral::Spectrum};

/// A walk ends at one of so many nearest returns, as the needs may repeat only after several.
const MOST_RETURNS: usize = 12;
/// With several differences, the walks through so many nodes are looked at.
const MOST_NODES: usize = 8;

/// Amounts above which the requirement breaks at ever later steps.
#[derive(Default)]
pub(super) struct Repeats {
    /// A cycle falls ever further behind.
    pub(super) drifts: Option<Rational>,
    /// The run comes again, at each such amount at which it comes at all.
    pub(super) recurs: Option<Rational>,
}

/// A time on the path to a left term, and the way from there on.
struct Stop {
    spot: Spot,
    way: Affine,
    /// The later stops at the same node and state of the order, if a walk can start here.
    returns: Vec<usize>,
}

fn lower(known: &mut Option<Rational>, amount: Option<Rational>) {
    *known = known.iter().copied().chain(amount.map(|it| it.max(Rational::ZERO))).min();
}

pub(super) fn least_amounts(trace: &Trace, control: &Control) -> Result<Repeats> {
    let (system, pattern) = (trace.system(), trace.problem.goal());
    let is_alone = |it: &Constraint| {
        pattern.as_set().is_some_and(|set| set.alternatives().any(|all| all == [*it]))
    };
    match trace.met[..] {
        _ if trace.problem.horizon().is_some() => Ok(Repeats::default()),
        [(constraint, _)] if is_alone(&constraint) => of_one_difference(trace, constraint, control),
        _ if system.order().is_some() || system.limit().is_some() => Ok(Repeats::default()),
        _ => Ok(Repeats { drifts: of_several(trace, control)?, recurs: None }),
    }
}

fn of_one_difference(trace: &Trace, constraint: Constraint, control: &Control) -> Result<Repeats> {
    let (path, needs) = (
        path(trace, constraint.left(), trace.run.step())?,
        needs(trace, constraint.right(), control)?,
    );
    // The least amount at which the margins of all stops so far hold.
    let (mut found, mut so_far) = (Repeats::default(), Rational::ZERO);
    for Stop { spot: (node, step), way, returns } in &path {
        control.proceed()?;
        let Some([pending, all]) = usize::try_from(*step).ok().map(|step| &needs[step]) else {
            break;
        };
        for later in returns.iter().map(|&nth| &path[nth]) {
            let mut growth = (constraint.right() == Term::Zero).then_some(Rational::ZERO);
            let mut is_bounded = true;
            for (now, then) in pending.iter().zip(&needs[later.spot.1 as usize][0]) {
                match (now, then) {
                    (Some(now), Some(then)) => growth = growth.max(Some(now.checked_sub(*then)?)),
                    (now, _) => is_bounded &= now.is_none(),
                }
            }
            let (Some(growth), walk) = (growth.filter(|_| is_bounded), way.less(later.way)?) else {
                continue;
            };
            let keeps_up = walk.reaches(growth)?;
            lower(&mut found.drifts, keeps_up.map(|amount| amount.max(so_far)));
            lower(&mut found.recurs, keeps_up.or((walk.base >= growth).then_some(Rational::ZERO)));
        }
        let margin = all[*node].map(|need| way.reaches(constraint.bound().checked_add(need)?));
        so_far = margin.transpose()?.flatten().map_or(so_far, |amount| amount.max(so_far));
    }
    Ok(found)
}

fn of_several(trace: &Trace, control: &Control) -> Result<Option<Rational>> {
    let (system, pattern, mut least) = (trace.system(), trace.problem.goal(), None);
    let (followers, shortest) =
        (followers(system), Spectrum::of_nodes(system, |arc| arc.lower, control)?);
    let node = |term| system.term_origin(term).map(|it| it.0);
    // The pace that a walk through a node must exceed, if that is enough to break the requirement.
    let pace = |slow: usize| {
        let is_later =
            reached(system.nodes(), [slow].into_iter(), |it| followers.get(it).iter().copied());
        let is_later = |term| node(term).is_some_and(|it| is_later[it]);
        let are_won =
            |all: &&[Constraint]| all.iter().all(|it| is_later(it.left()) && !is_later(it.right()));
        let won: Vec<_> =
            pattern.sets().into_iter().map(|set| set.alternatives().find(are_won)).collect();
        let late = pattern.lookback() + 1;
        let truth = pattern
            .truth(late..late + 1, &mut |set, steps| steps.map(|_| won[set].is_some()).collect());
        let rights = won.into_iter().flatten().flatten().map(|it| node(it.right()));
        let paces = rights
            .map(|it| it.and_then(|it| shortest.cycle_times()[it].finite()).unwrap_or_default());
        paces.max().filter(|_| truth == [true])
    };
    let mut paces = HashMap::new();
    for &(constraint, step) in trace.met.iter().take(MOST_NODES) {
        let path = path(trace, constraint.left(), step)?;
        for Stop { spot: (node, step), way, returns } in &path {
            let Some(later) = returns.last().map(|&nth| &path[nth]) else { continue };
            if paces.len() < MOST_NODES {
                paces.entry(*node).or_insert_with(|| pace(*node));
            }
            if let Some(Some(pace)) = paces.get(node) {
                lower(
                    &mut least,
                    way.less(later.way)?
                        .reaches(pace.checked_mul((later.spot.1 - step).into())?)?,
                );
            }
        }
    }
    Ok(least)
}

/// From a term at a step back to the start.
fn path(trace: &Trace, term: Term, step: u64) -> Result<Vec<Stop>> {
    let (places, mut met) = (places_in_order(trace), HashMap::<_, Vec<usize>>::new());
    let end = trace.spot(term, step).map(|spot| Stop {
        spot,
        way: Affine::fixed(Rational::ZERO),
        returns: Vec::new(),
    });
    let mut path = Vec::from_iter(end);
    while let Some(&Stop { spot: last, way, .. }) = path.last().filter(|it| it.spot.1 > 0) {
        let Cause { from: spot, delay, is_incident } = trace.cause(last)?;
        if is_incident && trace.system().incidents().is_some_and(|limit| !limit.is_per_step()) {
            met.clear();
        }
        let mut returns = Vec::new();
        if (0..last.1).contains(&spot.1) {
            let later = met.entry((spot.0, places.get(spot.1 as usize))).or_default();
            returns.extend_from_slice(&later[later.len().saturating_sub(MOST_RETURNS)..]);
            later.push(path.len());
        }
        path.push(Stop { spot, way: way.plus(delay)?, returns });
    }
    Ok(path)
}

/// For each step from 0 on, the need of each state: by way of the later steps alone, and in all.
fn needs(trace: &Trace, right: Term, control: &Control) -> Result<Vec<[Vec<Option<Rational>>; 2]>> {
    let (last, none) = (trace.run.step() as usize, vec![None; trace.system().states()]);
    let mut needs = vec![[none.clone(), none]; last + 1];
    if let Some(state) = right.event() {
        needs[last - usize::from(matches!(right, Term::Previous(_)))][0][state] =
            Some(Rational::ZERO);
    }
    for step in (1..=last).rev() {
        control.proceed()?;
        let (system, mut all) =
            (&trace.system().each_mode()[trace.mode(step as i64)], needs[step][0].clone());
        for &state in system.firing_order().iter().rev() {
            for (need, delay) in all[state]
                .into_iter()
                .flat_map(|it| system.delays_into(state).map(move |delay| (it, delay)))
            {
                let source = match delay.source {
                    Term::Previous(source) => &mut needs[step - 1][0][source],
                    Term::Event(source) => &mut all[source],
                    _ => continue,
                };
                *source = Some(need.checked_add(delay.lower)?).max(*source);
            }
        }
        needs[step][1] = all;
    }
    Ok(needs)
}

/// A state of the order after each step from 0 on, along the modes of the run. None without an order.
fn places_in_order(trace: &Trace) -> Vec<usize> {
    let (Some(order), modes) = (trace.system().order(), trace.run.modes()) else {
        return Vec::new();
    };
    let mut possible = vec![vec![0]];
    for &mode in modes {
        possible.push(order.after(possible[possible.len() - 1].clone(), &[mode]));
    }
    let mut places = vec![possible[modes.len()][0]];
    for (&mode, before) in modes.iter().zip(&possible).rev() {
        let leading = order.before(&places[places.len() - 1..], mode);
        places.extend(leading.into_iter().find(|it| before.binary_search(it).is_ok()));
    }
    places.reverse();
    places
}
