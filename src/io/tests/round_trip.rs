//! A random graph, written in every format, encoding and line end, is read back as the same graph.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::graph::GraphBuilder;

#[derive(Debug)]
struct Sample {
    names: Vec<String>,
    /// Between vertices numbered from 1, with loops and repeats.
    edges: Vec<(usize, usize, f64)>,
    directed: bool,
}

fn samples() -> impl Strategy<Value = Sample> {
    let names = proptest::collection::btree_set("[A-DÉñß][a-zéü,;:&<' ]{0,5}[a-z]", 2..8);
    let edge = (0..8_usize, 0..8_usize, 0..4000_u32);
    (names, proptest::collection::vec(edge, 0..14), any::<bool>()).prop_map(
        |(names, edges, directed)| {
            let count = names.len();
            let edges = edges.into_iter().map(|(tail, head, length)| {
                (1 + tail % count, 1 + head % count, f64::from(length) / 8.0)
            });
            // The first edge shows the decimal mark, and keeps a directed graph from being
            // symmetric.
            let edges = [(1, 2, 0.0625)]
                .into_iter()
                .chain(edges.filter(|edge| edge.2 > 0.0 || edge.0 + edge.1 != 3))
                .collect();
            Sample { names: names.into_iter().collect(), edges, directed }
        },
    )
}

impl Sample {
    fn expected(&self, by_name: bool) -> String {
        let mut builder = GraphBuilder::default();
        for (name, number) in self.names.iter().zip(1..) {
            builder.vertex(&if by_name { name.clone() } else { number.to_string() });
        }
        self.edges.iter().for_each(|&(tail, head, length)| {
            builder.edge(tail as u32 - 1, head as u32 - 1, length)
        });
        drawn(&builder.build(self.directed, true))
    }

    /// `pattern` once for each edge. `$u` and `$v` are numbers, `$U` and `$V` names, `$w` is the
    /// length and `$c` the length with a decimal comma.
    fn each_edge(&self, pattern: &str, escape: fn(&str) -> String) -> String {
        let fill = |&(tail, head, length): &(usize, usize, f64)| {
            let numbered =
                pattern.replace("$u", &tail.to_string()).replace("$v", &head.to_string());
            let named = numbered
                .replace("$U", &escape(&self.names[tail - 1]))
                .replace("$V", &escape(&self.names[head - 1]));
            named
                .replace("$w", &length.to_string())
                .replace("$c", &length.to_string().replace('.', ","))
                + "\n"
        };
        self.edges.iter().map(fill).collect()
    }

    fn each_vertex(&self, pattern: &str, escape: fn(&str) -> String) -> String {
        let fill = |(name, number): (&String, usize)| {
            pattern.replace("$u", &number.to_string()).replace("$U", &escape(name)) + "\n"
        };
        self.names.iter().zip(1..).map(fill).collect()
    }

    fn metis(&self) -> String {
        let edges: Vec<_> = self.edges.iter().filter(|edge| edge.0 != edge.1).collect();
        let row = |vertex| {
            let own = edges.iter().filter(|edge| edge.0 == vertex || edge.1 == vertex);
            own.map(|edge| format!("{} {} ", edge.0 + edge.1 - vertex, edge.2)).collect::<String>()
                + "\n"
        };
        format!(
            "{} {} 1\n{}",
            self.names.len(),
            edges.len(),
            (1..=self.names.len()).map(row).collect::<String>()
        )
    }

