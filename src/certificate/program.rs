//! The one form that all goals are proven in, in whole numbers.
//!
//! Choose sites to minimise their costs plus, for each client, its weight times the distance to
//! the nearest one, or its penalty if it has fewer than `times` within reach.

use super::decimal::{self, LARGEST, TOO_LONG};
use super::distances::{Distances, End};
use super::statement::{Goal, Statement};

pub(crate) struct Program {
    pub(super) distances: Distances,
    /// A site serves a client only at a smaller distance than this.
    pub reach: i128,
    pub weights: Vec<i128>,
    /// `None` for a client that must be served, but for the `spare` ones.
    pub penalties: Vec<Option<i128>>,
    pub spare: usize,
    pub times: usize,
    pub costs: Vec<i128>,
    pub size: (usize, usize),
    /// Amounts, and the least and the greatest sum.
    pub rows: Vec<Row>,
    /// The decimals of the instance's objective.
    pub decimals: u32,
    /// Every value is a multiple of it.
    pub step: i128,
    goal: Goal,
}

impl Program {
    pub fn new(statement: &Statement) -> Result<Self, String> {
        let Statement { goal, demands, needed, costs, .. } = statement;
        let (radius, times, spare) = match *goal {
            Goal::Median | Goal::Center => (None, 1, 0),
            Goal::Cover { radius, times, spare } => (Some(radius), times, spare),
            Goal::MaxCover { radius, times } => (Some(radius), times, 0),
        };
        let distances = Distances::new(
            &statement.geometry,
            [costs.len(), demands.len()],
            radius.unwrap_or(0.0),
        )?;
        let reach =
            radius.map_or(Ok(LARGEST), |radius| decimal::whole(radius, distances.decimals))? + 1;
        let priced = if let Goal::Cover { .. } = goal { costs } else { demands };
        let decimals = decimal::decimals(priced.iter().copied());
        let prices = decimal::wholes(priced, decimals)?;
        let mut program = Self {
            reach,
            spare,
            times,
            decimals,
            goal: *goal,
            weights: vec![0; demands.len()],
            penalties: needed.iter().map(|&is_needed| (!is_needed).then_some(0)).collect(),
            costs: vec![0; costs.len()],
            size: statement.size,
            rows: rows(statement)?,
            step: decimal::divisor(prices.iter().copied()),
            distances,
        };
        let total =
            prices.iter().try_fold(0, |sum, price| Some(sum + price).filter(|&sum| sum < LARGEST));
        let longest = if *goal == Goal::Median { program.distances.longest } else { 1 };
        total
            .and_then(|total| total.checked_mul(longest))
            .filter(|&worst| worst < LARGEST)
            .ok_or(TOO_LONG)?;
        match goal {
            Goal::Median => {
                program.weights = prices;
                program.decimals += program.distances.decimals;
                program.step *= program.distances.step;
            }
            Goal::Center => program.decimals = program.distances.decimals,
            Goal::Cover { .. } => program.costs = prices,
            Goal::MaxCover { .. } => program.penalties = prices.into_iter().map(Some).collect(),
        }
        Ok(program)
    }

    /// Becomes the program that proves `bound` on the objective, and returns the value that no
    /// choice may fall below. A bound of `None` says that there is no solution.
    pub fn aim_at(&mut self, bound: Option<i128>) -> i128 {
        match (self.goal, bound) {
            (Goal::Center, Some(0)) => 0,
            (Goal::Center, _) => {
                // A smaller radius needs more sites than there may be.
                self.reach = bound.unwrap_or(self.reach);
                self.costs.fill(1);
                self.step = 1;
                std::mem::replace(&mut self.size.1, self.costs.len()) as i128 + 1
            }
            (_, Some(bound)) => self.turned(bound),
            (_, None) => {
                self.weights.fill(0);
                self.costs.fill(0);
                self.penalties.iter_mut().flatten().for_each(|penalty| *penalty = 0);
                self.step = 1;
                1
            }
        }
    }

    /// Turns an objective into a value of this program, and back. They differ for a maximum.
    pub fn turned(&self, value: i128) -> i128 {
        if self.maximises() { self.penalties.iter().flatten().sum::<i128>() - value } else { value }
    }

    pub fn is_center(&self) -> bool {
        self.goal == Goal::Center
    }

    pub fn maximises(&self) -> bool {
        matches!(self.goal, Goal::MaxCover { .. })
    }

    /// The instance's objective for distinct sites, before [`Program::aim_at`]; or what they break.
    pub fn objective(&self, sites: &[u32]) -> Result<i128, &'static str> {
        let (value, farthest) = self.evaluate(sites)?;
        Ok(if self.goal == Goal::Center { farthest } else { self.turned(value) })
    }

    /// The value of a choice, and the distance of the farthest client that must be served.
    pub fn evaluate(&self, sites: &[u32]) -> Result<(i128, i128), &'static str> {
        let sum = |amounts: &[i128]| sites.iter().map(|&site| amounts[site as usize]).sum::<i128>();
        if !(self.size.0..=self.size.1).contains(&sites.len()) {
            return Err("has the wrong number of sites");
        }
        for (amounts, lower, upper) in &self.rows {
            if lower.is_some_and(|lower| sum(amounts) < lower)
                || upper.is_some_and(|upper| sum(amounts) > upper)
            {
                return Err("breaks a requirement");
            }
        }
        let mut served = vec![(0, i128::MAX); self.weights.len()];
        let mut scratch = Vec::new();
        for &site in sites {
            self.distances.below(End::Site, site, self.reach, &mut scratch, |client, distance| {
                let (count, nearest) = served[client as usize];
                served[client as usize] = (count + 1, nearest.min(distance));
            });
        }
        let mut value = sum(&self.costs);
        let mut farthest = 0;
        let mut missed = 0;
        for ((&(count, nearest), weight), penalty) in
            served.iter().zip(&self.weights).zip(&self.penalties)
        {
            match penalty {
                Some(penalty) if count < self.times => value += penalty,
                None if count < self.times => missed += 1,
                _ => {
                    value += weight * nearest;
                    farthest = if penalty.is_none() { nearest.max(farthest) } else { farthest };
                }
            }
        }
        if missed > self.spare { Err("leaves a client unserved") } else { Ok((value, farthest)) }
    }

    pub fn show(&self, objective: i128) -> String {
        decimal::show(objective, self.decimals)
    }
}

pub(crate) type Row = (Vec<i128>, Option<i128>, Option<i128>);

fn rows(statement: &Statement) -> Result<Vec<Row>, String> {
    let mut rows = Vec::new();
    for limit in &statement.requirements {
        let decimals =
            decimal::decimals(limit.amounts.iter().copied().chain(limit.lower).chain(limit.upper));
        let end = |end: Option<f64>| end.map(|end| decimal::whole(end, decimals)).transpose();
        rows.push((
            decimal::wholes(&limit.amounts, decimals)?,
            end(limit.lower)?,
            end(limit.upper)?,
        ));
    }
    Ok(rows)
}
