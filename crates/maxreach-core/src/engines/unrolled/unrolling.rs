//! One alternative of the target with some steps before it.
//!
//! Steps are added at the start, so the solved system for one depth is the warm start for the
//! next. If it has no solution, no run from any state is in the target after that many steps. That
//! covers a state in which some times are lost, as low enough times lead to the same run.

use super::{
    evaluate::GameBuffers,
    game::LayerGame,
    graph::UnitGraph,
    layers::Layers,
    premise::{Attempt, Premise},
    refutation::{LayerRefutation, LostGame},
};
use crate::{
    Constraint, Result, Term,
    engines::{GameResult, number::Number, work::Work},
};

/// What all unrollings of one search share.
pub(super) struct Workshop<'a, T> {
    pub(super) graph: UnitGraph<'a, T>,
    pub(super) work: Work<'a>,
    pub(super) keep_proof: bool,
    hints: Vec<u32>,
    buffers: GameBuffers<T>,
}

impl<'a, T: Number> Workshop<'a, T> {
    pub(super) fn new(graph: UnitGraph<'a, T>, work: Work<'a>, keep_proof: bool) -> Self {
        let hints = vec![0; graph.dynamics.nodes()];
        Self { graph, work, keep_proof, hints, buffers: GameBuffers::new() }
    }
}

type LayerResult<S> = GameResult<S, LayerRefutation>;

/// A system that has a solution. The first bounds of its game are the target's constraints.
pub(super) struct Unrolling<'a, T> {
    pub(super) target: &'a [Constraint],
    pub(super) layers: Layers,
    game: LayerGame<T>,
}

impl<'a, T: Number> Unrolling<'a, T> {
    /// The target alone, or with one step if it looks back.
    pub(super) fn new(
        target: &'a [Constraint],
        workshop: &mut Workshop<T>,
    ) -> Result<LayerResult<Self>> {
        let (graph, mut layers, mut game) = (&workshop.graph, Layers::new(), LayerGame::new());
        let mut looks_back = false;
        game.grow(1, T::ZERO);
        for c in target {
            let [lower, upper] = [c.right(), c.left()].map(|term| {
                looks_back |= matches!(term, Term::Previous(_));
                let time = graph.dynamics.term_origin(term);
                time.map_or(0, |(event, back)| layers.watch(event as u32, back as u64, graph))
            });
            game.grow(layers.nodes(), T::ZERO);
            game.add_bound(lower, upper, graph.weight(c)?);
        }
        let mut unrolling = Self { target, layers, game };
        unrolling.add_steps(looks_back.into(), usize::MAX, workshop)?;
        unrolling.settled(workshop)
    }

    /// The system with at least `depth` steps, or with as many as `bytes` of memory allow.
    pub(super) fn deepened(
        mut self,
        depth: u64,
        bytes: usize,
        workshop: &mut Workshop<T>,
    ) -> Result<LayerResult<Self>> {
        if self.layers.depth >= depth {
            return Ok(GameResult::Sat(self));
        }
        self.add_steps(depth, bytes, workshop)?;
        self.settled(workshop)
    }

    fn add_steps(&mut self, depth: u64, bytes: usize, workshop: &mut Workshop<T>) -> Result<()> {
        let (Workshop { graph, work, hints, .. }, known) = (workshop, self.layers.inner.len());
        self.layers.deepen(depth, bytes, graph, hints, work)?;
        self.game.grow(self.layers.nodes(), T::LIMIT);
        self.game.reopen(&self.layers.inner[known..]);
        self.game.lose(self.layers.lost_by(self.layers.depth, graph));
        Ok(())
    }

    fn settled(mut self, workshop: &mut Workshop<T>) -> Result<LayerResult<Self>> {
        let game = std::mem::replace(&mut self.game, LayerGame::new());
        Ok(match self.play(Attempt::without_premise(game), workshop)? {
            GameResult::Sat(Attempt { game, .. }) => GameResult::Sat(Self { game, ..self }),
            GameResult::Unsat(refutation) => GameResult::Unsat(refutation),
        })
    }

    /// Whether a run from a state within `premise` is in the target after this system's steps.
    pub(super) fn starting_in(
        &self,
        premise: Premise<T>,
        workshop: &mut Workshop<T>,
    ) -> Result<LayerResult<Attempt<T>>> {
        let attempt = Attempt::new(self.game.clone(), premise, &self.layers, &workshop.graph)?;
        workshop.work.spend(self.layers.nodes() + 2 * attempt.game.bounds.len() + 64)?;
        self.play(attempt, workshop)
    }

    fn play(
        &self,
        mut attempt: Attempt<T>,
        workshop: &mut Workshop<T>,
    ) -> Result<LayerResult<Attempt<T>>> {
        let (Workshop { graph, buffers, work, keep_proof, .. }, layers) = (workshop, &self.layers);
        let Some(stranded) = attempt.game.settle(graph, layers, buffers, work)? else {
            return Ok(GameResult::Sat(attempt));
        };
        work.spend(2 * attempt.game.values.len() + 32)?;
        let lost = LostGame { graph, layers, constraints: self.target.len(), attempt: &attempt };
        let mut refutation = lost.refutation(stranded, *keep_proof)?;
        // A target that looks back has no meaning without a step.
        let mut terms = self.target.iter().flat_map(|c| [c.left(), c.right()]);
        let looks_back = terms.any(|term| matches!(term, Term::Previous(_)));
        refutation.depth = refutation.depth.max(looks_back.into());
        Ok(GameResult::Unsat(refutation))
    }
}
