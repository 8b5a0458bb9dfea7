//! Single steps of a system in fractions, over all its states.

use crate::{Dates, Delay, Dynamics, Error, Rational, Result, Term};

impl Dynamics {
    /// The endless run from `start`, beginning with `start`. Uncertain delays take their lower
    /// ends. An error is the last item.
    pub fn run(&self, start: Vec<Rational>) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        self.run_with(start, std::iter::repeat(Ok(self)), |_, _, earliest| earliest)
    }

    /// [`Self::run`] for a system with modes, whose steps take the given ones in turn, whether or
    /// not the order allows them. It ends when they do.
    pub fn run_in<'a>(
        &'a self,
        start: Vec<Rational>,
        modes: impl Iterator<Item = usize> + 'a,
    ) -> impl Iterator<Item = Result<Vec<Rational>>> + 'a {
        let all = self.modes();
        let steps =
            modes.map(|mode| all.get(mode).ok_or(Error::UnknownMode { mode, modes: all.len() }));
        self.run_with(start, steps, |_, _, earliest| earliest)
    }

    /// [`Self::run_in`], in which no event happens before its time among the `inputs`, and `None` is ε.
    /// A source has a time just at the steps for which it is given one. With no modes, it takes none.
    ///
    /// ```
    /// use maxreach_core::{Dates, Dynamics, EventGraph, Place};
    ///
    /// let graph = EventGraph::new(2, [Place::new(0, 1, 5, 0), Place::new(1, 1, 5, 1)])?;
    /// let (system, inputs) = (Dynamics::of_graph(&graph)?, Dates::default().with_times(0, [Some(12.into())]));
    /// let mut run = system.run_fed(vec![0.into(); 2], std::iter::empty(), &inputs);
    /// assert_eq!(run.nth(2).transpose()?, Some(vec![None, Some(22.into())]));
    /// # Ok::<(), maxreach_core::Error>(())
    /// ```
    pub fn run_fed<'a>(
        &'a self,
        start: Vec<Rational>,
        mut modes: impl Iterator<Item = usize> + 'a,
        inputs: &'a Dates,
    ) -> impl Iterator<Item = Result<Vec<Option<Rational>>>> + 'a {
        let first = self.require_all_states(&start);
        let first =
            first.and(inputs.validate(self)).map(|()| Vec::from_iter(start.into_iter().map(Some)));
        let (all, mut step) = (self.each_mode(), 0);
        std::iter::successors(Some(first), move |before| {
            let (before, mode) =
                (before.as_ref().ok()?, self.order().map_or(Some(0), |_| modes.next())?);
            step += 1;
            let system = all.get(mode).ok_or(Error::UnknownMode { mode, modes: all.len() });
            Some(system.and_then(|it| it.fed_state(before, inputs.at(step))))
        })
    }

    fn fed_state(
        &self,
        before: &[Option<Rational>],
        inputs: impl Iterator<Item = (usize, Rational)>,
    ) -> Result<Vec<Option<Rational>>> {
        let mut now = vec![None; before.len()];
        inputs.for_each(|(event, time)| now[event] = Some(time));
        for &state in self.firing_order() {
            for delay in self.delays_into(state) {
                let read = if matches!(delay.source, Term::Previous(_)) { before } else { &now };
                if let Some(source) = delay.source.event().and_then(|source| read[source]) {
                    now[state] = now[state].max(Some(source.checked_add(delay.lower)?));
                }
            }
        }
        Ok(now)
    }

    /// A run through the systems of `steps`, in which `choose(step, state, earliest)` gives each time.
    pub(super) fn run_with<'a>(
        &'a self,
        start: Vec<Rational>,
        mut steps: impl Iterator<Item = Result<&'a Self>> + 'a,
        mut choose: impl FnMut(u64, usize, Rational) -> Rational + 'a,
    ) -> impl Iterator<Item = Result<Vec<Rational>>> + 'a {
        let first = self.require_even_lifetimes().and_then(|()| self.require_all_states(&start));
        let mut step = 0;
        std::iter::successors(Some(first.map(|()| start)), move |before| {
            step += 1;
            let (before, choose) =
                (before.as_ref().ok()?, |state, earliest| choose(step, state, earliest));
            Some(
                steps
                    .next()?
                    .and_then(|it| it.next_state(step, before, |delay| delay.lower, choose)),
            )
        })
    }

    /// The state at a step, in which `choose(state, arrival)` gives each time from its
    /// [arrival](Self::arrival). One that has none holds 0.
    pub(crate) fn next_state(
        &self,
        step: u64,
        before: &[Rational],
        end: impl Fn(&Delay) -> Rational,
        mut choose: impl FnMut(usize, Rational) -> Rational,
    ) -> Result<Vec<Rational>> {
        let mut now = vec![Rational::ZERO; before.len()];
        for &state in self.firing_order() {
            if let Some(arrival) = self.arrival((state, step), &now, before, &end)? {
                now[state] = choose(state, arrival);
            }
        }
        Ok(now)
    }

    /// [`Self::chosen_delays_at`] for a system without sources, where the step makes no difference.
    pub fn chosen_delays(
        &self,
        event: usize,
        before: &[Rational],
        now: &[Rational],
    ) -> Result<Vec<(Delay, Rational)>> {
        self.chosen_delays_at(u64::MAX, event, before, now)
    }

    /// Delays that lead from `before` to `now`, the states of a witness at `step − 1` and `step`:
    /// one for each item of [`Self::delays_into`] the event. Each is as short as it can be.
    pub fn chosen_delays_at(
        &self,
        step: u64,
        event: usize,
        before: &[Rational],
        now: &[Rational],
    ) -> Result<Vec<(Delay, Rational)>> {
        let time = Term::Event(event).value(now, None)?;
        let earliest = self.arrival((event, step), now, before, |delay| delay.lower)?;
        let (mut chosen, mut stretched) = (Vec::new(), None);
        for delay in self.delays_into(event) {
            let gap = time.checked_sub(delay.source.value(now, Some(before))?)?;
            let explains = earliest.is_some_and(|earliest| earliest < time)
                && self.term_has_time(delay.source, step)
                && (delay.lower..=delay.upper).contains(&gap);
            // A window is no incident, so it goes before any delay.
            if explains
                && (stretched.is_none() || self.clock().map(Term::Event) == Some(delay.source))
            {
                stretched = Some((chosen.len(), gap));
            }
            chosen.push((delay, delay.lower));
        }
        stretched.into_iter().for_each(|(nth, gap)| chosen[nth].1 = gap);
        Ok(chosen)
    }

    /// When the last thing that a state waits for at a step arrives, if each delay takes the given
    /// end. `None` if nothing that it waits for has a time.
    pub(crate) fn arrival(
        &self,
        (state, step): (usize, u64),
        now: &[Rational],
        before: &[Rational],
        end: impl Fn(&Delay) -> Rational,
    ) -> Result<Option<Rational>> {
        self.require_one_mode("a run that names none")?;
        let mut latest = None;
        for delay in self.delays_into(state).filter(|it| self.term_has_time(it.source, step)) {
            let time = delay.source.value(now, Some(before))?.checked_add(end(&delay))?;
            latest = latest.max(Some(time));
        }
        Ok(latest)
    }

    pub(crate) fn require_all_states(&self, state: &[Rational]) -> Result<()> {
        let (expected, found) = (self.states(), state.len());
        if expected == found { Ok(()) } else { Err(Error::SizeMismatch { expected, found }) }
    }
}
