//! Every public function, constant, variant, field and trait of release 9849f47, as the compiler saw
//! them then. Nothing here runs: it is enough that it compiles.

#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::type_complexity)]

mod maxreach;
mod maxreach_core;
mod maxreach_format;
mod maxreach_logic;
mod maxreach_smtlib;
mod maxreach_symbolic;

use std::panic::{RefUnwindSafe, UnwindSafe};

/// All the traits that the compiler implements by itself.
pub(crate) trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

pub(crate) fn is<T>(_: T) {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn bounded<T: $($bounds)+>() {}
        bounded::<$type>();
    }};
}
pub(crate) use implements;
