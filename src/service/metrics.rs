//! Billable metrics.

use super::plans;
use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::metric::{Metric, MetricInput};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: MetricInput) -> Result<Metric> {
    let catalog = store::catalog::lock(tx).await?;
    let metric = Metric::create(input, &catalog.metrics, tx.now)?;
    store::insert(tx, &metric).await?;
    tx.announce(Topic::MetricCreated, metric.id);
    Ok(metric)
}

pub async fn update(tx: &mut Tx, code: &str, input: MetricInput) -> Result<Metric> {
    let catalog = store::catalog::lock(tx).await?;
    let old = catalog.metrics.require(code)?;
    let input = if store::plans::any_uses(tx, old.id).await? { input.for_a_charged_metric() } else { input };
    let metric = old.updated(input, &catalog.metrics)?;
    store::update(tx, &metric).await?;
    if metric.filters != old.filters {
        plans::trim_filters(tx, &metric).await?;
    }
    store::work::enqueue(tx, Job::RefreshDraftsUsing { id: metric.id }).await?;
    tx.announce(Topic::MetricUpdated, metric.id);
    Ok(metric)
}

pub async fn delete(tx: &mut Tx, code: &str) -> Result<Metric> {
    let catalog = store::catalog::lock(tx).await?;
    let metric = Metric { deleted_at: Some(tx.now), ..catalog.metrics.require(code)?.clone() };
    store::update(tx, &metric).await?;
    super::events::hide_metric(tx, &metric).await?;
    store::alerts::delete_on_metric(tx, metric.id).await?;
    plans::remove_metric(tx, metric.id).await?;
    tx.announce(Topic::MetricDeleted, metric.id);
    Ok(metric)
}
