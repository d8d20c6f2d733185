//! A sandbox's clock.

use super::http::prelude::*;
use crate::domain::wire::Seconds;
use crate::service::test_clock;

pub fn routes() -> Routes {
    routes![advance]
}

request!(TestClockRequest { test_clock: TestClockInput });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct TestClockInput {
    now: Text,
}

#[derive(Serialize, ToSchema)]
struct TestClockAnswer {
    test_clock: TestClockView,
    /// How many pieces of background work failed. The server's log says why.
    job_errors: i64,
}

#[derive(Serialize, ToSchema)]
struct TestClockView {
    now: Seconds,
}

/// Move the clock forward, and wait until everything due by then is done.
#[utoipa::path(post, path = "/test_clock", request_body = TestClockRequest, responses((status = 200, body = TestClockAnswer)))]
async fn advance(
    State(app): State<App>,
    tx: RequestTx,
    Params(request): Params<TestClockRequest>,
) -> Result<Json<TestClockAnswer>> {
    let clock = test_clock::advance(&app, tx.tenant, request.root()?.now.as_str()).await?;
    Ok(Json(TestClockAnswer { test_clock: TestClockView { now: Seconds(clock.now) }, job_errors: clock.failing }))
}
