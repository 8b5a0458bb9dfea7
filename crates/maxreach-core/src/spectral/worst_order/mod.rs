//! The worst cycle time over all orders of modes: the greatest cycle ratio of the [`Pairs`].

mod cycle;
mod pairs;
#[cfg(test)]
mod tests;

use self::{cycle::Slowest, pairs::Pairs};
use crate::{
    Control, Dynamics, Error, Order, Place, Rational, Result, Wait, algebra::whole_multiples,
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
        if tokens.contains(&0)
            && let Some(idle) = Slowest::of(&pairs, |it| (tokens[it] == 0).then_some(1), control)?
            && idle.ratio()? > Rational::ZERO
        {
            return Self::along(&idle, None).map(Some);
        }
        let slowest = Slowest::of(&pairs, |mode| Some(tokens[mode]), control)?;
        slowest.map(|it| Self::along(&it, Some(it.ratio()?.checked_div(unit)?))).transpose()
    }

    fn along(slowest: &Slowest, cycle_time: Option<Rational>) -> Result<Self> {
        let arcs = slowest.cycle().ok_or(Error::Internal("no cycle is critical"))?;
        let mut modes: Vec<_> = arcs.iter().filter(|it| it.is_step).map(|it| it.mode).collect();
        modes.truncate(least_period(&modes));
        let bottleneck = arcs.iter().filter_map(|it| Some((it.mode, it.place?))).collect();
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
    whole_multiples(rewards).ok_or(Error::RewardsOutOfRange)
}
