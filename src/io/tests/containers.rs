//! Archives, compression and workbooks.

use std::io::Cursor;

use super::*;

const EDGES: &str = "source,target\na,b\nb,c\n";

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tarred(members: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        tar.append_data(&mut header, name, content.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

fn bzipped(content: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

/// Each sheet is rows of cells parted by commas, put at B2.
fn workbook(sheets: &[(&str, &str)], strings: &str) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id='r{id}' Type='{OFFICE}/{kind}' Target='{target}'/>")
    };
    let mut parts = vec![("xl/sharedStrings.xml".to_owned(), strings.to_owned())];
    let mut list = String::new();
    let mut relations = String::new();
    for (id, (name, content)) in sheets.iter().enumerate() {
        list += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        let mut data = String::new();
        for (line, row) in content.lines().zip(2..) {
            data += &format!("<row r='{row}'>");
            for (cell, column) in line.split(',').zip('B'..).filter(|cell| !cell.0.is_empty()) {
                data += &match cell.parse::<f64>() {
                    Ok(_) => format!("<c r='{column}{row}'><v>{cell}</v></c>"),
                    _ => format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>"),
                };
            }
            data += "</row>";
        }
        let sheet = format!("<worksheet><sheetData>{data}</sheetData></worksheet>");
        parts.push((format!("xl/worksheets/{id}.xml"), sheet));
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    parts.extend(
        [
            (
                "xl/workbook.xml",
                format!("<workbook xmlns:r='r'><sheets>{list}</sheets></workbook>"),
            ),
            ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
            ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ]
        .map(|(name, content)| (name.to_owned(), content)),
    );
    zipped(
        &parts
            .iter()
            .map(|(name, content)| (name.as_str(), content.as_bytes()))
            .collect::<Vec<_>>(),
    )
}

/// One graph in each kind of container.
pub(super) fn samples() -> Vec<Vec<u8>> {
    let konect = tarred(&[("g/README.g", "x y"), ("g/meta.g", "x y"), ("g/out.g", EDGES)]);
    let sheet = workbook(&[("Empty", ""), ("Edges", EDGES)], "<sst></sst>");
    vec![
        zipped(&[("__MACOSX/._e.csv", b"x"), ("readme.html", b"x"), ("e.csv", EDGES.as_bytes())]),
        zipped(&[("e.csv.gz", &gzipped(EDGES.as_bytes()))]),
        zipped(&[("e.xlsx", &sheet)]),
        bzipped(EDGES.as_bytes()),
        bzipped(&konect),
        gzipped(&konect),
        konect,
        sheet,
    ]
}

#[test]
fn every_container_gives_the_same_graph() {
    assert_all_read(&plain(), samples().into_iter().map(|bytes| (bytes, "a-b | b-c")));
    let (packed, _) = read_path(&example("towns.csv.xz"), &weighted(), Accepts::ANY).unwrap();
    let (plain, _) = read_path(&example("towns.csv"), &weighted(), Accepts::ANY).unwrap();
    assert_eq!(drawn(&packed.graph), drawn(&plain.graph));
}

#[test]
fn among_several_the_user_picks() {
    let archive = zipped(&[("d/nodes.csv", b"x y"), ("d/edges.csv", EDGES.as_bytes())]);
    let sheets = workbook(&[("nodes.csv", "x,y"), ("edges.csv", EDGES)], "<sst></sst>");
    for content in [archive, sheets] {
        let file = file("data", content);
        let read = |path: &Path| read_path(path, &plain(), Accepts::ANY);
        let error = read(&file.path).unwrap_err().to_string();
        assert!(error.contains("edges.csv'") && error.contains("data/NAME"), "{error}");
        assert_eq!(drawn(&read(&file.path.join("edges.csv")).unwrap().0.graph), "a-b | b-c");
        assert!(read(&file.path.join("other")).unwrap_err().to_string().contains("has no"));
    }
}

#[test]
fn a_sheet_keeps_its_numbers_and_the_numbers_of_its_rows() {
    let sheet = |content| workbook(&[("S", content)], "<sst></sst>");
    assert_all_read(
        &weighted(),
        [(sheet("Roads\nfrom,to,km\n7,Old Oak,1.234\nTotal,,1.234"), "7-Old Oak=1.234")],
    );
    assert_all_say(&weighted(), true, [(sheet("from,to,km\na,b,1\nb,c,-1"), "input/S, line 4")]);
}

#[test]
fn containers_are_held_to_the_limits() {
    let bomb = "\n".repeat(30_000_000);
    let archive = zipped(&[("e", EDGES.as_bytes())]);
    assert_all_say(
        &plain(),
        true,
        [
            (zipped(&[("e", bomb.as_bytes())]), "over the limit"),
            (workbook(&[("S", EDGES)], &bomb), "over the limit"),
            (workbook(&[("S", EDGES)], "<sst uniqueCount='99999999999'></sst>"), "claims more"),
            (zipped(&[("inner.zip", &archive)]), "archive in an archive"),
            (archive[..archive.len() - 9].to_vec(), "truncated"),
            (b"PAR1\x15\x04".to_vec(), "Parquet"),
        ],
    );
}
