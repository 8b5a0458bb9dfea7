//! The search for the limit of one stretch.
//!
//! Invariant: all requirements hold at the amount `safe`, and every amount above `ceiling` breaks
//! one. Those that are not `open` hold at every amount that is still in question. So the limit is
//! exact once the two meet, or once the [resolution](super::resolution) leaves nothing between them.

use super::{
    Breach, Room, Slack, Stretch,
    drift::{self, Repeats},
    resolution::{Resolution, simplest_between, steps_that_decide},
    tipping,
    trace::Trace,
};
use crate::{
    Control, Error, Extras, Obstacle, Rational, Result, Runs,
    system::Groups,
    verify::{Requirement, Ruling, Status},
};

/// The amounts, each four times the last, that are tried before one that stands for all.
const RISES: usize = 7;
/// After so many rounds, every other one halves the gap, in case each run lowers the ceiling by little.
const ROUNDS_BEFORE_HALVING: usize = 4;
const MOST_ROUNDS: usize = 400;
/// Where runs show nothing, the gap is halved down to this part of the least that delays differ by.
const FINEST: i64 = 1_000;
/// The same goes for runs of more steps than this that show no cycle falling behind.
const LONG_RUN: u64 = 1_000;
const STEPS_TO_RECUR: u64 = 32;

/// Why a search ends early.
pub(super) enum Stop<E> {
    Core(Error),
    Solver(E),
    Undecided(Obstacle),
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl<E: From<Error>> Stop<E> {
    pub(super) fn into_obstacle(self, control: &Control) -> Result<Obstacle, E> {
        match self {
            Self::Core(error) => Ok(control.obstacle(error)?),
            Self::Solver(error) => Err(error),
            Self::Undecided(obstacle) => Ok(obstacle),
        }
    }
}

type Decide<'a, E> =
    dyn Fn(&Runs, &[Requirement], Extras) -> Result<Vec<Ruling>, Stop<E>> + Sync + 'a;

/// What all stretches share.
pub(super) struct Setting<'a, E> {
    pub(super) runs: &'a Runs,
    pub(super) requirements: &'a [Requirement],
    pub(super) decide: &'a Decide<'a, E>,
    pub(super) is_builtin: bool,
    pub(super) extras: Extras,
    pub(super) control: &'a Control,
}

pub(super) enum Probe {
    Holds(Vec<Status>),
    Breaks(Box<Breach>),
}

impl<E> Setting<'_, E> {
    /// Verifies the `open` requirements. If one breaks, those that hold are open no more.
    pub(super) fn probe(&self, runs: &Runs, open: &mut Vec<usize>) -> Result<Probe, Stop<E>> {
        self.control.proceed()?;
        let ask = |positions: &[usize]| {
            let asked: Vec<_> = positions.iter().map(|&at| self.requirements[at].clone()).collect();
            (self.decide)(runs, &asked, Extras::default().with_witnesses(positions.len() == 1))
        };
        let mut rulings = ask(open)?;
        let broken = (0..).zip(&rulings).filter_map(|(nth, ruling)| match ruling.status {
            Status::Fails(step) => Some((false, step, nth)),
            Status::Unsettled { step, .. } => Some((true, step, nth)),
            _ => None,
        });
        let Some((_, step, nth)) = broken.min() else {
            let decided = |ruling: Ruling| match ruling.status {
                Status::Unknown { obstacle, .. } => Err(Stop::Undecided(obstacle)),
                status => Ok(status),
            };
            return rulings.into_iter().map(decided).collect::<Result<_, _>>().map(Probe::Holds);
        };
        let requirement = open[nth];
        let witness = match open.len() {
            1 => rulings[0].witness.take(),
            _ => ask(&[requirement])?.pop().and_then(|ruling| ruling.witness),
        };
        let mut holds = rulings.iter().map(|ruling| {
            matches!(
                ruling.status,
                Status::Holds(_) | Status::HoldsWithin(_) | Status::Settles { .. }
            )
        });
        open.retain(|_| holds.next() == Some(false));
        let breach = Breach { requirement, amount: Rational::ZERO, step, witness, drifts: false };
        Ok(Probe::Breaks(breach.into()))
    }
}

/// An amount above which `breach` has shown all to break its requirement.
struct Ceiling {
    amount: Rational,
    breach: Breach,
    /// Whether a run has shown it. Otherwise it is merely the amount that was verified.
    is_traced: bool,
}

pub(super) struct Search<'a, E> {
    setting: &'a Setting<'a, E>,
    stretch: &'a Stretch,
    open: Vec<usize>,
    safe: Rational,
    ceiling: Option<Ceiling>,
}

