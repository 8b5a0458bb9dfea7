//! The piecewise-affine form of a matrix, found lazily and within the zone at hand.
//!
//! A region picks for each row the entry that attains its maximum (Adzkiya, De Schutter and
//! Abate, as restated in the paper). The search picks row by row and backtracks.
//!
//! Invariant: the zone at each depth is canonical and not empty, and the pieces below it cover all
//! its points that meet the goal. An entry that another matches or beats in the whole zone is
//! never picked, so pieces that are only the border of another are left out.
//!
//! A row with no entry gives ε. Going forward its variable is left free, and later steps do not read
//! it. Going backward, ε lies in a zone exactly if nothing bounds the variable from below, and that
//! is what a search finds: a demand on such a row has no entry to pick.

use std::{borrow::Cow, cell::Cell, ops::ControlFlow};

use super::budget::{afford, collect, spend_region};
use crate::{
    Control, Matrix, Result,
    dbm::{AffineRow, DbmUnion, LowerBound, TightDbm},
};

/// `x ↦ rows ⊗ x` on the variables of zones: the constant keeps its place before rows and columns.
pub(super) struct PiecewiseMap<'a> {
    rows: Vec<Vec<AffineRow>>,
    control: &'a Control,
    /// A map is made for one step, so all its searches share that step's budget.
    regions_spent: Cell<u32>,
}

/// Gets a piece and its affine dynamics, and may end the search.
type PieceVisitor<'a, T> = dyn FnMut(&TightDbm, &[AffineRow]) -> Result<ControlFlow<T>> + 'a;

/// A row to pick an entry for. The row's value minus each of these variables must meet its bound.
struct Demand {
    row: usize,
    bounds: Vec<(usize, LowerBound)>,
}

impl<'a> PiecewiseMap<'a> {
    /// `denominator` is a multiple of every entry's. Only the columns that `has_time` are read.
    pub(super) fn new(
        matrix: &Matrix,
        denominator: i128,
        has_time: impl Fn(usize) -> bool,
        control: &'a Control,
    ) -> Result<Self> {
        let mut rows = vec![vec![AffineRow::ZERO]];
        for row in 0..matrix.rows() {
            let sources =
                matrix.row(row).filter(|&(column, _)| has_time(column)).map(|(column, delay)| {
                    let delay = LowerBound::new(delay.scaled(denominator)?, false)?;
                    Ok(AffineRow { variable: column + 1, delay })
                });
            rows.push(sources.collect::<Result<_>>()?);
        }
        Ok(Self { rows, control, regions_spent: Cell::new(0) })
    }

    /// Visits the pieces of `within` on which the map is affine.
    pub(super) fn pieces<T>(
        &self,
        within: &TightDbm,
        visit: &mut PieceVisitor<T>,
    ) -> Result<Option<T>> {
        let every_row = (1..self.rows.len())
            .filter(|&row| !self.rows[row].is_empty())
            .map(|row| Demand { row, bounds: Vec::new() });
        self.search(within, &every_row.collect::<Vec<_>>(), visit)
    }

    pub(super) fn image(&self, set: &DbmUnion) -> Result<DbmUnion> {
        let mut image = DbmUnion::default();
        for zone in set.zones() {
            self.pieces::<()>(zone, &mut |piece, dynamics| {
                collect(&mut image, piece.image(dynamics)?).map(ControlFlow::Continue)
            })?;
        }
        Ok(image)
    }

    /// The points of `within` that the map takes into `set`.
    ///
    /// An entry that is late enough makes its row late enough, whether or not it is the maximum.
    /// So each piece is widened past its region, and most pieces then include one another.
    pub(super) fn preimage(&self, set: &DbmUnion, within: &TightDbm) -> Result<DbmUnion> {
        let mut preimage = DbmUnion::default();
        for goal in set.zones() {
            let demands = self.demands(goal, within.variables)?;
            self.search::<()>(within, &demands, &mut |_, dynamics| {
                let mut widened = Some(within.clone());
                for demand in &demands {
                    let Some(zone) = &widened else { break };
                    widened =
                        late_enough(zone, dynamics[demand.row], demand.bounds.iter().copied())?;
                }
                widened
                    .map_or(Ok(()), |zone| collect(&mut preimage, zone))
                    .map(ControlFlow::Continue)
            })?;
        }
        Ok(preimage)
    }

