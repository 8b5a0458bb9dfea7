//! Decides one max-atom system by strategy iteration.
//!
//! The system is the max-atom problem of Bezem, Nieuwenhuis and Rodríguez-Carbonell, a mean-payoff
//! game. Its solutions are closed under max, so if it has any, it has a greatest one below 0.
//!
//! Invariants: no value is below that greatest solution; no edge of a chosen atom has negative
//! slack; and every cycle of chosen atoms is negative, because a variable switches only to an atom
//! that it strictly violates. A round switches, and then lowers all values as far as the chosen
//! atoms force. Variables that nothing holds up any more are a refutation.

mod evaluate;
mod state;
mod switch;

use std::borrow::Cow;

pub(super) use self::state::DenseGame;
use self::state::{Play, ScaledInequality, TooNarrow};
use super::{question::Pair, refutation::RefutingAtoms, rows::WatchedRows};
use crate::{
    Control, Error, Result,
    engines::GameResult,
    kernel::{AnyBlock, Block, Lane, Width, with_cells},
};

/// A solution has the start times and then the constant, in units of one over the scale.
pub(super) type DenseResult = GameResult<Vec<i128>, RefutingAtoms>;

impl DenseGame {
    /// Solves a pair on the given rows; with none, the rows' times are free. A solution is one at
    /// any `scale`, but a refutation is one only from [`Pair::deciding_scale`] up.
    pub(super) fn solve(
        &mut self,
        pair: Pair,
        rows: Option<&WatchedRows>,
        scale: i128,
        control: &Control,
    ) -> Result<DenseResult> {
        self.load_edges(pair, rows, scale)?;
        let spread = rows.map_or(0, |rows| rows.spread);
        let spread = spread.checked_mul(scale).ok_or(Error::OutOfRange)?;
        // Row numbers travel in lanes too.
        let narrowest = Width::for_operands(spread.max(pair.goal.rows.len() as i128))?;
        let block = match rows {
            Some(rows) if rows.offsets.len() == pair.goal.rows.len() => Cow::Borrowed(&rows.block),
            Some(rows) => Cow::Owned(rows.block.select(&pair.goal.rows)),
            None => Cow::Owned(AnyBlock::I16(Block::new(0, pair.events))),
        };
        let narrowest = if scale == 1 { narrowest.max(block.width()) } else { narrowest };
        for width in Width::ALL.into_iter().filter(|&width| width >= narrowest) {
            let scaled = (scale > 1 || width != block.width()).then(|| block.scaled(scale, width));
            let block = scaled.as_ref().unwrap_or(&block);
            if let Some(answer) =
                with_cells!(block, block => Play::new(self, pair, block).run(control))?
            {
                return Ok(answer);
            }
        }
        Err(Error::OutOfRange)
    }

    fn meets_all_inequalities(&self) -> bool {
        self.edges
            .iter()
            .all(|edge| self.values[edge.lower] <= self.values[edge.upper] + edge.weight)
    }

    fn load_edges(&mut self, pair: Pair, rows: Option<&WatchedRows>, scale: i128) -> Result<()> {
        let offset = |variable| match (rows, pair.row_of(variable)) {
            (Some(rows), Some(row)) => rows.offsets[pair.goal.rows[row]],
            _ => 0,
        };
        self.edges.clear();
        self.edges.reserve(pair.initial.len() + pair.goal.bounds.len());
        for bound in pair.bounds() {
            let shifted = bound.weight.checked_add(offset(bound.upper) - offset(bound.lower));
            let scaled =
                if scale == 1 { shifted } else { shifted.and_then(|w| w.checked_mul(scale)) };
            let in_range = |weight: &i128| weight.saturating_abs() <= Width::I128.limit();
            let weight =
                scaled.filter(in_range).ok_or(Error::OutOfRange)? - i128::from(bound.strict);
            self.edges.push(ScaledInequality { lower: bound.lower, upper: bound.upper, weight });
        }
        Ok(())
    }
}

impl<T: Lane> Play<'_, T> {
    /// `None` if the lane type is too narrow.
    fn run(mut self, control: &Control) -> Result<Option<DenseResult>> {
        for rounds in 1.. {
            control.proceed()?;
            match self.round() {
                Ok(None) => {}
                Ok(answer) => {
                    self.game.rounds += rounds;
                    return Ok(answer);
                }
                Err(TooNarrow) => break,
            }
        }
        Ok(None)
    }

    fn round(&mut self) -> Result<Option<DenseResult>, TooNarrow> {
        if !self.switch()? {
            debug_assert!(self.game.meets_all_inequalities());
            return Ok(Some(GameResult::Sat(self.game.values[..=self.pair.zero()].to_vec())));
        }
        debug_assert!(self.game.values.iter().all(|value| (-T::WIDTH.limit()..=0).contains(value)));
        if !self.may_violate_a_choice() {
            return Ok(None);
        }
        Ok(self.evaluate()?.map(GameResult::Unsat))
    }
}
