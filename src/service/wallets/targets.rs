//! Tells of events that name a wallet which their customer does not have.

use serde_json::json;

use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::event::Notice;
use crate::domain::plan::Plan;
use crate::domain::subscription::Subscription;
use crate::domain::wallet::TARGET_WALLET_KEY;
use crate::store::{self, Tx};
use crate::view::event::EventView;

/// Such an event is billed all the same, and no wallet pays for it.
pub async fn report_unknown_targets(tx: &mut Tx, active: &[Subscription], notice: &Notice) -> Result<()> {
    let plans = store::plans::targeting_wallets(tx, active.iter().map(|link| link.plan_id).collect()).await?;
    for plan in &plans {
        for subscription in active {
            if subscription.plan_id == plan.id {
                report(tx, subscription, plan, notice).await?;
            }
        }
    }
    Ok(())
}

async fn report(tx: &mut Tx, subscription: &Subscription, plan: &Plan, notice: &Notice) -> Result<()> {
    let (catalog, wallets) = (tx.catalog().await?, store::wallets::active_of(tx, subscription.customer_id).await?);
    let charges = plan.charges.iter().filter(|charge| charge.accepts_target_wallet);
    let codes: Vec<&str> =
        charges.filter_map(|charge| Some(catalog.metrics.get(charge.metric_id)?.code.as_str())).collect();
    let known: Vec<&str> = wallets.iter().map(|wallet| wallet.code.as_str()).collect();
    for event in
        store::events::targets::with_unknown_wallet(tx, &subscription.external_id, &codes, &known, notice).await?
    {
        let (id, message) = (event.id, json!({TARGET_WALLET_KEY: ["target_wallet_code_not_found"]}).to_string());
        let details = json!({"status": 422, "error": "Unprocessable entity", "message": message, "event": EventView::from(event)});
        tx.announce_with(Topic::EventError, id, details);
    }
    Ok(())
}
