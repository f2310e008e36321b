//! Certificates, through both checkers.

use std::process::Command;

use crate::support::{Ran, Scratch, repository};

const HARBOUR: &str = "closeness instances/harbour.edges -k 5";

fn python(scratch: &Scratch, arguments: &str) -> Ran {
    let mut command = Command::new("python3");
    command.arg(repository().join("scripts/check_certificate.py")).args(arguments.split(' '));
    command.current_dir(scratch.path("")).output().unwrap().into()
}

/// The exit codes of both checkers.
fn verdicts(scratch: &Scratch, job: &str, proof: &str) -> [i32; 2] {
    let own =
        scratch.run(&format!("verify {job} --certificate {proof} --write-instance instance.json"));
    [own.code, python(scratch, &format!("{proof} instance instance.json")).code]
}

#[test]
fn both_checkers_accept_a_proof_for_every_goal() {
    let points = "name,x,y,people\na,0,0,3\nb,1.5,0.2,1\nc,4,4,2.5\nd,5,3.3,0\ne,9,1,7\nf,8,8,1\n";
    let sites = "name,cost,rural\na,0.1,1\nb,0.2,0\nc,0.9,0\nd,0.2,0\ne,0.4,1\nf,-0.1,0\n";
    let scratch = Scratch::new().with("points.csv", points).with("sites.csv", sites);
    let required = "--candidates @sites.csv --require cost<=0.6 --require rural=1";
    for job in [
        HARBOUR,
        "closeness instances/harbour.edges -k 4 --fixed dock1",
        "closeness instances/formats/towns_net.tntp -k 2",
        "median points.csv -k 2 --demand people",
        "median points.csv -k 2 --metric haversine",
        &format!("median points.csv --metric floor {required}"),
        "center instances/harbour.edges -k 4",
        &format!("center points.csv --metric manhattan {required}"),
        "service instances/harbour.edges --radius 2 --times 2",
        "service points.csv --radius 4.5 -k 2 --demand people",
        "set-cover instances/stations.sets",
        "set-cover instances/stations.sets --at-least 7",
        "set-cover instances/stations.sets -k 2",
    ] {
        let solved = scratch.json(&format!("solve {job} --certificate proof"));
        let verified = scratch.json(&format!("verify {job} --certificate proof"));
        assert_eq!([&solved["status"], &verified["status"]], ["optimal"; 2], "{job}");
        let [found, proven] =
            [solved, verified].map(|result| result["objective"].as_f64().unwrap());
        assert!((found - proven).abs() <= 1e-9 * found, "{job}");
        assert_eq!(verdicts(&scratch, job, "proof"), [0, 0], "{job}");
    }
}

#[test]
fn the_python_checker_reads_plain_files_itself() {
    let scratch = Scratch::new().with("cover.txt", "3 3\n2 3 4\n2 1 2\n2 2 3\n2 1 3\n");
    scratch.json(&format!("solve {HARBOUR} --certificate graph"));
    scratch.json("solve set-cover cover.txt --certificate sets");
    assert_eq!(
        python(&scratch, &format!("graph {HARBOUR}")).stdout,
        "proven: objective 133, bound 133\n"
    );
    assert_eq!(
        python(&scratch, "sets set-cover cover.txt").stdout,
        "proven: objective 5, bound 5\n"
    );
}

#[test]
fn a_proof_is_refused_for_another_graph_another_k_or_a_better_claim() {
    let scratch = Scratch::new();
    scratch.json(&format!("solve {HARBOUR} --certificate proof"));
    let proof = scratch.read("proof");
    let graph = scratch.read("instances/harbour.edges") + "dock2 hill5\n";
    let scratch = scratch
        .with("changed.edges", graph)
        .with("bold", proof.replace(r#""bound":"133""#, r#""bound":"134""#));
    assert_ne!(scratch.json("solve closeness changed.edges -k 5")["objective"], 133);
    assert_eq!(verdicts(&scratch, "closeness changed.edges -k 5", "proof"), [3, 3]);
    assert_eq!(verdicts(&scratch, &HARBOUR.replace('5', "6"), "proof"), [3, 3]);
    assert_eq!(verdicts(&scratch, HARBOUR, "bold"), [3, 3]);
    let ran = scratch.run(&format!("verify {HARBOUR} --certificate bold --quiet"));
    assert!(ran.stderr.contains("not proven: bold, line"), "{ran:?}");
}

#[test]
fn a_damaged_file_gets_its_line_and_cause() {
    let scratch = Scratch::new();
    scratch.json(&format!("solve {HARBOUR} --certificate proof"));
    let proof = scratch.read("proof");
    for (text, words) in [
        (proof.trim_end().trim_end_matches("end").to_owned(), ["line", "truncated"]),
        (proof.replacen("multipliers ", "multipliers x", 1), ["line 2", "damaged"]),
        (proof.replacen(":1,", ":2,", 1), ["line 1", "version 2"]),
        (proof[..40].to_owned(), ["line 1", "not the first line"]),
    ] {
        let scratch = Scratch::new().with("damaged", text);
        scratch.refuses(&format!("verify {HARBOUR} --certificate damaged"), &words);
        assert_ne!(python(&scratch, &format!("damaged {HARBOUR}")).code, 0);
    }
}

#[test]
fn a_run_that_stops_early_certifies_its_bound_and_an_infeasible_one_that() {
    let scratch = Scratch::new().with("apart.edges", "a b\nc d\ne f\n");
    let job = "set-cover instances/harbour.edges --format domination";
    let solved =
        scratch.json(&format!("solve {job} --method random --gap 0.9 --certificate proof"));
    let verified = scratch.json(&format!("verify {job} --certificate proof"));
    assert!(solved["status"] == "feasible" && solved["bound"].as_f64() > Some(0.0), "{solved}");
    assert_eq!([&verified["status"], &verified["bound"]], [&solved["status"], &solved["bound"]]);

    let job = "closeness apart.edges -k 2";
    assert_eq!(scratch.run(&format!("solve {job} --certificate proof")).code, 3);
    assert_eq!(scratch.json(&format!("verify {job} --certificate proof"))["status"], "infeasible");
    assert_eq!(verdicts(&scratch, job, "proof"), [0, 0]);
}

#[test]
fn other_problems_refuse_the_flag() {
    let job = "solve kcore instances/clubs.txt --core 3 -k 2 --certificate proof";
    Scratch::new().refuses(job, &["kcore has no certificates", "closeness"]);
}

#[test]
fn a_certificate_of_version_1_still_holds() {
    let proof = include_str!("../data/results/certificate-1.txt");
    let scratch = Scratch::new().with("proof", proof);
    assert_eq!(verdicts(&scratch, HARBOUR, "proof"), [0, 0]);
}
