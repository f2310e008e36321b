//! Bad files get an error with the line and the cause.

use super::*;

#[test]
fn bad_lengths() {
    assert_all_say(
        &weighted(),
        true,
        [
            ("a b 1\nb c nan\n", "line 2: the length 'nan' is not a number"),
            ("a b 1\nb c −2\n", "line 2: the length '−2' is negative"),
            ("a b 1e999\n", "line 1: the length '1e999' is not finite"),
            ("a b 1\n\nb c\n", "line 3: the length is missing"),
            ("a b x\nb c 1\n", "line 1: the length 'x' is not a number"),
            ("source,target\na,b\n", "no column holds lengths"),
            ("a b {'weight': 1}\nb c {}\n", "line 2: the length is missing"),
            ("a b {'km': 1, 'year': 2}\n", "--weight-column"),
            ("a\tb\t1,234\n", "line 1: '1,234' may mean 1.234 or 1234"),
            ("a;b;1.234\n", "line 1: '1.234' may mean 1.234 or 1234"),
            ("source,target,weight\na,b,2,5\n", "line 2: 4 cells, but the header has 3"),
            ("a,b,3\nb,c,2,5\n", "line 2: 4 cells, but line 1 has 3"),
            (
                "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
                "line 3: the length is missing",
            ),
            (
                "graph [ node [ id 1 ]\nedge [ source 1 target 1 w 2 ]\nedge [ source 1 target 1 \
                 ] ]",
                "line 3: the length",
            ),
            ("graph [ node [ id 1 ] edge [ source 1 target 1 ] ]", "no lengths"),
        ],
    );
}

