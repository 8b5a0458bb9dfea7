//! `generate`: a random model of the paper's family.

use maxreach_format::limits;

use crate::{Error, Family, Model, Question, Result, text::grouped};

impl Family {
    /// The member with this seed as a model, within the limits of what can be read back.
    ///
    /// ```
    /// let model = maxreach::Family::new(4, 2).model(1)?;
    /// assert!(model.to_toml().contains(r#"initial = "x1 >= ... >= x4""#));
    /// # Ok::<(), maxreach::Error>(())
    /// ```
    pub fn model(&self, seed: u64) -> Result<Model> {
        let Self { size, finite, .. } = *self;
        let listed_as_arcs = size > limits::DENSE_EVENTS;
        if size > limits::EVENTS || (listed_as_arcs && size.saturating_mul(finite) > limits::ARCS) {
            return Err(Error::TooLargeToRead(format!(
                "past {} events, the limits are {} events and {} finite entries",
                grouped(limits::DENSE_EVENTS),
                grouped(limits::EVENTS),
                grouped(limits::ARCS)
            )));
        }
        let ordered = |relation| match self.chain() {
            1 => "true".to_owned(),
            2 => format!("x1 {relation} x2"),
            last => format!("x1 {relation} ... {relation} x{last}"),
        };
        let sets = Question::new().with_initial(ordered(">=")).with_target(ordered("<="));
        Model::from_matrix(self.draw(seed)?)?.with_question(&sets)
    }
}
