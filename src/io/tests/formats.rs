//! What each format's specification allows beyond the plain case.

use super::*;

#[test]
fn matrix_market_variants() {
    let banner = |kind: &str, rest: &str| format!("%%MatrixMarket matrix {kind}\n{rest}");
    assert_all_read(
        &weighted(),
        [
            (banner("coordinate real general", "3 3 2\n1 2 .5\n3 2 1e1\n"), "1>2=0.5 | 3>2=10"),
            (banner("coordinate integer general", "2 2 2\n1 2 4\n2 1 4\n"), "1-2=4"),
            (
                banner("COORDINATE integer\u{a0}Symmetric", "% 3 3 2\n2 1 7\n3 1 8\n"),
                "1-2=7 | 1-3=8",
            ),
            (banner("coordinate integer symmetric", "% 1 2 3\n2 2 1\n2 1 7\n"), "1-2=7"),
            (banner("array real general", "2 2\n0\n3\n0\n0\n"), "2>1=3"),
            (banner("array real symmetric", "3 3\n0\n1\n0\n0\n2\n0\n"), "1-2=1 | 2-3=2"),
        ],
    );
    let symmetric = banner("coordinate pattern symmetric", "4 4 1\n2 1\n");
    assert_eq!(read(&symmetric, &plain()).0.graph.vertex_count(), 4);
    assert_all_read(&plain().directed(true), [(symmetric, "1>2 | 2>1")]);
}

#[test]
fn metis_rows_may_be_empty_or_hold_vertex_weights() {
    let metis = weighted().format("metis");
    let (network, notes) =
        read("% comment\n3 1 111 2\n9 5 6 3 7\n% again\n9 1 1\n9 2 2 1 7\n", &metis);
    assert_eq!((drawn(&network.graph).as_str(), notes.as_str()), ("1-3=7", ""));
    assert_eq!(
        network.vertex_values("weight2", "demand", &Notes::default()).unwrap(),
        [6.0, 1.0, 2.0]
    );
    let graph = read("4 1\n\n3\n2\n", &plain()).0.graph;
    assert_eq!((graph.vertex_count(), drawn(&graph).as_str()), (4, "2-3"));
}

#[test]
fn the_name_decides_between_metis_and_an_edge_list() {
    let by_name = |name, content| {
        read_path(&file(name, content).path, &plain(), Accepts::ANY).unwrap().0.summary.format
    };
    let square = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    assert_eq!([by_name("c.GRAPH", square), by_name("c.txt", square)], ["metis", "edges"]);
    assert_eq!(by_name("path.graph", "1 2\n2 3\n3 4\n"), "edges");
}

