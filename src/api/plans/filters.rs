//! The filters of a plan's charge.

use crate::api::http::prelude::*;
use crate::domain::plan::{CascadeInput, Charge, ChargeFilter, ChargeFilterInput, PlanEditor};
use crate::service::plans;
use crate::store;
use crate::view::charge::ChargeFilterView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(ChargeFilterRequest { filter: ChargeFilterInput });
answer!(ChargeFilterAnswer { filter: ChargeFilterView });
page!(ChargeFilterPage { filters: ChargeFilterView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct ChargeFilterDeletion {
    filter: Nested<CascadeInput>,
}

pub fn answer(filter: &ChargeFilter, charge_code: &str) -> ChargeFilterAnswer {
    ChargeFilterView::new(filter, charge_code).into()
}

pub fn page_of(charge: &Charge, paging: Paging) -> ChargeFilterPage {
    paging.of(&charge.filters).map(|filter| ChargeFilterView::new(filter, &charge.code)).into()
}

/// Add a filter to a plan's charge.
#[utoipa::path(
    post, path = "/plans/{code}/charges/{charge_code}/filters",
    request_body = ChargeFilterRequest, responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    Params(request): Params<ChargeFilterRequest>,
) -> Result<ChargeFilterAnswer> {
    let filter = plans::edit_part(&mut tx, &code, |plan| plan.add_filter(&charge_code, request.root())).await?;
    Ok(answer(&filter, &charge_code))
}

/// List the filters of a plan's charge, the last changed last.
#[utoipa::path(
    get, path = "/plans/{code}/charges/{charge_code}/filters",
    responses((status = 200, body = ChargeFilterPage)),
)]
async fn list(
    mut tx: RequestTx,
    Path((code, charge_code)): Path<(String, String)>,
    paging: Paging,
) -> Result<ChargeFilterPage> {
    Ok(page_of(store::plans::require(&mut tx, &code).await?.charge(&charge_code)?, paging))
}

/// Read a filter of a plan's charge.
#[utoipa::path(
    get, path = "/plans/{code}/charges/{charge_code}/filters/{filter_id}",
    responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn show(
    mut tx: RequestTx,
    Path((code, charge_code, id)): Path<(String, String, String)>,
) -> Result<ChargeFilterAnswer> {
    let plan = store::plans::require(&mut tx, &code).await?;
    Ok(answer(plan.charge(&charge_code)?.filter(parse_id(&id))?, &charge_code))
}

/// Update the prices or the display name of a filter of a plan's charge.
#[utoipa::path(
    put, path = "/plans/{code}/charges/{charge_code}/filters/{filter_id}",
    request_body = ChargeFilterRequest, responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path((code, charge_code, id)): Path<(String, String, String)>,
    Params(request): Params<ChargeFilterRequest>,
) -> Result<ChargeFilterAnswer> {
    let update = |plan: &mut PlanEditor| plan.update_filter(&charge_code, parse_id(&id), request.root());
    Ok(answer(&plans::edit_part(&mut tx, &code, update).await?, &charge_code))
}

/// Remove a filter from a plan's charge.
#[utoipa::path(
    delete, path = "/plans/{code}/charges/{charge_code}/filters/{filter_id}",
    request_body = Option<ChargeFilterDeletion>, responses((status = 200, body = ChargeFilterAnswer)),
)]
async fn delete(
    mut tx: RequestTx,
    Path((code, charge_code, id)): Path<(String, String, String)>,
    Params(request): Params<ChargeFilterDeletion>,
) -> Result<ChargeFilterAnswer> {
    let cascade = request.filter.or_empty();
    let remove = |plan: &mut PlanEditor| plan.cascading(cascade).remove_filter(&charge_code, parse_id(&id));
    let filter = plans::edit_part(&mut tx, &code, remove).await?;
    // Lago shows no values here, though it does under a subscription.
    Ok(answer(&ChargeFilter { values: Default::default(), ..filter }, &charge_code))
}
