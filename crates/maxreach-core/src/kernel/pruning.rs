//! A dense right operand that sheds the entries that cannot win a maximum.
//!
//! If a left row has no ε and its entries lie within `spread` of each other, an entry more than
//! `spread` below the top of its column loses to that top. The rows of a matrix's powers tend to
//! flatten, and with wide weights few entries are left.

use super::{Block, Lane, Operand, Storage, passes};

/// Pruning costs about as much as multiplying this many rows, so it waits until that has been spent.
const ROWS_TO_REPAY: usize = 32;

#[derive(Debug)]
pub(crate) struct Pruning<'a, T> {
    matrix: &'a Storage,
    factor: i128,
    whole: Operand<T>,
    /// `None` if too many entries were within `slack` of the top.
    pruned: Option<Operand<T>>,
    slack: i128,
    rows_since_pruning: usize,
}

impl<'a, T: Lane> Pruning<'a, T> {
    /// For the numerators of `matrix` times `factor`, which must be operands of type `T`.
    pub(crate) fn new(matrix: &'a Storage, factor: i128) -> Self {
        let (whole, slack) = (Operand::new(matrix, factor), matrix.magnitude * factor);
        Self { matrix, factor, whole, pruned: None, slack, rows_since_pruning: 0 }
    }

    /// An operand that gives the right product with `left`, in which no row's numbers are
    /// further apart than `spread`.
    pub(crate) fn operand_for(&mut self, left: &Block<T>, spread: i128) -> &Operand<T> {
        self.rows_since_pruning = self.rows_since_pruning.saturating_add(left.rows());
        let usable = self.pruned.is_some() && spread <= self.slack;
        let outdated = spread < self.slack / 4 || (self.pruned.is_some() && !usable);
        let prune = outdated && self.rows_since_pruning >= ROWS_TO_REPAY && self.whole.is_dense();
        if !(usable || prune) || passes::has_epsilon(left) {
            return &self.whole;
        }
        if prune {
            // The margin lets the spread wander without another pruning.
            self.slack = (spread + spread / 2).min(T::WIDTH.limit());
            self.pruned = self.whole.near_top(self.matrix, self.factor, T::narrow(self.slack));
            self.rows_since_pruning = 0;
        }
        self.pruned.as_ref().filter(|_| spread <= self.slack).unwrap_or(&self.whole)
    }
}
