//! Lets only one request with an idempotency key do its work. The others wait for it, and get its answer.

use std::time::Duration;

use tokio::sync::OwnedSemaphorePermit;

use super::App;
use crate::domain::error::{Error, Result};
use crate::domain::idempotency::{Answer, KeyedRequest};
use crate::domain::tenant::Tenant;
use crate::store::{self, Tx};

const LONGEST_WAIT: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(5);
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

pub enum Turn {
    /// The work is to be done in this transaction, which holds the key. The permit must be kept until it ends.
    First(Box<Tx>, OwnedSemaphorePermit),
    Repeat(Answer),
}

pub async fn take_turn(app: &App, tenant: Tenant, request: &KeyedRequest) -> Result<Turn> {
    let turn = tokio::time::timeout(LONGEST_WAIT, wait_for_turn(app, tenant, request)).await;
    turn.map_err(|_| Error::Unavailable("a request with an idempotency key did not get its turn".into()))?
}

/// Holds no connection while it pauses, so that a storm of repeats cannot empty the pool.
async fn wait_for_turn(app: &App, tenant: Tenant, request: &KeyedRequest) -> Result<Turn> {
    let mut pause = FIRST_PAUSE;
    loop {
        if let Some(turn) = try_turn(app, tenant, request).await? {
            return Ok(turn);
        }
        tokio::time::sleep(pause).await;
        pause = LONGEST_PAUSE.min(pause * 2);
    }
}

async fn try_turn(app: &App, tenant: Tenant, request: &KeyedRequest) -> Result<Option<Turn>> {
    let permit = app.keyed_requests.clone().acquire_owned().await.map_err(Error::internal)?;
    let mut tx = app.writing(tenant);
    if !store::idempotency::try_lock(&mut tx, &request.key).await? {
        return Ok(None);
    }
    Ok(Some(match store::idempotency::find(&mut tx, &request.key).await? {
        Some((digest, answer)) => Turn::Repeat(request.repeat(&digest, answer)?),
        None => Turn::First(Box::new(tx), permit),
    }))
}
