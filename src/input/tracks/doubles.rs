//! Storms that are given twice, as those that cross from one basin's file to another's are.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::resource::cyclone::{Fix, Storm};

/// Tracks that share this many fixes are of one storm.
const MIN_SHARED_FIXES: usize = 2;
/// Best tracks give positions to a tenth of a degree.
const STEPS_PER_DEGREE: f64 = 10.0;

/// The time and the place of a fix, as far as two files must agree on them.
#[derive(PartialEq, Eq, Hash)]
struct FixKey {
    minute: i64,
    lon_steps: i32,
    lat_steps: i32,
}

impl FixKey {
    fn of(fix: &Fix) -> Self {
        let steps = |degrees: f64| (degrees * STEPS_PER_DEGREE).round() as i32;
        Self {
            minute: fix.minute,
            lon_steps: steps(fix.eye.lon).rem_euclid(steps(360.0)),
            lat_steps: steps(fix.eye.lat),
        }
    }
}

/// Keeps only the longest track of each storm, and returns how many it has removed.
pub(super) fn remove(storms: &mut Vec<Storm>) -> usize {
    let mut longest_first: Vec<usize> = (0..storms.len()).collect();
    longest_first.sort_by_key(|&index| {
        let fixes = &storms[index].fixes;
        Reverse((fixes[fixes.len() - 1].minute - fixes[0].minute, fixes.len()))
    });

    let mut owners: HashMap<FixKey, usize> = HashMap::new();
    let mut is_kept = vec![false; storms.len()];
    for index in longest_first {
        let keys = || storms[index].fixes.iter().map(FixKey::of);
        let mut met: Vec<usize> = keys().filter_map(|key| owners.get(&key).copied()).collect();
        met.sort_unstable();
        let mut by_owner = met.chunk_by(|a, b| a == b);
        if by_owner.all(|shared| shared.len() < MIN_SHARED_FIXES) {
            is_kept[index] = true;
            for key in keys() {
                owners.entry(key).or_insert(index);
            }
        }
    }

    let mut verdicts = is_kept.iter();
    storms.retain(|_| verdicts.next() == Some(&true));
    is_kept.len() - storms.len()
}
