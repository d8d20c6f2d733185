//! The customer's identity and addresses, and the form that changes them.

use maud::{Markup, html};

use crate::domain::address::Address;
use crate::domain::customer::{Customer, CustomerType};
use crate::domain::named::Named;
use crate::domain::place::{Country, Locale};
use crate::service::portal::Account;
use crate::wording::{Wording, label};

pub fn section(account: &Account, words: Wording) -> Markup {
    let (buyer, customer) = (&account.parties.buyer, &account.customer);
    let (billing, shipping) = (words.particulars(buyer), words.address(&customer.shipping_address));
    html! {
        section {
            h2 { (words.say(label::BILLING_DETAILS)) }
            div.card {
                div.columns {
                    (lines(&buyer.title(), &billing))
                    @if !shipping.is_empty() { (lines(words.say(label::SHIPPING_ADDRESS), &shipping)) }
                }
                details.divided {
                    summary { (words.say(label::EDIT)) }
                    form method="post" action={ (account.address()) "/details" } {
                        (identity_fields(customer, words))
                        (address_fields(words.say(label::BILLING_ADDRESS), "address", &customer.address, words))
                        (address_fields(words.say(label::SHIPPING_ADDRESS), "shipping", &customer.shipping_address, words))
                        button { (words.say(label::SAVE)) }
                    }
                }
            }
        }
    }
}

fn lines(heading: &str, lines: &[String]) -> Markup {
    html! { address { strong { (heading) } @for line in lines { div { (line) } } } }
}

fn identity_fields(customer: &Customer, words: Wording) -> Markup {
    let kinds = [(CustomerType::Company, label::COMPANY), (CustomerType::Individual, label::INDIVIDUAL)];
    let kinds = kinds.map(|(kind, name)| (kind, words.say(name)));
    let languages = Locale::ALL.iter().map(|&locale| (locale, Wording(locale).say(label::OWN_LANGUAGE)));
    let texts = [
        (label::NAME, "name", &customer.name),
        (label::LEGAL_NAME, "legal_name", &customer.legal_name),
        (label::FIRST_NAME, "firstname", &customer.firstname),
        (label::LAST_NAME, "lastname", &customer.lastname),
        (label::TAX_ID, "tax_id", &customer.tax_identification_number),
    ];
    html! {
        fieldset.columns {
            (choice(words.say(label::CUSTOMER_TYPE), "customer_type", kinds, customer.customer_type))
            (choice(words.say(label::LANGUAGE), "locale", languages, customer.document_locale))
            @for (caption, name, value) in texts { (text(words.say(caption), name, value)) }
            label { (words.say(label::EMAIL)) input type="email" multiple name="email" value=[&customer.email]; }
        }
    }
}

fn address_fields(heading: &str, group: &str, address: &Address, words: Wording) -> Markup {
    let name = |field| format!("{group}[{field}]");
    let mut countries: Vec<_> = Country::ALL.iter().map(|&country| (country, words.country(country))).collect();
    countries.sort_by_key(|(_, name)| *name);
    html! {
        fieldset.columns {
            legend { (heading) }
            (text(&words.fill(label::ADDRESS_LINE, ["1"]), &name("address_line1"), &address.address_line1))
            (text(&words.fill(label::ADDRESS_LINE, ["2"]), &name("address_line2"), &address.address_line2))
            (text(words.say(label::POSTCODE), &name("zipcode"), &address.zipcode))
            (text(words.say(label::CITY), &name("city"), &address.city))
            (text(words.say(label::STATE), &name("state"), &address.state))
            (choice(words.say(label::COUNTRY), &name("country"), countries, address.country))
        }
    }
}

fn text(caption: &str, name: &str, value: &Option<String>) -> Markup {
    html! { label { (caption) input name=(name) value=[value] maxlength="255"; } }
}

fn choice<T: Named + PartialEq>(
    caption: &str,
    name: &str,
    options: impl IntoIterator<Item = (T, &'static str)>,
    chosen: Option<T>,
) -> Markup {
    html! {
        label {
            (caption)
            select name=(name) {
                option value="" { "–" }
                @for (value, text) in options { option value=(value.name()) selected[chosen == Some(value)] { (text) } }
            }
        }
    }
}
