//! The drawing itself.

use std::cmp::Reverse;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::layout::{self, Point};
use super::{Link, Picture, Role, neighbourhood};
use crate::graph::{Graph, Vertex};
use crate::report::escape;

const WIDTH: f64 = 800.0;
const MARGIN: f64 = 50.0;
const FONT_SIZE: f64 = 13.0;
/// The mean width of a letter.
const LETTER: f64 = 0.58 * FONT_SIZE;
/// A graph of at most this size has labels on all its vertices.
const SMALL: usize = 60;

/// The part of a picture that is drawn, with a place for each vertex.
struct Drawing<'a> {
    picture: &'a Picture<'a>,
    shown: Vec<Vertex>,
    /// The first `focus_count` of `shown` are what the picture is about.
    focus_count: usize,
    places: FxHashMap<Vertex, Point>,
    links: Vec<Link>,
    height: f64,
}

pub(super) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let drawing = Drawing::new(picture);
    let height = drawing.height + 50.0;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0}" viewBox="0 0 {WIDTH} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}">
<title>{}</title>
<rect width="100%" height="100%" fill="white"/>"#,
        escape::xml(&picture.title)
    )?;
    drawing.write_links(out)?;
    drawing.write_vertices(out)?;
    drawing.write_labels(out)?;
    drawing.write_legend(out)?;
    writeln!(out, "</svg>")
}

impl<'a> Drawing<'a> {
    fn new(picture: &'a Picture<'a>) -> Self {
        let graph = picture.graph;
        let with_role = |role| graph.vertices().filter(move |&vertex| picture.role(vertex) == role);
        let ends = picture.chosen_edges.iter().flat_map(|&(tail, head)| [tail, head]);
        let focus: Vec<_> =
            with_role(Role::Solution).chain(ends).chain(with_role(Role::Given)).collect();
        let mut shown = neighbourhood::around(graph, &focus);
        shown
            .sort_by_cached_key(|vertex| (!focus.contains(vertex), Reverse(picture.role(*vertex))));
        let focus_count = shown.partition_point(|vertex| focus.contains(vertex));

        let numbers: FxHashMap<Vertex, Vertex> = shown.iter().copied().zip(0..).collect();
        let renumbered =
            |link: &Link| Some((*numbers.get(&link.ends.0)?, *numbers.get(&link.ends.1)?));
        let links: Vec<_> = picture.links().filter(|link| renumbered(link).is_some()).collect();
        let points = layout::positions(&Graph::from_edges(
            shown.len(),
            false,
            links.iter().filter_map(renumbered),
        ));
        let (points, height) = fit(&points);
        Self {
            picture,
            places: shown.iter().copied().zip(points).collect(),
            shown,
            focus_count,
            links,
            height,
        }
    }

    fn radius(&self, vertex: Vertex) -> f64 {
        let plain = if self.shown.len() <= SMALL { 5.5 } else { 3.2 };
        if self.picture.role(vertex) >= Role::Given { plain + 3.5 } else { plain }
    }

