//! Guesses a period from fingerprints of past rows. A guess decides nothing: a phase proves it.

use super::rows::Rows;
use crate::kernel::{Isa, passes, with_cells};

/// Bounds the memory, and with it the longest period that can be guessed.
const MOST_REMEMBERED: usize = 1 << 21;

#[derive(Clone, Copy)]
struct Fingerprint {
    /// Of the rows without their offsets: equal when each row repeats up to a shift.
    shape: u64,
    /// Linear in the entries: on a line when the entries are.
    values: u64,
}

pub(super) struct History {
    keys: Vec<u32>,
    seen: Vec<Fingerprint>,
    /// The length of `seen` at which to look next.
    next_look: usize,
    /// How long to wait after a phase too short to repay its proof.
    patience: usize,
}

impl History {
    pub(super) fn new(columns: usize) -> Self {
        let keys = (0..columns).map(|column| scramble(column as u64) as u32).collect();
        Self { keys, seen: Vec::new(), next_look: 0, patience: 1 }
    }

    /// Notes the rows of the next step, and returns a period that they seem to have.
    pub(super) fn observe(&mut self, rows: &Rows) -> Option<u64> {
        let _span = tracing::trace_span!("guess_period").entered();
        if self.seen.len() == MOST_REMEMBERED {
            self.seen.drain(..MOST_REMEMBERED / 2);
            self.next_look = MOST_REMEMBERED;
        }
        self.seen.push(self.fingerprint(rows));
        let length = self.seen.len();
        if length < self.next_look {
            return None;
        }
        // A look reads the whole history, so looks thin out as it grows.
        self.next_look = length + 1 + length / 16;
        self.repeat().or_else(|| self.line()).map(|period| period as u64)
    }

    /// The last guess was wrong. Waiting as long again keeps wrong guesses a fraction of the work.
    pub(super) fn back_off(&mut self) {
        self.next_look = 2 * self.seen.len();
    }

    /// The rows have jumped to the end of a phase of this many laps.
    pub(super) fn restart(&mut self, laps: u64) {
        self.patience = if laps >= 64 { 1 } else { (2 * self.patience).min(MOST_REMEMBERED) };
        self.next_look = self.patience;
        self.seen.clear();
    }

    fn repeat(&self) -> Option<usize> {
        let (now, earlier) = self.seen.split_last()?;
        earlier.iter().rev().position(|then| then.shape == now.shape).map(|back| back + 1)
    }

    /// The least distance at which the fingerprints have lain on lines for a whole lap, and for a
    /// quarter of the history, so that a short coincidence cannot hide a longer period for good.
    fn line(&self) -> Option<usize> {
        let length = self.seen.len();
        let straight = |end: usize, gap: usize| {
            let [a, b, c] = [end - 2 * gap, end - gap, end].map(|at| self.seen[at].values);
            c.wrapping_sub(b) == b.wrapping_sub(a)
        };
        (1..=length / 3).find(|&gap| {
            let first = length - gap.max(length / 4);
            straight(length - 1, gap) && (first..length).all(|end| straight(end, gap))
        })
    }

    fn fingerprint(&self, rows: &Rows) -> Fingerprint {
        let (isa, mut shape, mut values) = (Isa::best(), 0_u64, 0_u64);
        let sums = with_cells!(&rows.block, block => {
            block.map_rows(|row| passes::keyed_sums(isa, row, &self.keys))
        });
        for (row, (&offset, (pattern, cells))) in rows.offsets.iter().zip(sums).enumerate() {
            let row_key = scramble(!(row as u64)) | 1;
            let own = cells.wrapping_add(scramble(pattern)).wrapping_mul(row_key);
            let shift = pattern.wrapping_mul(offset as u64).wrapping_mul(row_key);
            shape = shape.wrapping_add(own);
            values = values.wrapping_add(own).wrapping_add(shift);
        }
        Fingerprint { shape, values }
    }
}

fn scramble(value: u64) -> u64 {
    let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(value.wrapping_add(1)))).rotate_left(32)
}
