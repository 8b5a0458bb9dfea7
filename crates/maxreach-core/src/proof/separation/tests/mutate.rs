//! Changes to one field of a proof, and to one part of a question.

use fastrand::Rng;

use crate::{
    Constraint, Dynamics, EventGraph, Place, Proof, Rational, Runs, Set, Timetable,
    proof::{
        Certificate,
        bounds::{BoundProof, EndCertificate, Exceeded, SatStep},
        branches::{Branch, ModeScreen, Stage},
        charts::{Chart, Charted, Part, Recurrence, SteadyRun},
        format::Claim,
        lasso::Lasso,
        placements::{Fork, Placed},
        requirements::{StatusCertificate, VerifyProof},
        separation::{
            Behind, Cycle, Explored, Jump, KeptNode, Lateness, PathLength, Screened, Separated,
            ThroughOrder, Walks, format::Screen,
        },
        starts::KeptRun,
    },
    replay::Raised,
    set::Piece,
};

pub(super) trait Mutate {
    /// Changes one thing, and returns the innermost field that holds it. That is empty for a
    /// value with no fields.
    fn mutate(&mut self, rng: &mut Rng) -> &'static str;
}

/// Mutates one of some variables, and names it.
macro_rules! one_of {
    ($rng:ident, $owner:ident: $($field:ident),+) => {{
        let mut fields: Vec<(&mut dyn Mutate, _)> =
            vec![$(($field, concat!(stringify!($owner), ".", stringify!($field)))),+];
        let (field, name) = fields.swap_remove($rng.usize(..fields.len()));
        Some(field.mutate($rng)).filter(|inner| !inner.is_empty()).unwrap_or(name)
    }};
}

/// Each list is a whole pattern, so that no new field can be left out.
macro_rules! by_fields {
    ($($owner:ident { $($field:ident),+ $(; $kept:ident)? })+) => {$(
        impl Mutate for $owner {
            fn mutate(&mut self, rng: &mut Rng) -> &'static str {
                let Self { $($field),+ $(, $kept: _)? } = self;
                one_of!(rng, $owner: $($field),+)
            }
        }
    )+};
}

by_fields! {
    BoundProof { bounds, lateness, starts; version }
    VerifyProof { requirements, lateness, starts; version }
    Separated { lateness, walks }
    Screened { lateness, screens, from, rest }
    Screen { constraint, is_open, walks }
    Charted { lateness, charts, parts }
    Chart { initial, subject, through, walks }
    Part { from, through, pieces, evidence }
    Piece { set, alternative, lag }
    Recurrence { step, period, run, lateness, charts }
    Lasso { start, raised, step, from, period }
    Lateness { initial, nodes }
    Jump { initial, target, at, period, laps }
    Exceeded { level, initial, target, step, walks }
    SatStep { initial, target, step, walks }
        Raised { step, node, time }
    Explored { initial, target, needs, nodes, roots }
    KeptNode { state, layer, needs, gains, next }
    Cycle { modes, period }
    ModeScreen { subject, open_from, walks }
}

/// Steps that are taken one at a time stay few, since a check takes as many as its proof says.
macro_rules! counts {
    ($($count:ty: $most:expr),+) => {$(
        impl Mutate for $count {
            fn mutate(&mut self, rng: &mut Rng) -> &'static str {
                let (more, less) = (self.saturating_add(1), self.saturating_sub(1));
                *self = [more, more, less, less, self.saturating_mul(2), 0, $most][rng.usize(..7)];
                ""
            }
        }
    )+};
}

counts!(u32: u32::MAX, usize: usize::MAX, u64: 300, u128: u128::MAX);

impl Mutate for bool {
    fn mutate(&mut self, _: &mut Rng) -> &'static str {
        *self ^= true;
        ""
    }
}

impl Mutate for Rational {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let changed = match rng.u8(..10) {
            0 => Self::new(if rng.bool() { i128::MAX } else { -i128::MAX }, 1),
            1 => self.checked_sub(Self::new(1, 2).unwrap()),
            2 => Ok(rng.i32(-9..30).into()),
            _ => self.checked_add([-2, -1, -1, 1][rng.usize(..4)].into()),
        };
        *self = changed.unwrap_or(Self::ZERO);
        ""
    }
}

