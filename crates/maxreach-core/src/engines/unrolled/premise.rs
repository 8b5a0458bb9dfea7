//! What is known of the start of the layers, as more bounds in their game.

use super::{
    game::LayerGame, graph::UnitGraph, initial::InitialAlternative, layers::Layers, zone::RunZone,
};
use crate::{Constraint, Result, Term, engines::Number};

#[derive(Clone, Copy)]
pub(super) enum Premise<'a, T> {
    /// An alternative of the initial set, as far as it bears on the layers.
    Initial(&'a InitialAlternative<'a>),
    /// Every constraint of one, so that a solution is a whole start.
    WholeInitial(&'a [Constraint]),
    Zone(&'a RunZone<T>),
}

/// A game on the nodes of some layers, and on one more for each of `further_starts`.
pub(super) struct Attempt<T> {
    pub(super) game: LayerGame<T>,
    /// States that the premise mentions but that cannot influence the target, in rising order.
    pub(super) further_starts: Vec<usize>,
    /// The positions of the initial constraints that follow the target's among the game's bounds.
    pub(super) cited: Vec<u32>,
}

impl<T: Number> Attempt<T> {
    pub(super) fn without_premise(game: LayerGame<T>) -> Self {
        Self { game, further_starts: Vec::new(), cited: Vec::new() }
    }

    pub(super) fn new(
        game: LayerGame<T>,
        premise: Premise<T>,
        layers: &Layers,
        graph: &UnitGraph<T>,
    ) -> Result<Self> {
        let (mut attempt, mut starts) = (Self::without_premise(game), layers.starts(graph)?);
        let constraints = match premise {
            Premise::Initial(initial) => {
                attempt.cited = initial.bearing_on(starts.iter().map(|&(_, state)| state));
                initial.constraints
            }
            Premise::WholeInitial(constraints) => {
                attempt.cited = (0..constraints.len() as u32).collect();
                constraints
            }
            Premise::Zone(zone) => {
                let game = &mut attempt.game;
                game.lose(layers.lost_by(zone.step + layers.depth, graph));
                starts.retain(|&(node, _)| !game.is_lost(node));
                zone.for_each_bound(0, &starts, graph, |lower, upper, weight| {
                    game.add_bound(lower, upper, weight);
                });
                return Ok(attempt);
            }
        };
        attempt.add_cited(constraints, starts, graph)?;
        Ok(attempt)
    }

    fn add_cited(
        &mut self,
        constraints: &[Constraint],
        mut starts: Vec<(u32, usize)>,
        graph: &UnitGraph<T>,
    ) -> Result<()> {
        let Self { game, further_starts, cited } = self;
        let cited = cited.iter().map(|&position| &constraints[position as usize]);
        starts.sort_unstable_by_key(|&(_, state)| state);
        let in_layers = |state| {
            starts.binary_search_by_key(&state, |&(_, state)| state).ok().map(|nth| starts[nth].0)
        };
        let states = cited.clone().flat_map(|c| [c.left(), c.right()]).filter_map(Term::event);
        further_starts.extend(states.filter(|&state| in_layers(state).is_none()));
        further_starts.sort_unstable();
        further_starts.dedup();
        // Any cap would do. This one keeps them near the other starts in a witness.
        let cap = starts.iter().map(|&(node, _)| game.values[node as usize]).max();
        let first_further = game.values.len();
        game.grow(first_further + further_starts.len(), cap.unwrap_or(T::ZERO));
        let node = |term: Term| {
            let Some(state) = term.event() else { return 0 };
            let further = || further_starts.partition_point(|&other| other < state);
            in_layers(state).unwrap_or_else(|| (first_further + further()) as u32)
        };
        for c in cited {
            game.add_bound(node(c.right()), node(c.left()), graph.weight(c)?);
        }
        Ok(())
    }
}
