//! The signatures of `maxreach-logic` in release 9849f47.

use std::{
    fmt::Debug, fmt::Display, hash::Hash, ops::Neg, ops::Not, str::FromStr, sync::Arc,
    sync::atomic::AtomicBool, time::Instant,
};

use maxreach_logic::{
    Atom, Boolean, Error, Formula, Interrupt, Limits, Model, Number, Outcome, Query, Real, Reason,
    Relation, Result, Script, Session, Solver, Step, Variables,
};

use super::{Plain, implements, is};

fn error() {
    implements!(Error: Plain + Clone + Eq + std::error::Error);
    fn failed(solver: impl Into<String>, message: impl ToString) -> Error {
        Error::failed(solver, message)
    }
    let _ = |it: Error| match it {
        Error::Unavailable { solver, message } => is::<(String, String)>((solver, message)),
        Error::Failed { solver, message } => is::<(String, String)>((solver, message)),
        Error::Stopped(a) => is::<Reason>(a),
        Error::OutOfRange(a) => is::<String>(a),
        Error::NotANumber(a) => is::<String>(a),
        Error::Unassigned(a) => is::<String>(a),
        Error::Misuse(a) => is::<&'static str>(a),
        _ => (),
    };
}

fn atom() {
    implements!(Atom: Plain + Copy + Debug + Eq + Hash);
    let _ = |Atom { left, right, relation, bound }: Atom| {
        is::<(Real, Real, Relation, Number)>((left, right, relation, bound))
    };
}

fn boolean() {
    implements!(Boolean: Plain + Copy + Debug + Ord + Hash + Display);
    const fn new(index: u32) -> Boolean {
        Boolean::new(index)
    }
    const fn index(it: Boolean) -> u32 {
        Boolean::index(it)
    }
    implements!(Formula: From<Boolean>);
}

fn formula() {
    implements!(Formula: Plain + Clone + Debug + Eq + Hash + Not<Output = Formula> + From<Boolean> + Display);
    fn greater(left: Real, right: Real, bound: impl Into<Number>) -> Formula {
        Formula::greater(left, right, bound)
    }
    fn at_least(left: Real, right: Real, bound: impl Into<Number>) -> Formula {
        Formula::at_least(left, right, bound)
    }
    fn equal(left: Real, right: Real, bound: impl Into<Number>) -> Formula {
        Formula::equal(left, right, bound)
    }
    fn less(left: Real, right: Real, bound: impl Into<Number>) -> Formula {
        Formula::less(left, right, bound)
    }
    fn at_most(left: Real, right: Real, bound: impl Into<Number>) -> Formula {
        Formula::at_most(left, right, bound)
    }
    fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::and(parts)
    }
    fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::or(parts)
    }
    let _: fn(Formula, Formula) -> Formula = Formula::implies;
    let _: fn(Formula, Formula) -> Formula = Formula::iff;
    fn substitute(it: &Formula, replacement: &impl Fn(Real) -> Real) -> Formula {
        Formula::substitute(it, replacement)
    }
    fn for_each_leaf(it: &Formula, visit: &mut impl FnMut(&Formula)) {
        Formula::for_each_leaf(it, visit)
    }
    let _: fn(&Formula) -> Variables = Formula::variables;
    let _ = |it: Formula| match it {
        Formula::Constant(a) => is::<bool>(a),
        Formula::Boolean(a) => is::<Boolean>(a),
        Formula::Atom(a) => is::<Atom>(a),
        Formula::Not(a) => is::<Box<Formula>>(a),
        Formula::And(a) => is::<Vec<Formula>>(a),
        Formula::Or(a) => is::<Vec<Formula>>(a),
        Formula::Implies(a, b) => is::<(Box<Formula>, Box<Formula>)>((a, b)),
        Formula::Iff(a, b) => is::<(Box<Formula>, Box<Formula>)>((a, b)),
    };
}

fn real() {
    implements!(Real: Plain + Copy + Debug + Ord + Hash + Display);
    const fn new(index: u32) -> Real {
        Real::new(index)
    }
    const fn index(it: Real) -> u32 {
        Real::index(it)
    }
}

fn relation() {
    implements!(Relation: Plain + Copy + Debug + Eq + Hash);
    let _ = |it: Relation| match it {
        Relation::Greater => (),
        Relation::AtLeast => (),
        Relation::Equal => (),
    };
}

fn variables() {
    implements!(Variables: Plain + Clone + Debug + Default + Eq);
    fn of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Variables {
        Variables::of(formulas)
    }
    let _: fn(&Variables) -> &[Real] = Variables::reals;
    let _: fn(&Variables) -> &[Boolean] = Variables::booleans;
}

fn interrupt() {
    implements!(Interrupt: Plain + Clone + Debug + Default + From<Arc<AtomicBool>>);
    let _: fn(&Interrupt) = Interrupt::trigger;
    let _: fn(&Interrupt) -> bool = Interrupt::is_triggered;
}

