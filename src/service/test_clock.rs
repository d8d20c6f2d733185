//! Moves a sandbox's clock. Its work is then done exactly as a real tenant's is after downtime.

use chrono::TimeDelta;

use super::{App, work};
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::tenant::Tenant;
use crate::domain::time::{Instant, parse_instant};
use crate::store::{self, Tx};

/// Ten years.
const LONGEST_JUMP: TimeDelta = TimeDelta::days(3653);

pub struct Advanced {
    pub now: Instant,
    /// How many pieces of work failed, and wait to be tried again.
    pub failing: i64,
}

/// Returns when everything due up to the new time is done.
pub async fn advance(app: &App, tenant: Tenant, to: Option<&str>) -> Result<Advanced> {
    let from = tenant.test_clock_at.ok_or(Error::Forbidden("sandbox_required"))?;
    let now = to.and_then(parse_instant).ok_or_else(|| Error::invalid("now", code::INVALID_DATE))?;
    ensure(now - from <= LONGEST_JUMP, "now", code::OUT_OF_RANGE)?;
    // The clock may have stepped a little past the instant that the client knows.
    let now = if from - now < TimeDelta::seconds(1) { now.max(from) } else { now };

    let tenant = Tenant { test_clock_at: Some(now), ..tenant };
    if now != from {
        let mut tx = app.writing(tenant);
        ensure(store::tenants::advance_clock(&mut tx, now).await?, "now", "cannot_be_in_past")?;
        super::commit(&mut tx).await?;
    }
    work::finish(app, tenant).await?;
    Ok(Advanced { now, failing: store::work::failing(&mut app.reading(tenant)).await? })
}

/// Moves a sandbox's clock on by a millisecond when a subscription ends. On a clock that stood quite still,
/// the events sent before the end and those sent after it would have one timestamp.
pub async fn step_past_end(tx: &mut Tx) -> Result<()> {
    if tx.tenant.test_clock_at == Some(tx.now) {
        store::tenants::advance_clock(tx, tx.now + TimeDelta::milliseconds(1)).await?;
    }
    Ok(())
}
