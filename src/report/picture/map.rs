//! A picture by coordinates, with each site's clients in its colour.

use super::data::{Picture, Role};
use super::layout::Point;
use super::scene::{Node, Scene, among, caption};
use crate::graph::Graph;
use crate::problems::assignments::Assignments;
use crate::report::palette::TINTS;

/// A scale that no map needs, for one whose points all coincide.
const LARGEST_SCALE: f64 = 1e300;

/// `None` unless most of what is to be drawn has coordinates.
pub(super) fn scene<'a>(picture: &Picture<'a>) -> Option<Scene<'a>> {
    match picture.graph {
        Some(graph) => of_graph(picture, graph),
        None => of_points(picture, picture.assignments?),
    }
}

fn of_graph<'a>(picture: &Picture<'a>, graph: &'a Graph) -> Option<Scene<'a>> {
    let file = picture.annotations?;
    let located = |vertex| Some((vertex, file.coordinates_of(graph.label(vertex))?));
    let (shown, places): (Vec<_>, Vec<_>) = graph.vertices().filter_map(located).unzip();
    if 2 * shown.len() <= graph.vertex_count() || places.iter().all(|place| *place == places[0]) {
        return None;
    }
    let tints = picture.assignments.map(tints).unwrap_or_default();
    let served = picture.served();
    let node = |(&vertex, place)| {
        let label = graph.label(vertex);
        let tint = served.get(label).map(|&(site, _)| tints[site]);
        Node { tint, ..Node::new(label, place, picture.role(label)) }
    };
    let mut nodes: Vec<_> = shown.iter().zip(places).map(node).collect();
    // A site need not be a client.
    for (site, &tint) in picture.assignments.iter().flat_map(|all| &all.sites).zip(&tints) {
        let position =
            graph.labels().find(&site.label).and_then(|site| shown.binary_search(&site).ok());
        position.into_iter().for_each(|position| nodes[position].tint = Some(tint));
    }
    project(&mut nodes, file.geographic);
    let caption = caption(picture, shown.len(), graph.vertex_count());
    let links = among(&shown, &picture.links(graph));
    Some(Scene {
        is_directed: graph.is_directed(),
        has_unserved: picture.assignments.is_some_and(has_unserved),
        ..Scene::new(caption, nodes, links, LARGEST_SCALE)
    })
}

fn of_points<'a>(picture: &Picture, all: &'a Assignments) -> Option<Scene<'a>> {
    let tints = tints(all);
    let sites = all.sites.iter().zip(&tints).filter_map(|(site, &tint)| {
        let node = Node::new(&site.label, site.coordinates?, picture.role(&site.label));
        Some(Node { tint: Some(tint), ..node })
    });
    let clients = all.clients.iter().filter_map(|client| {
        let tint = client.served.map(|(site, _)| tints[site]);
        Some(Node { tint, ..Node::new(&client.label, client.coordinates?, Role::Other) })
    });
    // A client that is a chosen site is drawn once.
    let clients = clients.filter(|client| !picture.role(client.label).is_chosen());
    let mut nodes: Vec<_> = sites.chain(clients).collect();
    project(&mut nodes, all.geographic);
    let scene = Scene::new(picture.title.clone(), nodes, Vec::new(), LARGEST_SCALE);
    (!scene.nodes.is_empty()).then(|| Scene { has_unserved: has_unserved(all), ..scene })
}

fn has_unserved(all: &Assignments) -> bool {
    all.clients.iter().any(|client| client.served.is_none())
}

/// North goes up. Degrees of longitude shrink to their length at the mean latitude, and a region
/// across the date line stays in one piece.
fn project(nodes: &mut [Node], geographic: bool) {
    let mut squeeze = 1.0;
    if geographic {
        let span = |longitude: fn(f64) -> f64| {
            let all = || nodes.iter().map(|node| longitude(node.place[0]));
            all().fold(f64::MIN, f64::max) - all().fold(f64::MAX, f64::min)
        };
        if span(|east| east.rem_euclid(360.0)) < span(|east| east) / 2.0 {
            nodes.iter_mut().for_each(|node| node.place[0] = node.place[0].rem_euclid(360.0));
        }
        let latitude = nodes.iter().map(|node| node.place[1]).sum::<f64>() / nodes.len() as f64;
        squeeze = latitude.to_radians().cos();
    }
    nodes.iter_mut().for_each(|node| node.place = [squeeze * node.place[0], -node.place[1]]);
}

/// Each site takes the colour whose nearest use so far is farthest, so that neighbours differ.
fn tints(all: &Assignments) -> Vec<[u8; 3]> {
    let mut uses: Vec<Vec<Point>> = vec![Vec::new(); TINTS.len()];
    let tint = |place: Point| {
        let apart = |other: &Point| (other[0] - place[0]).powi(2) + (other[1] - place[1]).powi(2);
        let room = uses.iter().map(|places| places.iter().map(apart).fold(f64::INFINITY, f64::min));
        let best = room.enumerate().min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |best| best.0);
        uses[best].push(place);
        TINTS[best]
    };
    all.sites.iter().map(|site| site.coordinates.unwrap_or_default()).map(tint).collect()
}
