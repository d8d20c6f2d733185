//! Objects as the API shows them. Responses, webhooks and the activity log all use these shapes.

pub mod tax;
pub mod threshold;
