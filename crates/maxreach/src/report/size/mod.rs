//! `size`: how little buffer space gives each cycle time?

mod lists;
mod text;

use std::ops::ControlFlow;

use maxreach_core::{
    Obstacle,
    design::{Point, Sizer},
};
use maxreach_format::Buffers;
use serde::Serialize;

#[cfg(feature = "cli")]
pub(crate) use self::text::FrontWriter;
use crate::{Error, Model, Note, Question, Rational, Report, Result, render::renders, show::Page};

/// Which buffers to size, what their places cost, and how much of the front is wanted.
#[derive(Clone, Debug, Default)]
pub struct SizeBy {
    kinds: Vec<String>,
    named: Vec<String>,
    weights: Vec<(String, u64)>,
    cycle_time: Option<Rational>,
    max_size: Option<u64>,
}

impl SizeBy {
    /// The whole front, for all channels between two actors. An event graph needs a
    /// [kind](Self::with_kind) or [buffers](Self::with_buffer).
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the arcs of a kind, whose tokens are their capacity.
    #[must_use]
    pub fn with_kind(mut self, kind: impl Into<String>) -> Self {
        self.kinds.push(kind.into());
        self
    }

    /// Adds a channel, or an arc as `from:to`. Other channels then have no bound.
    #[must_use]
    pub fn with_buffer(mut self, name: impl Into<String>) -> Self {
        self.named.push(name.into());
        self
    }

    /// Each place of this buffer adds so much to the size, in place of 1.
    #[must_use]
    pub fn with_weight(mut self, name: impl Into<String>, weight: u64) -> Self {
        self.weights.push((name.into(), weight));
        self
    }

    /// Only the least size whose cycle time is at most this.
    #[must_use]
    pub fn with_cycle_time(self, most: impl Into<Rational>) -> Self {
        Self { cycle_time: Some(most.into()), ..self }
    }

    /// Only the points up to this size.
    #[must_use]
    pub fn with_max_size(self, most: u64) -> Self {
        Self { max_size: Some(most), ..self }
    }
}

/// The trade-off between buffer space and cycle time, with uncertain delays at their longest.
///
/// ```
/// use maxreach::{Model, Question, report::SizeBy};
///
/// let line = "from,to,delay,tokens,kind\nload,load,4,1,\nload,done,9,0,\ndone,load,3,1,pallets";
/// let sizing = Model::from_text(line)?.size(&Question::new(), &SizeBy::new().with_kind("pallets"))?;
/// let front: Vec<_> = sizing.front().map(|it| (it.size(), it.cycle_time())).collect();
/// assert_eq!(front, [(1, 12.into()), (2, 6.into()), (3, 4.into())]);
///
/// let sized = sizing.front().last().unwrap().model()?;
/// assert_eq!(sized.analyze(&Question::new())?.eigenvalue(), Some(4.into()));
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sizing {
    model: Model,
    buffers: Buffers,
    by: SizeBy,
    fastest: Option<Rational>,
    /// Those that are proved, and then the best so far.
    points: Vec<Point>,
    proved: usize,
    /// Why the search ended early, and the size that the next point has at least.
    stop: Option<(Obstacle, u64)>,
    notes: Vec<Note>,
}

/// One point of a [`Sizing`].
#[derive(Clone, Copy, Debug)]
pub struct Design<'a> {
    sizing: &'a Sizing,
    nth: usize,
}

impl Model {
    /// Finds the least size for each cycle time. Of the question, only the timeout and the cancel
    /// flag count. Neither is an error: the points that are left are then [unproved](Design::is_proved).
    pub fn size(&self, question: &Question, by: &SizeBy) -> Result<Sizing> {
        self.size_watched(question, by, |_| ControlFlow::Continue(()))
    }

    /// [`Self::size`], which shows `watch` the front so far after each point. A break cancels it.
    pub fn size_watched(
        &self,
        question: &Question,
        by: &SizeBy,
        mut watch: impl FnMut(&Sizing) -> ControlFlow<()>,
    ) -> Result<Sizing> {
        let (model, ignored) = self.ignoring_incidents("cycle times")?;
        if by.cycle_time.is_some_and(|time| time <= Rational::ZERO) {
            return Err(Error::bad_setting("cycle_time", "must be more than 0"));
        }
        let control = question.start("sizing");
        let buffers = model.parsed().buffers(&by.kinds, &by.named, &by.weights)?;
        let sizer = Sizer::new(&buffers.graph, &buffers.buffers, &control);
        let sizer = sizer.map_err(|error| Error::from(error).or_stopped_by(&control))?;
        let sizer = by.max_size.into_iter().fold(sizer, Sizer::up_to_size);
        let mut sizer = by.cycle_time.into_iter().try_fold(sizer, Sizer::for_cycle_time)?;
        let is_unheeded = model.parsed().timetable().is_some() && by.cycle_time.is_none();
        let unheeded = is_unheeded.then(|| {
            Note::new(
                "the timetable plays no part; `cycle_time` asks for the size that keeps a period",
            )
            .about("cycle_time")
        });
        let mut sizing = Sizing {
            buffers: buffers.clone(),
            by: by.clone(),
            fastest: sizer.fastest(),
            points: Vec::new(),
            proved: 0,
            stop: None,
            notes: ignored.into_iter().chain(unheeded).collect(),
            model,
        };
        while let Some(found) = sizer.next() {
            let obstacle = match found {
                Ok(point) => {
                    question.progress.show(format!("sizing: past size {}", point.size));
                    sizing.add(point)?;
                    let is_cancelled = watch(&sizing).is_break();
                    is_cancelled.then_some(Obstacle::Cancelled)
                }
                Err(error) => Some(control.obstacle(error)?),
            };
            if let Some(obstacle) = obstacle {
                sizing.points.extend_from_slice(sizer.best_so_far());
                sizing.stop = Some((obstacle, sizer.least_size()));
                break;
            }
        }
        Ok(sizing)
    }
}

