//! The signatures of `maxreach-core` in release 9849f47.

use std::{
    fmt::Debug, fmt::Display, hash::Hash, ops::Deref, ops::Neg, str::FromStr, sync::Arc,
    sync::atomic::AtomicBool, time::Instant,
};

use maxreach_core::{
    Algorithm, Argument, Constraint, Control, Delay, Direction, Dynamics, Error, EventGraph,
    Matrix, MatrixBuilder, Obstacle, Place, Problem, Proof, ProofError, Rational, Result, Scalar,
    Set, Term, Unroll, Vector, Verdict, Witness, builtin, explicit, spectral,
};

use super::{Plain, implements, is};

fn builtin_outcome() {
    implements!(builtin::Outcome: Plain + Clone + Debug);
    let _: fn(&builtin::Outcome) -> &Verdict = builtin::Outcome::verdict;
    let _: fn(builtin::Outcome) -> Verdict = builtin::Outcome::into_verdict;
    let _: fn(&builtin::Outcome) -> &[Constraint] = builtin::Outcome::conflict;
    let _: fn(&builtin::Outcome) -> Option<&Proof> = builtin::Outcome::proof;
    let _: fn(&builtin::Outcome) -> u64 = builtin::Outcome::rounds;
    let _: fn(&builtin::Outcome) -> u64 = builtin::Outcome::single_steps;
}

fn explicit_region() {
    implements!(explicit::Region: Plain + Clone + Debug + Eq);
    let _: fn(&explicit::Region) -> &Set = explicit::Region::set;
    let _: fn(&explicit::Region) -> &[(usize, Rational)] = explicit::Region::dynamics;
}

fn spectral_absence() {
    implements!(spectral::Absence: Plain + Copy + Debug + Eq + Display);
    let _ = |it: spectral::Absence| match it {
        spectral::Absence::NoCycle => (),
        spectral::Absence::SeveralRates => (),
        spectral::Absence::NotAMatrix => (),
        _ => (),
    };
}

fn spectral_finding() {
    implements!(spectral::Finding<u64>: Plain + Clone + Debug + Eq);
    fn found<T>(it: spectral::Finding<T>) -> Option<T> {
        spectral::Finding::found(it)
    }
    let _ = |it: spectral::Finding<u64>| match it {
        spectral::Finding::Found(a) => is::<u64>(a),
        spectral::Finding::Absent(a) => is::<spectral::Absence>(a),
        spectral::Finding::NotReached(a) => is::<Obstacle>(a),
    };
}

fn spectral_periodicity() {
    implements!(spectral::Periodicity: Plain + Copy + Debug + Eq);
    let _: fn(&spectral::Periodicity) -> u64 = spectral::Periodicity::transient;
    let _: fn(&spectral::Periodicity) -> u64 = spectral::Periodicity::cyclicity;
    let _: fn(&spectral::Periodicity) -> u64 = spectral::Periodicity::threshold;
}

fn spectral_spectrum() {
    implements!(spectral::Spectrum: Plain + Clone + Debug);
    let _: fn(&Matrix, &Control) -> Result<spectral::Spectrum> = spectral::Spectrum::of_matrix;
    let _: fn(&EventGraph, &Control) -> Result<spectral::Spectrum> = spectral::Spectrum::of_graph;
    let _: fn(&spectral::Spectrum) -> usize = spectral::Spectrum::events;
    fn components(it: &spectral::Spectrum) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        spectral::Spectrum::components(it)
    }
    let _: fn(&spectral::Spectrum) -> bool = spectral::Spectrum::is_irreducible;
    let _: fn(&spectral::Spectrum) -> Option<Rational> = spectral::Spectrum::eigenvalue;
    let _: fn(&spectral::Spectrum) -> &Vector = spectral::Spectrum::cycle_times;
    let _: fn(&spectral::Spectrum) -> Vec<Place> = spectral::Spectrum::critical_cycle;
    fn critical_components(
        it: &spectral::Spectrum,
    ) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        spectral::Spectrum::critical_components(it)
    }
    fn critical_arcs(it: &spectral::Spectrum) -> impl Iterator<Item = Place> + '_ {
        spectral::Spectrum::critical_arcs(it)
    }
    let _: fn(&spectral::Spectrum, &Control) -> Result<Option<Vector>> =
        spectral::Spectrum::eigenvector;
    fn eigenvectors(
        it: &spectral::Spectrum,
        control: &Control,
    ) -> impl Iterator<Item = Result<Vector>> {
        spectral::Spectrum::eigenvectors(it, control)
    }
    let _: fn(&spectral::Spectrum) -> spectral::Finding<u64> = spectral::Spectrum::cyclicity;
    let _: fn(&spectral::Spectrum, &Control) -> Result<spectral::Finding<spectral::Periodicity>> =
        spectral::Spectrum::periodicity;
}

