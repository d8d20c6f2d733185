//! Alerts. Subscriptions and wallets have the same routes, which differ in how they find what is watched.

mod on_subscriptions;
mod on_wallets;

use super::http::prelude::*;
use crate::domain::alert::{Alert, AlertInput, Watched};
use crate::service::alerts;
use crate::store;
use crate::view::alert::AlertView;

pub fn routes() -> Routes {
    on_subscriptions::routes().merge(on_wallets::routes())
}

request!(AlertRequest { alert: AlertInput });
answer!(AlertAnswer { alert: AlertView });
page!(AlertPage { alerts: AlertView });

/// One alert, or several at once.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct NewAlertsRequest {
    alert: Nested<AlertInput>,
    alerts: List<AlertInput>,
}

/// Has the key that the request had.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum NewAlertsAnswer {
    Alert(Box<AlertView>),
    Alerts(Vec<AlertView>),
}

#[derive(Deserialize)]
struct AlertPath {
    code: String,
}

async fn answer(tx: &mut RequestTx, watched: &Watched, alert: Alert) -> Result<AlertAnswer> {
    Ok(AlertView::new(alert, watched, &*tx.catalog().await?).into())
}

async fn create(tx: &mut RequestTx, watched: &Watched, request: NewAlertsRequest) -> Result<Json<NewAlertsAnswer>> {
    let catalog = tx.catalog().await?;
    let view = |alert| AlertView::new(alert, watched, &catalog);
    Ok(Json(match request.alerts.0 {
        Some(inputs) => {
            NewAlertsAnswer::Alerts(alerts::create_all(tx, watched, inputs).await?.into_iter().map(view).collect())
        }
        None => {
            NewAlertsAnswer::Alert(view(alerts::create(tx, watched, request.alert.required("alert")?).await?).into())
        }
    }))
}

async fn list(tx: &mut RequestTx, watched: &Watched, paging: Paging) -> Result<AlertPage> {
    let (catalog, all) = (tx.catalog().await?, store::alerts::on(tx, watched).await?);
    Ok(paging.of(all).map(|alert| AlertView::new(alert, watched, &catalog)).into())
}

async fn show(tx: &mut RequestTx, watched: &Watched, code: &str) -> Result<AlertAnswer> {
    let alert = alerts::find(tx, watched, code).await?;
    answer(tx, watched, alert).await
}

async fn update(tx: &mut RequestTx, watched: &Watched, code: &str, request: AlertRequest) -> Result<AlertAnswer> {
    let alert = alerts::update(tx, watched, code, request.root()?).await?;
    answer(tx, watched, alert).await
}

async fn delete(tx: &mut RequestTx, watched: &Watched, code: &str) -> Result<AlertAnswer> {
    let alert = alerts::delete(tx, watched, code).await?;
    answer(tx, watched, alert).await
}
