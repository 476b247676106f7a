//! ETOPO, the World Ocean Atlas, CAWCR and PacIOOS, against pydap.

mod faults;
mod maps;

use super::stand_in::{Server, assert_same_rasters, fetch, use_addresses};
use crate::harness::{Outcome, Results, Workspace, project};

const WOA: &str = "/thredds/temperature/woa23_decav91C0_tMM_04.nc";
const CAWCR: &str = "/thredds/ww3.glob_24m.YYYYMM.nc";
const EVERY_INPUT: &str = "bathymetry,ocean_temperature,waves";
const PLANTS: &str = "
    [resource]
    layers = ['wave_height', 'wave_period', 'wave_direction']
    [plants.otec]
    model = 'otec-closed'
    [plants.wave]
    model = 'wave'
";

/// The files whose real values fill the server.
struct Filling {
    relief: String,
    temperature: String,
    waves: String,
}

impl Filling {
    fn of_demo() -> Self {
        Self {
            relief: project("grids/etopo5.nc"),
            temperature: project("grids/ocean_temperature.nc"),
            waves: project("grids/gfs_wave.nc"),
        }
    }
}

/// A pipeline without inputs, and a server that has them. The year of its waves is 2018.
struct Scene {
    workspace: Workspace,
    server: Server,
    bbox: [f64; 4],
}

impl Scene {
    /// Deep water south of Cozumel. Its relief takes four tiles.
    fn caribbean() -> Self {
        Self::new([-86.5, 18.5, -84.5, 20.5], &Filling::of_demo())
    }

    /// The east of `bbox` may pass 180°.
    fn new(bbox: [f64; 4], filling: &Filling) -> Self {
        let [west, south, east, north] = bbox;
        let arguments = [
            &*format!("--region={west},{south},{east},{north}"),
            &format!("--relief={}", filling.relief),
            &format!("--temperature={}", filling.temperature),
            &format!("--waves={}", filling.waves),
        ];
        let workspace = Workspace::new();
        let server = Server::start(&workspace, "dap.py", &arguments);

        let scene = Self {
            workspace,
            server,
            bbox,
        };
        scene.point_at(&[]);
        scene.start_anew(PLANTS);
        scene
    }

    /// Gives each source its usual path on the server, unless `changes` has others for it.
    fn point_at(&self, changes: &[(&'static str, &'static str)]) {
        let mut paths = vec![
            ("etopo", "/erddap/etopo"),
            ("woa", WOA),
            ("cawcr", CAWCR),
            ("pacioos", "/erddap/ww3_global"),
        ];
        paths.retain(|(key, _)| changes.iter().all(|(changed, _)| changed != key));
        paths.extend(changes);
        let address = |&(key, path)| (key, self.server.proxy.url(path));
        use_addresses(&self.workspace, &Vec::from_iter(paths.iter().map(address)));
    }

    /// Forgets every download and fault, and writes the pipeline with these plants.
    fn start_anew(&self, plants: &str) {
        let _ = std::fs::remove_dir_all(self.workspace.path("downloads"));
        self.server.proxy.reset();
        self.workspace.write("p.toml", self.pipeline("", plants));
    }

    fn pipeline(&self, inputs: &str, plants: &str) -> String {
        let [west, south, east, north] = self.bbox;
        let east = if east > 180.0 { east - 360.0 } else { east };
        format!(
            "version = 2\n[region]\nbbox = [{west}, {south}, {east}, {north}]\n[inputs]\n\
             {inputs}\n{plants}"
        )
    }

    fn fetch(&self, inputs: &str, arguments: &[&str]) -> Outcome {
        let common = ["--only", inputs, "--years", "2018-2018"];
        fetch(&self.workspace, &[&common, arguments].concat())
    }

    /// Asserts that a run on the downloads gives the rasters of one on the server's own files, and
    /// no further warning. `waves` is the pattern of the server's files of those.
    #[track_caller]
    fn assert_runs_as_sources_do(&self, waves: &str, plants: &str) -> Results {
        let inputs = format!(
            "bathymetry = 'sources/etopo.nc'\n\
             ocean_temperature = 'sources/*/woa23_*.nc'\n\
             waves = {waves}"
        );
        self.workspace
            .write("direct.toml", self.pipeline(&inputs, plants));
        self.workspace
            .seascreen(&["run", "direct.toml", "--out", "direct"])
            .succeeds();
        let direct = Results(self.workspace.path("direct"));
        let fetched = self.workspace.run("fetched", &[]);

        let files = direct.files();
        let mut layers = Vec::from_iter(files.keys().filter_map(|name| name.strip_suffix(".tif")));
        layers.retain(|layer| direct.raster(layer).valid().next().is_some());
        assert!(
            layers.contains(&"resource/delta_t_mean") && layers.contains(&"resource/wave_power"),
            "{layers:?}"
        );
        assert_same_rasters(&fetched, &direct, &layers);

        let warnings =
            |results: &Results| results.summary()["warnings"].as_array().unwrap().clone();
        let mut found = warnings(&fetched);
        // Only a download knows that it is a fallback.
        found.retain(|warning| !warning.as_str().unwrap().contains("stands in for"));
        assert!(found.len() <= warnings(&direct).len(), "{found:#?}");
        fetched
    }
}
