//! The native module under the Python package. `python/minora/_native.pyi` gives its types.

mod answer;
mod job;
mod request;
mod trees;

use minora::{Error, ErrorKind};
use pyo3::prelude::*;

pyo3::import_exception!(minora._errors, MinoraError);
pyo3::import_exception!(minora._errors, InputError);
pyo3::import_exception!(minora._errors, LimitError);

fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        ErrorKind::Limit => LimitError::new_err(error.to_string()),
        _ => MinoraError::new_err(error.to_string()),
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_MEMORY", minora_budget::default_memory())?;
    module.add_class::<answer::Answer>()?;
    module.add_class::<answer::Formula>()?;
    module.add_class::<job::Worker>()?;
    module.add_function(wrap_pyfunction!(job::compute, module)?)
}
