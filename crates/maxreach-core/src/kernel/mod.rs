//! Max-plus products on plain integers, tuned for the machine at hand.

mod lane;

pub(crate) use lane::{Cells, Lane, Width, with_cells};
