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
    /// can take their longest while all that the earlier time waits for takes its shortest.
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
        let slowest = time(&self.longest, |arc| arc.upper, later)?;
        if slowest <= time(&self.longest, |arc| arc.upper, earlier)? {
            return None;
        }
        slowest.checked_sub(time(&self.shortest, |arc| arc.lower, earlier)?).ok()
    }
}
