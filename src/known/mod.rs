//! Naming a dump from a list of ROM hashes.
