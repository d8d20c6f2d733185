//! The parameters of what we create at Stripe.

use super::{Form, amount};
use crate::domain::Id;
use crate::domain::billing_entity::BillingEntity;
use crate::domain::credit_note::CreditReason;
use crate::domain::currency::Currency;
use crate::domain::customer::{Customer, MethodType};
use crate::domain::money::Cents;
use crate::domain::named::Named;
use crate::domain::payable::Payable;
use crate::domain::payment_provider::PaymentProvider;
use crate::domain::refund::Refund;
use crate::domain::time::Instant;

/// The metadata keys by which we find an intent whose answer was lost.
pub const PAYMENT_ID: &str = "lago_payment_id";
pub const HOLD_ID: &str = "lago_authorization_id";

/// The countries in which Stripe gives out IBANs. The first serves everyone else.
const IBAN_COUNTRIES: [&str; 4] = ["DE", "FR", "IE", "NL"];

/// A customer that has an account at Stripe, with all that a request about it needs.
#[derive(Clone)]
pub struct Payer {
    pub organization_id: Id,
    pub organization_name: String,
    pub entity: BillingEntity,
    pub provider: PaymentProvider,
    pub customer: Customer,
    pub account_id: String,
    pub method_types: Vec<MethodType>,
}

/// An empty value clears the field at Stripe.
pub fn account(customer: &Customer) -> Form {
    let text = |value: &Option<String>| value.clone().unwrap_or_default();
    let personal = || format!("{} {}", text(&customer.firstname), text(&customer.lastname)).trim().to_owned();
    let address = &customer.address;
    Form::default()
        .set("name", customer.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(personal))
        .set("email", text(&customer.email).split(',').next().unwrap_or_default().trim())
        .set("phone", text(&customer.phone))
        .set("address[line1]", text(&address.address_line1))
        .set("address[line2]", text(&address.address_line2))
        .set("address[city]", text(&address.city))
        .set("address[postal_code]", text(&address.zipcode))
        .set("address[state]", text(&address.state))
        .set("address[country]", address.country.map(Named::name).unwrap_or_default())
}

pub fn new_account(customer: &Customer) -> Form {
    account(customer).set("metadata[lago_customer_id]", customer.id).set("metadata[customer_id]", &customer.external_id)
}

pub fn default_method(method_id: &str) -> Form {
    Form::default().set("invoice_settings[default_payment_method]", method_id)
}

pub fn refund(refund: &Refund, intent_id: &str, currency: Currency, reason: Option<CreditReason>) -> Form {
    let reason = reason.and_then(|reason| match reason {
        CreditReason::DuplicatedCharge => Some("duplicate"),
        CreditReason::FraudulentCharge => Some("fraudulent"),
        CreditReason::ProductUnsatisfactory | CreditReason::OrderChange | CreditReason::OrderCancellation => {
            Some("requested_by_customer")
        }
        CreditReason::Other => None,
    });
    let id_key = if refund.credit_note_id.is_some() { "lago_credit_note_id" } else { PAYMENT_ID };
    let ids = [("lago_customer_id", refund.customer_id), (id_key, refund.id), ("lago_invoice_id", refund.invoice_id)];
    Form::default()
        .set("payment_intent", intent_id)
        .set("amount", amount::to_stripe(refund.amount_cents, currency))
        .maybe("reason", reason)
        .object("metadata", ids)
}

impl Payer {
    pub fn pays_by_transfer(&self) -> bool {
        self.method_types.contains(&MethodType::CustomerBalance)
    }

    /// Indian cards cannot be charged without their holder.
    fn is_in_india(&self) -> bool {
        self.customer.address.country.map(Named::name) == Some("IN")
    }

    /// A charge of what is due. `may_authenticate` lets it wait for 3D Secure where it would otherwise fail.
    pub fn charge(&self, payable: &Payable, payment_id: Id, method_id: Option<&str>, may_authenticate: bool) -> Form {
        let mut form = self
            .intent(payable.amount_to_collect(), payable.currency())
            .maybe("payment_method", method_id)
            .list("payment_method_types", &self.method_types)
            .set("return_url", self.provider.success_url())
            .set("description", format!("{} - {}", self.entity.name, payable.title()))
            .object("metadata", self.metadata(payable))
            .object("metadata", [(PAYMENT_ID, payment_id)])
            .set("metadata[lago_organization_id]", self.organization_id)
            .set("metadata[lago_billing_entity_id]", self.entity.id);
        if !may_authenticate {
            let is_unattended = !self.is_in_india() && !self.pays_by_transfer();
            form = form.set("off_session", is_unattended).set("error_on_requires_action", is_unattended);
        }
        if self.pays_by_transfer() {
            form = self
                .with_transfer_options(form.set("payment_method_data[type]", "customer_balance"), payable.currency());
        }
        form
    }

