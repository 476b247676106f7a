//! The lakes and the water level of a pipeline, and the notices on seas that land encloses.

use geo::ChamberlainDuquetteArea;

use super::Plan;
use super::inputs::{Provenance, opened};
use crate::conversions::M2_PER_KM2;
use crate::error::Result;
use crate::input::kinds::LAKES;
use crate::input::vector::Vectors;
use crate::input::{CASPIAN_BASIN, LevelledWater, ReliefSample, WaterLevel};
use crate::pipeline::Pipeline;
use crate::resource::wind::WIND;
use crate::sea::{EnclosedSea, Lakes, SeaRules};
use crate::text::{Figure, Notice, Text, notices};

/// The level of the Caspian Sea that atlases give.
pub(crate) const CASPIAN_LEVEL_M: f64 = -28.0;
/// Above this, the standard atmosphere is about 5 % thinner than at sea level.
const THIN_AIR_M: f32 = 500.0;

const WATER_LEVEL: Text = Text::new("water level", "nivel del agua");

notices! {
    fn caspian_needs_level(level_m: f64) -> Caveat {
        en: "the region reaches the Caspian Sea, which is enclosed and lies below sea level. \
             Measured from sea level, its depths are too great, and dry land around it passes for \
             sea. Set `resource.water_level_m = {level_m}`, or 0 if the file's depths already \
             count from its surface",
        es: "la región alcanza el mar Caspio, que es cerrado y está bajo el nivel del mar. Medidas \
             desde el nivel del mar, sus profundidades son excesivas, y la tierra firme que lo \
             rodea pasa por mar. Indique `resource.water_level_m = {level_m}`, o 0 si las \
             profundidades del archivo ya se cuentan desde su superficie",
    }

    fn enclosed_sea_needs_level(km2: Figure, lon: f64, lat: f64) -> Caveat {
        en: "the sea of {km2} km² around {lon:.1},{lat:.1} is enclosed by land, so its surface may \
             not lie at sea level, from which its shore and depths are measured. Give its level \
             as `resource.water_level_m`; 0 ends this warning",
        es: "el mar de {km2} km² en torno a {lon:.1},{lat:.1} está rodeado de tierra, así que su \
             superficie puede no estar al nivel del mar, desde el que se miden su costa y sus \
             profundidades. Indique su nivel en `resource.water_level_m`; 0 quita este aviso",
    }

    fn level_is_the_caspians(level_m: f64) -> Assumption {
        en: "the Caspian Sea is measured from {level_m} m. Flats outside its outline in Natural \
             Earth are dry, any other sea stays at sea level, and land keeps its elevation",
        es: "el mar Caspio se mide desde {level_m} m. Las llanuras fuera de su contorno en Natural \
             Earth son tierra firme, cualquier otro mar sigue al nivel del mar, y la tierra \
             conserva su elevación",
    }

    fn level_is_of_lakes(lakes: usize, km2: Figure, level_m: f64) -> Assumption {
        en: "{lakes} lake(s) in the region, of {km2} km² in all, have their shores near \
             {level_m} m. They count as sea, and are measured from that level. Any other sea \
             stays at sea level, and land keeps its elevation",
        es: "{lakes} lago(s) de la región, de {km2} km² en total, tienen su orilla cerca de \
             {level_m} m. Cuentan como mar, y se miden desde ese nivel. Cualquier otro mar sigue \
             al nivel del mar, y la tierra conserva su elevación",
    }

    fn level_holds_everywhere(level_m: f64) -> Caveat {
        en: "the relief shows the bed of no known lake or sea whose shore lies at {level_m} m, so \
             all of it is measured from that level. Any ocean in the region then has a wrong shore \
             and wrong depths, and lower land may pass for water. To confine the level, give the \
             water's outline as `inputs.lakes`",
        es: "el relieve no muestra el fondo de ningún lago o mar conocido cuya orilla esté a \
             {level_m} m, así que todo él se mide desde ese nivel. Si la región tiene océano, su \
             costa y sus profundidades son erróneas, y la tierra más baja puede pasar por agua. \
             Para acotar el nivel, proporcione el contorno del agua en `inputs.lakes`",
    }

    fn level_fits_no_water_here(level_m: f64) -> Caveat {
        en: "the relief shows the bed of no lake or sea in the region whose shore lies at \
             {level_m} m, so the level changes nothing there. Many reliefs give only a lake's \
             surface. Check the level, or give a bathymetry of the lake",
        es: "el relieve no muestra el fondo de ningún lago o mar de la región cuya orilla esté a \
             {level_m} m, así que el nivel no cambia nada en ella. Muchos relieves solo dan la \
             superficie de un lago. Revise el nivel, o proporcione una batimetría del lago",
    }

    fn air_over_high_water() -> Caveat {
        en: "unless the wind record gives the air's density, that over the water is taken at sea \
             level, so wind power is too high",
        es: "salvo que el registro de viento dé la densidad del aire, sobre el agua se toma la del \
             nivel del mar, así que la potencia eólica resulta demasiado alta",
    }
}

