//! Draws the steps that count, what is asked, and the initial set.

use super::{
    Command, Draft,
    case::{Arc, Ask, Atom, Operator, Pattern, Quantity, Requirement, Time, Union},
};

impl Draft {
    pub(super) fn draw_question(&mut self) -> Option<()> {
        let lasting = self.lasting().filter(|events| !events.is_empty())?;
        // With intervals or modes, the run to a late step is stepped through.
        let varies = self.recipe.intervals || self.recipe.modes;
        let late = if varies { 4 } else { 1_000_003 };
        let from = self.pick(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 5, late]);
        let ends = self.rng.bool() || (varies && !self.recipe.hard);
        let steps = self.rng.u64(..if varies { 5 } else { 10 });
        (self.case.from, self.case.horizon) = (from, ends.then_some(from + steps));
        self.case.ask = match self.recipe.command {
            Command::Reach if self.recipe.over_time => Ask::Reach(self.pattern(&lasting, 2)),
            Command::Reach => Ask::Reach(Pattern::In(self.target(&lasting))),
            Command::Bound => Ask::Bound(self.quantity(&lasting)),
            Command::Verify => self.agenda(&lasting),
        };
        let starts = self.case.start_times();
        self.case.initial = self.initial(&starts);
        if matches!(self.case.ask, Ask::Verify { .. }) && self.one_in(4) {
            // A requirement's own initial set can bound only the history that it reads itself.
            let mut alone = self.case.clone();
            if let Ask::Verify { requirements, .. } = &mut alone.ask {
                requirements.truncate(1);
            }
            let own = self.initial(&alone.start_times());
            if let Ask::Verify { requirements, .. } = &mut self.case.ask {
                requirements[0].initial = Some(own);
            }
        }
        Some(())
    }

    fn time(&mut self, event: usize) -> Time {
        let back = self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 3]);
        Time { event, back: if self.case.from == 0 { 0 } else { back } }
    }

    fn quantity(&mut self, lasting: &[usize]) -> Quantity {
        let (event, other) = (self.pick(lasting), self.pick(lasting));
        let other = if other == event { self.pick(lasting) } else { other };
        let (left, right) = (self.time(event), self.time(other));
        let entry = self.rng.choice(&self.case.entries).map(|entry| entry.event);
        match (self.rng.u8(..8), entry) {
            (0 | 1, Some(event)) => Quantity::Late(event),
            (2, Some(_)) => Quantity::AnyLate,
            (3, _) => Quantity::Time(left),
            _ if left == right => Quantity::Time(left),
            _ => Quantity::Gap(left, right),
        }
    }

    /// Most are met late or never, as one that is met at once tests little.
    fn atom(&mut self, lasting: &[usize]) -> Atom {
        let quantity = self.quantity(lasting);
        if self.case.has_limit()
            && !self.one_in(8)
            && let Some(atom) = self.atom_past_the_limit(quantity)
        {
            return atom;
        }
        let far = if self.recipe.hard && self.one_in(12) { 20 } else { 1 };
        let reach = if matches!(quantity, Quantity::Time(_)) { 6 } else { self.pick(&[1, 2]) };
        let bound = self.rng.i64(-self.span / 3..=self.span * reach * far);
        let relation = self.pick(&[">=", ">=", ">=", ">", ">", ">", "<=", "<", "="]);
        let is_turned = relation.starts_with('<') && self.rng.bool();
        Atom { quantity, relation, bound: if is_turned { -bound } else { bound } }
    }

    /// Now and then, if there are modes. Step 0 has none.
    fn mode_test(&mut self) -> Option<Atom> {
        (self.recipe.modes && self.case.from > 0 && self.one_in(4)).then(|| {
            let bound = self.rng.i64(0..self.case.modes as i64);
            Atom { quantity: Quantity::Mode, relation: self.pick(&["=", "=", "!="]), bound }
        })
    }

    fn target(&mut self, lasting: &[usize]) -> Union {
        let (alternatives, longest) = (self.pick(&[1, 1, 2, 3]), self.pick(&[1, 1, 2, 3]));
        let mut alternative = |_| {
            let test = self.mode_test();
            (0..self.rng.u8(1..=longest)).map(|_| self.atom(lasting)).chain(test).collect()
        };
        (0..alternatives).map(&mut alternative).collect()
    }

    /// It is small, as engines that know no patterns are asked about each way in which it can hold.
    fn pattern(&mut self, lasting: &[usize], depth: u8) -> Pattern {
        let window = self.rng.usize(1..=2 + usize::from(depth));
        let (relation, bound) = match self.one_in(3) {
            true => (self.pick(&["<", "<=", "=", "!="]), self.rng.usize(..=window)),
            false => (self.pick(&[">=", ">=", ">"]), self.rng.usize(1..=window)),
        };
        let operator = match self.rng.u8(..if depth == 2 { 10 } else { 20 }) {
            _ if depth == 0 => None,
            0..4 => Some(Operator::Count { window, relation, bound }),
            4 | 5 => Some(Operator::Ago(self.rng.usize(..4))),
            6 | 7 => Some(Operator::And),
            8 => Some(Operator::Or),
            9 => Some(Operator::Not),
            _ => None,
        };
        let Some(operator) = operator else {
            let is_single = depth == 0 || !self.one_in(4);
            return Pattern::In(if is_single {
                vec![vec![self.mode_test().unwrap_or_else(|| self.atom(lasting))]]
            } else {
                self.target(lasting)
            });
        };
        let parts = 1 + usize::from(matches!(operator, Operator::And | Operator::Or));
        Pattern::Of(operator, (0..parts).map(|_| self.pattern(lasting, depth - 1)).collect())
    }

    fn agenda(&mut self, lasting: &[usize]) -> Ask {
        let requirements = (0..self.rng.u8(1..=3)).map(|_| self.requirement(lasting)).collect();
        let mut connections = Vec::new();
        if self.case.from > 0 && !self.case.entries.is_empty() && self.rng.bool() {
            let scheduled: Vec<_> = self.case.entries.iter().map(|entry| entry.event).collect();
            let (from, to) = (self.pick(&scheduled), self.pick(&scheduled));
            let (delay, tokens) = (self.rng.i64(0..=self.span), self.rng.usize(..3));
            connections.push(Arc { from, to, delay, width: 0, tokens, mode: None });
        }
        Ask::Verify { requirements, connections }
    }

    fn requirement(&mut self, lasting: &[usize]) -> Requirement {
        let eventually = self.recipe.over_time && !self.one_in(3);
        let always = eventually || self.one_in(3);
        let set = if self.recipe.over_time && (!eventually || self.one_in(3)) {
            self.pattern(lasting, 2)
        } else if always {
            let at_most = |_| Atom { relation: self.pick(&["<", "<="]), ..self.atom(lasting) };
            let bounds = (0..2).map(at_most).collect();
            Pattern::In([bounds].into_iter().chain(self.mode_test().map(|it| vec![it])).collect())
        } else {
            Pattern::In(self.target(lasting))
        };
        let first = self.case.from + self.rng.u64(..3);
        let has_steps = self.one_in(4);
        let (from, horizon) = (has_steps.then_some(first), has_steps.then_some(first + 3));
        let key =
            ["never", "always", "eventually_always"][usize::from(always) + usize::from(eventually)];
        Requirement { key, set, initial: None, from, horizon }
    }

    fn initial(&mut self, starts: &[Time]) -> Union {
        let named_in_8 = if self.case.entries.is_empty() { 8 } else { self.pick(&[0, 2, 8]) };
        let named: Vec<_> = starts.iter().map(|_| self.rng.u8(..8) < named_in_8).collect();
        let count = self.pick(&[1, 1, 1, 2, 2, 3]);
        let mut all: Union = (0..count).map(|_| self.initial_alternative(starts, &named)).collect();
        // Under a timetable, `true or x1 <= 3` has two readings.
        if !self.case.entries.is_empty() && all.iter().any(|atoms| !atoms.is_empty()) {
            all.retain(|atoms| !atoms.is_empty());
        }
        all
    }

    /// Most times are tied to another or to 0, as a loose set meets nearly any target at once.
    fn initial_alternative(&mut self, starts: &[Time], named: &[bool]) -> Vec<Atom> {
        let (style, is_loose, mut all) = (self.rng.u8(..4), self.one_in(4), Vec::new());
        // A wide start would do what the incidents are there to do.
        let is_tight = self.case.has_limit() && !self.one_in(4);
        let (style, is_loose) = if is_tight { (0, false) } else { (style, is_loose) };
        // Strict bounds that are one unit apart are where counting in units can go wrong.
        let (strict_in_3, widths) =
            self.pick(&[(0, (0, 4)), (0, (0, 4)), (1, (0, 4)), (3, (1, 2))]);
        for (nth, &time) in starts.iter().enumerate() {
            if !named[nth] || (style == 2 && nth == 0) {
                continue;
            }
            let anchor = match style {
                0 | 1 => None,
                2 => Some(starts[0]),
                _ => starts[..nth].get(self.rng.usize(..=nth)).copied(),
            };
            let quantity = anchor.map_or(Quantity::Time(time), |it| Quantity::Gap(time, it));
            let (low, width) = (self.rng.i64(-3..=1), self.rng.i64(widths.0..=widths.1));
            let (low, high) =
                if is_tight { (low / 3, low / 3 + width / 2) } else { (low, low + width) };
            for (relations, bound) in [([">=", ">"], low), (["<=", "<"], high)] {
                let is_strict = low < high && self.rng.u8(..3) < strict_in_3;
                if !(is_loose && self.one_in(5)) {
                    all.push(Atom { quantity, relation: relations[usize::from(is_strict)], bound });
                }
            }
        }
        // These close cycles of bounds, and may leave the set empty.
        for _ in 0..self.pick(&[0, 0, 0, 1, 2]) {
            let (left, right) = (self.pick(starts), self.pick(starts));
            let (relation, bound) = (self.pick(&[">=", ">"]), self.rng.i64(-4..=1));
            let quantity = Quantity::Gap(left, right);
            all.extend((left != right).then_some(Atom { quantity, relation, bound }));
        }
        all
    }
}
