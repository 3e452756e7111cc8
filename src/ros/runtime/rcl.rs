//! The few things that rcl offers and r2r does not pass on.

#![expect(unsafe_code)]

use std::ffi::{CStr, CString, OsStr, c_char, c_int};

use r2r::ParameterValue as Value;

/// The parameters that the command line and its files give to the nodes that `nodes` matches.
pub(crate) struct Section {
    pub nodes: String,
    pub values: Vec<(String, Value)>,
}

/// Reads a command line with rcl's own parser. One that it refuses has no sections.
pub(crate) fn parameter_sections(arguments: &[impl AsRef<OsStr>]) -> Vec<Section> {
    let words = arguments.iter().flat_map(|word| CString::new(word.as_ref().as_encoded_bytes()));
    let words: Vec<_> = words.collect();
    let pointers: Vec<_> = words.iter().map(|word| word.as_ptr()).collect();
    let Ok(count) = c_int::try_from(pointers.len()) else { return Vec::new() };
    // SAFETY: the words outlive the parse. What rcl allocates is copied before it is freed, once.
    unsafe {
        let allocator = r2r_rcl::rcutils_get_default_allocator();
        let mut parsed = r2r_rcl::rcl_get_zero_initialized_arguments();
        if r2r_rcl::rcl_parse_arguments(count, pointers.as_ptr(), allocator, &raw mut parsed) != 0 {
            return Vec::new();
        }
        let mut given = std::ptr::null_mut();
        r2r_rcl::rcl_arguments_get_param_overrides(&raw const parsed, &raw mut given);
        let sections = given.as_ref().map(|given| sections_of(given)).unwrap_or_default();
        r2r_rcl::rcl_yaml_node_struct_fini(given);
        r2r_rcl::rcl_arguments_fini(&raw mut parsed);
        sections
    }
}

/// False after `--disable-rosout-logs`.
pub(super) fn has_rosout() -> bool {
    // SAFETY: it only reads what was set when the context was made.
    unsafe { r2r_rcl::rcl_logging_rosout_enabled() }
}

/// Whether `--log-level` lets a message of this severity through.
pub(super) fn is_logged(logger: &CStr, severity: u8) -> bool {
    // SAFETY: it only reads the name, and what was set when the context was made.
    unsafe { r2r_rcl::rcutils_logging_logger_is_enabled_for(logger.as_ptr(), severity.into()) }
}

/// Sets an environment variable for the middleware to read. Call it before any thread is started.
pub(super) fn set_variable(name: &str, value: &OsStr) {
    // SAFETY: no other thread exists that could read the environment meanwhile.
    unsafe { std::env::set_var(name, value) }
}

/// # Safety
/// `given` must be as rcl made it.
unsafe fn sections_of(given: &r2r_rcl::rcl_params_t) -> Vec<Section> {
    // SAFETY: rcl keeps each pair of arrays as long as the count beside them.
    unsafe {
        let section = |(&nodes, section): (&*mut c_char, &r2r_rcl::rcl_node_params_t)| {
            let names = items(section.parameter_names, section.num_params).iter();
            let values = items(section.parameter_values, section.num_params).iter();
            let values = names.zip(values).map(|(&name, value)| (text(name), value_of(value)));
            Section { nodes: text(nodes), values: values.collect() }
        };
        let names = items(given.node_names, given.num_nodes).iter();
        names.zip(items(given.params, given.num_nodes)).map(section).collect()
    }
}

/// # Safety
/// `value` must be as rcl made it.
unsafe fn value_of(value: &r2r_rcl::rcl_variant_t) -> Value {
    // SAFETY: each pointer is null or valid.
    unsafe {
        if let Some(&flag) = value.bool_value.as_ref() {
            Value::Bool(flag)
        } else if let Some(&number) = value.integer_value.as_ref() {
            Value::Integer(number)
        } else if let Some(&number) = value.double_value.as_ref() {
            Value::Double(number)
        } else if !value.string_value.is_null() {
            Value::String(text(value.string_value))
        } else if let Some(list) = value.bool_array_value.as_ref() {
            Value::BoolArray(items(list.values, list.size).to_vec())
        } else if let Some(list) = value.integer_array_value.as_ref() {
            Value::IntegerArray(items(list.values, list.size).to_vec())
        } else if let Some(list) = value.double_array_value.as_ref() {
            Value::DoubleArray(items(list.values, list.size).to_vec())
        } else if let Some(list) = value.string_array_value.as_ref() {
            Value::StringArray(items(list.data, list.size).iter().map(|&it| text(it)).collect())
        } else {
            Value::NotSet
        }
    }
}

/// # Safety
/// `first` must be null, or point at `count` items that outlive the slice.
unsafe fn items<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: as the caller promises.
    if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } }
}

/// # Safety
/// `start` must point at a C string.
unsafe fn text(start: *const c_char) -> String {
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(start) }.to_string_lossy().into_owned()
}
