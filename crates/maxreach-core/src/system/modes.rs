//! Systems whose arcs change from step to step.
//!
//! Each mode is a system of its own, and all share one layout. The whole holds every arc that some
//! mode has, which gives its sizes, and decides nothing.

use std::sync::Arc;

use super::{Arcs, Dynamics, Layout, MergedArc, Order, Parts, Timetable, Wait};
use crate::{Error, Rational, Result};

/// The nodes and arcs that all modes may have together.
const MOST_IN_ALL_MODES: usize = 1 << 26;

#[derive(Debug)]
pub(super) struct Switching {
    order: Order,
    modes: Vec<Dynamics>,
    /// Each mode's arcs, without those that keep a time and those of a timetable.
    given: Arc<[Arcs]>,
    /// The first mode that the order takes. The whole has its lifetimes.
    first: usize,
    /// An event whose last step with a time differs between modes, and the mode in which it is sooner.
    uneven: Option<(usize, usize)>,
}

impl Dynamics {
    /// A system in which each step takes one of the `modes`, as the `order` allows.
    ///
    /// The mode decides the arcs into that step's events. All modes have the same events; their
    /// timetables, history and limits on incidents do not count, so add those to the result. An event that waits in some
    /// mode, but has no arc in this one and no entry in a timetable, keeps its time.
    ///
    /// ```
    /// use maxreach_core::{Constraint, Dynamics, Matrix, Order, Problem, Set, Term, Verdict};
    ///
    /// // A machine takes 2 for one product and 5 for the other, and never makes the second twice in a row.
    /// let modes = [Matrix::from_rows([[2]])?, Matrix::from_rows([[5]])?].map(Dynamics::fixed);
    /// let order = Order::automaton(0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)])?;
    /// let system = Dynamics::switching(modes.into_iter().collect::<Result<Vec<_>, _>>()?, order)?;
    /// let initial = Set::all_of([Constraint::at_most(0, Term::Zero, 0)]);
    /// let target = Set::all_of([Constraint::at_least(0, Term::Zero, 12)]);
    /// let verdict = Problem::with_dynamics(system, initial, target)?.solve()?;
    /// assert!(matches!(verdict, Verdict::Reachable(run) if run.modes() == [1, 0, 1]));
    /// # Ok::<(), maxreach_core::Error>(())
    /// ```
    pub fn switching(modes: impl IntoIterator<Item = Self>, order: Order) -> Result<Self> {
        let modes: Vec<_> = modes.into_iter().collect();
        if let Some((_, mode, _)) = order.transitions().find(|it| it.1 >= modes.len()) {
            return Err(Error::UnknownMode { mode, modes: modes.len() });
        }
        let expected = modes[0].own_events();
        let own = |mode: &Self| match mode.own_events() {
            _ if mode.order().is_some() => Err(Error::NeedsOneMode("a mode")),
            found if found != expected => Err(Error::SizeMismatch { expected, found }),
            _ => Arcs::of_list(expected, mode.own_arcs()),
        };
        Self::of_modes(modes.iter().map(own).collect::<Result<_>>()?, order, None)
    }

    fn of_modes(given: Arc<[Arcs]>, order: Order, timetable: Option<Timetable>) -> Result<Self> {
        let events = given[0].nodes();
        let added = timetable.as_ref().map(|it| it.arcs(events)).transpose()?;
        let added: Vec<_> = added.into_iter().flatten().collect();
        let nodes = events + timetable.as_ref().map_or(0, Timetable::nodes);
        if given.len().saturating_mul(nodes + added.len()) > MOST_IN_ALL_MODES {
            return Err(Error::TooLarge);
        }
        let mut keeps = vec![false; nodes];
        given.iter().flat_map(Arcs::all).for_each(|arc| keeps[arc.to] = true);
        added.iter().for_each(|arc| keeps[arc.to] = false);
        let whole = |own: &Arcs| {
            let idle = (0..events).filter(|&it| keeps[it] && own.leading_to(it).next().is_none());
            let (lower, upper) = (Rational::ZERO, Rational::ZERO);
            let kept =
                idle.map(|from| MergedArc::new(from, Wait { from, tokens: 1, lower, upper }));
            Arcs::of_list(nodes, own.all().chain(kept).chain(added.iter().copied()))
        };
        let modes = given.iter().map(whole).collect::<Result<Vec<_>>>()?;
        let union = Arcs::spanning(nodes, &modes)?;
        let layout = Layout::new(events, nodes).deepened(union.depths().into_iter().enumerate())?;
        Self::with_modes_over(layout.into(), (union, modes), (given, order), timetable)
    }

