//! Every fixed text, in each locale: en, fr, nb, de, it, es, sv, pt-BR, zh-TW.

mod documents;
mod portal;

pub use self::documents::*;
pub use self::portal::*;

/// In the order of [`Locale`](crate::domain::place::Locale). `{}` stands for a value.
#[derive(Debug, Clone, Copy)]
pub struct Label(pub &'static [&'static str; 9]);

/// Declares a constant for each label, and a list of them all for tests.
macro_rules! labels {
    ($list:ident; $($name:ident: $($text:literal),+;)+) => {
        $(pub const $name: super::Label = super::Label(&[$($text),+]);)+

        #[cfg(test)]
        pub(super) const $list: &[super::Label] = &[$($name),+];
    };
}

use labels;

#[cfg(test)]
pub fn all() -> impl Iterator<Item = Label> {
    DOCUMENTS.iter().chain(PORTAL).copied()
}
