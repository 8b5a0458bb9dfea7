//! Fronts against all capacities up to a size.

use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use super::*;
use crate::Place;

struct Case {
    graph: EventGraph,
    arcs: Vec<Place>,
    weights: Vec<u64>,
}

impl Case {
    /// A ring of events with chords, so that cycles pass several buffers.
    fn draw(rng: &mut Rng, unit: Rational) -> Self {
        let events = rng.usize(2..=5);
        let arc = |rng: &mut Rng, from, to, tokens| {
            Place::new(from, to, unit.checked_mul(rng.i32(0..=9).into()).unwrap(), tokens)
        };
        let mut fixed: Vec<_> = (1..events).map(|to| arc(rng, to - 1, to, 0)).collect();
        fixed.push(Place::new(0, 0, unit.checked_mul(rng.i32(2..=5).into()).unwrap(), 1));
        let mut arcs = vec![arc(rng, events - 1, 0, 0)];
        for _ in 0..rng.usize(1..=5) {
            let (from, to) = (rng.usize(..events), rng.usize(..events));
            match arcs.len() < 4 && rng.u8(..3) > 0 {
                true => arcs.push(arc(rng, from, to, 0)),
                false => fixed.push(arc(rng, from, to, u32::from(from >= to) * 2)),
            }
        }
        if rng.bool() && arcs.len() < 4 {
            arcs.push(fixed.remove(0));
        }
        let weights = arcs.iter().map(|_| [1, 1, 2, 3][rng.usize(..4)]).collect();
        Self { graph: EventGraph::new(events, fixed).unwrap(), arcs, weights }
    }

    fn buffers(&self) -> Vec<Buffer> {
        let each = self.arcs.iter().zip(&self.weights);
        each.map(|(&arc, &weight)| Buffer::of_arc(arc).with_weight(weight)).collect()
    }

    fn cycle_time(&self, capacities: &[u64]) -> Option<Rational> {
        let sized = self
            .arcs
            .iter()
            .zip(capacities)
            .map(|(&arc, &tokens)| Place { tokens: tokens as u32, ..arc });
        let graph =
            EventGraph::new(self.graph.events(), self.graph.places().iter().copied().chain(sized));
        Spectrum::of_graph(&graph.unwrap(), &Control::default()).ok()?.eigenvalue()
    }

    fn brute_force(&self, most: u64) -> Vec<(u64, Rational)> {
        let mut all = vec![(0, Vec::new())];
        for &weight in &self.weights {
            let more = |(size, given): (u64, Vec<u64>)| {
                (0..=(most - size) / weight)
                    .map(move |it| (size + it * weight, [&given[..], &[it]].concat()))
            };
            all = all.into_iter().flat_map(more).collect();
        }
        let mut front: Vec<_> =
            all.iter().filter_map(|(size, it)| Some((*size, self.cycle_time(it)?))).collect();
        front.sort();
        front.dedup_by(|next, kept| next.1 >= kept.1);
        front
    }
}

fn outline(points: impl IntoIterator<Item = Result<Point>>) -> Vec<(u64, Rational)> {
    points.into_iter().map(Result::unwrap).map(|it| (it.size, it.cycle_time)).collect()
}

#[test]
fn fronts_are_those_of_brute_force() {
    const MOST: u64 = 12;
    let (control, mut points) = (Control::default(), 0);
    for seed in 0..300 {
        // The last unit outgrows 64 bits.
        let unit = [(1, 1), (1, 3), (1 << 70, 1)][seed as usize % 3];
        let case = Case::draw(&mut Rng::with_seed(seed), Rational::new(unit.0, unit.1).unwrap());
        let (buffers, expected) = (case.buffers(), case.brute_force(MOST));
        let sizer = || Sizer::new(&case.graph, &buffers, &control).unwrap().up_to_size(MOST);
        assert_eq!(outline(sizer()), expected, "seed {seed}");
        for point in sizer().map(Result::unwrap) {
            assert_eq!(case.cycle_time(&point.capacities), Some(point.cycle_time), "seed {seed}");
            for wanted in [
                point.cycle_time,
                point.cycle_time.checked_mul(Rational::new(99, 100).unwrap()).unwrap(),
            ] {
                let first = expected.iter().copied().find(|it| it.1 <= wanted);
                assert_eq!(
                    outline(sizer().for_cycle_time(wanted).unwrap()),
                    Vec::from_iter(first),
                    "seed {seed}"
                );
            }
        }
        points += expected.len();
    }
    assert!(points > 800, "{points}");
}

