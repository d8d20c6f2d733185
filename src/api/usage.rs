//! Current and projected usage.

use super::http::prelude::*;
use crate::domain::usage::UsageQuery;
use crate::service::usage;
use crate::view::usage::UsageView;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(current)).routes(routes!(projected))
}

answer!(CurrentUsageAnswer { customer_usage: UsageView });
answer!(ProjectedUsageAnswer { customer_projected_usage: UsageView });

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
