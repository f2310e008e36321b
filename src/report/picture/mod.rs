//! A solution on its graph or map: drawn as SVG, or handed to Graphviz and Gephi.

mod data;
mod dot;
mod graphml;
mod layout;
mod map;
mod neighbourhood;
mod scene;
mod svg;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use data::{Picture, Role};
use scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Dot,
    GraphMl,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "dot" | "gv" => Some(Self::Dot),
            "graphml" => Some(Self::GraphMl),
            _ => None,
        }
    }
}

impl Picture<'_> {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let graph = || self.graph.ok_or_else(|| io::Error::other("there is no graph to draw"));
        match format {
            Format::Svg => match map::scene(self) {
                Some(scene) => svg::write(&scene, out),
                None => svg::write(&Scene::laid_out(self, graph()?), out),
            },
            Format::Dot => dot::write(self, graph()?, out),
            Format::GraphMl => graphml::write(self, graph()?, out),
        }
    }
}
