//! Model files, matrices, graphs and the set language of maxreach.
