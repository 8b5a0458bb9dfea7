//! One alternative of the target with some steps before it, and what can be put at their start.
//!
//! Steps are added at the start, so the solved system for one depth is the warm start for the
//! next. If it has no solution, no run from any state is in the target after that many steps.

use super::{
    evaluate::Scratch,
    game::Game,
    layers::{Layers, Shapes},
    network::Network,
    number::Number,
    refutation::Refutation,
    work::Work,
    zone::Zone,
};
use crate::{Constraint, Error, Result, Term};

/// What all systems of one search share.
pub(super) struct Context<'a, T> {
    pub(super) network: Network<'a, T>,
    pub(super) work: Work<'a>,
    pub(super) keep_proof: bool,
    shapes: Shapes,
    scratch: Scratch<T>,
}

impl<'a, T: Number> Context<'a, T> {
    pub(super) fn new(network: Network<'a, T>, work: Work<'a>, keep_proof: bool) -> Self {
        let shapes = Shapes::new(network.events());
        Self { network, work, keep_proof, shapes, scratch: Scratch::new() }
    }
}

/// What is known of the state at the start of the layers.
#[derive(Clone, Copy)]
pub(super) enum Premise<'a, T> {
    Nothing,
    Initial(&'a [Constraint]),
    Zone(&'a Zone<T>),
}

pub(super) enum Answer<S> {
    Solved(S),
    Refuted(Refutation),
}

/// A game on a system's nodes, and on one more for each of `further_starts`.
pub(super) struct Played<T> {
    pub(super) game: Game<T>,
    /// Events that the initial set mentions but that cannot influence the target, in rising order.
    pub(super) further_starts: Vec<u32>,
}

/// A system that has a solution. The first bounds of its game are the target's constraints.
pub(super) struct System<'a, T> {
    pub(super) target: &'a [Constraint],
    pub(super) layers: Layers,
    game: Game<T>,
}

impl<'a, T: Number> System<'a, T> {
    /// The target alone, or with one step if it looks back.
    pub(super) fn new(target: &'a [Constraint], context: &mut Context<T>) -> Result<Answer<Self>> {
        let Context { network, shapes, work, .. } = context;
        let now = events_in(target, |term| matches!(term, Term::Event(_)));
        let before = events_in(target, |term| matches!(term, Term::Previous(_)));
        let (mut layers, mut game) = (Layers::new(now.clone()), Game::new());
        game.grow(layers.nodes(), T::ZERO);
        if !before.is_empty() {
            layers.deepen(network, shapes, &before, work)?;
            game.grow(layers.nodes(), T::LIMIT);
        }
        let node = |term| {
            let node = match term {
                Term::Zero => Some(0),
                Term::Event(event) => now.binary_search(&(event as u32)).ok().map(|n| n as u32 + 1),
                Term::Previous(event) => layers.start_node(event),
            };
            node.ok_or(Error::Internal("a term of the target has no node"))
        };
        // These may have no follower to bring them down from the highest cap.
        for &event in &before {
            game.lower(node(Term::Previous(event as usize))?, T::ZERO)?;
        }
        for c in target {
            game.add_bound(node(c.right())?, node(c.left())?, network.weight(c)?);
        }
        Self { target, layers, game }.settled(context)
    }

    /// The system with at least `depth` steps, or with as many as `bytes` of memory allow.
    pub(super) fn deepened(
        mut self,
        depth: u64,
        bytes: usize,
        context: &mut Context<T>,
    ) -> Result<Answer<Self>> {
        if self.layers.depth() >= depth {
            return Ok(Answer::Solved(self));
        }
        self.game.reopen(self.layers.frontier_base());
        while self.layers.depth() < depth && self.layers.bytes <= bytes {
            self.layers.deepen(&context.network, &mut context.shapes, &[], &mut context.work)?;
        }
        self.game.grow(self.layers.nodes(), T::LIMIT);
        self.settled(context)
    }

    fn settled(mut self, context: &mut Context<T>) -> Result<Answer<Self>> {
        let game = std::mem::replace(&mut self.game, Game::new());
        let played = Played { game, further_starts: Vec::new() };
        Ok(match self.play(played, Premise::Nothing, context)? {
            Answer::Solved(Played { game, .. }) => Answer::Solved(Self { game, ..self }),
            Answer::Refuted(refutation) => Answer::Refuted(refutation),
        })
    }

    /// Whether a run from a state within `premise` is in the target after this system's steps.
    pub(super) fn starting_in(
        &self,
        premise: Premise<T>,
        context: &mut Context<T>,
    ) -> Result<Answer<Played<T>>> {
        let mut played = Played { game: self.game.clone(), further_starts: Vec::new() };
        match premise {
            Premise::Nothing => {}
            Premise::Initial(initial) => {
                self.add_initial(&mut played, initial, &context.network)?
            }
            Premise::Zone(zone) => self.add_zone(&mut played.game, zone),
        }
        context.work.spend(self.layers.nodes() + 2 * played.game.bounds.len() + 64)?;
        self.play(played, premise, context)
    }

    fn play(
        &self,
        mut played: Played<T>,
        premise: Premise<T>,
        context: &mut Context<T>,
    ) -> Result<Answer<Played<T>>> {
        let Context { network, scratch, work, .. } = context;
        Ok(match played.game.settle(network, &self.layers, scratch, work)? {
            None => Answer::Solved(played),
            Some(node) => Answer::Refuted(Refutation::new(self, &played, premise, node, context)?),
        })
    }

    fn add_initial(
        &self,
        played: &mut Played<T>,
        initial: &[Constraint],
        network: &Network<T>,
    ) -> Result<()> {
        let (layers, Played { game, further_starts }) = (&self.layers, played);
        let outside = |term: Term| term.event().is_some_and(|e| layers.start_node(e).is_none());
        *further_starts = events_in(initial, outside);
        // Any cap would do. This one keeps them near the other starts in a witness.
        let cap = game.values[layers.frontier_base() as usize..].iter().max().copied();
        game.grow(layers.nodes() + further_starts.len(), cap.unwrap_or(T::ZERO));
        let node = |term: Term| {
            let Some(event) = term.event() else { return 0 };
            let further = || further_starts.partition_point(|&other| other < event as u32);
            layers.start_node(event).unwrap_or_else(|| (layers.nodes() + further()) as u32)
        };
        for c in initial {
            game.add_bound(node(c.right()), node(c.left()), network.weight(c)?);
        }
        Ok(())
    }

    fn add_zone(&self, game: &mut Game<T>, zone: &Zone<T>) {
        let starts = (self.layers.frontier_base()..).zip(self.layers.frontier.iter());
        let times = std::iter::once((0, 0)).chain(starts.map(|(node, &e)| (node, e as usize + 1)));
        for (lower, left) in times.clone() {
            let row = zone.row(left);
            for (upper, right) in times.clone().take_while(|&(_, right)| right < row.len()) {
                if left != right && row[right] != T::INFINITE {
                    game.add_bound(lower, upper, row[right]);
                }
            }
        }
    }
}

/// The events of the terms that are `wanted`, in rising order and without repeats.
fn events_in(constraints: &[Constraint], wanted: impl Fn(Term) -> bool) -> Vec<u32> {
    let terms = constraints.iter().flat_map(|c| [c.left(), c.right()]).filter(|&term| wanted(term));
    let mut events: Vec<_> = terms.filter_map(Term::event).map(|event| event as u32).collect();
    events.sort_unstable();
    events.dedup();
    events
}
