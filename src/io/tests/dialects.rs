//! Edge lists as programs, spreadsheets and people write them.

use super::*;

#[test]
fn exports_of_one_weighted_graph_agree() {
    let exports = [
        "a b 2.5\nb c 1",
        "  a \t b\t2.5 \n\n\tb\tc\t1\n",
        "a\t\tb\t2.5\nb\tc\t1\n",
        "a b 2,5\nb c 1\n",
        "a b 2.5;\nb c 1;\n",
        "a b 2.5 # ferry\n% gone\n// gone too\nb c 1\n",
        "a,b,2.5 # ferry\nb,c,1\n",
        "a|b|2.5\nb|c|1\n",
        "a, b, 2.5\nb, c, 1\n",
        "a,b,\"2,5\"\nb,c,1\n",
        "a;b;2,5\nb;c;1\n",
        "a -- b 2.5\nb -- c 1\n",
        "sep=:\na:b:2.5\nb:c:1\n",
        "```\na b 2.5\nb c 1\n```\n",
        "WEIGHT,Target,source\n2.5,b,a\n1,c,b\n",
        "source,from,to,year,Distance (km)\nweb,a,b,2020,2.5\nweb,b,c,2021,1\n",
        "person,friend,strength\na,b,2.5\nb,c,1\n",
        "From Node To Node Weight\na b 2.5\nb c 1\n",
        "# weight target source\n2.5 b a\n1 c b\n",
        "source,target,weight\na,b,2.5\nsource,target,weight\nb,c,1\n",
        "source target weight\n------ ------ ------\na b 2.5\nb c 1\n",
        "source,target,weight,remark\na,b,2.5,\"two\nlines\"\nb,c,1,\n",
        // Spreadsheets
        "Roads of 2024;;\n;;\nFROM;TO;km\na;b;2,5\n;;\nb;c;1\n",
        "Exported by,me\nOn,Monday\n\nsource,target,weight\na,b,2.5\nb,c,1\n",
        ",a,b,2.5\n,b,c,1\n",
        // pandas
        ",source,target,weight\n0,a,b,2.5\n1,b,c,1.0\n",
        "Unnamed: 0,x,y,w\n4,a,b,2.5\n9,b,c,1.0\n",
        ",0,1,2\n0,a,b,2.5\n1,b,c,1.0\n",
        "0,1,2\na,b,2.5\nb,c,1.0\n",
        "0,a,b,2.5\n1,b,c,1.0\n",
        "  source target  weight\n0      a      b     2.5\n1      b      c     1.0\n",
        // R
        "\"\",\"from\",\"to\",\"weight\"\n\"1\",\"a\",\"b\",2.5\n\"2\",\"b\",\"c\",1\n",
        "\"V1\" \"V2\" \"V3\"\n\"3\" \"a\" \"b\" 2.5\n\"8\" \"b\" \"c\" 1\n",
        // NetworkX
        "a b {'weight': 2.5, 'note': 'x, y: z'}\nb c {'year': 2020, 'weight': np.float64(1.0)}\n",
        "a,b,{'km': 2.5, 'kind': 'rail'}\nb,c,{'km': 1}\n",
        // Gephi
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Undirected,0,,,2.5\n\
         b,c,Undirected,1,,,1\n",
    ];
    assert_all_read(&weighted(), exports.map(|export| (export, "a-b=2.5 | b-c=1")));
}

#[test]
fn labels_stay_as_written() {
    assert_all_read(
        &plain(),
        [
            ("007 7\n7 9000000000\n", "007-7 | 7-9000000000"),
            ("São Paulo,New York\n", "New York-São Paulo"),
            ("São Paulo\tNew York\n", "New York-São Paulo"),
            ("\"Washington, D.C.\" x\nx 'New York'\n", "New York-x | Washington, D.C.-x"),
            ("Smith, J.;Jones, K.\n", "Jones, K.-Smith, J."),
            ("a,b,red;blue\nb,c,red;green\n", "a-b | b-c"),
            ("\"say \"\"hi\"\"\",\"a \\\"b\\\" c\"\n", "a \"b\" c-say \"hi\""),
            ("\"Buzz\" Aldrin,O'Neil\n", "\"Buzz\" Aldrin-O'Neil"),
            ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) | (0, 1)-(1, 1)"),
            ("bay#1 hub\n", "bay#1-hub"),
            ("# tags\n#rust #go\n#go zig\n", "#go-#rust | #go-zig"),
            ("sp|P1 sp|P2\n", "sp|P1-sp|P2"),
            ("1 2\t5\n2 3\t6\n", "1-2 | 2-3"),
            ("1 2\n2\t3\n3\t4\n", "1-2 | 2-3 | 3-4"),
            ("1 2 red,blue\n2 3 red,green\n", "1-2 | 2-3"),
        ],
    );
}

