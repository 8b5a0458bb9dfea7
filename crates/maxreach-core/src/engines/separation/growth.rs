//! How fast a difference grows in the long run, from the cycle times alone.

use std::sync::OnceLock;

use crate::{Control, Dynamics, Rational, Term, Wait, spectral::Spectrum};

/// The cycle times at each end of the delays, once they are needed.
#[derive(Default)]
pub(super) struct Growth {
    shortest: OnceLock<Option<Spectrum>>,
    longest: OnceLock<Option<Spectrum>>,
}

impl Growth {
    /// The rate of `later − earlier`, if the later time falls behind at the longest delays.
    ///
    /// Its slowest cycle then does not lead to the earlier time. So that cycle and the way from it
    /// can take their longest while all that the earlier time waits for takes its shortest. A few
    /// incidents in a whole run change no rate. With some in each step, it is not known.
    pub(super) fn drift(
        &self,
        dynamics: &Dynamics,
        [later, earlier]: [Term; 2],
        control: &Control,
    ) -> Option<Rational> {
        let time = |kept: &OnceLock<Option<Spectrum>>, delay: fn(&Wait) -> Rational, term| {
            let spectrum = kept.get_or_init(|| Spectrum::of_nodes(dynamics, delay, control).ok());
            spectrum.as_ref()?.cycle_times()[dynamics.term_origin(term)?.0].finite()
        };
        let at_worst = |term| match dynamics.incidents() {
            None => time(&self.longest, |arc| arc.upper, term),
            Some(limit) if limit.is_per_step() => None,
            Some(_) => time(&self.shortest, |arc| arc.lower, term),
        };
        let slowest = at_worst(later)?;
        if slowest <= at_worst(earlier)? {
            return None;
        }
        slowest.checked_sub(time(&self.shortest, |arc| arc.lower, earlier)?).ok()
    }
}