    /// One zone of the points in `starts` that the map takes into `set`, if there are any.
    pub(super) fn some_preimage(
        &self,
        set: &DbmUnion,
        starts: &[TightDbm],
    ) -> Result<Option<TightDbm>> {
        let Some(variables) = starts.first().map(|zone| zone.variables) else {
            return Ok(None);
        };
        for goal in set.zones() {
            let demands = self.demands(goal, variables)?;
            for within in starts {
                let first =
                    &mut |piece: &TightDbm, _: &[AffineRow]| Ok(ControlFlow::Break(piece.clone()));
                if let Some(piece) = self.search(within, &demands, first)? {
                    return Ok(Some(piece));
                }
            }
        }
        Ok(None)
    }

    /// `y_a − y_b ≥ c` says that `y_a` is `c` past *every* entry of row `b`, which needs no pick.
    /// Only rows that the goal bounds from below get a demand.
    fn demands(&self, goal: &TightDbm, variables: usize) -> Result<Vec<Demand>> {
        let mut demands = Vec::new();
        for row in 0..goal.variables {
            let mut bounds = vec![LowerBound::NONE; variables];
            for (other, bound) in goal.row(row).iter().enumerate() {
                if other != row && bound.is_finite() {
                    for source in &self.rows[other] {
                        bounds[source.variable].tighten(bound.plus(source.delay)?);
                    }
                }
            }
            let bounds: Vec<_> = (0..).zip(bounds).filter(|(_, bound)| bound.is_finite()).collect();
            if !bounds.is_empty() {
                demands.push(Demand { row, bounds });
            }
        }
        // The most demanding rows fail soonest.
        demands.sort_by_key(|demand| (self.rows[demand.row].len() > 1, !demand.bounds.len()));
        Ok(demands)
    }

    fn search<T>(
        &self,
        within: &TightDbm,
        demands: &[Demand],
        visit: &mut PieceVisitor<T>,
    ) -> Result<Option<T>> {
        afford(demands.len(), within.variables)?;
        let mut picked = vec![AffineRow::LOST; self.rows.len()];
        picked[0] = AffineRow::ZERO;
        self.descend(within, demands, &mut picked, visit)
    }

    fn descend<T>(
        &self,
        zone: &TightDbm,
        demands: &[Demand],
        picked: &mut [AffineRow],
        visit: &mut PieceVisitor<T>,
    ) -> Result<Option<T>> {
        spend_region(&self.regions_spent, self.control)?;
        let Some((demand, rest)) = demands.split_first() else {
            return Ok(visit(zone, picked)?.break_value());
        };
        let candidates = unbeaten(&self.rows[demand.row], zone)?;
        let rivals = candidates.iter().map(|rival| (rival.variable, rival.delay));
        for &source in &candidates {
            picked[demand.row] = source;
            let bounds = demand.bounds.iter().copied().chain(rivals.clone());
            let piece = if candidates.len() == 1 && demand.bounds.is_empty() {
                Some(Cow::Borrowed(zone))
            } else {
                late_enough(zone, source, bounds)?.map(Cow::Owned)
            };
            let Some(piece) = piece else { continue };
            debug_assert!(
                self.rows[demand.row].iter().all(|&it| beats(&piece, source, it) != Ok(false))
            );
            if let Some(found) = self.descend(&piece, rest, picked, visit)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The part of `zone` in which the value of `source` minus each variable meets its bound.
fn late_enough(
    zone: &TightDbm,
    source: AffineRow,
    bounds: impl Iterator<Item = (usize, LowerBound)>,
) -> Result<Option<TightDbm>> {
    let back = source.delay.reversed()?;
    let bounds = bounds.map(|(variable, bound)| Ok((variable, bound.plus(back)?)));
    zone.constrained(source.variable, &bounds.collect::<Result<Vec<_>>>()?)
}

/// The entries that no other matches or beats in the whole zone; of equal ones, the first.
fn unbeaten(row: &[AffineRow], zone: &TightDbm) -> Result<Vec<AffineRow>> {
    let mut kept: Vec<AffineRow> = Vec::with_capacity(row.len());
    'entries: for &entry in row {
        let mut at = 0;
        while let Some(&earlier) = kept.get(at) {
            if beats(zone, earlier, entry)? {
                continue 'entries;
            }
            if beats(zone, entry, earlier)? {
                kept.remove(at);
            } else {
                at += 1;
            }
        }
        kept.push(entry);
    }
    Ok(kept)
}

/// Whether `a` is at least `b` all over the zone.
fn beats(zone: &TightDbm, a: AffineRow, b: AffineRow) -> Result<bool> {
    Ok(zone[(a.variable, b.variable)].plus(a.delay)? >= b.delay)
}
