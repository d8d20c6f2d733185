//! The filters of a subscription's charge. The first write gives it a child plan, with new ids.

use super::charges::{Addressed, Which};
use crate::api::http::prelude::*;
use crate::api::plans::filters::{ChargeFilterAnswer, ChargeFilterPage, ChargeFilterRequest, answer, page_of};
use crate::domain::plan::PlanEditor;
use crate::service::overrides;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

/// Add a filter to a charge for one subscription.
#[utoipa::path(
    post, path = "/subscriptions/{external_id}/charges/{charge_code}/filters", params(Which),
    request_body = ChargeFilterRequest, responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    Params(Addressed { which, body }): Params<Addressed<ChargeFilterRequest>>,
) -> Result<ChargeFilterAnswer> {
    let add = |plan: &mut PlanEditor| plan.add_filter(&code, body.root());
    Ok(answer(&overrides::edit_part(&mut tx, &external_id, which.status(), add).await?, &code))
}

/// List the filters of a subscription's charge, the last changed last.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/charges/{charge_code}/filters", params(Which),
    responses((status = 200, body = ChargeFilterPage)),
)]
async fn list(
    mut tx: RequestTx,
    Path((external_id, code)): Path<(String, String)>,
    paging: Paging,
    Params(which): Params<Which>,
) -> Result<ChargeFilterPage> {
    Ok(page_of(which.plan(&mut tx, &external_id).await?.charge(&code)?, paging))
}

/// Read a filter of a subscription's charge.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/charges/{charge_code}/filters/{filter_id}", params(Which),
    responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn show(
    mut tx: RequestTx,
    Path((external_id, code, id)): Path<(String, String, String)>,
    Params(which): Params<Which>,
) -> Result<ChargeFilterAnswer> {
    let plan = which.plan(&mut tx, &external_id).await?;
    Ok(answer(plan.charge(&code)?.filter(parse_id(&id))?, &code))
}

/// Override the prices or the display name of a filter for one subscription.
#[utoipa::path(
    put, path = "/subscriptions/{external_id}/charges/{charge_code}/filters/{filter_id}", params(Which),
    request_body = ChargeFilterRequest, responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path((external_id, code, id)): Path<(String, String, String)>,
    Params(Addressed { which, body }): Params<Addressed<ChargeFilterRequest>>,
) -> Result<ChargeFilterAnswer> {
    let update = |plan: &mut PlanEditor| plan.update_filter(&code, parse_id(&id), body.root());
    Ok(answer(&overrides::edit_part(&mut tx, &external_id, which.status(), update).await?, &code))
}

/// Remove a filter from a charge for one subscription.
#[utoipa::path(
    delete, path = "/subscriptions/{external_id}/charges/{charge_code}/filters/{filter_id}", params(Which),
    responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn delete(
    mut tx: RequestTx,
    Path((external_id, code, id)): Path<(String, String, String)>,
    Params(which): Params<Which>,
) -> Result<ChargeFilterAnswer> {
    let remove = |plan: &mut PlanEditor| plan.remove_filter(&code, parse_id(&id));
    Ok(answer(&overrides::edit_part(&mut tx, &external_id, which.status(), remove).await?, &code))
}
