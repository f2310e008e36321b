//! Points, costs, and tables of items.

use super::*;
use crate::graph::Labels;
use crate::io::list::{self, Shape};
use crate::io::{Places, PointMetric};
use crate::solve::Item;

fn places(content: &str, options: &ReadOptions) -> Result<Places> {
    Input::file(&file("input", content).path, options.0.clone()).places(Accepts::ANY)
}

/// Points as `a@1,2`, costs as `site>client=3`, and a graph as its edges.
fn shown(content: &str, options: &ReadOptions) -> String {
    let parts: Vec<_> = match places(content, options) {
        Err(error) => vec![error.to_string()],
        Ok(Places::Graph(network)) => vec![drawn(&network.graph)],
        Ok(Places::Points(points)) => {
            let point = |(label, [x, y]): (&str, [f64; 2])| format!("{label}@{x},{y}");
            points.labels.iter().zip(points.positions).map(point).collect()
        }
        Ok(Places::Costs(costs)) => {
            let entry = |&(client, site, cost): &(u32, u32, f64)| {
                format!("{}>{}={cost}", costs.sites.get(site), costs.clients.get(client))
            };
            costs.entries.iter().map(entry).collect()
        }
    };
    parts.join(" ")
}

const TSP: &str = "NAME: t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : ";

