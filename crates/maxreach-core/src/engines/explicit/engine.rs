//! Algorithms 1 to 4, as an engine for the step loop.
//!
//! In a sequence of steps, each reach set is the image, or the inverse image, of the one before.
//! In one shot it comes from the regions of `A^k`. Its pieces are then made one at a time and on
//! the watched rows only, and none is kept.

use std::ops::ControlFlow;

use super::{
    budget::{afford, collect},
    pwa::PiecewiseMap,
};
use crate::{
    Algorithm, Control, Direction, Error, Problem, Result, Set, Unroll, Witness,
    dbm::{AffineRow, DbmUnion, Frame, TightDbm},
    steps::{Power, StepEngine},
};

pub(super) struct DbmEngine<'a> {
    problem: &'a Problem,
    control: &'a Control,
    algorithm: Algorithm,
    /// In one shot, the watched rows of `A^step`. In a sequence, all rows of `A`.
    power: Power,
    step: u64,
    initial: DbmUnion,
    /// Its variables are the terms of `power`.
    target: DbmUnion,
    all_states: TightDbm,
    /// The reach set of a sequence, from its first move on. Going forward, its variables include
    /// the `prev` terms that the target needs.
    reached: Option<DbmUnion>,
}

impl<'a> DbmEngine<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        algorithm: Algorithm,
        control: &'a Control,
    ) -> Result<Self> {
        problem.dynamics().require_one_mode("the explicit method")?;
        if !problem.dynamics().is_fixed() {
            return Err(Error::NeedsFixedDelays("the explicit method"));
        }
        let power = if algorithm.unroll() == Unroll::Sequential {
            // Before the matrix is built, which may be far larger than the graph.
            afford(problem.events(), problem.events())?;
            Power::whole(problem, 1, control)?
        } else {
            afford(1, problem.events())?;
            // A target with `prev` has no rows at step 0, and is never asked about there.
            Power::watched(problem, problem.first_step().min(1), control)?
        };
        let states = Frame::of_events(problem.events(), problem.denominator());
        let terms = Frame::new(power.terms().iter().copied(), problem.denominator());
        let zones = |frame: &Frame, set: &Set| {
            // A search holds a zone for each row.
            afford(terms.variables(), frame.variables())?;
            let mut union = DbmUnion::default();
            for alternative in set.alternatives() {
                if let Some(zone) = frame.zone(alternative, control)? {
                    collect(&mut union, zone)?;
                }
            }
            Ok::<_, Error>(union)
        };
        let initial = zones(&states, problem.initial())?;
        let target = zones(&terms, problem.target())?;
        let (all_states, step, reached) = (TightDbm::everything(states.variables()), 0, None);
        Ok(Self { problem, control, algorithm, power, step, initial, target, all_states, reached })
    }

    /// Takes one step, and returns the new reach set on the events alone.
    pub(super) fn next_set(&mut self) -> Result<Set> {
        self.step()?;
        let states = Frame::of_events(self.problem.events(), self.problem.denominator());
        let events =
            (0..states.variables()).map(|variable| AffineRow { variable, ..AffineRow::ZERO });
        let events: Vec<_> = events.collect();
        let mut set = DbmUnion::default();
        for zone in self.reach_set().zones() {
            self.control.proceed()?;
            set.insert(zone.image(&events)?);
        }
        states.set(set.merged(self.control)?.zones(), self.control)
    }

    fn reach_set(&self) -> &DbmUnion {
        self.reached.as_ref().unwrap_or(match self.algorithm.direction() {
            Direction::Forward => &self.initial,
            Direction::Backward => &self.target,
        })
    }

    fn map(&self, power: &Power) -> Result<PiecewiseMap<'a>> {
        PiecewiseMap::new(power.rows(), self.problem.denominator(), |_| true, self.control)
    }

    fn move_by(&mut self, map: &PiecewiseMap) -> Result<()> {
        let moved = match self.algorithm.direction() {
            Direction::Forward => map.image(self.reach_set())?,
            Direction::Backward => map.preimage(self.reach_set(), &self.all_states)?,
        };
        self.reached = Some(moved.merged(self.control)?);
        Ok(())
    }

    /// One zone of the intersection, unless that is empty.
    fn overlap(&self, zones: &[TightDbm], others: &DbmUnion) -> Result<Option<TightDbm>> {
        for zone in zones {
            self.control.proceed()?;
            for other in others.zones() {
                if let Some(both) = zone.intersection(other, self.control)? {
                    return Ok(Some(both));
                }
            }
        }
        Ok(None)
    }

    /// Some states of `within` that `power` takes into the target.
    fn leading_to_target(&self, power: &Power, within: &[TightDbm]) -> Result<Option<TightDbm>> {
        self.map(power)?.some_preimage(&self.target, within)
    }

    /// Some initial states whose runs are in the target at this step.
    fn starts(&self) -> Result<Option<TightDbm>> {
        let (initial, reached) = (self.initial.zones(), self.reach_set().zones());
        match (self.algorithm.direction(), self.algorithm.unroll()) {
            (Direction::Backward, Unroll::Sequential) => self.overlap(reached, &self.initial),
            (Direction::Backward, Unroll::OneShot) => self.leading_to_target(&self.power, initial),
            (Direction::Forward, Unroll::Sequential) => {
                if self.overlap(reached, &self.target)?.is_none() {
                    return Ok(None);
                }
                // One search in one shot costs less than keeping every set to walk back through.
                let power = Power::whole(self.problem, self.step, self.control)?;
                let stray = Error::Internal("a forward set holds a state that no run reaches");
                self.leading_to_target(&power, initial)?.ok_or(stray).map(Some)
            }
            (Direction::Forward, Unroll::OneShot) => {
                let map = self.map(&self.power)?;
                let mut visit = |piece: &TightDbm, dynamics: &[AffineRow]| {
                    let Some(ends) = self.overlap(&[piece.image(dynamics)?], &self.target)? else {
                        return Ok(ControlFlow::Continue(()));
                    };
                    let starts = ends.preimage(dynamics, piece, self.control)?;
                    Ok(ControlFlow::Break(
                        starts.ok_or(Error::Internal("an image has no preimage"))?,
                    ))
                };
                initial.iter().find_map(|zone| map.pieces(zone, &mut visit).transpose()).transpose()
            }
        }
    }
}

