//! A plant's potential under each cost, and the sentences that state it.

use serde::Serialize;

use super::PlantSummary;
use crate::plant::Product;
use crate::rank::Potential;
use crate::text::{Approximate, Exact, Text, TextBuf, text};

/// A limit that takes less than this share of a total does not show in its three digits.
const NOTABLE_CUT: f64 = 0.005;
const NO_NOTABLE_CUT: Text = Text::new(
    "The limit of half of that makes no notable difference to the totals.",
    "El límite de la mitad de esa energía no altera los totales de forma apreciable.",
);

/// All that a plant holds at or under one levelised cost. Its fields are keys of `summary.json`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct PotentialUnder {
    /// It is in the plant's own price year, and is a cost of heat for a plant that makes heat.
    pub(crate) max_lcoe_usd_per_mwh: f64,
    pub(crate) km2: f64,
    pub(crate) capacity_gw: f64,
    pub(crate) energy_twh_per_year: f64,
}

impl PotentialUnder {
    pub(crate) fn new(max_lcoe_usd_per_mwh: f64, amount: Potential) -> Self {
        Self {
            max_lcoe_usd_per_mwh,
            km2: amount.area_km2,
            capacity_gw: amount.capacity_gw,
            energy_twh_per_year: amount.energy_twh_per_year,
        }
    }
}

/// The wave power that crosses a plant's feasible area. Its fields are keys of `summary.json`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct IncomingPower {
    pub(crate) incoming_gw: f64,
    pub(crate) incoming_twh_per_year: f64,
    pub(crate) limited_by_incoming_power: bool,
    /// What the farms would add up to if none stood in another's way.
    pub(crate) unlimited_twh_per_year: f64,
    #[serde(skip)]
    pub(crate) has_directions: bool,
}

impl PlantSummary {
    /// The ceilings worth showing: the highest with nothing under it, and each that adds area.
    pub(crate) fn telling_ceilings(&self) -> Vec<&PotentialUnder> {
        let last_empty = self.potential.iter().rposition(|row| row.km2 == 0.0);
        let mut rows = Vec::from_iter(&self.potential[last_empty.unwrap_or(0)..]);
        rows.dedup_by(|next, kept| next.km2 == kept.km2);
        rows
    }

    /// The sentence that follows its name: the lowest ceiling with anything under it, and the
    /// lowest with half of its energy. It is `None` for a plant with no costs.
    pub(crate) fn under_ceilings(&self) -> Option<TextBuf> {
        let Some(first) = self.potential.iter().find(|row| row.km2 > 0.0) else {
            return Some(text!(
                "has no feasible cell at or under {cost} USD/MWh, the highest ceiling.",
                "no tiene celdas factibles a {cost} USD/MWh o menos, el techo más alto.",
                cost = Exact(self.potential.last()?.max_lcoe_usd_per_mwh),
            ));
        };

        let half_twh = self.energy_twh_per_year? / 2.0;
        let mut rows = self.potential.iter();
        let bulk = rows.find(|row| row.energy_twh_per_year >= half_twh);
        let mut clauses = vec![self.at_or_under(first)];
        if let Some(second) = bulk.or(self.potential.last())
            && second.km2 > first.km2
        {
            clauses.push(self.at_or_under(second));
        }
        Some(text!(
            "could yield {clauses}.",
            "podría producir {clauses}.",
            clauses = TextBuf::join(&clauses, "; "),
        ))
    }

    fn at_or_under(&self, row: &PotentialUnder) -> TextBuf {
        text!(
            "{amount} at or under {cost} USD/MWh",
            "{amount} a {cost} USD/MWh o menos",
            amount = self.amount(row.energy_twh_per_year, row.capacity_gw, row.km2),
            cost = Exact(row.max_lcoe_usd_per_mwh),
        )
    }

