//! Values that follow the instance or another option, such as k as a share of an in-degree.

use std::any::TypeId;
use std::rc::Rc;

use clap::Arg;
use serde::Deserialize;

use super::planner::Read;
use super::setting::{Setting, value_of};
use super::suite::Several;
use crate::io::list;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scaled {
    times: Several<f64>,
    of: String,
    /// The option that names the vertex whose degree is meant.
    vertex: Option<String>,
}

/// Keeps a product such as 0.29 × 100 from being rounded down to 28.
const ROUNDING: f64 = 1.0 + 1e-12;

impl Scaled {
    /// Each value as it is shown and as it is passed. A count is rounded down, but not below 1.
    pub fn values(
        &self,
        flag: &Arg,
        case: &[Setting],
        read: impl FnOnce() -> Result<Rc<Read>, String>,
    ) -> Result<Vec<(String, String)>, String> {
        let unit = self.unit(case, read)?;
        let takes = flag.get_value_parser().type_id();
        let is_count = takes != TypeId::of::<f64>() && takes != TypeId::of::<String>();
        let value = |&times: &f64| {
            let value =
                if is_count { (times * unit * ROUNDING).floor().max(1.0) } else { times * unit };
            (format!("{times} × {}", self.of), value.to_string())
        };
        match self.times.all() {
            all if all.is_empty()
                || !all.iter().all(|times| (f64::MIN_POSITIVE..f64::MAX).contains(times)) =>
            {
                Err("`times` must hold numbers above 0".to_owned())
            }
            all => Ok(all.iter().map(value).collect()),
        }
    }

    fn unit(
        &self,
        case: &[Setting],
        read: impl FnOnce() -> Result<Rc<Read>, String>,
    ) -> Result<f64, String> {
        Ok(match self.of.as_str() {
            "n" => read()?.graph.vertex_count() as f64,
            "ln n" => (read()?.graph.vertex_count() as f64).ln(),
            "m" => read()?.graph.edge_count() as f64,
            "1/m" => (read()?.graph.edge_count() as f64).recip(),
            kind @ ("in-degree" | "out-degree") => {
                let graph = &read()?.graph;
                let option = self.vertex.as_deref().unwrap_or("target");
                let vertex = list::one(value_of(case, option)?, graph.labels(), option)
                    .map_err(|error| error.to_string())?;
                let arcs = if kind == "in-degree" { graph.incoming() } else { graph.outgoing() };
                arcs.neighbours(vertex).len() as f64
            }
            option => {
                let number = value_of(case, option).ok().and_then(|value| value.parse().ok());
                number.ok_or_else(|| format!(
                    "`of` is n, ln n, m, 1/m, in-degree, out-degree or an option that is set to a \
                     number, not '{option}'"
                ))?
            }
        })
    }
}