impl StepEngine for DbmEngine<'_> {
    type Error = Error;

    fn needs_every_event(&self) -> bool {
        self.algorithm.unroll() == Unroll::Sequential
    }

    fn leap(&mut self, power: &Power) -> Result<()> {
        (self.step, self.reached) = (power.step(), None);
        match self.algorithm.unroll() {
            Unroll::Sequential => self.move_by(&self.map(power)?)?,
            Unroll::OneShot => self.power = power.clone(),
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        if self.algorithm.unroll() == Unroll::OneShot {
            return Err(Error::Internal("a one-shot engine was asked for a single step"));
        }
        // Going backward, the set that is being made lies at the start, where every time exists.
        let from = if self.algorithm.direction() == Direction::Forward { self.step } else { 0 };
        let has_time = |state| self.problem.dynamics().has_time(state, from);
        let denominator = self.problem.denominator();
        let map = PiecewiseMap::new(self.power.rows(), denominator, has_time, self.control)?;
        self.step += 1;
        self.move_by(&map)
    }

    fn backward_set_is_empty(&mut self) -> Result<bool> {
        let anywhere = std::slice::from_ref(&self.all_states);
        Ok(match self.algorithm.unroll() {
            Unroll::Sequential => self.reach_set().zones().is_empty(),
            Unroll::OneShot => self.leading_to_target(&self.power, anywhere)?.is_none(),
        })
    }

    fn witness(&mut self) -> Result<Option<Witness>> {
        let Some(starts) = self.starts()? else { return Ok(None) };
        let start = starts.sample(self.problem.denominator(), self.control)?;
        Witness::from_start(self.problem, start, self.step, self.control).map(Some)
    }
}
