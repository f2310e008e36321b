//! Set systems as other programs save them.

use super::*;
use crate::io::sets;

/// Each set as `name=cost:elements`, or the error.
fn shown(name: &str, content: &str, options: &ReadOptions) -> String {
    let system = match sets::read(&Input::file(&file(name, content).path, options.0.clone())) {
        Ok(system) => system,
        Err(error) => return error.to_string(),
    };
    let members = system.holders.transposed(system.costs.len());
    let set = |((name, cost), members): ((&str, &f64), &[u32])| {
        let elements: String =
            members.iter().map(|&element| system.elements.get(element)).collect();
        format!("{name}={cost}:{elements}")
    };
    system.sets.iter().zip(&system.costs).zip(members.iter()).map(set).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_form_gives_the_same_sets() {
    for (name, content) in [
        ("s.gmt", "s\tabout s\ta\tb\nt\t\tb\n"),
        ("s", r#"{"s": ["a", "b"], "t": {"elements": ["b"], "cost": 1}}"#),
        ("s", "facility,client\ns,a\ns,b\nt,b\n"),
        ("s", "site,a,b\ns,1,1\nt,0,1\n"),
        ("s", "client,s,t\na,TRUE,FALSE\nb,TRUE,TRUE\n"),
    ] {
        assert_eq!(shown(name, content, &plain()), "s=1:ab t=1:b", "{content}");
    }
    assert_eq!(shown("s", "site,cost,a,b\ns,2.5,1,0\nt,3,0,1\n", &plain()), "s=2.5:a t=3:b");
    assert_eq!(shown("s", "1 0 0\n1 1 0\n", &plain().format("matrix")), "1=1:12 2=1:2 3=1:");
    assert_eq!(
        shown("s", "farm,well\na,s\nb,s\n", &plain().source_column("well").target_column("farm")),
        "s=1:ab"
    );
}

#[test]
fn doubts_name_their_flag() {
    for (content, expected) in [
        ("1 0 0\n1 1 0\n", "--format matrix"),
        ("well,farm\ns,a\ns,b\nt,b\nt,c\n", "--source-column"),
        ("graph [ node [ id 1 ] ]", "domination"),
        ("3 3\n1 1 1\n1 1 1\n2 2 2 3\n", "--format rail"),
        ("p hs 3000000 1\n1 2\n", "limit"),
        ("4000000000 1\n1 1 1\n", "line"),
    ] {
        let said = shown("s", content, &plain());
        assert!(said.contains(expected), "{content}: {said}");
    }
}

#[test]
fn vertex_weights_are_the_costs_of_domination() {
    let gml = "graph [ node [ id 1 weight 5 ] node [ id 2 ] edge [ source 1 target 2 ] ]";
    assert_eq!(shown("g", gml, &plain().format("domination")), "1=5:12 2=1:12");
}
