//! What a plant costs and yields.

/// What a plant costs and yields. The currency and the unit of output are the caller's.
///
/// Start from [`Project::new`], and then set any other field.
///
/// ```
/// use seascreen::finance::{Engine, Project};
///
/// // A 100 MW wind farm, in USD and MWh. It pays a royalty of 2 USD on each MWh, and earns
/// // 0.5 million a year from clean-energy certificates.
/// let mut farm = Project::new(150e6, 4e6, 350_000.0);
/// farm.variable_opex = 2.0;
/// farm.credit = 0.5e6;
///
/// // Without discounting, each of the 20 years bears a twentieth of the capital cost.
/// let engine = Engine::from_toml("discount_rate = 0\nlife_years = 20")?;
/// let expected = (150e6 / 20.0 + 4e6 - 0.5e6) / 350_000.0 + 2.0;
/// assert!((engine.levelised_cost(&farm).unwrap() - expected).abs() < 1e-9);
/// # Ok::<(), seascreen::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Project {
    /// Overnight capital cost.
    pub capex: f64,
    /// Running cost a year.
    pub fixed_opex: f64,
    /// Running cost per unit of output.
    pub variable_opex: f64,
    /// Net output in the first year.
    pub output: f64,
    /// First-year value of co-products or of avoided purchases.
    pub credit: f64,
    /// Cost of each replacement, paid every `replacement_every` years.
    pub replacement: f64,
}

impl Project {
    /// A project with no variable cost, credit or replacement.
    ///
    /// ```
    /// use seascreen::finance::Project;
    ///
    /// // A 100 MW wind farm at 1500 USD/kW and 40 USD/kW a year, with a capacity factor of 40 %.
    /// let capacity_kw = 100_000.0;
    /// let output_mwh = 0.4 * 8760.0 * capacity_kw / 1000.0;
    /// let farm = Project::new(1500.0 * capacity_kw, 40.0 * capacity_kw, output_mwh);
    ///
    /// assert_eq!(farm.capex, 150e6);
    /// assert_eq!(farm.fixed_opex, 4e6);
    /// assert_eq!(farm.variable_opex, 0.0);
    /// ```
    pub fn new(capex: f64, fixed_opex: f64, output: f64) -> Self {
        Self {
            capex,
            fixed_opex,
            output,
            ..Self::default()
        }
    }

    /// Its costs as sums of money. The variable cost is that of the first year's output.
    pub(super) fn costs(&self) -> CostParts {
        CostParts {
            capital: self.capex,
            fixed: self.fixed_opex,
            variable: self.variable_opex * self.output,
            credit: self.credit,
            replacement: self.replacement,
        }
    }

    /// Whether every cost is finite, and the capital cost is not negative.
    pub(super) fn is_valid(&self) -> bool {
        let costs = self.costs().to_array();
        self.capex >= 0.0 && costs.iter().all(|cost| cost.is_finite())
    }
}

/// One number for each kind of cost that a [`Project`] has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CostParts {
    pub(crate) capital: f64,
    pub(crate) fixed: f64,
    pub(crate) variable: f64,
    pub(crate) credit: f64,
    pub(crate) replacement: f64,
}

impl CostParts {
    pub(crate) const COUNT: usize = 5;

    pub(crate) fn from_array(parts: [f64; Self::COUNT]) -> Self {
        let [capital, fixed, variable, credit, replacement] = parts;
        Self {
            capital,
            fixed,
            variable,
            credit,
            replacement,
        }
    }

    pub(crate) fn to_array(self) -> [f64; Self::COUNT] {
        [
            self.capital,
            self.fixed,
            self.variable,
            self.credit,
            self.replacement,
        ]
    }

    /// Combines each part with the same part of `other`.
    #[inline]
    pub(crate) fn zip_with(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            capital: combine(self.capital, other.capital),
            fixed: combine(self.fixed, other.fixed),
            variable: combine(self.variable, other.variable),
            credit: combine(self.credit, other.credit),
            replacement: combine(self.replacement, other.replacement),
        }
    }

    pub(crate) fn sum(self) -> f64 {
        self.capital + self.fixed + self.variable + self.credit + self.replacement
    }
}

impl std::ops::Sub for CostParts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip_with(other, |left, right| left - right)
    }
}

impl std::ops::Add for CostParts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip_with(other, |left, right| left + right)
    }
}
