//! The limit on wave totals: farms deliver at most half of the power that crosses them.
//!
//! Wave power comes by the metre of crest and not by the km², so a farm behind another has only
//! what that one leaves. The feasible cells are gathered in [`patches`]. For each direction of the
//! waves, [`lanes`] are laid over them, and each lane's power goes to its cheapest cells first. A
//! record with no direction has its waves run square to the [`coasts`].

mod coasts;
mod footprint;
mod lanes;
mod patches;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use footprint::{Footprint, distance_km};
use geo::Coord;
use lanes::{Occupant, STRIPS_PER_LANE, heading_of};
pub(crate) use patches::{Patch, PatchGrid, Patches, WaveCell};

use super::{CostClass, Potential};
use crate::calendar::HOURS_PER_YEAR;
use crate::grid::{CellIndex, LonLat, OutputGrid};
use crate::plant::IncomingWaves;
use crate::resource::wave::PowerRose;

/// Over this distance the wind is assumed to raise the sea anew, so that a shadow ends.
const RENEWAL_KM: f64 = 1000.0;
/// One kW/m over one km is one MW, which is this many TWh a year.
const TWH_PER_MW_YEAR: f64 = HOURS_PER_YEAR / 1e6;

/// What the limit needs to know of the land.
pub(crate) trait Shoreline {
    fn is_land(&self, place: LonLat) -> bool;
    fn distance_km(&self, place: LonLat) -> Option<f64>;
}

/// How the waves' power is shared among a plant's cells.
#[derive(Debug, Default)]
pub(crate) struct Allotment {
    /// The power that crosses the feasible area.
    pub(crate) incoming_twh_per_year: f64,
    /// Whether the record gave the waves' directions.
    pub(crate) has_directions: bool,
    /// Whether any cell gets less than it would alone.
    pub(crate) binds: bool,
    pub(crate) by_class: BTreeMap<CostClass, Potential>,
    pub(crate) by_zone: BTreeMap<usize, Potential>,
}

impl Allotment {
    pub(crate) fn total(&self) -> Potential {
        self.by_class.values().copied().sum()
    }
}

impl Patches {
    /// Shares out the power that crosses them.
    pub(crate) fn allot(&self, shoreline: &dyn Shoreline) -> Allotment {
        let mut ledger = Ledger::new(self.0.values().collect());
        if ledger.has_directions() {
            ledger.run_with_the_record();
        } else {
            ledger.run_towards_the_coasts(shoreline);
        }
        ledger.close()
    }

    /// Limits what some of their cells hold, as if there were no farms anywhere else.
    ///
    /// Each of `cells` comes with its km². Any other plant has no patches, and no limit.
    pub(crate) fn limit_part(
        &self,
        grid: &OutputGrid,
        shoreline: &dyn Shoreline,
        cells: impl IntoIterator<Item = (CellIndex, f64)>,
        unlimited: Potential,
    ) -> Potential {
        let patch_grid = PatchGrid::of(grid);
        let mut part = Self::default();
        for (index, area_km2) in cells {
            let key = patch_grid.key(index);
            let Some(whole) = self.0.get(&key) else {
                continue;
            };
            let Ok(centre) = grid.place(index) else {
                continue;
            };
            let patch = part.0.entry(key).or_insert_with(|| Patch {
                rose: whole.rose.clone(),
                ..Patch::default()
            });
            let footprint = patch_grid.chart.footprint(centre, area_km2);
            patch.cover(&footprint, whole.power_kw_m);
        }

        let covered_km2: f64 = part.0.values().map(|patch| patch.footprint.area_km2).sum();
        if covered_km2 <= 0.0 || unlimited.energy_twh_per_year <= 0.0 {
            return unlimited;
        }
        for patch in part.0.values_mut() {
            let amount = unlimited.with_share(patch.footprint.area_km2 / covered_km2);
            patch.claim(CostClass::default(), None, amount);
        }

        let allotment = part.allot(shoreline);
        if !allotment.binds {
            return unlimited;
        }
        unlimited.with_share(allotment.total().energy_twh_per_year / unlimited.energy_twh_per_year)
    }
}

/// The account of the power that has crossed the patches, and of what their claims have not got.
struct Ledger<'a> {
    patches: Vec<&'a Patch>,
    /// For each patch, the share of each class's claim that it has been refused.
    refused: Vec<Vec<(CostClass, f64)>>,
    incoming_twh_per_year: f64,
}

/// One class of one occupant of a lane, and the energy that it asks of the lane.
struct Request<'a> {
    class: CostClass,
    occupant: &'a Occupant,
    /// Its place in the patch's list of refusals.
    entry: usize,
    twh_per_year: f64,
}

impl<'a> Ledger<'a> {
    fn new(patches: Vec<&'a Patch>) -> Self {
        let mut refused = Vec::with_capacity(patches.len());
        for patch in &patches {
            refused.push(Vec::from_iter(
                patch.totals().map(|claim| (claim.class, 0.0)),
            ));
        }
        Self {
            patches,
            refused,
            incoming_twh_per_year: 0.0,
        }
    }

    fn has_directions(&self) -> bool {
        self.patches.iter().any(|patch| patch.has_rose())
    }

