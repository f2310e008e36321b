//! Markdown with pipe tables.

use super::data::{Block, Cell, Column, Document, Table};
use crate::report::escape::markdown as escape;

impl Document {
    pub fn markdown(&self) -> String {
        let mut page = format!("# {}\n", escape(&self.title));
        for block in &self.blocks {
            page += &match block {
                Block::Heading(text) => format!("\n## {}\n", escape(text)),
                Block::Paragraph(text) => format!("\n{}\n", escape(text)),
                Block::Alert(text) => format!("\n> **{}**\n", escape(text)),
                Block::Table(content) => {
                    format!("\n{}", content.markdown())
                }
                Block::Figures(figures) => figures
                    .iter()
                    .map(|figure| {
                        format!("\n![{}](plots/{}.svg)\n", escape(&figure.caption), figure.name)
                    })
                    .collect(),
            };
        }
        page
    }
}

impl Table {
    pub fn markdown(&self) -> String {
        format!("{}\n\n{}", escape(&self.caption), table(self))
    }
}

fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let heading = |column: &Column| match column.group.as_str() {
        "" => escape(&column.name),
        group => escape(&format!("{group}: {}", column.name)),
    };
    let rule = |column: &Column| if column.is_numeric { "--:" } else { "---" }.to_owned();
    let cell = |(_, cell): (_, &Cell)| {
        if cell.is_best { format!("**{}**", escape(&cell.text)) } else { escape(&cell.text) }
    };
    let mut text = line(table.columns.iter().map(heading).collect())
        + &line(table.columns.iter().map(rule).collect());
    text.extend((0..table.row_count()).map(|row| line(table.row(row).map(cell).collect())));
    text
}
