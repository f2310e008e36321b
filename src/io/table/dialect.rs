//! Tells from a table's first lines what separates its cells.

use super::cells::{Separator, first_line, is_comment, is_tag, join_dates};
use super::columns::named_columns;
use super::header::TITLE_ROWS;
use super::rows::{Dialect, Rows, SAMPLE_ROWS};
use super::wanted::{Column, IsLabel};
use crate::io::number::is_number;
use crate::io::text::{Text, trim};

/// The start of the table, with its dialect.
pub(super) fn detect<'a>(
    text: &'a Text,
    stated: Option<Separator>,
    columns: &[Column],
    is_label: IsLabel,
) -> Rows<'a> {
    const LOOKED_AT: usize = 2000;
    let mut rest = text.content();
    let mut line = 1;
    // Excel's own way to name the separator.
    let stated = match first_line(rest).trim_matches(['"', ' ']).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            rest = rest.split_once('\n').map_or("", |parts| parts.1);
            line = 2;
            Some(Separator::Byte(*separator))
        }
        _ => stated,
    };
    let filled = || {
        rest.lines()
            .filter(|line| !trim(line).is_empty())
            .map(|line| &line[..boundary(line, LOOKED_AT)])
    };
    let tagged: Vec<_> = filled().take(SAMPLE_ROWS).filter(|line| is_tag(line)).collect();
    let plain: Vec<_> = filled().filter(|line| !is_comment(line)).take(SAMPLE_ROWS).collect();
    let separator = stated.unwrap_or_else(|| {
        separator(if plain.is_empty() { &tagged } else { &plain }, columns, is_label)
    });

    let has_tag = |line: &&str| {
        let cells = separator.cells(line);
        let is_second = cells.get(1).is_some_and(|cell| is_tag(cell));
        is_second || cells.first().is_some_and(|cell| is_tag(cell) && is_label(cell))
    };
    let has_date = |line: &&str| {
        let mut cells = separator.cells(line);
        let parted = cells.len();
        join_dates(&mut cells);
        cells.len() < parted
    };
    // A header such as `user date time` has a name for each part.
    let names_the_parts = || match plain[..] {
        [header, row, ..] => {
            let names = separator.cells(header);
            names.len() == separator.cells(row).len()
                && !has_date(&header)
                && named_columns(&names, columns).are_complete(columns)
        }
        _ => false,
    };
    let dialect = Dialect {
        separator,
        has_tags: plain.iter().chain(&tagged).any(has_tag),
        has_dates_with_blanks: separator == Separator::Blanks
            && plain.iter().any(has_date)
            && !names_the_parts(),
    };
    Rows { text, dialect, rest, line, doubtful_comment: None }
}

fn boundary(line: &str, most: usize) -> usize {
    line.char_indices().nth(most).map_or(line.len(), |(offset, _)| offset)
}

fn separator(lines: &[&str], columns: &[Column], is_label: IsLabel) -> Separator {
    let rows: Vec<_> = lines.iter().map(|line| masked(line)).collect();
    let is_parted = |row: &str, mark: char| {
        row.split(mark).filter(|cell| !cell.trim().is_empty()).nth(1).is_some()
    };
    let parted =
        |mark: char| rows.iter().map(String::as_str).filter(move |row| is_parted(row, mark));
    let parts_header = |&mark: &char| {
        (0..rows.len().min(TITLE_ROWS)).any(|row| {
            is_parted(&rows[row], mark)
                && (row + 1 == rows.len()
                    || rows[row + 1..].iter().take(3).any(|next| next.contains(mark)))
                && named_columns(&Separator::Byte(mark as u8).cells(lines[row]), columns)
                    .are_complete(columns)
        })
    };
    let parts_most = |&mark: &char| {
        // Spreadsheets pad titles with separators, and a row may lack a cell.
        let marked = rows.iter().filter(|row| row.contains(mark)).count();
        parted(mark).next().is_some()
            && 2 * marked >= rows.len()
            && match mark {
                '\t' => true,
                '|' => parted(mark).all(|row| !row.trim().contains(' ') || row.contains(" | ")),
                ';' if parted(mark).all(starts_with_commas) => false,
                _ => !parted(mark).all(|row| lies_within_cells(row, mark, columns, is_label)),
            }
    };
    let marks = ['\t', ';', ',', '|'];
    match marks.into_iter().find(parts_header).or_else(|| marks.into_iter().find(parts_most)) {
        Some('\t') if tabs_are_blanks(&rows) => Separator::Blanks,
        Some(mark) => Separator::Byte(mark as u8),
        None => Separator::Blanks,
    }
}