#[test]
fn dimacs_kinds() {
    assert_all_read(
        &plain(),
        [
            ("c roads\np sp 2 2\na 1 2 5\na 2 1 5\n", "1>2=5 | 2>1=5"),
            ("p col 3 2\nn 1 9\ne 1 2\nc between\ne 2 1\n", "1-2"),
            ("p tw 3 2\n1 2\n2 3\n", "1-2 | 2-3"),
            ("p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "1>2"),
        ],
    );
    assert_all_read(&weighted(), [("p min 2 1\na 1 2 0 9 4\n", "1>2=4")]);
}

#[test]
fn pajek_sections() {
    assert_all_read(
        &plain(),
        [
            (
                "*Network x\n*vertices 3\n1 a 0.1 0.2\n3 \"c d\" ic Red\n*Arcs\n*Edges\n1 2\n2 3\n",
                "2-a | 2-c d",
            ),
            ("*Vertices 3\n*Arcs :1 \"likes\"\n1 2 1 c Blue\n*Edges\n2 3\n", "1>2 | 2>3 | 3>2"),
            ("*Vertices 3\n*Arcslist\n1 2 3\n2\n", "1>2 | 1>3"),
            (
                "*Vertices 2\n1 same\n2 same\n*Edgeslist\n1 2\n*Partition p\n*Vertices 2\n1\n1\n",
                "1-2",
            ),
            ("*Vertices 2\n*Matrix\n0 1\n0 0\n", "1>2"),
            ("*Vertices 3 1\n*Matrix\n0 1\n", "1-3"),
        ],
    );
}

#[test]
fn gml_has_nested_lists_comments_and_entities() {
    let gml = "# made by hand\nCreator \"x [y]\"\ngraph [ edge [ source 2 target 1 value 3 \
               graphics [ width 9 ] ]\nnode [ label \"Z&#252;rich &amp; co\" graphics [ id 7 ] id \
               1 ] node [ id 2 name \"unused\" label \"R&D\" ]\ndirected 1 ]";
    assert_all_read(&weighted(), [(gml, "R&D>Zürich & co=3")]);
    assert_eq!(read(gml, &plain()).0.graph.labels().find("2"), Some(0));
}

#[test]
fn graphml_has_defaults_mixed_edges_and_nested_graphs() {
    let graphml = r#"<?xml version="1.0"?><!-- hello --><g:graphml xmlns:g="x">
        <g:key id="w" for="edge" attr.name="weight"><g:default>4</g:default></g:key>
        <g:graph edgedefault="undirected">
          <g:edge source="a&amp;b" target="c" directed="true">
        <g:data key="w"><![CDATA[2]]>.&#53;</g:data></g:edge>
          <g:node id="a&amp;b"><g:graph edgedefault="undirected"><g:node id="c"/><g:node id="d"/>
            <g:edge source="c" target="d"/></g:graph></g:node>
        </g:graph></g:graphml>"#;
    let igraph = r#"<graphml><key id="v" for="node" attr.name="name"/>
        <key id="e" for="edge" attr.name="km"/>
        <graph>
        <node id="n0"><data key="v">ash</data></node><node id="n1"><data key="v">elm</data></node>
        <edge source="n0" target="n1"><data key="e">3</data></edge></graph></graphml>"#;
    assert_all_read(&weighted(), [(graphml, "a&b>c=2.5 | c>d=4 | d>c=4"), (igraph, "ash-elm=3")]);
    let yed = r#"<graphml>
        <graph><node id="n0"><data key="d"><y:Shape>
        <y:NodeLabel>ash<y:Model/></y:NodeLabel></y:Shape>
        </data></node><node id="n1"/><edge source="n0" target="n1"/></graph></graphml>"#;
    assert_all_read(&plain(), [(yed, "ash-n1")]);
}

#[test]
fn gexf_weights_default_to_one() {
    let gexf = r#"<gexf><graph defaultedgetype="directed">
        <attributes class="edge"><attribute id="0" title="km">
        <default>9</default></attribute></attributes>
        <nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
        <edges><edge source="0" target="1" weight="3">
        <attvalues><attvalue for="0" value="5"/></attvalues></edge>
        <edge source="1" target="2" type="mutual"/></edges></graph></gexf>"#;
    assert_all_read(&weighted(), [(gexf, "a>b=3 | b>c=1 | c>b=1")]);
    assert_all_read(&plain().weight_column("km"), [(gexf, "a>b=5 | b>c=9 | c>b=9")]);
}

#[test]
fn a_steiner_file_has_terminals_and_lengths_only_on_request() {
    let (network, notes) = read_path(&example("towns.stp"), &plain(), Accepts::ANY).unwrap();
    assert_eq!((network.terminals, network.graph.is_weighted()), (vec![0, 3], false));
    assert!(notes.contains("--weighted"));
    let pace = "SECTION Graph\nNodes 4\nEdges 1\nE 3 4 1\nEND\nSECTION Terminals\nTerminals 2\nT \
                1\nT 4\nEND\nSECTION Tree Decomposition\ns td 1 2 2\nb 1 3 4\n1 2\nEND\nEOF\n";
    let (network, notes) = read(pace, &plain().largest_component(true));
    assert_eq!(network.terminals, [1]);
    assert!(notes.contains("1 terminal"));
}

#[test]
fn the_last_repeat_stays_in_pmed_files_and_the_shortest_elsewhere() {
    let edges = "1 2 3\n2 3 1\n2 1 8\n";
    let network = read(format!(" 3 3 2\n{edges}"), &plain().format("pmed")).0;
    assert_eq!((drawn(&network.graph).as_str(), network.medians), ("1-2=8 | 2-3=1", Some(2)));
    assert_all_read(&weighted(), [(edges, "1-2=3 | 2-3=1")]);
}

#[test]
fn tntp_has_zones_and_named_columns() {
    let tntp = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n<END OF \
                METADATA>\n\n~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \
                \t;\n\t1\t3\t9\t7\t5\t;\n3 1 9 7 5;\n";
    let network = read(tntp, &plain()).0;
    assert_eq!((drawn(&network.graph).as_str(), network.zones), ("1>3=5 | 3>1=5", vec![0, 1]));
    assert_all_read(&plain().weight_column("length"), [(tntp, "1>3=7 | 3>1=7")]);
    assert_all_read(&plain(), [("<NUMBER OF NODES> 2\n70 50 1 1 2 ;\n", "70>50=2")]);
}

#[test]
fn a_problem_gets_only_what_it_accepts() {
    let (network, notes) = read_path(&example("towns_net.tntp"), &plain(), Accepts::PLAIN).unwrap();
    assert_eq!(drawn(&network.graph), "1-2 | 1-3 | 2-3 | 3-4");
    assert!(notes.contains("dropped the directions") && notes.contains("ignored the lengths"));
    let refusal = read_path(&example("towns.csv"), &weighted(), Accepts::UNWEIGHTED).unwrap_err();
    assert!(refusal.to_string().contains("--weighted"));
}

#[test]
fn the_largest_component_keeps_its_lengths() {
    let (network, notes) =
        read("x y 9\na b 2\ny x 8\nc b 3\n", &weighted().directed(true).largest_component(true));
    assert_eq!(drawn(&network.graph), "a>b=2 | c>b=3");
    assert!(notes.contains("dropped 2 vertices and 2 edges"));
}
