//! What release a745d4d added to `maxreach-symbolic`.

use maxreach_symbolic::Error;

fn error() {
    let _ = |it: Error| match it {
        Error::FirstStepTooLate => (),
        _ => (),
    };
}
