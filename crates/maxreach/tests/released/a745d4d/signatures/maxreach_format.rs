//! What release a745d4d added to `maxreach-format`.

use std::{
    borrow::Cow,
    fmt::{Debug, Display},
    ops::Range,
    str::FromStr,
};

use maxreach_core::{Control, Dynamics, EventGraph, Rational, Set, Term, Timetable};
use maxreach_format::{
    Charset, Connection, Difference, Error, ErrorKind, Expression, Expressions, Format, GivenArcs,
    GivenMatrix, Hold, Longer, Model, ReadOptions, Requirement, Requirements, Result, Value,
};

use crate::signatures::{Plain, implements, is};

fn charset() {
    implements!(Charset: Plain + Copy + Debug + Eq + Display + FromStr<Err = Error>);
}

fn connection() {
    implements!(Connection: Plain + Clone + Debug + Eq);
    let _ = |it: Connection| {
        is::<usize>(it.from);
        is::<usize>(it.to);
        is::<Rational>(it.delay);
        is::<u32>(it.tokens);
        is::<Rational>(it.slack);
        is::<Option<String>>(it.name);
    };
}

fn difference() {
    implements!(Difference: Plain + Copy + Debug + Eq);
    let _ = |it: Difference| {
        is::<Term>(it.left);
        is::<Term>(it.right);
        is::<Rational>(it.offset);
    };
}

fn error_kind() {
    let _ = |it: ErrorKind| match it {
        ErrorKind::NoSchedule => (),
        ErrorKind::Interrupted => (),
        _ => (),
    };
}

fn expression() {
    implements!(Expression: Plain + Clone + Debug + Eq);
    let _ = |it: Expression| {
        is::<String>(it.label);
        is::<Vec<Difference>>(it.differences);
    };
}

fn expressions() {
    implements!(Expressions: Plain + Clone + Debug);
    let _: fn(&Expressions) -> &Model = Expressions::model;
    let _: fn(&Expressions) -> &Dynamics = Expressions::dynamics;
    let _: fn(&Expressions) -> Set = Expressions::initial;
    let _: fn(&Expressions) -> &[Expression] = Expressions::rows;
    let _: fn(&Expressions) -> &[Range<usize>] = Expressions::groups;
}

fn format() {
    let _ = |it: Format| match it {
        Format::Teg => (),
        Format::LinTim => (),
        Format::Netzgrafik => (),
        _ => (),
    };
}

fn given_arcs() {
    implements!(GivenArcs<'static>: Plain + Debug);
    fn fit<'a>(headings: &[&str]) -> bool {
        GivenArcs::fit(headings)
    }
    fn new<'a>(headings: &[&'a str], events: Option<&[Value<'_>]>) -> Result<GivenArcs<'a>> {
        GivenArcs::new(headings, events)
    }
    fn push<'a>(it: &mut GivenArcs<'a>, row: &[Value<'_>]) -> Result<()> {
        GivenArcs::push(it, row)
    }
    fn into_model<'a>(it: GivenArcs<'a>) -> Result<Model> {
        GivenArcs::into_model(it)
    }
}

