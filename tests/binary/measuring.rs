//! Monitors and the analysis of fields report what happened.
