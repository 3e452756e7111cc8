//! The services behind `ros2 param`. r2r's own accept any value, and panic when a caller has gone.

use std::any::Any;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use r2r::rcl_interfaces::{msg, srv};
use r2r::{ParameterValue as Value, ServiceRequest};

use super::files::{given_to, warn_of_files_for_others};
use super::reader::{Declared, Reader, invalid};
use crate::model::nearest_match;
use crate::ros::convert::time_message;
use crate::ros::qos;
use crate::ros::runtime::{Clock, Inbox, NodeError, Outlet, Runtime, respond};

/// A node's settings, without their type: the services are then compiled once for all nodes.
type Settings = Box<dyn Any>;
type Read = Box<dyn Fn(&mut Reader) -> Result<Settings, NodeError>>;
type Calls<S> = Inbox<ServiceRequest<S>>;

/// A node's parameters, which make its settings `S`.
pub(crate) struct Parameters<S>(Services, PhantomData<S>);

impl<S: 'static> Parameters<S> {
    /// Reads the settings, and switches to simulated time if `use_sim_time` says so.
    pub(crate) fn declare(
        runtime: &mut Runtime,
        read: fn(&mut Reader) -> Result<S, NodeError>,
    ) -> Result<(Self, S), NodeError> {
        let (services, settings) =
            Services::open(runtime, Box::new(move |reader| Ok(Box::new(read(reader)?))))?;
        Ok((Self(services, PhantomData), Self::typed(settings)))
    }

    /// Answers the waiting calls; call it after every spin. Returns the settings if any was set.
    pub(crate) fn serve(&mut self) -> Option<S> {
        self.0.serve().map(Self::typed)
    }

    fn typed(settings: Settings) -> S {
        *settings.downcast().expect("`read` has made them")
    }
}

struct Services {
    read: Read,
    declared: BTreeMap<String, Declared>,
    node: String,
    clock: Clock,
    events: Outlet<msg::ParameterEvent>,
    get: Calls<srv::GetParameters::Service>,
    types: Calls<srv::GetParameterTypes::Service>,
    describe: Calls<srv::DescribeParameters::Service>,
    list: Calls<srv::ListParameters::Service>,
    set: Calls<srv::SetParameters::Service>,
    set_atomically: Calls<srv::SetParametersAtomically::Service>,
}

impl Services {
    fn open(runtime: &mut Runtime, read: Read) -> Result<(Self, Settings), NodeError> {
        let node = runtime.node.fully_qualified_name()?;
        let given = given_to(&node);
        let (settings, declared) = read_all(&read, &given)?;
        // Only a warning: nodes often share a parameter file.
        for name in given.keys().filter(|&name| !declared.contains_key(name)) {
            tracing::warn!("{}", unknown(name, &declared));
        }
        warn_of_files_for_others(&node, |name| {
            name != "use_sim_time" && declared.contains_key(name)
        });
        if declared["use_sim_time"].value == Value::Bool(true) {
            runtime.node.get_time_source().enable_sim_time(&mut runtime.node)?;
            runtime.clock().note_simulated();
        }
        let parameters = Self {
            read,
            declared,
            node,
            clock: runtime.clock(),
            events: runtime.advertise("/parameter_events", qos::PARAMETER_EVENTS)?,
            get: runtime.serve("~/get_parameters")?,
            types: runtime.serve("~/get_parameter_types")?,
            describe: runtime.serve("~/describe_parameters")?,
            list: runtime.serve("~/list_parameters")?,
            set: runtime.serve("~/set_parameters")?,
            set_atomically: runtime.serve("~/set_parameters_atomically")?,
        };
        let new_parameters =
            parameters.declared.keys().map(|name| parameters.named(name)).collect();
        parameters.events.send(&msg::ParameterEvent { new_parameters, ..parameters.event() });
        Ok((parameters, settings))
    }

    fn serve(&mut self) -> Option<Settings> {
        let mut changed = None;
        for call in self.set.take() {
            let each = call.message.parameters.chunks(1);
            let results = each.map(|one| self.apply(one, &mut changed)).collect();
            respond(call, srv::SetParameters::Response { results });
        }
        for call in self.set_atomically.take() {
            let result = self.apply(&call.message.parameters, &mut changed);
            respond(call, srv::SetParametersAtomically::Response { result });
        }
        for call in self.get.take() {
            let values = call.message.names.iter().map(|name| self.value(name)).collect();
            respond(call, srv::GetParameters::Response { values });
        }
        for call in self.types.take() {
            let types = call.message.names.iter().map(|name| self.value(name).type_).collect();
            respond(call, srv::GetParameterTypes::Response { types });
        }
        for call in self.describe.take() {
            let descriptors = call.message.names.iter().map(|name| self.descriptor(name)).collect();
            respond(call, srv::DescribeParameters::Response { descriptors });
        }
        for call in self.list.take() {
            let result = self.listing(&call.message);
            respond(call, srv::ListParameters::Response { result });
        }
        changed
    }

