//! Revenue and usage reports.

use super::http::prelude::*;
use crate::domain::analytics::{MonthlyQuery, UsageReportQuery};
use crate::service::analytics::{self, monthly};
use crate::store;
use crate::view::analytics::{
    CollectionView, GrossRevenueView, InvoicedUsageView, MrrView, OverdueView, UsageTotalView,
};

pub fn routes() -> Routes {
    routes![gross_revenue, invoice_collection, invoiced_usage, mrr, overdue_balance, usage]
}

answer!(GrossRevenueList { gross_revenues: Vec<GrossRevenueView> });
answer!(CollectionList { invoice_collections: Vec<CollectionView> });
answer!(InvoicedUsageList { invoiced_usages: Vec<InvoicedUsageView> });
answer!(MrrList { mrrs: Vec<MrrView> });
answer!(OverdueList { overdue_balances: Vec<OverdueView> });
answer!(UsageTotalList { usages: Vec<UsageTotalView> });

fn answer<View: From<Row>, Row, Answer: From<Vec<View>>>(rows: Result<Vec<Row>>) -> Result<Answer> {
    Ok(rows?.into_iter().map(View::from).collect::<Vec<_>>().into())
}

/// Report what was invoiced in each month, less refunds.
#[utoipa::path(get, path = "/analytics/gross_revenue", params(MonthlyQuery), responses((status = 200, body = GrossRevenueList)))]
async fn gross_revenue(mut tx: RequestTx, Params(query): Params<MonthlyQuery>) -> Result<GrossRevenueList> {
    answer::<GrossRevenueView, _, _>(monthly(&mut tx, query, store::analytics::gross_revenue).await)
}

/// Report each month's invoices by payment status.
#[utoipa::path(get, path = "/analytics/invoice_collection", params(MonthlyQuery), responses((status = 200, body = CollectionList)))]
async fn invoice_collection(mut tx: RequestTx, Params(query): Params<MonthlyQuery>) -> Result<CollectionList> {
    answer::<CollectionView, _, _>(monthly(&mut tx, query, store::analytics::collection).await)
}

/// Report each month's invoiced usage by metric.
#[utoipa::path(get, path = "/analytics/invoiced_usage", params(MonthlyQuery), responses((status = 200, body = InvoicedUsageList)))]
async fn invoiced_usage(mut tx: RequestTx, Params(query): Params<MonthlyQuery>) -> Result<InvoicedUsageList> {
    answer::<InvoicedUsageView, _, _>(monthly(&mut tx, query, store::analytics::invoiced_usage).await)
}

/// Report monthly recurring revenue.
#[utoipa::path(get, path = "/analytics/mrr", params(MonthlyQuery), responses((status = 200, body = MrrList)))]
async fn mrr(mut tx: RequestTx, Params(query): Params<MonthlyQuery>) -> Result<MrrList> {
    answer::<MrrView, _, _>(monthly(&mut tx, query, analytics::recurring_revenue).await)
}

/// Report what is overdue, by the month in which it fell due.
#[utoipa::path(get, path = "/analytics/overdue_balance", params(MonthlyQuery), responses((status = 200, body = OverdueList)))]
async fn overdue_balance(mut tx: RequestTx, Params(query): Params<MonthlyQuery>) -> Result<OverdueList> {
    answer::<OverdueView, _, _>(monthly(&mut tx, query, store::analytics::overdue).await)
}

/// Report the units and amounts of billed usage by day, week, month or year.
#[utoipa::path(get, path = "/analytics/usage", params(UsageReportQuery), responses((status = 200, body = UsageTotalList)))]
async fn usage(mut tx: RequestTx, Params(query): Params<UsageReportQuery>) -> Result<UsageTotalList> {
    let (totals, catalog) = (analytics::usage(&mut tx, query).await?, tx.catalog().await?);
    Ok(totals.into_iter().map(|total| UsageTotalView::new(total, &catalog)).collect::<Vec<_>>().into())
}
