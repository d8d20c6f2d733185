//! Objects as the API shows them. Responses, webhooks and the activity log all use these shapes.

pub mod add_on;
pub mod applied_section;
pub mod applied_tax;
pub mod billing_entity;
pub mod charge;
pub mod credit_note;
pub mod custom_section;
pub mod customer;
pub mod entitlement;
pub mod event;
pub mod feature;
pub mod fee;
pub mod instant_fee;
pub mod invoice;
pub mod invoice_parts;
pub mod issuer;
pub mod lifetime_usage;
pub mod metric;
pub mod organization;
pub mod payment;
pub mod plan;
pub mod pricing_unit;
pub mod subscription;
pub mod tax;
pub mod threshold;
pub mod usage;
