//! The worst cycle time over all orders of modes: the greatest cycle ratio of the [`Pairs`].

mod pairs;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use num_integer::Integer;

use self::pairs::Pairs;
use super::{Spectrum, graph::ArcInto};
use crate::{
    Control, Dynamics, Error, Order, Place, Rational, Result, Wait, algebra::lcm,
    system::least_period,
};

/// The order of modes in which a system is slowest in the long run.
///
/// ```
/// use maxreach_core::{Control, Dynamics, Matrix, Order, spectral::WorstOrder};
///
/// // Each product alone takes 2 for each step, but a change between them takes 5 or 3.
/// let a = Dynamics::fixed(Matrix::from_rows([[2, 5], [-9, 0]])?)?;
/// let b = Dynamics::fixed(Matrix::from_rows([[0, -9], [3, 2]])?)?;
/// let system = Dynamics::switching([a, b], Order::any(2)?)?;
/// let worst = WorstOrder::of(&system, None, &Control::default())?.expect("it has a cycle");
/// assert_eq!((worst.cycle_time(), worst.modes()), (Some(4.into()), &[0, 1][..]));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WorstOrder {
    cycle_time: Option<Rational>,
    modes: Vec<usize>,
    bottleneck: Vec<(usize, Place)>,
}

impl WorstOrder {
    /// With uncertain delays at their longest. It is `None` if no cycle limits the rate.
    ///
    /// The cycle time is for each unit of `rewards`, which has one of at least 0 for each mode, or
    /// else for each step. A timetable's clock is no cycle here, so the result can be compared with
    /// its period. A system with no modes counts as mode 0.
    pub fn of(
        system: &Dynamics,
        rewards: Option<&[Rational]>,
        control: &Control,
    ) -> Result<Option<Self>> {
        Self::at(system, |arc| arc.upper, rewards, control)
    }

    /// [`Self::of`], with uncertain delays at their shortest. The order is still the worst.
    pub fn at_shortest(
        system: &Dynamics,
        rewards: Option<&[Rational]>,
        control: &Control,
    ) -> Result<Option<Self>> {
        Self::at(system, |arc| arc.lower, rewards, control)
    }

    fn at(
        system: &Dynamics,
        delay: fn(&Wait) -> Rational,
        rewards: Option<&[Rational]>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let _span = tracing::debug_span!("worst order").entered();
        let (modes, order) = match system.order() {
            Some(order) => (system.modes(), order),
            None => (std::slice::from_ref(system), &Order::any(1)?),
        };
        let (tokens, unit) = in_tokens(rewards, modes.len())?;
        let pairs = Pairs::of(modes, order, delay, control)?;
        if tokens.contains(&0) {
            let idle = pairs.graph(|mode| (tokens[mode] == 0).then_some(1));
            let idle = Spectrum::new(idle, control)?;
            if idle.eigenvalue() > Some(Rational::ZERO) {
                return Self::along(&idle, &pairs, None).map(Some);
            }
        }
        let spectrum = Spectrum::new(pairs.graph(|mode| Some(tokens[mode])), control)?;
        let Some(ratio) = spectrum.eigenvalue() else { return Ok(None) };
        Self::along(&spectrum, &pairs, Some(ratio.checked_div(unit)?)).map(Some)
    }

    fn along(spectrum: &Spectrum, pairs: &Pairs, cycle_time: Option<Rational>) -> Result<Self> {
        let cycle = cycle_with_tokens(spectrum).ok_or(Error::Internal("no cycle is critical"))?;
        let arcs = cycle.iter().filter_map(|arc| Some(&pairs.arcs[arc.id.position()?]));
        let mut modes: Vec<_> = arcs.clone().filter(|it| it.is_step).map(|it| it.mode).collect();
        modes.truncate(least_period(&modes));
        let bottleneck = arcs.filter_map(|it| Some((it.mode, it.place?))).collect();
        Ok(Self { cycle_time, modes, bottleneck })
    }

    /// The time for each step, or for each unit of reward. It is `None` if there is no finite one,
    /// because these modes take time and have no reward.
    pub fn cycle_time(&self) -> Option<Rational> {
        self.cycle_time
    }

    /// The modes that have it when they repeat for ever. Other modes may have to come first.
    pub fn modes(&self) -> &[usize] {
        &self.modes
    }

    /// The arcs of a cycle that takes so long, in the order of travel, each with the mode of the
    /// step that it leads into. It may span several repetitions of the modes.
    pub fn bottleneck(&self) -> &[(usize, Place)] {
        &self.bottleneck
    }
}

/// Each mode's reward as a whole number of tokens, and the reward of one token.
fn in_tokens(rewards: Option<&[Rational]>, modes: usize) -> Result<(Vec<u32>, Rational)> {
    let Some(rewards) = rewards else { return Ok((vec![1; modes], 1.into())) };
    if rewards.len() != modes {
        return Err(Error::SizeMismatch { expected: modes, found: rewards.len() });
    }
    if let Some(mode) = rewards.iter().position(|&reward| reward < Rational::ZERO) {
        return Err(Error::NegativeReward(mode));
    }
    let denominator = rewards.iter().map(|it| it.denominator()).try_fold(1, lcm)?;
    let scaled = rewards.iter().map(|it| it.scaled(denominator)).collect::<Result<Vec<_>>>()?;
    let unit = scaled.iter().fold(0, |all, it| it.gcd(&all)).max(1);
    let tokens = scaled.iter().map(|it| u32::try_from(it / unit).map_err(|_| Error::OutOfRange));
    Ok((tokens.collect::<Result<_>>()?, Rational::new(unit, denominator)?))
}

/// A shortest critical cycle through the first critical arc that holds a token, from that arc on.
/// Cycles with no token and no delay are critical too, but have no ratio.
fn cycle_with_tokens(spectrum: &Spectrum) -> Option<Vec<ArcInto>> {
    let with_token = |to| Some((spectrum.critical_arcs_into(to).find(|it| it.tokens > 0)?, to));
    let (first, start) = spectrum.critical_components().flatten().copied().find_map(with_token)?;
    // From each node, the next arc on the way to the tail of the first.
    let mut onward = vec![None; spectrum.events()];
    onward[first.from] = Some((first, start));
    let mut open = VecDeque::from([first.from]);
    while onward[start].is_none() {
        let to = open.pop_front()?;
        for arc in spectrum.critical_arcs_into(to) {
            if onward[arc.from].is_none() {
                onward[arc.from] = Some((arc, to));
                open.push_back(arc.from);
            }
        }
    }
    let next = |&(_, to): &(ArcInto, usize)| onward[to].filter(|_| to != first.from);
    Some(std::iter::successors(Some((first, start)), next).map(|(arc, _)| arc).collect())
}