    fn with_modes_over(
        layout: Arc<Layout>,
        (arcs, modes): (Arcs, Vec<Arcs>),
        (given, order): (Arc<[Arcs]>, Order),
        timetable: Option<Timetable>,
    ) -> Result<Self> {
        let over =
            |own: Arcs| Self::over(Arc::clone(&layout), own.are_fixed(), own, timetable.clone());
        let modes = modes.into_iter().map(over).collect::<Result<Vec<_>>>()?;
        let mut is_taken = vec![false; modes.len()];
        order.transitions().for_each(|(_, mode, _)| is_taken[mode] = true);
        let first = is_taken.iter().position(|&it| it).ok_or(Error::NoEndlessOrder)?;
        let uneven = (0..modes.len()).filter(|&mode| is_taken[mode]).find_map(|mode| {
            let last = |mode: usize, node| modes[mode].last_step(node).unwrap_or(u64::MAX);
            let event = (0..layout.nodes).find(|&node| last(mode, node) != last(first, node))?;
            Some((event, if last(mode, event) < last(first, event) { mode } else { first }))
        });
        let Parts { order: firing, last_steps, .. } = &*modes[first].0;
        let parts = Parts {
            order: firing.clone(),
            last_steps: last_steps.clone(),
            switching: Some(Switching { order, modes, given, first, uneven }),
            fixed: false,
            matrix: Default::default(),
            layout,
            arcs,
            timetable,
        };
        Ok(Self(parts.into(), None, None))
    }

    /// The order of the modes, if there are any.
    ///
    /// With modes, [`Self::arcs_into`] and [`Self::delays_into`] give every arc that some mode has,
    /// from its shortest to its longest. What a step waits for is in [`Self::modes`].
    pub fn order(&self) -> Option<&Order> {
        self.0.switching.as_ref().map(|it| &it.order)
    }

    /// Each mode, as a system with the same states and no modes. There are none without an order.
    pub fn modes(&self) -> &[Self] {
        self.0.switching.as_ref().map_or(&[], |it| &it.modes)
    }

    /// [`Self::modes`], or this system as the only one.
    pub(crate) fn each_mode(&self) -> &[Self] {
        self.0.switching.as_ref().map_or(std::slice::from_ref(self), |it| &it.modes)
    }

    /// The system of one of the steps 1, 2, … that take these modes. Without modes, it is this one.
    pub(crate) fn at_step(&self, step: u64, modes: &[usize]) -> &Self {
        let mode = usize::try_from(step).ok().and_then(|step| modes.get(step.checked_sub(1)?));
        mode.and_then(|&mode| self.modes().get(mode)).unwrap_or(self)
    }

    /// The system whose arcs give this one's [lifetimes](Self::last_step).
    pub(super) fn of_lifetimes(&self) -> &Self {
        self.0.switching.as_ref().map_or(self, |it| &it.modes[it.first])
    }

    /// [`Error::NeedsOneMode`], which names `what` needs it, if the system has modes.
    #[doc(hidden)]
    pub fn require_one_mode(&self, what: &'static str) -> Result<()> {
        self.order().map_or(Ok(()), |_| Err(Error::NeedsOneMode(what)))
    }

    /// An error if it depends on the modes whether an event has a time.
    #[doc(hidden)]
    pub fn require_even_lifetimes(&self) -> Result<()> {
        let uneven = self.0.switching.as_ref().and_then(|it| it.uneven);
        uneven.map_or(Ok(()), |(event, mode)| Err(Error::LosesItsTimeInMode { event, mode }))
    }
}

impl Switching {
    pub(super) fn with_timetable(&self, timetable: Timetable) -> Result<Dynamics> {
        Dynamics::of_modes(Arc::clone(&self.given), self.order.clone(), Some(timetable))
    }

    /// The `whole` system, of which this is a part, with each mode's arcs `changed` in their delays.
    pub(super) fn with_arcs(
        &self,
        whole: &Parts,
        changed: impl Fn(usize, &Arcs) -> Result<Arcs>,
    ) -> Result<Dynamics> {
        let modes = (0..).zip(&self.modes).map(|(mode, own)| changed(mode, &own.0.arcs));
        let given = (0..).zip(&*self.given).map(|(mode, own)| changed(mode, own));
        let (modes, given) = (modes.collect::<Result<Vec<_>>>()?, given.collect::<Result<_>>()?);
        let arcs = (Arcs::spanning(whole.layout.nodes, &modes)?, modes);
        Dynamics::with_modes_over(
            Arc::clone(&whole.layout),
            arcs,
            (given, self.order.clone()),
            whole.timetable.clone(),
        )
    }

    /// The `whole` system, of which this is a part, over a deeper layout.
    pub(super) fn over(&self, whole: &Parts, layout: Arc<Layout>) -> Result<Dynamics> {
        let arcs = (whole.arcs.clone(), self.modes.iter().map(|it| it.0.arcs.clone()).collect());
        let given = (Arc::clone(&self.given), self.order.clone());
        Dynamics::with_modes_over(layout, arcs, given, whole.timetable.clone())
    }
}
