//! Reads the events that a meter folds: those of one subscription and code, in a range of time and of arrival.

use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::{PgConnection, Row};

use super::checkpoints::Checkpoint;
use super::conditions::{of_subscription, with_code};
use super::parse_properties;
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::domain::event::month_of;
use crate::domain::usage::{Arrival, Meter, Position, Reading};
use crate::store::Tx;
use crate::store::record::{column, from_json};

/// A stream with more events than this gets a checkpoint.
const EVENTS_WITHOUT_CHECKPOINT: usize = 1000;
/// A checkpoint with more events than this after it is moved up.
const EVENTS_AFTER_CHECKPOINT: usize = 200;

/// The events of the stream `s` after the arrival `s.through`. Each month is one descent of the index.
macro_rules! events_of_stream {
    () => {
        concat!(
            "SELECT e.* FROM generate_series(coalesce(s.first_month, (SELECT month FROM events WHERE ",
            of_subscription!(),
            with_code!("s.code"),
            " ORDER BY month LIMIT 1)), s.last_month) m,
             LATERAL (SELECT arrival, occurred_at, properties::text, precise_total_amount_cents FROM events WHERE ",
            of_subscription!(),
            with_code!("s.code"),
            " AND month = m AND arrival > s.through AND withdrawn_at IS NULL AND NOT is_hidden
              AND occurred_at >= coalesce(s.since, '-infinity') AND (occurred_at, arrival) < (s.before_at, s.before_arrival)
              ORDER BY arrival) e"
        )
    };
}

const TAILS: &str = concat!(
    "WITH streams AS (
         SELECT s.*, c.id, coalesce(c.through, 0) AS through, c.tally
         FROM unnest($3::uuid[], $4::text[], $5::timestamptz[], $6::int[],
                     $7::timestamptz[], $8::bigint[], $9::int[])
              WITH ORDINALITY s (fingerprint, code, since, first_month, before_at, before_arrival, last_month, number)
         LEFT JOIN LATERAL (SELECT id, through, tally FROM usage_checkpoints WHERE organization_id = $1
                            AND external_subscription_id = $2 AND fingerprint = s.fingerprint LIMIT 1) c ON true)
     SELECT through, NULL, tally::text, NULL, number, id FROM streams WHERE id IS NOT NULL
     UNION ALL
     SELECT e.*, number, NULL FROM streams s, LATERAL (",
    events_of_stream!(),
    " LIMIT CASE WHEN s.id IS NULL THEN $10 ELSE $11 END + 1) e"
);

macro_rules! declare_cursor {
    ($order:literal) => {
        concat!(
            "DECLARE stream NO SCROLL CURSOR FOR SELECT e.*
             FROM (SELECT $3::text, $4::timestamptz, $5::int, $6::timestamptz, $7::bigint, $8::int, $9::bigint)
                  s (code, since, first_month, before_at, before_arrival, last_month, through), LATERAL (",
            events_of_stream!(),
            ") e WHERE e.arrival <= $10 ",
            $order
        )
    };
}

/// One external subscription id of one tenant.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    pub tenant_id: Id,
    pub external_id: &'a str,
    /// The most groups that one of its charges may have.
    pub max_groups: usize,
}

impl<'a> Owner<'a> {
    pub fn new(tx: &Tx, external_id: &'a str) -> Self {
        Self { tenant_id: tx.tenant.id, external_id, max_groups: tx.db.limits.charge_groups }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stream<'a> {
    pub meter: &'a Meter<'a>,
    /// Events at this position and after it are left out.
    pub before: Position,
}

impl<'a> Stream<'a> {
    pub fn whole(meter: &'a Meter<'a>) -> Self {
        Self { meter, before: Position { timestamp: meter.window.to, arrival: Arrival::MAX } }
    }
}

/// A stream's checkpoint, and the events that came after it.
#[derive(Default)]
pub(super) struct Tail {
    pub checkpoint: Option<Checkpoint>,
    pub readings: Vec<Reading>,
}

impl Tail {
    /// Whether there were too many events to read them all.
    pub fn is_cut_short(&self) -> bool {
        self.readings.len()
            > if self.checkpoint.is_some() { EVENTS_AFTER_CHECKPOINT } else { EVENTS_WITHOUT_CHECKPOINT }
    }
}

/// The tail of each stream, from one statement and so from one snapshot.
pub(super) async fn tails(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    streams: &[Stream<'_>],
) -> Result<Vec<Tail>> {
    let query = sqlx::query(TAILS)
        .bind(owner.tenant_id)
        .bind(owner.external_id)
        .bind(column(streams, |stream| stream.meter.fingerprint()))
        .bind(column(streams, |stream| stream.meter.metric.code.as_str()))
        .bind(column(streams, |stream| stream.meter.since))
        .bind(column(streams, |stream| stream.meter.since.map(month_of)))
        .bind(column(streams, |stream| stream.before.timestamp))
        .bind(column(streams, |stream| stream.before.arrival))
        .bind(column(streams, |stream| month_of(stream.before.timestamp)))
        .bind(EVENTS_WITHOUT_CHECKPOINT as i64)
        .bind(EVENTS_AFTER_CHECKPOINT as i64);

    let mut tails = column(streams, |_| Tail::default());
    let mut rows = query.fetch(connection);
    while let Some(row) = rows.try_next().await? {
        let index = usize::try_from(row.try_get::<i64, _>(4)? - 1).ok();
        let tail = index.and_then(|index| tails.get_mut(index)).ok_or_else(|| Error::internal("an unknown stream"))?;
        match row.try_get(5)? {
            Some(id) => {
                tail.checkpoint = Some(Checkpoint { id, through: row.try_get(0)?, tally: from_json(row.try_get(2)?)? })
            }
            None => tail.readings.push(reading(&row)?),
        }
    }
    Ok(tails)
}

/// Any number of events, a chunk at a time. It needs a transaction.
pub(super) struct Cursor(());

impl Cursor {
    /// Opens on the events that arrived after the first of `arrivals` and by the second,
    /// in time order if the meter needs it.
    pub async fn open(
        connection: &mut PgConnection,
        owner: Owner<'_>,
        Stream { meter, before }: Stream<'_>,
        (after, through): (Arrival, Arrival),
    ) -> Result<Self> {
        let sql =
            if meter.needs_order() { declare_cursor!("ORDER BY occurred_at, arrival") } else { declare_cursor!("") };
        let query = sqlx::query(sql).bind(owner.tenant_id).bind(owner.external_id).bind(&meter.metric.code);
        let query = query.bind(meter.since).bind(meter.since.map(month_of));
        let query = query.bind(before.timestamp).bind(before.arrival).bind(month_of(before.timestamp));
        query.bind(after).bind(through).execute(connection).await?;
        Ok(Self(()))
    }

    /// Empty at the end.
    pub async fn next_chunk(&self, connection: &mut PgConnection) -> Result<Vec<Reading>> {
        sqlx::query("FETCH 2000 FROM stream")
            .try_map(|row| reading(&row))
            .fetch_all(connection)
            .await
            .map_err(Into::into)
    }

    pub async fn close(self, connection: &mut PgConnection) -> Result<()> {
        sqlx::query("CLOSE stream").execute(connection).await?;
        Ok(())
    }
}

fn reading(row: &PgRow) -> sqlx::Result<Reading> {
    Ok(Reading {
        position: Position { arrival: row.try_get(0)?, timestamp: row.try_get(1)? },
        properties: parse_properties(row.try_get(2)?),
        declared_amount: row.try_get(3)?,
    })
}
