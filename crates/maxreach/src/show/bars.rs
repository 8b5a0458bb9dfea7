//! A bar for each of some figures, the largest on top.

use super::svg::{GLYPH, MARGIN, QUIET_COLOUR, STRIPES, Svg, label, label_width};
use crate::text::xml;

const WIDTH: f64 = 1000.0;
const TOP: f64 = 66.0;
const ROW: f64 = 18.0;
const COLOUR: &str = "#0969da";
const ENDLESS_COLOUR: &str = "#cf222e";

pub(crate) struct Bar {
    pub(crate) name: String,
    /// `None` if it has no end.
    pub(crate) length: Option<f64>,
    /// The ends of a whisker.
    pub(crate) interval: Option<[f64; 2]>,
    /// What stands after it.
    pub(crate) remark: String,
}

pub(crate) fn draw(title: &str, legend: &str, bars: &[Bar]) -> String {
    let names: Vec<_> = bars.iter().map(|bar| label(&bar.name)).collect();
    let left = MARGIN + names.iter().map(|name| label_width(name)).fold(0.0, f64::max) + GLYPH;
    let remarks = bars.iter().map(|bar| label_width(&bar.remark)).fold(0.0, f64::max);
    let room = (WIDTH - MARGIN - left - remarks).max(WIDTH / 4.0);
    let end = |bar: &Bar| bar.interval.map(|[_, high]| high).or(bar.length);
    let longest = bars.iter().filter_map(end).fold(f64::MIN_POSITIVE, f64::max);
    let place = |length: f64| left + room * length / longest;

    let mut svg = Svg::new((WIDTH, TOP + ROW * bars.len() as f64 + MARGIN), title, &xml(legend));
    for (nth, (bar, name)) in bars.iter().zip(names).enumerate() {
        let top = TOP + ROW * nth as f64;
        let (stripe, middle, line) = (STRIPES[nth % 2], top + ROW / 2.0, top + ROW - 5.0);
        let (colour, length) =
            bar.length.map_or((ENDLESS_COLOUR, room), |it| (COLOUR, place(it) - left));
        let (after, whole) = (place(end(bar).unwrap_or(longest)) + GLYPH, WIDTH - 2.0 * MARGIN);
        svg.add(format!(
            r#"<rect x="{MARGIN}" y="{top}" width="{whole}" height="{ROW}" fill="{stripe}"/>"#
        ));
        svg.add(format!(
            r#"<text x="{:.1}" y="{line}" text-anchor="end">{}</text>"#,
            left - GLYPH,
            xml(&name)
        ));
        svg.add(format!(
            r#"<path d="M{left:.1} {middle}h{length:.1}" stroke="{colour}" stroke-width="{}"/>"#,
            ROW - 6.0
        ));
        if let Some([low, high]) = bar.interval.map(|ends| ends.map(place)) {
            svg.add(format!(
                r##"<path d="M{low:.1} {middle}H{high:.1}" stroke="#1f2328" stroke-width="2"/>"##
            ));
        }
        svg.add(format!(
            r#"<text x="{after:.1}" y="{line}" fill="{QUIET_COLOUR}">{}</text>"#,
            xml(&bar.remark)
        ));
    }
    svg.finish()
}