    /// A hold on a card, which is never captured.
    pub fn hold(&self, id: Id, amount: Cents, currency: Currency, method_id: &str, plan_code: Option<&str>) -> Form {
        self.intent(amount, currency)
            .set("payment_method", method_id)
            // Set for cards alone, it would let a bank account be debited.
            .set("capture_method", "manual")
            .set("payment_method_options[card][capture_method]", "manual")
            .object("automatic_payment_methods", [("enabled", "true"), ("allow_redirects", "never")])
            .set("description", "Pre-authorization for subscription")
            .maybe("metadata[plan_code]", plan_code)
            .object("metadata", [(HOLD_ID, id)])
            .maybe("return_url", self.provider.success_redirect_url.as_ref())
    }

    /// A Checkout page that saves a method, unless none of the customer's types can be saved.
    pub fn setup_session(&self) -> Option<Form> {
        let types: Vec<_> = self.method_types.iter().filter(|kind| kind.can_be_saved()).collect();
        (!types.is_empty()).then(|| self.session("setup").list("payment_method_types", types))
    }

    /// A Checkout page that pays what is due.
    pub fn payment_session(&self, payable: &Payable, name: &str, expires_at: Instant) -> Form {
        let currency = payable.currency();
        let saves_method = !self.is_in_india() && self.method_types.iter().all(|kind| kind.can_be_saved());
        let form = self
            .session("payment")
            .list("payment_method_types", &self.method_types)
            .set("expires_at", expires_at.timestamp())
            .set("line_items[0][quantity]", 1)
            .set("line_items[0][price_data][currency]", amount::code(currency))
            .set("line_items[0][price_data][unit_amount]", amount::to_stripe(payable.amount_to_collect(), currency))
            .set("line_items[0][price_data][product_data][name]", name)
            .set("payment_intent_data[description]", format!("{} - {}", self.organization_name, payable.title()))
            .maybe("payment_intent_data[setup_future_usage]", saves_method.then_some("off_session"))
            .object("payment_intent_data[metadata]", self.metadata(payable))
            .set("payment_intent_data[metadata][payment_type]", "one-time");
        if self.pays_by_transfer() { self.with_transfer_options(form, currency) } else { form }
    }

    fn intent(&self, total: Cents, currency: Currency) -> Form {
        Form::default()
            .set("amount", amount::to_stripe(total, currency))
            .set("currency", amount::code(currency))
            .set("customer", &self.account_id)
            .set("confirm", true)
    }

    fn session(&self, mode: &str) -> Form {
        Form::default()
            .set("mode", mode)
            .set("customer", &self.account_id)
            .set("success_url", self.provider.success_url())
            .maybe("consent_collection[terms_of_service]", self.provider.requires_terms.then_some("required"))
    }

    fn metadata(&self, payable: &Payable) -> Vec<(&'static str, String)> {
        let mut metadata = vec![
            ("lago_customer_id", self.customer.id.to_string()),
            ("lago_payable_id", payable.id().id().to_string()),
            ("lago_payable_type", payable.id().kind().to_owned()),
        ];
        if let Some(invoice) = payable.invoice() {
            metadata.extend([
                ("lago_invoice_id", invoice.id.to_string()),
                ("invoice_issuing_date", invoice.issuing_date.to_string()),
                ("invoice_type", invoice.invoice_type.to_string()),
            ]);
        }
        metadata
    }

    /// Asks where the customer is to send bank transfers.
    pub fn funding(&self, currency: Currency) -> Form {
        let form = Form::default().set("funding_type", "bank_transfer").set("currency", amount::code(currency));
        self.bank_transfer(form, "bank_transfer", currency)
    }

    fn with_transfer_options(&self, form: Form, currency: Currency) -> Form {
        let form = form.set("payment_method_options[customer_balance][funding_type]", "bank_transfer");
        self.bank_transfer(form, "payment_method_options[customer_balance][bank_transfer]", currency)
    }

    fn bank_transfer(&self, form: Form, key: &str, currency: Currency) -> Form {
        let kind = match currency.name() {
            "USD" => Some("us_bank_transfer"),
            "GBP" => Some("gb_bank_transfer"),
            "JPY" => Some("jp_bank_transfer"),
            "MXN" => Some("mx_bank_transfer"),
            "EUR" => Some("eu_bank_transfer"),
            _ => None,
        };
        let countries = [self.customer.address.country, self.entity.issuer.address.country].into_iter().flatten();
        let country =
            countries.map(Named::name).find(|code| IBAN_COUNTRIES.contains(code)).unwrap_or(IBAN_COUNTRIES[0]);
        let country = (currency.name() == "EUR").then_some(country);
        form.maybe(&format!("{key}[type]"), kind).maybe(&format!("{key}[eu_bank_transfer][country]"), country)
    }
}
