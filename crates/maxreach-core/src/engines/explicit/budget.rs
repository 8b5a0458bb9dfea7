//! How far the explicit method may grow.

use std::cell::Cell;

use crate::{
    Control, Error, Result,
    dbm::{DbmUnion, LowerBound, TightDbm},
};

const MOST_REGIONS: u32 = 10_000_000;
const MOST_ZONES: usize = 100_000;
const MOST_COMPARISONS: u64 = 1_000_000_000;
const MOST_BYTES: usize = 256 << 20;

/// Pays for one more region, whole or partial, that a search looks at.
pub(super) fn spend_region(spent: &Cell<u32>, control: &Control) -> Result<()> {
    if spent.replace(spent.get() + 1) >= MOST_REGIONS {
        return Err(Error::ExplicitBudget("10,000,000 regions in one step"));
    }
    control.proceed()
}

/// Refuses to hold so many zones on so many variables, if they are too many.
pub(super) fn afford(zones: usize, variables: usize) -> Result<()> {
    let bytes =
        zones.saturating_mul(variables.saturating_pow(2)).saturating_mul(size_of::<LowerBound>());
    if zones > MOST_ZONES {
        return Err(Error::ExplicitBudget("100,000 DBMs in one set"));
    }
    if bytes > MOST_BYTES {
        return Err(Error::ExplicitBudget("256 MB for one set of DBMs"));
    }
    Ok(())
}

/// Adds a zone to a union, within the budget.
pub(super) fn collect(union: &mut DbmUnion, zone: TightDbm) -> Result<()> {
    let variables = zone.variables;
    union.insert(zone);
    // Each region is compared with up to all members, so the other budgets allow hours of this.
    if union.comparisons() > MOST_COMPARISONS {
        return Err(Error::ExplicitBudget("1,000,000,000 comparisons of DBMs for one set"));
    }
    afford(union.zones().len(), variables)
}
