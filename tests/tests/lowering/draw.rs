//! Seeded cases. The numbers in a set lie close to those of a run, so that its edges are met.

use fastrand::Rng;

use crate::{
    named::{
        Amount, Arc, Case, Connection, Edits, Interval, Name, Named, Requirement, Time, Times,
    },
    sets::{Scope, Sum, Term, Tree},
};

/// Arcs with no token follow this order, which is not that of a model's events.
const NAMES: [Name; 5] = ["mill", "Den Haag", "a", "not", "oven"];
const MODES: [Name; 3] = ["A", "a", "night shift"];
const SIGNS: [&str; 8] = ["<", "<=", "<=", "=", "!=", ">=", ">=", ">"];
const NUDGES: [Time; 5] = [-4, -2, 0, 2, 4];

pub(crate) fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn halves(rng: &mut Rng, least: i64, most: i64) -> Time {
    2 * rng.i64(2 * least..=2 * most)
}

fn interval(rng: &mut Rng, lower: Time, percent: u32) -> Interval {
    [lower, if chance(rng, percent) { lower + halves(rng, 1, 3) } else { lower }]
}

fn arc(rng: &mut Rng, events: &[Name], uncertain: u32) -> Arc {
    let (from, to, lower) = (pick(rng, events), pick(rng, events), halves(rng, -1, 9));
    let rank = |name| NAMES.iter().position(|&it| it == name);
    let tokens = pick(rng, &[i64::from(rank(from) >= rank(to)), 1, 2, 3][..]);
    Arc { from, to, delay: interval(rng, lower, uncertain), tokens, kind: None, mode: None }
}

fn named(rng: &mut Rng) -> Named {
    let mut events = NAMES.to_vec();
    rng.shuffle(&mut events);
    events.truncate(rng.usize(2..=4));
    let mut model =
        Named { events: events.clone(), is_matrix: chance(rng, 30), ..Named::default() };
    let uncertain = pick(rng, &[0, 40]);
    if chance(rng, 30) {
        model.modes = MODES[rng.usize(..2)..].to_vec();
        model.taken = (0..5).map(|_| pick(rng, &model.modes)).collect();
    }
    for _ in 0..rng.usize(events.len()..=3 * events.len()) + 2 * model.modes.len() {
        let mut new = arc(rng, &events, uncertain);
        new.mode = rng.choice(&model.modes).copied().filter(|_| model.is_matrix || chance(rng, 70));
        if model.is_matrix {
            new.tokens = 1;
            model.arcs.retain(|it| (it.from, it.to, it.mode) != (new.from, new.to, new.mode));
        } else {
            if !model.arcs.is_empty() && chance(rng, 15) {
                new = Arc { delay: new.delay, mode: new.mode, ..pick(rng, &model.arcs) };
            }
            new.kind = pick(rng, &[None, Some("drive"), Some("wait")]);
        }
        model.arcs.push(new);
    }
    model.period = chance(rng, 55).then(|| halves(rng, 3, 9));
    if model.period.is_some() && chance(rng, 85) {
        for &event in &events {
            let (entry, late) = (halves(rng, 0, 8), halves(rng, 0, 9));
            if chance(rng, 75) {
                model.entries.insert(event, interval(rng, entry, 25));
                model.one_offs.extend(chance(rng, 15).then_some((event, late)));
            }
        }
    }
    for _ in 0..pick(rng, &[0, 0, 1, 2, 3]) {
        let arc = arc(rng, &events, 0);
        let is_timed = [arc.from, arc.to].iter().all(|end| model.entries.contains_key(end));
        let slack = (!is_timed || chance(rng, 20)).then(|| halves(rng, 0, 4));
        model.connections.push(Connection { arc, slack });
    }
    model
}

fn edits(rng: &mut Rng, written: &Named) -> Edits {
    let most = if chance(rng, 30) { Time::MAX } else { halves(rng, 0, 6) };
    let mut edits = Edits { hold: chance(rng, 50).then_some(most), ..Edits::default() };
    edits.period = chance(rng, 25).then(|| halves(rng, 3, 9));
    let model = written.clone().edited(&edits);
    for _ in 0..pick(rng, &[0, 0, 0, 1, 2]) {
        let amounts = [Amount::Plus(halves(rng, 0, 3)), Amount::Percent(50)];
        let kind = pick(rng, &model.arcs).kind.filter(|_| chance(rng, 70));
        edits.longer.push((kind, pick(rng, &amounts)));
    }
    for &event in model.entries.keys().chain(model.entries.keys()) {
        edits.late.extend(chance(rng, 8).then(|| (event, halves(rng, 0, 9))));
    }
    edits
}

