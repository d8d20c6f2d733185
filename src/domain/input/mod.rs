//! Request input, read as leniently as Lago reads it.
//!
//! An input struct derives `Default` and `Deserialize` with `#[serde(default)]`, and builds its fields from the
//! types here. Reading never fails: a value of the wrong shape counts as absent. [`Edit`] then applies the fields.

mod edit;
pub mod limits;
mod nested;
mod scalar;

pub use edit::Edit;
pub use nested::{List, Nested, read};
pub use scalar::{Field, Flag, Integer, Number, Raw, Reading, Text, is_blank};
