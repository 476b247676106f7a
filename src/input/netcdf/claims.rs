//! Choosing among the variables that could be the coordinate of one dimension.

use std::collections::HashMap;

use netcdf::{File, Variable};

use super::role::{self, Evidence, Role};
use crate::input::spec::AxisNames;

/// A variable that may be the coordinate of a dimension.
pub(super) struct CoordinateClaim<'file> {
    pub(super) variable: Variable<'file>,
    pub(super) role: Role,
    pub(super) rank: ClaimRank,
}

/// The claim with the lowest rank wins. Of equals, it is the one named after its dimension.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClaimRank {
    pub(super) evidence: Evidence,
    has_other_name: bool,
}

/// For each dimension, the variable with the best claim to be its coordinate.
pub(super) fn best_claims<'file>(
    file: &'file File,
    names: &AxisNames,
) -> HashMap<String, CoordinateClaim<'file>> {
    let mut claims: HashMap<String, CoordinateClaim> = HashMap::new();
    for variable in file.variables() {
        let dimension = match variable.dimensions() {
            [] => variable.name(),
            [only] => only.name(),
            _ => continue,
        };
        let Some((role, evidence)) = role::recognise(&variable, names) else {
            continue;
        };

        let rank = ClaimRank {
            evidence,
            has_other_name: variable.name() != dimension,
        };
        if claims.get(&dimension).is_none_or(|best| rank < best.rank) {
            claims.insert(
                dimension,
                CoordinateClaim {
                    variable,
                    role,
                    rank,
                },
            );
        }
    }
    claims
}

/// The likeliest time among the scalar coordinates. A tie goes to the first by name.
pub(super) fn best_scalar_time<'a>(
    claims: &'a HashMap<String, CoordinateClaim<'a>>,
) -> Option<&'a Variable<'a>> {
    let best = claims
        .values()
        .filter(|claim| claim.role == Role::Time && claim.variable.dimensions().is_empty())
        .min_by_key(|claim| (claim.rank, claim.variable.name()))?;
    Some(&best.variable)
}
