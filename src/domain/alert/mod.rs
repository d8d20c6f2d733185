//! Alerts: thresholds on a subscription's usage, which rises, or on a wallet's balance, which falls.

mod input;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub use self::input::AlertInput;
use super::Id;
use super::named::named;
use super::time::Instant;
use super::wallet::Wallet;

/// Of one recurring threshold, a check reports at most this many levels: the last ones passed.
const MAX_LEVELS: usize = 1000;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Alert {
    pub id: Id,
    /// An alert on usage follows the external id through plan changes.
    pub external_subscription_id: Option<String>,
    pub wallet_id: Option<Id>,
    pub alert_type: AlertType,
    pub metric_id: Option<Id>,
    pub code: String,
    pub name: Option<String>,
    pub thresholds: Vec<AlertThreshold>,
    /// What the last check saw.
    pub previous_value: Decimal,
    pub last_processed_at: Option<Instant>,
    pub created_at: Instant,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlertThreshold {
    pub code: Option<String>,
    /// Of a recurring threshold, the step between its levels.
    pub value: Decimal,
    pub recurring: bool,
}

/// What an alert is set on.
#[derive(Debug)]
pub enum Watched {
    Subscription { id: Id, customer_id: Id, external_id: String },
    Wallet(Box<Wallet>),
}

named! {
    #[derive(Default)]
    pub enum AlertType or "invalid_type" {
        #[default]
        CurrentAmount = "current_usage_amount",
        MetricAmount = "billable_metric_current_usage_amount",
        MetricUnits = "billable_metric_current_usage_units",
        LifetimeAmount = "lifetime_usage_amount",
        MetricLifetimeUnits = "billable_metric_lifetime_usage_units",
        Balance = "wallet_balance_amount",
        Credits = "wallet_credits_balance",
        OngoingBalance = "wallet_ongoing_balance_amount",
        OngoingCredits = "wallet_credits_ongoing_balance",
    }
}

impl AlertType {
    pub fn needs_metric(self) -> bool {
        matches!(self, Self::MetricAmount | Self::MetricUnits | Self::MetricLifetimeUnits)
    }

    pub fn is_ongoing(self) -> bool {
        matches!(self, Self::OngoingBalance | Self::OngoingCredits)
    }

    /// The value that it watches, if it is a wallet's.
    pub fn read(self, wallet: &Wallet) -> Option<Decimal> {
        match self {
            Self::Balance => Some(wallet.balance_cents.precise()),
            Self::Credits => Some(wallet.credits_balance),
            Self::OngoingBalance => Some(wallet.ongoing_cents().precise()),
            Self::OngoingCredits => Some(wallet.ongoing_credits()),
            _ => None,
        }
    }
}

impl Alert {
    pub fn is_decreasing(&self) -> bool {
        self.wallet_id.is_some()
    }

    /// Notes the value, and gives the levels passed since the last check: one-time ones first, each kind in the
    /// order in which it was passed.
    pub fn observe(&mut self, value: Decimal, now: Instant) -> Vec<AlertThreshold> {
        // A falling value is a rising one seen in a mirror.
        let is_decreasing = self.is_decreasing();
        let mirror = |value: Decimal| if is_decreasing && !value.is_zero() { -value } else { value };
        let (from, to) = (mirror(self.previous_value), mirror(value));
        (self.previous_value, self.last_processed_at) = (value, Some(now));

        let one_time = self.thresholds.iter().filter(|threshold| !threshold.recurring);
        let base = one_time.map(|threshold| mirror(threshold.value)).max().unwrap_or_default();
        let mut crossed = Vec::new();
        for threshold in &self.thresholds {
            let levels = match threshold.recurring {
                true => last_levels(base, threshold.value, to).collect(),
                false => vec![mirror(threshold.value)],
            };
            let passed = levels.into_iter().filter(|level| from < *level && *level <= to);
            crossed.extend(passed.map(|level| AlertThreshold { value: mirror(level), ..threshold.clone() }));
        }
        crossed.sort_by_key(|level| (level.recurring, mirror(level.value)));
        crossed
    }
}

/// The highest of `base + k × step`, for k from 1, that are at most `to`.
fn last_levels(base: Decimal, step: Decimal, to: Decimal) -> impl Iterator<Item = Decimal> {
    let highest = to.saturating_sub(base).checked_rem(step).map(|rest| to.saturating_sub(rest));
    let levels = std::iter::successors(highest, move |level| level.checked_sub(step));
    levels.take_while(move |level| *level > base).take(MAX_LEVELS)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crossed(wallet_id: Option<Id>, one_time: &[i64], step: i64, from: i64, to: i64) -> Vec<Decimal> {
        let threshold = |value: i64, recurring| AlertThreshold { code: None, value: value.into(), recurring };
        let thresholds = one_time.iter().map(|&value| threshold(value, false)).chain([threshold(step, true)]).collect();
        let mut alert = Alert { wallet_id, thresholds, previous_value: from.into(), ..Alert::default() };
        alert.observe(to.into(), Instant::default()).into_iter().map(|level| level.value).collect()
    }

    #[test]
    fn rising_usage_passes_each_level_once() {
        for (from, to, levels) in [
            (50, 950, &[100, 500, 700, 900][..]),
            (100, 499, &[]),
            (500, 700, &[700]),
            (700, 899, &[]),
            (950, 100, &[]),
        ] {
            let levels: Vec<Decimal> = levels.iter().map(|&level| level.into()).collect();
            assert_eq!(crossed(None, &[500, 100], 200, from, to), levels, "{from} to {to}");
        }
    }

    #[test]
    fn a_falling_balance_recurs_below_its_lowest_threshold() {
        for (from, to, levels) in [(900, 100, &[500, 100][..]), (100, -350, &[-100, -300]), (-350, 900, &[])] {
            let levels: Vec<Decimal> = levels.iter().map(|&level| level.into()).collect();
            assert_eq!(crossed(Some(Id::nil()), &[100, 500], 200, from, to), levels, "{from} to {to}");
        }
    }

    #[test]
    fn a_tiny_step_reports_only_the_last_levels() {
        let levels = crossed(None, &[], 1, 0, 1_000_000_000);
        assert_eq!((levels.len(), levels.last()), (MAX_LEVELS, Some(&1_000_000_000.into())));
    }
}
