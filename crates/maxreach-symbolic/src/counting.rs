//! A limit on incidents, as formulas.
//!
//! A time that may be later than its shortest delays allow has a Boolean for that. A counter takes
//! those in as they come up (Sinz, 2005), and only adds formulas, so it suits any direction.
//!
//! Invariant: if more than `n` incidents of a tally are true, so is its `n`-th flag.

use maxreach_core::{Incidents, Result};
use maxreach_logic::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::variables::{Choice, Occurrence, Variables};

pub(crate) struct Counter {
    limit: Incidents,
    counted: FxHashSet<Occurrence>,
    /// The flags of each step, or of the whole run.
    flags: FxHashMap<Option<i64>, Vec<Formula>>,
    /// Those that are not handed out yet.
    pub(crate) new_formulas: Vec<Formula>,
}

impl Counter {
    pub(crate) fn new(limit: Incidents) -> Self {
        let (counted, flags, new_formulas) = Default::default();
        Self { limit, counted, flags, new_formulas }
    }

    /// That a time has an incident, and about how many atoms it took to count that.
    pub(crate) fn incident(
        &mut self,
        time: Occurrence,
        variables: &mut Variables,
    ) -> Result<(Formula, u64)> {
        let incident = variables.choice(time.step, Choice::Incident(time.event))?;
        if !self.counted.insert(time) {
            return Ok((incident, 0));
        }
        let flags = self.flags.entry(self.limit.is_per_step().then_some(time.step)).or_default();
        let (before, mut clauses) = (std::mem::take(flags), Vec::new());
        for count in 0..=before.len() {
            let so_far = count.checked_sub(1).map(|it| before[it].clone());
            let passes = Formula::and([incident.clone()].into_iter().chain(so_far));
            if count == self.limit.most() as usize {
                clauses.push(!passes);
                break;
            }
            let flag = variables.choice(time.step, Choice::MoreThan(count, time.event))?;
            clauses.push(
                Formula::or([passes].into_iter().chain(before.get(count).cloned()))
                    .implies(flag.clone()),
            );
            flags.push(flag);
        }
        let atoms = 4 * clauses.len() as u64;
        self.new_formulas.push(Formula::And(clauses));
        Ok((incident, atoms))
    }
}
