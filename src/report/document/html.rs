//! One HTML page that needs no other file and runs no script.

use super::data::{Block, Cell, Column, Document, Figure, Table};
use crate::report::escape::xml as escape;

impl Document {
    pub fn html(&self) -> String {
        let mut links = String::new();
        let mut body = String::new();
        for (index, block) in self.blocks.iter().enumerate() {
            body += &match block {
                Block::Heading(text) => {
                    links += &format!("<a href=\"#part{index}\">{}</a>\n", escape(text));
                    format!("<h2 id=\"part{index}\">{}</h2>\n", escape(text))
                }
                Block::Paragraph(text) => format!("<p>{}</p>\n", escape(text)),
                Block::Alert(text) => {
                    format!("<p class=\"alert\" role=\"alert\">{}</p>\n", escape(text))
                }
                Block::Table(content) => table(content),
                Block::Figures(figures) => {
                    format!(
                        "<div class=\"figures\">\n{}</div>\n",
                        figures.iter().map(figure).collect::<String>()
                    )
                }
            };
        }
        let title = escape(&self.title);
        let style = include_str!("style.css");
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<nav>
{links}</nav>
{body}</body>
</html>
"#
        )
    }
}

fn figure(figure: &Figure) -> String {
    format!(
        "<figure>\n{}<figcaption>{}</figcaption></figure>\n",
        crate::report::chart::svg(std::slice::from_ref(&figure.chart)),
        escape(&figure.caption)
    )
}

fn table(table: &Table) -> String {
    const LONGEST_UNBROKEN: usize = 60;
    let line = |cells: String| if cells.is_empty() { cells } else { format!("<tr>{cells}</tr>\n") };
    let class = |column: &Column| if column.is_numeric { "" } else { " class=\"text\"" };
    let group = |(name, span): (&str, usize)| match name {
        "" => format!("<td colspan=\"{span}\"></td>"),
        _ => format!("<th class=\"group\" colspan=\"{span}\"><div>{}</div></th>", escape(name)),
    };
    let heading = |column: &Column| format!("<th{}>{}</th>", class(column), escape(&column.name));
    let cell = |(column, cell): (&Column, &Cell)| {
        let class =
            if cell.text.len() > LONGEST_UNBROKEN { " class=\"text long\"" } else { class(column) };
        let text = escape(&cell.text);
        if cell.is_best {
            format!("<td{class}><b>{text}</b></td>")
        } else {
            format!("<td{class}>{text}</td>")
        }
    };
    format!(
        "<figure><figcaption>{}</figcaption><table>\n<thead>\n{}{}</thead>\n<tbody>\n{}</tbody></\
         table></figure>\n",
        escape(&table.caption),
        line(table.groups().into_iter().map(group).collect()),
        line(table.columns.iter().map(heading).collect()),
        (0..table.row_count())
            .map(|row| line(table.row(row).map(cell).collect()))
            .collect::<String>(),
    )
}
