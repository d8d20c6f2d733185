//! Estimates of the fees that pay-in-advance charges would make of an event.

use super::events::{EventRequest, EventsRequest};
use super::http::prelude::*;
use crate::domain::fee::FeeMaker;
use crate::domain::subscription::Contract;
use crate::service::events;
use crate::service::usage::{self, Estimate};
use crate::view::fee::FeeView;
use crate::view::instant_fee::InstantFeeView;

pub fn routes() -> Routes {
    routes![estimate, estimate_instantly, estimate_batch_instantly]
}

answer!(EstimatedFeesAnswer { fees: Vec<FeeView> });
answer!(InstantFeesAnswer { fees: Vec<InstantFeeView> });

/// The fees that an event would get now, on top of the usage so far.
#[utoipa::path(post, path = "/events/estimate_fees", request_body = EventRequest,
    responses((status = 200, body = EstimatedFeesAnswer)))]
async fn estimate(mut tx: RequestTx, Params(request): Params<EventRequest>) -> Result<EstimatedFeesAnswer> {
    let Estimate { customer, contract, window, cells } = usage::estimate(&mut tx, &request.root()?).await?;
    let catalog = tx.catalog().await?;
    let maker = FeeMaker { catalog: &catalog, customer: &customer, contract: &contract, now: tx.now };
    let mut fees = Vec::new();
    for (charge, transaction_id, cell) in cells {
        let fee = maker.event_fee(&charge, transaction_id, cell, window)?;
        fees.push(FeeView::new(&fee, &customer, Some(&contract.subscription), &catalog).unsaved());
    }
    Ok(fees.into())
}

async fn instant_answer(tx: &mut RequestTx, estimates: &[Estimate]) -> Result<InstantFeesAnswer> {
    let (catalog, mut fees) = (tx.catalog().await?, Vec::new());
    for Estimate { customer, contract: Contract { subscription, plan }, cells, .. } in estimates {
        for (charge, transaction_id, cell) in cells {
            let item = (charge, catalog.metrics.get_even_deleted(charge.metric_id)?);
            fees.push(InstantFeeView::new(
                (customer, subscription),
                item,
                (transaction_id, cell),
                plan.amount_currency,
            ));
        }
    }
    Ok(fees.into())
}

/// Price an event by its own value, for standard and percentage charges, with no regard to earlier usage or taxes.
#[utoipa::path(post, path = "/events/estimate_instant_fees", request_body = EventRequest,
    responses((status = 200, body = InstantFeesAnswer)))]
async fn estimate_instantly(mut tx: RequestTx, Params(request): Params<EventRequest>) -> Result<InstantFeesAnswer> {
    let estimate = usage::estimate_one_instantly(&mut tx, request.root()?).await?;
    instant_answer(&mut tx, &estimate).await
}

/// Price several events, each by its own value. Those that match no charge are left out.
#[utoipa::path(post, path = "/events/batch_estimate_instant_fees", request_body = EventsRequest,
    responses((status = 200, body = InstantFeesAnswer)))]
async fn estimate_batch_instantly(
    State(app): State<App>,
    mut tx: RequestTx,
    Params(request): Params<EventsRequest>,
) -> Result<InstantFeesAnswer> {
    events::check_batch_size(&app, request.events.items())?;
    let estimates = usage::estimate_instantly(&mut tx, request.events.items()).await?;
    instant_answer(&mut tx, &estimates).await
}
