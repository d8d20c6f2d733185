//! Sends an endpoint's due deliveries: claims them, posts them with no transaction open, and records how each ended.

use std::time::Duration;

use futures_util::future::join_all;
use tokio::sync::{OnceCell, Semaphore};
use tokio_util::sync::CancellationToken;

use super::transport::Transport;
use crate::clock;
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::named::Named;
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;
use crate::domain::webhook::{Attempt, Delivery, Endpoint, SignatureAlgorithm, SigningKey, hmac_signature};
use crate::service::{self, App};
use crate::store;

/// How much longer than an attempt's timeout a delivery is left to its sender. Then it is presumed dead.
const LEASE_MARGIN: Duration = Duration::from_secs(15);
/// How long an attempt may go on after the process has been asked to stop.
const GRACE: Duration = Duration::from_secs(5);
/// How many database connections all endpoints use at once.
const CONNECTIONS: usize = 2;

pub async fn busy_endpoints(app: &App) -> Result<Vec<(Tenant, Id)>> {
    store::webhooks::busy_endpoints(&app.db, clock::now()).await
}

pub struct Courier {
    app: App,
    stop: CancellationToken,
    connections: Semaphore,
    // Both are made at first need: many installations never send a webhook.
    transport: OnceCell<Transport>,
    signing_key: OnceCell<SigningKey>,
}

/// Deliveries that are ours to attempt until the lease ends.
pub struct Round {
    pub deliveries: Vec<Delivery>,
    tenant: Tenant,
    endpoint: Endpoint,
    hmac_key: String,
    lease_end: Instant,
}

impl Courier {
    pub fn new(app: App, stop: CancellationToken) -> Self {
        Self {
            app,
            stop,
            connections: Semaphore::new(CONNECTIONS),
            transport: OnceCell::new(),
            signing_key: OnceCell::new(),
        }
    }

    /// Takes up to `count` due deliveries, with the endpoint's present URL and keys.
    pub async fn claim(&self, tenant: Tenant, endpoint_id: Id, count: u16) -> Result<Option<Round>> {
        let _connection = self.connections.acquire().await;
        let mut tx = self.app.writing(tenant);
        let Some(endpoint) = tx.catalog().await?.webhook_endpoints.get(endpoint_id).cloned() else { return Ok(None) };
        let now = clock::now();
        let lease_end = now + self.app.settings.webhook_timeout() + LEASE_MARGIN;
        let deliveries = store::webhooks::claim(&mut tx, endpoint_id, count, now, lease_end).await?;
        if deliveries.is_empty() {
            return Ok(None);
        }
        let hmac_key = store::webhooks::hmac_key(&mut tx).await?;
        service::commit(&mut tx).await?;
        Ok(Some(Round { deliveries, tenant, endpoint, hmac_key, lease_end }))
    }

    pub async fn deliver(&self, mut round: Round) -> Result<()> {
        let posts: Vec<_> = round.deliveries.iter().map(|delivery| self.attempt(&round, delivery)).collect();
        let attempts = join_all(posts).await;
        for (delivery, attempt) in round.deliveries.iter_mut().zip(attempts) {
            if !attempt.has_succeeded() {
                let (tenant, endpoint, attempts) = (round.tenant.id, delivery.endpoint_id, delivery.attempts);
                tracing::warn!(%tenant, %endpoint, id = %delivery.id, attempts, status = attempt.http_status, "a webhook was not delivered");
            }
            delivery.conclude(attempt, self.app.settings.webhook_attempts);
        }
        let _connection = self.connections.acquire().await;
        let mut tx = self.app.writing(round.tenant);
        store::webhooks::conclude(&mut tx, &round.deliveries, round.lease_end).await?;
        service::commit(&mut tx).await
    }

    async fn attempt(&self, round: &Round, delivery: &Delivery) -> Attempt {
        let out_of_grace = async {
            self.stop.cancelled().await;
            tokio::time::sleep(GRACE).await;
        };
        let outcome = tokio::select! {
            outcome = self.post(round, delivery) => outcome,
            () = out_of_grace => Err("Billhook was stopped before an answer came".to_owned()),
        };
        let (http_status, response) =
            outcome.map_or_else(|reason| (None, reason), |(status, body)| (Some(status), body));
        Attempt { ended_at: clock::now(), http_status, response }
    }

    async fn post(&self, round: &Round, delivery: &Delivery) -> Result<(u16, String), String> {
        let signature = self.sign(round, &delivery.payload).await.map_err(|error| {
            tracing::error!(%error, "cannot sign a webhook");
            "it could not be signed"
        })?;
        let headers = [
            ("Content-Type", "application/json".to_owned()),
            ("X-Lago-Signature", signature),
            ("X-Lago-Signature-Algorithm", round.endpoint.signature_algo.name().to_owned()),
            ("X-Lago-Unique-Key", delivery.id.to_string()),
        ];
        let transport =
            self.transport.get_or_try_init(|| std::future::ready(Transport::new(&self.app.settings))).await?;
        transport.post(&round.endpoint.url, headers, delivery.payload.clone()).await
    }

    async fn sign(&self, round: &Round, body: &str) -> Result<String> {
        match round.endpoint.signature_algo {
            SignatureAlgorithm::Hmac => Ok(hmac_signature(&round.hmac_key, body)),
            SignatureAlgorithm::Jwt => {
                let key = self.signing_key.get_or_try_init(|| super::signing_key(&self.app)).await?;
                key.jwt(&self.app.settings.public_url, body)
            }
        }
    }
}