impl<'a, E: From<Error>> Search<'a, E> {
    /// Longer delays only make times later. So a requirement is open only if some time that must be
    /// late to break it waits for one.
    pub(super) fn new(
        setting: &'a Setting<'a, E>,
        stretch: &'a Stretch,
        followers: &Groups<usize>,
    ) -> Self {
        let (system, is_later) = (setting.runs.dynamics(), stretch.downstream(followers));
        let has_incidents = system.given_incidents().is_none_or(|limit| limit.most() > 0);
        let is_open = |&at: &usize| {
            let mut lefts = setting.requirements[at].bad.constraints().map(|it| it.left());
            has_incidents && lefts.any(|it| system.term_origin(it).is_some_and(|it| is_later[it.0]))
        };
        let open = (0..setting.requirements.len()).filter(is_open).collect();
        Self { setting, stretch, open, safe: Rational::ZERO, ceiling: None }
    }

    pub(super) fn run(mut self) -> Result<Slack, E> {
        let room = match self.find() {
            Ok(Some(room)) => room,
            Ok(None) => self.bracket(None),
            Err(stop) => self.bracket(Some(stop.into_obstacle(self.setting.control)?)),
        };
        let breach = self.ceiling.take().map(|ceiling| self.to_show(ceiling, &room)).transpose()?;
        Ok(Slack::new(room, breach))
    }

    fn bracket(&self, obstacle: Option<Obstacle>) -> Room {
        let at_most = self.ceiling.as_ref().map(|it| it.amount);
        Room::Unknown { at_least: Some(self.safe), at_most, obstacle }
    }

    /// `None` if no argument makes the limit exact.
    fn find(&mut self) -> Result<Option<Room>, Stop<E>> {
        if self.open.is_empty() {
            return Ok(Some(Room::Unlimited));
        }
        let scale = Resolution::new(self.setting.runs, self.stretch, [])?;
        let (mut amount, finest) =
            (scale.first_guess()?, scale.unit()?.checked_div(FINEST.into())?);
        for _ in 0..RISES {
            if self.verify(amount)?.is_none() {
                break;
            }
            amount = amount.checked_mul(4.into())?;
        }
        if self.ceiling.is_none() && self.holds_at(Resolution::past_all_limits)? {
            return Ok(Some(Room::Unlimited));
        }
        for round in 0..MOST_ROUNDS {
            let Some(Ceiling { amount: top, ref breach, is_traced }) = self.ceiling else { break };
            let (gap, is_broken) = (top.checked_sub(self.safe)?, breach.amount == top);
            if gap == Rational::ZERO {
                return Ok(Some(Room::UpTo(top)));
            } else if gap < Rational::ZERO {
                return Err(
                    Error::Internal("a run breaks a requirement that was shown to hold").into()
                );
            } else if gap < finest && (!is_traced || self.is_endless(breach)?) {
                break;
            } else if !is_traced || (round >= ROUNDS_BEFORE_HALVING && round % 2 == 1) {
                // Limits are simple fractions, so the simplest of all in the gap has its turn too.
                let margin =
                    if round % 4 < 2 { Rational::ZERO } else { gap.checked_div(3.into())? };
                self.verify(simplest_between(
                    self.safe.checked_add(margin)?,
                    top.checked_sub(margin)?,
                )?)?;
            } else if !is_broken {
                self.verify(top)?;
            } else if self.holds_at(|it, steps| it.just_below(top, steps))? {
                return Ok(Some(Room::Below(top)));
            } else if self.ceiling.as_ref().is_some_and(|it| it.amount == top) {
                break;
            }
        }
        Ok(None)
    }

    /// Whether runs are getting ever longer, with no horizon and no count of incidents to end that.
    fn is_endless(&self, breach: &Breach) -> Result<bool> {
        let problem = self.setting.requirements[breach.requirement].problem(self.setting.runs)?;
        let is_counted = problem.dynamics().given_incidents().is_some_and(|it| !it.is_per_step());
        Ok(!breach.drifts
            && !is_counted
            && problem.horizon().is_none()
            && breach.step > problem.first_step() + LONG_RUN)
    }

