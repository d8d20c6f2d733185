//! The subscription calls of Lago's 2022 API, which name only a `customer_id`, with the errors of that time.

use serde_json::json;

use super::{AssignPlanRequest, SubscriptionAnswer};
use crate::api::http::prelude::*;
use crate::domain::subscription::SubscriptionInput;
use crate::service::subscriptions;
use crate::view::subscription::SubscriptionView;

pub fn routes() -> Routes {
    routes![terminate]
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct CustomerQuery {
    /// The customer's external id.
    customer_id: Text,
}

/// The request in today's form, if it came in the old one.
pub fn recognize(request: &AssignPlanRequest) -> Option<SubscriptionInput> {
    let input = request.subscription.get().or(request.subscriptions.get())?;
    let has_external_ids = input.external_id.get().or(input.external_customer_id.get()).is_some();
    let is_old = input.customer_id.get().is_some() && input.plan_code.get().is_some() && !has_external_ids;
    let id = &input.customer_id;
    is_old.then(|| SubscriptionInput { external_id: id.clone(), external_customer_id: id.clone(), ..input.clone() })
}

pub fn answer(outcome: Result<SubscriptionView>) -> Result<SubscriptionView> {
    outcome.map(SubscriptionView::in_form_of_2022).map_err(in_old_form)
}

/// Terminate a customer's subscription, in the form of 2022.
#[utoipa::path(delete, path = "/subscriptions", params(CustomerQuery), responses((status = 200, body = SubscriptionAnswer)))]
async fn terminate(mut tx: RequestTx, Params(query): Params<CustomerQuery>) -> Result<SubscriptionAnswer> {
    let customer_id = query.customer_id.filled().ok_or(Error::BadRequest("Bad Request"))?;
    let ended = subscriptions::terminate_only_one_of(&mut tx, customer_id).await.map_err(in_old_form)?;
    Ok(subscriptions::show(&mut tx, ended).await?.in_form_of_2022().into())
}

fn in_old_form(error: Error) -> Error {
    let message = match error {
        Error::NotFound("plan") => "plan does not exists".to_owned(),
        Error::NotFound(_) => "not_found".to_owned(),
        Error::Invalid(violations) => violations.to_string(),
        other => return other,
    };
    Error::Refused { status: 422, body: json!({"error": "Unprocessable entity", "message": message}) }
}
