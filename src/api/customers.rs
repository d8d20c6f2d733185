//! Customers.

use super::http::prelude::*;
use crate::domain::customer::{Customer, CustomerInput, CustomerQuery};
use crate::service::collection::accounts;
use crate::service::customers;
use crate::store;
use crate::view::customer::CustomerView;

pub fn routes() -> Routes {
    routes![upsert, list, show, delete]
}

request!(CustomerRequest { customer: CustomerInput }, with_a_known_field);
answer!(CustomerAnswer { customer: CustomerView });
page!(CustomerPage { customers: CustomerView });

async fn answer(tx: &mut RequestTx, customer: &Customer) -> Result<CustomerAnswer> {
    Ok(CustomerView::full(customer, &*tx.catalog().await?)?.into())
}

/// Create a customer, or update the one with this external id.
#[utoipa::path(post, path = "/customers", request_body = CustomerRequest,
    responses((status = 200, body = CustomerAnswer)))]
async fn upsert(
    State(app): State<App>,
    mut tx: RequestTx,
    Params(request): Params<CustomerRequest>,
) -> Result<CustomerAnswer> {
    let customer = accounts::upsert(&app, &mut tx, request.root()?).await?;
    answer(&mut tx, &customer).await
}

/// List customers, newest first.
#[utoipa::path(get, path = "/customers", params(CustomerQuery), responses((status = 200, body = CustomerPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(query): Params<CustomerQuery>) -> Result<CustomerPage> {
    let catalog = tx.catalog().await?;
    let page = store::customers::list(&mut tx, query.into_filter(&catalog)?, paging).await?;
    Ok(page.try_map(|customer| CustomerView::listed(&customer, &catalog))?.into())
}

/// Read a customer.
#[utoipa::path(get, path = "/customers/{external_id}", responses((status = 200, body = CustomerAnswer)))]
async fn show(mut tx: RequestTx, Path(external_id): Path<String>) -> Result<CustomerAnswer> {
    let customer = store::customers::require(&mut tx, &external_id).await?;
    answer(&mut tx, &customer).await
}

/// Delete a customer. Its subscriptions, coupons and wallets end in the background.
#[utoipa::path(delete, path = "/customers/{external_id}", responses((status = 200, body = CustomerAnswer)))]
async fn delete(mut tx: RequestTx, Path(external_id): Path<String>) -> Result<CustomerAnswer> {
    let customer = customers::delete(&mut tx, &external_id).await?;
    answer(&mut tx, &customer).await
}
