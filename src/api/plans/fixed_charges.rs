//! A plan's fixed charges.

use crate::api::http::prelude::*;
use crate::domain::plan::{CascadeInput, FixedCharge, FixedChargeInput, Plan, PlanEditor};
use crate::service::plans;
use crate::store;
use crate::view::charge::FixedChargeView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(FixedChargeRequest { fixed_charge: FixedChargeInput });
answer!(FixedChargeAnswer { fixed_charge: FixedChargeView });
page!(FixedChargePage { fixed_charges: FixedChargeView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct FixedChargeDeletion {
    fixed_charge: Nested<CascadeInput>,
}

pub async fn answer(tx: &mut RequestTx, charge: &FixedCharge) -> Result<FixedChargeAnswer> {
    Ok(FixedChargeView::new(charge, &*tx.catalog().await?)?.into())
}

pub async fn page_of(tx: &mut RequestTx, plan: &Plan, paging: Paging) -> Result<FixedChargePage> {
    let catalog = tx.catalog().await?;
    Ok(paging.of(plan.fixed_charges.iter().rev()).try_map(|charge| FixedChargeView::new(charge, &catalog))?.into())
}

/// Add a fixed charge to a plan.
#[utoipa::path(
    post, path = "/plans/{code}/fixed_charges",
    request_body = FixedChargeRequest, responses((status = 200, body = FixedChargeAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<FixedChargeRequest>,
) -> Result<FixedChargeAnswer> {
    let charge = plans::edit_part(&mut tx, &code, |plan| plan.add_fixed_charge(request.root()?)).await?;
    answer(&mut tx, &charge).await
}

/// List a plan's fixed charges, newest first.
#[utoipa::path(get, path = "/plans/{code}/fixed_charges", responses((status = 200, body = FixedChargePage)))]
async fn list(mut tx: RequestTx, Path(code): Path<String>, paging: Paging) -> Result<FixedChargePage> {
    let plan = store::plans::require(&mut tx, &code).await?;
    page_of(&mut tx, &plan, paging).await
}

/// Read a plan's fixed charge.
#[utoipa::path(
    get, path = "/plans/{code}/fixed_charges/{fixed_charge_code}",
    responses((status = 200, body = FixedChargeAnswer)),
)]
async fn show(mut tx: RequestTx, Path((code, charge_code)): Path<(String, String)>) -> Result<FixedChargeAnswer> {
    let plan = store::plans::require(&mut tx, &code).await?;
    answer(&mut tx, plan.fixed_charge(&charge_code)?).await
}

/// Update a plan's fixed charge. Prices and a display name that are not sent are reset.
#[utoipa::path(
    put, path = "/plans/{code}/fixed_charges/{fixed_charge_code}",
    request_body = FixedChargeRequest, responses((status = 200, body = FixedChargeAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    Params(request): Params<FixedChargeRequest>,
) -> Result<FixedChargeAnswer> {
    let charge =
        plans::edit_part(&mut tx, &code, |plan| plan.update_fixed_charge(&charge_code, request.root())).await?;
    answer(&mut tx, &charge).await
}

/// Remove a fixed charge from a plan.
#[utoipa::path(
    delete, path = "/plans/{code}/fixed_charges/{fixed_charge_code}",
    request_body = Option<FixedChargeDeletion>, responses((status = 200, body = FixedChargeAnswer)),
)]
async fn delete(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    Params(request): Params<FixedChargeDeletion>,
) -> Result<FixedChargeAnswer> {
    let remove =
        |plan: &mut PlanEditor| plan.cascading(request.fixed_charge.or_empty()).remove_fixed_charge(&charge_code);
    let charge = plans::edit_part(&mut tx, &code, remove).await?;
    answer(&mut tx, &charge).await
}
