use crate::support::{Scratch, assert_every_command_takes};

/// Clients a to d by sites x to z.
const COSTS: &str = "site,client,cost\nx,a,1\nx,b,2\ny,b,1\ny,c,2\ny,d,9\nz,c,1\nz,d,3\nz,a,3\n";

fn scratch() -> Scratch {
    Scratch::new()
        .with("costs.csv", COSTS)
        .with("demand.csv", "client,demand\na,1\nb,10\nc,20\nd,4\n")
        .with("sites.csv", "site,price\nx,1\ny,5\nz,2\n")
}

#[test]
fn service_takes_every_option_on_a_table_of_costs() {
    let cases = [
        ("--radius 3", 2),
        ("--radius 3 --fixed x,y", 3),
        ("--radius 9 --times 2", 3),
        ("--radius 3 -k 1 --demand demand.csv", 30),
        ("--radius 3 -k 1 --demand demand.csv --candidates x,z", 25),
        ("--radius 3 -k 2 --demand demand.csv --times 2", 20),
        ("--radius 3 -k 9 --demand demand.csv --candidates @sites.csv --require price<=2", 25),
    ];
    for (options, objective) in cases {
        let job = format!("service costs.csv --format costs {options}");
        assert_every_command_takes(&scratch(), &job, objective);
    }
}

#[test]
fn a_client_out_of_reach_is_named() {
    let job = "service costs.csv --format costs";
    let ran = scratch().run(&format!("solve {job} --radius 2"));
    assert!(ran.code == 3 && ran.stdout.contains("d has no candidate"), "{ran:?}");
    let ran = scratch().run(&format!("evaluate {job} --radius 3 --solution z"));
    assert!(ran.code == 3 && ran.stdout.contains("b has no site"), "{ran:?}");
    scratch().refuses(&format!("solve {job} --radius -1"), &["radius"]);
    scratch().refuses(&format!("solve {job} --radius 1 --times 0"), &["--times"]);
}