    fn apply(
        &mut self,
        values: &[msg::Parameter],
        changed: &mut Option<Settings>,
    ) -> msg::SetParametersResult {
        match self.with(values) {
            Ok((settings, declared)) => {
                (*changed, self.declared) = (Some(settings), declared);
                let changed_parameters = values.iter().map(|it| self.named(&it.name)).collect();
                self.events.send(&msg::ParameterEvent { changed_parameters, ..self.event() });
                msg::SetParametersResult { successful: true, reason: String::new() }
            }
            Err(error) => {
                tracing::warn!("refused to set {error}");
                msg::SetParametersResult { successful: false, reason: error.to_string() }
            }
        }
    }

    fn with(
        &self,
        changes: &[msg::Parameter],
    ) -> Result<(Settings, BTreeMap<String, Declared>), NodeError> {
        let mut values: BTreeMap<_, _> =
            self.declared.iter().map(|(name, old)| (name.clone(), old.value.clone())).collect();
        for msg::Parameter { name, value } in changes {
            if !self.declared.contains_key(name) {
                return Err(unknown(name, &self.declared));
            }
            values.insert(name.clone(), value_from(value));
        }
        let (settings, declared) = read_all(&self.read, &values)?;
        for (name, old) in self.declared.iter().filter(|(_, old)| old.read_only) {
            if declared.get(name).is_some_and(|new| new.value != old.value) {
                return Err(invalid(name, "it can be given only at start"));
            }
        }
        Ok((settings, declared))
    }

    fn event(&self) -> msg::ParameterEvent {
        let stamp = time_message(self.clock.now());
        msg::ParameterEvent { stamp, node: self.node.clone(), ..Default::default() }
    }

    fn named(&self, name: &str) -> msg::Parameter {
        msg::Parameter { name: name.to_owned(), value: self.value(name) }
    }

    fn value(&self, name: &str) -> msg::ParameterValue {
        self.declared.get(name).map(|declared| value_message(&declared.value)).unwrap_or_default()
    }

    fn descriptor(&self, name: &str) -> msg::ParameterDescriptor {
        let declared = self.declared.get(name);
        msg::ParameterDescriptor {
            name: name.to_owned(),
            type_: self.value(name).type_,
            description: declared.map_or("", |declared| declared.description).to_owned(),
            read_only: declared.is_some_and(|declared| declared.read_only),
            ..Default::default()
        }
    }

    fn listing(&self, request: &srv::ListParameters::Request) -> msg::ListParametersResult {
        let shallow =
            |rest: &str| request.depth == 0 || (rest.matches('.').count() as u64) < request.depth;
        let under = |name: &str, prefix: &str| {
            let rest = name.strip_prefix(prefix);
            rest.is_some_and(|rest| rest.is_empty() || rest.strip_prefix('.').is_some_and(shallow))
        };
        let wanted = |name: &&String| match &request.prefixes[..] {
            [] => shallow(name),
            prefixes => prefixes.iter().any(|prefix| under(name, prefix)),
        };
        let names: Vec<_> = self.declared.keys().filter(wanted).cloned().collect();
        let mut prefixes: Vec<_> =
            names.iter().filter_map(|name| Some(name.rsplit_once('.')?.0.to_owned())).collect();
        prefixes.dedup();
        msg::ListParametersResult { names, prefixes }
    }
}

fn read_all(
    read: &Read,
    given: &BTreeMap<String, Value>,
) -> Result<(Settings, BTreeMap<String, Declared>), NodeError> {
    let mut reader = Reader::new(given);
    reader.fixed().flag("use_sim_time", false, "Take the time from /clock.")?;
    Ok((read(&mut reader)?, reader.declared))
}

fn unknown(name: &str, declared: &BTreeMap<String, Declared>) -> NodeError {
    let hint = nearest_match(name, declared.keys().map(String::as_str));
    let hint = hint.map(|hint| format!("; did you mean {hint}?")).unwrap_or_default();
    invalid(name, format!("this node has no such parameter{hint}"))
}

/// The numbers are those of `rcl_interfaces/ParameterType`.
fn value_from(value: &msg::ParameterValue) -> Value {
    let value = value.clone();
    match value.type_ {
        1 => Value::Bool(value.bool_value),
        2 => Value::Integer(value.integer_value),
        3 => Value::Double(value.double_value),
        4 => Value::String(value.string_value),
        5 => Value::ByteArray(value.byte_array_value),
        6 => Value::BoolArray(value.bool_array_value),
        7 => Value::IntegerArray(value.integer_array_value),
        8 => Value::DoubleArray(value.double_array_value),
        9 => Value::StringArray(value.string_array_value),
        _ => Value::NotSet,
    }
}

/// A [`Reader`] declares no other types than these.
fn value_message(value: &Value) -> msg::ParameterValue {
    let mut message = msg::ParameterValue::default();
    match value.clone() {
        Value::Bool(value) => (message.type_, message.bool_value) = (1, value),
        Value::Double(value) => (message.type_, message.double_value) = (3, value),
        Value::String(value) => (message.type_, message.string_value) = (4, value),
        Value::DoubleArray(value) => (message.type_, message.double_array_value) = (8, value),
        Value::StringArray(value) => (message.type_, message.string_array_value) = (9, value),
        _ => {}
    }
    message
}
