//! Probes for load balancers and orchestrators. They need no key.

use super::http::prelude::*;

pub fn routes() -> Routes {
    routes![health, ready]
}

#[derive(Serialize, ToSchema)]
struct Health {
    version: &'static str,
    github_url: Option<&'static str>,
    message: &'static str,
}

#[derive(Serialize, ToSchema)]
struct Readiness {
    status: &'static str,
}

/// Check that the process is alive.
#[utoipa::path(get, path = "/health", responses((status = 200, body = Health)))]
async fn health() -> Json<Health> {
    Json(Health { version: env!("CARGO_PKG_VERSION"), github_url: None, message: "Success" })
}

/// Check that the database answers.
#[utoipa::path(get, path = "/ready", responses((status = 200, body = Readiness)))]
async fn ready(State(app): State<App>) -> Result<Json<Readiness>> {
    app.db.ping().await?;
    Ok(Json(Readiness { status: "ok" }))
}
