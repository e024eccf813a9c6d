//! Matt Millman's HV programmer.
