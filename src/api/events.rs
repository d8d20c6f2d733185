//! Events.

use super::http::prelude::*;
use crate::domain::event::{EventInput, EventQuery, ExpressionInput};
use crate::service::events;
use crate::store;
use crate::view::event::{EventView, ExplanationView};

pub fn routes() -> Routes {
    routes![create, list, create_batch, show, withdraw, explain, evaluate_expression]
}

request!(EventRequest { event: EventInput });
answer!(EventAnswer { event: EventView });
answer!(EventsAnswer { events: Vec<EventView> });
page!(EventPage { events: EventView });
answer!(ExplanationAnswer { event_explanation: ExplanationView });
answer!(ExpressionAnswer { expression_result: ExpressionResult });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub(super) struct EventsRequest {
    pub events: List<EventInput>,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct Whose {
    /// Picks the event where several subscriptions share the transaction id.
    external_subscription_id: Text,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ExpressionResult {
    value: String,
}

/// Send an event. It is durable when the answer comes.
#[utoipa::path(post, path = "/events", request_body = EventRequest, responses((status = 200, body = EventAnswer)))]
async fn create(State(app): State<App>, mut tx: RequestTx, RawParams(mut request): RawParams) -> Result<EventAnswer> {
    let input = EventInput::root(request.remove("event"))?;
    Ok(EventView::from(events::ingest(&app, &mut tx, input).await?).into())
}

/// Send several events. All are stored, or none.
#[utoipa::path(post, path = "/events/batch", request_body = EventsRequest, responses((status = 200, body = EventsAnswer)))]
async fn create_batch(
    State(app): State<App>,
    mut tx: RequestTx,
    RawParams(mut request): RawParams,
) -> Result<EventsAnswer> {
    let events = events::ingest_batch(&app, &mut tx, EventInput::list(request.remove("events"))).await?;
    Ok(events.into_iter().map(EventView::from).collect::<Vec<_>>().into())
}

/// List events, latest timestamp first.
#[utoipa::path(get, path = "/events", params(EventQuery), responses((status = 200, body = EventPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(query): Params<EventQuery>) -> Result<EventPage> {
    Ok(events::list(&mut tx, &query, paging).await?.map(EventView::from).into())
}

/// Read an event.
#[utoipa::path(get, path = "/events/{transaction_id}", params(Whose), responses((status = 200, body = EventAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>, Params(whose): Params<Whose>) -> Result<EventAnswer> {
    Ok(EventView::from(store::events::require(&mut tx, &id, whose.external_subscription_id.filled()).await?).into())
}

/// Withdraw an event from usage. The record stays and its id stays taken. One that has been billed is refused.
#[utoipa::path(delete, path = "/events/{transaction_id}", params(Whose), responses((status = 200, body = EventAnswer)))]
async fn withdraw(mut tx: RequestTx, Path(id): Path<String>, Params(whose): Params<Whose>) -> Result<EventAnswer> {
    let event = events::identify(&mut tx, &id, whose.external_subscription_id.filled()).await?;
    Ok(EventView::from(events::withdraw(&mut tx, event).await?).into())
}

/// Explain what an event counts towards, or why it counts for nothing.
#[utoipa::path(get, path = "/events/{transaction_id}/explain", params(Whose),
    responses((status = 200, body = ExplanationAnswer)))]
async fn explain(mut tx: RequestTx, Path(id): Path<String>, Params(whose): Params<Whose>) -> Result<ExplanationAnswer> {
    let event = events::identify(&mut tx, &id, whose.external_subscription_id.filled()).await?;
    let explanation = events::explain(&mut tx, &event).await?;
    Ok(ExplanationView::new(event, explanation).into())
}

/// Try an expression on an event.
#[utoipa::path(post, path = "/billable_metrics/evaluate_expression", request_body = ExpressionInput,
    responses((status = 200, body = ExpressionAnswer)))]
async fn evaluate_expression(tx: RequestTx, Params(input): Params<ExpressionInput>) -> Result<ExpressionAnswer> {
    Ok(ExpressionResult { value: input.evaluate(tx.now)? }.into())
}
