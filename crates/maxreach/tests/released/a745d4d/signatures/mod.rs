//! Every public function, constant, variant, field and trait that release a745d4d added, as the
//! compiler saw them then. Nothing here runs: it is enough that it compiles.

#![allow(
    dead_code,
    clippy::extra_unused_lifetimes,
    clippy::needless_lifetimes,
    clippy::single_match,
    clippy::type_complexity
)]

mod maxreach;
mod maxreach_core;
mod maxreach_format;
mod maxreach_symbolic;
