//! Turns what a transaction has announced into activity log entries and webhook deliveries, in that transaction.

use std::collections::{BTreeMap, HashMap};

use futures_util::FutureExt;

use crate::clock;
use crate::domain::Id;
use crate::domain::announcement::{Announcement, Kind, Snapshot, Subject};
use crate::domain::catalog::Catalog;
use crate::domain::error::Result;
use crate::domain::logs::activity::{self, ActivitySource, NewActivity};
use crate::domain::webhook::{self, Delivery};
use crate::store::{self, Tx};
use crate::view::subject::{self, Wanted};

pub(super) async fn publish(tx: &mut Tx) -> Result<()> {
    let mut announcements = tx.take_announcements();
    if announcements.is_empty() {
        return Ok(());
    }
    let catalog = tx.catalog().await?;
    announcements.extend(super::documents::generated(tx, &announcements, &catalog).await?);
    announcements.retain(|Announcement { topic, .. }| {
        activity::resource_type(*topic).is_some()
            || catalog.webhook_endpoints.iter().any(|endpoint| endpoint.wants(*topic))
    });
    render_statements(tx, &mut announcements).await?;
    let unrendered = ids_by_kind(&announcements, |announcement| announcement.snapshot.is_none());
    let current = render(tx, &unrendered, |ids| Wanted::Current(ids)).await?;
    let updated = ids_by_kind(&announcements, |announcement| activity::shows_changes(announcement.topic));
    let original = render(tx, &updated, |ids| Wanted::Original(ids)).await?;

    let (mut entries, mut deliveries) = (Vec::new(), Vec::new());
    for announcement in &announcements {
        let subject = match &announcement.snapshot {
            Some(Snapshot::Rendered(subject)) => Some(&**subject),
            _ => current.get(&announcement.subject_id),
        };
        if subject.is_none() && announcement.topic.kind().is_some() {
            // It did not outlive the transaction.
            continue;
        }
        if let Some(subject) = subject {
            entries.extend(log_entry(tx, announcement, subject, original.get(&subject.id))?);
        }
        deliveries.extend(deliveries_of(announcement, subject, &catalog)?);
    }
    name_customers(tx, &mut entries).await?;
    store::insert_all(tx, &deliveries).await?;
    store::logs::insert_activities(tx, &entries).await
}

async fn name_customers(tx: &mut Tx, entries: &mut [NewActivity<'_>]) -> Result<()> {
    let unnamed = entries.iter().filter(|entry| entry.external_customer_id.is_none());
    let ids: Vec<Id> = unnamed.filter_map(|entry| entry.subject.customer_id).collect();
    let external_ids = store::customers::external_ids(tx, ids).await?;
    for entry in entries.iter_mut().filter(|entry| entry.external_customer_id.is_none()) {
        entry.external_customer_id = entry.subject.customer_id.and_then(|id| external_ids.get(&id).cloned());
    }
    Ok(())
}

/// Renders the invoices that were handed over, all at once.
async fn render_statements(tx: &mut Tx, announcements: &mut [Announcement]) -> Result<()> {
    let (mut waiting, mut statements) = (Vec::new(), Vec::new());
    for announcement in announcements {
        if let Some(Snapshot::Invoice(statement)) = &announcement.snapshot {
            statements.push(statement.clone());
            waiting.push(announcement);
        }
    }
    let statements: Vec<_> = statements.iter().map(AsRef::as_ref).collect();
    for (announcement, subject) in waiting.into_iter().zip(subject::invoices(tx, &statements).await?) {
        announcement.snapshot = Some(subject.into());
    }
    Ok(())
}

fn ids_by_kind(announcements: &[Announcement], is_wanted: fn(&Announcement) -> bool) -> BTreeMap<Kind, Vec<Id>> {
    let mut ids = BTreeMap::<_, Vec<_>>::new();
    for announcement in announcements.iter().filter(|announcement| is_wanted(announcement)) {
        if let Some(kind) = announcement.topic.kind() {
            ids.entry(kind).or_default().push(announcement.subject_id);
        }
    }
    ids
}

async fn render(
    tx: &mut Tx,
    ids: &BTreeMap<Kind, Vec<Id>>,
    wanted: fn(&[Id]) -> Wanted<'_>,
) -> Result<HashMap<Id, Subject>> {
    let mut subjects = Vec::new();
    for (&kind, ids) in ids {
        subjects.extend(subject::render(tx, kind, wanted(ids)).boxed().await?);
    }
    Ok(subjects.into_iter().map(|subject| (subject.id, subject)).collect())
}

fn log_entry<'a>(
    tx: &Tx,
    &Announcement { topic, at, .. }: &Announcement,
    subject: &'a Subject,
    original: Option<&Subject>,
) -> Result<Option<NewActivity<'a>>> {
    let Some(resource_type) = activity::resource_type(topic) else { return Ok(None) };
    let original = original.filter(|_| activity::shows_changes(topic));
    Ok(Some(NewActivity {
        topic,
        // Overdue work that a request does on its way is not that request's doing.
        source: if tx.is_request && at == tx.now { ActivitySource::Api } else { ActivitySource::System },
        resource_type,
        subject,
        external_customer_id: subject.external_customer_id.clone(),
        object: activity::object(subject)?,
        changes: original.map(|original| activity::changes(original, subject)).transpose()?,
        logged_at: if tx.tenant.is_sandbox() { at } else { clock::now() },
    }))
}

fn deliveries_of(announcement: &Announcement, subject: Option<&Subject>, catalog: &Catalog) -> Result<Vec<Delivery>> {
    let mut endpoints =
        catalog.webhook_endpoints.iter().filter(|endpoint| endpoint.wants(announcement.topic)).peekable();
    if endpoints.peek().is_none() {
        return Ok(Vec::new());
    }
    let payload = webhook::payload(catalog.organization.id, announcement, subject)?;
    Ok(endpoints.map(|endpoint| Delivery::new(endpoint.id, announcement, payload.clone(), clock::now())).collect())
}