impl<T: Mutate + Clone> Mutate for Vec<T> {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Some(at) = rng.choice(0..self.len()) else { return "" };
        match rng.u8(..10) {
            0 => _ = self.remove(at),
            1 => self.push(self[at].clone()),
            2 => self[at] = self[rng.usize(..self.len())].clone(),
            _ => return self[at].mutate(rng),
        }
        ""
    }
}

impl<T: Mutate + Default> Mutate for Option<T> {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        if self.take_if(|_| rng.u8(..3) == 0).is_some() {
            return "";
        }
        self.get_or_insert_default().mutate(rng)
    }
}

impl Mutate for Option<Box<Certificate>> {
    fn mutate(&mut self, _: &mut Rng) -> &'static str {
        let empty = || Box::new(Certificate::EmptyTarget(Vec::new()));
        *self = self.is_none().then(empty);
        ""
    }
}

impl Mutate for Option<SteadyRun> {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        self.take_if(|_| rng.u8(..5) == 0);
        let Some(SteadyRun { start, is_longest }) = self else { return "" };
        one_of!(rng, SteadyRun: start, is_longest)
    }
}

impl Mutate for KeptRun {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Self { start, step, raised, modes } = self;
        if !modes.is_empty() && rng.bool() {
            return one_of!(rng, KeptRun: modes);
        }
        one_of!(rng, KeptRun: start, step, raised)
    }
}

impl Mutate for PathLength {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Self(node, back, length, is_weak, used) = self;
        one_of!(rng, PathLength: node, back, length, is_weak, used)
    }
}

impl Mutate for Fork {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match self {
            Self::At(node) => return one_of!(rng, Fork: node),
            Self::Leaf(_) => *self = Self::At(rng.usize(..8)),
        }
        "Fork.leaf"
    }
}

impl Mutate for Stage {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match self {
            Self::Laps(positions) => positions.rotate_left(1),
            Self::Tree { lateness, screens, branches } => {
                return one_of!(rng, Tree: lateness, screens, branches);
            }
        }
        "Stage.laps"
    }
}

impl Mutate for Branch {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Self { modes, from_anywhere, from_start } = self;
        if rng.bool() {
            return one_of!(rng, Branch: modes);
        }
        std::mem::swap(from_anywhere, from_start);
        "Branch.from_anywhere"
    }
}

impl Mutate for Walks {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Self { single_steps, jumps, order } = self;
        match order.as_deref_mut() {
            Some(ThroughOrder::Laps(laps)) => return one_of!(rng, Walks: laps),
            Some(ThroughOrder::Explored(explored)) => return one_of!(rng, Walks: explored),
            Some(ThroughOrder::Modes(modes)) => return one_of!(rng, Walks: modes),
            None => {}
        }
        if rng.u8(..3) > 0 {
            return one_of!(rng, Walks: single_steps, jumps);
        }
        let laps = rng.bool().then(|| rng.u128(1..40));
        *self = with_false_phase(rng, self, laps);
        "Walks.jumps"
    }
}

/// A phase that was never found is likely to begin too soon, or to last too long.
fn with_false_phase(rng: &mut Rng, walks: &Walks, laps: Option<u128>) -> Walks {
    let (initial, target) = (rng.usize(..8) / 7, rng.usize(..8) / 7);
    let jump = Jump { initial, target, at: rng.u128(1..8), period: rng.u64(1..4), laps };
    Walks {
        single_steps: walks.single_steps + 40,
        jumps: [&[jump], &walks.jumps[..]].concat(),
        ..walks.clone()
    }
}

impl Mutate for Proof {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        let Self { claim, evidence, version: _ } = self;
        match evidence {
            Certificate::Separation(Separated { walks, .. }) if rng.u8(..4) == 0 => {
                (*claim, *walks) = (Claim::Unreachable, with_false_phase(rng, walks, None));
                "Proof.claim"
            }
            _ => one_of!(rng, Proof: claim, evidence),
        }
    }
}

impl Mutate for Behind {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match (&mut *self, rng.u8(..6)) {
            (Self::AtMost(at_most), 2..) => return one_of!(rng, Behind: at_most),
            (Self::Overruns { from, tokens, shortest }, 2..) => {
                return one_of!(rng, Behind: from, tokens, shortest);
            }
            (_, 0) => {
                *self =
                    Self::Overruns { from: rng.usize(..3), tokens: rng.u32(..3), shortest: false }
            }
            (Self::AtMost(_), _) => *self = Self::Open,
            _ => *self = Self::AtMost(rng.i32(0..30).into()),
        }
        ""
    }
}

