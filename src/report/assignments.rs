//! Each client's site and each site's load, for a spreadsheet or a GIS.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::escape;
use crate::problems::assignments::Assignments;
use crate::solve::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
    GeoJson,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "csv" => Some(Self::Csv),
            "geojson" => Some(Self::GeoJson),
            _ => None,
        }
    }
}

pub(crate) fn write(all: &Assignments, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Csv => write_csv(all, out),
        Format::GeoJson => write_geojson(all, out),
    }
}

/// A row for each client. The cells about its site are empty if it has none.
fn write_csv(all: &Assignments, out: &mut dyn Write) -> io::Result<()> {
    let loads = all.loads();
    let has_coordinates = all.clients.iter().any(|client| client.coordinates.is_some());
    let mut header = vec!["client", "site", "distance", "demand", "site_load", "site_clients"];
    if has_coordinates {
        header.extend(if all.geographic {
            ["lon", "lat", "site_lon", "site_lat"]
        } else {
            ["x", "y", "site_x", "site_y"]
        });
    }
    let number = |value: Option<f64>| {
        value.map(|value| Outcome::number(value).to_string()).unwrap_or_default()
    };
    let mut table = csv::Writer::from_writer(out);
    table.write_record(&header)?;
    for client in &all.clients {
        let (site, distance) = client.served.unzip();
        let mut row = vec![
            escape::spreadsheet(&client.label),
            site.map(|site| escape::spreadsheet(&all.sites[site].label)).unwrap_or_default(),
            number(distance),
            number(Some(client.demand)),
            number(site.map(|site| loads[site].demand)),
            number(site.map(|site| loads[site].clients as f64)),
        ];
        if has_coordinates {
            for place in [client.coordinates, site.and_then(|site| all.sites[site].coordinates)] {
                row.extend([0, 1].map(|axis| number(place.map(|place| place[axis]))));
            }
        }
        table.write_record(row)?;
    }
    table.flush()
}

/// A point for each site and then for each client; without coordinates, its geometry is null.
fn write_geojson(all: &Assignments, out: &mut dyn Write) -> io::Result<()> {
    let feature = |place: Option<[f64; 2]>, properties: Value| {
        let geometry = place.map(|place| json!({"type": "Point", "coordinates": place}));
        json!({"type": "Feature", "geometry": geometry, "properties": properties})
    };
    let sites = all.sites.iter().zip(all.loads()).map(|(site, load)| {
        let properties = json!({
            "role": "site",
            "site": site.label,
            "load": Outcome::number(load.demand),
            "clients": load.clients,
        });
        feature(site.coordinates, properties)
    });
    let clients = all.clients.iter().map(|client| {
        let (site, distance) = client.served.unzip();
        let properties = json!({
            "role": "client",
            "client": client.label,
            "site": site.map(|site| &all.sites[site].label),
            "distance": distance.map(Outcome::number),
            "demand": Outcome::number(client.demand),
        });
        feature(client.coordinates, properties)
    });
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (index, feature) in sites.chain(clients).enumerate() {
        write!(
            out,
            "{}\n{}",
            if index == 0 { "" } else { "," },
            escape::json(&feature.to_string())
        )?;
    }
    writeln!(out, "\n]}}")
}
