//! Runs exactnet's commands for the Python package. Arrays come as bytes in the machine's order, so
//! that NumPy is not needed.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use exactnet::embedded::{self, Answer};
use exactnet::{Element, Error, Graph};
use pyo3::exceptions::{
    PyKeyboardInterrupt, PyMemoryError, PyOSError, PyRuntimeError, PyValueError,
};
use pyo3::prelude::*;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input { .. } | Error::Usage(_) => PyValueError::new_err(message),
        Error::TooLarge(_) => PyMemoryError::new_err(message),
        Error::Output { .. } => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

fn pairs(firsts: &[u8], seconds: &[u8]) -> impl Iterator<Item = (u32, u32)> {
    let both = firsts.as_chunks().0.iter().zip(seconds.as_chunks().0);
    both.map(|(&first, &second)| (u32::from_ne_bytes(first), u32::from_ne_bytes(second)))
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&number| f64::from_ne_bytes(number))
}

/// The result as JSON and as text, the notes, and whether Ctrl-C came.
type Reply = (Option<(String, String)>, Vec<String>, bool);

/// The data for one command.
#[pyclass]
struct Call(embedded::Call);

#[pymethods]
impl Call {
    #[new]
    fn new() -> Self {
        Self(embedded::Call::default())
    }

    fn set_graph(
        &mut self,
        py: Python,
        labels: Vec<String>,
        tails: &[u8],
        heads: &[u8],
        lengths: Option<&[u8]>,
        directed: bool,
    ) -> PyResult<()> {
        let graph = py.detach(|| {
            let edges: Vec<_> = pairs(tails, heads).collect();
            let lengths: Option<Vec<_>> = lengths.map(|lengths| numbers(lengths).collect());
            Graph::from_arrays(labels, &edges, lengths.as_deref(), directed)
        });
        graph.map(|graph| self.0.set_graph(graph)).map_err(exception)
    }

    fn set_costs(
        &mut self,
        py: Python,
        labels: (Vec<String>, Vec<String>),
        clients: &[u8],
        sites: &[u8],
        costs: &[u8],
    ) -> PyResult<()> {
        py.detach(|| {
            let entries = pairs(clients, sites)
                .zip(numbers(costs))
                .map(|((client, site), cost)| (client, site, cost));
            self.0.set_costs(&labels.0, &labels.1, entries.collect())
        })
        .map_err(exception)
    }

    fn add_file(&mut self, name: &str, content: String) {
        self.0.add_file(name, content);
    }

    /// Each item is one label or the two of an edge.
    fn add_answer(
        &mut self,
        name: String,
        budget: Option<u64>,
        items: Vec<Vec<String>>,
        seconds: f64,
    ) {
        let element = |labels: &Vec<String>| match &labels[..] {
            [label] => Ok(Element::Label(label.clone())),
            [tail, head] => Ok(Element::Edge(tail.clone(), head.clone())),
            _ => Err("an item is neither a label nor an edge".to_owned()),
        };
        self.0.add_answer(Answer {
            name,
            budget,
            solution: items.iter().map(element).collect(),
            seconds,
        });
    }

    /// Works on another thread, so that this one can let Python handle its signals. The first
    /// Ctrl-C asks for the best result so far. A second one, or any other exception, is raised.
    fn run(&mut self, py: Python, words: Vec<OsString>) -> PyResult<Reply> {
        let call = std::mem::take(&mut self.0);
        let interrupted = Arc::new(AtomicBool::new(false));
        let flag = interrupted.clone();
        let (sender, mut receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(call.run(words, flag)).ok())?;
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
                Ok(reply) => {
                    let reply = reply.map_err(exception)?;
                    return Ok((reply.result, reply.notes, interrupted.load(Ordering::SeqCst)));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("internal error: the command panicked"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(error) = py.check_signals()
                && (interrupted.swap(true, Ordering::SeqCst)
                    || !error.is_instance_of::<PyKeyboardInterrupt>(py))
            {
                return Err(error);
            }
        }
    }
}

#[pyfunction]
fn catalogue() -> String {
    embedded::catalogue()
}

#[pyfunction]
#[pyo3(name = "main")]
fn command_line(py: Python, program: PathBuf, words: Vec<OsString>) -> u8 {
    py.detach(|| embedded::main(program, words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Call>()?;
    module.add_function(wrap_pyfunction!(catalogue, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
