//! What can go wrong in the core.

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, a number past the exact range, or evidence that does not hold.
///
/// Rows, columns and events count from 0 in the fields and from 1 in the messages.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number, or the common denominator of several, is too large to hold exactly.
    #[error("a number is out of range: it is too large, or too finely divided, to hold exactly")]
    OutOfRange,
    /// Text that is no integer, decimal or fraction.
    #[error("`{0}` is not a number: write an integer, a decimal or a fraction such as 7/3")]
    NotANumber(String),
    /// Text that is no limit on incidents.
    #[error("write the most incidents as a whole number up to 4,294,967,295, such as 2 or 2/step")]
    NotIncidents,
    /// A fraction with denominator 0.
    #[error("a fraction has the denominator 0")]
    ZeroDenominator,
    /// A row whose length differs from the first row's.
    #[error("row {} has {found} entries, but the first row has {expected}", row + 1)]
    #[non_exhaustive]
    RaggedRow {
        /// The row.
        row: usize,
        /// The length of the first row.
        expected: usize,
        /// The length of this row.
        found: usize,
    },
    /// An entry outside the matrix, or out of order in its row.
    #[error("entry ({}, {}) is outside the matrix or out of order", row.saturating_add(1), column.saturating_add(1))]
    #[non_exhaustive]
    MisplacedEntry {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
    },
    /// Operands whose sizes do not fit together.
    #[error("sizes do not match: expected {expected}, found {found}")]
    #[non_exhaustive]
    SizeMismatch {
        /// The size that the operation needs.
        expected: usize,
        /// The size that it got.
        found: usize,
    },
    /// A matrix that must be square and is not.
    #[error("the matrix must be square, but it has {rows} rows and {columns} columns")]
    #[non_exhaustive]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// A matrix or a result with more entries than can be held.
    #[error("the matrix is too large to hold")]
    TooLarge,
    /// A system without events.
    #[error("the system has no events")]
    NoEvents,
    /// An event that waits for nothing, so that it has no next time.
    #[error("row {} has no finite entry, so that event has no next time", .0 + 1)]
    EmptyRow(usize),
    /// A question about an event that has no time from some step on.
    #[error("event {} loses its time, because only the source {} feeds it", event + 1, origin + 1)]
    #[non_exhaustive]
    LosesItsTime {
        /// The event named.
        event: usize,
        /// A source that leads to it, which may be the event itself.
        origin: usize,
    },
    /// A timetable whose period is 0 or less.
    #[error("the period must be positive")]
    BadPeriod,
    /// A mode whose reward is below 0.
    #[error("the reward of mode {} is negative", .0 + 1)]
    NegativeReward(usize),
    /// Rewards that exceed 32 bits as multiples of their greatest common divisor.
    #[error(
        "the rewards are too far apart or too finely divided; write a third as \"1/3\", not as a decimal"
    )]
    RewardsOutOfRange,
    /// A timetable's window that ends before it starts.
    #[error("the window of event {} ends before it starts", .0 + 1)]
    BadWindow(usize),
    /// The schedule of an event that has no entry in the timetable.
    #[error("event {} has no entry in the timetable", .0.saturating_add(1))]
    NoEntry(usize),
    /// An event with an entry that waits for a cycle which is slower than the period.
    #[error("event {} falls ever further behind its schedule, even with no delay", .0 + 1)]
    FallsBehind(usize),
    /// Random runs with no run or no step that counts, or with too many steps.
    #[error("random runs need a run, a step after the warm-up, and at most 10^9 steps")]
    NoSamples,
    /// A random delay for an arc that the system lacks.
    #[error("the system has no such arc from event {} to event {}", from + 1, to + 1)]
    #[non_exhaustive]
    UnknownArc {
        /// The event that is waited for.
        from: usize,
        /// The event that waits.
        to: usize,
    },
    /// A question about the cycle time of a system that has no finite one, or one below 0.
    #[error(
        "there is no cycle time to work on: it is below 0 or has no bound, or there is no cycle"
    )]
    NoCycleTime,
    /// A buffer whose places cost nothing, or whose claims and releases do not add up to the same.
    #[error("buffer {} needs a weight above 0, and as many places freed as claimed", .0 + 1)]
    BadBuffer(usize),
    /// A choice among more buffers at once than the search for the least size can hold.
    #[error("too many buffers share cycles to prove a size least")]
    TooManyBuffers,
    /// Releases for an initial set that holds no state.
    #[error("the initial set is empty: no state meets its constraints")]
    NoRuns,
    /// A delay that would get shorter as the amount grows.
    #[error("a delay cannot get longer by a negative amount")]
    NegativeGain,
    /// A star that does not exist.
    #[error("the star does not exist: event {} lies on a cycle of positive weight", .0 + 1)]
    PositiveCycle(usize),
    /// Events that wait for each other within one step.
    #[error("event {} waits for itself within one step", .0 + 1)]
    Deadlock(usize),
    /// A cycle of an event graph that holds no token: its events, each waiting for the one before.
    #[error("deadlock: the cycle through event {} holds no token", .0.first().map_or(0, |event| event + 1))]
    TokenlessCycle(Vec<usize>),
    /// An interval that is empty, or finite at one end only.
    #[error("entry ({}, {}) is no interval: both ends must be finite, the lower one first", row + 1, column + 1)]
    #[non_exhaustive]
    BadInterval {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
    },
    /// A set or an arc that names an event which the system lacks.
    #[error("there is no event {}: the system has {events}", event.saturating_add(1))]
    #[non_exhaustive]
    UnknownEvent {
        /// The event named.
        event: usize,
        /// The number of events.
        events: usize,
    },
    /// A set that looks back from step 0.
    #[error("step 0 has no step before it, so a set that holds there cannot use `prev`")]
    NoPreviousStep,
    /// A first step or a horizon past [`Problem::MAX_STEP`](crate::Problem::MAX_STEP).
    #[error("step {0} is out of range: the largest is 10^18")]
    StepOutOfRange(u64),
    /// A horizon before the first step that counts.
    #[error("the horizon {horizon} comes before the first step that counts, {from}")]
    #[non_exhaustive]
    EmptyStepRange {
        /// The first step that counts.
        from: u64,
        /// The horizon.
        horizon: u64,
    },
    /// A pattern that looks back further than [`Pattern::MAX_LOOKBACK`](crate::Pattern::MAX_LOOKBACK).
    #[error("the pattern looks {0} steps back, and the limit is 1,000,000")]
    LooksTooFarBack(u64),
    /// A pattern that is too large once it is multiplied out.
    #[error("the pattern can hold in too many ways to go through them all")]
    TooManyWays,
    /// A method for one set of states, asked about a pattern over several steps.
    #[error("{0} needs a set of states as its target, but this one spans several steps")]
    NeedsSet(&'static str),
    /// A bound over all steps, asked of a solver that only decides reachability.
    #[error("this solver finds a bound only up to a horizon")]
    NeedsHorizon,
    /// A method for fixed delays, asked about uncertain ones.
    #[error("{0} needs fixed delays, but this model has uncertain ones")]
    NeedsFixedDelays(&'static str),
    /// A method for a system whose steps are all alike, asked about one with modes.
    #[error("{0} cannot take modes, but this model has some")]
    NeedsOneMode(&'static str),
    /// An order or a target that names a mode which the system lacks.
    #[error("there is no mode {}: the system has {modes}", mode.saturating_add(1))]
    #[non_exhaustive]
    UnknownMode {
        /// The mode named.
        mode: usize,
        /// The number of modes.
        modes: usize,
    },
    /// A mode in an initial set, in a difference, or in a target that counts at step 0.
    #[error("only the steps from 1 on have a mode, and only a target can test it")]
    NoModeAtStart,
    /// An order in which no sequence of modes goes on for ever.
    #[error("the order allows no sequence of modes that goes on for ever")]
    NoEndlessOrder,
    /// A pattern of modes that is too long once its repetitions are written out.
    #[error("the order is too large once its repetitions are written out")]
    OrderTooLarge,
    /// A question about a system in which it depends on the modes whether an event has a time.
    #[error("event {} loses its time sooner in mode {} than in another, because only sources feed it there", event + 1, mode + 1)]
    #[non_exhaustive]
    LosesItsTimeInMode {
        /// The event.
        event: usize,
        /// A mode in which it loses its time.
        mode: usize,
    },
    /// Explicit reach sets or regions that outgrew the budget named.
    #[error(
        "the explicit method outgrew its budget of {0}; the `builtin` solver decides reachability without such sets"
    )]
    ExplicitBudget(&'static str),
    /// A search that has done this many operations, which is all that it may.
    #[error("the budget of {0} operations ran out before the later steps were settled")]
    WorkBudget(u64),
    /// A search that took all the single steps that it was allowed.
    #[error("the budget of {0} single steps ran out")]
    StepBudget(u64),
    /// A search that would need too much memory for the things named.
    #[error("{0} would outgrow a gigabyte of memory")]
    MemoryBudget(&'static str),
    /// A claimed run that fails its exact replay.
    #[error("the witness fails its replay: {0}")]
    BadWitness(&'static str),
    /// The deadline passed or the work was cancelled.
    #[error("the work was interrupted")]
    Interrupted,
    /// An engine broke one of its own invariants.
    #[error("internal fault, please report it: {0}")]
    Internal(&'static str),
}
