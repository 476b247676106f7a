//! How firmly a site holds its place in the ranking.

/// A site is counted in a draw if it is among this many of the cheapest.
const LEADING_SITES: usize = 10;

/// The share of the draws in which each site is among the ten cheapest.
///
/// `costs` holds each site's levelised cost in every draw. Without draws, the result is empty. Of
/// two sites with the same cost, the earlier one leads.
pub(crate) fn top_ten_shares(costs: &[&[f64]]) -> Vec<f64> {
    let draws = costs.first().map_or(0, |site| site.len());
    if draws == 0 {
        return Vec::new();
    }

    let mut times_leading = vec![0u32; costs.len()];
    for draw in 0..draws {
        for site in leading_sites(costs, draw) {
            times_leading[site] += 1;
        }
    }
    times_leading
        .into_iter()
        .map(|times| f64::from(times) / draws as f64)
        .collect()
}

fn leading_sites(costs: &[&[f64]], draw: usize) -> Vec<usize> {
    let costs: Vec<f64> = costs.iter().map(|site| site[draw]).collect();
    let mut sites: Vec<usize> = (0..costs.len()).collect();
    sites.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    sites.truncate(LEADING_SITES);
    sites
}
