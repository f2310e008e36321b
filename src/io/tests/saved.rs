//! Graphs as other programs save them.

use std::sync::Arc;

use super::*;

#[test]
fn ids_types_and_coordinates_are_no_ends() {
    assert_all_read(
        &weighted(),
        [
            ("link_id,a_node,b_node,distance\n7,1,2,4\n8,2,3,5\n", "1-2=4 | 2-3=5"),
            ("LINK,A,B,minutes\n0,1,2,4\n1,2,3,5\n", "1-2=4 | 2-3=5"),
            ("source_type,source_id,target_type,target_id,km\nt,a,t,b,4\n", "a-b=4"),
            ("from_x,from_y,from_stop,to_x,to_y,to_stop,km\n1,2,a,3,4,b,4\n", "a-b=4"),
            ("road,town1,town2,km\nA1,a,b,4\nA2,b,c,5\n", "a-b=4 | b-c=5"),
            ("origin,dest,length\nint,int,km\n1,2,4\n2,3,5\n", "1-2=4 | 2-3=5"),
            ("_id,name,_start,_end,length\n1,a,,,\n2,b,,,\n,,1,2,4\n", "1-2=4"),
            ("from,to,km\na,b,4\nb,c,5\nTotal,,9\n", "a-b=4 | b-c=5"),
            ("from,to,km\na,b,4\nTotal,c,5\n", "Total-c=5 | a-b=4"),
        ],
    );
    assert_all_say(
        &plain(),
        true,
        [
            ("SUID,interaction,name,shared name\n1,pp,a (pp) b,a (pp) b\n", "--source-column"),
            ("road,here,there,km\nA1,a,b,4\nA2,b,c,5\nA3,c,a,6\n", "--source-column"),
            ("a\tknows\tb\nb\tknows\tc\n", "--target-column 3"),
            ("Ann Lee E1 {}\nBo Ray E2 {}\n", "quotes"),
            ("Old Oak Mill End\nMill End West Gate\n", "quotes"),
        ],
    );
    let named = plain().source_column("there").target_column("here").directed(true);
    assert_all_read(&named, [("road,here,there\nA1,a,b\nA2,c,d\n", "b>a | d>c")]);
    assert_all_read(
        &weighted().source_column("2").target_column("3"),
        [("9 a b 4\n8 b c 5\n", "a-b=4 | b-c=5")],
    );
}

#[test]
fn rows_give_their_own_directions() {
    assert_all_read(
        &weighted(),
        [
            ("from,to,directed,length\na,b,true,1\nb,c,false,2\n", "a>b=1 | b>c=2 | c>b=2"),
            ("a_node,b_node,direction,distance\n1,2,-1,1\n2,3,1,2\n", "2>1=1 | 2>3=2"),
            ("source,target,cost,reverse_cost\na,b,1,-1\nb,c,2,3\n", "a>b=1 | b>c=2 | c>b=3"),
        ],
    );
    assert_all_read(&plain().directed(true), [("u,v,oneway\na,b,no\n", "a>b | b>a")]);
}

#[test]
fn lengths_are_never_guessed_among_several() {
    assert_all_say(
        &weighted(),
        true,
        [
            ("from,to,entry_cost,total_cost\na,b,1,2\n", "'entry_cost', 'total_cost'"),
            ("from,to,lanes,minutes\na,b,1,2\n", "--weight-column"),
            ("from,to,way_id\na,b,1\n", "no column holds lengths"),
        ],
    );
    assert_all_say(
        &weighted(),
        false,
        [
            ("from,to,length,lanes,kind\na,b,1,2,x\n", "ignored the columns 'lanes', 'kind'"),
            ("a b 2147483647\n", "no route"),
            ("a b 1\nb c 999999\n", "no route"),
        ],
    );
    assert_all_read(&plain().strengths(true), [("a b 4\nb a 2\nb c 0.5\n", "a-b=0.25 | b-c=2")]);
    assert_all_say(&plain().strengths(true), true, [("a b 0\n", "no strength")]);
}

