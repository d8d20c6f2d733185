//! Plans. A module for each kind of part has that part's routes.

pub(super) mod charges;
pub(super) mod filters;
pub(super) mod fixed_charges;
mod metadata;

use super::http::prelude::*;
use crate::domain::plan::{Plan, PlanInput};
use crate::service::plans;
use crate::store;
use crate::view::plan::PlanView;

pub fn routes() -> Routes {
    let own = routes![create, list, show, update, delete];
    own.merge(charges::routes()).merge(filters::routes()).merge(fixed_charges::routes()).merge(metadata::routes())
}

request!(PlanRequest { plan: PlanInput });
answer!(PlanAnswer { plan: PlanView });
page!(PlanPage { plans: PlanView });

async fn answer(tx: &mut RequestTx, plan: &Plan) -> Result<PlanAnswer> {
    Ok(PlanView::full(plan, None, &*tx.catalog().await?)?.into())
}

/// Create a plan with its charges, fixed charges, commitment and thresholds.
#[utoipa::path(post, path = "/plans", request_body = PlanRequest, responses((status = 200, body = PlanAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<PlanRequest>) -> Result<PlanAnswer> {
    let plan = plans::create(&mut tx, request.root()?).await?;
    answer(&mut tx, &plan).await
}

/// List plans, newest first.
#[utoipa::path(get, path = "/plans", responses((status = 200, body = PlanPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<PlanPage> {
    let plans = store::plans::page(&mut tx, paging).await?;
    let catalog = tx.catalog().await?;
    Ok(plans.try_map(|plan| PlanView::listed(&plan, None, &catalog))?.into())
}

/// Read a plan.
#[utoipa::path(get, path = "/plans/{code}", responses((status = 200, body = PlanAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<PlanAnswer> {
    let plan = store::plans::require(&mut tx, &code).await?;
    answer(&mut tx, &plan).await
}

/// Update a plan. Once it has had a subscription, the fields that shape its billing are ignored.
#[utoipa::path(put, path = "/plans/{code}", request_body = PlanRequest, responses((status = 200, body = PlanAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<PlanRequest>,
) -> Result<PlanAnswer> {
    let plan = plans::update(&mut tx, &code, request.root()?).await?;
    answer(&mut tx, &plan).await
}

/// Delete a plan, which ends its subscriptions in the background.
#[utoipa::path(delete, path = "/plans/{code}", responses((status = 200, body = PlanAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<PlanAnswer> {
    let plan = plans::delete(&mut tx, &code).await?;
    answer(&mut tx, &plan).await
}