fn limits() {
    implements!(Limits: Plain + Clone + Debug + Default);
    fn with_deadline(it: Limits, deadline: impl Into<Option<Instant>>) -> Limits {
        Limits::with_deadline(it, deadline)
    }
    fn with_interrupt(it: Limits, interrupt: impl Into<Interrupt>) -> Limits {
        Limits::with_interrupt(it, interrupt)
    }
    let _: fn(&Limits) -> Option<Instant> = Limits::deadline;
    let _: fn(&Limits) -> Option<Reason> = Limits::exceeded;
    let _: fn(&Limits) -> Result<()> = Limits::proceed;
    fn supervise<T>(it: &Limits, stop: impl Fn() + Send, work: impl FnOnce() -> T) -> Result<T> {
        Limits::supervise(it, stop, work)
    }
}

fn model() {
    implements!(Model: Plain + Clone + Debug + Default + Eq);
    let _: fn(&mut Model, Real, Number) = Model::set_real;
    let _: fn(&mut Model, Boolean, bool) = Model::set_boolean;
    let _: fn(&Model, Real) -> Result<Number> = Model::real;
    let _: fn(&Model, Boolean) -> Result<bool> = Model::boolean;
    let _: fn(&Model, &Formula) -> Result<bool> = Model::satisfies;
}

fn number() {
    implements!(Number: Plain + Copy + Eq + Hash + Neg<Output = Number> + From<i32> + From<i64> + FromStr<Err = Error> + Display + Debug);
    let _: Number = Number::ZERO;
    let _: fn(i128, i128) -> Result<Number> = Number::new;
    let _: fn(Number) -> i128 = Number::numerator;
    let _: fn(Number) -> i128 = Number::denominator;
    let _: fn(Number, Number) -> Result<Number> = Number::checked_div;
}

fn script() {
    implements!(Script: Plain + Clone + Debug + Default + Display);
    let _: fn(&mut Script, &str) = Script::header;
    let _: fn(&mut Script, &str) = Script::comment;
    let _: fn(&mut Script, Formula) = Script::assert;
    let _: fn(&mut Script, Real, &str) = Script::name;
}

fn query() {
    implements!(Query<'static>: Plain + Copy + Debug);
    fn assertions<'a>(it: Query<'a>) -> impl Iterator<Item = &'a Formula> + Clone {
        Query::assertions(it)
    }
    fn steps<'a>(it: Query<'a>) -> Vec<Step<'a>> {
        Query::steps(it)
    }
    fn changes<'a>(it: Query<'a>) -> Option<Vec<Step<'a>>> {
        Query::changes(it)
    }
    fn stands_alone<'a>(it: Query<'a>) -> bool {
        Query::stands_alone(it)
    }
}

fn session() {
    implements!(Session: Plain + Debug + Default);
    let _: fn(&mut Session, &Formula) -> Result<()> = Session::assert;
    let _: fn(&mut Session) -> Result<()> = Session::push;
    let _: fn(&mut Session) -> Result<()> = Session::pop;
    let _: fn(&mut Session) -> Result<()> = Session::reset;
    fn check(
        it: &mut Session,
        limits: &Limits,
        decide: impl FnOnce(Query<'_>) -> Result<Outcome>,
    ) -> Result<Outcome> {
        Session::check(it, limits, decide)
    }
    fn values(
        it: &mut Session,
        solver: &str,
        reals: &[Real],
        booleans: &[Boolean],
        read: impl FnOnce(&Variables, &Limits) -> Result<Model>,
    ) -> Result<Model> {
        Session::values(it, solver, reals, booleans, read)
    }
}

fn step() {
    implements!(Step<'static>: Plain + Copy + Debug + Eq);
    let _ = |it: Step<'static>| match it {
        Step::Push => (),
        Step::Pop => (),
        Step::Assert(a) => is::<&'static Formula>(a),
    };
}

fn outcome() {
    implements!(Outcome: Plain + Clone + Debug + Eq);
    let _ = |it: Outcome| match it {
        Outcome::Sat => (),
        Outcome::Unsat => (),
        Outcome::Unknown(a) => is::<Reason>(a),
    };
}

fn reason() {
    implements!(Reason: Plain + Clone + Debug + Eq + Display);
    let _ = |it: Reason| match it {
        Reason::Timeout => (),
        Reason::Interrupted => (),
        Reason::GaveUp(a) => is::<String>(a),
        _ => (),
    };
}

fn solver() {
    struct Own;
    impl Solver for Own {
        fn assert(&mut self, _: &Formula) -> Result<()> {
            unreachable!()
        }
        fn push(&mut self) -> Result<()> {
            unreachable!()
        }
        fn pop(&mut self) -> Result<()> {
            unreachable!()
        }
        fn reset(&mut self) -> Result<()> {
            unreachable!()
        }
        fn check(&mut self, _: &Limits) -> Result<Outcome> {
            unreachable!()
        }
        fn values(&mut self, _: &[Real], _: &[Boolean]) -> Result<Model> {
            unreachable!()
        }
    }
    let _: &dyn Solver = &Own;
}

fn free_items() {
    let _: fn(Result<u8>, Result<u8, u8>) = |_: std::result::Result<u8, Error>, _| ();
}
