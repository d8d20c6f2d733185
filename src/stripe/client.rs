//! One method for each call that we make. None retries: the caller's job does.

use std::sync::LazyLock;
use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::{Method as Verb, RequestBuilder, Url, header, redirect};
use serde::de::{DeserializeOwned, IgnoredAny};

use super::objects::{List, WebhookEndpoint};
use super::{
    API_VERSION, Account, Answer, Checkout, Failure, Form, Funding, Intent, Method, ProviderRefund, Session, event,
};
use crate::domain::Id;
use crate::domain::time::Instant;

/// Where Stripe is. This is the server's to say, never a tenant's.
#[derive(Clone, clap::Args)]
pub struct StripeSettings {
    /// The base URL of Stripe's API
    #[arg(
        long,
        env = "BILLHOOK_STRIPE_URL",
        global = true,
        value_name = "URL",
        default_value = "https://api.stripe.com"
    )]
    pub stripe_url: Url,

    /// How long to wait for an answer from Stripe
    #[arg(long, env = "BILLHOOK_STRIPE_TIMEOUT_SECONDS", global = true, value_name = "SECONDS", default_value_t = 30,
          value_parser = clap::value_parser!(u64).range(1..=120))]
    pub stripe_timeout_seconds: u64,
}

/// How far Stripe's clock may be behind ours.
const CLOCK_SKEW_SECONDS: i64 = 3600;

static HTTP: LazyLock<reqwest::Result<reqwest::Client>> =
    LazyLock::new(|| reqwest::Client::builder().redirect(redirect::Policy::none()).build());

/// Stripe, as one of its accounts sees it.
pub struct Client {
    settings: StripeSettings,
    secret_key: String,
}

impl Client {
    pub fn new(settings: &StripeSettings, secret_key: String) -> Self {
        Self { settings: settings.clone(), secret_key }
    }

    pub async fn create_account(&self, form: &Form, key: &str) -> Answer<Account> {
        self.post("customers", form, Some(key)).await
    }

    pub async fn update_account(&self, id: &str, form: &Form) -> Answer<Account> {
        self.post(&format!("customers/{}", segment(id)), form, None).await
    }

    pub async fn account(&self, id: &str) -> Answer<Account> {
        self.get(&format!("customers/{}", segment(id))).await
    }

    /// The same every time for one account and currency.
    pub async fn funding(&self, account_id: &str, form: &Form) -> Answer<Funding> {
        self.post(&format!("customers/{}/funding_instructions", segment(account_id)), form, None).await
    }

    pub async fn method(&self, id: &str) -> Answer<Method> {
        self.get(&format!("payment_methods/{}", segment(id))).await
    }

    /// Refused unless the method is attached to this account.
    pub async fn method_of(&self, account_id: &str, id: &str) -> Answer<Method> {
        self.get(&format!("customers/{}/payment_methods/{}", segment(account_id), segment(id))).await
    }

    /// The first ten.
    pub async fn methods_of(&self, account_id: &str) -> Answer<Vec<Method>> {
        Ok(self.get::<List<_>>(&format!("customers/{}/payment_methods", segment(account_id))).await?.data)
    }

