//! Stands for a host's own data.

use jeval::{Held, Objects, Part, Result, Value};

/// A record as the host's objects, whose variables are behind getters. It notes each field that is read.
pub struct Watched {
    objects: Vec<Value>,
    pub read: Vec<String>,
    has_getters: bool,
}

impl Watched {
    pub fn new(data: Value) -> Self {
        Self { objects: vec![data], read: Vec::new(), has_getters: true }
    }

    /// As a map, which can tell what a variable holds without reading it.
    pub fn of_map(data: Value) -> Self {
        Self { has_getters: false, ..Self::new(data) }
    }

    fn part(&mut self, value: Value) -> Part {
        let id = self.objects.len() as u32;
        self.objects.push(value.clone());
        match value {
            Value::List(_) => Part::List(id),
            Value::Record(_) => Part::Record(id),
            other => Part::Value(other),
        }
    }

    pub fn fields(&self, record: u32) -> impl Iterator<Item = (String, Value)> {
        let record = self.objects[record as usize].as_record().unwrap();
        record.iter().map(|(name, value)| (name.as_str().to_owned(), value.clone()))
    }
}

impl Objects for Watched {
    fn peek(&mut self, name: &str) -> Result<Option<Held>> {
        Ok(match self.fields(0).find(|field| field.0 == name) {
            None => Some(Held::Nothing),
            Some(_) if self.has_getters => None,
            Some((_, value)) => Some(if value.is_number() { Held::Number } else { Held::Other }),
        })
    }

    fn names(&mut self) -> Vec<String> {
        self.field_names(0).unwrap()
    }

    fn variable(&mut self, name: &str) -> Result<Part> {
        self.field(0, name).map(Option::unwrap)
    }

    fn field(&mut self, record: u32, name: &str) -> Result<Option<Part>> {
        self.read.push(name.into());
        let found = self.fields(record).find(|field| field.0 == name);
        Ok(found.map(|(_, value)| self.part(value)))
    }

    fn field_names(&mut self, record: u32) -> Result<Vec<String>> {
        Ok(self.fields(record).map(|field| field.0).collect())
    }

    fn length(&mut self, list: u32) -> Result<usize> {
        Ok(self.objects[list as usize].as_list().unwrap().len())
    }

    fn element(&mut self, list: u32, index: usize) -> Result<Part> {
        Ok(self.part(self.objects[list as usize].as_list().unwrap()[index].clone()))
    }

    fn copy(&mut self, object: u32, _: usize) -> Result<Value> {
        self.read.push("*".into());
        Ok(self.objects[object as usize].clone())
    }
}
