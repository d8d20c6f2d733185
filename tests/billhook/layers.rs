//! Imports point one way: `api`, `worker` → `service` → `view` → `store` → `domain`.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(directory: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn no_layer_reaches_upwards() {
    let above_service = ["crate::api", "crate::worker", "crate::cli", "axum"];
    for (layer, forbidden) in [
        (
            "domain",
            &[
                "crate::store",
                "crate::view",
                "crate::service",
                "crate::clock",
                "crate::stripe",
                "sqlx",
                "tokio",
                "async ",
            ][..],
        ),
        ("store", &["crate::view", "crate::service"]),
        ("stripe", &["crate::store", "crate::view", "crate::service"]),
        ("view", &["crate::service", "sqlx"]),
        ("service", &["sqlx"]),
        ("worker", &["sqlx"]),
    ] {
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            let source = fs::read_to_string(&path).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<String>();
            for name in forbidden.iter().chain(&above_service) {
                assert!(!code.contains(name), "{} uses {name}", path.display());
            }
        }
    }
}
