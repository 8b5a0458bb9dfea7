//! Exact steps alone, with no zone. They look only at the times that can influence the target, so
//! once the set-up is shared, their cost does not depend on the size of the graph.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use super::{
    flowpipe::ZonePlan,
    graph::{UnitArcs, UnitGraph, exact_scale, has_strict_start},
    initial::InitialAlternative,
    record::CertificateWriter,
    search::StepSearch,
    unrolling::Context,
    witness,
};
use crate::{
    Control, Extras, Problem, Result, Runs,
    engines::{Finding, Reached, Work},
    proof::Certificate,
};

/// Targets seldom differ in their denominator or in their count of strict bounds.
const MOST_UNITS: usize = 4;

/// What the probes of some runs share.
pub(in crate::engines) struct Prober<'a> {
    runs: &'a Runs,
    /// The alternatives of the initial set, and whether one has a strict bound.
    start: OnceLock<(Vec<InitialAlternative<'a>>, bool)>,
    /// By the denominator and the scale.
    arcs: Mutex<HashMap<[i128; 2], Arc<UnitArcs<i64>>>>,
}

impl<'a> Prober<'a> {
    pub(in crate::engines) fn new(runs: &'a Runs) -> Self {
        Self { runs, start: OnceLock::new(), arcs: Mutex::default() }
    }

    /// Decides a problem with a horizon over these runs, and counts the operations. `with_runs` has
    /// the positions of the alternatives of the initial set that hold a state.
    pub(in crate::engines) fn probe(
        &self,
        (problem, with_runs): (&Problem, &[usize]),
        budget: u64,
        extras: Extras,
        control: &Control,
    ) -> Result<(Finding, u64)> {
        let _span = tracing::debug_span!("probe", step = problem.first_step()).entered();
        let (initials, is_strict) = self.start.get_or_init(|| {
            let alternatives = self.runs.initial().alternatives();
            (alternatives.map(InitialAlternative::new).collect(), has_strict_start(self.runs))
        });
        let scale = exact_scale(problem, *is_strict);
        let graph = UnitGraph::over(problem, scale, self.arcs(problem, scale, control)?);
        let context = Context::new(graph, Work::new(control, Some(budget)), extras.proof);
        let record = CertificateWriter::new(extras.proof, false);
        let mut search = StepSearch { context, record, single_steps: 0, kept_bytes: 0 };
        let steps = control.max_steps().unwrap_or(u64::MAX);
        let result = search.run(ZonePlan::EXACT, (initials, with_runs), steps);
        let spent = search.context.work.done();
        search.context.work.budget = None;
        let reached = |(unrolling, initial): (super::unrolling::Unrolling<_>, _)| {
            let step = unrolling.layers.depth;
            let run =
                extras.witnesses.then(|| witness::find(unrolling, initial, &mut search.context));
            Ok(Reached { step, run: run.transpose()? })
        };
        let result = result.and_then(|result| result.try_map(reached));
        let StepSearch { context: Context { work, .. }, record, single_steps, .. } = search;
        let finding = Finding {
            conflict: crate::engines::outcome::cited(problem, &record.used),
            certificate: record.certificate.map(Certificate::Unrolled),
            rounds: work.rounds,
            single_steps,
            ..Finding::new(result, work.checked_through, control)?
        };
        Ok((finding, spent))
    }

    fn arcs(
        &self,
        problem: &Problem,
        scale: i128,
        control: &Control,
    ) -> Result<Arc<UnitArcs<i64>>> {
        let mut known = self.arcs.lock().unwrap_or_else(PoisonError::into_inner);
        let unit = [problem.denominator(), scale];
        if let Some(arcs) = known.get(&unit) {
            return Ok(Arc::clone(arcs));
        }
        let arcs = Arc::new(UnitArcs::new(problem, scale, false, &mut Work::new(control, None))?);
        if known.len() == MOST_UNITS {
            known.clear();
        }
        Ok(Arc::clone(known.entry(unit).or_insert(arcs)))
    }
}
