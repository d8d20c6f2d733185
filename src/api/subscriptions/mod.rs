//! Subscriptions.

mod charges;
mod entitlements;
mod filters;
mod form_of_2022;

use super::http::prelude::*;
use crate::domain::customer::Customer;
use crate::domain::subscription::{Contract, SubscriptionFilter, SubscriptionInput};
use crate::service::subscriptions;
use crate::store;
use crate::view::subject;
use crate::view::subscription::SubscriptionView;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(create, list))
        .routes(routes!(form_of_2022::terminate))
        .routes(routes!(show, update, terminate))
        .routes(routes!(list_of_customer))
        .merge(charges::routes())
        .merge(filters::routes())
        .merge(entitlements::routes())
}

answer!(SubscriptionAnswer { subscription: SubscriptionView });
page!(SubscriptionPage { subscriptions: SubscriptionView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct AssignPlanRequest {
    subscription: Object<SubscriptionInput>,
    /// Another name for `subscription`, in the form of 2022 only.
    subscriptions: Object<SubscriptionInput>,
    authorization: Object<AuthorizationInput>,
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct AuthorizationInput {}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct UpdateSubscriptionRequest {
    subscription: Object<SubscriptionInput>,
    /// `pending` or `incomplete` picks that one of several subscriptions with the external id.
    status: Text,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct StatusQuery {
    /// By default `active`.
    status: Text,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct TerminationQuery {
    /// `pending` cancels the subscription that has not started.
    status: Text,
    /// `generate` or `skip`.
    on_termination_invoice: Text,
    /// For a plan paid in advance: `credit`, `refund`, `offset` or `skip`.
    on_termination_credit_note: Text,
}

/// The view serves the request's announcements too.
async fn full(tx: &mut RequestTx, (customer, contract): (Customer, Contract)) -> Result<SubscriptionView> {
    let (view, catalog) = (SubscriptionView::full(tx, &customer, &contract).await?, tx.catalog().await?);
    if tx.has_announced(contract.subscription.id) {
        tx.show_as(contract.subscription.id, subject::subscription(&view, &customer, &contract, &catalog)?);
    }
    Ok(view)
}

/// Assign a plan to a customer: subscribe, upgrade or downgrade.
#[utoipa::path(post, path = "/subscriptions", request_body = AssignPlanRequest, responses((status = 200, body = SubscriptionAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<AssignPlanRequest>) -> Result<SubscriptionAnswer> {
    if let Some(input) = form_of_2022::recognize(&request) {
        return form_of_2022::create(&mut tx, input).await;
    }
    let input = request.subscription.required("subscription")?;
    if request.authorization.get().is_some() {
        let message = "Payment authorization (beta_payment_authorization) is not available for this organization";
        return Err(Error::Refused {
            status: 403,
            body: serde_json::json!({"code": "feature_not_available", "message": message}),
        });
    }
    let assigned = subscriptions::assign_plan(&mut tx, input).await?;
    Ok(full(&mut tx, assigned).await?.into())
}

/// List subscriptions.
#[utoipa::path(get, path = "/subscriptions", params(SubscriptionFilter), responses((status = 200, body = SubscriptionPage)))]
async fn list(
    mut tx: RequestTx,
    paging: Paging,
    Params(filter): Params<SubscriptionFilter>,
) -> Result<SubscriptionPage> {
    let Page { items, meta } = store::subscriptions::list(&mut tx, &filter, paging).await?;
    let contracts = store::subscriptions::with_plans(&mut tx, items).await?;
    Ok(Page { items: SubscriptionView::all(&mut tx, &contracts).await?, meta }.into())
}

/// List a customer's subscriptions.
#[utoipa::path(get, path = "/customers/{external_customer_id}/subscriptions", params(SubscriptionFilter), responses((status = 200, body = SubscriptionPage)))]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(filter): Params<SubscriptionFilter>,
) -> Result<SubscriptionPage> {
    store::customers::require(&mut tx, &external_id).await?;
    list(tx, paging, Params(SubscriptionFilter { external_customer_id: Text::Present(external_id), ..filter })).await
}

/// Read a subscription.
#[utoipa::path(get, path = "/subscriptions/{external_id}", params(StatusQuery), responses((status = 200, body = SubscriptionAnswer)))]
async fn show(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    Params(query): Params<StatusQuery>,
) -> Result<SubscriptionAnswer> {
    let contract = subscriptions::addressed(&mut tx, &external_id, query.status.filled()).await?;
    let customer = store::get(&mut tx, contract.subscription.customer_id).await?;
    Ok(full(&mut tx, (customer, contract)).await?.into())
}

/// Update a subscription.
#[utoipa::path(put, path = "/subscriptions/{external_id}", params(StatusQuery), request_body = UpdateSubscriptionRequest, responses((status = 200, body = SubscriptionAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    Params(request): Params<UpdateSubscriptionRequest>,
) -> Result<SubscriptionAnswer> {
    let input = request.subscription.required("subscription")?;
    let updated = subscriptions::update(&mut tx, &external_id, request.status.filled(), input).await?;
    Ok(full(&mut tx, updated).await?.into())
}

/// Terminate a subscription, or cancel a pending one.
#[utoipa::path(delete, path = "/subscriptions/{external_id}", params(TerminationQuery), responses((status = 200, body = SubscriptionAnswer)))]
async fn terminate(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    Params(query): Params<TerminationQuery>,
) -> Result<SubscriptionAnswer> {
    let TerminationQuery { status, on_termination_invoice: invoice, on_termination_credit_note: credit_note } = query;
    let ended = subscriptions::terminate(&mut tx, &external_id, status.filled(), invoice, credit_note).await?;
    Ok(full(&mut tx, ended).await?.into())
}
