//! Features and their privileges: what a plan can entitle its subscribers to.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::catalog::{Registry, catalog_entry};
use super::error::{Error, Result, code, ensure};
use super::input::{Edit, List, Raw, Text};
use super::named::named;
use super::time::Instant;
use super::{Id, new_id};

const MAX_PRIVILEGES: usize = 1000;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Feature {
    pub id: Id,
    pub code: String,
    pub name: Option<String>,
    pub description: Option<String>,
    /// By code.
    pub privileges: Vec<Privilege>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(Feature, "feature");

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Privilege {
    pub id: Id,
    pub code: String,
    pub name: Option<String>,
    pub value_type: ValueType,
    /// Empty unless the type is `select`.
    pub select_options: Vec<String>,
}

named! {
    #[derive(Default)]
    pub enum ValueType {
        #[default]
        Text = "string",
        Integer = "integer",
        Boolean = "boolean",
        Select = "select",
    }
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct FeatureInput {
    /// Only on creation.
    pub code: Text,
    pub name: Text,
    pub description: Text,
    /// Merged by code. Of an existing privilege, the name changes and select options are added.
    pub privileges: List<PrivilegeInput>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct PrivilegeInput {
    pub code: Text,
    pub name: Text,
    /// `string` (the default), `integer`, `boolean` or `select`.
    pub value_type: Text,
    /// For a `select`: `{"select_options": ["a", "b"]}`.
    pub config: Raw,
}

impl Feature {
    pub fn create(input: FeatureInput, features: &Registry<Self>, now: Instant) -> Result<Self> {
        let (mut feature, mut edit) = (Self { id: new_id(), created_at: now, ..Self::default() }, Edit::creating());
        edit.text("code", input.code.clone().trimmed(), &mut feature.code);
        edit.max_length("code", Some(&feature.code), 255);
        edit.reject_if(features.is_code_taken(&feature), "code", code::TAKEN);
        feature.edited(edit, input)
    }

    pub fn updated(&self, input: FeatureInput) -> Result<Self> {
        self.clone().edited(Edit::updating(), input)
    }

    pub fn without_privilege(&self, code: &str) -> Result<Self> {
        let (id, mut feature) = (self.require_privilege(code)?.id, self.clone());
        feature.privileges.retain(|privilege| privilege.id != id);
        Ok(feature)
    }

    pub fn privilege(&self, id: Id) -> Option<&Privilege> {
        self.privileges.iter().find(|privilege| privilege.id == id)
    }

    pub fn require_privilege(&self, code: &str) -> Result<&Privilege> {
        self.privileges.iter().find(|privilege| privilege.code == code).ok_or(Error::NotFound("privilege"))
    }

    /// Whether the term is a part of the code, name or description, in any case.
    pub fn mentions(&self, term: &str) -> bool {
        let (term, texts) = (term.to_lowercase(), [Some(&self.code), self.name.as_ref(), self.description.as_ref()]);
        texts.into_iter().flatten().any(|text| text.to_lowercase().contains(&term))
    }

    fn edited(mut self, mut edit: Edit, input: FeatureInput) -> Result<Self> {
        edit.max_length("name", input.name.as_str(), 255);
        edit.max_length("description", input.description.as_str(), 600);
        edit.finish()?;
        input.name.apply(&mut self.name);
        input.description.apply(&mut self.description);

        let mut seen = HashSet::new();
        let mut codes = input.privileges.items().iter().filter_map(|privilege| privilege.code.filled());
        ensure(codes.all(|code| seen.insert(code.trim())), "privilege.code", "value_is_duplicated")?;
        for privilege in input.privileges.into_items() {
            self.merge(privilege)?;
        }
        self.privileges.sort_by(|one, other| one.code.cmp(&other.code));
        Ok(self)
    }

    fn merge(&mut self, input: PrivilegeInput) -> Result<()> {
        let code = input.code.as_str().map(str::trim);
        match self.privileges.iter_mut().find(|privilege| code == Some(&privilege.code)) {
            Some(privilege) => privilege.update(input)?,
            None => self.privileges.push(Privilege::create(input)?),
        }
        ensure(self.privileges.len() <= MAX_PRIVILEGES, "privileges", code::TOO_LONG)
    }
}

impl Privilege {
    fn create(input: PrivilegeInput) -> Result<Self> {
        let (mut privilege, mut edit) = (Self { id: new_id(), ..Self::default() }, Edit::creating());
        edit.text("privilege.code", input.code.trimmed(), &mut privilege.code);
        edit.max_length("privilege.code", Some(&privilege.code), 255);
        privilege.rename(&mut edit, input.name);
        if input.value_type.get().is_some() {
            edit.choice("privilege.value_type", input.value_type, &mut privilege.value_type);
        }
        match select_options(input.config) {
            Some(options) if options.is_empty() != (privilege.value_type == ValueType::Select) => {
                privilege.select_options = options;
            }
            _ => edit.reject("privilege.config", "invalid_format"),
        }
        edit.finish().map(|()| privilege)
    }

    /// Options are never taken away, so the values that plans hold stay valid.
    fn update(&mut self, input: PrivilegeInput) -> Result<()> {
        let mut edit = Edit::updating();
        self.rename(&mut edit, input.name);
        if self.value_type == ValueType::Select {
            let added = select_options(input.config);
            edit.reject_if(added.is_none(), "privilege.config", "invalid_format");
            let mut seen = HashSet::new();
            self.select_options.extend(added.into_iter().flatten());
            self.select_options.retain(|option| seen.insert(option.clone()));
        }
        edit.finish()
    }

    fn rename(&mut self, edit: &mut Edit, name: Text) {
        edit.max_length("privilege.name", name.as_str(), 255);
        name.apply(&mut self.name);
    }
}

/// The options in a privilege's `config`, or `None` if it holds anything else.
fn select_options(config: Raw) -> Option<Vec<String>> {
    let Some(Value::Object(mut config)) = config.value() else { return Some(Vec::new()) };
    let options = config.remove("select_options").filter(|options| !options.is_null());
    let options = options.map_or(Some(Vec::new()), |options| Vec::deserialize(options).ok());
    options.filter(|_| config.is_empty())
}