#[test]
fn headers_are_told_from_edges() {
    assert_all_read(
        &plain(),
        [
            ("u v\nv w\n", "u-v | v-w"),
            ("u,v\na,b\n", "a-b"),
            ("node1 node2\nnode2 node3\n", "node1-node2 | node2-node3"),
            ("node1 node2\nnode3 node4\n", "node1-node2 | node3-node4"),
            ("node1 node2\na b\n", "a-b"),
            ("gene_a\tgene_b\nTP53\tMDM2\n", "MDM2-TP53"),
            ("source a\na sink\n", "a-sink | a-source"),
            ("source,target\nsource,a\n", "a-source"),
            ("FromNodeId\tToNodeId\n1\t2\n", "1-2"),
            ("hub 1\n1 2\n", "1-2 | 1-hub"),
            ("a b NA\nc d 1\n", "a-b | c-d"),
            ("c d\np q 1 2\n", "c-d | p-q"),
            ("graph tree\ntree leaf\n", "graph-tree | leaf-tree"),
            ("3\n1 2\n2 3\n", "1-2 | 2-3"),
            ("My small road network\n1 2\n2 3\n", "1-2 | 2-3"),
            ("3 2\n1 2 7\n2 3 7\n", "1-2 | 2-3"),
            ("3 4\n1 2\n2 3\n3 1\n2 1\n", "1-2 | 1-3 | 2-3"),
            ("3 2\n2 1\n1 0\n", "0-1 | 1-2 | 2-3"),
        ],
    );
}

#[test]
fn thousands_are_told_from_fractions_by_the_rest_of_the_column() {
    assert_all_read(
        &weighted(),
        [
            ("a;b;1.234\nb;c;0,5\n", "a-b=1234 | b-c=0.5"),
            ("a;b;1,234\nb;c;2\n", "a-b=1.234 | b-c=2"),
            ("a\tb\t1,234\nb\tc\t0.5\n", "a-b=1234 | b-c=0.5"),
            ("a\tb\t1.234\nb\tc\t1.000.000\n", "a-b=1234 | b-c=1000000"),
            ("a b 1.234\nb c 2\n", "a-b=1.234 | b-c=2"),
            ("a;b;1.234,5\nb;c;1\u{a0}234,5\n", "a-b=1234.5 | b-c=1234.5"),
            ("a,b,\"1,234.5\"\nb,c,-0\n", "a-b=1234.5 | b-c=0"),
            ("a;b;1,5E-1\nb;c;,5\n", "a-b=0.15 | b-c=0.5"),
        ],
    );
}

#[test]
fn directions_come_from_the_file_and_then_the_options() {
    let snap = "# Directed graph: x.txt\n# Nodes: 2 Edges: 2\n1 2\n2 1\n";
    assert_all_read(
        &plain(),
        [
            (snap, "1-2"),
            ("# Directed graph\n1 2\n2 1\n2 3\n", "1>2 | 2>1 | 2>3"),
            ("# Undirected graph\n1 2\n", "1-2"),
            ("# films directed by both\n1 2\n", "1-2"),
            ("% asym unweighted\n1 2\n2 1\n", "1>2 | 2>1"),
            ("% bip unweighted\n1 1\n2 1\n", "1-r1 | 2-r1"),
            ("a -> b\n", "a>b"),
            ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "a>b | b>c | c>b"),
            ("head,relation,tail\na,likes,b\n", "a-b"),
        ],
    );
    assert_all_read(&plain().directed(true), [(snap, "1>2 | 2>1"), ("to,from\nb,a\n", "a>b")]);
    assert_all_read(&plain().directed(true).reverse(true), [("a b\n", "b>a")]);
    assert_all_read(&plain().undirected(true), [("% asym\n1 2\n2 1\n", "1-2")]);
    assert_all_read(&weighted(), [("# Directed graph\n1 2 5\n2 1 6\n", "1>2=5 | 2>1=6")]);
}

