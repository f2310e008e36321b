//! The instance as maximum coverage of rings, for costs that take few values.

use super::instance::Median;
use super::rings::Rings;
use crate::engines::costs::Site;
use crate::engines::max_cover::Coverage;
use crate::solve::tolerance::LONG_SUM;

pub(super) struct Covering {
    pub coverage: Coverage,
    /// The total that remains when every row is covered, or a little less.
    pub constant: f64,
    /// The prices of the rows that the multipliers amount to.
    pub prices: Vec<f64>,
    rings: Rings,
    /// A part and its row.
    part_rows: Vec<(usize, usize)>,
}

impl Covering {
    /// `penalty` is the weight of leaving a part without a member: more than any wanted loss.
    pub fn new(
        median: &Median,
        sites: &[Site],
        mut rings: Rings,
        bonuses: &[f64],
        penalty: f64,
    ) -> Self {
        let mut rows = std::mem::take(&mut rings.columns);
        let mut prices = std::mem::take(&mut rings.duals);
        let mut weights = rings.weights.clone();
        let mut constant = median.safe_constant() + median.weighted_sum(&rings.nearest);
        let mut part_rows = Vec::new();
        for (part, members) in median.parts.members(sites).into_iter().enumerate() {
            if members.len() + median.budget <= sites.len() {
                part_rows.push((part, weights.len()));
                rows.push(members);
                weights.push(penalty);
                prices.push(bonuses[part].min(penalty));
            }
        }
        // Every member pays the highest fee, and a row of its own gives back the difference.
        let highest = sites.iter().map(|&site| median.fee(site)).fold(0.0, f64::max);
        constant += (1.0 - LONG_SUM) * highest * median.budget as f64;
        for (&site, column) in
            sites.iter().zip(0..).filter(|(site, _)| median.fee(**site) < highest)
        {
            let refund = highest - median.fee(site);
            rows.push([column]);
            weights.push(refund);
            prices.push(refund);
            constant -= (1.0 + LONG_SUM) * refund;
        }
        Self {
            coverage: Coverage { column_count: sites.len(), rows, weights },
            constant,
            prices,
            rings,
            part_rows,
        }
    }

    /// The radii and the parts' bonuses that prove at least as much as these prices.
    pub fn multipliers(&self, prices: &[f64], part_count: usize) -> (Vec<f64>, Vec<f64>) {
        let mut bonuses = vec![0.0; part_count];
        self.part_rows.iter().for_each(|&(part, row)| bonuses[part] = prices[row]);
        (self.rings.radii(prices), bonuses)
    }
}
