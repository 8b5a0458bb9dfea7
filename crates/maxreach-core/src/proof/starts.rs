//! The runs of a proof that holds many. They often share their start, so each start is kept once.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use super::{Checked, reject};
use crate::{
    Control, Error, Problem, Rational, Result, Witness,
    replay::{Raised, RunPlan},
    stored::stored,
};

stored! {
    pub(crate) struct KeptRun {
        /// The position of its start among those of the proof.
        pub(super) start: usize,
        pub(super) step: u64,
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
        pub(super) raised: Vec<Raised>,
        #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
        pub(super) modes: Vec<usize>,
    }
}

#[derive(Default)]
pub(crate) struct StartTable(Mutex<HashMap<Vec<Rational>, usize>>);

impl StartTable {
    pub(crate) fn keep(&self, witness: &Witness) -> Result<KeptRun> {
        let raised = witness.raised().ok_or(Error::Internal("a run is held state by state"))?;
        let mut table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = table.get(witness.start()).copied().unwrap_or(table.len());
        if start == table.len() {
            table.insert(witness.start().to_vec(), start);
        }
        Ok(KeptRun {
            start,
            step: witness.step(),
            raised: raised.to_vec(),
            modes: witness.modes().to_vec(),
        })
    }

    /// The starts in the order in which `runs` use them, so that no race of threads shows.
    pub(super) fn into_list<'a>(
        self,
        runs: impl Iterator<Item = &'a mut KeptRun>,
    ) -> Vec<Vec<Rational>> {
        let table = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut waiting: HashMap<_, _> = table.into_iter().map(|(start, at)| (at, start)).collect();
        let (mut list, mut moved) = (Vec::new(), HashMap::new());
        for run in runs {
            if let Some(start) = waiting.remove(&run.start) {
                moved.insert(run.start, list.len());
                list.push(start);
            }
            run.start = moved[&run.start];
        }
        list
    }
}

impl KeptRun {
    pub(super) fn replayed(
        &self,
        starts: &[Vec<Rational>],
        problem: &Problem,
        control: &Control,
    ) -> Checked<Witness> {
        let Some(start) = starts.get(self.start) else {
            return reject("the proof cites a start that it does not have");
        };
        let plan = RunPlan {
            start: start.clone(),
            raised: self.raised.clone(),
            modes: self.modes.clone(),
        };
        Ok(Witness::from_plan(problem, plan, self.step, control)?)
    }
}