    /// Each writing: its file name, its content, and whether it has the names.
    fn writings(&self) -> Vec<(&'static str, String, bool)> {
        let n = self.names.len();
        let m = self.edges.len();
        let either = |directed: &'static str, undirected: &'static str| {
            if self.directed { directed } else { undirected }
        };
        let kind = either("directed", "undirected");
        let letter = either("a", "e");
        let xml = |name: &str| quick_xml::escape::escape(name).into_owned();
        let edges = |pattern: &str| self.each_edge(pattern, str::to_owned);
        let comment = format!("# {kind} graph\n");
        let mut writings = vec![
            (
                "konect",
                format!(
                    "% {} posweighted\n% {m} {n} {n}\n{}",
                    either("asym", "sym"),
                    edges("$u $v $w")
                ),
                false,
            ),
            ("snap", comment.clone() + &edges("$u\t$v\t$w"), false),
            ("quoted", comment.clone() + &edges("\"$U\" \"$V\" $w"), true),
            ("tsv", comment.clone() + &edges("$U\t$V\t$c"), true),
            ("networkx", comment.clone() + &edges("$u $v {'weight': $w, 'x': 1}"), false),
            ("excel", comment + "Title;;\nKM;To;From\n" + &edges("$c;\"$V\";\"$U\""), true),
            (
                "gephi",
                "Source,Target,Type,Weight\n".to_owned()
                    + &edges(&format!("\"$U\",\"$V\",{kind},$w")),
                true,
            ),
            (
                "mtx",
                format!(
                    "%%MatrixMarket matrix coordinate real {}\n{n} {n} {m}\n{}",
                    either("general", "symmetric"),
                    edges("$u $v $w")
                ),
                false,
            ),
            (
                "dimacs",
                format!(
                    "p {} {n} {m}\n{}",
                    either("sp", "edge"),
                    edges(&format!("{letter} $u $v $w"))
                ),
                false,
            ),
            (
                "stp",
                format!(
                    "SECTION Graph\nNodes {n}\nEdges {m}\n{}END\nEOF\n",
                    edges(&format!("{letter} $u $v $w"))
                ),
                false,
            ),
        ];
        let vertices = self.each_vertex("$u \"$U\"", str::to_owned);
        writings.push((
            "pajek",
            format!("*Vertices {n}\n{vertices}*{}\n{}", either("Arcs", "Edges"), edges("$u $v $w")),
            true,
        ));
        let body = self.each_vertex("node [ id $u label \"$U\" ]", xml)
            + &edges("edge [ source $u target $v value $w ]");
        writings.push(("gml", format!("graph [ directed {}\n{body}]", either("1", "0")), true));
        let body = self.each_vertex("<node id='$U'/>", xml)
            + &self.each_edge(
                "<edge source='$U' target='$V'><data key='weight'>$w</data></edge>",
                xml,
            );
        writings.push((
            "graphml",
            format!("<graphml><graph edgedefault='{kind}'>{body}</graph></graphml>"),
            true,
        ));
        let body = self.each_vertex("<node id='$u' label='$U'/>", xml)
            + &edges("<edge source='$u' target='$v' weight='$w'/>");
        writings.push((
            "gexf",
            format!("<gexf><graph defaultedgetype='{kind}'>{body}</graph></gexf>"),
            true,
        ));
        if self.directed {
            let links = edges("$u $v 1 1 $w ;");
            writings.push((
                "tntp",
                format!("<NUMBER OF NODES> {n}\n<NUMBER OF LINKS> {m}\n{links}"),
                false,
            ));
        } else {
            // The last repeat stays, so the shortest goes last.
            let mut longest_first = self.edges.clone();
            longest_first.sort_by(|a, b| b.2.total_cmp(&a.2));
            let rows: String = longest_first
                .iter()
                .map(|(tail, head, length)| format!("{tail} {head} {length}\n"))
                .collect();
            writings.extend([
                ("pmed1", format!("{n} {m} 1\n{rows}"), false),
                ("x.graph", self.metis(), false),
            ]);
        }
        writings
    }
}

const ENCODINGS: usize = 8;

fn encoded(text: &str, encoding: usize) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        4 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        5 => marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        6 => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        _ => text.as_bytes().chunks(200).flat_map(gzipped).collect(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_writing_gives_the_same_graph(
        sample in samples(),
        encoding in 0..ENCODINGS,
        line_end in "\n|\r\n|\r|\r\r\n",
    ) {
        for (name, content, has_names) in sample.writings() {
            let file = file(name, encoded(&content.replace('\n', &line_end), encoding));
            let found =
                read_path(&file.path, &weighted(), Accepts::ANY).map(|read| drawn(&read.0.graph));
            prop_assert_eq!(
                found.map_err(|error| error.to_string()),
                Ok(sample.expected(has_names)),
                "{}",
                content
            );
        }
    }
}
