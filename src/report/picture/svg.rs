//! The drawing itself.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use super::data::{Role, hex};
use super::layout::Point;
use super::scene::{MARGIN, Node, Scene, WIDTH};
use crate::report::escape;

const FONT_SIZE: f64 = 13.0;
/// The mean width of a letter.
const LETTER: f64 = 0.58 * FONT_SIZE;
/// A scene of at most this many nodes has labels on all of them.
const SMALL: usize = 60;
/// In a scene of more nodes, the plain ones are bare dots without tooltips, and arcs have no tips.
const CROWDED: usize = 2000;
/// With more marked nodes than this, labels would hide the map, and their symbols shrink.
const MOST_LABELS: usize = 400;

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let height = (scene.height + 50.0).round();
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"{FONT_SIZE}\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>",
        escape::xml(&scene.caption)
    )?;
    let focus_count = scene.nodes.iter().filter(|node| node.is_focus).count();
    let drawing = Drawing { scene, focus_count };
    drawing.write_links(out)?;
    drawing.write_nodes(out)?;
    drawing.write_labels(out)?;
    drawing.write_legend(out)?;
    writeln!(out, "</svg>")
}

struct Drawing<'a> {
    scene: &'a Scene<'a>,
    focus_count: usize,
}

impl Drawing<'_> {
    fn is_crowded(&self) -> bool {
        self.scene.nodes.len() > CROWDED
    }

    fn radius(&self, role: Role) -> f64 {
        let count = self.scene.nodes.len();
        let plain =
            if count <= SMALL { 5.5 } else { (110.0 / (count as f64).sqrt()).clamp(0.8, 3.2) };
        match role >= Role::Given {
            true if self.focus_count > MOST_LABELS => plain + 1.0,
            true => plain + 3.5,
            false => plain,
        }
    }

    fn write_links(&self, out: &mut dyn Write) -> io::Result<()> {
        let Scene { nodes, links, is_directed, .. } = self.scene;
        let faintness = (600.0 / links.len() as f64).sqrt().clamp(0.3, 1.0);
        let pens = [("#aaaaaa".to_owned(), 0.9, faintness), (Role::Solution.colour(), 2.5, 1.0)];
        for (is_chosen, (colour, width, opacity)) in [false, true].into_iter().zip(pens) {
            let pen = format!(r#"stroke="{colour}" fill="{colour}" stroke-width="{width}""#);
            writeln!(out, r#"<g {pen} opacity="{opacity:.2}">"#)?;
            for link in links.iter().filter(|link| link.is_chosen == is_chosen) {
                let head = &nodes[link.ends.1 as usize];
                let [x1, y1] = nodes[link.ends.0 as usize].place;
                let [x2, y2] = head.place;
                let dashes = if link.length.is_none() { r#" stroke-dasharray="6 4""# } else { "" };
                writeln!(
                    out,
                    r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"{dashes}/>"#
                )?;
                if *is_directed && (is_chosen || !self.is_crowded()) {
                    let angle = (y2 - y1).atan2(x2 - x1).to_degrees();
                    let tip = -self.radius(head.role) - width;
                    let place = format!("translate({x2:.1} {y2:.1}) rotate({angle:.0})");
                    writeln!(out, r#"<path d="M{tip:.1} 0l-5 -2v4z" transform="{place}"/>"#)?;
                }
            }
            writeln!(out, "</g>")?;
        }
        Ok(())
    }

    /// The marked nodes come last, so that they lie on top.
    fn write_nodes(&self, out: &mut dyn Write) -> io::Result<()> {
        let (dots, mut symbols): (Vec<_>, Vec<_>) =
            self.scene.nodes.iter().rev().partition(|node| self.is_crowded() && !node.is_focus);
        let mut paths: BTreeMap<_, Vec<_>> = BTreeMap::new();
        dots.into_iter().for_each(|dot| paths.entry(colour(dot)).or_default().push(dot.place));
        let width = 2.0 * self.radius(Role::Other);
        for (colour, places) in &paths {
            // Some readers of XML refuse very long attributes.
            for places in places.chunks(CROWDED) {
                let path: String =
                    places.iter().map(|[x, y]| format!("M{x:.1} {y:.1}h.01")).collect();
                let pen = format!(r#"stroke="{colour}" stroke-width="{width:.1}""#);
                writeln!(out, r#"<path {pen} stroke-linecap="round" d="{path}"/>"#)?;
            }
        }
        symbols.sort_by_key(|node| (node.is_focus, node.role));
        symbols
            .iter()
            .try_for_each(|node| writeln!(out, "{}", symbol(node, self.radius(node.role))))
    }

    /// Puts each label on the first side of its node where it hides nothing that matters. If there
    /// is none, the label is left to the tooltip.
    fn write_labels(&self, out: &mut dyn Write) -> io::Result<()> {
        const SIDES: [Point; 8] = [
            [0.0, -1.0],
            [0.0, 1.0],
            [1.0, 0.0],
            [-1.0, 0.0],
            [1.0, -1.0],
            [-1.0, -1.0],
            [1.0, 1.0],
            [-1.0, 1.0],
        ];
        let nodes = &self.scene.nodes;
        let is_labelled =
            |node: &&Node| nodes.len() <= SMALL || node.is_focus && self.focus_count <= MOST_LABELS;
        let mut labelled: Vec<_> = nodes.iter().filter(is_labelled).collect();
        labelled.sort_by_key(|node| Reverse((node.is_focus, node.role)));
        // Boxes, each as its centre and half its size.
        let mut taken: Vec<_> =
            labelled.iter().map(|node| (node.place, [self.radius(node.role); 2])).collect();
        for node in labelled {
            let label = escape::shortened(node.label, 28);
            let half = [LETTER * label.chars().count() as f64 / 2.0, FONT_SIZE / 2.0];
            let reach = half.map(|half| half + self.radius(node.role) + 2.0);
            let is_free = |centre: &Point| {
                let clears = |(other, size): &(Point, Point)| {
                    (0..2).any(|axis| (centre[axis] - other[axis]).abs() >= half[axis] + size[axis])
                };
                (half[0]..WIDTH - half[0]).contains(&centre[0]) && taken.iter().all(clears)
            };
            let centres =
                SIDES.map(|side| [0, 1].map(|axis| node.place[axis] + side[axis] * reach[axis]));
            let Some(centre) = centres.into_iter().find(is_free) else { continue };
            taken.push((centre, half));
            let look = if node.is_focus { r#"font-weight="bold""# } else { r##"fill="#555555""## };
            let baseline = centre[1] + 0.35 * FONT_SIZE;
            let place = format!(r#"x="{:.1}" y="{baseline:.1}" text-anchor="middle""#, centre[0]);
            let halo =
                r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
            writeln!(out, "<text {place} {look} {halo}>{}</text>", escape::xml(&label))?;
        }
        Ok(())
    }

    fn write_legend(&self, out: &mut dyn Write) -> io::Result<()> {
        let Scene { nodes, links, caption, height, has_unserved, .. } = self.scene;
        let mut x = MARGIN;
        let y = height + 8.0;
        let mut entry = |sample: &dyn Fn(f64) -> String, name: &str| {
            let text = format!(r#"<text x="{:.1}" y="{:.1}">{name}</text>"#, x + 26.0, y + 4.5);
            let written = writeln!(out, "{}{text}", sample(x));
            x += 46.0 + LETTER * name.len() as f64;
            written
        };
        let has_sites = nodes.iter().any(|node| node.tint.is_some());
        let names = [
            (
                Role::Solution,
                if has_sites { "site, with its clients in its colour" } else { "solution" },
            ),
            (Role::Fixed, "fixed"),
            (Role::Given, "given"),
            (Role::Active, "active"),
            (Role::Other, "not served"),
        ];
        for (role, name) in names {
            let is_used = if role == Role::Other {
                *has_unserved
            } else {
                nodes.iter().any(|node| node.role == role)
            };
            if is_used {
                let tint = (has_sites && role.is_chosen()).then_some([255; 3]);
                entry(
                    &|x| symbol(&Node { tint, ..Node::new(name, [x + 12.0, y], role) }, 6.0),
                    name,
                )?;
            }
        }
        for (is_new, name, dashes) in [(false, "chosen edge", "none"), (true, "new edge", "6 4")] {
            if links.iter().any(|link| link.is_chosen && link.length.is_none() == is_new) {
                let colour = Role::Solution.colour();
                let pen =
                    format!(r#"stroke="{colour}" stroke-width="2.5" stroke-dasharray="{dashes}""#);
                entry(&|x| format!(r#"<path d="M{x:.1} {y:.1}h20" {pen}/>"#), name)?;
            }
        }
        writeln!(out, r#"<text x="{MARGIN}" y="{:.1}">{}</text>"#, y + 28.0, escape::xml(caption))
    }
}

fn colour(node: &Node) -> String {
    hex(node.tint.unwrap_or(node.role.rgb()))
}

/// A node with its tooltip. Given and fixed ones are squares, so that they differ in grey too.
fn symbol(node: &Node, radius: f64) -> String {
    let [x, y] = node.place;
    let rim = if node.role >= Role::Given { "black" } else { "#777777" };
    let width = if node.role.is_chosen() && node.tint.is_some() { 0.3 * radius } else { 0.7 };
    let class = node.role.name();
    let fill = colour(node);
    let look = format!(r#"class="{class}" fill="{fill}" stroke="{rim}" stroke-width="{width:.1}""#);
    let tooltip = format!("<title>{}</title>", escape::xml(node.label));
    if matches!(node.role, Role::Given | Role::Fixed) {
        let side = 1.8 * radius;
        let corner = format!(r#"x="{:.1}" y="{:.1}""#, x - side / 2.0, y - side / 2.0);
        format!(r#"<rect {corner} width="{side:.1}" height="{side:.1}" {look}>{tooltip}</rect>"#)
    } else {
        format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {look}>{tooltip}</circle>"#)
    }
}