    /// Takes each sector in turn. A farm owes as much of its output to a sector as that sector's
    /// share of the power, so a coast that runs along the mean direction still gets the rest.
    fn run_with_the_record(&mut self) {
        let mut mean_rose = [Coord::zero(); PowerRose::SECTORS];
        for patch in &self.patches {
            for (sector, sum) in mean_rose.iter_mut().enumerate() {
                *sum = *sum + patch.sector(sector) * patch.footprint.area_km2;
            }
        }
        let length = |power: Coord| power.x.hypot(power.y);
        let power_of = |patch: &Patch, sector: usize| {
            if patch.has_rose() {
                length(patch.sector(sector))
            } else {
                length(mean_rose[sector])
            }
        };
        let mut totals: Vec<f64> = Vec::with_capacity(self.patches.len());
        for patch in &self.patches {
            let sectors = 0..PowerRose::SECTORS;
            totals.push(sectors.map(|sector| power_of(patch, sector)).sum());
        }

        for (sector, mean) in mean_rose.iter().enumerate() {
            let mut shares = Vec::with_capacity(self.patches.len());
            for (patch, total) in self.patches.iter().zip(&totals) {
                shares.push(power_of(patch, sector) / total);
            }
            let members = Vec::from_iter((0..shares.len()).filter(|&index| shares[index] > 0.0));
            let heading = heading_of(mean.x.atan2(mean.y));
            self.run(&members, heading, &shares, |_, _| false);
        }
    }

    fn run_towards_the_coasts(&mut self, shoreline: &dyn Shoreline) {
        let shares = vec![1.0; self.patches.len()];
        for members in coasts::group(&self.patches, shoreline) {
            let heading = coasts::normal(&self.patches, &members, shoreline);
            self.run(&members, heading, &shares, |from, to| {
                coasts::has_wide_land_between(from, to, shoreline)
            });
        }
    }

    /// Sends waves along `heading` through `members`. They carry `shares` of each patch's power.
    ///
    /// A lane starts afresh after a long gap, and between neighbours of which `are_parted` holds.
    fn run(
        &mut self,
        members: &[usize],
        heading: Coord,
        shares: &[f64],
        are_parted: impl Fn(&Footprint, &Footprint) -> bool,
    ) {
        for lane in lanes::lay(&self.patches, members, heading) {
            let share_waves = |a: &Occupant, b: &Occupant| {
                let from = &self.patches[a.patch].footprint;
                let to = &self.patches[b.patch].footprint;
                distance_km(from, to) <= RENEWAL_KM && !are_parted(from, to)
            };
            let stretches: Vec<&[Occupant]> = lane.chunk_by(share_waves).collect();
            for stretch in stretches {
                self.share_out(stretch, shares);
            }
        }
    }

    /// Serves a lane's occupants from the cheapest up. Only the width that has been reached so far
    /// brings power, so the cells under any cost obey the limit by themselves.
    fn share_out(&mut self, occupants: &[Occupant], shares: &[f64]) {
        let mut strips_mw = [0.0_f64; STRIPS_PER_LANE];
        let mut incoming_twh = 0.0;
        let mut taken_twh = 0.0;

        let requests = self.requests(occupants, shares);
        for equals in requests.chunk_by(|a, b| a.class == b.class) {
            for Request { occupant, .. } in equals.iter().filter(|request| request.entry == 0) {
                let power_kw_m = shares[occupant.patch] * self.patches[occupant.patch].power_kw_m;
                for strip_mw in &mut strips_mw[occupant.strips.clone()] {
                    *strip_mw = strip_mw.max(power_kw_m * occupant.strip_km);
                }
            }
            incoming_twh = TWH_PER_MW_YEAR * strips_mw.iter().sum::<f64>();

            let left_twh = (IncomingWaves::MAX_SHARE * incoming_twh - taken_twh).max(0.0);
            let asked_twh: f64 = equals.iter().map(|request| request.twh_per_year).sum();
            taken_twh += asked_twh.min(left_twh);
            if asked_twh <= left_twh {
                continue;
            }
            for Request {
                occupant, entry, ..
            } in equals
            {
                let (_, refused) = &mut self.refused[occupant.patch][*entry];
                *refused += (1.0 - left_twh / asked_twh) * occupant.share * shares[occupant.patch];
            }
        }
        self.incoming_twh_per_year += incoming_twh;
    }

    /// What the occupants ask for, with the cheapest first.
    fn requests<'o>(&self, occupants: &'o [Occupant], shares: &[f64]) -> Vec<Request<'o>> {
        let mut requests = Vec::new();
        for occupant in occupants {
            let share = occupant.share * shares[occupant.patch];
            for (entry, claim) in self.patches[occupant.patch].totals().enumerate() {
                requests.push(Request {
                    class: claim.class,
                    occupant,
                    entry,
                    twh_per_year: share * claim.amount.energy_twh_per_year,
                });
            }
        }
        requests.sort_by_key(|request| request.class);
        requests
    }

    fn close(self) -> Allotment {
        let mut allotment = Allotment {
            incoming_twh_per_year: self.incoming_twh_per_year,
            has_directions: self.has_directions(),
            ..Allotment::default()
        };
        for (patch, refusals) in self.patches.iter().zip(&self.refused) {
            for claim in &patch.claims {
                let refusal = refusals.iter().find(|(class, _)| *class == claim.class);
                let refused = refusal.map_or(0.0, |&(_, share)| share.min(1.0));
                allotment.binds |= refused > 0.0;

                let sum = match claim.zone {
                    Some(zone) => allotment.by_zone.entry(zone).or_default(),
                    None => allotment.by_class.entry(claim.class).or_default(),
                };
                *sum += claim.amount.with_share(1.0 - refused);
            }
        }
        allotment
    }
}
