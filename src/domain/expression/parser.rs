//! Text to tree, by recursive descent.

use super::{Function, Node, Operator};

const MAX_LENGTH: usize = 4096;
const MAX_DEPTH: usize = 32;

const FUNCTIONS: [([&str; 3], Function); 6] = [
    (["round", "ROUND", "Round"], Function::Round),
    (["ceil", "CEIL", "Ceil"], Function::Ceil),
    (["floor", "FLOOR", "Floor"], Function::Floor),
    (["least", "LEAST", "Least"], Function::Least),
    (["greatest", "GREATEST", "Greatest"], Function::Greatest),
    (["concat", "CONCAT", "Concat"], Function::Concat),
];

pub(super) fn parse(text: &str) -> Option<Node> {
    if text.len() > MAX_LENGTH {
        return None;
    }
    let mut parser = Parser { rest: text, depth: 0 };
    let node = parser.sum()?;
    parser.rest.bytes().all(|byte| byte == b' ').then_some(node)
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Consumes the token if it comes next, after any spaces.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(' ');
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|next| !belongs(next)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn sum(&mut self) -> Option<Node> {
        if self.depth > MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let sum = self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product);
        self.depth -= 1;
        sum
    }

    fn product(&mut self) -> Option<Node> {
        self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
    }

    fn chain(&mut self, operators: [(&str, Operator); 2], operand: fn(&mut Self) -> Option<Node>) -> Option<Node> {
        let (first, mut others) = (operand(self)?, Vec::new());
        while let Some((_, operator)) = operators.into_iter().find(|(token, _)| self.eat(token)) {
            others.push((operator, operand(self)?));
        }
        Some(if others.is_empty() { first } else { Node::Chain(Box::new(first), others) })
    }

    fn signed(&mut self) -> Option<Node> {
        if self.eat("-") { Some(Node::Negated(Box::new(self.operand()?))) } else { self.operand() }
    }

    fn operand(&mut self) -> Option<Node> {
        if self.eat("(") {
            self.sum().filter(|_| self.eat(")"))
        } else if self.eat("'") {
            let text = self.take_while(|next| next != '\'');
            self.eat("'").then(|| Node::Text(text.to_owned()))
        } else if self.eat("event.code") {
            Some(Node::Code)
        } else if self.eat("event.timestamp") {
            Some(Node::Timestamp)
        } else if self.eat("event.properties.") {
            let name = self.take_while(|next| next.is_ascii_alphanumeric() || next == '_');
            name.starts_with(|first: char| first.is_ascii_alphabetic()).then(|| Node::Property(name.to_owned()))
        } else if self.rest.starts_with(|first: char| first.is_ascii_digit()) {
            let digits = self.take_while(|next| next.is_ascii_digit() || next == '.');
            digits.parse().ok().filter(|_| !digits.ends_with('.')).map(Node::Number)
        } else {
            self.call()
        }
    }

    fn call(&mut self) -> Option<Node> {
        let name = self.take_while(|next| next.is_ascii_alphabetic());
        let (_, function) = FUNCTIONS.into_iter().find(|(spellings, _)| spellings.contains(&name))?;
        self.eat("(").then_some(())?;
        let (first, mut others) = (self.sum()?, Vec::new());
        while self.eat(",") {
            others.push(self.sum()?);
        }
        let rounds = matches!(function, Function::Round | Function::Ceil | Function::Floor);
        (self.eat(")") && (!rounds || others.len() <= 1)).then(|| Node::Call(function, Box::new(first), others))
    }
}
