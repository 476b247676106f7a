//! What the readers and the writers both need of GDAL: its set-up, and its errors in plain words.

use std::sync::Once;

use gdal::errors::GdalError;

/// GDAL's options for this program. The sizes of the caches are in MB.
const OPTIONS: [(&str, &str); 3] = [
    // GDAL's conversion of GRIB temperatures mislabels some of them.
    ("GRIB_NORMALIZE_UNITS", "NO"),
    ("GDAL_CACHEMAX", "128"),
    ("GRIB_CACHEMAX", "64"),
];

/// Sets GDAL up. Only the first call does anything.
pub(crate) fn start_gdal() {
    static START: Once = Once::new();
    START.call_once(|| {
        // Failures come back as values, and are reported with the file that they concern.
        gdal::config::set_error_handler(|_, _, _| {});
        for (key, value) in OPTIONS {
            // This fails only for text that holds a zero byte.
            let _ = gdal::config::set_config_option(key, value);
        }
        gdal::DriverManager::register_all();
    });
}

/// GDAL's own words for a failure, without the name of the function that failed.
pub(crate) fn gdal_cause(error: &GdalError) -> String {
    match error {
        GdalError::CplError { msg, .. } | GdalError::NullPointer { msg, .. } if !msg.is_empty() => {
            msg.trim().to_owned()
        }
        other => other.to_string(),
    }
}