#[test]
fn the_weight_column_goes_by_name_or_number() {
    let table = "source,target,weight,Travel Time\na,b,1,7\n";
    assert_all_read(&plain().weight_column("travel_time"), [(table, "a-b=7")]);
    assert_all_read(&plain().weight_column("4"), [(table, "a-b=7"), ("a b 1 7\n", "a-b=7")]);
    assert_all_say(
        &plain().weight_column("km"),
        true,
        [(table, "'Travel Time'"), ("a b 1\n", "no header")],
    );
}

#[test]
fn whatever_is_dropped_or_assumed_gets_a_note() {
    assert_all_say(
        &plain(),
        false,
        [
            ("a a\na b\n", "dropped 1 loop"),
            ("a b\nb a\na b\n", "merged 2 repeated edges"),
            ("a b 2020\n", "--weighted"),
            ("u v\nx y\n", "read 'u v' as the header"),
            ("person,friend\nann,bob\nbob,cy\n", "line 1: read 'person friend' as an edge"),
            ("3 2\n2 1\n1 0\n", "line 1: read '3 2' as an edge"),
            ("a b\n#c d\n", "line 2: skipped as a comment"),
            ("Bern a\nBERN b\n", "look alike"),
            ("1,2.0\n2,3.0\n", "'2' and '2.0' look alike"),
            ("Zürich a\nZu\u{308}rich b\n", "look alike"),
        ],
    );
    assert_eq!(read("source,target\n1,2\n2,3\n", &plain()).1, "");
}

#[test]
fn code_pages_are_guessed_declared_or_given() {
    assert_all_say(&plain(), false, [(b"a b\nZ\xfcrich b\n", "line 2: not UTF-8")]);
    assert_all_read(
        &plain().encoding("windows-1251"),
        [(&b"\xcc\xe8\xf0 a\n"[..], "a-Мир"), ("Мир a".as_bytes(), "a-Мир")],
    );
    let declared = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph>\
        <node id='\xb3'/><node id='a'/>\
                     <edge source='a' target='\xb3'/></graph></graphml>";
    let mixed = b"Z\xc3\xbcrich a\nZ\xfcrich b\n\x1a";
    assert_all_read(&plain(), [(&declared[..], "a-ł"), (mixed, "Zürich-a | Zürich-b")]);
}

#[test]
fn the_ends_are_not_mistaken_for_other_columns() {
    assert_all_read(
        &plain().directed(true),
        [
            ("u,v,start,end\na,b,1,5\nb,c,2,6\n", "a>b | b>c"),
            ("x1,x2,start_node,end_node\n1,5,a,b\n", "a>b"),
            ("start_node,end_node,v1,v2\na,b,1,5\n", "a>b"),
            ("person1,person2,start,end\na,b,1,5\nb,c,2,6\n", "a>b | b>c"),
            ("Start date,End date,Start station,End station\n2024-03-01,2024-03-02,a,b\n", "a>b"),
            ("source_id,source_name,target_name,target_id\n1,a,b,2\n2,b,c,3\n", "1>2 | 2>3"),
            ("date time source target\n2024-03-01 09:30 a b\n2024-03-01 09:40 b c\n", "a>b | b>c"),
            ("target source travel time\nb a 1\nc b 2\n", "a>b | b>c"),
            ("Route 66,7\nRoute 12,8\n", "Route 12>8 | Route 66>7"),
        ],
    );
    assert_all_read(&plain().format("csv"), [("Old Route 66,7\n", "7-Old Route 66")]);
}

#[test]
fn names_with_blanks_and_entities_are_whole() {
    let lists = [
        ("Ash Elm \"Old Oak\"\n", "Ash-Elm | Ash-Old Oak"),
        ("1 : 2\n3 : 4\n", "1-2 | 3-4"),
        ("Ca(2+), Na\n", "Ca(2+)-Na"),
    ];
    assert_all_read(&plain().format("adjlist"), lists);
    let gml = "graph [ node [ id 1 label \"Z&uuml;rich &amp; &yuml;\" ] node [ id 2 label \"b\" ] \
               edge [ source 1 target 2 ] ]";
    assert_all_read(&plain(), [(gml, "Zürich & ÿ-b")]);
}

#[test]
fn a_size_line_shows_a_truncated_file() {
    assert_all_say(&plain(), true, [("5 7\n1 2 3\n2 3 4\n3 4 5\n4 5 1\n", "truncated")]);
    let cut = file("pmed1.txt", "5 6 2\n1 2 3\n2 3 4\n3 4 5\n4 5 1\n");
    assert!(
        read_path(&cut.path, &plain(), Accepts::ANY).unwrap_err().to_string().contains("truncated")
    );
}
