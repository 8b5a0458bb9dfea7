//! A trade-off in SVG: the size to the right, and the cycle time that it buys upward.

use maxreach_core::Rational;

use super::{
    axis::Axis,
    svg::{GLYPH, MARGIN, QUIET_COLOUR, Svg, centred},
};

const WIDTH: f64 = 960.0;
const TOP: f64 = 70.0;
const BOTTOM: f64 = 450.0;
/// Keeps the markers off the plot's edge.
const INSET: f64 = 16.0;
const COLOUR: &str = "#0969da";

pub(crate) struct Stair {
    pub(crate) size: u64,
    pub(crate) time: Rational,
    pub(crate) is_proved: bool,
}

/// `floor` is the cycle time that no size beats.
pub(crate) fn draw(title: &str, stairs: &[Stair], floor: Option<Rational>) -> String {
    let size = |stair: &Stair| Rational::new(stair.size.into(), 1).unwrap_or_default();
    let times = Axis::new(stairs.iter().map(|it| it.time).chain(floor), BOTTOM - TOP - 2.0 * INSET);
    let ticks = times.ticks_apart(|_| 36.0);
    let longest = ticks.iter().map(|tick| tick.to_string().len()).max().unwrap_or(1);
    let (left, right) = (MARGIN + 8.0 + GLYPH * longest as f64, WIDTH - MARGIN);
    let sizes = Axis::new(stairs.iter().map(size), right - left - 2.0 * INSET);
    let x = |size| left + INSET + sizes.position(size);
    let y = |time| BOTTOM - INSET - times.position(time);

    let mut legend = String::from("The least cycle time for each size.");
    legend.extend(
        floor.map(|time| format!(" The dashed line is that of unbounded buffers, {time}.")),
    );
    legend.extend(
        stairs.iter().any(|it| !it.is_proved).then_some(" A hollow point is only the best so far."),
    );
    let mut svg = Svg::new((WIDTH, BOTTOM + 54.0), title, &legend);
    for tick in sizes.ticks(GLYPH).into_iter().filter(|tick| tick.denominator() == 1) {
        svg.time_line(tick, [x(tick); 2], [TOP, BOTTOM]);
    }
    for tick in ticks {
        let (line, end) = (y(tick), left - 6.0);
        svg.add(format!(r##"<path d="M{left:.1} {line:.1}H{right}" stroke="#d1d9e0"/>"##));
        svg.add(format!(
            r#"<text x="{end:.1}" y="{:.1}" text-anchor="end" fill="{QUIET_COLOUR}">{tick}</text>"#,
            line + 4.0
        ));
    }
    svg.add(centred((left + right) / 2.0, BOTTOM + 38.0, QUIET_COLOUR, "size"));
    if let Some(line) = floor.map(y) {
        svg.add(format!(
            r#"<path d="M{left:.1} {line:.1}H{right}" stroke="{QUIET_COLOUR}" stroke-dasharray="6 4"/>"#
        ));
    }
    let corner = |(nth, stair): (usize, &Stair)| match (nth, x(size(stair)), y(stair.time)) {
        (0, x, y) => format!("M{x:.1} {y:.1}"),
        (_, x, y) => format!("H{x:.1}V{y:.1}"),
    };
    let path: String = stairs.iter().enumerate().map(corner).collect();
    svg.add(format!(r#"<path d="{path}" fill="none" stroke="{COLOUR}" stroke-width="2"/>"#));
    for stair in stairs {
        let (x, y, fill) =
            (x(size(stair)), y(stair.time), if stair.is_proved { COLOUR } else { "white" });
        svg.add(format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{fill}" stroke="{COLOUR}"><title>size {}, cycle time {}</title></circle>"#,
            stair.size, stair.time
        ));
    }
    svg.finish()
}