/// The pipeline's own lakes, or none if it says so, or else the built-in ones.
pub(super) fn open_lakes(pipeline: &Pipeline, provenance: &mut Provenance) -> Result<Lakes> {
    if pipeline.turns_off(LAKES.key) {
        return Ok(Lakes::Given(Vec::new()));
    }
    let given = opened(pipeline, LAKES.key, |spec| {
        match provenance.vectors(LAKES.key, spec, pipeline) {
            Ok(vectors) => Ok(vectors.of_polygons()?.polygons().cloned().collect()),
            // A layer that was clipped to a region without lakes is empty.
            Err(_) if Vectors::are_empty(spec, pipeline.folder()) => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    })?;
    Ok(given.map_or(Lakes::BuiltIn, Lakes::Given))
}

impl Plan<'_> {
    pub(crate) fn sea_rules(&self) -> SeaRules {
        let resource = &self.pipeline.resource;
        SeaRules {
            min_landing_area_km2: resource.min_landing_area_km2,
            min_enclosed_sea_km2: resource.min_enclosed_sea_km2,
        }
    }

    /// Whether the box around any lake or lagoon reaches into the region's.
    pub(super) fn may_hold_lakes(&self) -> bool {
        let bounds = self.bounds();
        let lakes = &self.inputs.lakes;
        let mut outlines = lakes.polygons().iter().chain(lakes.lagoons());
        outlines.any(|outline| bounds.reaches(outline))
    }
}

/// Says what the pipeline's water level applies to, or else that a sea seems to need one.
pub(super) fn notices(plan: &Plan, sample: &ReliefSample) -> Result<Vec<Notice>> {
    if let Some(level) = plan.inputs.bathymetry.water_level() {
        return Ok(of_level(plan, level));
    }
    let notice = if reaches_caspian(plan)? {
        Some(caspian_needs_level(CASPIAN_LEVEL_M))
    } else {
        of_enclosed_sea(plan, sample)?
    };
    Ok(Vec::from_iter(
        notice.map(|notice| notice.about("bathymetry")),
    ))
}

fn of_level(plan: &Plan, level: &WaterLevel) -> Vec<Notice> {
    let level_m = plan.pipeline.resource.water_level_m.unwrap_or_default();
    let mut notices = Vec::new();
    let bounds = plan.bounds();
    let mut lakes = level.outlines().to_vec();
    lakes.retain(|lake| bounds.reaches(lake));

    match &level.water {
        LevelledWater::Caspian if bounds.overlaps(&CASPIAN_BASIN) => {
            notices.push(level_is_the_caspians(level_m));
        }
        LevelledWater::Lakes(_) if !lakes.is_empty() => {
            let areas_m2 = lakes
                .iter()
                .map(|lake| lake.chamberlain_duquette_unsigned_area());
            let km2 = Figure(areas_m2.sum::<f64>() / M2_PER_KM2);
            notices.push(level_is_of_lakes(lakes.len(), km2, level_m));
        }
        LevelledWater::Caspian | LevelledWater::Lakes(_) => {
            notices.push(level_fits_no_water_here(level_m));
        }
        LevelledWater::All if level_m == 0.0 => {}
        LevelledWater::All => notices.push(level_holds_everywhere(level_m)),
    }
    if level.level_m > THIN_AIR_M && plan.inputs.index_of(WIND).is_some() {
        notices.push(air_over_high_water());
    }
    let about_level = notices.into_iter().map(|notice| notice.about(WATER_LEVEL));
    about_level.collect()
}

/// Whether the region has any cell below sea level in the Caspian's basin.
fn reaches_caspian(plan: &Plan) -> Result<bool> {
    let Some(shared) = plan.bounds().intersection(CASPIAN_BASIN) else {
        return Ok(false);
    };
    let sample = plan.inputs.bathymetry.sample(shared)?;
    let boundary = plan.region.boundary.as_ref();
    let in_boundary = boundary.map(|boundary| sample.cover(boundary.polygons()));

    let mut low_cells = sample.cells().filter(|cell| cell.elevation_m < 0.0);
    Ok(low_cells.any(|cell| {
        let mask = in_boundary.as_ref();
        mask.is_none_or(|mask| mask.contains(cell.offset))
    }))
}

fn of_enclosed_sea(plan: &Plan, sample: &ReliefSample) -> Result<Option<Notice>> {
    // The ocean of a file that is clipped to a zone ends at empty cells, and only seems enclosed.
    if sample.count(f32::is_nan) > 0 {
        return Ok(None);
    }
    let bathymetry = &plan.inputs.bathymetry;
    let lakes = &plan.inputs.lakes;
    let sea = EnclosedSea::find(bathymetry, lakes, plan.bounds(), plan.sea_rules())?;
    Ok(sea
        .map(|sea| enclosed_sea_needs_level(Figure(sea.area_km2), sea.middle.lon, sea.middle.lat)))
}
