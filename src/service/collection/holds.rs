//! Pre-authorization: proves that a card can pay by placing a hold on it, which is then always released.

use chrono::TimeDelta;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::payer;
use crate::clock;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result};
use crate::domain::input::{Edit, Integer, Text};
use crate::domain::job::Job;
use crate::domain::money::Cents;
use crate::domain::new_id;
use crate::domain::provider_call::{Call, Chore, Hold};
use crate::domain::subscription::SubscriptionInput;
use crate::domain::tenant::Tenant;
use crate::service::payment_providers::{client, client_by_id};
use crate::service::{App, calls, commit};
use crate::store::work::QueuedJob;
use crate::store::{self, Tx};
use crate::stripe::forms::{self, Payer};
use crate::stripe::{Failure, Intent};

/// A hold that Stripe does not show this long after we asked for it was never placed.
const LONGEST_DOUBT: TimeDelta = TimeDelta::hours(1);

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct AuthorizationInput {
    pub amount_cents: Integer,
    pub amount_currency: Text,
}

impl AuthorizationInput {
    fn amount(self) -> Result<(Cents, Currency)> {
        self.amount_cents.get().ok_or(Error::MissingParam("amount_cents"))?;
        self.amount_currency.filled().ok_or(Error::MissingParam("amount_currency"))?;
        let (mut edit, mut amount, mut currency) = (Edit::creating(), Cents::ZERO, Currency::default());
        edit.cents("amount_cents", self.amount_cents, 1, &mut amount);
        edit.choice("amount_currency", self.amount_currency.uppercased(), &mut currency);
        edit.finish().map(|()| (amount, currency))
    }
}

/// Commits `tx` on the way, so it comes before anything else that a request writes.
pub async fn authorize(
    app: &App,
    tx: &mut Tx,
    input: AuthorizationInput,
    subscription: &SubscriptionInput,
) -> Result<Intent> {
    let payer = holder(tx, subscription).await?;
    let (amount, currency) = input.amount()?;
    let stored_method = stored_method(tx, &payer, subscription).await?;
    commit(tx).await?;
    let stripe = client(app, &payer.provider)?;
    let method_id = match stored_method {
        Some(id) => Some(id),
        None => stripe.preferred_method(&payer.account_id).await.map_err(|failure| provider_error(&payer, failure))?,
    };
    let method_id = method_id.ok_or_else(|| Error::invalid("payment_method_id", "customer_has_no_payment_method"))?;

    // The release is on record before there is anything to release.
    let (owner_id, account_id) = (payer.customer.id, payer.account_id.clone());
    let hold = Hold { id: new_id(), provider_id: payer.provider.id, account_id, placed_at: clock::now() };
    let job = calls::reserve(tx, owner_id, Call::ReleaseHold { hold: hold.clone(), intent_id: None }).await?;
    commit(tx).await?;
    let form = payer.hold(hold.id, amount, currency, &method_id, subscription.plan_code.filled());
    let key = format!("auth-{owner_id}-{}", hold.id);
    let answer = calls::keeping_lease(app, tx.tenant, job.id, stripe.create_intent(&form, &key)).await;

    if let Err(Failure::Refused(_)) = &answer {
        store::work::finish_job(tx, job.id).await?;
    } else {
        let call = Call::ReleaseHold { hold, intent_id: answer.as_ref().ok().map(|intent| intent.id.clone()) };
        store::update(tx, &QueuedJob { job: Job::Call { owner_id, call }, ..job }).await?;
        store::calls::lease(tx, job.id, clock::now()).await?;
    }
    commit(tx).await?;
    tx.now = tx.tenant.now(clock::now());
    answer.map_err(|failure| provider_error(&payer, failure))
}

async fn holder(tx: &mut Tx, subscription: &SubscriptionInput) -> Result<Payer> {
    let refusal = |status, code, message| Error::Refused { status, body: json!({"code": code, "message": message}) };
    let catalog = tx.catalog().await?;
    catalog.entity_or_default(subscription.billing_entity_code.filled())?;
    if catalog.payment_providers.iter().next().is_none() {
        let message = "Payment authorization (beta_payment_authorization) is not available for this organization";
        return Err(refusal(403, "feature_not_available", message));
    }
    let external_id = subscription.external_customer_id.as_str().unwrap_or_default().trim();
    let payer = match store::customers::find(tx, external_id).await? {
        Some(customer) => payer(tx, &customer).await?,
        None => None,
    };
    payer.ok_or_else(|| refusal(422, "stripe_required", "Only Stripe is supported for authorization"))
}

/// The method that the request names, else the customer's default.
async fn stored_method(tx: &mut Tx, payer: &Payer, subscription: &SubscriptionInput) -> Result<Option<String>> {
    let named =
        subscription.payment_method.get().map(|choice| &choice.payment_method_id).filter(|id| id.filled().is_some());
    let id = named.map_or(payer.customer.default_method_id(), Text::id);
    match store::payment_methods::find_own(tx, payer.customer.id, id).await? {
        None if named.is_some() => Err(Error::NotFound("resource")),
        method => Ok(method.map(|method| method.provider_method_id)),
    }
}

fn provider_error(payer: &Payer, failure: Failure) -> Error {
    let (provider, details) = (json!({"code": payer.provider.code}), failure.into_refusal());
    Error::Refused {
        status: 422,
        body: json!({"code": "provider_error", "provider": provider, "error_details": details}),
    }
}

pub async fn release(app: &App, tenant: Tenant, hold: Hold, mut intent_id: Option<String>) -> Result<()> {
    if intent_id.is_none() {
        let stripe = client_by_id(app, tenant, hold.provider_id).await?;
        let found = stripe.find_intent(&hold.account_id, hold.placed_at, forms::HOLD_ID, hold.id).await?;
        intent_id = found.map(|intent| intent.id);
    }
    match intent_id {
        Some(id) => calls::tidy(app, tenant, hold.provider_id, Chore::CancelIntent { id }).await,
        None if clock::now() - hold.placed_at > LONGEST_DOUBT => Ok(()),
        None => Err(Error::Unavailable("Stripe does not show the pre-authorization yet".to_owned())),
    }
}
