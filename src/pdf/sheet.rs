//! What a document says, in finished words and figures. It knows nothing of billing, and nothing of pages.

#[derive(Default)]
pub struct Sheet {
    pub title: String,
    pub number: String,
    /// A word of warning below the title, such as "Voided".
    pub stamp: Option<String>,
    /// Stands in for a missing logo.
    pub issuer: String,
    pub facts: Vec<(String, String)>,
    pub parties: [Paragraph; 2],
    /// The amount that matters most, and what is to be known about it.
    pub headline: (String, String),
    pub header: Row,
    pub rows: Vec<Row>,
    pub totals: Vec<Total>,
    pub notes: Vec<Paragraph>,
    pub footer: Option<String>,
}

#[derive(Default)]
pub struct Paragraph {
    pub caption: String,
    pub heading: String,
    pub text: String,
}

/// A row of the table. A column that is empty in all rows is left out.
#[derive(Default)]
pub struct Row {
    pub kind: RowKind,
    pub name: String,
    /// In small print below the name.
    pub remarks: Vec<String>,
    /// Units, unit price, tax and amount.
    pub figures: [String; 4],
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    /// Names the rows that follow.
    Heading,
    #[default]
    Item,
    /// Explains the item before it.
    Detail,
    /// Adds up the rows before it.
    Sum,
}

pub struct Total {
    pub name: String,
    pub amount: String,
    pub is_final: bool,
}

impl Row {
    pub fn new(kind: RowKind, name: impl Into<String>, figures: [String; 4]) -> Self {
        Self { kind, name: name.into(), remarks: Vec::new(), figures }
    }

    /// A row whose only figure is its amount.
    pub fn amount(kind: RowKind, name: String, amount: String) -> Self {
        Self::new(kind, name, [String::new(), String::new(), String::new(), amount])
    }
}

impl Paragraph {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Total {
    pub fn step(name: impl Into<String>, amount: String) -> Self {
        Self { name: name.into(), amount, is_final: false }
    }

    pub fn last(name: impl Into<String>, amount: String) -> Self {
        Self { is_final: true, ..Self::step(name, amount) }
    }
}
