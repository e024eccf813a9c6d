//! The real machines, through their monitors.
