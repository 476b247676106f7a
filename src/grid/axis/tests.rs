use super::Axis;

/// The index in the file of the node nearest to each of `values`.
fn stored(axis: &Axis, values: &[f64]) -> Vec<Option<usize>> {
    values
        .iter()
        .map(|&value| axis.stored(axis.nearest(value)?))
        .collect()
}

#[test]
fn every_longitude_convention_finds_the_same_node() {
    for first in [-180.0, 0.0, 20.0] {
        let values: Vec<f64> = (0..=36)
            .map(|index| first + 10.0 * f64::from(index))
            .collect();
        let axis = Axis::longitude(&values).unwrap();
        assert!(axis.wraps() && axis.len() == 36);

        for lon in [-100.0, -1.0, 14.0, 179.0, 260.0] {
            let node = axis.nearest(lon).unwrap();
            let found = values[axis.stored(node).unwrap()];
            assert!(
                (found - lon + 4.5).rem_euclid(360.0) < 9.0,
                "{lon} found {found}"
            );
        }
    }
}

#[test]
fn a_cut_across_a_seam_is_one_unbroken_axis() {
    let jumping = Axis::longitude(&[178.0, 179.0, -180.0, -179.0]).unwrap();
    assert_eq!(
        stored(&jumping, &[179.0, 181.0, -178.0, 0.0]),
        [Some(1), Some(3), None, None]
    );

    let sorted = Axis::longitude(&[0.0, 1.0, 358.0, 359.0]).unwrap();
    assert!(sorted.is_even());
    assert_eq!(
        stored(&sorted, &[-2.0, -1.0, 1.0, 180.0]),
        [Some(2), Some(3), Some(1), None]
    );
    assert_eq!(sorted.runs(sorted.window(-2.0, 1.0, 0)).len(), 2);
}

#[test]
fn rounded_coordinates_are_even_and_uneven_ones_are_kept() {
    let rounded: Vec<f64> = (0..500)
        .map(|index| f64::from((240.48 + 0.08 * f64::from(index)) as f32))
        .collect();
    assert!(Axis::longitude(&rounded).unwrap().is_even());

    let uneven = Axis::latitude(&[10.0, 6.0, 2.0, 1.0, 0.0]).unwrap();
    assert_eq!(uneven.position(4.0), Some(2.5));
    assert_eq!(stored(&uneven, &[11.9, 12.1]), [Some(0), None]);
}
