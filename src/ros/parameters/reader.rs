//! Checks the values that a node asks for.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use r2r::ParameterValue as Value;

use crate::ros::runtime::NodeError;

/// A parameter that the node has asked for.
#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub value: Value,
    pub description: &'static str,
    pub read_only: bool,
}

/// Hands out checked values, and notes which parameters exist.
pub(crate) struct Reader<'a> {
    given: &'a BTreeMap<String, Value>,
    pub(super) declared: BTreeMap<String, Declared>,
    next_is_fixed: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(given: &'a BTreeMap<String, Value>) -> Self {
        Self { given, declared: BTreeMap::new(), next_is_fixed: false }
    }

    /// Makes the next parameter one that can be given only at start.
    pub(crate) fn fixed(&mut self) -> &mut Self {
        self.next_is_fixed = true;
        self
    }

    /// A number within a range. Whole numbers are accepted too.
    pub(crate) fn number(
        &mut self,
        name: &str,
        default: f64,
        range: RangeInclusive<f64>,
        description: &'static str,
    ) -> Result<f64, NodeError> {
        let value = match self.given.get(name) {
            None => default,
            Some(&Value::Double(value)) => value,
            Some(&Value::Integer(value)) => value as f64,
            Some(other) => return Err(wrong_type(name, other, "a number")),
        };
        if !range.contains(&value) {
            let (low, high) = range.into_inner();
            return Err(invalid(name, format!("{value} is not from {low} to {high}")));
        }
        self.declare(name, Value::Double(value), description);
        Ok(value)
    }

    pub(crate) fn flag(
        &mut self,
        name: &str,
        default: bool,
        description: &'static str,
    ) -> Result<bool, NodeError> {
        let value = match self.given.get(name) {
            None => default,
            Some(&Value::Bool(value)) => value,
            Some(other) => return Err(wrong_type(name, other, "true or false")),
        };
        self.declare(name, Value::Bool(value), description);
        Ok(value)
    }

    /// Text. A whole number counts as its digits, since YAML reads a floor named 2 as one.
    pub(crate) fn text(
        &mut self,
        name: &str,
        default: &str,
        description: &'static str,
    ) -> Result<String, NodeError> {
        let value = match self.given.get(name) {
            None => default.to_owned(),
            Some(Value::String(value)) => value.clone(),
            Some(Value::Integer(value)) => value.to_string(),
            Some(other) => return Err(wrong_type(name, other, "text")),
        };
        self.declare(name, Value::String(value.clone()), description);
        Ok(value)
    }

    /// A list of names. One name alone is a list of one, and empty names are left out.
    pub(crate) fn names(
        &mut self,
        name: &str,
        default: &[&str],
        description: &'static str,
    ) -> Result<Vec<String>, NodeError> {
        let mut names = match self.given.get(name) {
            None => default.iter().map(|&name| name.to_owned()).collect(),
            Some(Value::StringArray(names)) => names.clone(),
            Some(Value::String(name)) => vec![name.clone()],
            // An empty list has no type of its own in ROS, so it comes in several.
            Some(Value::NotSet) => Vec::new(),
            Some(Value::BoolArray(none)) if none.is_empty() => Vec::new(),
            Some(Value::ByteArray(none)) if none.is_empty() => Vec::new(),
            Some(other) => return Err(wrong_type(name, other, "a list of names")),
        };
        names.retain(|name| !name.is_empty());
        self.declare(name, Value::StringArray(names.clone()), description);
        Ok(names)
    }

    /// A list of finite numbers, empty by default.
    pub(crate) fn numbers(
        &mut self,
        name: &str,
        description: &'static str,
    ) -> Result<Vec<f64>, NodeError> {
        let numbers = match self.given.get(name) {
            None => Vec::new(),
            Some(Value::DoubleArray(numbers)) => numbers.clone(),
            Some(Value::IntegerArray(numbers)) => numbers.iter().map(|&it| it as f64).collect(),
            Some(other) => return Err(wrong_type(name, other, "a list of numbers")),
        };
        if let Some(number) = numbers.iter().find(|number| !number.is_finite()) {
            return Err(invalid(name, format!("{number} is not a finite number")));
        }
        self.declare(name, Value::DoubleArray(numbers.clone()), description);
        Ok(numbers)
    }

    fn declare(&mut self, name: &str, value: Value, description: &'static str) {
        let read_only = std::mem::take(&mut self.next_is_fixed);
        self.declared.insert(name.to_owned(), Declared { value, description, read_only });
    }
}

/// The error for a value that fails a node's own check.
pub(crate) fn invalid(name: &str, cause: impl std::fmt::Display) -> NodeError {
    NodeError::BadInput(format!("parameter {name}: {cause}"))
}

fn wrong_type(name: &str, value: &Value, expected: &str) -> NodeError {
    invalid(name, format!("expected {expected}, but its type is: {}", value.type_name()))
}
