//! Draws the arcs, the order of modes and the timetable.

use super::{
    Draft, Shape,
    case::{Arc, Entry},
    order::{MOST_STATES, Order, Sequence},
};

impl Draft {
    pub(super) fn draw_system(&mut self) {
        if self.recipe.modes {
            self.draw_modes();
        } else {
            self.draw_arcs();
        }
        if self.recipe.shape == Shape::Timetable {
            self.draw_timetable();
        }
    }

    fn draw_arcs(&mut self) {
        if self.case.is_matrix { self.draw_matrix() } else { self.draw_graph() }
    }

    fn draw_modes(&mut self) {
        let modes = self.case.modes;
        if self.one_in(4) {
            // Unrelated modes, whose tokenless arcs may form a cycle together.
            for mode in 0..modes {
                self.draw_arcs();
                self.case.arcs.iter_mut().for_each(|arc| arc.mode = arc.mode.or(Some(mode)));
            }
        } else {
            self.draw_arcs();
            for arc in std::mem::take(&mut self.case.arcs) {
                if self.one_in(3) {
                    self.case.arcs.push(arc);
                    continue;
                }
                for mode in 0..modes {
                    if !self.one_in(5) {
                        self.add_arc(arc.from, arc.to, arc.tokens).mode = Some(mode);
                    }
                }
            }
        }
        while !self.draw_order() {}
    }

    /// Whether runs in that order can go on for ever.
    fn draw_order(&mut self) -> bool {
        let (modes, count) = (self.case.modes, self.rng.usize(1..=MOST_STATES));
        self.case.order = match self.rng.u8(..6) {
            0 | 1 => Order::Any,
            2 => Order::Repeating(Sequence::Chain((0..count).map(|_| self.sequence(0)).collect())),
            3 | 4 => Order::Repeating(self.sequence(3)),
            _ => {
                let transitions = 0..self.rng.usize(count..=2 * count + 1);
                let transition = |_| [count, modes, count].map(|end| self.rng.usize(..end));
                Order::Automaton(transitions.map(transition).collect())
            }
        };
        self.case.order.allows(&[])
    }

    fn sequence(&mut self, depth: u8) -> Sequence {
        let kind = if depth == 0 { 5 } else { self.rng.u8(..if depth == 3 { 4 } else { 9 }) };
        let mut two = || (0..2).map(|_| self.sequence(depth - 1)).collect();
        match kind {
            0 | 1 => Sequence::Chain(two()),
            2 | 3 => Sequence::AnyOf(two()),
            4 | 6 => {
                let times = [(0, None), (1, None), (0, Some(1)), (2, Some(2)), (1, Some(3))];
                let (least, most) = self.pick(&times);
                Sequence::Times(self.sequence(depth - 1).into(), least, most)
            }
            _ => Sequence::Mode(self.rng.usize(..self.case.modes)),
        }
    }

    fn delay(&mut self, least: i64, most: i64) -> i64 {
        self.rng.i64(least..=most) / self.grain * self.grain
    }

    fn width(&mut self) -> i64 {
        // A limit matters only where several delays can be longer.
        let least = if self.recipe.limit { 0 } else { -2 * self.grain };
        if self.recipe.intervals { self.delay(least, 3 * self.grain).max(0) } else { 0 }
    }

    fn add_arc(&mut self, from: usize, to: usize, tokens: usize) -> &mut Arc {
        let (delay, width) = (self.delay(-self.span / 4, self.span), self.width());
        self.case.arcs.push(Arc { from, to, delay, width, tokens, mode: None });
        self.case.arcs.last_mut().expect("it was just added")
    }

    fn draw_matrix(&mut self) {
        let (events, density) = (self.case.events, self.rng.u8(1..=6));
        for to in 0..events {
            let finite = (!self.one_in(16)).then(|| self.rng.usize(..events));
            for from in 0..events {
                if Some(from) == finite || self.rng.u8(..8) < density {
                    self.add_arc(from, to, 1);
                }
            }
        }
    }

    fn draw_graph(&mut self) {
        let events = self.case.events;
        // Tokenless arcs follow this order, so no cycle is without a token.
        let mut order: Vec<_> = (0..events).collect();
        self.rng.shuffle(&mut order);
        let sources = if self.rng.bool() { self.rng.usize(..=events / 2) } else { 0 };
        let most_tokens = self.pick(&[1, 1, 2, 3, if self.recipe.hard { 7 } else { 2 }]);
        for to in sources..events {
            for _ in 0..self.rng.u8(1..=3) {
                let from = self.rng.usize(..events);
                let any = self.rng.usize(..=most_tokens);
                let tokens = self.pick(&[0, 1, any, most_tokens]).max(usize::from(from >= to));
                self.add_arc(order[from], order[to], tokens);
            }
        }
    }

    fn draw_timetable(&mut self) {
        self.case.period = self.delay(self.grain, 2 * self.span);
        let (surely, is_full) = (self.rng.usize(..self.case.events), self.rng.bool());
        for event in 0..self.case.events {
            if event == surely || is_full || self.one_in(3) {
                let (time, width) = (self.delay(-self.grain, self.span), self.width());
                let late = if self.one_in(5) { self.rng.i64(1..=3 * self.span) } else { 0 };
                self.case.entries.push(Entry { event, time, width, late });
            }
        }
    }

    /// The events that keep their time: those that a cycle or an entry leads to. `None` if the modes
    /// differ in how long some event has one.
    pub(super) fn lasting(&self) -> Option<Vec<usize>> {
        let last = self.last_steps(0);
        let lasting = (0..self.case.events).filter(|&event| last[event] == usize::MAX);
        (1..self.case.modes).all(|mode| self.last_steps(mode) == last).then(|| lasting.collect())
    }

    fn last_steps(&self, mode: usize) -> Vec<usize> {
        let (events, arcs) = (self.case.events, self.case.arcs_in(mode));
        (0..events).fold(vec![usize::MAX; events], |last, _| {
            let of_event = |event| {
                let into = arcs.iter().filter(|arc| arc.to == event);
                let read = into.map(|arc| last[arc.from].saturating_add(arc.tokens)).max();
                if self.case.has_entry(event) { usize::MAX } else { read.unwrap_or(0) }
            };
            (0..events).map(of_event).collect()
        })
    }
}
