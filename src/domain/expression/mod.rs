//! A metric's expression: a small arithmetic language that computes one property of an event as it arrives.

mod evaluate;
mod parser;
#[cfg(test)]
mod tests;

use bigdecimal::BigDecimal;
use serde_json::{Map, Value};

/// A parsed expression.
#[derive(Debug, Clone, PartialEq)]
pub struct Expression(Node);

/// The text is not an expression, or is too long or too deeply nested.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("invalid_expression")]
pub struct InvalidExpression;

/// Why an expression has no value for an event. The texts are part of the API.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("Variable: {0} not found")]
    Missing(String),
    #[error("Expected a decimal")]
    NotANumber,
    #[error("Division by zero")]
    DivisionByZero,
    #[error("Value is too large")]
    TooLarge,
}

/// What an expression can see of an event.
#[derive(Debug, Clone, Copy)]
pub struct Variables<'a> {
    pub code: &'a str,
    pub unix_seconds: i64,
    pub properties: &'a Map<String, Value>,
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, InvalidExpression> {
        parser::parse(text).map(Self).ok_or(InvalidExpression)
    }

    /// The result as text. A number has one decimal at least: `3.0`.
    pub fn evaluate(&self, event: Variables) -> Result<String, Failure> {
        self.0.evaluate(event).map(evaluate::Outcome::into_result)
    }
}

#[derive(Debug, Clone, PartialEq)]
enum Node {
    Number(BigDecimal),
    Text(String),
    Code,
    Timestamp,
    Property(String),
    Negated(Box<Node>),
    /// Operands of one precedence, applied from the left. A list keeps a long sum from being a deep tree.
    Chain(Box<Node>, Vec<(Operator, Node)>),
    Call(Function, Box<Node>, Vec<Node>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Function {
    Round,
    Ceil,
    Floor,
    Least,
    Greatest,
    Concat,
}
