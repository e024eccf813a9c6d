//! `convert`
