//! Shared commits for sign-ups: subscriptions that create their customers, on a plan that invoices nothing at once.
//!
//! Such a request only inserts rows, and most of its cost is in starting statements. So when many come at once for one
//! plan, they are written in groups. A group is only a short cut: a request that does not fit it, and every request of
//! a group that fails, goes on alone and gets its answer there.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use tokio::sync::{Semaphore, oneshot};

use super::{assign, show};
use crate::domain::error::{Error, Result};
use crate::domain::plan::Plan;
use crate::domain::subscription::SubscriptionInput;
use crate::domain::tenant::Tenant;
use crate::lock::locked;
use crate::service::{self, App};
use crate::store::{self, Tx};
use crate::view::subscription::SubscriptionView;

/// Each takes two of Postgres's locks.
const SIGN_UPS_PER_GROUP: usize = 32;
const GROUPS_AT_ONCE: usize = 2;

/// By tenant and plan code.
#[derive(Default)]
pub struct Crowds(Mutex<HashMap<(Tenant, String), Weak<Crowd>>>);

/// The requests for one plan that are under way. It ends with the last of them.
struct Crowd {
    /// Whether the last one that went alone was a sign-up. Other requests would only lose time in a group.
    is_signing_up: AtomicBool,
    waiting: Mutex<Vec<(SubscriptionInput, Reply)>>,
    turns: Semaphore,
}

/// Dropping it sends the request on alone.
type Reply = oneshot::Sender<SubscriptionView>;

/// As [`assign::assign_plan`], in a group if the request can share its transaction.
pub async fn subscribe(app: &App, tx: &mut Tx, input: SubscriptionInput) -> Result<SubscriptionView> {
    let crowd = app.crowds.join(tx.tenant, input.plan_code());
    if !tx.has_begun() && crowd.is_signing_up.load(Relaxed) {
        let (reply, view) = oneshot::channel();
        locked(&crowd.waiting).push((input.clone(), reply));
        tokio::spawn(crowd.clone().take_turn(app.clone(), tx.tenant));
        if let Ok(view) = view.await {
            return Ok(view);
        }
    }
    let parties = store::assignment::lock(tx, input.plan_code(), input.external_ids()).await?;
    crowd.is_signing_up.store(parties.customer.is_none() && parties.plan.as_ref().is_some_and(suits_groups), Relaxed);
    let assigned = assign::assign_plan(tx, input, parties).await?;
    show(tx, assigned).await
}

/// An invoice needs statements of its own, which a group would run one after the other.
fn suits_groups(plan: &Plan) -> bool {
    !plan.pay_in_advance && !plan.has_fixed_charge_in_advance()
}

impl Crowds {
    fn join(&self, tenant: Tenant, plan_code: &str) -> Arc<Crowd> {
        let (mut crowds, key) = (locked(&self.0), (tenant, plan_code.to_owned()));
        crowds.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let turns = Semaphore::new(GROUPS_AT_ONCE);
            let crowd = Arc::new(Crowd { is_signing_up: false.into(), waiting: Mutex::default(), turns });
            crowds.retain(|_, crowd| crowd.strong_count() > 0);
            crowds.insert(key, Arc::downgrade(&crowd));
            crowd
        })
    }
}

impl Crowd {
    /// Writes those that are waiting when its turn comes, if an earlier turn has left any.
    async fn take_turn(self: Arc<Self>, app: App, tenant: Tenant) {
        let _turn = self.turns.acquire().await;
        let group = {
            let mut waiting = locked(&self.waiting);
            let count = waiting.len().min(SIGN_UPS_PER_GROUP);
            waiting.drain(..count).collect()
        };
        if let Err(error) = write(app.writing(tenant), group).await {
            // If Postgres is away, nobody should queue to find that out.
            locked(&self.waiting).clear();
            if let Error::Internal(_) = error {
                tracing::error!(%error, "a group of sign-ups failed");
            }
        }
    }
}

async fn write(mut tx: Tx, group: Vec<(SubscriptionInput, Reply)>) -> Result<()> {
    let Some((first, _)) = group.first() else { return Ok(()) };
    tx.is_request = true;
    let ids: Vec<_> = group.iter().map(|(input, _)| input.external_ids()).collect();
    let (plan, mut fits) = store::assignment::lock_plan(&mut tx, first.plan_code(), &ids).await?;
    let Some(plan) = plan.filter(suits_groups) else { return Ok(()) };

    let (mut customers, mut subscriptions) = (HashSet::new(), HashSet::new());
    for (fits, ids) in fits.iter_mut().zip(ids) {
        *fits &= customers.insert(ids.customer) && subscriptions.insert(ids.subscription);
    }
    let (inputs, replies): (Vec<_>, Vec<_>) =
        group.into_iter().zip(fits).filter_map(|(member, fits)| fits.then_some(member)).unzip();

    let mut views = Vec::new();
    for assigned in assign::sign_up_all(&mut tx, &plan, inputs).await? {
        views.push(show(&mut tx, assigned).await?);
    }
    service::commit(&mut tx).await?;
    // A client may have gone away.
    replies.into_iter().zip(views).for_each(|(reply, view)| drop(reply.send(view)));
    Ok(())
}
