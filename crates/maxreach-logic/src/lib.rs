//! Difference logic: formulas, an exact evaluator and a solver interface.
