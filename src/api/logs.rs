//! The activity log and the API log.

use super::http::prelude::*;
use crate::domain::logs::activity::ActivityFilter;
use crate::domain::logs::api::ApiLogFilter;
use crate::service::{api_logs, retention};
use crate::store::{self, retention::Expiring};
use crate::view::logs::{ActivityView, ApiLogView};

pub fn routes() -> Routes {
    routes![list_activities, show_activity, list_requests, show_request]
}

answer!(ActivityAnswer { activity_log: ActivityView });
page!(ActivityPage { activity_logs: ActivityView });
answer!(ApiLogAnswer { api_log: ApiLogView });
page!(ApiLogPage { api_logs: ApiLogView });

/// List what has changed, newest first.
#[utoipa::path(get, path = "/activity_logs", params(ActivityFilter), responses((status = 200, body = ActivityPage)))]
async fn list_activities(
    State(app): State<App>,
    mut tx: RequestTx,
    paging: Paging,
    Params(filter): Params<ActivityFilter>,
) -> Result<ActivityPage> {
    let since = retention::cutoff(&app, Expiring::ActivityLogs);
    Ok(store::logs::activities(&mut tx, &filter, since, paging).await?.try_map(ActivityView::new)?.into())
}

/// Read an entry of the activity log.
#[utoipa::path(get, path = "/activity_logs/{activity_id}", responses((status = 200, body = ActivityAnswer)))]
async fn show_activity(mut tx: RequestTx, Path(id): Path<String>) -> Result<ActivityAnswer> {
    Ok(ActivityView::new(store::get(&mut tx, parse_id(&id)).await?)?.into())
}

/// List the requests that were meant to change something, newest first.
#[utoipa::path(get, path = "/api_logs", params(ApiLogFilter), responses((status = 200, body = ApiLogPage)))]
async fn list_requests(
    State(app): State<App>,
    mut tx: RequestTx,
    paging: Paging,
    Params(filter): Params<ApiLogFilter>,
) -> Result<ApiLogPage> {
    api_logs::flush(&app).await;
    let since = retention::cutoff(&app, Expiring::ApiLogs);
    Ok(store::logs::requests(&mut tx, &filter, since, paging).await?.try_map(ApiLogView::new)?.into())
}

/// Read a logged request.
#[utoipa::path(get, path = "/api_logs/{request_id}", responses((status = 200, body = ApiLogAnswer)))]
async fn show_request(State(app): State<App>, mut tx: RequestTx, Path(id): Path<String>) -> Result<ApiLogAnswer> {
    api_logs::flush(&app).await;
    Ok(ApiLogView::new(store::logs::request(&mut tx, parse_id(&id)).await?)?.into())
}