fn matrix() {
    implements!(Matrix: Plain + Clone + Eq + Debug);
    fn from_rows<R, S>(rows: impl IntoIterator<Item = R>) -> Result<Matrix>
    where
        R: IntoIterator<Item = S>,
        S: Into<Scalar>,
    {
        Matrix::from_rows(rows)
    }
    fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, Rational)>,
    ) -> Result<Matrix> {
        Matrix::from_entries(rows, columns, entries)
    }
    let _: fn(usize) -> Result<Matrix> = Matrix::identity;
    let _: fn(&Matrix) -> usize = Matrix::rows;
    let _: fn(&Matrix) -> usize = Matrix::columns;
    let _: fn(&Matrix) -> usize = Matrix::finite_entries;
    let _: fn(&Matrix, usize, usize) -> Scalar = Matrix::get;
    fn row(it: &Matrix, row: usize) -> impl Iterator<Item = (usize, Rational)> + '_ {
        Matrix::row(it, row)
    }
    let _: fn(&Matrix, &Matrix) -> Result<Matrix> = Matrix::oplus;
    let _: fn(&Matrix, &Vector) -> Result<Vector> = Matrix::apply;
    fn shifted(it: &Matrix, amount: impl Into<Rational>) -> Result<Matrix> {
        Matrix::shifted(it, amount)
    }
    let _: fn(&Matrix, u64) -> Result<Matrix> = Matrix::power;
    let _: fn(&Matrix) -> Result<Matrix> = Matrix::star;
    let _: fn(&Matrix) -> Result<Matrix> = Matrix::transpose;
    fn select_rows(it: &Matrix, rows: impl IntoIterator<Item = usize>) -> Result<Matrix> {
        Matrix::select_rows(it, rows)
    }
    let _: fn(&Matrix, &Matrix) -> Result<Matrix> = Matrix::otimes;
}

