//! The columns of a study: its methods, each with a back end and options of its own.

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::Planner;
use super::suite::{Options, Study, options_at, unknown};
use crate::Result;
use crate::backend::BackendKind;
use crate::load::Entry;
use crate::problems::MethodInfo;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    method: String,
    name: Option<String>,
    #[serde(default)]
    options: Table,
}

pub(super) struct Variant {
    /// What tables call it.
    pub name: String,
    pub method: MethodInfo,
    pub backend: Option<BackendKind>,
    pub options: Options,
    pub is_baseline: bool,
}

impl Planner<'_> {
    pub(super) fn variants(&self, study: &Study, entry: &Entry) -> Result<Vec<Variant>> {
        let usual =
            (entry.methods)().into_iter().filter(|method| method.name == "exact" || !method.exact);
        let usual: Vec<_> = usual
            .map(|method| Spanned::new(study.problem.span(), Value::from(method.name)))
            .collect();
        let backends = study
            .backends
            .iter()
            .map(|name| self.backend(name).map(Some))
            .collect::<Result<Vec<_>>>()?;
        let mut variants: Vec<Variant> = Vec::new();
        for place in study.methods.as_ref().unwrap_or(&usual) {
            let written: Written = self.source.table(place, "method")?;
            let method =
                entry.method(&written.method).map_err(|error| self.source.error(place, error))?;
            let stem = written.name.unwrap_or(written.method);
            let backends =
                if method.uses_backend && !backends.is_empty() { &backends[..] } else { &[None] };
            for &backend in backends {
                let name = match backend {
                    Some(backend) if backends.len() > 1 => format!("{stem} ({})", backend.name()),
                    _ => stem.clone(),
                };
                if variants.iter().any(|variant| variant.name == name) {
                    return Err(self
                        .source
                        .error(place, format!("'{name}' is listed twice; give one a `name`")));
                }
                let options = options_at(place, written.options.clone());
                variants.push(Variant { name, method, backend, options, is_baseline: false });
            }
        }
        let names = || variants.iter().map(|variant| variant.name.as_str());
        let baseline = match &study.baseline {
            _ if variants.is_empty() => {
                return Err(self.source.error(&study.problem, "this study has no methods"));
            }
            Some(wanted) => names().position(|name| name == wanted.get_ref()).ok_or_else(|| {
                self.source.error(wanted, unknown("listed method", wanted.get_ref(), names()))
            })?,
            None => 0,
        };
        variants[baseline].is_baseline = true;
        Ok(variants)
    }

    fn backend(&self, name: &Spanned<String>) -> Result<BackendKind> {
        let Some(backend) = BackendKind::named(name.get_ref()) else {
            let known = BackendKind::AVAILABLE.iter().map(|backend| backend.name());
            return Err(self.source.error(name, unknown("back end", name.get_ref(), known)));
        };
        backend.open().map(drop).map(|()| backend).map_err(|error| self.source.error(name, error))
    }
}
