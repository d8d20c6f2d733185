//! The text around the amounts: both parties and the custom sections, as they were when the invoice was issued.

use serde::{Deserialize, Serialize};

use super::Invoice;
use crate::domain::address::Address;
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::{CustomSection, SectionChoice};
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::fee::first_filled;
use crate::domain::place::{Locale, Timezone};
use crate::domain::{Id, new_id};

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Parties {
    pub seller: Party,
    pub buyer: Party,
    /// The customer's metadata that is marked for display.
    pub labels: Vec<(String, String)>,
    pub footer: Option<String>,
    pub locale: Locale,
    pub timezone: Timezone,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Party {
    pub name: Option<String>,
    pub legal_name: Option<String>,
    pub legal_number: Option<String>,
    pub tax_identification_number: Option<String>,
    pub email: Option<String>,
    pub address: Address,
}

impl Party {
    /// The legal name, or else the name.
    pub fn title(&self) -> String {
        first_filled([&self.legal_name, &self.name], "")
    }
}

impl Parties {
    pub fn new(customer: &Customer, catalog: &Catalog) -> Result<Self> {
        let (entity, terms) = (customer.entity(catalog)?, customer.terms(catalog)?);
        let issuer = &entity.issuer;
        let person = [&customer.firstname, &customer.lastname]
            .into_iter()
            .flatten()
            .cloned()
            .reduce(|first, last| format!("{first} {last}"));
        let shown = customer.metadata.iter().filter(|entry| entry.display_in_invoice);
        Ok(Self {
            seller: Party {
                name: Some(entity.name.clone()),
                legal_name: issuer.legal_name.clone(),
                legal_number: issuer.legal_number.clone(),
                tax_identification_number: issuer.tax_identification_number.clone(),
                email: issuer.email.clone(),
                address: issuer.address.clone(),
            },
            buyer: Party {
                name: customer.name.clone().or(person).or_else(|| Some(customer.external_id.clone())),
                legal_name: customer.legal_name.clone(),
                legal_number: customer.legal_number.clone(),
                tax_identification_number: customer.tax_identification_number.clone(),
                email: customer.email.clone(),
                address: customer.address.clone(),
            },
            labels: shown.map(|entry| (entry.key.clone(), entry.value.clone())).collect(),
            footer: issuer.invoice_footer.clone(),
            locale: terms.locale,
            timezone: terms.timezone,
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Section {
    pub id: Id,
    pub code: String,
    pub display_name: Option<String>,
    pub details: Option<String>,
}

impl Invoice {
    /// Takes the sections that its sources chose. A source that chose none, like an invoice without
    /// sources, gets the customer's.
    pub fn choose_sections(&mut self, sources: &[&SectionChoice], customer: &Customer, catalog: &Catalog) {
        let of_source = |source: &&SectionChoice| -> Vec<&CustomSection> {
            let own: Vec<_> = source.ids.iter().filter_map(|&id| catalog.custom_sections.get(id)).collect();
            if own.is_empty() && !source.skip { customer.applicable_sections(catalog) } else { own }
        };
        let chosen = if sources.is_empty() {
            customer.applicable_sections(catalog)
        } else {
            sources.iter().flat_map(of_source).collect()
        };
        self.sections.clear();
        for CustomSection { code, display_name, details, .. } in chosen.into_iter().cloned() {
            if self.sections.iter().all(|section| section.code != code) {
                self.sections.push(Section { id: new_id(), code, display_name, details });
            }
        }
        let defers =
            |source: &&SectionChoice| !source.skip && catalog.custom_sections.all_of(&source.ids).next().is_none();
        let takes_customers = !customer.custom_sections.skip && (sources.is_empty() || sources.iter().any(defers));
        if let Some(details) = customer.bank_details(self.currency, catalog).filter(|_| takes_customers) {
            self.sections.push(Section {
                id: new_id(),
                code: format!("funding_instructions_{}", customer.id),
                display_name: Some("Pay by bank transfer".to_owned()),
                details: Some(details.to_owned()),
            });
        }
    }
}