#[test]
fn bad_rows() {
    assert_all_say(
        &plain(),
        true,
        [
            ("", "empty"),
            ("# nothing\n", "no vertices"),
            ("a b\nc\n", "line 2: the target is missing"),
            ("a\na b\n", "line 1: the target is missing"),
            ("source,weight\na,1\n", "--target-column"),
            ("Boston Chicago\nNew York Boston\n", "line 2: 3 cells, but line 1 has 2"),
            ("a,b\n\"c,d\ne,f\n", "line 2: a quote"),
            ("a,b\n\"c,d\ne\",f\n", "line 2: a quote opens here and closes only on line 3"),
            ("*Vertices 2\n*Edgeslist\n1 2 0\n", "line 3: vertex 0 is out of range"),
            ("p edge 2 1\ne 1 3\n", "line 2: vertex 3 is out of range"),
            ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node"),
            (
                "graph [ node [ id 10 ]\nedge [ source 10 target 11 ] ]",
                "line 2: the edge names no node",
            ),
            (
                "<graphml><graph>\n<node id='a'>\n</graph></graphml>",
                "line 3: this is not well-formed XML",
            ),
            ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
            ("<NUMBER OF ZONES> 1\nOrigin 1\n1 : 0;\n", "--trips"),
        ],
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_all_say(
        &plain(),
        true,
        [
            (&b"PK\x03\x04"[..], "archive is damaged"),
            (b"a b\n\0\n", "line 2: a zero byte"),
            (b"<!DOCTYPE html><html></html>", "web page"),
            (b"{\"nodes\": [], \"links\": []}", "no vertices"),
            (b"digraph G {\na -> b\n}\n", "DOT"),
            (b"version https://git-lfs.example/spec/v1\nsize 12\n", "LFS"),
            (b"0 1 0\n1 0 1\n0 1 0\n", "adjacency matrix"),
            (b"0 1 2 3\n1 2 3\n2 3\n", "--format adjlist"),
        ],
    );
    assert_all_say(&plain().format("excel"), true, [("a b", "graphml")]);
}

#[test]
fn a_file_cut_after_any_line_is_refused() {
    let snap = file("snap.txt", "# Nodes: 4 Edges: 5\n1 2\n2 3\n3 4\n4 1\n1 3\n");
    let konect = file("out.x", "% sym unweighted\n% 3 4 4\n1 2\n2 3\n3 4\n");
    let examples = ["mtx", "col", "gml", "graphml", "gexf", "graph"]
        .map(|extension| example(&format!("towns.{extension}")));
    for path in examples.iter().chain([&example("towns_net.tntp"), &snap.path, &konect.path]) {
        let content = std::fs::read_to_string(path).unwrap();
        for (end, _) in content.trim_end().match_indices('\n').skip(1) {
            let cut = file(path.file_name().unwrap().to_str().unwrap(), &content[..=end]);
            let said = read_path(&cut.path, &plain(), Accepts::ANY)
                .map(|read| read.1)
                .map_err(|error| error.to_string());
            let is_refused = said
                .as_ref()
                .is_err_and(|error| error.contains("truncated") || error.contains("no vertices"));
            assert!(is_refused, "{}: {said:?}", &content[..=end]);
        }
    }
    let packed = gzipped(b"a b\nb c\n");
    let steiner = b"SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\n";
    let cut: [&[u8]; 4] =
        [&packed[..packed.len() - 9], b"\xff\xfea\0 \0b", steiner, b"*Vertices 2\n1 a\n"];
    assert_all_say(&plain(), true, cut.map(|content| (content, "truncated")));
    assert_all_say(&plain().format("pmed"), true, [("3 2 1\n1 2 5\n", "truncated")]);
}

#[test]
fn huge_claims_and_deep_nesting_are_refused() {
    let huge = "1000000000000";
    assert_all_say(
        &plain(),
        true,
        [
            (
                format!("%%MatrixMarket matrix coordinate pattern general\n{huge} {huge} 1\n1 2\n"),
                "line 2: 1000000000000 vertices",
            ),
            (
                format!("%%MatrixMarket matrix coordinate pattern general\n2 2 {huge}\n1 2\n"),
                "truncated",
            ),
            (
                "%%MatrixMarket matrix array real general\n999999 999999\n1\n".to_owned(),
                "truncated",
            ),
            (format!("p edge {huge} 0\n"), "limit"),
            (format!("p edge {huge}{huge} 0\n"), "too large"),
            (format!("*Vertices {huge}\n*Edges\n"), "limit"),
            (format!("SECTION Graph\nNodes {huge}\n"), "limit"),
            (format!("<NUMBER OF NODES> {huge}\n"), "limit"),
            (format!("graph [ {}", "a [ ".repeat(100_000)), "nested"),
            (format!("<graphml>{}", "<a>".repeat(100_000)), "nested"),
            (format!("a b\n{}", "1 ".repeat(200_000)), "line 2: the row is over the limit"),
        ],
    );
    for format in ["metis", "pmed"] {
        assert_all_say(&plain().format(format), true, [(format!("{huge} 1 1\n"), "limit")]);
    }
}

#[test]
fn endless_input_is_refused_after_a_bounded_part() {
    use std::io::Read;
    let refusal = |reader: &mut dyn Read| {
        super::super::Text::from_reader("pipe", reader, 0, None, &Notes::default())
            .err()
            .unwrap()
            .to_string()
    };
    assert!(refusal(&mut std::io::repeat(b'a')).contains("line 1: the line is over the limit"));
    assert!(refusal(&mut std::io::repeat(0)).contains("not a text file"));
    let bomb = gzipped(&b"1 2\n".repeat(250_000)).repeat(2000);
    let mut unread = bomb.as_slice();
    assert!(refusal(&mut unread).contains("unpacks to over the limit"));
    assert!(unread.len() > bomb.len() / 20 * 19);
}

#[test]
fn custom_entities_are_never_expanded() {
    let outside = file("outside.txt", "elm");
    let with = |entity: &str, node: &str| {
        format!(
            "<!DOCTYPE graphml [<!ENTITY x {entity}>]>\n<graphml><graph>{node}</graph></graphml>"
        )
    };
    let external = format!("SYSTEM '{}'", outside.path.display());
    let cases = [
        with(&external, "<node id='a'><data key='k'>&x;</data></node>"),
        with("'aa'", "<node id='&x;'/>"),
    ];
    assert_all_say(
        &plain(),
        true,
        cases.map(|case| (case, "line 2: '&x;' holds a bare & or a custom entity")),
    );
}
