//! `solvers`: what is there, and how to get the rest.

use clap::Args;
use maxreach::Backend;
use serde::Serialize;

use crate::{
    failure::{Result, Status},
    interrupt, json, output,
    show::table::Table,
};

#[derive(Args)]
#[command(after_help = "Example:\n  maxreach solvers")]
pub(crate) struct Solvers {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct SolversJson {
    version: u32,
    solvers: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    available: bool,
    via: String,
    solver_version: Option<String>,
    /// The command that gets a missing solver.
    install: Option<&'static str>,
}

impl Solvers {
    pub(crate) fn run(self) -> Result<Status> {
        // Asking for a version starts a child, which a signal must not leave behind.
        interrupt::cancel_flag();
        let solvers: Vec<_> = Backend::all().map(|backend| Entry::of(&backend)).collect();
        output::print_as(self.json, Status::Answered, |out| {
            if self.json {
                return Ok(output::json_line(
                    out,
                    &SolversJson { version: json::VERSION, solvers },
                )?);
            }
            let mut table = Table::new(["solver", "available", "via", "version"], &[0, 1, 2, 3, 4]);
            for entry in &solvers {
                let available = if entry.available { "yes" } else { "no" };
                let version = entry.solver_version.as_deref().unwrap_or("-");
                let remedy = entry.install.map(|command| format!("get it with `{command}`"));
                table.push([
                    &entry.name,
                    available,
                    &entry.via,
                    version,
                    &remedy.unwrap_or_default(),
                ]);
            }
            table.write(out)?;
            Ok(writeln!(out, "\nAny other SMT-LIB2 solver runs as --solver 'smtlib:COMMAND'.")?)
        })
    }
}

impl Entry {
    fn of(backend: &Backend) -> Self {
        let available = backend.check_available().is_ok();
        Self {
            name: backend.name().into(),
            available,
            via: backend.via().to_string(),
            solver_version: available.then(|| backend.version()).flatten(),
            install: backend.install_command().filter(|_| !available),
        }
    }
}
