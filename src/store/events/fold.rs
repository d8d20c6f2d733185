//! Aggregates events: a checkpoint, if there is one, plus the few events after it. When those are too many,
//! or do not fit after it in time, the checkpoint is first moved up or built anew.

use sqlx::{Connection, PgConnection};

use super::checkpoints::{self, Checkpoint};
use super::stream::{self, Cursor, Owner, Stream, Tail};
use crate::domain::error::{Error, Result};
use crate::domain::usage::{Arrival, Meter, OutOfOrder, Position, Presences, Reading, Tally, ValueKey};
use crate::store::Tx;

/// When more values of a unique count than this are in memory, they are written out.
const VALUES_IN_MEMORY: usize = 10_000;

/// A meter's events, folded.
#[derive(Default)]
pub struct Fold {
    pub tally: Tally,
    /// Only the values that were asked for are sure to be here.
    pub presences: Presences,
    /// The fold has exactly the meter's events up to this arrival.
    pub through: Arrival,
}

/// Folds each meter's whole window. With few new events, that takes one statement for all of them.
pub async fn fold_all(tx: &mut Tx, external_id: &str, meters: &[Meter<'_>]) -> Result<Vec<Fold>> {
    let owner = Owner::new(tx, external_id);
    let connection = tx.connection_for("events, usage_checkpoints, usage_values").await?;
    let streams: Vec<_> = meters.iter().map(Stream::whole).collect();
    let mut folds = Vec::new();
    // Plans with very many charges are read in parts, which bounds the events in memory.
    for streams in streams.chunks(16) {
        for (stream, tail) in streams.iter().zip(stream::tails(connection, owner, streams).await?) {
            folds.push(match fold_tail(connection, owner, *stream, tail, None).await? {
                Some(fold) => fold,
                None => catch_up(connection, owner, stream.meter, Arrival::MAX).await?,
            });
        }
    }
    Ok(folds)
}

/// Folds the meter's events before a position, ready for `next` to be added.
pub async fn fold_before(
    tx: &mut Tx,
    external_id: &str,
    meter: &Meter<'_>,
    before: Position,
    next: &Reading,
) -> Result<Fold> {
    let owner = Owner::new(tx, external_id);
    let (connection, stream) = (tx.connection().await?, Stream { meter, before });
    for is_first_try in [true, false] {
        let tail = stream::tails(connection, owner, &[stream]).await?.pop().unwrap_or_default();
        if let Some(fold) = fold_tail(connection, owner, stream, tail, Some(next)).await? {
            return Ok(fold);
        }
        if is_first_try {
            catch_up(connection, owner, meter, next.position.arrival - 1).await?;
        }
    }
    // The checkpoint holds later events. A fold of part of a window is of no use to others, so it is rolled back.
    let mut scratch = connection.begin().await?;
    let mut checkpoint = Checkpoint::empty();
    extend(&mut scratch, owner, stream, &mut checkpoint, Arrival::MAX).await?.map_err(Error::internal)?;
    let keys: Vec<_> = meter.value_keys(next).collect();
    let (_, presences) = checkpoints::values(&mut scratch, owner, checkpoint.id, &keys).await?;
    scratch.rollback().await?;
    Ok(Fold { tally: checkpoint.tally, presences, through: checkpoint.through })
}

/// Adds the tail to its checkpoint in memory, if that gives the right result.
async fn fold_tail(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    Stream { meter, before }: Stream<'_>,
    mut tail: Tail,
    next: Option<&Reading>,
) -> Result<Option<Fold>> {
    if tail.is_cut_short() {
        return Ok(None);
    }
    let mut fold = Fold::default();
    if let Some(checkpoint) = tail.checkpoint {
        if checkpoint.tally.latest() >= Some(before) {
            return Ok(None);
        }
        let keys = value_keys(meter, tail.readings.iter().chain(next));
        if !keys.is_empty() {
            let (through, presences) = checkpoints::values(connection, owner, checkpoint.id, &keys).await?;
            if through != Some(checkpoint.through) {
                return Ok(None);
            }
            fold.presences = presences;
        }
        (fold.tally, fold.through) = (checkpoint.tally, checkpoint.through);
    }
    tail.readings.sort_unstable_by_key(|reading| reading.position);
    fold.through = tail.readings.iter().map(|reading| reading.position.arrival).fold(fold.through, Arrival::max);
    let added = tail.readings.iter().try_for_each(|reading| fold.tally.add(meter, reading, &mut fold.presences));
    fold.tally.check_groups(owner.max_groups)?;
    Ok(added.ok().map(|()| fold))
}

/// Brings the meter's checkpoint up to an arrival, and saves it.
async fn catch_up(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    meter: &Meter<'_>,
    through: Arrival,
) -> Result<Fold> {
    let (mut transaction, stream) = (connection.begin().await?, Stream::whole(meter));
    checkpoints::lock(&mut transaction, owner).await?;
    let mut extended = None;
    if let Some(mut checkpoint) = checkpoints::find(&mut transaction, owner, meter).await? {
        extended = extend(&mut transaction, owner, stream, &mut checkpoint, through).await?.ok().map(|()| checkpoint);
    }
    let checkpoint = match extended {
        Some(checkpoint) => checkpoint,
        None => {
            checkpoints::clear(&mut transaction, owner, meter).await?;
            let mut checkpoint = Checkpoint::empty();
            extend(&mut transaction, owner, stream, &mut checkpoint, through).await?.map_err(Error::internal)?;
            checkpoint
        }
    };
    checkpoints::save(&mut transaction, owner, meter, &checkpoint).await?;
    transaction.commit().await?;
    Ok(Fold { tally: checkpoint.tally, presences: Presences::new(), through: checkpoint.through })
}

/// Adds the events that came after the checkpoint, up to an arrival, and saves the values that they touch.
async fn extend(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    stream: Stream<'_>,
    checkpoint: &mut Checkpoint,
    through: Arrival,
) -> Result<Result<(), OutOfOrder>> {
    let cursor = Cursor::open(connection, owner, stream, (checkpoint.through, through)).await?;
    let (mut presences, mut added) = (Presences::new(), Ok(()));
    while added.is_ok() {
        let readings = cursor.next_chunk(connection).await?;
        if readings.is_empty() || presences.len() > VALUES_IN_MEMORY {
            checkpoints::save_values(connection, owner, checkpoint.id, &std::mem::take(&mut presences)).await?;
        }
        let Some(last) = readings.iter().map(|reading| reading.position.arrival).max() else { break };
        checkpoint.through = checkpoint.through.max(last);

        let mut unknown = value_keys(stream.meter, &readings);
        unknown.retain(|key| !presences.contains_key(key));
        if !unknown.is_empty() {
            presences.extend(checkpoints::values(connection, owner, checkpoint.id, &unknown).await?.1);
        }
        added = readings.iter().try_for_each(|reading| checkpoint.tally.add(stream.meter, reading, &mut presences));
        checkpoint.tally.check_groups(owner.max_groups)?;
    }
    cursor.close(connection).await?;
    Ok(added)
}

fn value_keys<'a>(meter: &Meter, readings: impl IntoIterator<Item = &'a Reading>) -> Vec<ValueKey> {
    let mut keys: Vec<_> = readings.into_iter().flat_map(|reading| meter.value_keys(reading)).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}
