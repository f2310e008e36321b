//! A LaTeX article of booktabs tables, each ready to be copied into a paper.

use std::ops::Range;

use super::{Block, Cell, Document, Table};
use crate::report::escape::latex as escape;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\setlength{\belowcaptionskip}{6pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\begin{document}
";
const ROWS_ON_A_PAGE: usize = 50;

impl Document {
    pub fn latex(&self) -> String {
        let mut page = format!("{PREAMBLE}\\section*{{{}}}\n", escape(&self.title));
        for block in &self.blocks {
            match block {
                Block::Heading(text) => {
                    page += &format!("\n\\clearpage\n\\subsection*{{{}}}\n", escape(text))
                }
                Block::Paragraph(text) => page += &format!("\n{}\n", escape(text)),
                Block::Alert(text) => page += &format!("\n\\textbf{{{}}}\n", escape(text)),
                Block::Table(table) => {
                    for first in (0..table.row_count()).step_by(ROWS_ON_A_PAGE) {
                        page += &float(table, first..table.row_count().min(first + ROWS_ON_A_PAGE));
                    }
                }
                // pdfLaTeX reads no SVG.
                Block::Figures(_) => {}
            }
        }
        page + "\n\\end{document}\n"
    }
}

fn float(table: &Table, rows: Range<usize>) -> String {
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let groups = table.groups();
    let mut body = String::new();
    if !groups.is_empty() {
        body += &line(
            groups
                .iter()
                .map(|(name, span)| format!("\\multicolumn{{{span}}}{{c}}{{{}}}", escape(name)))
                .collect(),
        );
        let mut last = 0;
        for (name, span) in groups {
            last += span;
            if !name.is_empty() {
                body += &format!("\\cmidrule(lr){{{}-{last}}}\n", last - span + 1);
            }
        }
    }
    body += &line(table.columns.iter().map(|column| escape(&column.name)).collect());
    body += "\\midrule\n";
    let cell = |(_, cell): (_, &Cell)| {
        if cell.is_best {
            format!("\\textbf{{{}}}", escape(&cell.text))
        } else {
            escape(&cell.text)
        }
    };
    body.extend(rows.clone().map(|row| line(table.row(row).map(cell).collect())));

    // LaTeX holds back only so many floats, so each further part of a long table empties its queue.
    let (flush, caption) = if rows.start == 0 {
        ("", escape(&table.caption))
    } else {
        ("\\clearpage\n", "Continued.".to_owned())
    };
    let alignment: String =
        table.columns.iter().map(|column| if column.is_numeric { 'r' } else { 'l' }).collect();
    format!(
        r"
{flush}\begin{{table}}[!htbp]
\centering\small
\caption{{{caption}}}
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{alignment}}}
\toprule
{body}\bottomrule
\end{{tabular}}}}
\end{{table}}
"
    )
}
