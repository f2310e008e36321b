//! Demands, trips, action logs and lists.

use super::*;
use crate::graph::Labels;
use crate::io::list;
use crate::io::table::{self, Column};
use crate::solve::Item;

/// A path a, b, c, from which x and y have been dropped.
fn path() -> Network {
    read("a b\nb c\nx y\n", &plain().largest_component(true)).0
}

fn demands(content: &str, column: &str) -> Result<(Vec<f64>, String), String> {
    let file = file("demand", content);
    let notes = Notes::default();
    let values =
        path().vertex_values(&format!("{}{column}", file.path.display()), "demand", &notes);
    Ok((values.map_err(|error| error.to_string())?, notes.all().join("\n")))
}

#[test]
fn demand_tables_agree() {
    for (content, column) in [
        ("a 2,5\nc 1\n", ""),
        ("c,1\na,2\nx,7\na,0.5\n", ""),
        ("Census;\nDemand;Node\n2,5;a\n1;c\n", ""),
        ("town\tpeople\na\t2.5\nc\t1\n", ""),
        ("id,name,people\n1,a,2.5\n2,c,1\n", ""),
        (",people\na,2.5\nc,1\n", ""),
        ("Id,area,people\na,9,2.5\nc,9,1\n", ":People"),
    ] {
        let (values, notes) =
            demands(content, column).unwrap_or_else(|error| panic!("{content}: {error}"));
        assert_eq!(values, [2.5, 0.0, 1.0], "{content}");
        assert!(
            notes.contains("0 for 1 vertex")
                && notes.contains("largest component") == content.contains("x,7")
        );
    }
}

#[test]
fn bad_demands_are_refused() {
    for (content, cause) in [
        ("a 1\nB 2\n", "line 2: unknown label 'B'; the nearest: 'b'"),
        ("a -1\n", "line 1: the demand '-1' is negative"),
        ("a many\nb 2\n", "line 1: the demand 'many' is not a number"),
        ("a\nb 2\n", "line 1: the demand is missing"),
        ("a 1e308\na 1e308\n", "line 2: 'a' already has"),
        ("id,area,people\na,9,2\n", ":COLUMN"),
        ("", "no rows"),
    ] {
        let outcome = demands(content, "");
        assert!(
            outcome.as_ref().is_err_and(|error| error.contains(cause)),
            "{content}: {outcome:?}"
        );
    }
}

#[test]
fn vertex_attributes_serve_as_demands() {
    let notes = Notes::default();
    for name in ["towns.gml", "towns.graphml", "towns.gexf"] {
        let network = read_path(&example(name), &plain(), Accepts::ANY).unwrap().0;
        assert_eq!(
            network.vertex_values("People", "demand", &notes).unwrap(),
            [120.0, 40.0, 75.0, 300.0]
        );
        assert!(
            network
                .vertex_values("area", "demand", &notes)
                .unwrap_err()
                .to_string()
                .contains("'people'")
        );
    }
    let gml =
        "graph [ node [ id 1 d 9 ] node [ id 2 d 5 ] node [ id 3 ] edge [ source 2 target 3 ] ]";
    let network = read(gml, &plain().largest_component(true)).0;
    assert_eq!(network.vertex_values("d", "delay", &notes).unwrap(), [5.0, 0.0]);
}

#[test]
fn trips_come_as_rows_or_as_tntp() {
    let trips = |content: &str| path().trips(&file("trips", content).path, &Notes::default());
    for content in [
        "a c 2.5\nb a\nx a 4\n",
        "Trips;Destination;Origin\n2,5;c;a\n1;a;b\n",
        "<TOTAL OD FLOW> 3.5\n~ note\nOrigin a\n c : 2.5;\nOrigin\tb\na:1",
    ] {
        assert_eq!(trips(content).unwrap(), [(0, 2, 2.5), (1, 0, 1.0)], "{content}");
    }
    assert!(
        trips("from,to,count\na,b,\n")
            .unwrap_err()
            .to_string()
            .contains("line 2: the count is missing")
    );
    let towns = read_path(&example("towns_net.tntp"), &plain(), Accepts::ANY).unwrap().0;
    let whole = std::fs::read_to_string(example("towns_trips.tntp")).unwrap();
    let cut = file("cut", whole.split("Origin 2").next().unwrap());
    assert!(
        towns.trips(&cut.path, &Notes::default()).unwrap_err().to_string().contains("truncated")
    );
}

#[test]
fn tables_without_numbers_find_their_header_and_keep_dates_whole() {
    let columns = [&["user"], &["action"], &["time"]].map(|names| Column { names, required: true });
    for (content, time) in [
        ("ann,film,2024-03-01 09:30\n", "2024-03-01 09:30"),
        ("ann film 2024-03-01 9:30 PM\n", "2024-03-01 9:30 PM"),
        ("ann film 1 Mar 2024\n", "1 Mar 2024"),
        ("Time User Action\n2024-03-01 09:30 ann film\n", "2024-03-01 09:30"),
        ("who,what,when\nann,film,2024-03-01\n", "2024-03-01"),
        ("userId;movie;time\nann;film;March 1, 2024\n", "March 1, 2024"),
    ] {
        let mut rows = Vec::new();
        let read = table::read(&file("log", content).path, &columns, &job(), |row| {
            rows.push([0, 1, 2].map(|column| row.get(column).unwrap().to_owned()));
            Ok(())
        });
        assert!(read.is_ok() && rows == [["ann", "film", time]], "{content}: {read:?} {rows:?}");
    }
}