fn given_matrix() {
    implements!(GivenMatrix: Plain + Debug + Default);
    let _: fn(&mut GivenMatrix, &Value<'_>) -> Result<()> = GivenMatrix::push;
    let _: fn(&mut GivenMatrix) -> Result<()> = GivenMatrix::end_row;
    let _: fn(GivenMatrix, Option<&[Value<'_>]>, bool) -> Result<Model> = GivenMatrix::into_model;
}

fn hold() {
    implements!(Hold: Plain + Copy + Debug + Eq + FromStr<Err = Error>);
    let _ = |it: Hold| match it {
        Hold::UpTo(a) => is::<Rational>(a),
        Hold::All => (),
        _ => (),
    };
}

fn longer() {
    implements!(Longer: Plain + Clone + Debug + Eq + FromStr<Err = Error>);
}

fn model() {
    let _: fn(&Model) -> Option<&EventGraph> = Model::firing_graph;
    let _: fn(Model) -> Result<Model> = Model::without_firings;
    let _: fn(&Model, &[&str]) -> Result<Expressions> = Model::expressions;
    let _: fn(Model, &[Longer]) -> Result<Model> = Model::with_longer;
    let _: fn(&Model, &[&str], &[&str]) -> Result<Requirements> = Model::requirements;
    let _: fn(&Model) -> Vec<usize> = Model::sources;
    fn require_lasting(it: &Model, terms: impl IntoIterator<Item = Term>) -> Result<()> {
        Model::require_lasting(it, terms)
    }
    let _: fn(&Model) -> Option<&Timetable> = Model::timetable;
    let _: fn(&Model) -> &[Connection] = Model::connections;
    let _: fn(Model, Rational) -> Result<Model> = Model::with_period;
    let _: fn(Model, &str, Rational) -> Result<Model> = Model::with_late;
    let _: fn(&Model, &str) -> Result<usize> = Model::delayed_node;
    let _: fn(Model, Hold) -> Result<Model> = Model::with_hold;
    let _: fn(&Model) -> &[String] = Model::warnings;
    let _: fn(&Model, usize) -> Cow<'_, str> = Model::node_name;
    let _: fn(&Model, usize) -> Option<&str> = Model::arc_kind;
    let _: fn(&Model) -> Model = Model::bare;
    let _: fn(Model, &str) -> Result<Model> = Model::with_keys;
    let _: fn(&Model, Term) -> String = Model::term_text;
}

fn read_options() {
    let _: fn(ReadOptions, Option<String>) -> ReadOptions = ReadOptions::with_matrix;
    let _: fn(ReadOptions, Option<Charset>) -> ReadOptions = ReadOptions::with_charset;
    let _: fn(ReadOptions, Option<Rational>) -> ReadOptions = ReadOptions::with_period;
    let _: fn(ReadOptions, Control) -> ReadOptions = ReadOptions::with_control;
}

fn requirement() {
    implements!(Requirement<'static>: Plain + Copy + Debug);
    fn name<'a>(it: Requirement<'a>) -> Cow<'a, str> {
        Requirement::name(it)
    }
    fn text<'a>(it: Requirement<'a>) -> Cow<'a, str> {
        Requirement::text(it)
    }
    fn is_always<'a>(it: Requirement<'a>) -> bool {
        Requirement::is_always(it)
    }
    fn bad<'a>(it: Requirement<'a>) -> Set {
        Requirement::bad(it)
    }
    fn initial<'a>(it: Requirement<'a>) -> Option<&'a Set> {
        Requirement::initial(it)
    }
    fn from<'a>(it: Requirement<'a>) -> Option<u64> {
        Requirement::from(it)
    }
    fn horizon<'a>(it: Requirement<'a>) -> Option<u64> {
        Requirement::horizon(it)
    }
    fn connection<'a>(it: Requirement<'a>) -> Option<&'a Connection> {
        Requirement::connection(it)
    }
}

fn requirements() {
    implements!(Requirements: Plain + Clone + Debug);
    let _: fn(&Requirements) -> &Model = Requirements::model;
    let _: fn(&Requirements) -> &Dynamics = Requirements::dynamics;
    let _: fn(&Requirements) -> Set = Requirements::initial;
    let _: fn(&Requirements, usize) -> Option<Requirement<'_>> = Requirements::get;
    fn iter(it: &Requirements) -> impl ExactSizeIterator<Item = Requirement<'_>> + Clone {
        Requirements::iter(it)
    }
}

fn value() {
    implements!(Value<'static>: Plain + Clone + Debug + PartialEq);
    fn number(it: &Value<'_>) -> Result<Rational> {
        Value::number(it)
    }
    let _ = |it: Value<'static>| match it {
        Value::Missing => (),
        Value::Integer(a) => is::<i128>(a),
        Value::Double(a) => is::<f64>(a),
        Value::Single(a) => is::<f32>(a),
        Value::Text(a) => is::<Cow<'static, str>>(a),
        Value::Interval(a) => is::<Box<[Value<'static>; 2]>>(a),
        Value::Other(a) => is::<String>(a),
        _ => (),
    };
}
