//! Exact max-plus algebra: ⊕ is `max`, ⊗ is `+`, and ε is −∞.

mod builder;
mod column;
mod matrix;
mod operations;
mod product;
mod rational;
mod scalar;
#[cfg(test)]
mod tests;
mod vector;

pub use builder::MatrixBuilder;
pub(crate) use column::{Column, Shrinks, Stowed};
pub use matrix::Matrix;
pub(crate) use matrix::NarrowRow;
pub use rational::Rational;
pub(crate) use rational::{common_period, lcm, times, whole_multiples};
pub use scalar::Scalar;
pub use vector::Vector;
