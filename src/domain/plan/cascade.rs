//! `cascade_updates`: carries the edit of a catalog plan to its children, sparing what they have overridden.

use serde::{Deserialize, Serialize};

use super::revision::Restated;
use super::{Charge, ChargeFilter, Plan, Revision, free_code};
use crate::domain::catalog::Catalog;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

/// A revision on its way through the children of a plan, in the order of their ids.
#[derive(Debug, Serialize, Deserialize)]
pub struct Cascade {
    pub id: Id,
    pub plan_id: Id,
    pub revision: Revision,
    /// The last child that has been dealt with; nil at first.
    pub done_through: Id,
    /// Children made later were copied from the revised plan.
    pub last_child_id: Id,
}

impl Cascade {
    pub fn new(revision: Revision, last_child_id: Id) -> Self {
        Self { id: new_id(), plan_id: revision.after.id, revision, done_through: Id::nil(), last_child_id }
    }
}

impl Revision {
    /// What this revision of its parent does to a child. Only one that is in use gets more than the amount.
    pub fn cascaded(&self, before: Plan, is_in_use: bool, catalog: &Catalog, now: Instant) -> Self {
        let mut child = before.clone();
        if child.amount_cents == self.before.amount_cents {
            child.amount_cents = self.after.amount_cents;
        }
        if is_in_use {
            self.cascade_charges(&mut child, now);
            self.cascade_fixed_charges(&mut child, now);
            // The catalog may have lost something since the parent was revised.
            child.prune(catalog);
        }
        Self { before, after: child, intent: self.intent.clone() }
    }

    pub fn changes_prices(&self) -> bool {
        let (before, after) = (&self.before, &self.after);
        self.changes_amount() || before.charges != after.charges || before.fixed_charges != after.fixed_charges
    }

    fn cascade_charges(&self, child: &mut Plan, now: Instant) {
        let (olds, news) = (&self.before.charges, &self.after.charges);
        let is_removed = |id| olds.iter().any(|old| old.id == id) && news.iter().all(|new| new.id != id);
        child.charges.retain(|copy| !is_removed(copy.origin_id()));
        for new in news {
            let others = child.charges.iter().filter(|copy| copy.origin_id() != new.id);
            let code = free_code(&new.code, others.map(|other| &other.code));
            let copy = child.charges.iter_mut().find(|copy| copy.origin_id() == new.id);
            match (olds.iter().find(|old| old.id == new.id), copy) {
                (None, None) => child.charges.push(Charge { code, ..new.copy(now) }),
                (Some(old), Some(copy)) if copy.pricing.model() == new.pricing.model() => {
                    if let Some(restated) = self.intent.restated.iter().find(|it| it.charge_id == new.id) {
                        follow_charge(copy, old, new, *restated, code);
                    }
                    follow_filters(&mut copy.filters, &old.filters, &new.filters);
                }
                _ => {}
            }
        }
    }

    fn cascade_fixed_charges(&self, child: &mut Plan, now: Instant) {
        let (olds, news) = (&self.before.fixed_charges, &self.after.fixed_charges);
        let is_removed = |id| olds.iter().any(|old| old.id == id) && news.iter().all(|new| new.id != id);
        child.fixed_charges.retain(|copy| !is_removed(copy.origin_id()));
        for new in news {
            let copy = child.fixed_charges.iter_mut().find(|copy| copy.origin_id() == new.id);
            match (olds.iter().find(|old| old.id == new.id), copy) {
                (None, None) => {
                    let mut copy = new.copy(now);
                    copy.code = free_code(&new.code, child.fixed_charges.iter().map(|other| &other.code));
                    child.fixed_charges.push(copy);
                }
                (Some(old), Some(copy))
                    if copy.pricing.model() == new.pricing.model()
                        && (copy.units, &copy.pricing) == (old.units, &old.pricing) =>
                {
                    (copy.units, copy.pricing) = (new.units, new.pricing.clone());
                }
                _ => {}
            }
        }
    }
}

fn follow_charge(copy: &mut Charge, old: &Charge, new: &Charge, restated: Restated, code: String) {
    let prices = if copy.pricing == old.pricing { &new.pricing } else { &copy.pricing };
    copy.pricing = prices.with_group_keys_of(&new.pricing);
    if restated.with_conversion_rate && copy.pricing_unit == old.pricing_unit {
        copy.pricing_unit = new.pricing_unit;
    }
    if restated.with_code {
        copy.code = code;
    }
}

/// Filters are matched by their values. One that the revision left alone is left alone.
fn follow_filters(copies: &mut Vec<ChargeFilter>, olds: &[ChargeFilter], news: &[ChargeFilter]) {
    let has = |filters: &[ChargeFilter], like: &ChargeFilter| filters.iter().any(|filter| filter.values == like.values);
    copies.retain(|copy| has(news, copy) || !has(olds, copy));
    for new in news.iter().filter(|new| !olds.contains(new)) {
        let Some(position) = copies.iter().position(|copy| copy.values == new.values) else {
            copies.push(ChargeFilter { id: new_id(), ..new.clone() });
            continue;
        };
        let Some((old, copy)) = olds.iter().find(|old| old.id == new.id).zip(copies.get(position)) else { continue };
        let followed = match copy.pricing == old.pricing {
            true => ChargeFilter { id: copy.id, ..new.clone() },
            false => ChargeFilter { pricing: copy.pricing.with_group_keys_of(&new.pricing), ..copy.clone() },
        };
        if followed != *copy {
            copies.remove(position);
            copies.push(followed);
        }
    }
}
