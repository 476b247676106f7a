//! Linear wave theory in water of finite depth.
//!
//! Both functions take the depth as `k₀h = ω²h/g`, where `k₀` is the wave number in deep water.

/// From the first guess below, these leave a relative residual under 1e-14 for any `k₀h` from 1e-4
/// to 1e4.
const NEWTON_STEPS: usize = 3;
/// `sinh` overflows soon after this argument.
const MAX_SINH_ARGUMENT: f64 = 700.0;

/// The wave number times the depth, `kh`, from the dispersion relation `kh tanh(kh) = k₀h`.
pub(super) fn relative_depth(k0h: f64) -> f64 {
    let mut kh = k0h / k0h.tanh().sqrt();
    for _ in 0..NEWTON_STEPS {
        let tanh = kh.tanh();
        let residual = kh * tanh - k0h;
        let slope = tanh + kh * (1.0 - tanh * tanh);
        kh -= residual / slope;
    }
    kh
}

/// The group speed over its value in deep water: `(k₀/k) (1 + 2kh / sinh 2kh)`.
pub(super) fn group_speed_ratio(k0h: f64) -> f64 {
    let kh = relative_depth(k0h);
    let seabed_term = if 2.0 * kh > MAX_SINH_ARGUMENT {
        0.0
    } else {
        2.0 * kh / (2.0 * kh).sinh()
    };
    k0h / kh * (1.0 + seabed_term)
}
