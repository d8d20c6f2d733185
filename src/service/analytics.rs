//! Revenue and usage reports.

use crate::domain::analytics::{
    self, MonthlyQuery, RecurringRevenue, Selection, UsageReport, UsageReportQuery, UsageTotal,
};
use crate::domain::error::Result;
use crate::store::{self, Tx};

/// Runs a monthly report. That of an unknown customer is empty.
pub async fn monthly<T>(
    tx: &mut Tx,
    query: MonthlyQuery,
    report: impl AsyncFnOnce(&mut Tx, &Selection) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let mut customer_id = None;
    if let Some(external_id) = query.external_customer_id.filled() {
        let Some(customer) = store::customers::find(tx, external_id).await? else { return Ok(Vec::new()) };
        customer_id = Some(customer.id);
    }
    let selection = Selection::new(query, customer_id, &*tx.catalog().await?, tx.now);
    report(tx, &selection).await
}

pub async fn recurring_revenue(tx: &mut Tx, selection: &Selection) -> Result<Vec<RecurringRevenue>> {
    Ok(analytics::recurring_revenue(&store::analytics::plan_revenue(tx, selection).await?, selection))
}

pub async fn usage(tx: &mut Tx, query: UsageReportQuery) -> Result<Vec<UsageTotal>> {
    let report = UsageReport::new(query)?;
    let billed = store::analytics::billed_usage(tx, &report).await?;
    Ok(report.totals(billed, &*tx.catalog().await?))
}
