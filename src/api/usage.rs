//! Current and projected usage.

use super::http::prelude::*;
use crate::domain::error::code;
use crate::domain::usage::UsageQuery;
use crate::service::usage;
use crate::store;
use crate::view::usage::UsageView;

pub fn routes() -> Routes {
    routes![current, projected, past]
}

answer!(CurrentUsageAnswer { customer_usage: UsageView });
answer!(ProjectedUsageAnswer { customer_projected_usage: UsageView });
page!(PastUsagePage { usage_periods: UsageView });

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct PastUsageQuery {
    external_subscription_id: Text,
    billable_metric_code: Text,
    /// Takes the place of `per_page`.
    periods_count: Text,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct ProjectionQuery {
    external_subscription_id: Text,
    /// True by default. Projected amounts never include taxes.
    apply_taxes: crate::domain::input::Flag,
}

/// Price a subscription's usage in the running period.
#[utoipa::path(get, path = "/customers/{external_id}/current_usage", params(UsageQuery),
    responses((status = 200, body = CurrentUsageAnswer)))]
async fn current(
    mut tx: RequestTx,
    Path(customer): Path<String>,
    Params(query): Params<UsageQuery>,
) -> Result<CurrentUsageAnswer> {
    let usage = usage::current(&mut tx, &customer, &query).await?;
    Ok(UsageView::current(&usage, &*tx.catalog().await?)?.into())
}

/// Project a subscription's usage to the end of the running period.
#[utoipa::path(get, path = "/customers/{external_id}/projected_usage", params(ProjectionQuery),
    responses((status = 200, body = ProjectedUsageAnswer)))]
async fn projected(
    mut tx: RequestTx,
    Path(customer): Path<String>,
    Params(ProjectionQuery { external_subscription_id, apply_taxes }): Params<ProjectionQuery>,
) -> Result<ProjectedUsageAnswer> {
    let query = UsageQuery { external_subscription_id, apply_taxes, ..UsageQuery::default() };
    let usage = usage::current(&mut tx, &customer, &query).await?;
    Ok(UsageView::projected(&usage, &*tx.catalog().await?, tx.now)?.into())
}

/// List the usage that a subscription has been invoiced for, latest period first.
#[utoipa::path(get, path = "/customers/{external_id}/past_usage", params(PastUsageQuery),
    responses((status = 200, body = PastUsagePage)))]
async fn past(
    mut tx: RequestTx,
    Path(customer): Path<String>,
    mut paging: Paging,
    Params(query): Params<PastUsageQuery>,
) -> Result<PastUsagePage> {
    let subscription = query.external_subscription_id.filled();
    let subscription = subscription.ok_or_else(|| Error::invalid("external_subscription_id", code::MANDATORY))?;
    let catalog = tx.catalog().await?;
    let metric = query.billable_metric_code.filled().map(|code| catalog.metrics.require(code)).transpose()?;
    if let Some(count) = query.periods_count.filled() {
        paging.size = Paging::parse(None, Some(count)).size;
    }
    let page = store::invoices::usage_bills(&mut tx, &customer, subscription, paging).await?;
    Ok(page.with(UsageView::past(&mut tx, &page.items, metric.map(|metric| metric.id)).await?).into())
}
