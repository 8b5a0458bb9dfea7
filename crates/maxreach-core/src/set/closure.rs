//! The differences that a conjunction implies.

use std::collections::BTreeMap;

use super::Constraint;

/// The closure of more terms has too many differences to look at each.
const MOST_TERMS: usize = 8;

/// The tightest bound on each difference that a chain of the constraints gives, unless it is one of
/// them. If they contradict each other, some of these bound a term against itself.
///
/// Stored proofs cite these by position, so the result must not change.
pub(crate) fn implied(constraints: &[Constraint]) -> Vec<Constraint> {
    let mut terms: Vec<_> = constraints.iter().flat_map(|it| [it.left, it.right]).collect();
    terms.sort_unstable();
    terms.dedup();
    if terms.len() > MOST_TERMS {
        return Vec::new();
    }
    let tighten = |known: &mut BTreeMap<_, Constraint>, new: Constraint| {
        let kept = known.entry((new.left, new.right)).or_insert(new);
        *kept = new.max(*kept);
    };
    let mut known = BTreeMap::new();
    constraints.iter().for_each(|&given| tighten(&mut known, given));
    for middle in terms {
        let before: Vec<_> = known.values().copied().collect();
        for first in before.iter().filter(|it| it.right == middle && it.left != middle) {
            for second in before.iter().filter(|it| it.left == middle && it.right != middle) {
                // A sum that is out of range is only one difference fewer.
                let Ok(bound) = first.bound.checked_add(second.bound) else { continue };
                let strict = first.strict || second.strict;
                tighten(
                    &mut known,
                    Constraint { left: first.left, right: second.right, bound, strict },
                );
            }
        }
    }
    let says_nothing =
        |it: &Constraint| it.left == it.right && (it.bound, it.strict) <= (0.into(), false);
    known.into_values().filter(|it| !says_nothing(it) && !constraints.contains(it)).collect()
}
