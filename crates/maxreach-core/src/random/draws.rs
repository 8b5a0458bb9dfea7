//! Random bits, and the extra delays that they stand for.
//!
//! Only integers and the basic operations of IEEE 754 take part, so every machine gets the same.

use rand_pcg::{
    Pcg64Dxsm,
    rand_core::{Rng, SeedableRng},
};

use crate::kernel::{Lane, Width};

/// The runs in a batch.
pub(super) const LANES: usize = 16;
/// No exponential extra is this many times its mean.
pub(super) const LONGEST_TAIL: i128 = 23;
/// From one batch's numbers to the next: 2¹²⁸ over the golden ratio, which spreads any count of
/// batches evenly over the generator's period.
const JUMP: u128 = 0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835;

/// A value in each run. A vector that straddles two cache lines is slow to read back.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes<T>(pub(super) [T; LANES]);

pub(super) struct Draws(Pcg64Dxsm);

impl Draws {
    pub(super) fn new((seed, batch): (u64, u64)) -> Self {
        let mut generator = Pcg64Dxsm::seed_from_u64(seed);
        generator.advance(JUMP.wrapping_mul(batch.into()));
        Self(generator)
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, all: &mut [Lanes<u32>]) {
        for Lanes(lanes) in all {
            for pair in lanes.chunks_exact_mut(2) {
                let bits = self.0.next_u64();
                (pair[0], pair[1]) = (bits as u32, (bits >> 32) as u32);
            }
        }
    }

    /// One of so many choices.
    pub(super) fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }
}

/// An extra below an even `width`.
#[inline(always)]
pub(super) fn uniform<L: Lane>(bits: u32, width: L) -> L {
    scaled(bits, 32, width)
}

#[inline(always)]
pub(super) fn exponential<L: Lane>(bits: u32, mean: L) -> L {
    // From 32 to 64, a float's last 23 bits count steps of 2⁻¹⁸.
    scaled((minus_log(bits).max(0.0) + 32.0).to_bits() << 9, 27, mean)
}

/// `scale × factor / 2^point`, moved to the middle between two even numbers. The model's own numbers
/// are even, so that rounds to neither side of them.
#[inline(always)]
fn scaled<L: Lane>(factor: u32, point: u32, scale: L) -> L {
    L::narrow(
        match L::WIDTH {
            Width::I32 => {
                (u64::from(factor).wrapping_mul((scale.wide() as u32).into()) >> point).into()
            }
            _ => i128::from(factor).wrapping_mul(scale.wide()) >> point,
        } | 1,
    )
}

/// `−ln u`, to six places, for the `u` in (0, 1) that the bits stand for. A library's logarithm would
/// not run in vector lanes, and may differ from machine to machine.
#[inline(always)]
pub(super) fn minus_log(bits: u32) -> f32 {
    const ROOT_OF_A_HALF: u32 = std::f32::consts::FRAC_1_SQRT_2.to_bits();
    // That is 2³¹·u = m·2ᵉ, with m within a factor of √2 of 1.
    let shifted = ((bits >> 1) as i32 as f32 + 0.5).to_bits().wrapping_sub(ROOT_OF_A_HALF);
    let m = f32::from_bits((shifted & 0x7F_FFFF).wrapping_add(ROOT_OF_A_HALF));
    let halvings = 31_i32.wrapping_sub(shifted as i32 >> 23) as f32;
    // ln m = 2·artanh(s).
    let s = (m - 1.0) / (m + 1.0);
    let series = 1.0 + s * s * (1.0 / 3.0 + s * s * (1.0 / 5.0 + s * s * (1.0 / 7.0)));
    halvings * std::f32::consts::LN_2 - 2.0 * s * series
}
