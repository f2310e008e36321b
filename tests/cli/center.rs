use serde_json::json;

use crate::support::{Scratch, assert_every_command_takes};

fn scratch() -> Scratch {
    Scratch::new()
        .with("line.csv", "name,x,y,people\na,0,0,5\nb,2,0,1\nc,5,0,1\nd,11,0,1\ne,20,0,0\n")
        .with("sites.csv", "site,price\na,1\nb,1\nc,9\nd,9\ne,1\n")
}

#[test]
fn center_takes_every_option_on_points() {
    let cases = [
        ("-k 1", 11),
        ("-k 2", 6),
        ("-k 2 --demand people", 3),
        ("-k 2 --fixed a", 9),
        ("-k 1 --candidates a,c", 15),
        ("--candidates @sites.csv --require price<=3", 9),
    ];
    for (options, objective) in cases {
        let job = format!("center line.csv {options}");
        assert_every_command_takes(&scratch(), &job, objective);
    }
    let result = scratch().json("evaluate center line.csv -k 1 --solution a");
    assert_eq!(
        [&result["objective"], &result["details"]["worst_client"]],
        [&json!(20), &json!("e")]
    );
    scratch().refuses("solve center line.csv", &["-k"]);
}

#[test]
fn more_components_than_sites_are_infeasible() {
    let scratch = Scratch::new().with("pairs", "a b\nc d\ne f\n");
    assert_eq!(scratch.run("solve center pairs -k 2").code, 3);
    assert_eq!(scratch.json("solve center pairs -k 3")["objective"], 1);
}
