//! `export`: the question at one step, for any SMT solver.

use maxreach_logic::Script;

use crate::{Backend, Error, Model, Question, Result};

impl Model {
    /// An SMT-LIB2 script that is satisfiable exactly if some run is in the target at `step`. The
    /// first step that counts and the horizon play no part.
    ///
    /// ```
    /// use maxreach::{Model, Question};
    ///
    /// let script = Model::from_rows([[2]])?.export(&Question::new().with_target("x1 > 9"), 3)?;
    /// assert!(script.to_string().contains("(declare-fun x1_3 () Real)"));
    /// # Ok::<(), maxreach::Error>(())
    /// ```
    pub fn export(&self, question: &Question, step: u64) -> Result<Script> {
        let control = question.start("encoding");
        let (model, problem) = self.ask(&question.clone().with_from(step).with_horizon(None))?;
        let names: Vec<_> = (0..problem.events()).map(|s| model.parsed().name(s).into()).collect();
        // Every back end that runs the paper's algorithms has the same defaults.
        let verifier = question.verifier_on(Backend::explicit());
        let (algorithm, encoding) =
            (verifier.algorithm_for(problem.dynamics()), verifier.encoding());
        let modes = model.parsed().modes();
        let script = maxreach_symbolic::script_with_modes(
            &problem, algorithm, encoding, step, &names, modes, &control,
        );
        script.map_err(|error| match error {
            maxreach_symbolic::Error::Core(error) => Error::Core(error).or_stopped_by(&control),
            other => Error::Export(other),
        })
    }
}
