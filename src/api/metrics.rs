//! Billable metrics.

use super::http::prelude::*;
use crate::domain::metric::MetricInput;
use crate::service::metrics;
use crate::view::metric::MetricView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(MetricRequest { billable_metric: MetricInput }, with_a_known_field);
answer!(MetricAnswer { billable_metric: MetricView });
page!(MetricPage { billable_metrics: MetricView });

/// Create a billable metric.
#[utoipa::path(post, path = "/billable_metrics", request_body = MetricRequest,
    responses((status = 200, body = MetricAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<MetricRequest>) -> Result<MetricAnswer> {
    Ok(MetricView::new(&metrics::create(&mut tx, request.root()?).await?).into())
}

/// List billable metrics, newest first.
#[utoipa::path(get, path = "/billable_metrics", responses((status = 200, body = MetricPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<MetricPage> {
    Ok(paging.of(tx.catalog().await?.metrics.iter().rev()).map(MetricView::new).into())
}

/// Read a billable metric.
#[utoipa::path(get, path = "/billable_metrics/{code}", responses((status = 200, body = MetricAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<MetricAnswer> {
    Ok(MetricView::without_counts(tx.catalog().await?.metrics.require(&code)?).into())
}

/// Update a billable metric. Once a plan charges it, only its name, description and filters change.
#[utoipa::path(put, path = "/billable_metrics/{code}", request_body = MetricRequest,
    responses((status = 200, body = MetricAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<MetricRequest>,
) -> Result<MetricAnswer> {
    Ok(MetricView::new(&metrics::update(&mut tx, &code, request.root()?).await?).into())
}

/// Delete a billable metric, its charges and its events.
#[utoipa::path(delete, path = "/billable_metrics/{code}", responses((status = 200, body = MetricAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<MetricAnswer> {
    Ok(MetricView::new(&metrics::delete(&mut tx, &code).await?).into())
}
