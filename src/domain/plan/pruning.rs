//! Keeps a plan in step with the metrics and add-ons that it uses.

use super::{ALL_FILTER_VALUES, ChargeFilter, Plan};
use crate::domain::catalog::Catalog;
use crate::domain::metric::Metric;

impl Plan {
    /// Drops whatever the catalog no longer has.
    pub(super) fn prune(&mut self, catalog: &Catalog) {
        self.fixed_charges.retain(|charge| catalog.add_ons.get(charge.add_on_id).is_some());
        self.charges.retain_mut(|charge| {
            let metric = catalog.metrics.get(charge.metric_id);
            metric.inspect(|metric| charge.filters.retain_mut(|filter| filter.trim(metric))).is_some()
        });
    }

    /// Takes the keys and values that the metric no longer declares out of its charges' filters.
    pub fn trim_filters(&mut self, metric: &Metric) {
        for charge in self.charges.iter_mut().filter(|charge| charge.metric_id == metric.id) {
            charge.filters.retain_mut(|filter| filter.trim(metric));
        }
    }
}

impl ChargeFilter {
    /// Says whether the filter lives on. One that loses its last value for a key does not, for it can match nothing.
    fn trim(&mut self, metric: &Metric) -> bool {
        self.values.retain(|key, values| {
            let Some(declared) = metric.filters.iter().find(|filter| filter.key == *key) else { return false };
            values.retain(|value| value == ALL_FILTER_VALUES || declared.values.contains(value));
            true
        });
        !self.values.is_empty() && self.values.values().all(|values| !values.is_empty())
    }
}
