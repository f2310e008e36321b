//! Tables for booktabs and figures for pgfplots: each alone for a paper, or all in one article.

use std::ops::Range;

use super::data::{Block, Cell, Document, Figure, Table};
use crate::report::chart::pgfplots;
use crate::report::escape::latex as escape;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\IfFileExists{pgfplots.sty}{\usepackage{pgfplots}\pgfplotsset{compat=1.16}}{}
\setlength{\belowcaptionskip}{6pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\begin{document}
";
const ROWS_ON_A_PAGE: usize = 50;

/// LaTeX holds back only so many floats, so its queue is emptied after this many.
const MOST_FLOATS: usize = 12;

impl Document {
    pub fn latex(&self) -> String {
        let mut page = format!("{PREAMBLE}\\section*{{{}}}\n", escape(&self.title));
        let mut floats = 0;
        let mut queued = |float: String| {
            floats += 1;
            format!("\n{float}{}", if floats % MOST_FLOATS == 0 { "\\clearpage\n" } else { "" })
        };
        for block in &self.blocks {
            page += &match block {
                Block::Heading(text) => {
                    format!("\n\\clearpage\n\\subsection*{{{}}}\n", escape(text))
                }
                Block::Paragraph(text) => format!("\n{}\n", escape(text)),
                Block::Alert(text) => format!("\n\\textbf{{{}}}\n", escape(text)),
                Block::Table(table) => queued(table.latex()),
                Block::Figures(figures) => {
                    let guarded = |figure: &Figure| {
                        format!("\\ifdefined\\pgfplotsset\n{}\\fi\n", figure.latex())
                    };
                    figures.iter().map(guarded).map(&mut queued).collect()
                }
            };
        }
        page + "\n\\end{document}\n"
    }
}

impl Table {
    /// A float with the label `tab:NAME`, and more floats if it is longer than a page.
    pub fn latex(&self) -> String {
        let count = self.row_count();
        let part = |first: usize| float(self, first..count.min(first + ROWS_ON_A_PAGE));
        "% Needs the packages booktabs and graphicx.\n".to_owned()
            + &(0..count).step_by(ROWS_ON_A_PAGE).map(part).collect::<String>()
    }
}

impl Figure {
    /// A float with the label `fig:NAME`.
    pub fn latex(&self) -> String {
        format!(
            "% Needs the package pgfplots.\n\\begin{{figure}}[!htbp]\n\\centering\n{}\
             \\caption{{{}}}\\label{{fig:{}}}\n\\end{{figure}}\n",
            pgfplots(&self.chart),
            escape(&self.caption),
            self.name
        )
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

    let (flush, caption) = if rows.start == 0 {
        ("", format!("\\caption{{{}}}\\label{{tab:{}}}", escape(&table.caption), table.name))
    } else {
        ("\\clearpage\n", "\\caption{Continued.}".to_owned())
    };
    let alignment: String =
        table.columns.iter().map(|column| if column.is_numeric { 'r' } else { 'l' }).collect();
    format!(
        r"{flush}\begin{{table}}[!htbp]
\centering\small
{caption}
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{alignment}}}
\toprule
{body}\bottomrule
\end{{tabular}}}}
\end{{table}}
"
    )
}
