//! Arithmetic, comparisons, loops and closures do what a physicist expects.
