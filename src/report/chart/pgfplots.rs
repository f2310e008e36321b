//! Line charts for the LaTeX package pgfplots, in the colours and markers of the SVG.

use super::axis::Scale;
use super::data::{Chart, Stroke, UNPROVEN};
use crate::report::escape;
use crate::report::palette::COLOURS;

const MARKS: [&str; 6] = ["o", "triangle", "square", "diamond", "x", "pentagon"];
/// TeX's memory is small, so a longer series is thinned.
const MOST_POINTS: usize = 300;

/// A `tikzpicture` with the data in it.
pub(crate) fn pgfplots(chart: &Chart) -> String {
    let mut text = String::from(
        "\\begin{tikzpicture}\n\\begin{axis}[width=0.65\\linewidth, height=0.45\\linewidth, \
         grid=major,\n  legend pos=outer north east, legend cell align=left, legend \
         style={font=\\small, draw=none}",
    );
    for (axis, (title, scale)) in [('x', &chart.x), ('y', &chart.y)] {
        text += &format!(",\n  {axis}label={{{}}}", escape::latex(title));
        match scale {
            Scale::Logarithmic => text += &format!(", {axis}mode=log"),
            Scale::FromZero | Scale::Gaps => text += &format!(", {axis}min=0"),
            Scale::Linear => {}
        }
    }
    text += "]\n";
    for (index, series) in chart.series.iter().enumerate() {
        let (red, green, blue) = COLOURS[index % COLOURS.len()];
        let mut style = format!(
            "thick, color={{rgb,255:red,{red};green,{green};blue,{blue}}}, mark={}",
            MARKS[index % MARKS.len()]
        );
        if chart.stroke == Stroke::Steps {
            let stride = series.points.len().min(MOST_POINTS).div_ceil(10);
            style += &format!(", const plot, mark repeat={stride}");
        }
        text += &plot(chart, &style, &series.points, &series.name);
    }
    text += &plot(chart, "only marks, red, mark=x, mark size=5pt", &chart.unproven, UNPROVEN);
    text + "\\end{axis}\n\\end{tikzpicture}\n"
}

fn plot(chart: &Chart, style: &str, points: &[(f64, f64)], name: &str) -> String {
    if points.is_empty() {
        return String::new();
    }
    let number = |value: f64, scale: Scale| {
        crate::report::text::number(if scale == Scale::Logarithmic {
            value.max(1e-6)
        } else {
            value
        })
    };
    let kept = points.iter().rev().step_by(points.len().div_ceil(MOST_POINTS)).rev();
    let coordinates: String = kept
        .map(|&(x, y)| format!("  ({}, {})\n", number(x, chart.x.1), number(y, chart.y.1)))
        .collect();
    format!(
        "\\addplot[{style}] coordinates {{\n{coordinates}}};\n\\addlegendentry{{{}}}\n",
        escape::latex(&escape::shortened(name, 40))
    )
}