/// Draws sets for step 0, or else for later steps.
struct Sets<'a> {
    rng: &'a mut Rng,
    scope: Scope<'a>,
    is_initial: bool,
    /// The events that sets may name, and those of them that can be late.
    events: Vec<Name>,
    timed: Vec<Name>,
    run: Times,
}

impl Sets<'_> {
    fn single(&mut self) -> Term {
        if !self.timed.is_empty() && chance(self.rng, 30) {
            return Term::Late(pick(self.rng, &self.timed));
        }
        let event = pick(self.rng, &self.events);
        let held = self.scope.history.iter().filter(|it| it.0 == event).count() as i64;
        let furthest = if self.is_initial { held } else { 3 };
        Term::Time(event, if chance(self.rng, 60) { 0 } else { self.rng.i64(0..=furthest) })
    }

    fn group(&mut self) -> Term {
        let mut groups = vec![Term::All { back: 0, depth: 0 }];
        if !self.timed.is_empty() {
            groups.extend([Term::LateAll, Term::LateAny]);
        }
        if !self.is_initial {
            let back = self.rng.i64(1..=3);
            groups.push(Term::All { back, depth: back - 1 });
            let has_history = self.events.iter().any(|event| self.scope.model.depth(event) > 0);
            groups.extend(has_history.then_some(Term::History));
        } else if !self.scope.history.is_empty() {
            groups.extend([Term::History, Term::History, Term::All { back: 1, depth: 1 }]);
        }
        pick(self.rng, &groups)
    }

    /// A time or a lateness, or a difference of two.
    fn sum(&mut self) -> Sum {
        if chance(self.rng, 25) {
            return Sum::of(self.group());
        }
        let (plus, minus) = (self.single(), self.single());
        let is_late = |term| matches!(term, Term::Late(_));
        let is_difference = is_late(plus) == is_late(minus) && plus != minus;
        Sum { minus: is_difference.then_some(minus), ..Sum::of(plus) }
    }

    fn near(&mut self, sum: Sum) -> Time {
        let step = if self.is_initial { 0 } else { self.rng.i64(1..=3) };
        let instances = self.scope.instances(&[sum]).concat();
        let value = self.scope.value(&pick(self.rng, &instances), &self.run, step);
        value.unwrap_or(0) + pick(self.rng, &[-2, 0, 0, 2])
    }

    fn comparison(&mut self) -> Tree {
        let (sum, sign) = (self.sum(), pick(self.rng, &SIGNS));
        let (bound, order) = (self.near(sum), pick(self.rng, &["<", "<=", "<="]));
        let events = &self.scope.model.events;
        match (self.rng.u32(..10), sum.minus) {
            (0 | 1, _) if sum.plus != Some(Term::LateAny) => {
                let sums = vec![Sum::constant(bound - 2), sum, Sum::constant(bound + 4)];
                Tree::Chain(sums, vec![order, "<="])
            }
            (2 | 3, Some(minus)) => {
                let right = Sum { offset: bound, ..Sum::of(minus) };
                Tree::Chain(vec![Sum { minus: None, ..sum }, right], vec![sign])
            }
            (4 | 5, Some(_)) => {
                let distance = Sum { is_absolute: true, ..sum };
                Tree::Chain(vec![distance, Sum::constant(bound.abs() + 2)], vec![sign])
            }
            (6, _) if events.len() > 2 && events.len() == self.events.len() => {
                let first = self.rng.usize(..events.len() - 2);
                Tree::Through(events[first..].to_vec(), pick(self.rng, &["<=", ">="]))
            }
            (7, _) => Tree::Chain(vec![Sum::constant(bound), sum], vec![sign]),
            _ => Tree::Chain(vec![sum, Sum::constant(bound)], vec![sign]),
        }
    }

    fn tree(&mut self, depth: u32) -> Tree {
        match self.rng.u32(..if depth == 0 { 50 } else { 100 }) {
            0 => Tree::Constant(self.rng.bool()),
            1..15 if !self.is_initial && !self.scope.model.modes.is_empty() => {
                Tree::Mode(pick(self.rng, &self.scope.model.modes), self.rng.bool())
            }
            1..50 => self.comparison(),
            50..62 => Tree::Not(self.tree(depth - 1).into()),
            62..78 => Tree::And(vec![self.tree(depth - 1), self.tree(depth - 1)]),
            _ => Tree::Or(vec![self.tree(depth - 1), self.tree(depth - 1)]),
        }
    }

    fn pattern(&mut self, depth: u32) -> Tree {
        let window = self.rng.i64(1..=4);
        match self.rng.u32(..if depth == 0 { 1 } else { 10 }) {
            0 => self.tree(1),
            1 => Tree::Not(self.pattern(depth - 1).into()),
            2 => Tree::And(vec![self.pattern(depth - 1), self.pattern(depth - 1)]),
            3 => Tree::Or(vec![self.pattern(depth - 1), self.pattern(depth - 1)]),
            4 | 5 => Tree::Ago(self.pattern(depth - 1).into(), window - 1),
            _ => {
                let sides = pick(self.rng, &[[false, true], [true, false], [true, true]]);
                let mut bound = || (pick(self.rng, &SIGNS), 2 * self.rng.i64(-1..=2 * window + 1));
                let bounds = sides.map(|is_there| is_there.then(&mut bound));
                Tree::Count(self.pattern(depth - 1).into(), window, bounds)
            }
        }
    }

    fn question(&mut self) -> Tree {
        self.is_initial = false;
        if chance(self.rng, 30) { self.pattern(2) } else { self.tree(2) }
    }

    /// An initial set, which may bound the history that a question reads.
    fn initial(&mut self, question: &Tree, percent: u32) -> Option<Tree> {
        self.is_initial = true;
        self.scope = Scope::new(self.scope.model, &question.terms(), &[]);
        chance(self.rng, percent).then(|| self.tree(2))
    }
}