/// The line with `_` for whatever is in quotes or brackets.
fn masked(line: &str) -> String {
    let mut masked = String::new();
    let mut rest = line;
    while let Some(start) = rest.find(['"', '{', '(', '\'']) {
        let opening = char::from(rest.as_bytes()[start]);
        let closing = [('{', '}'), ('(', ')')]
            .into_iter()
            .find(|pair| pair.0 == opening)
            .map_or(opening, |pair| pair.1);
        masked.push_str(&rest[..start]);
        let starts_cell = masked.is_empty() || masked.ends_with([' ', '\t', ',', ';', '|', '_']);
        masked.push('_');
        rest = &rest[start + 1..];
        let end = if opening == '{' { rest.rfind(closing) } else { rest.find(closing) };
        if let Some(end) =
            end.filter(|&end| starts_cell && !rest[end + 1..].starts_with(char::is_alphanumeric))
        {
            rest = &rest[end + 1..];
        }
    }
    masked + rest
}

/// As in `a,b,red;blue`, and unlike `Smith, J.;Jones, K.`.
fn starts_with_commas(row: &str) -> bool {
    row.split(';')
        .next()
        .is_some_and(|first| first.matches(',').count() > first.matches(", ").count())
}

/// Whether blanks part the row and `mark` does not, as in `a b 0,5` or `1 2 red,blue`.
fn lies_within_cells(row: &str, mark: char, columns: &[Column], is_label: IsLabel) -> bool {
    let words: Vec<_> = row.split_whitespace().collect();
    let Some(first) = words.iter().position(|word| word.contains(mark)) else { return false };
    let are_numbers = words[first..].iter().all(|word| !word.contains(mark) || is_number(word));
    // `Route 66,7` has too few labels for an edge before its number, and `Zone 1,120` may start
    // with a known one.
    let has_labels =
        first >= (columns.len() - 1).clamp(1, 2) && !row.split(mark).next().is_some_and(is_label);
    (has_labels && are_numbers) || (first >= 2 && words[..2].iter().all(|word| is_number(word)))
}

/// Whether tabs merely line the columns up, or take turns with spaces.
fn tabs_are_blanks(rows: &[String]) -> bool {
    let (tabbed, others): (Vec<&str>, Vec<&str>) =
        rows.iter().map(String::as_str).partition(|row| row.contains('\t'));
    let are_numbers =
        |cell: &str| cell.trim().contains(' ') && cell.split_whitespace().all(is_number);
    if 2 * tabbed.iter().filter(|row| row.split('\t').take(2).any(are_numbers)).count()
        > tabbed.len()
    {
        return true;
    }
    if tabbed.iter().flat_map(|row| row.split('\t')).any(|cell| cell.trim().contains(' ')) {
        return false;
    }
    let words = |row: &str| row.split_whitespace().count();
    let tabs = |row: &str| row.trim_end().matches('\t').count();
    let is_data = |row: &&str| {
        let is_known =
            |word: &str| tabbed.iter().any(|row| row.split_whitespace().any(|other| other == word));
        words(row) > 1
            && (row.split_whitespace().all(is_number)
                || row.split_whitespace().take(2).any(is_known))
    };
    let is_aligned = tabbed.windows(2).all(|pair| words(pair[0]) == words(pair[1]))
        && tabbed.windows(2).any(|pair| tabs(pair[0]) != tabs(pair[1]));
    is_aligned || others.iter().any(is_data)
}
