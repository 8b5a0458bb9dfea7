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
mod switch;

use std::borrow::Cow;

use super::{
    question::Pair,
    refutation::{Atom, Refutation},
    rows::Rows,
};
use crate::{
    Control, Error, Result,
    kernel::{AnyBlock, Block, Isa, Lane, Width, with_cells},
};

#[derive(Debug)]
pub(super) enum Answer {
    /// The start times and then the constant, in units of one over the scale.
    Solution(Vec<i128>),
    Refuted(Refutation),
}

/// A bound with the rows' offsets and the scale worked in: `lower ≤ upper + weight`.
#[derive(Clone, Copy)]
struct Edge {
    lower: usize,
    upper: usize,
    weight: i128,
}

/// A variable's chosen atom, with its edge if it has only one.
#[derive(Clone, Copy)]
enum Choice {
    None,
    Attains,
    Edge { atom: Atom, upper: usize, weight: i128 },
}

/// A value has left the lane type's range; the game starts over in a wider one.
struct TooNarrow;

/// Buffers that one game leaves to the next.
#[derive(Default)]
pub(super) struct Game {
    pub(super) rounds: u64,
    edges: Vec<Edge>,
    /// Within `-limit..=0` for the lane type in use.
    values: Vec<i128>,
    choices: Vec<Choice>,
    forest: evaluate::Forest,
}

/// One game in one lane type.
struct Play<'a, T> {
    game: &'a mut Game,
    pair: Pair<'a>,
    isa: Isa,
    /// The goal's rows, scaled.
    block: &'a Block<T>,
    /// Two rows to work in.
    scratch: Block<T>,
    /// Each row's value when it last capped the start times.
    capped_at: Vec<i128>,
    /// The start times when each row was last known to attain its value.
    attained_at: Vec<T>,
}

/// The scale that decides a pair exactly when 1 is taken off each strict bound.
///
/// The number of strict bounds would do, as a cycle uses each at most once. The rest keeps those
/// 1s from ever outweighing a whole unit in mid-game, so that the units used cannot steer it.
pub(super) fn exact_scale(pair: Pair) -> i128 {
    (32 * pair.bounds().filter(|bound| bound.strict).count() as i128).max(1)
}

impl Game {
    /// Solves a pair on the given rows; with none, the rows' times are free. A solution is one at
    /// any `scale`, but a refutation is one only from [`exact_scale`] up.
    pub(super) fn solve(
        &mut self,
        pair: Pair,
        rows: Option<&Rows>,
        scale: i128,
        control: &Control,
    ) -> Result<Answer> {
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

    fn load_edges(&mut self, pair: Pair, rows: Option<&Rows>, scale: i128) -> Result<()> {
        let offset = |variable| match (rows, pair.row_of(variable)) {
            (Some(rows), Some(row)) => rows.offsets[pair.goal.rows[row]],
            _ => 0,
        };
        self.edges.clear();
        for bound in pair.bounds() {
            let shifted = bound.weight.checked_add(offset(bound.upper) - offset(bound.lower));
            let scaled =
                if scale == 1 { shifted } else { shifted.and_then(|w| w.checked_mul(scale)) };
            let in_range = |weight: &i128| weight.saturating_abs() <= Width::I128.limit();
            let weight =
                scaled.filter(in_range).ok_or(Error::OutOfRange)? - i128::from(bound.strict);
            self.edges.push(Edge { lower: bound.lower, upper: bound.upper, weight });
        }
        Ok(())
    }
}

impl<'a, T: Lane> Play<'a, T> {
    fn new(game: &'a mut Game, pair: Pair<'a>, block: &'a Block<T>) -> Self {
        game.values.clear();
        game.values.resize(pair.variables(), 0);
        game.choices.clear();
        game.choices.resize(pair.variables(), Choice::None);
        // At 0, a row caps nothing: its entries are at most 0.
        let capped_at = vec![0; block.rows()];
        let (scratch, attained_at) = (Block::new(2, pair.events), vec![T::default(); pair.events]);
        Self { game, pair, isa: Isa::best(), block, scratch, capped_at, attained_at }
    }

    /// `None` if the lane type is too narrow.
    fn run(mut self, control: &Control) -> Result<Option<Answer>> {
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

    fn round(&mut self) -> Result<Option<Answer>, TooNarrow> {
        if !self.switch()? {
            return Ok(Some(Answer::Solution(self.game.values[..=self.pair.zero()].to_vec())));
        }
        if !self.may_violate_a_choice() {
            return Ok(None);
        }
        Ok(self.evaluate()?.map(Answer::Refuted))
    }
}

/// A value, if it is an operand of the lane type.
#[inline(always)]
fn fitting<T: Lane>(value: i128) -> Result<i128, TooNarrow> {
    if value >= -const { T::WIDTH.limit() } { Ok(value) } else { Err(TooNarrow) }
}
