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
    engines::{GameResult, Number, Work},
};

/// What all unrollings of one search share.
pub(super) struct Context<'a, T: Number> {
    pub(super) graph: UnitGraph<'a, T>,
    pub(super) work: Work<'a>,
    pub(super) keep_proof: bool,
    hints: Vec<u32>,
    buffers: GameBuffers<T>,
}

impl<'a, T: Number> Context<'a, T> {
    pub(super) fn new(graph: UnitGraph<'a, T>, work: Work<'a>, keep_proof: bool) -> Self {
        let hints = vec![0; graph.dynamics.nodes()];
        Self { graph, work, keep_proof, hints, buffers: GameBuffers::default() }
    }
}

type LayerResult<S> = GameResult<S, LayerRefutation>;

/// A system that has a solution. The first bounds of its game are the target's constraints.
pub(super) struct Unrolling<'a, T> {
    pub(super) target: &'a [Constraint],
    /// A target that looks back has no meaning without a step.
    looks_back: bool,
    pub(super) layers: Layers,
    game: LayerGame<T>,
}

impl<'a, T: Number> Unrolling<'a, T> {
    /// The target alone, or with one step if it looks back.
    pub(super) fn new(
        target: &'a [Constraint],
        context: &mut Context<T>,
    ) -> Result<LayerResult<Self>> {
        let (graph, mut layers, mut game) =
            (&context.graph, Layers::new(), LayerGame::<T>::default());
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
        let mut unrolling = Self { target, looks_back, layers, game };
        unrolling.add_steps(looks_back.into(), usize::MAX, context)?;
        unrolling.settled(context)
    }

    /// The system with at least `depth` steps, or with as many as `bytes` of memory allow.
    pub(super) fn deepened(
        mut self,
        depth: u64,
        bytes: usize,
        context: &mut Context<T>,
    ) -> Result<LayerResult<Self>> {
        if self.layers.depth >= depth {
            return Ok(GameResult::Sat(self));
        }
        self.add_steps(depth, bytes, context)?;
        self.settled(context)
    }

    fn add_steps(&mut self, depth: u64, bytes: usize, context: &mut Context<T>) -> Result<()> {
        let (Context { graph, work, hints, .. }, known) = (context, self.layers.inner.len());
        self.layers.deepen(depth, bytes, graph, hints, work)?;
        self.game.grow(self.layers.nodes(), T::LIMIT);
        self.game.reopen(&self.layers.inner[known..]);
        self.game.lose(self.layers.lost_by(self.layers.depth, graph));
        Ok(())
    }

    fn settled(mut self, context: &mut Context<T>) -> Result<LayerResult<Self>> {
        let game = std::mem::take(&mut self.game);
        Ok(match self.play(Attempt::without_premise(game), context)? {
            GameResult::Sat(Attempt { game, .. }) => GameResult::Sat(Self { game, ..self }),
            GameResult::Unsat(refutation) => GameResult::Unsat(refutation),
        })
    }

    /// Whether a run from a state within `premise` is in the target after this system's steps.
    pub(super) fn starting_in(
        &self,
        premise: Premise<T>,
        context: &mut Context<T>,
    ) -> Result<LayerResult<Attempt<T>>> {
        let attempt = Attempt::new(self.game.clone(), premise, &self.layers, &context.graph)?;
        context.work.spend(self.layers.nodes() + 2 * attempt.game.bounds.len() + 64)?;
        self.play(attempt, context)
    }

    fn play(
        &self,
        mut attempt: Attempt<T>,
        context: &mut Context<T>,
    ) -> Result<LayerResult<Attempt<T>>> {
        let (Context { graph, buffers, work, keep_proof, .. }, layers) = (context, &self.layers);
        let Some(stranded) = attempt.game.settle(graph, layers, buffers, work)? else {
            return Ok(GameResult::Sat(attempt));
        };
        work.spend(2 * attempt.game.values.len() + 32)?;
        let lost = LostGame { graph, layers, constraints: self.target.len(), attempt: &attempt };
        let mut refutation = lost.refutation(stranded, *keep_proof)?;
        refutation.depth = refutation.depth.max(self.looks_back.into());
        Ok(GameResult::Unsat(refutation))
    }
}