impl Mutate for Claim {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match (&mut *self, rng.u8(..4)) {
            (Self::Reachable { step, states, raised, modes }, 1..) => {
                if !modes.is_empty() && rng.bool() {
                    return one_of!(rng, Claim: modes);
                }
                return one_of!(rng, Claim: step, states, raised);
            }
            (Self::UnreachableWithin { through }, 2..) => return one_of!(rng, Claim: through),
            (Self::Unreachable, _) => *self = Self::UnreachableWithin { through: rng.u64(..99) },
            _ => *self = Self::Unreachable,
        }
        ""
    }
}

impl Mutate for Certificate {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match self {
            Self::Separation(separated) => separated.mutate(rng),
            Self::Screened(screened) => screened.mutate(rng),
            Self::Charted(charted) => charted.mutate(rng),
            Self::Stages(stages) => one_of!(rng, Certificate: stages),
            Self::Placed(Placed::FromStart(forks)) => one_of!(rng, Placed: forks),
            Self::Placed(Placed::FromAnywhere { depth, lateness, forks }) => {
                one_of!(rng, FromAnywhere: depth, lateness, forks)
            }
            // The other engines' certificates have mutations of their own.
            _ => "",
        }
    }
}

impl Mutate for [EndCertificate; 2] {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        use EndCertificate::*;
        let (end, ample) =
            (&mut self[rng.usize(..2)], Walks { single_steps: 60, ..Walks::default() });
        let endless = Jump { initial: 0, target: 0, at: 24, period: 12, laps: None };
        let needs = Walks { jumps: vec![endless], ..ample.clone() };
        match (&mut *end, rng.u8(..8)) {
            (_, 0) => *end = [NoValue, Overruns { target: 0 }][rng.usize(..2)].clone(),
            // A level that a run does exceed, though the difference has a bound.
            (Finite { value, run, .. }, 1) => {
                let level = value.checked_sub(1.into()).unwrap_or(*value);
                let (step, walks) = (run.step.into(), ample);
                let opened = Exceeded { level, initial: 0, target: 0, step, walks };
                *end = if rng.bool() { FreeStart(opened) } else { Drifts { opened, needs } };
            }
            (FreeStart(opened), 1..4) => {
                let level = 1_000_000.into();
                *end = Drifts { opened: Exceeded { level, ..opened.clone() }, needs }
            }
            (Drifts { opened, .. }, 1) => *end = FreeStart(opened.clone()),
            (Finite { value, attained, run, before, beyond }, _) => {
                return one_of!(rng, Finite: value, attained, run, before, beyond);
            }
            (Walked { value, attained, to, before, beyond }, _) => {
                return one_of!(rng, Walked: value, attained, to, before, beyond);
            }
            (FreeStart(opened), _) => return opened.mutate(rng),
            (Drifts { opened, needs }, _) => return one_of!(rng, Drifts: opened, needs),
            (Overruns { target }, _) => return one_of!(rng, Overruns: target),
            (InCycle { cycle, .. }, _) => return cycle.mutate(rng),
            (NoValue | Unknown, _) => self.reverse(),
        }
        ""
    }
}

impl Mutate for StatusCertificate {
    fn mutate(&mut self, rng: &mut Rng) -> &'static str {
        match (&mut *self, rng.u8(..4)) {
            (Self::Fails { before, .. }, 0) => {
                *self = Self::Holds(with_false_phase(rng, before, None))
            }
            (Self::Own(_), 0) => {
                *self = Self::Holds(Walks { single_steps: 60, ..Walks::default() })
            }
            (Self::Fails { run, before }, _) => return one_of!(rng, Fails: run, before),
            (Self::Holds(walks), _) => return walks.mutate(rng),
            (Self::Own(proof), _) => return proof.mutate(rng),
            (Self::Settles { after, .. }, 0) => *self = Self::clone(after),
            (Self::Settles { before: before @ Some(_), .. }, 1) if rng.bool() => *before = None,
            (Self::Settles { step, before, after }, _) => {
                let other = before.as_deref_mut().filter(|_| rng.bool()).unwrap_or(after);
                return one_of!(rng, Settles: step, other);
            }
            (Self::Unsettled(failure), _) => return failure.mutate(rng),
            (Self::Repeats(lasso), _) => return lasso.mutate(rng),
            (Self::Recurs(recurrence), _) => return recurrence.mutate(rng),
            (Self::InOrder { modes, position, recurs }, _) => {
                let recurs = &mut **recurs;
                return one_of!(rng, InOrder: modes, position, recurs);
            }
            (Self::Unknown, _) => {}
        }
        ""
    }
}

