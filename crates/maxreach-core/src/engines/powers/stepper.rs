//! The step `R ↦ R ⊗ A` that leads from the watched rows of one power to those of the next.

use std::{
    cell::RefCell,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use super::rows::WatchedRows;
use crate::{
    Control, Error, Matrix, Result, Term,
    kernel::{Block, ByWidth, Lane, Pruning, Width, in_lane},
};

/// The matrix, packed once for each lane type that the rows come to need.
pub(super) struct RowStepper<'a> {
    matrix: &'a Matrix,
    /// Turns the matrix's numerators into ones over the problem's denominator.
    factor: i128,
    width: Width,
    control: &'a Control,
    packed: (Packed<'a, i16>, Packed<'a, i32>, Packed<'a, i64>, Packed<'a, i128>),
}

type Packed<'a, T> = RefCell<Option<Pruning<'a, T>>>;

impl<'a> RowStepper<'a> {
    pub(super) fn new(matrix: &'a Matrix, denominator: i128, control: &'a Control) -> Result<Self> {
        let (factor, magnitude) = matrix.rescaling(denominator)?;
        let width = Width::for_operands(magnitude)?;
        Ok(Self { matrix, factor, width, control, packed: Default::default() })
    }

    /// The rows at step 0 or 1. From there on, a `prev` term's row steps like any other.
    pub(super) fn first_rows(&self, watched: &[Term], step: u64) -> Result<WatchedRows> {
        let events = self.matrix.columns();
        let block = in_lane!(self.width, T => {
            let mut block = Block::<T>::new(watched.len(), events);
            for (row, &term) in watched.iter().enumerate() {
                let cells = &mut block.row_mut(row)[..events];
                match term {
                    Term::Event(event) if step == 1 => self.matrix.storage().write_row(event, self.factor, cells),
                    Term::Event(event) | Term::Previous(event) => cells[event] = 0,
                    _ => return Err(Error::Internal("the constant is watched")),
                }
            }
            block
        });
        WatchedRows::normalised(block, vec![0; watched.len()])
    }

    pub(super) fn step(&self, rows: &WatchedRows) -> Result<WatchedRows> {
        let (control, spread) = (self.control, rows.spread);
        control.proceed()?;
        let widened = (rows.block.width() < self.width).then(|| rows.block.scaled(1, self.width));
        let abandoned = AtomicBool::new(false);
        let stop = || {
            abandoned.fetch_or(control.interruption().is_some(), Relaxed);
            abandoned.load(Relaxed)
        };
        let product = match widened.as_ref().unwrap_or(&rows.block) {
            ByWidth::I16(block) => ByWidth::I16(self.multiply(block, spread, &self.packed.0, stop)),
            ByWidth::I32(block) => ByWidth::I32(self.multiply(block, spread, &self.packed.1, stop)),
            ByWidth::I64(block) => ByWidth::I64(self.multiply(block, spread, &self.packed.2, stop)),
            ByWidth::I128(block) => {
                ByWidth::I128(self.multiply(block, spread, &self.packed.3, stop))
            }
        };
        if abandoned.into_inner() {
            return Err(Error::Interrupted);
        }
        WatchedRows::normalised(product, rows.offsets.clone())
    }

    /// The finite entries of a row of the matrix, over the problem's denominator.
    pub(super) fn delays_into(&self, event: usize) -> impl Iterator<Item = (usize, i128)> {
        self.matrix.scaled_row(event).map(|(source, delay)| (source, delay * self.factor))
    }

    fn multiply<T: Lane>(
        &self,
        block: &Block<T>,
        spread: i128,
        packed: &Packed<'a, T>,
        stop: impl Fn() -> bool + Sync,
    ) -> Block<T> {
        let mut packed = packed.borrow_mut();
        let packed = packed.get_or_insert_with(|| Pruning::new(self.matrix.storage(), self.factor));
        let mut product = Block::new(block.rows(), block.columns());
        packed.operand_for(block, spread).multiply(block, &mut product, stop);
        product
    }
}
