//! A plan's charges.

use crate::api::http::prelude::*;
use crate::domain::plan::{CascadeInput, Charge, ChargeInput, Plan, PlanEditor};
use crate::service::plans;
use crate::store;
use crate::view::charge::ChargeView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(ChargeRequest { charge: ChargeInput });
answer!(ChargeAnswer { charge: ChargeView });
page!(ChargePage { charges: ChargeView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct ChargeDeletion {
    charge: Nested<CascadeInput>,
}

pub async fn answer(tx: &mut RequestTx, charge: &Charge) -> Result<ChargeAnswer> {
    Ok(ChargeView::new(charge, &*tx.catalog().await?)?.into())
}

pub async fn page_of(tx: &mut RequestTx, plan: &Plan, paging: Paging) -> Result<ChargePage> {
    let catalog = tx.catalog().await?;
    Ok(paging.of(plan.charges.iter().rev()).try_map(|charge| ChargeView::new(charge, &catalog))?.into())
}

/// Add a charge to a plan.
#[utoipa::path(
    post, path = "/plans/{code}/charges",
    request_body = ChargeRequest, responses((status = 200, body = ChargeAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<ChargeRequest>,
) -> Result<ChargeAnswer> {
    let charge = plans::edit_part(&mut tx, &code, |plan| plan.add_charge(request.root()?)).await?;
    answer(&mut tx, &charge).await
}

/// List a plan's charges, newest first.
#[utoipa::path(get, path = "/plans/{code}/charges", responses((status = 200, body = ChargePage)))]
async fn list(mut tx: RequestTx, Path(code): Path<String>, paging: Paging) -> Result<ChargePage> {
    let plan = store::plans::require(&mut tx, &code).await?;
    page_of(&mut tx, &plan, paging).await
}

/// Read a plan's charge.
#[utoipa::path(
    get, path = "/plans/{code}/charges/{charge_code}",
    responses((status = 200, body = ChargeAnswer)),
)]
async fn show(mut tx: RequestTx, Path((code, charge_code)): Path<(String, String)>) -> Result<ChargeAnswer> {
    let plan = store::plans::require(&mut tx, &code).await?;
    answer(&mut tx, plan.charge(&charge_code)?).await
}

/// Update a plan's charge. Prices and a display name that are not sent are reset.
#[utoipa::path(
    put, path = "/plans/{code}/charges/{charge_code}",
    request_body = ChargeRequest, responses((status = 200, body = ChargeAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    Params(request): Params<ChargeRequest>,
) -> Result<ChargeAnswer> {
    let charge = plans::edit_part(&mut tx, &code, |plan| plan.update_charge(&charge_code, request.root())).await?;
    answer(&mut tx, &charge).await
}

/// Remove a charge from a plan.
#[utoipa::path(
    delete, path = "/plans/{code}/charges/{charge_code}",
    request_body = Option<ChargeDeletion>, responses((status = 200, body = ChargeAnswer)),
)]
async fn delete(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    Params(request): Params<ChargeDeletion>,
) -> Result<ChargeAnswer> {
    let remove = |plan: &mut PlanEditor| plan.cascading(request.charge.or_empty()).remove_charge(&charge_code);
    let charge = plans::edit_part(&mut tx, &code, remove).await?;
    answer(&mut tx, &Charge { filters: Vec::new(), ..charge }).await
}
