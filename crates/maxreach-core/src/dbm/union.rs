//! Finite unions of zones.

use super::Zone;
use crate::{Control, Result};

/// Merging compares every pair of members, at more than the cost of an inclusion.
const MOST_MEMBERS_TO_MERGE: usize = 300;

/// A union of zones, none of which includes another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Union(Vec<Zone>);

impl Union {
    pub(crate) fn zones(&self) -> &[Zone] {
        &self.0
    }

    pub(crate) fn insert(&mut self, zone: Zone) {
        // Neighbours in a search are alike, so the latest members are the likeliest to include it.
        if !self.0.iter().rev().any(|member| member.includes(&zone)) {
            self.0.retain(|member| !zone.includes(member));
            self.0.push(zone);
        }
    }

    /// The same set; if it has few members, any two that make up one zone are joined.
    pub(crate) fn merged(self, control: &Control) -> Result<Self> {
        if self.0.len() > MOST_MEMBERS_TO_MERGE {
            return Ok(self);
        }
        let mut merged = Self::default();
        for mut zone in self.0 {
            let mut at = 0;
            while let Some(member) = merged.0.get(at) {
                control.proceed()?;
                at += 1;
                if let Some(both) = zone.merged(member)? {
                    merged.0.remove(at - 1);
                    (zone, at) = (both, 0);
                }
            }
            merged.insert(zone);
        }
        Ok(merged)
    }
}