#[test]
fn missing_routes_and_ends_leave_their_vertices() {
    for (content, vertices) in [
        ("from,to,cost\na,b,1\nb,c,NULL\nb,d,inf\n", 4),
        ("\"from\",\"to\",\"w\"\n\"a\",\"b\",1\n\"c\",NA,NA\n\"d\",NA,NA\n", 4),
        ("from,to,w\na,b,1\nc,,\n", 3),
    ] {
        let (network, notes) = read(content, &weighted());
        assert_eq!(
            (drawn(&network.graph).as_str(), network.graph.vertex_count()),
            ("a-b=1", vertices)
        );
        assert!(notes.contains("without a route") || notes.contains("only one end"), "{notes}");
    }
    assert_all_read(
        &plain(),
        [("from,to\nZA,NA\n", "NA-ZA"), ("a\u{1f} b\na b\n", "a\u{1f}-b | a-b")],
    );
    assert_all_say(&plain(), false, [("1e+05,7\n100000,8\n", "'100000' and '1e+05'")]);
}

#[test]
fn square_matrices_are_graphs_and_others_point_to_median() {
    assert_all_read(
        &weighted(),
        [
            (",a,b,c\na,,2,0\nb,2,,3\nc,0,3,\n", "a-b=2 | b-c=3"),
            ("Distances\n;a;b\nb;1,5;0\na;0;2\n", "a>b=2 | b>a=1.5"),
            ("\"X1\",\"X2\",\"X3\"\n\"1\",0,2,0\n\"2\",2,0,3\n\"3\",0,3,0\n", "1-2=2 | 2-3=3"),
            ("0,1,2\n0,2,0\n2,0,3\n0,3,0\n", "0-1=2 | 1-2=3"),
            (",a,b,c\na,,,\nb,2,,\nc,4,3,\n", "a-b=2 | a-c=4 | b-c=3"),
        ],
    );
    assert_all_read(&plain().format("matrix"), [("1 1 0\n1 1 1\n0 1 1\n", "1-2 | 2-3")]);
    assert_all_say(
        &weighted(),
        true,
        [
            ("1 1 0\n1 1 1\n0 1 1\n", "--format matrix"),
            ("client,s,t\na,1,2\nb,3,4\nc,5,6\n", "median"),
            ("origin,destination,km\ns,a,1\ns,b,2\nt,a,3\nt,b,4\n", "median"),
            ("name,lon,lat\na,,2\nb,3,4\n", "median"),
            (",a,b,c\na,0,1,2\nb,1,0,?\nc,2,1,0\n", "line 3: the length '?'"),
            (",a,b,C\na,0,1,2\nb,1,0,1\nc,2,1,0\n", "'C' has no row"),
        ],
    );
}

