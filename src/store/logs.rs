//! The activity log and the API log. Rows are written as arrays, so that Postgres does not parse their documents.

use sqlx::{Connection, Execute, PgConnection, Postgres};

use super::record::column;
use super::retention::first_id_at;
use super::{Db, Select, Tx, record};
use crate::domain::error::{Error, Result};
use crate::domain::logs::activity::{Activity, ActivityFilter, NewActivity};
use crate::domain::logs::api::{API_VERSION, ApiLog, ApiLogFilter};
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id, parse_id};

record!(Activity, "activity_logs", "activity_log");
record!(ApiLog, "api_logs", "api_log");

/// A statement's values are copied twice on their way out, so this bounds the memory that writing the API log takes.
const REQUESTS_PER_STATEMENT: usize = 100;

/// The transaction's other new rows are written with them.
pub async fn insert_activities(tx: &mut Tx, entries: &[NewActivity<'_>]) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let sql = "INSERT INTO activity_logs (organization_id, id, activity_type, source, resource_type, resource_id,
                                          external_subscription_id, object, changes, logged_at, external_customer_id)
               SELECT $1, unnest($2::uuid[]), unnest($3::text[]), unnest($4::text[]), unnest($5::text[]),
                      unnest($6::uuid[]), unnest($7::text[]), unnest($8::text[]), unnest($9::text[]),
                      unnest($10::timestamptz[]), unnest($11::text[])";
    let arguments = sqlx::query::<Postgres>(sql)
        .bind(tx.tenant.id)
        .bind(column(entries, |_| new_id()))
        .bind(column(entries, |entry| entry.topic.name()))
        .bind(column(entries, |entry| entry.source.name()))
        .bind(column(entries, |entry| entry.resource_type))
        .bind(column(entries, |entry| entry.subject.resource_id))
        .bind(column(entries, |entry| entry.subject.external_subscription_id.as_deref()))
        .bind(column(entries, |entry| &*entry.object))
        .bind(column(entries, |entry| entry.changes.as_deref()))
        .bind(column(entries, |entry| entry.logged_at))
        .bind(column(entries, |entry| entry.external_customer_id.as_deref()))
        .take_arguments();
    tx.write_with_pending(sql, arguments.map_err(Error::internal)?.unwrap_or_default()).await
}

/// Newest first, back to an instant of the real clock.
fn kept<T: super::Record>(tx: &Tx, since: Instant, [from, to]: [Option<Instant>; 2]) -> Select<T> {
    let kept = Select::new(tx).filter("id >= $?", first_id_at(since)).order_by("id DESC");
    // The API shows whole seconds, so an entry's own `logged_at` must find it.
    kept.maybe("logged_at >= $?", from).maybe("date_trunc('second', logged_at) <= $?", to)
}

pub async fn activities(
    tx: &mut Tx,
    filter: &ActivityFilter,
    since: Instant,
    paging: Paging,
) -> Result<Page<Activity>> {
    let resource_ids = filter.resource_ids.words().map(|ids| column(&ids, |id| parse_id(id)));
    kept(tx, since, filter.bounds()?)
        .maybe("activity_type = ANY($?)", filter.activity_types.words())
        .maybe("source = ANY($?)", filter.activity_sources.words())
        .maybe("NULL = ANY($?)", filter.user_emails.words())
        .maybe("external_customer_id = $?", filter.external_customer_id.filled())
        .maybe("external_subscription_id = $?", filter.external_subscription_id.filled())
        .maybe("resource_id = ANY($?)", resource_ids)
        .maybe("resource_type = ANY($?)", filter.resource_types.words())
        .page(tx, paging)
        .await
}

/// The entries may be of any tenants.
pub async fn insert_requests(db: &Db, entries: &[ApiLog]) -> Result<()> {
    let mut transaction = db.pool.begin().await?;
    for some in entries.chunks(REQUESTS_PER_STATEMENT) {
        insert_some_requests(&mut transaction, some).await?;
    }
    // Or each connection of the pool would come to keep the buffer of its largest statement.
    transaction.shrink_buffers();
    Ok(transaction.commit().await?)
}

async fn insert_some_requests(connection: &mut PgConnection, entries: &[ApiLog]) -> Result<()> {
    let sql = "INSERT INTO api_logs (organization_id, id, request_id, client, method, origin, path, status, request,
                                     response, logged_at)
               SELECT unnest($1::uuid[]), unnest($2::uuid[]), unnest($3::uuid[]), unnest($4::text[]), unnest($5::text[]),
                      unnest($6::text[]), unnest($7::text[]), unnest($8::int[]), unnest($9::text[]), unnest($10::text[]),
                      unnest($11::timestamptz[])";
    let query = sqlx::query(sql)
        .bind(column(entries, |entry| entry.organization_id))
        .bind(column(entries, |entry| entry.id))
        .bind(column(entries, |entry| entry.request_id))
        .bind(column(entries, |entry| entry.client.as_deref()))
        .bind(column(entries, |entry| entry.method.as_str()))
        .bind(column(entries, |entry| entry.origin.as_str()))
        .bind(column(entries, |entry| entry.path.as_str()))
        .bind(column(entries, |entry| entry.status))
        .bind(column(entries, |entry| entry.request.as_str()))
        .bind(column(entries, |entry| entry.response.as_str()))
        .bind(column(entries, |entry| entry.logged_at));
    query.execute(connection).await?;
    Ok(())
}

/// The latest request with this id.
pub async fn request(tx: &mut Tx, request_id: Id) -> Result<ApiLog> {
    Select::new(tx).filter("request_id = $?", request_id).order_by("logged_at DESC, id DESC").require(tx).await
}

pub async fn requests(tx: &mut Tx, filter: &ApiLogFilter, since: Instant, paging: Paging) -> Result<Page<ApiLog>> {
    let pattern = |path: &String| super::select::literally(path).replace('*', "%");
    kept(tx, since, filter.bounds()?)
        .maybe("method = ANY($?)", filter.methods())
        .maybe("status = ANY($?)", filter.statuses())
        .maybe("$?", filter.api_version.filled().map(|version| version == API_VERSION))
        .maybe("path LIKE ANY($?)", filter.request_paths.words().map(|paths| column(&paths, pattern)))
        .maybe("client = ANY($?)", filter.clients.words())
        .page(tx, paging)
        .await
}
