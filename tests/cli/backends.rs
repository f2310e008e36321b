//! Back ends as a user meets them: found or missing, with options, logs, exports and solution
//! files.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Ran, Scratch};

const STATIONS: &str = "set-cover instances/stations.sets";

fn backends() -> Vec<String> {
    serde_json::from_value(Scratch::new().json("list")["backends"].clone()).unwrap()
}

#[test]
fn a_missing_back_end_says_how_to_get_it() {
    let scratch = Scratch::new();
    let bare =
        |arguments: &str| Ran::from(scratch.command(arguments).env_clear().output().unwrap());
    for (backend, advice) in [("scip", "conda"), ("gurobi", "pip install gurobipy")] {
        let ran = bare(&format!("solve {STATIONS} --backend {backend}"));
        assert!(ran.code == 2 && ran.stderr.contains(advice), "{ran:?}");
        assert!(bare("list").stdout.contains(advice));
    }
}

#[test]
fn each_back_end_takes_its_options_and_writes_its_log() {
    for backend in backends() {
        let option = match &*backend {
            "highs" => "random_seed=3",
            "cbc" => "cuts=off",
            "microlp" => "node_limit=10000",
            "scip" => "randomization/randomseedshift=3",
            _ => "Seed=3",
        };
        let scratch = Scratch::new();
        let job = format!("solve {STATIONS} --method mip --no-reduce --backend {backend}");
        let result = scratch.json(&format!("{job} --solver-option {option} --solver-log log.txt"));
        assert_eq!(result["status"], "optimal");
        assert_eq!(result["objective"], scratch.json(&format!("solve {STATIONS}"))["objective"]);
        assert!(scratch.read("log.txt").to_lowercase().contains(&backend), "{backend}");
        if backend != "cbc" {
            scratch.refuses(&format!("{job} --solver-option nonsense=1"), &["nonsense=1"]);
        }
    }
}

#[test]
fn the_size_limit_of_a_gurobi_licence_is_explained() {
    let program = "#!/bin/sh\necho 'Error 10010: Model too large for size-limited license'\n";
    let scratch = Scratch::new().with("gurobi_cl", program);
    std::fs::set_permissions(scratch.path("gurobi_cl"), PermissionsExt::from_mode(0o755)).unwrap();
    let job = format!("solve {STATIONS} --method mip --backend gurobi --json");
    let ran = Ran::from(scratch.command(&job).env("PATH", scratch.path("")).output().unwrap());
    assert!(ran.stderr.contains("2,000 rows") && ran.json()["status"] == "feasible", "{ran:?}");
}

/// Every pair of these sets covers all, and the cheapest pair wins by one unit.
#[test]
fn a_unit_among_huge_costs_is_found_or_left_open() {
    for base in [1_u64, 1_000_000_000, 1_000_000_000_000] {
        let sets =
            format!("a [{}]: x, y\nb [{}]: y, z\nc [{}]: z, x\n", base + 3, base + 1, base + 2);
        let scratch = Scratch::new().with("huge.sets", sets);
        for backend in backends() {
            let job =
                "solve set-cover huge.sets --method mip --no-reduce --no-warm-start --start a,b";
            let result = scratch.json(&format!("{job} --backend {backend}"));
            let optimum = (2 * base + 3) as f64;
            assert!(result["bound"].as_f64().unwrap() <= optimum, "{result}");
            if result["status"] == "optimal" {
                assert_eq!(result["objective"], optimum);
            } else {
                assert!(base > 1 && result["notes"].to_string().contains("precise"), "{result}");
            }
        }
    }
}

#[test]
fn an_export_scales_its_costs_and_says_when_rows_may_be_added() {
    let scratch = Scratch::new().with("huge.sets", "a [3e21]: x, y\nb [1e21]: y\nc [1e21]: x\n");
    assert_eq!(scratch.json("export set-cover huge.sets -o huge.lp")["objective_scale"], 1e-12);
    assert!(scratch.read("huge.lp").contains("multiplied by 1e-12"));
    let job = "export closeness instances/kite.edges -k 2";
    let ran = scratch.run(job);
    let (_, safe) = ran.stderr.split_once("to add rows, export with ").unwrap();
    assert!(ran.stdout.starts_with("\\ this model has the right optimum only as it stands"));
    assert!(scratch.run(&format!("{job} {safe}")).stdout.contains("stays right with added rows"));
}

#[test]
fn a_solver_s_answer_to_an_export_is_evaluated() {
    let scratch = Scratch::new()
        .with(
            "typed.sol",
            "# Objective value = 12\ntake_Harbour 1\ntake_North 1\ntake_Ring_Road 1\n",
        )
        .with("other.sol", "# Objective value = 12\ntake_Harbour 1\ntake_Moon 1\n");
    let ran = scratch.run(&format!("evaluate {STATIONS} --solution @typed.sol --json"));
    assert!(
        ran.json()["objective"] == 16 && ran.stderr.contains("claims the objective 12"),
        "{ran:?}"
    );
    scratch
        .refuses(&format!("evaluate {STATIONS} --solution @other.sol"), &["line 3", "take_Moon"]);

    let job = "harmonic instances/followers.txt --directed --target star -k 3";
    let optimum = scratch.json(&format!("solve {job}"))["objective"].clone();
    scratch.json(&format!("export {job} -o model.mps"));
    let solvers: [(&str, &[&str]); 2] = [
        ("cbc", &["model.mps", "solve", "solu", "model.sol"]),
        ("scip", &["-c", "read model.mps optimize write solution model.sol quit"]),
    ];
    for (solver, arguments) in solvers.iter().filter(|solver| backends().contains(&solver.0.into()))
    {
        Command::new(solver).args(*arguments).current_dir(scratch.path("")).output().unwrap();
        let ran = scratch.run(&format!("evaluate {job} --solution @model.sol --json"));
        assert!(ran.json()["objective"] == optimum && !ran.stderr.contains("claims"), "{ran:?}");
    }
}

#[test]
fn a_stored_result_with_another_objective_is_called_out() {
    let scratch = Scratch::new()
        .with("result.json", r#"{"objective": 15, "solution": ["Harbour", "North", "Ring Road"]}"#);
    let ran = scratch.run(&format!("evaluate {STATIONS} --solution @result.json --json"));
    assert!(ran.stderr.contains("claims the objective 15, but it is 16"), "{ran:?}");
    assert_eq!(ran.json()["claimed_objective"], 15);
}