#[test]
fn json_in_each_form() {
    let edge = r#""source":"a","target":"b","weight":2"#;
    assert_all_read(
        &weighted(),
        [
            format!(r#"{{"nodes":[{{"id":"a","v":NaN}},{{"id":"b"}}],"edges":[{{{edge}}}]}}"#),
            format!(r#"{{"elements":{{"edges":[{{"data":{{{edge}}}}}]}}}}"#),
            format!(r#"[{{"data":{{"id":"a"}}}},{{"data":{{"id":"b"}}}},{{"data":{{{edge}}}}}]"#),
            format!("[{{{edge}}}]"),
            r#"[["a","b",2]]"#.to_owned(),
            r#"{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1,"value":2}]}"#
                .to_owned(),
            r#"{"nodes":[{"id":"a"},{"id":"b"}],"adjacency":[[{"id":"b","w":2}],[]]}"#.to_owned(),
        ]
        .map(|content| (content, "a-b=2")),
    );
    assert_all_read(
        &plain(),
        [(r#"{"directed":true,"links":[{"source":[0,1],"target":1.0}]}"#, "(0, 1)>1.0")],
    );
    assert_all_say(
        &plain(),
        true,
        [
            ("{\"nodes\":[{\"id\":1}],\n\"links\":[\n{\"source\":1,\"target\":2}]}", "line 3"),
            ("{\"nodes\":[", "truncated"),
        ],
    );
}

#[test]
fn geojson_lines_meet_at_their_ends() {
    let collection = |properties: [&str; 2]| {
        let line = |(properties, coordinates): (&str, &str)| {
            format!(
                r#"{{"type":"Feature","properties":{{{properties}}},
                "geometry":{{"type":"LineString","coordinates":{coordinates}}}}}"#
            )
        };
        let lines: Vec<_> = properties
            .into_iter()
            .zip(["[[0,0],[0,1]]", "[[0,1],[0,2],[0,3]]"])
            .map(line)
            .collect();
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, lines.join(","))
    };
    let named = collection([r#""u":1,"v":2,"length":5"#, r#""u":2,"v":3,"length":6"#]);
    assert_all_read(&weighted(), [(named, "1-2=5 | 2-3=6")]);
    let graph = read(collection([r#""lanes":2"#; 2]), &weighted()).0.graph;
    // A degree of latitude is 111,195 m.
    assert_eq!([0, 1].map(|edge| graph.length(edge).round()), [111_195.0, 222_390.0]);
    assert_eq!(graph.label(1), "(0, 1)");
}

#[test]
fn small_formats() {
    assert_all_read(
        &plain().format("sif"),
        [("a pp b c\nd\n", "a-b | a-c"), ("Old Oak\tpp\tb\n", "Old Oak-b")],
    );
    assert_all_read(
        &plain().format("adjlist"),
        [("a|b|c\nb\n", "a-b | a-c"), ("a; Old Oak ;c\n", "Old Oak-a | a-c")],
    );
    // The examples of McKay's description.
    assert_all_read(
        &plain(),
        [
            ("DQc\n", "0-2 | 0-4 | 1-3 | 3-4"),
            (":Fa@x^\n", "0-1 | 0-2 | 1-2 | 5-6"),
            ("&DI?AO?\n", "0>2 | 0>4 | 3>1 | 3>4"),
        ],
    );
    assert_all_say(
        &plain(),
        true,
        [
            ("1 a\n2 b\n#\n1 2\n", "TGF"),
            ("a 1\nb {}\nb 0\n", "multiline"),
            ("/* x */\ngraph {\n0 -- 1;\n}\n", "Graphviz"),
            ("DL, N=2\nDATA:\n", "UCINET"),
            (">>sparse6<<:~~~~~~~~\n", "not graph6"),
            (">>sparse6<<:~~?~~~~~\n", "limit"),
        ],
    );
}

#[test]
fn defaults_that_the_formats_define() {
    assert_all_read(
        &weighted(),
        [
            ("*Vertices 3\n*Edges\n1 2 5\n2 3\n", "1-2=5 | 2-3=1"),
            (
                "<graphml><key id='m' for='edge'><default>3</default></key><graph><node id='a'/>\
          <node id='b'/><edge source='a' target='b'/></graph></graphml>",
                "a-b=3",
            ),
            (
                "<gexf><graph><node id='a'/><node id='b'/><edge source='a' target='b' weight='1'>\
          <attvalue for='weight' value='5'/></edge></graph></gexf>",
                "a-b=5",
            ),
        ],
    );
    assert_all_read(&plain().format("metis"), [("3 3 100\n2\n1 3 3\n2 2\n", "1-2 | 2-3")]);
    let gml =
        "graph [ multigraph 1 node [ id 1 label \"A&amp;B &copy; & C\" ] node [ id 2 ] node [ ]
        edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]";
    let network = read(gml, &plain()).0;
    assert_eq!((network.graph.label(0), network.graph.vertex_count()), ("A&B © & C", 3));
    assert_eq!(network.parallel_edges, [(0, 1)]);
    let dimacs = read("p edge 2 1\nn 1 4\ne 1 2\n", &plain()).0;
    assert_eq!(dimacs.vertex_values("weight", "demand", &Notes::default()).unwrap(), [4.0, 1.0]);
    let (steiner, notes) = read(
        "SECTION Graph\nNodes 2\nA 1 2 1\nEND\nSECTION Terminals\nRoot 2\nTP 1 5\nEND\n",
        &plain(),
    );
    assert_eq!(
        (steiner.terminals, steiner.root_is_listed, steiner.has_arcs),
        (vec![1, 0], false, true)
    );
    assert!(notes.contains("prizes"));
    let yed = "<y:graphml xmlns:y='y'><graph><node id='box' yfiles.foldertype='group'><graph>\
               <node id='a'/></graph></node></graph></y:graphml>";
    assert_eq!(read(yed, &plain()).0.graph.labels().iter().collect::<Vec<_>>(), ["a"]);
    assert_all_say(
        &weighted(),
        false,
        [
            ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 0\n", "zero"),
            ("% sym\n% 1 3 3\n1 2 1\n", "3 vertices"),
        ],
    );
}

#[test]
fn one_way_stubs_are_named_or_dropped() {
    let roads = "ramp a\na b\nb a\nb exit\n";
    assert_all_say(&plain().directed(true).largest_component(true), false, [(roads, "'ramp'")]);
    assert_all_read(&plain().directed(true).largest_strong_component(true), [(roads, "a>b | b>a")]);
    let spelled = |words: &str| crate::io::ReadFlags::spelled_out(words.split(' '));
    assert_eq!(spelled("--largest-component strong g"), ["--largest-strong-component", "g"]);
    assert_eq!(spelled("--largest-component g"), ["--largest-component", "g"]);
}

#[test]
fn side_files_in_other_shapes() {
    let network = read("1 2\n2 3\n", &plain()).0;
    let notes = Notes::default();
    let trips = |content: &str, column: &str| {
        let table = file("t", content);
        network.trips(format!("{}{column}", table.path.display()).as_ref(), &notes)
    };
    for (content, column) in [
        (",1,2,3\n1,0,0,5\n2,0,0,0\n3,0,0,0\n", ""),
        ("od_id,o_zone_id,d_zone_id,volume\n2,1,3,5\n", ""),
        ("from,to,trips_am,trips_total\n1,3,2,5\n", ":trips_total"),
    ] {
        assert_eq!(trips(content, column).unwrap(), [(0, 2, 5.0)], "{content}");
    }
    let demand = |content: &str| {
        network.vertex_values(file("d", content).path.to_str().unwrap(), "demand", &notes)
    };
    assert_eq!(demand("node,demand\n1,2\n3,4\n1,2\nTotal,8\n").unwrap(), [4.0, 0.0, 4.0]);
    assert!(
        demand("node,population_density,total_population\n1,2,3\n")
            .unwrap_err()
            .to_string()
            .contains("total_population")
    );
}

#[test]
fn labels_with_line_breaks_can_be_named_as_they_are_shown() {
    let network =
        read("graph [ node [ id 1 label \"a\nb\" ] node [ id 2 label \"a b\" ] ]", &plain()).0;
    let named = crate::io::list::positions("a b,a\\nb", network.graph.labels(), "--fixed", &job());
    assert_eq!(named.unwrap(), [1, 0]);
}

#[test]
fn coordinates_and_attributes_reach_the_output() {
    let annotations = |content: &str, coordinates: Option<PathBuf>| {
        let file = file("input", content);
        let mut input = Input::file(&file.path, plain().0);
        input.options.coordinates = coordinates;
        let wanted = input.annotations.insert(Arc::default()).clone();
        input.network(Accepts::ANY).unwrap();
        wanted.get().unwrap().clone()
    };
    for content in [
        "graph [ node [ id 1 graphics [ x 3 y 4 ] ] ]",
        "*Vertices 1\n1 \"a b\" 3 4 0\n*Edges\n",
        "<gexf><graph><node id='a'><viz:position x='3' y='4'/></node></graph></gexf>",
        r#"{"elements":{"nodes":[{"data":{"id":"a"},"position":{"x":3,"y":4}}]}}"#,
    ] {
        assert_eq!(annotations(content, None).coordinates, [Some([3.0, 4.0])], "{content}");
    }
    let nodes = file("nodes", "node,lat,lon\nb,4,3\n");
    let found = annotations("from,to,kind\na,b,rail\n", Some(nodes.path.clone()));
    assert_eq!((found.coordinates, found.geographic), (vec![None, Some([3.0, 4.0])], true));
    assert_eq!(
        (found.edges, found.edge_attributes[0].values[0].as_deref()),
        (vec![(0, 1)], Some("rail"))
    );
}

#[test]
fn actions_that_differ_in_case_get_a_note() {
    let log = file("log", "user,action,time\n0,Up,1\n1,up,2\n");
    let input = job();
    crate::io::actions::read(&log.path, None, &crate::graph::Labels::numbered(0..2), &input)
        .unwrap();
    assert!(input.notes.all().concat().contains("are two actions"));
}
