//! Takes events in. A request makes no round trip of its own: it reads its events with the catalog that this process
//! last saw, and the commit that it shares with others checks that this is still the current one. If it is not,
//! the request has lost a race, and is run again.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::TimeDelta;
use futures_util::FutureExt;

use crate::domain::catalog::Catalog;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::event::{Event, EventInput, FaultReport, PackedEvent, Refusal};
use crate::domain::time::Instant;
use crate::service::App;
use crate::store::catalog::Versioned;
use crate::store::events::{Outcome, Submission};
use crate::store::{self, Tx};

/// On real time, workers wait this long before they act on new events, so that they act on many at once.
pub(super) const NOTICE_DELAY: TimeDelta = TimeDelta::seconds(1);

/// Why events were refused, by their positions.
type Refusals = BTreeMap<usize, Refusal>;

pub async fn ingest(app: &App, tx: &mut Tx, input: EventInput) -> Result<PackedEvent> {
    let outcome = match store_all(app, tx, vec![input]).await? {
        Ok(mut events) => events.pop().map(Ok),
        Err(refusals) => refusals.into_values().next().map(|refusal| Err(refusal.into())),
    };
    outcome.unwrap_or_else(|| Err(Error::internal("an event was neither stored nor refused")))
}

/// Stores all the events or none.
pub async fn ingest_batch(app: &App, tx: &mut Tx, inputs: Vec<EventInput>) -> Result<Vec<PackedEvent>> {
    check_batch_size(app, &inputs)?;
    store_all(app, tx, inputs).await?.map_err(Refusal::of_batch)
}

pub fn check_batch_size(app: &App, inputs: &[EventInput]) -> Result<()> {
    ensure(!inputs.is_empty(), "events", "no_events")?;
    ensure(inputs.len() <= usize::from(app.settings.max_batch_events), "events", "too_many_events")
}

async fn store_all(app: &App, tx: &mut Tx, inputs: Vec<EventInput>) -> Result<Result<Vec<PackedEvent>, Refusals>> {
    let (tenant, now) = (tx.tenant, tx.now);
    let refresh = || store::catalog::fresh(app.reading(tenant)).boxed();
    let stale = || Error::Conflict("the catalog has changed".into());
    let Versioned { version, catalog } = match store::catalog::last_seen(&app.db, tenant) {
        Some(remembered) => remembered,
        None => refresh().await?,
    };
    let (events, suspects) = match receive_all(inputs, &catalog, now) {
        Ok((events, suspects)) => (Arc::new(events), suspects),
        Err(refusals) => return if refresh().await?.version == version { Ok(Err(refusals)) } else { Err(stale()) },
    };
    let repeats = PackedEvent::repeats(&events);
    if !repeats.is_empty() {
        let stored = store::events::taken(&mut app.reading(tenant), &events).boxed().await?;
        return Ok(Err(duplicates(repeats.into_iter().chain(stored))));
    }
    let submission = Submission {
        suspects,
        events: events.clone(),
        catalog_version: version,
        notice_at: if tenant.is_sandbox() { now } else { now + NOTICE_DELAY },
    };
    match store::events::submit(tx, submission).await? {
        Outcome::Stored => Ok(Ok(Arc::unwrap_or_clone(events))),
        Outcome::Duplicates(positions) => Ok(Err(duplicates(positions))),
        Outcome::StaleCatalog => refresh().await.and(Err(stale())),
    }
}

/// Also says of each event whether something is wrong with it.
fn receive_all(
    inputs: Vec<EventInput>,
    catalog: &Catalog,
    now: Instant,
) -> Result<(Vec<PackedEvent>, Vec<bool>), Refusals> {
    let (mut events, mut suspects, mut refusals) = (Vec::with_capacity(inputs.len()), Vec::new(), Refusals::new());
    for (position, input) in inputs.into_iter().enumerate() {
        match Event::receive(input, &catalog.metrics, now) {
            Ok(event) => {
                suspects.push(!FaultReport::new([&event], &catalog.metrics).is_empty());
                events.push(event.pack());
            }
            Err(refusal) => drop(refusals.insert(position, refusal)),
        }
    }
    if refusals.is_empty() { Ok((events, suspects)) } else { Err(refusals) }
}

fn duplicates(positions: impl IntoIterator<Item = usize>) -> Refusals {
    positions.into_iter().map(|position| (position, Refusal::duplicate())).collect()
}