fn matrix_builder() {
    implements!(MatrixBuilder: Plain + Debug);
    let _: fn(usize) -> MatrixBuilder = MatrixBuilder::new;
    fn push_row(
        it: &mut MatrixBuilder,
        entries: impl IntoIterator<Item = impl Into<Scalar>>,
    ) -> Result<()> {
        MatrixBuilder::push_row(it, entries)
    }
    fn push_sparse_row(
        it: &mut MatrixBuilder,
        entries: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Result<()> {
        MatrixBuilder::push_sparse_row(it, entries)
    }
    let _: fn(MatrixBuilder) -> Matrix = MatrixBuilder::finish;
}

fn rational() {
    implements!(Rational: Plain + Copy + Ord + Hash + Default + Neg<Output = Rational> + From<i32> + From<i64> + Display + Debug + FromStr<Err = Error> + serde::Serialize + serde::de::DeserializeOwned);
    let _: Rational = Rational::ZERO;
    let _: fn(i128, i128) -> Result<Rational> = Rational::new;
    let _: fn(Rational) -> i128 = Rational::numerator;
    let _: fn(Rational) -> i128 = Rational::denominator;
    let _: fn(Rational, Rational) -> Result<Rational> = Rational::checked_add;
    let _: fn(Rational, Rational) -> Result<Rational> = Rational::checked_sub;
    let _: fn(Rational, Rational) -> Result<Rational> = Rational::checked_mul;
    let _: fn(Rational, Rational) -> Result<Rational> = Rational::checked_div;
    implements!(Scalar: From<Rational>);
}

fn scalar() {
    implements!(Scalar: Plain + Copy + Debug + Ord + Hash + From<Rational> + From<i32> + From<i64> + From<Option<i64>> + Display);
    let _: fn(Scalar) -> Option<Rational> = Scalar::finite;
    let _: fn(Scalar, Scalar) -> Scalar = Scalar::oplus;
    let _: fn(Scalar, Scalar) -> Result<Scalar> = Scalar::otimes;
    let _ = |it: Scalar| match it {
        Scalar::Epsilon => (),
        Scalar::Finite(a) => is::<Rational>(a),
    };
}

fn vector() {
    implements!(Vector: Plain + Clone + Debug + Eq + Hash + Deref<Target = [Scalar]> + FromIterator<Scalar>);
    let _: fn(&Vector, &Vector) -> Result<Vector> = Vector::oplus;
    fn shifted(it: &Vector, amount: impl Into<Scalar>) -> Result<Vector> {
        Vector::shifted(it, amount)
    }
}

fn control() {
    implements!(Control: Plain + Clone + Debug + Default);
    let _: fn(Control, Instant) -> Control = Control::with_deadline;
    let _: fn(Control, Arc<AtomicBool>) -> Control = Control::with_cancel_flag;
    let _: fn(Control, u64) -> Control = Control::with_max_steps;
    let _: fn(&Control) -> Option<Instant> = Control::deadline;
    let _: fn(&Control) -> &Arc<AtomicBool> = Control::cancel_flag;
    let _: fn(&Control) -> u64 = Control::progress;
    let _: fn(&Control) -> Option<Obstacle> = Control::interruption;
}

fn error() {
    implements!(Error: Plain + Clone + Eq + std::error::Error);
    implements!(ProofError: From<Error>);
    let _ = |it: Error| match it {
        Error::OutOfRange => (),
        Error::NotANumber(a) => is::<String>(a),
        Error::ZeroDenominator => (),
        Error::RaggedRow { row, expected, found, .. } => {
            is::<(usize, usize, usize)>((row, expected, found))
        }
        Error::MisplacedEntry { row, column, .. } => is::<(usize, usize)>((row, column)),
        Error::SizeMismatch { expected, found, .. } => is::<(usize, usize)>((expected, found)),
        Error::NotSquare { rows, columns, .. } => is::<(usize, usize)>((rows, columns)),
        Error::TooLarge => (),
        Error::NoEvents => (),
        Error::EmptyRow(a) => is::<usize>(a),
        Error::PositiveCycle(a) => is::<usize>(a),
        Error::Deadlock(a) => is::<usize>(a),
        Error::TokenlessCycle(a) => is::<Vec<usize>>(a),
        Error::BadInterval { row, column, .. } => is::<(usize, usize)>((row, column)),
        Error::UnknownEvent { event, events, .. } => is::<(usize, usize)>((event, events)),
        Error::NoPreviousStep => (),
        Error::StepOutOfRange(a) => is::<u64>(a),
        Error::EmptyStepRange { from, horizon, .. } => is::<(u64, u64)>((from, horizon)),
        Error::NeedsFixedDelays(a) => is::<&'static str>(a),
        Error::ExplicitBudget(a) => is::<&'static str>(a),
        Error::BadWitness(a) => is::<&'static str>(a),
        Error::Interrupted => (),
        Error::Internal(a) => is::<&'static str>(a),
        _ => (),
    };
}

fn constraint() {
    implements!(Constraint: Plain + Copy + Debug + Ord + Hash);
    fn at_least(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Constraint {
        Constraint::at_least(left, right, bound)
    }
    fn more_than(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Constraint {
        Constraint::more_than(left, right, bound)
    }
    fn at_most(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Constraint {
        Constraint::at_most(left, right, bound)
    }
    fn less_than(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Constraint {
        Constraint::less_than(left, right, bound)
    }
    let _: fn(Constraint) -> Constraint = Constraint::negated;
    let _: fn(&Constraint) -> Term = Constraint::left;
    let _: fn(&Constraint) -> Term = Constraint::right;
    let _: fn(&Constraint) -> Rational = Constraint::bound;
    let _: fn(&Constraint) -> bool = Constraint::is_strict;
    let _: fn(&Constraint, &[Rational], Option<&[Rational]>) -> Result<bool> = Constraint::holds;
}

fn delay() {
    implements!(Delay: Plain + Copy + Debug + Eq);
    let _ = |Delay { source, lower, upper, .. }: Delay| {
        is::<(Term, Rational, Rational)>((source, lower, upper))
    };
}

fn dynamics() {
    implements!(Dynamics: Plain + Clone + Debug + Eq);
    let _: fn(Matrix) -> Result<Dynamics> = Dynamics::fixed;
    let _: fn(Matrix, Matrix) -> Result<Dynamics> = Dynamics::uncertain;
    let _: fn((Matrix, Matrix), (Matrix, Matrix)) -> Result<Dynamics> =
        Dynamics::uncertain_within_step;
    let _: fn(&Dynamics) -> usize = Dynamics::events;
    let _: fn(&Dynamics) -> Option<&Matrix> = Dynamics::matrix;
    fn delays_into(it: &Dynamics, event: usize) -> impl Iterator<Item = Delay> + '_ {
        Dynamics::delays_into(it, event)
    }
    fn run(
        it: &Dynamics,
        start: Vec<Rational>,
    ) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        Dynamics::run(it, start)
    }
    let _: fn(&Dynamics, usize, &[Rational], &[Rational]) -> Result<Vec<(Delay, Rational)>> =
        Dynamics::chosen_delays;
}

fn event_graph() {
    implements!(EventGraph: Plain + Clone + Debug + Eq);
    fn new(events: usize, places: impl IntoIterator<Item = Place>) -> Result<EventGraph> {
        EventGraph::new(events, places)
    }
    let _: fn(&Matrix) -> Result<EventGraph> = EventGraph::from_matrix;
    let _: fn(&EventGraph) -> usize = EventGraph::events;
    let _: fn(&EventGraph) -> &[Place] = EventGraph::places;
}

fn place() {
    implements!(Place: Plain + Copy + Debug + Eq);
    fn new(from: usize, to: usize, delay: impl Into<Rational>, tokens: u32) -> Place {
        Place::new(from, to, delay, tokens)
    }
    let _ = |Place { from, to, delay, tokens, .. }: Place| {
        is::<(usize, usize, Rational, u32)>((from, to, delay, tokens))
    };
}

fn problem() {
    implements!(Problem: Plain + Clone + Debug + Eq);
    let _: fn(&Problem) -> Result<Verdict> = Problem::solve;
    let _: u64 = Problem::MAX_STEP;
    let _: i128 = Problem::MAX_NUMBER;
    let _: fn(Matrix, Set, Set) -> Result<Problem> = Problem::new;
    let _: fn(Dynamics, Set, Set) -> Result<Problem> = Problem::with_dynamics;
    let _: fn(Problem, u64, Option<u64>) -> Result<Problem> = Problem::with_steps;
    let _: fn(&Problem) -> &Dynamics = Problem::dynamics;
    let _: fn(&Problem) -> usize = Problem::events;
    let _: fn(&Problem) -> &Set = Problem::initial;
    let _: fn(&Problem) -> &Set = Problem::target;
    let _: fn(&Problem) -> u64 = Problem::first_step;
    let _: fn(&Problem) -> Option<u64> = Problem::horizon;
}

fn set() {
    implements!(Set: Plain + Clone + Debug + Eq + Hash);
    let _: fn(&Set) -> Result<bool> = Set::is_empty;
    let _: fn() -> Set = Set::everything;
    fn all_of(constraints: impl IntoIterator<Item = Constraint>) -> Set {
        Set::all_of(constraints)
    }
    fn any_of<A>(alternatives: impl IntoIterator<Item = A>) -> Set
    where
        A: IntoIterator<Item = Constraint>,
    {
        Set::any_of(alternatives)
    }
    fn alternatives(it: &Set) -> impl ExactSizeIterator<Item = &[Constraint]> + Clone {
        Set::alternatives(it)
    }
    fn constraints(it: &Set) -> impl Iterator<Item = &Constraint> + Clone {
        Set::constraints(it)
    }
    let _: fn(&Set) -> Vec<Term> = Set::terms;
    let _: fn(&Set) -> bool = Set::has_absolute_bound;
    let _: fn(&Set) -> bool = Set::uses_previous;
    let _: fn(&Set, &[Rational], Option<&[Rational]>) -> Result<bool> = Set::contains;
}

fn term() {
    implements!(Term: Plain + Copy + Debug + Ord + Hash + From<usize>);
    let _: fn(Term) -> Option<usize> = Term::event;
    let _ = |it: Term| match it {
        Term::Zero => (),
        Term::Event(a) => is::<usize>(a),
        Term::Previous(a) => is::<usize>(a),
        _ => (),
    };
}

fn proof() {
    implements!(Proof: Plain + serde::Serialize + serde::de::DeserializeOwned + Clone + Debug + Eq);
    let _: fn(&Proof, &Problem, &Control) -> std::result::Result<Verdict, ProofError> =
        Proof::check;
}

fn proof_error() {
    implements!(ProofError: Plain + Clone + Eq + std::error::Error + From<Error>);
    let _ = |it: ProofError| match it {
        ProofError::Rejected(a) => is::<String>(a),
        ProofError::Interrupted => (),
        _ => (),
    };
}

fn witness() {
    implements!(Witness: Plain + Clone + Debug + Eq);
    let _: fn(&Problem, Vec<Rational>, u64, &Control) -> Result<Witness> = Witness::from_start;
    let _: fn(&Problem, Vec<Vec<Rational>>) -> Result<Witness> = Witness::from_states;
    let _: fn(&Witness) -> u64 = Witness::step;
    let _: fn(&Witness) -> &[Rational] = Witness::start;
    let _: fn(&Witness) -> &[Rational] = Witness::end;
    let _: fn(&Witness) -> Option<&[Rational]> = Witness::before_end;
    fn states(it: &Witness) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        Witness::states(it)
    }
}

fn algorithm() {
    implements!(Algorithm: Plain + Copy + Debug + Default + Eq + Hash);
    let _: [Algorithm; 4] = Algorithm::ALL;
    const fn new(direction: Direction, unroll: Unroll) -> Algorithm {
        Algorithm::new(direction, unroll)
    }
    let _: fn(Algorithm) -> Direction = Algorithm::direction;
    let _: fn(Algorithm) -> Unroll = Algorithm::unroll;
    let _: fn(Algorithm) -> u8 = Algorithm::explicit_number;
    let _: fn(Algorithm) -> u8 = Algorithm::symbolic_number;
}

fn direction() {
    implements!(Direction: Plain + Copy + Debug + Default + Eq + Hash);
    let _ = |it: Direction| match it {
        Direction::Forward => (),
        Direction::Backward => (),
    };
}

fn unroll() {
    implements!(Unroll: Plain + Copy + Debug + Default + Eq + Hash);
    let _ = |it: Unroll| match it {
        Unroll::OneShot => (),
        Unroll::Sequential => (),
    };
}

fn argument() {
    implements!(Argument: Plain + Clone + Debug + Eq + Display);
    let _ = |it: Argument| match it {
        Argument::EmptyInitialSet => (),
        Argument::EmptyTarget => (),
        Argument::EmptyBackwardSet { step } => is::<u64>(step),
        Argument::Periodic { from, period } => is::<(u64, u64)>((from, period)),
        Argument::LinearPhase { from, period } => is::<(u64, u64)>((from, period)),
        Argument::ClosedSet { from } => is::<u64>(from),
        _ => (),
    };
}

fn obstacle() {
    implements!(Obstacle: Plain + Clone + Debug + Eq + Display);
    let _ = |it: Obstacle| match it {
        Obstacle::Timeout => (),
        Obstacle::Cancelled => (),
        Obstacle::StepBudget(a) => is::<u64>(a),
        Obstacle::OutOfRange => (),
        Obstacle::SizeBudget(a) => is::<String>(a),
        Obstacle::SolverGaveUp(a) => is::<String>(a),
        _ => (),
    };
}

fn verdict() {
    implements!(Verdict: Plain + Clone + Debug + Eq);
    let _ = |it: Verdict| match it {
        Verdict::Reachable(a) => is::<Witness>(a),
        Verdict::Unreachable(a) => is::<Argument>(a),
        Verdict::UnreachableWithin { checked_through } => is::<u64>(checked_through),
        Verdict::Unknown { obstacle, checked_through } => {
            is::<(Obstacle, u64)>((obstacle, checked_through))
        }
        _ => (),
    };
}

fn free_items() {
    let _: fn(&Problem, &Control) -> Result<builtin::Outcome> = builtin::solve;
    let _: fn(&Problem, &Control) -> Result<builtin::Outcome> = builtin::prove;
    let _: fn(&Problem, Algorithm, &Control) -> Result<Verdict> = explicit::solve;
    fn reach_sets<'a>(
        problem: &'a Problem,
        direction: Direction,
        control: &'a Control,
    ) -> Result<impl Iterator<Item = Result<Set>> + 'a> {
        explicit::reach_sets(problem, direction, control)
    }
    let _: fn(&Matrix, &Control) -> Result<Vec<explicit::Region>> = explicit::regions;
    let _: fn(Result<u8>, Result<u8, u8>) = |_: std::result::Result<u8, Error>, _| ();
}
