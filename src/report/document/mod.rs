//! A report of tables and figures, written as Markdown, LaTeX or HTML.

mod data;
mod html;
mod latex;
mod markdown;

pub(crate) use data::{Best, Block, Cell, Column, Document, Figure, Table, mark_best};