    fn write_links(&self, out: &mut dyn Write) -> io::Result<()> {
        let faintness = (600.0 / self.links.len() as f64).sqrt().clamp(0.15, 1.0);
        for is_chosen in [false, true] {
            let (colour, width, opacity) = if is_chosen {
                (Role::Solution.colour(), 2.5, 1.0)
            } else {
                ("#aaaaaa".to_owned(), 0.9, faintness)
            };
            writeln!(
                out,
                r#"<g stroke="{colour}" fill="{colour}" stroke-width="{width}" opacity="{opacity:.2}">"#
            )?;
            for link in self.links.iter().filter(|link| link.is_chosen == is_chosen) {
                let [x1, y1] = self.places[&link.ends.0];
                let [x2, y2] = self.places[&link.ends.1];
                let dashes = if link.length.is_none() { r#" stroke-dasharray="6 4""# } else { "" };
                writeln!(
                    out,
                    r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"{dashes}/>"#
                )?;
                if self.picture.graph.is_directed() {
                    let angle = (y2 - y1).atan2(x2 - x1).to_degrees();
                    let tip = -self.radius(link.ends.1) - width;
                    let place = format!("translate({x2:.1} {y2:.1}) rotate({angle:.0})");
                    writeln!(out, r#"<path d="M{tip:.1} 0l-5 -2v4z" transform="{place}"/>"#)?;
                }
            }
            writeln!(out, "</g>")?;
        }
        Ok(())
    }

    fn write_vertices(&self, out: &mut dyn Write) -> io::Result<()> {
        self.shown.iter().rev().try_for_each(|&vertex| {
            let label = self.picture.graph.label(vertex);
            writeln!(
                out,
                "{}",
                symbol(self.picture.role(vertex), self.places[&vertex], self.radius(vertex), label)
            )
        })
    }

    /// Puts each label on the first side of its vertex where it hides nothing that matters. If
    /// there is none, the label is left to the tooltip.
    fn write_labels(&self, out: &mut dyn Write) -> io::Result<()> {
        let labelled = if self.shown.len() <= SMALL {
            &self.shown[..]
        } else {
            &self.shown[..self.focus_count]
        };
        // Boxes, each as its centre and half its size.
        let mut taken: Vec<_> = labelled
            .iter()
            .map(|&vertex| (self.places[&vertex], [self.radius(vertex); 2]))
            .collect();
        for (position, &vertex) in labelled.iter().enumerate() {
            let label = escape::shortened(self.picture.graph.label(vertex), 28);
            let half = [LETTER * label.chars().count() as f64 / 2.0, FONT_SIZE / 2.0];
            let [x, y] = self.places[&vertex];
            let reach = half.map(|half| half + self.radius(vertex) + 2.0);
            let sides = [
                [0.0, -1.0],
                [0.0, 1.0],
                [1.0, 0.0],
                [-1.0, 0.0],
                [1.0, -1.0],
                [-1.0, -1.0],
                [1.0, 1.0],
                [-1.0, 1.0],
            ];
            let is_free = |centre: &Point| {
                let clears = |(other, size): &(Point, Point)| {
                    (0..2).any(|axis| (centre[axis] - other[axis]).abs() >= half[axis] + size[axis])
                };
                (half[0]..WIDTH - half[0]).contains(&centre[0]) && taken.iter().all(clears)
            };
            let Some(centre) = sides
                .map(|side| [x + side[0] * reach[0], y + side[1] * reach[1]])
                .into_iter()
                .find(is_free)
            else {
                continue;
            };
            taken.push((centre, half));
            let look = if position < self.focus_count {
                r#"font-weight="bold""#
            } else {
                r##"fill="#555555""##
            };
            let place = format!(
                r#"x="{:.1}" y="{:.1}" text-anchor="middle""#,
                centre[0],
                centre[1] + 0.35 * FONT_SIZE
            );
            let halo =
                r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
            writeln!(out, "<text {place} {look} {halo}>{}</text>", escape::xml(&label))?;
        }
        Ok(())
    }

    fn write_legend(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut x = MARGIN;
        let y = self.height + 8.0;
        let mut entry = |sample: &dyn Fn(f64) -> String, name: &str| {
            let written = writeln!(
                out,
                r#"{}<text x="{:.1}" y="{:.1}">{name}</text>"#,
                sample(x),
                x + 26.0,
                y + 4.5
            );
            x += 46.0 + LETTER * name.len() as f64;
            written
        };
        for role in [Role::Solution, Role::Given, Role::Active] {
            if self.shown.iter().any(|&vertex| self.picture.role(vertex) == role) {
                entry(&|x| symbol(role, [x + 12.0, y], 6.0, role.name()), role.name())?;
            }
        }
        for (is_new, name, dashes) in [(false, "chosen edge", "none"), (true, "new edge", "6 4")] {
            if self.links.iter().any(|link| link.is_chosen && link.length.is_none() == is_new) {
                let pen = format!(
                    r#"stroke="{}" stroke-width="2.5" stroke-dasharray="{dashes}""#,
                    Role::Solution.colour()
                );
                entry(&|x| format!(r#"<path d="M{x:.1} {y:.1}h20" {pen}/>"#), name)?;
            }
        }
        let shown = self.shown.len();
        let all = self.picture.graph.vertex_count();
        let extent =
            if shown < all { format!("; {shown} of {all} vertices shown") } else { String::new() };
        writeln!(
            out,
            r#"<text x="{MARGIN}" y="{:.1}">{}{extent}</text>"#,
            y + 28.0,
            escape::xml(&self.picture.title)
        )
    }
}

/// A vertex with its tooltip. Given vertices are squares, so that they differ in grey too.
fn symbol(role: Role, [x, y]: Point, radius: f64, label: &str) -> String {
    let rim = if role >= Role::Given { "black" } else { "#777777" };
    let look = format!(
        r#"class="{}" fill="{}" stroke="{rim}" stroke-width="0.7""#,
        role.name(),
        role.colour()
    );
    let tooltip = format!("<title>{}</title>", escape::xml(label));
    if role == Role::Given {
        let side = 1.8 * radius;
        let x = x - side / 2.0;
        let y = y - side / 2.0;
        format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}" {look}>{tooltip}</rect>"#
        )
    } else {
        format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {look}>{tooltip}</circle>"#)
    }
}

/// Scales the points to the page, and gives the height that they take with margins.
fn fit(points: &[Point]) -> (Vec<Point>, f64) {
    const LONGEST_EDGE: f64 = 130.0;
    let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
        points.iter().map(|point| point[axis]).fold(0.0, pick)
    };
    let low = [0, 1].map(|axis| extreme(axis, f64::min));
    let size = [0, 1].map(|axis| extreme(axis, f64::max) - low[axis]);
    let scale = ((WIDTH - 2.0 * MARGIN) / size[0].max(size[1])).min(LONGEST_EDGE);
    let corner = [(WIDTH - scale * size[0]) / 2.0, MARGIN * 0.7];
    let placed = points
        .iter()
        .map(|point| [0, 1].map(|axis| corner[axis] + scale * (point[axis] - low[axis])));
    (placed.collect(), scale * size[1] + 1.4 * MARGIN)
}