fn awkward_labels() -> Labels {
    let mut labels = Labels::default();
    for label in ["a", "b", "New York", "Washington, D.C.", "a:b", "b:a", "@ann", "#tag", "7"] {
        labels.intern(label);
    }
    labels
}

#[test]
fn lists_cope_with_commas_colons_and_blanks() {
    let labels = awkward_labels();
    let positions = |list| list::positions(list, &labels, "--fixed", &job()).unwrap();
    assert_eq!(positions("b, New York,Washington, D.C.,a:b,b,"), [1, 2, 3, 4]);
    assert_eq!(positions("\"Washington, D.C.\",'New York'"), [3, 2]);
    assert_eq!(positions("@ann,a"), [6, 0]);
    assert_eq!(
        list::pairs("a:b,New York:Washington, D.C.", &labels, "--pairs", &job()).unwrap(),
        [(0, 1), (2, 3)]
    );
    let items = list::items("a:b,\"a\":\"b\",a:\"b:a\"", &labels, "--start", &job()).unwrap();
    assert_eq!(items, [Item::Single(4), Item::Edge(0, 1), Item::Edge(0, 5)]);
    assert_eq!(list::items("", &labels, "--start", &job()).unwrap(), []);
    assert_eq!(list::one("Washington, D.C.", &labels, "--target").unwrap(), 3);
}

#[test]
fn list_files_and_results() {
    let labels = awkward_labels();
    for content in [
        "\u{feff}# picked\r\nNew York\r\n\r\n#tag\r\n",
        "vertex\n\"New York\";;\n#tag # why\n",
        ",node\n0,New York\n1,\"#tag\"\n",
        "New York,#tag",
        r##"{"status": "optimal", "solution": ["New York", "#tag"]}"##,
    ] {
        let file = file("list", content);
        assert_eq!(
            list::positions(&format!("@{}", file.path.display()), &labels, "--fixed", &job())
                .unwrap(),
            [2, 7],
            "{content}"
        );
    }
    for content in [
        "New York Washington, D.C.\n7 a\n",
        "New York\tWashington, D.C.\t2.5\n7:a\n",
        "target,source\n\"Washington, D.C.\",New York\na,7\n",
        r#"{"solution": [["New York", "Washington, D.C."], [7, "a"]]}"#,
    ] {
        let file = file("list", content);
        let items =
            list::items(&format!("@{}", file.path.display()), &labels, "--start", &job()).unwrap();
        assert_eq!(items, [Item::Edge(2, 3), Item::Edge(8, 0)], "{content}");
    }
}

#[test]
fn bad_lists_name_the_cause() {
    let labels = awkward_labels();
    let [typo, empty] =
        ["a\nnew york\n", r#"{"solution": null}"#].map(|content| file("list", content));
    for (outcome, cause) in [
        (
            list::positions("a,Washington", &labels, "--fixed", &job()).err(),
            "--fixed: unknown label 'Washington'; the nearest: 'Washington, D.C.'",
        ),
        (list::positions("a:7", &labels, "--fixed", &job()).err(), "is a pair"),
        (list::pairs("a", &labels, "--pairs", &job()).err(), "is not a pair"),
        (
            list::pairs("a:07", &labels, "--pairs", &job()).err(),
            "unknown label '07'; the nearest: '7'",
        ),
        (list::pairs("a:b:a", &labels, "--pairs", &job()).err(), "several ways"),
        (list::items("@missing.txt", &labels, "--start", &job()).err(), "missing.txt: cannot open"),
        (
            list::items(&format!("@{}", typo.path.display()), &labels, "--start", &job()).err(),
            "line 2: unknown label 'new york'",
        ),
        (
            list::items(&format!("@{}", empty.path.display()), &labels, "--start", &job()).err(),
            "no solution",
        ),
        (list::one("x", path().graph.labels(), "--target").err(), "outside the largest component"),
    ] {
        assert!(
            outcome.as_ref().is_some_and(|error| error.to_string().contains(cause)),
            "{cause}: {outcome:?}"
        );
    }
}

#[test]
fn a_guess_at_the_counts_is_noted_or_refused() {
    for (content, said) in [
        ("origin;destination;count;departure\na;c;5;08:00\n", "ignored the column 'departure'"),
        ("origin,destination,year,passengers\na,c,2020,5\n", "several columns hold numbers"),
        ("origin,destination,passengers\na,c,500 pax\n", "each row is one trip"),
        ("a c 2020 5\n", "ignored the columns after column 3"),
    ] {
        let notes = Notes::default();
        let found =
            path().trips(&file("trips", content).path, &notes).map(|_| notes.all().concat());
        let found = found.unwrap_or_else(|error| error.to_string());
        assert!(found.contains(said) && found.is_empty() == said.is_empty(), "{content}: {found}");
    }
}

#[test]
fn a_label_may_end_in_a_number_before_a_comma() {
    let zones = read("source,target\nZone 1,Zone 2\n", &plain()).0;
    let demands = file("demand", "Zone 1,120\nZone 2,80\n");
    assert_eq!(
        zones.vertex_values(demands.path.to_str().unwrap(), "demand", &Notes::default()).unwrap(),
        [120.0, 80.0]
    );
}

#[test]
fn lists_are_read_in_the_encoding_of_the_job_and_below_titles() {
    let labels = read("Łódź b\n", &plain()).0.graph;
    let job = Input::file("graph", plain().encoding("windows-1250").0);
    let picked = file("picked", b"Our towns\nname\n\xa3\xf3d\x9f\n");
    assert_eq!(
        list::positions(&format!("@{}", picked.path.display()), labels.labels(), "--fixed", &job)
            .unwrap(),
        [0]
    );
}