    pub(super) fn amount(&self, twh: f64, gw: f64, km2: f64) -> TextBuf {
        let of_heat = match self.product {
            Product::Electricity => Text::EMPTY,
            Product::Heat => Text::new(" of heat", " de calor"),
        };
        text!(
            "{twh} TWh{of_heat} a year ({gw} GW within {km2} km²)",
            "{twh} TWh{of_heat} al año ({gw} GW en {km2} km²)",
            twh = Approximate(twh),
            gw = Approximate(gw),
            km2 = Approximate(km2),
            of_heat,
        )
    }

    /// The sentence on the reference `price`, which is in dollars of `year`.
    pub(crate) fn at_reference(&self, price: f64, year: u32) -> Option<TextBuf> {
        let row = self.at_reference_price.as_ref()?;
        let mut price = text!("{price} USD/MWh", "{price} USD/MWh", price = Exact(price));
        if year != self.price_year {
            price = text!(
                "{price} ({own} in its dollars of {own_year})",
                "{price} ({own} en sus dólares de {own_year})",
                own = Approximate(row.max_lcoe_usd_per_mwh),
                own_year = self.price_year,
                price,
            );
        }

        if row.km2 == 0.0 {
            return Some(text!(
                "Every feasible cell costs more than the reference price of {price}.",
                "Toda celda factible cuesta más que el precio de referencia de {price}.",
                price,
            ));
        }
        Some(text!(
            "At or under the reference price of {price} it could yield {amount}.",
            "Al precio de referencia de {price} o menos podría producir {amount}.",
            amount = self.amount(row.energy_twh_per_year, row.capacity_gw, row.km2),
            price,
        ))
    }

    /// The sentence on the whole feasible area, which never goes without a word on its cost.
    pub(crate) fn whole_area(&self) -> Option<TextBuf> {
        let twh = self.energy_twh_per_year?;
        let amount = self.amount(twh, self.capacity_gw?, self.feasible_km2);
        let Some((best, median)) = self.best_usd_per_mwh.zip(self.median_usd_per_mwh) else {
            return Some(text!(
                "has no known costs, so it cannot be set against a price. Its feasible area could \
                 yield {amount}.",
                "no tiene costos conocidos, así que no puede compararse con un precio. Su área \
                 factible podría producir {amount}.",
                amount,
            ));
        };
        Some(text!(
            "Its whole feasible area, which costs {best} USD/MWh at best and {median} at the \
             median, could yield {amount}.",
            "Toda su área factible, con un costo mínimo de {best} USD/MWh y mediano de {median}, \
             podría producir {amount}.",
            best = Approximate(best),
            median = Approximate(median),
            amount,
        ))
    }

    /// The sentences on the power that the waves bring, and on whether it limits the totals.
    pub(crate) fn incoming_waves(&self) -> Option<TextBuf> {
        let incoming = self.incoming.as_ref()?;
        let direction = if incoming.has_directions {
            Text::EMPTY
        } else {
            Text::new(
                ", if they run square to the coast (the record has no direction)",
                ", si llega de frente a la costa (el registro no tiene dirección)",
            )
        };
        let cut = 1.0 - self.energy_twh_per_year? / incoming.unlimited_twh_per_year;
        let effect = if cut >= NOTABLE_CUT {
            text!(
                "No stretch may deliver more than half of what crosses it, which cuts the totals \
                 by {percent} %.",
                "Ningún tramo puede entregar más de la mitad de lo que lo cruza, lo que reduce \
                 los totales un {percent} %.",
                percent = Approximate(100.0 * cut),
            )
        } else {
            NO_NOTABLE_CUT.into()
        };
        Some(text!(
            "The waves carry {twh} TWh a year (a mean of {gw} GW) into the feasible \
             area{direction}. {effect}",
            "El oleaje lleva {twh} TWh al año (una media de {gw} GW) al área \
             factible{direction}. {effect}",
            twh = Approximate(incoming.incoming_twh_per_year),
            gw = Approximate(incoming.incoming_gw),
            direction,
            effect,
        ))
    }

    /// The sentence that lists what its totals hang on.
    pub(crate) fn assumes(&self) -> TextBuf {
        text!(
            "These totals assume {list}.",
            "Estos totales suponen {list}.",
            list = TextBuf::join(&self.assumptions, "; "),
        )
    }
}
