//! Evaluation, in arbitrary-precision decimals of a bounded size.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};
use serde_json::Value;

use super::{Failure, Function, Node, Operator, Variables};

/// The most digits of a number, and the farthest that its point may lie from them.
const MAX_DIGITS: u64 = 1000;
const MAX_TEXT_BYTES: usize = 64 * 1024;

pub(super) enum Outcome {
    Number(BigDecimal),
    Text(String),
}

impl Outcome {
    fn number(number: BigDecimal) -> Result<Self, Failure> {
        bounded(number).map(Self::Number)
    }

    pub fn into_result(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => {
                let plain = number.normalized().to_plain_string();
                if plain.contains('.') { plain } else { plain + ".0" }
            }
        }
    }
}

fn bounded(number: BigDecimal) -> Result<BigDecimal, Failure> {
    let fits = number.fractional_digit_count().unsigned_abs() <= MAX_DIGITS && number.digits() <= MAX_DIGITS;
    if fits { Ok(number) } else { Err(Failure::TooLarge) }
}

impl Node {
    pub(super) fn evaluate(&self, event: Variables) -> Result<Outcome, Failure> {
        match self {
            Self::Number(number) => Outcome::number(number.clone()),
            Self::Text(text) => Ok(Outcome::Text(text.clone())),
            Self::Code => Ok(Outcome::Text(event.code.to_owned())),
            Self::Timestamp => Outcome::number(event.unix_seconds.into()),
            Self::Property(name) => Ok(read(event.properties.get(name).ok_or_else(|| Failure::Missing(name.clone()))?)),
            Self::Negated(operand) => Outcome::number(-operand.number(event)?),
            Self::Chain(first, others) => {
                let apply = |left, (operator, right): &(Operator, Self)| operator.apply(left, right.number(event)?);
                others.iter().try_fold(first.number(event)?, apply).map(Outcome::Number)
            }
            Self::Call(function, first, others) => function.call(first, others, event),
        }
    }

    fn number(&self, event: Variables) -> Result<BigDecimal, Failure> {
        match self.evaluate(event)? {
            Outcome::Number(number) => Ok(number),
            Outcome::Text(_) => Err(Failure::NotANumber),
        }
    }
}

/// A property is a number if its text reads as one of a size that we can compute with.
fn read(property: &Value) -> Outcome {
    let text = match property {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let number = (text.len() as u64 <= MAX_DIGITS).then(|| text.parse().ok()).flatten();
    number.and_then(|number| Outcome::number(number).ok()).unwrap_or(Outcome::Text(text))
}

impl Operator {
    fn apply(self, left: BigDecimal, right: BigDecimal) -> Result<BigDecimal, Failure> {
        bounded(match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide if right.is_zero() => return Err(Failure::DivisionByZero),
            Self::Divide => left / right,
        })
    }
}

impl Function {
    fn call(self, first: &Node, others: &[Node], event: Variables) -> Result<Outcome, Failure> {
        let pick = |better: fn(BigDecimal, BigDecimal) -> BigDecimal| {
            others.iter().try_fold(first.number(event)?, |best, next| Ok(better(best, next.number(event)?)))
        };
        let round = |mode| {
            let number = first.number(event)?;
            let decimals = others.first().map_or(Ok(BigDecimal::zero()), |decimals| decimals.number(event))?;
            let decimals = decimals.to_i64().filter(|decimals| decimals.unsigned_abs() <= MAX_DIGITS);
            Ok(number.with_scale_round(decimals.ok_or(Failure::TooLarge)?, mode))
        };
        Outcome::number(match self {
            Self::Round => round(RoundingMode::HalfUp)?,
            Self::Ceil => round(RoundingMode::Ceiling)?,
            Self::Floor => round(RoundingMode::Floor)?,
            Self::Least => pick(Ord::min)?,
            Self::Greatest => pick(Ord::max)?,
            Self::Concat => return concat(std::iter::once(first).chain(others), event),
        })
    }
}

fn concat<'a>(parts: impl Iterator<Item = &'a Node>, event: Variables) -> Result<Outcome, Failure> {
    let mut joined = String::new();
    for part in parts {
        joined += &match part.evaluate(event)? {
            Outcome::Number(number) => number.to_plain_string(),
            Outcome::Text(text) => text,
        };
        if joined.len() > MAX_TEXT_BYTES {
            return Err(Failure::TooLarge);
        }
    }
    Ok(Outcome::Text(joined))
}
