//! DIMACS (`p edge`, `p sp` and their kin) and PACE's graphs, whose edges have no letter before
//! them.

use super::line::{Line, check_count, statements};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::names::quoted;
use crate::io::number::whole;
use crate::io::text::Text;

fn lines(text: &Text) -> impl Iterator<Item = Line<'_>> {
    statements(text).filter(|line| !line.content.starts_with(['c', 'C']))
}

pub(super) fn has_problem_line(text: &Text) -> bool {
    lines(text).next().is_some_and(|mut line| {
        matches!(line.next(), Some("p" | "P"))
            && line
                .next()
                .is_some_and(|kind| kind.len() > 1 && kind.starts_with(char::is_alphabetic))
            && line
                .clone()
                .take(2)
                .filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
                .count()
                == 2
    })
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut lines = lines(text);
    let mut problem = lines.next().ok_or_else(|| text.truncated("it has no problem line"))?;
    let (Some("p" | "P"), Some(kind)) = (problem.next(), problem.next().map(str::to_lowercase))
    else {
        return Err(problem.error("expected a problem line such as 'p edge 5 7'"));
    };
    if ["cnf", "wcnf", "sat", "hs", "ocr"].contains(&kind.as_str()) {
        return Err(
            problem.error(format!("a problem of kind {} is not read as a graph", quoted(&kind)))
        );
    }
    let count = problem.vertex_count()?;
    let promised = problem.whole("number of edges")?;
    draft.number_vertices(count);
    let mut weighted = draft.takes_lengths("the edge weights")?;
    if kind == "sp" {
        weighted = draft.takes_own_lengths("the arc lengths");
    }
    draft.direction = if ["sp", "max", "min", "asn"].contains(&kind.as_str()) {
        Direction::Directed
    } else {
        Direction::Undirected
    };
    let mut has_weights = false;
    for mut line in lines {
        let is_bare = line.clone().next().and_then(whole).is_some();
        match if is_bare { "e" } else { line.next().unwrap_or_default() } {
            letter @ ("e" | "E" | "a" | "A") => {
                let tail = line.vertex(count)?;
                let head = line.vertex(count)?;
                if kind == "min" {
                    // The cost follows the two bounds on the flow.
                    line.nth(1);
                }
                has_weights = has_weights || line.has_more();
                draft.link(tail, head, line.length(weighted)?, letter.eq_ignore_ascii_case("a"));
            }
            "n" | "N" => {
                let vertex = line.vertex(count)?;
                draft.vertex_attributes.set(
                    Some(vertex),
                    "weight",
                    line.next().unwrap_or_default(),
                    line.number,
                );
            }
            "p" | "P" => return Err(line.error("a second problem line")),
            "v" if line.clone().count() == 3 => {
                let vertex = line.vertex(count)?;
                for axis in ["x", "y"] {
                    draft.vertex_attributes.set(
                        Some(vertex),
                        axis,
                        line.next().unwrap_or_default(),
                        line.number,
                    );
                }
            }
            // Parameters and known solutions.
            "v" | "d" | "x" | "s" | "l" | "b" | "f" | "t" => {}
            other => {
                return Err(
                    line.error(format!("a DIMACS line cannot start with {}", quoted(other)))
                );
            }
        }
    }
    if draft.direction == Direction::Undirected && draft.vertex_attributes.find("weight").is_some()
    {
        // The format's default.
        draft.vertex_attributes.set(None, "weight", "1", 1);
    }
    if has_weights && kind != "sp" {
        draft.ignored("the edge weights");
    }
    // Some colouring files count each edge twice but list it once.
    let found = draft.builder.edges().len();
    let is_halved =
        2 * found == promised && found > 100 && draft.direction == Direction::Undirected;
    if is_halved {
        draft.note(format!(
            "the header promises {promised} edges, which is twice the number listed"
        ));
        return Ok(());
    }
    check_count(text, draft, "edges", promised, found)
}
