//! Pulses and sources send the light that was asked for, in the medium that is there.