pub(super) fn nudged(rng: &mut Rng, value: Rational) -> Rational {
    value.checked_add([-2, -1, -1, 1][rng.usize(..4)].into()).unwrap()
}

/// The set with one constraint moved, dropped, or made strict or weak, perhaps beside the old one.
pub(super) fn nearby_set(rng: &mut Rng, set: &Set) -> Set {
    let mut alternatives: Vec<_> = set.alternatives().map(<[_]>::to_vec).collect();
    let mut at = rng.usize(..alternatives.len());
    if rng.u8(..5) == 0 {
        alternatives.push(alternatives[at].clone());
        at = alternatives.len() - 1;
    }
    if let Some(nth) = rng.choice(0..alternatives[at].len()) {
        let old = alternatives[at][nth];
        let compare = if rng.u8(..3) == 0 { Constraint::more_than } else { Constraint::at_least };
        let bound = if rng.bool() { nudged(rng, old.bound()) } else { old.bound() };
        alternatives[at][nth] = compare(old.left(), old.right(), bound);
        if rng.u8(..6) == 0 {
            alternatives[at].remove(nth);
        }
    }
    Set::any_of(alternatives)
}

/// The runs with another arc, timetable, initial set or range of steps, if that is a question.
pub(super) fn nearby_runs(rng: &mut Rng, runs: &Runs) -> Option<Runs> {
    let (old, events) = (runs.dynamics(), runs.dynamics().own_events());
    let arcs = (0..events).flat_map(|to| old.arcs_into(to).map(move |arc| (to, arc)));
    let mut arcs: Vec<_> = arcs.filter(|(_, arc)| arc.from < events).collect();
    let is_own = |state| old.origin(state).is_some_and(|(node, _)| node < events);
    let is_given =
        |c: &Constraint| [c.left(), c.right()].iter().flat_map(|it| it.event()).all(is_own);
    let mut initial =
        Set::any_of(runs.initial().alternatives().map(|all| all.iter().copied().filter(is_given)));
    let (mut first, mut horizon) = (runs.first_step(), runs.horizon());
    let (mut timetable, at) = (old.timetable().cloned(), rng.usize(..arcs.len()));
    let (event, (_, arc)) = (rng.usize(..events), &mut arcs[at]);
    let mut retime =
        |change: &dyn Fn(Timetable) -> Timetable| timetable = timetable.take().map(change);
    let by = Rational::from(if rng.bool() { 1 } else { -1 });
    match rng.u8(..11) {
        0 => arc.lower = nudged(rng, arc.lower),
        1 => arc.upper = arc.upper.checked_add(by).ok()?,
        2 => arc.tokens = rng.u32(..3),
        3 => arcs.push((event, arcs[at].1)),
        4 => retime(&|it| it.clone().with_period(it.period().checked_add(by).unwrap())),
        5 => retime(&|it| it.with_one_off(event, 7)),
        6 => first = first.checked_sub(1)?,
        7 => horizon = horizon.filter(|_| rng.bool()).map(|last| last + 1),
        _ => initial = nearby_set(rng, &initial),
    }
    let graph = |end: fn(&crate::Wait) -> Rational| {
        let places = arcs.iter().map(|(to, arc)| Place::new(arc.from, *to, end(arc), arc.tokens));
        EventGraph::new(events, places).unwrap()
    };
    let mut system =
        Dynamics::of_uncertain_graph(&graph(|it| it.lower), &graph(|it| it.upper)).ok()?;
    if let Some(timetable) = timetable {
        system = system.with_timetable(timetable).ok()?;
    }
    let system = system.with_history((0..events).map(|node| (node, old.depth(node)))).ok()?;
    Runs::new(system, initial).ok()?.with_steps(first, horizon).ok()
}