#[test]
fn points_are_told_from_edges() {
    let feature = r#"{"type":"Feature","properties":{"name":"a"},
        "geometry":{"type":"Point","coordinates":[8.5,47]}}"#;
    for (content, expected) in [
        ("name,x,y\na,1,2\nb,-3,4.5\n", "a@1,2 b@-3,4.5"),
        ("Stops\n\nstop_lat;stop_lon;stop_id\n47,25;8,5;007\n46;7;9\n", "007@8.5,47.25 9@7,46"),
        ("x,y\n1,2\n3,4\n", "1@1,2 2@3,4"),
        ("Node\tX\tY\t;\n1\t5\t6\t;\n2\t7\t8\t;\n", "1@5,6 2@7,8"),
        ("id,name,x,y\n1,a,0,0\n1,b,1,1\n", "a@0,0 b@1,1"),
        ("WKT,name\nPOINT (1 2),a\nPOINT (3 4),b\n", "a@1,2 b@3,4"),
        ("source,target,x,y\na,b,1,2\n", "a-b"),
        (&format!(r#"{{"type":"FeatureCollection","features":[{feature}]}}"#), "a@8.5,47"),
        (&format!("{TSP}ATT\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1e1 2\n"), "1@0,0 2@3,4 3@10,2"),
    ] {
        assert_eq!(shown(content, &plain()), expected, "{content}");
    }
    let metric = |content: &str| match places(content, &plain()) {
        Ok(Places::Points(points)) => points.metric,
        other => panic!("{other:?}"),
    };
    assert_eq!(metric("lon,lat\n1,2\n"), PointMetric::Haversine);
    assert_eq!(metric("x,y\n1,2\n"), PointMetric::Euclidean);
    assert!(shown("lon,lat\n1,2\n500000,7\n", &plain()).contains("line 3"));
    assert!(
        shown(&format!("{TSP}ATT\nNODE_COORD_SECTION\n1 0 0\n"), &plain()).contains("truncated")
    );
}

#[test]
fn costs_come_as_rows_or_as_a_matrix() {
    for (content, expected) in [
        ("client,s,t\na,1,2\nb,,3\n", "s>a=1 t>a=2 t>b=3"),
        (
            "client,site_1,site_2\n7,1,2\n8,4,3\n9,0,0\n",
            "site_1>7=1 site_2>7=2 site_1>8=4 site_2>8=3 site_1>9=0 site_2>9=0",
        ),
        ("client,site,km\na,s,1\nb,s,NULL\nb,t,2\n", "s>a=1 t>b=2"),
    ] {
        assert_eq!(shown(content, &plain()), expected, "{content}");
    }
    for (content, expected) in [
        ("origin,destination,minutes\ns,a,1\ns,b,2\ns,b,1.5\n", "s>a=1 s>b=1.5"),
        ("1 1 5\n1 2 6\n2 1 7\n", "1>1=5 2>1=7 1>2=6"),
        ("1 2\n3 4\n", "1>1=1 2>1=2 1>2=3 2>2=4"),
        (",a,b\na,0,2\nb,3,0\n", "a>a=0 b>a=2 a>b=3 b>b=0"),
    ] {
        assert_eq!(shown(content, &plain().format("costs")), expected, "{content}");
    }
}

#[test]
fn every_triangle_of_tsplib_gives_the_same_costs() {
    for (layout, weights) in [
        ("UPPER_ROW", "4 5\n6"),
        ("LOWER_ROW", "4 5 6"),
        ("LOWER_DIAG_ROW", "0 4 0 5\n6 0"),
        ("UPPER_DIAG_ROW", "0 4 5 0 6 0"),
        ("FULL_MATRIX", "9 4 5 4 9 6 5 6 9"),
    ] {
        let content =
            format!("{TSP}EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}");
        assert_eq!(
            shown(&content, &plain()),
            "1>1=0 2>1=4 3>1=5 1>2=4 2>2=0 3>2=6 1>3=5 2>3=6 3>3=0"
        );
    }
}

#[test]
fn a_column_gives_the_demands() {
    let demand =
        |content: &str| places(content, &plain()).unwrap().demand("demand", &Notes::default());
    assert_eq!(demand("name;x;y;demand\na;1;2;1.200,5\nb;3;4;2\n").unwrap(), [1200.5, 2.0]);
    assert_eq!(demand("client,s,t,demand\na,1,2,5\nb,3,4,6\n").unwrap(), [5.0, 6.0]);
    let rows = "site,client,cost,demand\ns,a,1,5\ns,b,1,6\nt,a,2,";
    assert_eq!(demand(&format!("{rows}5\n")).unwrap(), [5.0, 6.0]);
    assert!(demand(&format!("{rows}7\n")).unwrap_err().to_string().contains("line 4"));
}

#[test]
fn tables_of_items_give_their_columns() {
    let labels = Labels::numbered(0..5);
    let read = |content: &str, column: &str| {
        let table = file("items.csv", content);
        let name = format!("@{}", table.path.display());
        let input = job();
        let found =
            list::item_table(&name, &labels, Shape::Either, &[column.into()], "--x", &input);
        found.map(|found| (found.items, found.columns.concat(), input.notes.all().concat()))
    };
    let (items, costs, notes) =
        read("place,degree,cost\n3,1,-2.5\n1,2,0\n3,1,-2.5\n", "cost").unwrap();
    assert_eq!((items, costs), (vec![Item::Single(3), Item::Single(1)], vec![-2.5, 0.0]));
    assert!(notes.ends_with("ignored the column 'degree'"), "{notes}");
    for header in ["from,to", "a,b"] {
        let (items, ..) = read(&format!("{header},cost\n1,2,3\n4,0,1\n"), "cost").unwrap();
        assert_eq!(items, [Item::Edge(1, 2), Item::Edge(4, 0)]);
    }
    assert_eq!(read(",cost\n0,1\n3,2\n", "cost").unwrap().0, [Item::Single(0), Item::Single(3)]);
    let error = |content: &str| read(content, "cost").unwrap_err().to_string();
    assert!(error("id,price\n1,2\n").contains("the header has 'id', 'price'"));
    assert!(error("id,cost\n1,2\n1,3\n").contains("line 3"));
    assert!(error("id,cost\n1,2\n2,\n").contains("line 3: the cost is missing"));
    assert!(error("place,degree,cost\n8,1,2\n9,2,2\n").contains("unknown label '8'"));
}

#[test]
fn a_list_may_be_one_column_of_a_table_in_memory() {
    let mut input = job();
    let table = "open,closed\n1,3\n2,\n".to_owned();
    input.in_memory = std::sync::Arc::new([("plan".into(), table)].into_iter().collect());
    let read =
        |list: &str| list::positions(list, &Labels::numbered(0..5), "--fixed", &input).unwrap();
    assert_eq!((read("@plan:open"), read("@plan:closed")), (vec![1, 2], vec![3]));
}

#[test]
fn arrays_are_checked() {
    let graph = Graph::from_arrays(["a", "b"], &[(1, 0), (0, 1)], Some(&[3.0, 2.0]), false);
    assert_eq!(drawn(&graph.unwrap()), "a-b=2");
    assert!(Graph::from_arrays(["a", "a"], &[], None, false).is_err());
    assert!(Graph::from_arrays(["a"], &[(0, 1)], None, false).is_err());
    assert!(Graph::from_arrays(["a", "b"], &[(0, 1)], Some(&[]), false).is_err());
    assert!(Graph::from_arrays(["a", "b"], &[(0, 1)], Some(&[f64::NAN]), false).is_err());
}
