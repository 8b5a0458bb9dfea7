//! One module for each thing measured.

mod adapters;
mod dense;
mod headline;
mod product;
pub(crate) mod reading;
mod rounds;
mod small_tables;
mod sparse;
mod table3;
mod uncertain;

use anyhow::Result;

use crate::{Options, report::Report};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Suite {
    /// The paper's Tables 1 and 2: all eight algorithms on small models
    SmallTables,
    /// The paper's Table 3: the one-shot SMT algorithms up to 200 events
    Table3,
    /// Linked solvers against their pipes, and the lean encoding against the paper's
    Adapters,
    /// Uncertain delays, against Yices
    Uncertain,
    /// The product at n = 1024, against tropical-gemm and the processor's peak
    Product,
    /// The built-in solver alone on the paper's (200, 100) family
    Headline,
    /// Dense models with wide weights, against a plain loop
    Dense,
    /// Railway-like networks of up to 100,000 events
    Sparse,
    /// Games built to need many rounds
    Rounds,
    /// Reading large files, and analysing a large event graph
    Reading,
}

impl Suite {
    pub(crate) fn run(self, options: &Options, report: &mut Report) -> Result<()> {
        match self {
            Self::SmallTables => small_tables::run(options, report),
            Self::Table3 => table3::run(options, report),
            Self::Adapters => adapters::run(options, report),
            Self::Uncertain => uncertain::run(options, report),
            Self::Reading => reading::run(options, report),
            Self::Product => product::run(report),
            Self::Headline => headline::run(report),
            Self::Dense => dense::run(options, report),
            Self::Sparse => sparse::run(report),
            Self::Rounds => rounds::run(report),
        }
    }
}