impl Sizing {
    fn add(&mut self, point: Point) -> Result<()> {
        let has_end = self.by.cycle_time.is_some() || self.by.max_size.is_some();
        if !has_end && self.fastest.is_none() && point.cycle_time > Rational::ZERO {
            return Err(Error::EndlessFront);
        }
        self.points.push(point);
        self.proved += 1;
        Ok(())
    }

    /// The points by rising size. There are none if nothing is within the wanted size or cycle time.
    pub fn front(&self) -> impl ExactSizeIterator<Item = Design<'_>> + DoubleEndedIterator + Clone {
        (0..self.points.len()).map(|nth| Design { sizing: self, nth })
    }

    /// The names of the buffers: those of channels, or the ends of arcs as `from:to`.
    pub fn buffers(&self) -> &[String] {
        &self.buffers.names
    }

    /// The cycle time with no bound on any of them. `None` if more space always helps.
    pub fn unbounded_cycle_time(&self) -> Option<Rational> {
        self.fastest
    }

    /// Whether all points that were asked for are there and proved.
    pub fn is_complete(&self) -> bool {
        self.stop.is_none()
    }

    /// Why it is not complete.
    pub fn reason(&self) -> Option<String> {
        self.stop.as_ref().map(|(obstacle, _)| obstacle.to_string())
    }
}

impl<'a> Design<'a> {
    fn point(self) -> &'a Point {
        &self.sizing.points[self.nth]
    }

    /// The sum of the capacities, by their weights.
    pub fn size(self) -> u64 {
        self.point().size
    }

    /// The time for each step in the long run.
    pub fn cycle_time(self) -> Rational {
        self.point().cycle_time
    }

    /// One for each of the [buffers](Sizing::buffers).
    pub fn capacities(self) -> &'a [u64] {
        &self.point().capacities
    }

    /// Whether no smaller size is as fast, and none of this size is faster. Otherwise it is only the
    /// best so far.
    pub fn is_proved(self) -> bool {
        self.nth < self.sizing.proved
    }

    /// The model with these capacities. A dataflow graph gets a channel back for each, and keeps no
    /// timetable or question.
    pub fn model(self) -> Result<Model> {
        let Sizing { model, buffers, .. } = self.sizing;
        let sized = model.parsed().clone().with_capacities(buffers, self.capacities())?;
        Ok(Model::from_parsed(sized, model.label()))
    }

    /// That model as a file: SDF3's XML for a dataflow graph, and otherwise a model file.
    pub fn to_file(self) -> Result<String> {
        let model = self.model()?;
        Ok(model.parsed().to_sdf3().unwrap_or_else(|| model.to_toml()))
    }

    /// What to know about that file.
    pub fn notes_on_file(self) -> Vec<Note> {
        let Sizing { model, buffers, .. } = self.sizing;
        let varies = (model.is_dataflow() && model.parsed().has_intervals()).then(|| {
            Note::warning(
                "SDF3's XML has no times that vary, so the sized graph needs `longer` again",
            )
            .about("longer")
        });
        let given = buffers.given.iter().flatten().map(|&tokens| u64::from(tokens));
        let is_changed = buffers.given.is_some() && !given.eq(self.capacities().iter().copied());
        let looks_back = model.parsed().initial_text().is_some_and(|text| text.contains("prev"));
        let stale = (is_changed && looks_back).then(|| {
            Note::warning("the sized model keeps its initial set, whose `prev` may not fit the new tokens; `history` always does")
        });
        varies.into_iter().chain(stale).collect()
    }
}

renders!(Sizing);

impl Report for Sizing {
    fn json(&self) -> Result<impl Serialize> {
        Ok(lists::json(self))
    }

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        text::describe(page, self);
        Ok(())
    }

    fn notes(&self) -> &[Note] {
        &self.notes
    }
}