    /// Verifies the amount that stands for a whole range if so many steps decide, and tells whether
    /// all requirements hold there and no more steps do.
    fn holds_at(
        &mut self,
        amount: impl Fn(&Resolution, u64) -> Result<Rational>,
    ) -> Result<bool, Stop<E>> {
        let Setting { runs, requirements, decide, is_builtin, .. } = *self.setting;
        let problems = self.open.iter().map(|&at| requirements[at].problem(runs));
        let problems = problems.collect::<Result<Vec<_>>>()?;
        let (resolution, mut steps) = (Resolution::new(runs, self.stretch, &problems)?, 64);
        for _ in 0..3 {
            let amount = amount(&resolution, steps)?;
            let Some(mut statuses) = self.verify(amount)? else { break };
            // That it holds from some step on rests on a walk too.
            for (&at, status) in self.open.iter().zip(&mut statuses) {
                if let Status::Settles { step, through: None } = *status {
                    let from_then_on = [requirements[at].holding_from(step)];
                    *status = decide(&self.runs_at(amount)?, &from_then_on, Extras::default())?
                        .remove(0)
                        .status;
                }
            }
            let mut each = problems
                .iter()
                .zip(statuses)
                .map(|(it, status)| steps_that_decide(it, &status, is_builtin));
            match each.try_fold(0, |most, own| Some(own?.max(most))) {
                Some(most) if most <= steps => return Ok(true),
                Some(most) => steps = most.saturating_mul(2),
                None => break,
            }
        }
        Ok(false)
    }

    /// The statuses of the open requirements, if all hold at an amount. Either way the gap narrows.
    fn verify(&mut self, amount: Rational) -> Result<Option<Vec<Status>>, Stop<E>> {
        let runs = self.runs_at(amount)?;
        let mut breach = match self.setting.probe(&runs, &mut self.open)? {
            Probe::Breaks(breach) => Breach { amount, ..*breach },
            Probe::Holds(statuses) => {
                self.safe = self.safe.max(amount);
                return Ok(Some(statuses));
            }
        };
        let (tips, Repeats { drifts, .. }) = self.traced(&breach, &runs)?;
        let drifts = drifts.filter(|&it| it <= tips.unwrap_or(amount));
        breach.drifts = drifts.is_some();
        let least = drifts.or(tips);
        self.ceiling =
            Some(Ceiling { amount: least.unwrap_or(amount), breach, is_traced: least.is_some() });
        Ok(None)
    }

    /// The least amount at which a run like that of a breach breaks the requirement, and what its
    /// repetitions do.
    fn traced(&self, breach: &Breach, runs: &Runs) -> Result<(Option<Rational>, Repeats), Stop<E>> {
        let Setting { requirements, decide, control, .. } = *self.setting;
        let requirement = &requirements[breach.requirement];
        let problem = requirement.problem(runs)?;
        // One step that is broken says nothing of settling. A later one has room for a walk that recurs.
        let must_recur = requirement.is_eventual && problem.horizon().is_none();
        let mut later = None;
        if must_recur && breach.step < LONG_RUN {
            let from_then_on = [requirement.holding_from(2 * breach.step + STEPS_TO_RECUR)];
            later = decide(runs, &from_then_on, Extras::default().with_witnesses(true))?
                .pop()
                .and_then(|it| it.witness);
        }
        let run = later.as_ref().or(breach.witness.as_ref());
        let trace = run.map(|run| Trace::of(&problem, run, self.stretch, breach.amount, control));
        let Some(trace) = trace.transpose()?.flatten() else { return Ok(Default::default()) };
        let (tips, repeats) =
            (tipping::least_amount(&trace, control)?, drift::least_amounts(&trace, control)?);
        let recurs = if must_recur { repeats.recurs } else { Some(Rational::ZERO) };
        let tips = tips.zip(recurs).map(|(tips, recurs)| tips.max(recurs));
        Ok((tips.filter(|&it| it <= breach.amount), repeats))
    }

    fn runs_at(&self, amount: Rational) -> Result<Runs> {
        let runs = self.setting.runs;
        runs.with_dynamics(self.stretch.applied_to(runs.dynamics(), amount)?)
    }

    /// The breach at the next round amount past the limit, which is easier to follow.
    fn to_show(
        &self,
        Ceiling { amount: limit, breach, .. }: Ceiling,
        room: &Room,
    ) -> Result<Breach, E> {
        if !self.setting.extras.witnesses || matches!(room, Room::Below(_)) {
            return Ok(Breach {
                witness: breach.witness.filter(|_| self.setting.extras.witnesses),
                ..breach
            });
        }
        let closer = || {
            let amount = Resolution::new(self.setting.runs, self.stretch, [])?.next_round(limit)?;
            let runs = (amount != breach.amount).then(|| self.runs_at(amount)).transpose()?;
            let found = runs.map(|runs| self.setting.probe(&runs, &mut vec![breach.requirement]));
            Ok::<_, Stop<E>>(match found.transpose()? {
                Some(Probe::Breaks(it)) if it.witness.is_some() => {
                    Some(Breach { amount, drifts: breach.drifts, ..*it })
                }
                _ => None,
            })
        };
        match closer() {
            Ok(closer) => Ok(closer.unwrap_or(breach)),
            Err(stop) => stop.into_obstacle(self.setting.control).map(|_| breach),
        }
    }
}
