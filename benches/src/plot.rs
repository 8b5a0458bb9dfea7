//! Table 3 on a logarithmic scale.

use std::path::Path;

use anyhow::Result;
use plotters::{element::DashedPathElement, prelude::*};

use crate::{race::Cell, report::time};

const FONT: (&str, u32) = ("sans-serif", 16);
/// Okabe and Ito's colours, which stay distinct for colour-blind readers, and a grey.
const COLOURS: [RGBColor; 8] = [
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(200, 190, 50),
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(140, 140, 140),
];

/// Lines join the means of cells in which every run finished. The last series is drawn in black.
pub(crate) fn draw(
    path: &Path,
    sizes: &[usize],
    series: &[(&str, &[Cell])],
    cap: f64,
) -> Result<()> {
    let canvas = SVGBackend::new(path, (900, 480)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (area, legend) = canvas.split_horizontally(700);
    let mut chart = ChartBuilder::on(&area)
        .caption("Mean time on the paper's family (n, n/2)", (FONT.0, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(10.0..210.0, (1e-5..3.0 * cap).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(FONT)
        .x_desc("events")
        .x_label_formatter(&|size| format!("{size:.0}"))
        .y_label_formatter(&|&seconds| time(seconds * 1.000_1).replace(".00", "").replace(".0", ""))
        .draw()?;
    chart.draw_series(DashedLineSeries::new([(10.0, cap), (210.0, cap)], 6, 4, BLACK.into()))?;
    for (nth, (label, cells)) in series.iter().enumerate() {
        let colour = if nth + 1 == series.len() { BLACK } else { COLOURS[nth % COLOURS.len()] };
        let points =
            sizes.iter().zip(*cells).map(|(&size, cell)| ((size as f64, cell.mean()), cell));
        let exact = points.clone().filter(|(_, cell)| cell.is_exact()).map(|(point, _)| point);
        chart.draw_series(LineSeries::new(exact, colour.filled().stroke_width(2)).point_size(3))?;
        let bounds = points.filter(|(_, cell)| !cell.is_exact());
        chart
            .draw_series(bounds.map(|(point, _)| TriangleMarker::new(point, 6, colour.filled())))?;
        let height = 60 + 24 * nth as i32;
        legend.draw(&PathElement::new([(0, height), (22, height)], colour.stroke_width(3)))?;
        legend.draw(&Text::new(*label, (30, height - 6), FONT))?;
    }
    let height = 76 + 24 * series.len() as i32;
    legend.draw(&DashedPathElement::new([(0, height), (22, height)], 6, 4, BLACK))?;
    legend.draw(&Text::new("the cap for one run", (30, height - 6), FONT))?;
    legend.draw(&TriangleMarker::new((11, height + 24), 6, BLACK.filled()))?;
    legend.draw(&Text::new("capped: a lower bound", (30, height + 18), FONT))?;
    Ok(canvas.present()?)
}