/// Each of the loops takes 1,000, over as many buffers in a row, beside an event that takes 10.
fn loops(count: usize, buffers: usize) -> (EventGraph, Vec<Buffer>) {
    let arc = |nth: usize| {
        let (first, delay) =
            (nth - nth % buffers, if nth.is_multiple_of(buffers) { 1_000 } else { 0 });
        Buffer::of_arc(Place::new(nth, first + (nth + 1) % buffers, delay, 0))
    };
    let graph = EventGraph::new(count * buffers, [Place::new(0, 0, 10, 1)]).unwrap();
    (graph, (0..count * buffers).map(arc).collect())
}

#[test]
fn ties_and_independent_cycles_do_not_multiply() {
    let ((graph, buffers), control) = (loops(12, 6), Control::default());
    let expected =
        (1..=100).map(|tokens| (12 * tokens, Rational::new(1_000, tokens.into()).unwrap()));
    assert_eq!(outline(Sizer::new(&graph, &buffers, &control).unwrap()), Vec::from_iter(expected));
}

#[test]
fn a_search_that_is_stopped_keeps_its_sketch() {
    let ((graph, buffers), control) = (loops(2, 2), Control::default());
    let mut sizer = Sizer::new(&graph, &buffers, &control).unwrap();
    sizer.sketch_at = Some(Instant::now());
    assert_eq!(outline(sizer.by_ref().take(2)), [(2, 1_000.into()), (4, 500.into())]);
    control.cancel_flag().store(true, Relaxed);
    assert_eq!((sizer.next(), sizer.next()), (Some(Err(Error::Interrupted)), None));
    let sketch = sizer.best_so_far();
    assert!(sizer.least_size() > 4 && sketch[0].size >= 6 && sketch[0].cycle_time < 500.into());
    assert!(sketch.is_sorted_by(|a, b| a.size < b.size && a.cycle_time > b.cycle_time));
    for Point { cycle_time, capacities, .. } in sketch {
        let tokens = capacities.chunks(2).map(|own| own[0] + own[1]).min().unwrap();
        assert_eq!(*cycle_time, Rational::new(1_000, tokens.min(100).into()).unwrap());
    }
    assert_eq!(sketch.last().map(|it| it.cycle_time), Some(10.into()));
}

#[test]
fn what_cannot_be_sized_is_refused() {
    let (graph, control) = (EventGraph::new(2, []).unwrap(), Control::default());
    let first = |buffer: Buffer| Sizer::new(&graph, &[buffer], &control)?.next().transpose();
    let arc = |from, to, delay| Buffer::of_arc(Place::new(from, to, delay, 0));
    assert_eq!(first(arc(0, 1, 5)), Err(Error::NoCycleTime));
    assert_eq!(first(arc(0, 0, -5)), Err(Error::NoCycleTime));
    assert_eq!(first(arc(0, 0, 5).with_weight(0)), Err(Error::BadBuffer(0)));
    assert_eq!(first(Buffer::of_queue([(0, 2)], [(1, 0.into(), 3)], 0)), Err(Error::BadBuffer(0)));
    assert_eq!(first(arc(0, 0, 5).with_least(u64::MAX)), Err(Error::OutOfRange));
    assert!(matches!(first(arc(0, 2, 5)), Err(Error::UnknownEvent { .. })));
}
