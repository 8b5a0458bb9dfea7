//! The flags of `convert`.

use std::path::PathBuf;

use clap::Args;

use crate::{
    Question,
    cli::{
        failure::{Result, Status},
        flags::{self, Horizon, Sets, Timeout, horizon},
        input::Reading,
        messages, output,
    },
};

const EXAMPLES: &str = "\
The model file gives the answers that the model gives with these flags.

Examples:
  maxreach convert delays.xlsx > delays.toml
  maxreach convert feed.zip --date 2026-03-04 --supplement drive=5% --headway 90 > day.toml";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Convert {
    /// The model, in any format; `-` is standard input
    model: PathBuf,
    #[command(flatten)]
    sets: Sets,
    /// The last step that counts, or `none` [default: the model's, else none]
    #[arg(long, value_name = "N", value_parser = horizon, help_heading = "Question")]
    horizon: Option<Horizon>,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub(crate) fn run(self) -> Result<Status> {
        let question = flags::question(&[&self.sets, &self.timeout]);
        let mut question = question.given(self.horizon, Question::with_horizon);
        let model = self.reading.load(&self.model, &mut question)?;
        messages::notes("", &model.lost_in_toml());
        let write = || question.supervise(move || Ok(model.to_toml()));
        let text = messages::with_progress("converting", write)?;
        output::data(|out| Ok(out.write_all(text.as_bytes())?))
    }
}
