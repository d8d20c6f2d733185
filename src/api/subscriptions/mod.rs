//! Subscriptions.

mod charges;
mod entitlements;
mod filters;
mod form_of_2022;

use super::http::prelude::*;
use crate::domain::subscription::{SubscriptionFilter, SubscriptionInput};
use crate::service::collection::holds::{self, AuthorizationInput};
use crate::service::subscriptions;
use crate::store;
use crate::stripe::Intent;
use crate::view::subscription::SubscriptionView;

pub fn routes() -> Routes {
    routes![create, list, show, update, terminate, list_of_customer]
        .merge(form_of_2022::routes())
        .merge(charges::routes())
        .merge(filters::routes())
        .merge(entitlements::routes())
}

answer!(SubscriptionAnswer { subscription: SubscriptionView });
page!(SubscriptionPage { subscriptions: SubscriptionView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct AssignPlanRequest {
    subscription: Nested<SubscriptionInput>,
    /// Another name for `subscription`, in the form of 2022 only.
    subscriptions: Nested<SubscriptionInput>,
    /// A hold that the customer's card must accept first. It is released at once.
    #[schema(default = json!(null))]
    authorization: Nested<AuthorizationInput>,
}

#[derive(Serialize, ToSchema)]
struct AssignPlanAnswer {
    #[serde(flatten)]
    assigned: SubscriptionAnswer,
    #[serde(skip_serializing_if = "Option::is_none")]
    authorization: Option<AuthorizationView>,
}

/// Stripe's payment intent, as it was before its release.
#[derive(Serialize, ToSchema)]
struct AuthorizationView {
    id: String,
    object: &'static str,
    amount: i64,
    amount_capturable: i64,
    status: String,
}

impl From<Intent> for AuthorizationView {
    fn from(Intent { id, amount, amount_capturable, status, .. }: Intent) -> Self {
        Self { id, object: "payment_intent", amount, amount_capturable, status }
    }
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct UpdateSubscriptionRequest {
    subscription: Nested<SubscriptionInput>,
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

/// Assign a plan to a customer: subscribe, upgrade or downgrade.
#[utoipa::path(post, path = "/subscriptions", request_body = AssignPlanRequest, responses((status = 200, body = AssignPlanAnswer)))]
async fn create(
    State(app): State<App>,
    mut tx: RequestTx,
    Params(request): Params<AssignPlanRequest>,
) -> Result<Json<AssignPlanAnswer>> {
    let old_input = form_of_2022::recognize(&request);
    let is_old = old_input.is_some();
    let input = old_input.map_or_else(|| request.subscription.required("subscription"), Ok)?;
    let authorization = match request.authorization.filled() {
        Some(hold) => Some(holds::authorize(&app, &mut tx, hold, &input).await?.into()),
        None => None,
    };
    let outcome = subscriptions::subscribe(&app, &mut tx, input).await;
    let assigned = if is_old { form_of_2022::answer(outcome) } else { outcome }?.into();
    Ok(Json(AssignPlanAnswer { assigned, authorization }))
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
    Ok(subscriptions::show(&mut tx, (customer, contract)).await?.into())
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
    Ok(subscriptions::show(&mut tx, updated).await?.into())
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
    Ok(subscriptions::show(&mut tx, ended).await?.into())
}
