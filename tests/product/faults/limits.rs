//! An input beyond a limit is refused at once, with the limit in the message.

use std::time::{Duration, Instant};

use crate::fixtures::coast;

#[test]
fn each_limit_is_stated_and_refused_within_seconds() {
    let workspace = coast(0.5);
    let sound = workspace.text("p.toml");
    let plants: String = (0..100)
        .map(|at| format!("[plants.p{at}]\nmodel = 'wave'\n"))
        .collect();
    workspace.write(
        "long.csv",
        format!("lon,lat\n{}", "1,1\n".repeat(3_000_001)),
    );
    workspace.write("wide.csv", format!("lon,lat{}\n1,1\n", ",c".repeat(1000)));
    std::fs::File::create(workspace.path("huge.csv"))
        .unwrap()
        .set_len(5 << 30)
        .unwrap();

    for (more, set, limit) in [
        ("", "region.resolution_deg=0.00001", "10 billion"),
        (
            "",
            "uncertainty={samples=2000000000,vary={'finance.discount_rate'={uniform=[0.06,0.1]}}}",
            "100",
        ),
        ("", "ranking.top=2000000000", "10"),
        ("", "inputs.ports=long.csv", "3 million rows"),
        ("", "inputs.ports=wide.csv", "1000 columns"),
        ("", "inputs.ports=huge.csv", "256 MB"),
        (&plants, "name=a", "limit is 100"),
        (
            &"[[exclude]]\npath = 'a.shp'\n".repeat(156),
            "name=a",
            "limit is 155",
        ),
        (&"#\n".repeat(3 << 20), "name=a", "4 MB"),
    ] {
        workspace.write("p.toml", format!("{sound}{more}"));
        let start = Instant::now();
        workspace.try_run("out", &[set]).is_refused(&[limit]);
        assert!(
            start.elapsed() < Duration::from_secs(5),
            "{set} took {:?}",
            start.elapsed()
        );
    }

    assert!(!workspace.path("out").exists());
}