    /// The account's default method, or else its newest card.
    pub async fn preferred_method(&self, account_id: &str) -> Answer<Option<String>> {
        if let Some(default) = self.account(account_id).await?.default_method() {
            return Ok(Some(default));
        }
        let methods = self.methods_of(account_id).await?.into_iter();
        let cards = methods.filter(|method| method.r#type.as_deref() == Some("card"));
        Ok(cards.rev().max_by_key(|card| card.created).map(|card| card.id))
    }

    pub async fn create_intent(&self, form: &Form, key: &str) -> Answer<Intent> {
        self.post("payment_intents", form, Some(key)).await
    }

    pub async fn intent(&self, id: &str) -> Answer<Intent> {
        self.get(&format!("payment_intents/{}", segment(id))).await
    }

    /// The account's intent whose metadata has this id under `key`. Unlike a search, a list is never out of date.
    pub async fn find_intent(&self, account_id: &str, since: Instant, key: &str, id: Id) -> Answer<Option<Intent>> {
        let filter =
            Form::default().set("customer", account_id).set("created[gte]", since.timestamp() - CLOCK_SKEW_SECONDS);
        self.find("payment_intents", filter, |intent: &Intent| (&intent.id, intent.metadata.id(key) == Some(id))).await
    }

    pub async fn describe_intent(&self, id: &str, description: &str) -> Answer<()> {
        self.order(&format!("payment_intents/{}", segment(id)), Form::default().set("description", description)).await
    }

    pub async fn cancel_intent(&self, id: &str) -> Answer<()> {
        let form = Form::default().set("cancellation_reason", "abandoned");
        self.order(&format!("payment_intents/{}/cancel", segment(id)), form).await
    }

    pub async fn create_session(&self, form: &Form, key: Option<&str>) -> Answer<Session> {
        self.post("checkout/sessions", form, key).await
    }

    pub async fn checkout(&self, session_id: &str) -> Answer<Checkout> {
        self.get(&format!("checkout/sessions/{}", segment(session_id))).await
    }

    pub async fn expire_session(&self, id: &str) -> Answer<()> {
        self.order(&format!("checkout/sessions/{}/expire", segment(id)), Form::default()).await
    }

    pub async fn create_refund(&self, form: &Form, key: &str) -> Answer<ProviderRefund> {
        self.post("refunds", form, Some(key)).await
    }

    pub async fn find_refund(&self, intent_id: &str, id: Id) -> Answer<Option<ProviderRefund>> {
        let filter = Form::default().set("payment_intent", intent_id);
        self.find("refunds", filter, |refund: &ProviderRefund| (&refund.id, refund.own_id() == Some(id))).await
    }

    pub async fn create_webhook(&self, url: &str, key: &str) -> Answer<WebhookEndpoint> {
        let form = Form::default().set("url", url).set("api_version", API_VERSION).list("enabled_events", event::TYPES);
        self.post("webhook_endpoints", &form, Some(key)).await
    }

    pub async fn delete_webhook(&self, id: &str) -> Answer<()> {
        send::<IgnoredAny>(self.request(Verb::DELETE, &format!("webhook_endpoints/{}", segment(id)))?).await.map(drop)
    }

    /// Pages through a list. `examine` gives an item's id, and whether it is the one.
    async fn find<T: DeserializeOwned>(
        &self,
        path: &str,
        filter: Form,
        examine: impl Fn(&T) -> (&String, bool),
    ) -> Answer<Option<T>> {
        let mut last_id = None;
        loop {
            let query = filter.clone().set("limit", 100).maybe("starting_after", last_id);
            let page: List<T> = self.get(&format!("{path}?{}", query.0)).await?;
            last_id = page.data.last().filter(|_| page.has_more).map(|item| examine(item).0.clone());
            let found = page.data.into_iter().find(|item| examine(item).1);
            if found.is_some() || last_id.is_none() {
                return Ok(found);
            }
        }
    }

    async fn get<T: DeserializeOwned>(&self, path: &str) -> Answer<T> {
        send(self.request(Verb::GET, path)?).await
    }

    /// A POST that does no harm when it is repeated, and whose answer we do not need.
    async fn order(&self, path: &str, form: Form) -> Answer<()> {
        self.post::<IgnoredAny>(path, &form, None).await.map(drop)
    }

    async fn post<T: DeserializeOwned>(&self, path: &str, form: &Form, key: Option<&str>) -> Answer<T> {
        let mut request =
            self.request(Verb::POST, path)?.header(header::CONTENT_TYPE, "application/x-www-form-urlencoded");
        if let Some(key) = key {
            request = request.header("Idempotency-Key", key);
        }
        send(request.body(form.0.clone())).await
    }

    fn request(&self, verb: Verb, path: &str) -> Answer<RequestBuilder> {
        let http = HTTP.as_ref().map_err(|error| Failure::Unanswered(error.to_string()))?;
        let url = format!("{}/v1/{path}", self.settings.stripe_url.as_str().trim_end_matches('/'));
        let request = http.request(verb, url).timeout(Duration::from_secs(self.settings.stripe_timeout_seconds));
        Ok(request.bearer_auth(&self.secret_key).header("Stripe-Version", API_VERSION))
    }
}

async fn send<T: DeserializeOwned>(request: RequestBuilder) -> Answer<T> {
    let unanswered = |error: reqwest::Error| {
        let what = if error.is_timeout() { "did not answer in time" } else { "could not be reached" };
        Failure::Unanswered(format!("Stripe {what}"))
    };
    let response = request.send().await.map_err(unanswered)?;
    let request_id = response.headers().get("Request-Id").and_then(|id| id.to_str().ok()).map(str::to_owned);
    let should_retry = response.headers().get("Stripe-Should-Retry").is_some_and(|advice| advice == "true");
    let (status, body) = (response.status(), response.bytes().await.map_err(unanswered)?);
    if !status.is_success() {
        let failure =
            Failure::from_answer(status.as_u16(), request_id, serde_json::from_slice(&body).unwrap_or_default());
        return Err(if should_retry { Failure::Unanswered(failure.to_string()) } else { failure });
    }
    serde_json::from_slice(&body).map_err(|_| Failure::Unanswered("Stripe's answer could not be read".to_owned()))
}

/// An id as one segment of a path.
fn segment(id: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');
    utf8_percent_encode(id, ESCAPED).to_string()
}
