//! A model as a file for another solver, and that solver's answer as a solution.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Model, Names};
use crate::backend::Column;
use crate::backend::files::Document;
use crate::solve::{Item, Sense};

/// Solvers refuse costs above this range, and take those below it for 0.
const SAFE_COSTS: std::ops::RangeInclusive<f64> = 1e-5..=1e10;
/// Beyond this ratio of costs, a solver's tolerance on the largest hides the least.
const WIDEST_RATIO: f64 = 1e9;

/// A model that is ready to be written.
pub(crate) struct Export<'a> {
    pub document: Document<'a>,
    /// The power of ten by which the objective is multiplied.
    pub scale: f64,
}

impl<'a> Export<'a> {
    /// `remarks` go into the file's header, and those on its numbers are added.
    pub fn new(model: &'a Model, mut remarks: Vec<String>) -> Self {
        let sizes = model.columns.iter().map(|column| column.cost.abs()).filter(|&size| size > 0.0);
        let least = sizes.clone().fold(f64::INFINITY, f64::min);
        let largest = sizes.fold(0.0, f64::max);
        let exponent = match largest {
            0.0 => 0,
            _ if largest > *SAFE_COSTS.end() => (SAFE_COSTS.end() / largest).log10().floor() as i32,
            _ if least < *SAFE_COSTS.start() => {
                (1.0 / least).min(SAFE_COSTS.end() / largest).log10().floor() as i32
            }
            _ => 0,
        };
        let scale = 10.0_f64.powi(exponent);
        if exponent != 0 {
            remarks.push(format!(
                "the objective is multiplied by 1e{exponent}, so that solvers can take its costs"
            ));
        }
        if largest > WIDEST_RATIO * least {
            remarks.push(format!(
                "the costs range from {least:e} to {largest:e}, which is more than a solver can \
                 tell apart: it may call a wrong answer optimal"
            ));
        }
        let scaled =
            model.columns.iter().map(|&column| Column { cost: column.cost * scale, ..column });
        let document = Document {
            remarks,
            maximises: model.sense == Sense::Max,
            constant: model.offset * scale,
            columns: legal_names(&model.column_names).into_iter().zip(scaled).collect(),
            matrix: &model.matrix,
            row_names: legal_names(&model.row_names),
        };
        Self { document, scale }
    }
}

/// The solution that a solver's named values stand for. A column that is left out is 0. The error
/// is the position of a name that the model lacks, or of a decision that is not whole, and the
/// cause.
pub(crate) fn solution_of(
    model: &Model,
    named: &[(&str, f64)],
) -> Result<Vec<Item>, (usize, String)> {
    let names = legal_names(&model.column_names);
    let positions: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut values = vec![0.0; names.len()];
    for (place, &(name, value)) in
        named.iter().enumerate().filter(|(_, named)| named.0 != "constant")
    {
        let &position = positions
            .get(name)
            .ok_or_else(|| (place, format!("the model has no variable {name}")))?;
        let column = model.columns[position];
        if column.integer && column.cleaned(value).is_none() {
            return Err((place, format!("{name} is {value}, and must be 0 or 1")));
        }
        values[position] = value;
    }
    Ok(model.decode(&values))
}

/// Names that every reader takes as plain, distinct identifiers.
fn legal_names(names: &Names) -> Vec<String> {
    const LONGEST: usize = 80;
    const KEYWORDS: &str = "objective constant st free inf infinity end bound bounds bin binary \
                            binaries gen general generals integer integers min max minimize \
                            maximize minimum maximum subject such semi semis sos";
    let mut used: FxHashSet<String> = KEYWORDS.split_whitespace().map(str::to_owned).collect();
    let legal = |(index, name): (usize, &str)| {
        let mut name: String = name
            .chars()
            .take(LONGEST)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect();
        // A leading digit or exponent would be read as part of the coefficient.
        let exponent = name.starts_with(['e', 'E'])
            && !name[1..].starts_with(|c: char| c.is_ascii_alphabetic());
        if exponent || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'x');
        }
        if used.insert(name.to_ascii_lowercase()) { name } else { format!("{name}.{index}") }
    };
    names.iter().enumerate().map(legal).collect()
}