pub(crate) fn case(rng: &mut Rng) -> Case {
    let written = named(rng);
    let (edits, are_sets_written) = (edits(rng, &written), chance(rng, 70));
    let model = written.clone().edited(&edits);
    // The sets of a file must make sense before it is edited.
    let seen =
        if are_sets_written { written.clone().edited(&Edits::default()) } else { model.clone() };
    let lost = seen.lost();
    let may_be_lost = chance(rng, 10) || lost.len() == seen.events.len();
    let events =
        seen.events.iter().copied().filter(|it| may_be_lost || !lost.contains(it)).collect();
    let (timed, run) =
        (seen.entries.keys().copied().collect(), model.run(&model.scheduled_start(), 0, 3));
    let scope = Scope::new(&seen, &[], &[]);
    let mut sets = Sets { rng, scope, is_initial: false, events, timed, run };

    let target = sets.question();
    let expression = |_| Sum { offset: pick(sets.rng, &NUDGES), ..sets.sum() };
    let expressions = (0..2).map(expression).filter(|it| it.plus != Some(Term::History)).collect();
    let initial = sets.initial(&target, 80);
    let requirement = |_| {
        let set = sets.question();
        let initial = sets.initial(&set, if are_sets_written { 40 } else { 0 });
        let mut step = |step| (are_sets_written && chance(sets.rng, 25)).then_some(step);
        Requirement { from: step(2), horizon: step(7), is_always: sets.rng.bool(), set, initial }
    };
    let mut requirements: Vec<_> = (0..2).map(requirement).collect();
    if !are_sets_written {
        requirements.sort_by_key(|it| !it.is_always);
    }
    let horizon = chance(rng, 30).then_some(9);
    Case { written, edits, initial, target, horizon, requirements, expressions, are_sets_written }
}

/// A start near the schedule. It strays at times that a set names, and now and then at another.
pub(crate) fn start(rng: &mut Rng, scope: &Scope<'_>, initial: Option<&Tree>) -> Times {
    let (mut start, named) = (scope.model.scheduled_start(), scope.named_by(initial));
    let other = chance(rng, 40).then(|| pick(rng, &scope.start_times()));
    for time @ (event, back) in scope.start_times() {
        let is_free = scope.model.period.is_none() || named.contains(&time);
        if (is_free && rng.bool()) || other == Some(time) {
            *start.get_mut(&(event, -back)).unwrap() += pick(rng, &NUDGES);
        }
    }
    start
}
